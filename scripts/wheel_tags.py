"""Finds a wheel's platform tag from what its native files need, so that pip installs it only where they load."""

import re
import struct
from pathlib import Path

Version = tuple[int, int]

MACHINES = {
    "linux-x64": "x86_64", "linux-arm64": "aarch64", "osx-x64": "x86_64", "osx-arm64": "arm64", "win-x64": "amd64", "win-arm64": "arm64",
}

# The oldest that .NET 10 supports. Its files may name an older one.
OLDEST_MACOS = (14, 0)
OLDEST_GLIBC = (2, 27)

# Akka.NET's sharding brings LMDB for a durable store, which the programs never open.
NEVER_LOADED = ("liblmdb.so", "lmdb.dylib")

ELF, MACH_O, UNIVERSAL = b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"

# Where the version lies in LC_VERSION_MIN_MACOSX and in LC_BUILD_VERSION.
VERSION_OFFSETS = {0x24: 8, 0x32: 12}


def wheel_tag(platform: str, folder: Path) -> str:
    machine = MACHINES[platform]
    if platform.startswith("win"):
        return f"win_{machine}"
    files = (path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name not in NEVER_LOADED)
    if platform.startswith("linux"):
        major, minor = max([OLDEST_GLIBC, *(version for file in files for version in glibc_versions(file))])
        return f"manylinux_{major}_{minor}_{machine}"
    major, minor = max([OLDEST_MACOS, *(version for file in files for version in macos_versions(file))])
    # pip knows only whole versions of macOS.
    return f"macosx_{major + (minor > 0)}_0_{machine}"


def glibc_versions(file: bytes) -> list[Version]:
    names = re.findall(rb"\0GLIBC_(\d+)\.(\d+)(?=[.\0])", file) if file.startswith(ELF) else []
    return [(int(major), int(minor)) for major, minor in names]


def macos_versions(file: bytes) -> list[Version]:
    if file.startswith(UNIVERSAL):
        (count,) = struct.unpack_from(">I", file, 4)
        slices = (struct.unpack_from(">2I", file, 16 + 20 * place) for place in range(count))
        return [version for start, size in slices for version in macos_versions(file[start:start + size])]
    if not file.startswith(MACH_O):
        return []
    versions, start = [], 32
    for _ in range(struct.unpack_from("<I", file, 16)[0]):
        command, size = struct.unpack_from("<2I", file, start)
        if command in VERSION_OFFSETS:
            _, minor, major = struct.unpack_from("<BBH", file, start + VERSION_OFFSETS[command])
            versions.append((major, minor))
        start += size
    return versions
