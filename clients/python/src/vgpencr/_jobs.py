"""The functions that take a formula."""

import os
from typing import Any, TypeVar

import pandas as pd

from ._arguments import Data, call_text, result_folder, scratch_folder, stage
from ._process import run
from ._results import Fit, Inference, Result, ResultFolder
from ._tables import in_pandas

R = TypeVar("R", bound=Result)
Folder = str | os.PathLike[str] | None


def cv(formula: str, data: Data, *, out: Folder = None, progress: bool | None = None, **options: Any) -> Fit:
    """Selects groups, with lambda picked by cross-validation.

    Parameters
    ----------
    formula
        In R's notation, such as ``"y ~ ns(age, df=4) + site * dose"``. Each term is one group.
    data
        A pandas, polars or Arrow table, or the path of a CSV, Excel or Parquet file. A categorical's first level is its reference.
    out
        A folder that keeps the result files. The same call resumes an interrupted run there.
    progress
        Whether to show it. By default, on a terminal and in a notebook.
    **options
        The program's options, with ``_`` for ``-``: ``family``, ``event``, ``prior``, ``folds``, ``repeats``, ``rule``, ``seed``,
        ``slots``, ``listen`` and the others in docs/reference/options.md. ``weights``, ``fold_column``, ``fold_by`` and ``stratify`` take a
        column's name, or a value for each row. ``groups`` takes a mapping or a Series from columns to groups, or a data frame with the
        columns ``column``, ``group`` and perhaps ``weight``. ``matrix`` takes a sparse matrix of further columns, named by
        ``matrix_names``. ``genotypes`` takes the prefix of PLINK files, whose variants ``window`` groups by a length such as
        ``"100kb"`` or by their number.
    """
    return run_job(Fit, "cv", formula, data, out, progress, options)


def fit(formula: str, data: Data, *, out: Folder = None, progress: bool | None = None, **options: Any) -> Fit:
    """Fits the path on all rows. ``lambda_`` or ``level`` picks a model from it. The arguments are those of ``cv``."""
    return run_job(Fit, "fit", formula, data, out, progress, options)


def infer(formula: str, data: Data, *, out: Folder = None, progress: bool | None = None, **options: Any) -> Inference:
    """Gives p-values and intervals that survive selection, by repeated sample splitting.

    The arguments are those of ``cv``. ``repeats`` is the number of splits, and ``level`` that of the intervals.
    ``contrast={"age": (70, 50)}`` compares one value of a variable with another, and ``reference={"age": 50}`` sets the value that a
    curve is compared with.
    """
    return run_job(Inference, "infer", formula, data, out, progress, options)


def run_job(kind: type[R], command: str, formula: str, data: Data, out: Folder, progress: bool | None, options: dict[str, Any]) -> R:
    table = in_pandas(data)
    with scratch_folder() as scratch:
        folder = result_folder(out, scratch)
        arguments = stage(table, {"formula": formula, "out": folder, **options}, scratch)
        call = call_text(f"vgpencr.{command}", {"formula": formula, "data": data}, {**options, "out": out})
        printed = run([command, *arguments], scratch, progress, call).read_text(encoding="utf-8")
        names = frozenset(map(str, table.columns) if isinstance(table, pd.DataFrame) else ())
        return kind(ResultFolder(folder, names, is_kept=out is not None), printed)
