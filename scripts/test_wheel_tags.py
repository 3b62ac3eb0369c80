import os
import shutil
import struct
from pathlib import Path
from xml.etree import ElementTree

import pytest

from wheel_tags import MACH_O, UNIVERSAL, wheel_tag

ROOT = Path(__file__).resolve().parent.parent


def mach_o(major: int, minor: int) -> bytes:
    """A header, an LC_UUID and an LC_BUILD_VERSION whose SDK is newer than its minimum."""
    commands = struct.pack("<2I16x6I", 0x1B, 24, 0x32, 24, 1, major << 16 | minor << 8, 99 << 16, 0)
    return MACH_O + struct.pack("<12xI12x", 2) + commands


@pytest.mark.parametrize("platform, tag", [("osx-x64", "macosx_15_0_x86_64"), ("osx-arm64", "macosx_14_0_arm64")])
def test_parquets_library_has_the_macos_that_the_docs_state(tmp_path: Path, platform: str, tag: str) -> None:
    (package,) = ElementTree.parse(ROOT / "Directory.Packages.props").findall(".//PackageVersion[@Include='ParquetSharp']")
    cache = Path(os.environ.get("NUGET_PACKAGES", Path.home() / ".nuget" / "packages"))
    if not (native := cache / "parquetsharp" / package.attrib["Version"] / "runtimes" / platform / "native").exists():
        pytest.skip("ParquetSharp has not been restored")

    assert wheel_tag(platform, shutil.copytree(native, tmp_path / "program")) == tag


@pytest.mark.parametrize("needs, tag", [((11, 0), "macosx_14_0_arm64"), ((15, 0), "macosx_15_0_arm64"), ((14, 2), "macosx_15_0_arm64")])
@pytest.mark.parametrize("is_universal", [False, True])
def test_the_most_demanding_file_sets_the_macos(tmp_path: Path, needs: tuple[int, int], tag: str, is_universal: bool) -> None:
    library = mach_o(*needs)
    (tmp_path / "old.dylib").write_bytes(mach_o(10, 14))
    (tmp_path / "new").write_bytes((UNIVERSAL + struct.pack(">I8x2I4x", 1, 28, len(library)) if is_universal else b"") + library)

    assert wheel_tag("osx-arm64", tmp_path) == tag


def test_the_newest_symbol_of_a_loaded_native_file_sets_the_glibc(tmp_path: Path) -> None:
    (tmp_path / "library.so").write_bytes(b"\x7fELF\0GLIBC_2.2.5\0GLIBC_2.38\0GLIBC_2.9\0GLIBCXX_3.4.30\0")
    (tmp_path / "liblmdb.so").write_bytes(b"\x7fELF\0GLIBC_2.99\0")
    (tmp_path / "notes.txt").write_bytes(b"\0GLIBC_2.99\0")

    assert wheel_tag("linux-x64", tmp_path) == "manylinux_2_38_x86_64"
