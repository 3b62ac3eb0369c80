#!/usr/bin/env python3
"""Builds an archive of both programs for each platform. They are precompiled, and need no .NET.

    scripts/archives.py                        all six platforms
    scripts/archives.py linux-x64 --wheels     one, and the Python wheel that carries it

It needs the .NET 10 SDK, and hatchling for wheels. Any system can build for all the others.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from wheel_tags import MACHINES, wheel_tag

ROOT = Path(__file__).resolve().parent.parent
PLATFORMS = list(MACHINES)


def publish(platform: str, folder: Path) -> None:
    subprocess.run(
        ["dotnet", "publish", str(ROOT / "src" / "Coordinator"), "--configuration", "Release", "--runtime", platform, "--self-contained",
         "--output", str(folder), "--verbosity", "quiet", "-p:PublishProfile=Archive", "-p:RunAnalyzers=false"],
        check=True)
    shutil.copy(ROOT / "LICENSE", folder)
    shutil.copy(ROOT / "docs" / "guide" / "install.md", folder / "README.md")
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("LibraryExample"))


def portable(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    """Without the builder's account, and with launchers that run even if Windows packed them."""
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    entry.mode = 0o755 if entry.isdir() or Path(entry.name).name in ("vgpencr", "vgpencr-worker", "createdump") else 0o644
    return entry


def pack(platform: str, folder: Path, out: Path) -> Path:
    if platform.startswith("win"):
        return Path(shutil.make_archive(str(out / folder.name), "zip", folder.parent, folder.name))
    path = out / f"{folder.name}.tar.gz"
    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        archive.add(folder, folder.name, filter=portable)
    return path


def build_wheel(platform: str, folder: Path, out: Path) -> None:
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", str(out)], check=True,
        cwd=ROOT / "clients" / "python", env={**os.environ, "BUNDLED_PROGRAM": str(folder), "WHEEL_PLATFORM": wheel_tag(platform, folder)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=", ".join(PLATFORMS))
    parser.add_argument("--wheels", action="store_true", help="also build each platform's Python wheel")
    parser.add_argument("--out", type=Path, default=ROOT / "artifacts" / "archives")
    options = parser.parse_args()
    if unknown := set(options.platforms) - set(PLATFORMS):
        parser.error(f"{min(unknown)} is not one of {', '.join(PLATFORMS)}")
    if shutil.which("dotnet") is None:
        sys.exit("Building needs the .NET 10 SDK, and there is no dotnet on PATH.")

    version = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")
    (out := options.out.resolve()).mkdir(parents=True, exist_ok=True)
    failed = []
    for platform in options.platforms or PLATFORMS:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch) / f"vgpencr-{version}-{platform}"
            try:
                publish(platform, folder)
                print(pack(platform, folder, out), flush=True)
                if options.wheels:
                    build_wheel(platform, folder, out)
            except subprocess.CalledProcessError:
                failed.append(platform)
    if failed:
        sys.exit(f"Not built: {', '.join(failed)}. The cause is above.")


if __name__ == "__main__":
    main()
