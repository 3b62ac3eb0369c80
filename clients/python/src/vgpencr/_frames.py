"""Writes frame files, which carry every bit of a double and the order of a categorical's levels."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

SIGNATURE = b"\x89FRAME\x00\x01"
LARGEST_EXACT_INTEGER = 2 ** 53
NUMBERS = ("floating", "integer", "mixed-integer-float", "decimal", "empty")

Encoded = tuple[dict[str, object], NDArray[np.float64] | None]


def write_frame(frame: pd.DataFrame, path: Path) -> Path:
    encoded = [(str(name), *encode(column)) for name, column in frame.items()]
    header = json.dumps({"rows": len(frame), "columns": [{"name": name, **field} for name, field, _ in encoded]}).encode()
    with path.open("wb") as file:
        file.write(SIGNATURE + struct.pack("<i", len(header)) + header)
        for _, _, cells in encoded:
            if cells is not None:
                file.write(np.ascontiguousarray(cells, dtype="<f8").data)
    return path


def encode(column: pd.Series) -> Encoded:
    """A column's entry in the header, and its cells. The program refuses one without cells only if the formula uses it."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return {"levels": [label(level) for level in column.cat.categories]}, places(column.cat.codes.to_numpy())
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    kind = types.infer_dtype(column, skipna=True)
    if kind == "boolean":
        return {"texts": ["FALSE", "TRUE"]}, doubles(column)
    if kind in NUMBERS:
        cells = doubles(column)
        # Long ids would merge as doubles.
        if kind != "integer" or not (np.abs(cells) >= LARGEST_EXACT_INTEGER).any():
            return {}, cells
    if kind in ("string", "integer") or (kind.startswith("mixed") and column.map(types.is_scalar).all()):
        codes, texts = pd.factorize(column)
        return {"texts": [label(text) for text in texts]}, places(codes)
    return {"holds": "dates or times" if kind.startswith(("date", "time", "period")) else f"{kind} values"}, None


def doubles(column: pd.Series) -> NDArray[np.float64]:
    if column.dtype == object:
        column = column.where(column.notna(), np.nan)
    is_plain = isinstance(column.dtype, np.dtype)
    return np.asarray(column if is_plain else column.to_numpy(dtype=np.float64, na_value=np.nan), dtype=np.float64)


def places(codes: NDArray[Any]) -> NDArray[np.float64]:
    return np.where(codes < 0, np.nan, codes.astype(np.float64))


def label(value: object) -> str:
    """As the program spells a level, so that 2 and 2.0 are one."""
    if isinstance(value, (bool, np.bool_)):
        return "TRUE" if value else "FALSE"
    if isinstance(value, (float, np.floating)):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def write_sparse(matrix: Any, path: Path) -> Path:
    entries = matrix.tocoo()
    with path.open("w", encoding="ascii") as file:
        file.write(f"%%MatrixMarket matrix coordinate real general\n{entries.shape[0]} {entries.shape[1]} {entries.nnz}\n")
        rows, columns, values = (entries.row + 1).tolist(), (entries.col + 1).tolist(), entries.data.astype(np.float64).tolist()
        file.writelines(f"{row} {column} {value!r}\n" for row, column, value in zip(rows, columns, values))
    return path
