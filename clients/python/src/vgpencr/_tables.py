"""Takes polars and Arrow data into pandas, with their factors. Neither library is imported, and polars needs no pyarrow."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ._diagnostics import VgpencrError


def is_of(value: object, module: str, *classes: str) -> bool:
    """Whoever holds a library's object has imported the library."""
    return (library := sys.modules.get(module)) is not None and isinstance(value, tuple(getattr(library, name) for name in classes))


def in_pandas(data: Any) -> Any:
    """Any kind of data frame as one of pandas without Arrow columns. Anything else stays as it is."""
    if is_of(data, "polars", "LazyFrame"):
        raise VgpencrError("The data is a polars LazyFrame. Give its .collect().")
    if is_of(data, "polars", "DataFrame"):
        return joined(data.columns, data.get_columns(), pd.RangeIndex(data.height))
    if is_of(data, "pyarrow", "Table", "RecordBatch"):
        # A table that was made from a pandas frame holds its unnamed index as a column.
        places = [place for place, name in enumerate(data.schema.names) if not name.startswith("__index_level_")]
        return joined([data.schema.names[place] for place in places], map(data.column, places), pd.RangeIndex(data.num_rows))
    if isinstance(data, pd.DataFrame) and any(map(is_arrow, data.dtypes)):
        return joined(data.columns, (column for _, column in data.items()), data.index)
    return data


def joined(names: Iterable[Any], columns: Iterable[Any], index: pd.Index) -> pd.DataFrame:
    by_place = {place: series(column).reset_index(drop=True) for place, column in enumerate(columns)}
    return pd.DataFrame(by_place, index=pd.RangeIndex(len(index))).set_axis(index).set_axis(list(names), axis="columns")


def is_arrow(dtype: object) -> bool:
    return hasattr(dtype, "pyarrow_dtype")


def series(values: Any) -> pd.Series:
    if is_of(values, "polars", "Series"):
        return of_polars(values)
    if is_of(values, "pyarrow", "Array", "ChunkedArray"):
        return of_arrow(values)
    if is_arrow(getattr(values, "dtype", None)):
        return of_arrow(pd.Series(values).array.__arrow_array__())
    return pd.Series(values)


def of_polars(column: Any) -> pd.Series:
    if is_of(column.dtype, "polars", "Enum"):
        return pd.Series(pd.Categorical(column.to_list(), column.dtype.categories.to_list()))
    if is_of(column.dtype, "polars", "Categorical"):
        # Its codes depend on what else the process has read, so they are no order.
        return pd.Series(pd.Categorical(column.to_list(), in_order(column.drop_nulls().unique().to_list())))
    is_whole = column.dtype.is_integer() and "128" not in str(column.dtype)
    if column.dtype.is_float() or ((is_whole or is_of(column.dtype, "polars", "Boolean")) and column.null_count() == 0):
        return pd.Series(column.to_numpy())
    # As objects, long integers stay exact beside a gap, and booleans stay booleans.
    return pd.Series(column.to_list(), dtype=object)


def in_order(levels: list[str]) -> list[str]:
    """As factor() in a formula sorts them."""
    alphabetical = sorted(sorted(levels, reverse=True), key=str.lower)
    numbers = pd.to_numeric(pd.Series(alphabetical, dtype=object), errors="coerce")
    return alphabetical if numbers.isna().any() else [level for _, level in sorted(zip(numbers, alphabetical))]


def of_arrow(column: Any) -> pd.Series:
    if not is_of(column.type, "pyarrow", "DictionaryType"):
        return column.to_pandas(integer_object_nulls=True)
    # Each chunk has a dictionary of its own, which may hold a null or a value twice.
    places: dict[Any, int] = {}
    codes = [np.empty(0, dtype=np.int64)]
    for chunk in getattr(column, "chunks", [column]):
        entries = [-1 if pd.isna(level) else places.setdefault(level, len(places)) for level in chunk.dictionary.to_pylist()]
        codes.append(np.array([*entries, -1])[chunk.indices.cast("int64").fill_null(-1).to_numpy()])
    return pd.Series(pd.Categorical.from_codes(np.concatenate(codes), list(places)))
