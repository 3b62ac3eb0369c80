import io
import os
import re
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import vgpencr


class OnListening(io.StringIO):
    """Stands in for standard error, and acts when the program says where workers may join."""

    def __init__(self, act: Callable[[str], None]) -> None:
        super().__init__()
        self._act = act

    def write(self, text: str) -> int:
        if address := re.search(r"--join \"?([\d.:]+)", text):
            self._act(address[1])
        return super().write(text)


def test_an_address_reaches_the_program_as_it_is_and_never_becomes_a_folder(plain: pd.DataFrame) -> None:
    with pytest.raises(vgpencr.VgpencrError, match=r"s3://bucket/a/\.\./b has the step"):
        vgpencr.cv("y ~ .", "s3://bucket/a/../b")
    with pytest.raises(vgpencr.VgpencrError, match="a folder on this machine"):
        vgpencr.cv("y ~ .", plain, out="s3://bucket/results")


def test_a_refusal_has_its_code_and_leaves_nothing_behind(plain: pd.DataFrame, scratch_root: Path) -> None:
    with pytest.raises(vgpencr.VgpencrError, match="no column 'aa'") as refusal:
        vgpencr.cv("y ~ aa", plain)

    assert refusal.value.code == "bad-formula"
    assert list(scratch_root.iterdir()) == []


def test_progress_shows_and_a_variable_changes_no_result(
    plain: pd.DataFrame, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str],
) -> None:
    monkeypatch.setenv("VGPENCR_SEED", "7")

    assert vgpencr.cv("y ~ .", plain, folds=3, progress=True).summary["seed"] == 1
    assert re.search(r"\r(\d+) of \1 units", capsys.readouterr().err)


def test_a_worker_joins_and_the_same_call_then_finds_the_results_in_out(
    plain: pd.DataFrame, tmp_path: Path, monkeypatch: pytest.MonkeyPatch,
) -> None:
    workers: list[subprocess.Popen[bytes]] = []
    worker = vgpencr.program().with_stem("vgpencr-worker")
    monkeypatch.setattr(sys, "stderr", OnListening(lambda address: workers.append(subprocess.Popen([worker, "--join", address]))))
    try:
        fit = vgpencr.cv("y ~ .", plain, out=tmp_path, listen="127.0.0.1:0", slots=0)
    finally:
        for process in workers:
            process.kill()
            process.wait()

    again = vgpencr.cv("y ~ .", plain, out=tmp_path)

    assert fit.summary["workers"][0]["address"].startswith("127.0.0.1:")
    assert again.summary["units"]["computed"] == 0
    assert_frame_equal(again.coefficients, fit.coefficients, check_exact=True)


def test_an_interrupt_ends_the_program_and_removes_the_scratch_files(
    plain: pd.DataFrame, scratch_root: Path, monkeypatch: pytest.MonkeyPatch,
) -> None:
    ports = []

    def interrupt(address: str) -> None:
        ports.append(int(address.split(":")[1]))
        signal.default_int_handler(signal.SIGINT, None)

    monkeypatch.setattr(sys, "stderr", OnListening(interrupt))

    # With no slots and no workers, the job can only wait.
    with pytest.raises(KeyboardInterrupt):
        vgpencr.cv("y ~ .", plain, listen="127.0.0.1:0", slots=0)

    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", ports[0]))
    assert list(scratch_root.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts")
@pytest.mark.parametrize("script, code, words", [
    (None, "no-program", "scripts/archives.py"),
    ("echo 0.1.0", "wrong-version", "version 0.1.0"),
    ("echo You must install .NET >&2; exit 131", "no-program", "must install .NET"),
])
def test_a_program_that_is_absent_old_or_broken_is_refused(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, script: str | None, code: str, words: str,
) -> None:
    monkeypatch.setenv("VGPENCR_PROGRAM", "restored after the test")
    vgpencr.use_program(tmp_path)
    if script is not None:
        (tmp_path / "vgpencr").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "vgpencr").chmod(0o755)

    with pytest.raises(vgpencr.VgpencrError, match=words) as refusal:
        vgpencr.program()
    assert refusal.value.code == code


def test_the_program_is_found_on_path(monkeypatch: pytest.MonkeyPatch) -> None:
    program = vgpencr.program()
    monkeypatch.delenv("VGPENCR_PROGRAM", raising=False)
    monkeypatch.setenv("PATH", str(program.parent))

    assert vgpencr.program() == program
