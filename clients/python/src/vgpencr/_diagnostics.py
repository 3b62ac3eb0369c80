"""The program's warnings and refusals as Python's own."""

import contextlib
import inspect
import json
import keyword
import math
import warnings
from collections.abc import Iterable, Mapping


class VgpencrError(ValueError):
    """A refusal or a failure. Sentences may be reworded in a later release, but ``code`` stays."""

    def __init__(self, message: str, code: str = "bad-input") -> None:
        super().__init__(message)
        self.code = code


class VgpencrWarning(UserWarning):
    """A doubt about the data or the fit. Sentences may be reworded in a later release, but ``code`` stays."""

    def __init__(self, message: str, code: str = "log") -> None:
        super().__init__(message)
        self.code = code


def warn(message: str, code: str) -> None:
    """Warns at the line of the user's call."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(VgpencrWarning(message, code), stacklevel=level)


def in_python_terms(parts: Iterable[Mapping[str, str]]) -> str:
    """The program gives a message in parts. Users of this package know its flags as keywords, and its files as attributes."""
    return "".join(map(part_in_python_terms, parts))


def part_in_python_terms(part: Mapping[str, str]) -> str:
    if "table" in part:
        return "." + part["table"]
    if "option" not in part:
        return part["text"]
    if part["option"] == "help":
        return ""
    name = part["option"].replace("-", "_") + ("_" if keyword.iskeyword(part["option"]) else "")
    return f"`{name}={as_literal(part['value'])}`" if "value" in part else f"`{name}`"


def as_literal(value: str) -> str:
    """A label such as 01 keeps its quotes, as the number would reach the program as 1."""
    with contextlib.suppress(ValueError):
        if math.isfinite(number := float(value)) and value == repr(number).removesuffix(".0"):
            return value
    return json.dumps(value, ensure_ascii=False)
