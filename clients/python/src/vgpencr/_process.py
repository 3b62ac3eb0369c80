"""Runs one command of the program, with no shell in between."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ._diagnostics import VgpencrError, in_python_terms, warn
from ._program import program

BAD_INPUT = 2
SECONDS_TO_SAVE = 10


def run(arguments: Sequence[str], scratch: Path, progress: bool | None = False, call: str = "") -> Path:
    """Returns the file that holds what the command printed. A report shows ``call`` as the way to reproduce it."""
    # The call alone decides the result, and no forgotten VGPENCR_SEED.
    variables = {name: value for name, value in os.environ.items() if not name.startswith("VGPENCR_")} | {"VGPENCR_CALL": call}
    log, output = Log(is_watched() if progress is None else progress), scratch / "stdout"
    command = [str(program()), *arguments, "--log-format=json"]
    with output.open("wb") as stdout, subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE, env=variables, encoding="utf-8", errors="replace",
    ) as child:
        try:
            for line in child.stderr or ():
                log.read(line)
            child.wait()
        finally:
            end(child)
            log.clear()
    if child.returncode != 0:
        raise log.error(child.returncode)
    return output


def end(child: "subprocess.Popen[str]") -> None:
    """SIGTERM lets the program save its journal."""
    try:
        child.terminate()
        child.wait(SECONDS_TO_SAVE)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()


def is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Log:
    """Turns the program's log, one JSON object a line, into warnings, an error and a line of progress."""

    def __init__(self, shows_progress: bool) -> None:
        self._shows_progress = shows_progress
        self._failure: VgpencrError | None = None
        self._stray: list[str] = []
        self._width = 0

    def read(self, line: str) -> None:
        try:
            entry = json.loads(line)
            level, text, properties = entry["Level"], entry["RenderedMessage"], entry.get("Properties", {})
        except (ValueError, TypeError, KeyError):
            self._stray.append(line)
            return
        code = properties.get("Code", "log")
        if code == "progress":
            self._show_progress(properties)
            return
        self.clear()
        if "Parts" in properties:
            text = in_python_terms(properties["Parts"])
        if level in ("Error", "Fatal"):
            self._failure = VgpencrError(text, code)
        elif level == "Warning":
            warn(text, code)
        else:
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width > 0:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
            self._width = 0

    def error(self, status: int) -> VgpencrError:
        if self._failure is not None:
            return self._failure
        text = "".join(self._stray).strip()
        return VgpencrError(f"vgpencr ended with status {status}. {text}", "bad-input" if status == BAD_INPUT else "error")

    def _show_progress(self, state: dict[str, Any]) -> None:
        if self._shows_progress:
            text = f"{state['Done']:,} of {state['Total']:,} units" + (f", {state['Outlook']}" if state["Done"] else "")
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(text)
