"""The program's warnings and refusals as Python's own."""

import inspect
import re
import warnings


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


def in_python_terms(text: str) -> str:
    """The program speaks of flags, as in --fold-by, and users of this package know them as keywords."""
    def keyword(flag: re.Match[str]) -> str:
        return "`lambda_`" if flag[1] == "lambda" else f"`{flag[1].replace('-', '_')}`"

    text = re.sub(r" See 'vgpencr [a-z]+ --help'\.$", "", text)
    text = re.sub(r"'(--[a-z][-a-z]*)(=[^']*)?'", r"\1", text)
    return re.sub(r"(?<![^ ('\n])--([a-z][-a-z]*)", keyword, text)
