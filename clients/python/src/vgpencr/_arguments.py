"""Turns a call's data and keywords into files and the program's arguments."""

import contextlib
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from pandas.api import types

from ._diagnostics import VgpencrError
from ._frames import label, write_frame, write_sparse
from ._tables import in_pandas, series


class ArrowStream(Protocol):
    """Stands for a polars frame or an Arrow table, whose libraries may be absent."""

    def __arrow_c_stream__(self) -> object: ...


Data: TypeAlias = "pd.DataFrame | ArrowStream | str | os.PathLike[str]"

ROW_OPTIONS = ("weights", "fold_column", "fold_by", "stratify")
ADDRESS = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")
MOST_SHOWN = 20
# Systems limit the length of an environment variable.
LONGEST_CALL = 20_000


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="vgpencr-") as folder:
        yield Path(folder)


def stage(data: Any, given: Mapping[str, Any], scratch: Path) -> list[str]:
    """The table's path, followed by the options."""
    if not isinstance(data := in_pandas(data), (pd.DataFrame, str, os.PathLike)):
        raise VgpencrError(f"The data must be a pandas, polars or Arrow table, or the path of a file, not a {type(data).__name__}.")
    options = {option: value for option, value in given.items() if value is not None}
    for option in ROW_OPTIONS:
        if not isinstance(options.get(option, ""), str):
            data = with_column(data, option, options[option])
            options[option] = f"({option})"
    if not isinstance(options.get("groups", ""), (str, os.PathLike)):
        options["groups"] = write_frame(group_map(options["groups"]), scratch / "groups")
    if hasattr(options.get("matrix"), "tocoo"):
        options["matrix"] = write_sparse(options["matrix"], scratch / "matrix")
    if types.is_list_like(options.get("matrix_names")):
        names = in_sequence("matrix_names", options["matrix_names"])
        options["matrix_names"] = write_frame(pd.DataFrame(columns=names, dtype=float), scratch / "names")
    path = write_frame(data, scratch / "data") if isinstance(data, pd.DataFrame) else located(data)
    return [str(path), *(f"--{option.rstrip('_').replace('_', '-')}={spell(option, value)}" for option, value in options.items())]


def located(data: str | os.PathLike[str]) -> str:
    """A local path in full. An address such as s3://bucket/key stays as it is."""
    return data if isinstance(data, str) and ADDRESS.match(data) else os.path.abspath(os.path.expanduser(data))


def result_folder(out: str | os.PathLike[str] | None, scratch: Path) -> Path:
    """An address is refused here, since a Path would make it a folder named s3:."""
    if isinstance(out, str) and ADDRESS.match(out):
        raise VgpencrError("out must be a folder on this machine, not an address.")
    return scratch / "results" if out is None else Path(out).expanduser()


def group_map(groups: Any) -> pd.DataFrame:
    """A Series is a mapping from its index, in which a column may come twice."""
    if isinstance(groups, (Mapping, pd.Series)):
        if isinstance(groups, pd.Series) and isinstance(groups.index, pd.RangeIndex):
            raise VgpencrError("`groups` is a Series, whose index must hold the names of columns.", "bad-groups")
        if several := [column for column, group in groups.items() if not types.is_scalar(group)]:
            raise VgpencrError(f"`groups` must map each column to one group, but has several values for {several[0]!r}.", "bad-groups")
        entries = [(label(column), None if pd.isna(group) else label(group)) for column, group in groups.items()]
        return pd.DataFrame(entries, columns=["column", "group"])
    if not isinstance(table := in_pandas(groups), pd.DataFrame):
        raise VgpencrError("`groups` must be a mapping or a Series from columns to groups, a data frame, or a path.", "bad-groups")
    return table


def in_sequence(option: str, values: Any) -> list[Any]:
    """For values that are matched by their places."""
    if isinstance(values, (set, frozenset, Mapping)):
        raise VgpencrError(f"`{option}` is matched by position, so it must be a list, not a {type(values).__name__}.")
    return list(series(values))


def with_column(data: Any, option: str, values: Any) -> pd.DataFrame:
    if not isinstance(data, pd.DataFrame):
        raise VgpencrError(f"`{option}` must name a column where the data is a file.")
    if np.shape(values) != (len(data),):
        raise VgpencrError(f"`{option}` must name a column, or have a value for each of the {len(data):,} rows.")
    if isinstance(values, pd.Series) and not values.index.equals(data.index):
        raise VgpencrError(f"`{option}` has another index than the data. Align it, or give its .to_numpy().")
    data = data.copy(deep=False)
    data[f"({option})"] = series(values).array
    return data


def call_text(function: str, arguments: Mapping[str, Any], options: Mapping[str, Any]) -> str:
    """Python does not know what the caller calls a table, so a value that is too long to show goes by its parameter's name."""
    def shown(name: str, value: Any) -> str:
        value = os.fspath(value) if isinstance(value, os.PathLike) else value.item() if isinstance(value, np.generic) else value
        is_short = isinstance(value, (list, tuple, dict)) and len(value) <= MOST_SHOWN
        return repr(value) if is_short or isinstance(value, (str, int, float)) else name

    keywords = [f"{option}={shown(option, value)}" for option, value in options.items() if value is not None]
    text = f"{function}({', '.join([*(shown(name, value) for name, value in arguments.items()), *keywords])})"
    return text if len(text) <= LONGEST_CALL else text[:LONGEST_CALL] + " ..."


def named_values(values: Any) -> list[str]:
    """{"age": (70, 50)} is "age"="70":"50". The quotes let a name or a level hold any sign. A list of pairs gives several."""
    def quoted(value: Any) -> str:
        return '"' + label(value).replace('"', '""') + '"'

    entries = [(name, list(value) if types.is_list_like(value) else [value]) for name, value in values.items()]
    return [
        f"{quoted(name)}={':'.join(map(quoted, parts))}"
        for name, value in entries for parts in (value if value and types.is_list_like(value[0]) else [value])
    ]


def spell(option: str, value: Any) -> str:
    if option in ("contrast", "reference") and isinstance(value, Mapping):
        value = named_values(value)
    items = list(value) if types.is_list_like(value) else [value]
    if not items or not all(isinstance(item, (str, int, float, np.generic, os.PathLike)) and item != "" for item in items):
        raise VgpencrError(f"`{option}` must be a number, a text, True or False.")
    return ",".join(os.fspath(item) if isinstance(item, os.PathLike) else label(item) for item in items)
