"""Turns a call's data and keywords into files and the program's arguments."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pandas.api import types

from ._diagnostics import VgpencrError
from ._frames import label, write_frame, write_sparse

Data: TypeAlias = "pd.DataFrame | str | os.PathLike[str]"

ROW_OPTIONS = ("weights", "fold_column", "fold_by", "stratify")


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="vgpencr-") as folder:
        yield Path(folder)


def stage(data: Data, given: Mapping[str, Any], scratch: Path) -> list[str]:
    """The table's path, followed by the options."""
    if not isinstance(data, (pd.DataFrame, str, os.PathLike)):
        raise VgpencrError(f"The data must be a pandas DataFrame or the path of a file, not a {type(data).__name__}.")
    options = {option: value for option, value in given.items() if value is not None}
    for option in ROW_OPTIONS:
        if not isinstance(options.get(option, ""), str):
            data = with_column(data, option, options[option])
            options[option] = f"({option})"
    if isinstance(groups := options.get("groups"), Mapping):
        options["groups"] = pd.DataFrame({"column": list(groups), "group": list(groups.values())})
    if isinstance(options.get("groups"), pd.DataFrame):
        options["groups"] = write_frame(options["groups"], scratch / "groups")
    if hasattr(options.get("matrix"), "tocoo"):
        options["matrix"] = write_sparse(options["matrix"], scratch / "matrix")
    if types.is_list_like(options.get("matrix_names")):
        options["matrix_names"] = write_frame(pd.DataFrame(columns=options["matrix_names"], dtype=float), scratch / "names")
    path = write_frame(data, scratch / "data") if isinstance(data, pd.DataFrame) else os.path.abspath(os.path.expanduser(data))
    return [str(path), *(f"--{option.rstrip('_').replace('_', '-')}={spell(option, value)}" for option, value in options.items())]


def with_column(data: Data, option: str, values: Any) -> pd.DataFrame:
    if not isinstance(data, pd.DataFrame):
        raise VgpencrError(f"`{option}` must name a column where the data is a file.")
    if np.shape(values) != (len(data),):
        raise VgpencrError(f"`{option}` must name a column, or have a value for each of the {len(data):,} rows.")
    if isinstance(values, pd.Series) and not values.index.equals(data.index):
        raise VgpencrError(f"`{option}` has another index than the data. Align it, or give its .to_numpy().")
    data = data.copy(deep=False)
    data[f"({option})"] = pd.Series(values).array
    return data


def spell(option: str, value: Any) -> str:
    items = list(value) if types.is_list_like(value) else [value]
    if not items or not all(isinstance(item, (str, int, float, np.generic, os.PathLike)) and item != "" for item in items):
        raise VgpencrError(f"`{option}` must be a number, a text, True or False.")
    return ",".join(os.fspath(item) if isinstance(item, os.PathLike) else label(item) for item in items)
