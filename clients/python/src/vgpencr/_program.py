"""Finds the program, and checks its version."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path

from ._diagnostics import VgpencrError
from ._version import __version__

VARIABLE = "VGPENCR_PROGRAM"
NAME = "vgpencr.exe" if os.name == "nt" else "vgpencr"
HOW_TO_GET = (
    f"Install this system's wheel of vgpencr {__version__}, which carries the program, or unpack its archive; scripts/archives.py "
    "builds both in a clone of VgpencrCluster. Put an archive's folder on PATH, or name it with vgpencr.use_program(folder)."
)


def use_program(path: str | os.PathLike[str] | None) -> None:
    """Names the program or its folder, also for processes that this one starts. ``None`` goes back to searching."""
    if path is None:
        os.environ.pop(VARIABLE, None)
    else:
        os.environ[VARIABLE] = os.path.abspath(os.path.expanduser(path))


def program() -> Path:
    """The program in use: that of ``use_program`` or VGPENCR_PROGRAM, or else the wheel's, or else the one on PATH.

    Its version must be this package's, but for the last number. In a wheel or an archive, ``vgpencr-worker`` lies beside it.
    """
    path = find_program()
    check_version(path, path.stat().st_mtime_ns)
    return path


def find_program() -> Path:
    if chosen := os.environ.get(VARIABLE):
        path = Path(chosen).expanduser().absolute()
        path = path / NAME if path.is_dir() else path
        if not path.is_file():
            raise VgpencrError(f"There is no program '{path}'. {HOW_TO_GET}", "no-program")
        return path
    if (bundled := Path(__file__).parent / "bin" / NAME).is_file():
        return bundled
    if found := shutil.which(NAME):
        return Path(found).absolute()
    raise VgpencrError(f"The program vgpencr is neither in the package nor on PATH. {HOW_TO_GET}", "no-program")


@functools.cache
def check_version(path: Path, modified: int) -> None:
    """Runs once for each file, and again when ``modified`` shows that it was replaced."""
    try:
        answer = subprocess.run(
            [path, "--version"], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            encoding="utf-8", errors="replace").stdout
    except OSError as error:
        answer = str(error)
    version = re.match(r"(\d+\.\d+)\.\d+", answer)
    if version is None:
        raise VgpencrError(f"'{path}' does not run as vgpencr: {answer.strip()}\n{HOW_TO_GET}", "no-program")
    if not __version__.startswith(version[1] + "."):
        raise VgpencrError(f"'{path}' is version {version[0]}, which this package cannot use. {HOW_TO_GET}", "wrong-version")
