"""Makes the wheel a platform's, with the program in it, when scripts/archives.py names a published folder."""

import os
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleProgram(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if folder := os.environ.get("BUNDLED_PROGRAM"):
            build_data["force_include"][folder] = "vgpencr/bin"
            build_data["tag"] = f"py3-none-{os.environ['WHEEL_PLATFORM']}"
            build_data["pure_python"] = False
