"""What a run gives. Everything is read into the object, so that it outlives the folder and can be pickled."""

import dataclasses
import html
import json
import os
import re
import tempfile
import webbrowser
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ._arguments import Data, call_text, result_folder, scratch_folder, spell, stage
from ._diagnostics import VgpencrError, in_python_terms
from ._process import run


@dataclasses.dataclass(frozen=True)
class ResultFolder:
    path: Path
    data_columns: frozenset[str]
    is_kept: bool

    def text(self, name: str) -> str | None:
        return (self.path / name).read_text(encoding="utf-8") if (self.path / name).exists() else None

    def table(self, name: str) -> pd.DataFrame:
        """Empty where the run has no such file."""
        if not (self.path / name).exists():
            return pd.DataFrame()
        headings = pd.read_csv(self.path / name, nrows=0).columns
        texts = [heading for heading in headings if heading in ("group", "column", "fit", "at", "variable") and "predicted" not in headings]
        table = pd.read_csv(
            self.path / name, float_precision="round_trip", dtype=dict.fromkeys(texts, str), keep_default_na=False,
            na_values={heading: ["NA"] for heading in headings if heading not in texts})
        return table.assign(**{heading: table[heading].map(self._unshielded) for heading in texts})

    def _unshielded(self, name: str) -> str:
        """The program shields spreadsheets from a name such as -1 with an apostrophe."""
        return name if name in self.data_columns else re.sub(r"^'(?= *[-=+@\t\r])", "", name)


class Result:
    """``summary`` has the run in numbers, and ``report`` its findings and plots as HTML."""

    def __init__(self, folder: ResultFolder, printed: str) -> None:
        self.summary: dict[str, Any] = json.loads(folder.text("summary.json") or "")
        self.report: str = folder.text("report.html") or ""
        # An earlier build of the program gives no parts, and its own words stand.
        if "printed_parts" in self.summary:
            printed = in_python_terms(self.summary.pop("printed_parts")).replace(os.linesep, "\n")
            printed += f"\nResults are in {folder.path}" if folder.is_kept else ""
            self._warnings = [in_python_terms(parts) for parts in self.summary.pop("warning_parts")]
        self._printed = printed.rstrip()

    def open_report(self, path: str | os.PathLike[str] | None = None, browse: bool = True) -> Path:
        """Writes the report, by default to a temporary file that stays, and opens it in a browser."""
        page = Path(tempfile.mkdtemp(prefix="vgpencr-report-")) / "report.html" if path is None else Path(path).expanduser().absolute()
        page.write_text(self.report, encoding="utf-8")
        if browse:
            webbrowser.open(page.as_uri())
        return page

    def __repr__(self) -> str:
        return self._printed

    def _repr_html_(self) -> str:
        # A result of an earlier release has its warnings in the program's words alone.
        warnings = "".join(f"<li>{html.escape(warning)}</li>" for warning in getattr(self, "_warnings", self.summary["warnings"]))
        return f"<pre><b>{html.escape(self.summary['formula'])}</b>\n\n{html.escape(self._printed)}</pre><ul>{warnings}</ul>"


class Assessment(Result):
    """The result of ``Fit.assess``. ``measures`` has each figure with its interval, and ``calibration`` the survival at ``times``."""

    def __init__(self, folder: ResultFolder, printed: str) -> None:
        super().__init__(folder, printed)
        figures = {name: figure for name, figure in self.summary.items() if isinstance(figure, dict)}
        self.measures: pd.DataFrame = pd.DataFrame.from_dict(figures, orient="index", dtype=float).rename(columns={"mean": "estimate"})
        self.calibration: pd.DataFrame = folder.table("calibration.csv")


class Fit(Result):
    """The result of ``cv`` or ``fit``, with a data frame for each result file. One that the run does not have is empty."""

    def __init__(self, folder: ResultFolder, printed: str) -> None:
        super().__init__(folder, printed)
        self.selection: pd.DataFrame = folder.table("selection.csv")
        self.coefficients: pd.DataFrame = folder.table("coefficients.csv")
        self.cv_curve: pd.DataFrame = folder.table("cv_curve.csv")
        self.repeats: pd.DataFrame = folder.table("repeats.csv")
        self.predictions: pd.DataFrame = folder.table("predictions.csv")
        self.path: pd.DataFrame = folder.table("path.csv")
        self.path_coefficients: pd.DataFrame = folder.table("path_coefficients.csv")
        self.model: str | None = folder.text("model.json")
        self._path_models = folder.text("path_models.json")

    def coef(self, *, rule: str | None = None, lambda_: float | None = None) -> pd.DataFrame:
        """As ``coefficients``, for the model that ``"min"``, ``"paired"`` or ``"1se"`` picks from the curve, or for that at a lambda.

        Between two steps of the path the coefficients are interpolated, with a warning.
        """
        if rule is None and lambda_ is None and self.model is not None:
            return self.coefficients
        choice = {"rule": rule, "lambda_": lambda_}
        with scratch_folder() as scratch:
            flags = [f"--{option.rstrip('_')}={spell(option, value)}" for option, value in choice.items() if value is not None]
            output = run(["coef", str(self._write_models(choice, scratch)), *flags], scratch)
            names = frozenset(self.coefficients.get("column", ()))
            return ResultFolder(output.parent, names, is_kept=False).table(output.name)

    def predict(self, data: Data, **options: Any) -> pd.DataFrame:
        """A row for each of the data's, with its index. ``prediction`` is NaN where a predictor is missing, unless the fit had
        ``missing="indicator"``.

        ``type="link"`` gives the linear predictor in place of a mean, a probability or a relative risk. ``times`` adds a Cox
        model's probabilities of survival, and ``interval`` a Gaussian model's prediction intervals of that level.

        ``rule`` or ``lambda_`` takes another model of the path, as in ``coef``.

        With ``genotypes``, the prefix of the new rows' PLINK files, ``absent_variants="mean"`` counts a variant that they lack as its
        mean in training, and ``ungenotyped="drop"`` gives NaN for a person whom they lack. ``filled_in=True`` adds the share of each
        row's genetic score that means filled in.
        """
        with scratch_folder() as scratch:
            model = self._write_models(options, scratch)
            output = run(["predict", str(model), *stage(data, options, scratch)], scratch)
            predictions = pd.read_csv(output, float_precision="round_trip", dtype=float)
        return predictions.set_axis(data.index) if isinstance(data, pd.DataFrame) else predictions

    def assess(self, data: Data, *, out: str | os.PathLike[str] | None = None, **options: Any) -> Assessment:
        """Judges the model on new rows with outcomes: its error, AUC and Brier score or C, and its calibration, with intervals.

        ``times`` compares a Cox model's survival with the observed one. ``weights`` and ``fold_by`` are as for ``cv``, and rows with one
        value of ``fold_by`` are one cluster in the intervals. ``unseen_levels="na"`` leaves out the rows with a level that the training
        data did not have.
        """
        with scratch_folder() as scratch:
            folder = result_folder(out, scratch)
            arguments = ["assess", str(self._write_models(options, scratch)), *stage(data, {"out": folder, **options}, scratch)]
            printed = run(arguments, scratch, call=call_text("fit.assess", {"data": data}, {**options, "out": out}))
            return Assessment(ResultFolder(folder, frozenset(), is_kept=out is not None), printed.read_text(encoding="utf-8"))

    def residuals(self, data: Data, **options: Any) -> pd.DataFrame:
        """The prediction and the residuals of each row that has an outcome, with its index. It takes ``weights``."""
        with scratch_folder() as scratch:
            output = run(["residuals", str(self._write_models(options, scratch)), *stage(data, options, scratch)], scratch)
            table = pd.read_csv(output, float_precision="round_trip", dtype=float)
        places = table.pop("row").to_numpy(dtype=int) - 1
        return table.set_axis(data.index[places] if isinstance(data, pd.DataFrame) else places)

    def _write_models(self, options: Mapping[str, Any], scratch: Path) -> Path:
        """The file that the program is to be given. It looks for the path beside the model, which an earlier release's fit lacks."""
        is_other = any(options.get(option) is not None for option in ("rule", "lambda_"))
        texts = {"model.json": self.model, "path_models.json": getattr(self, "_path_models", None) if is_other else None}
        files = {scratch / name: text for name, text in texts.items() if text is not None}
        if not files:
            raise VgpencrError("There is no model to predict with. Use cv(), or give fit() a `lambda_` or a `level`.")
        for file, text in files.items():
            file.write_text(text, encoding="utf-8")
        return next(iter(files))


class Inference(Result):
    """The result of ``infer``: each group's p-value, and intervals and bands for kept and significant groups.

    ``p_value`` is family-wise, and a kept group also has its ``own_p_value``. Under separation, a limit may be infinite or NaN.
    ``sets`` has the credible sets: groups that cannot be told apart, of which one has an effect, whatever their p-values are.
    """

    def __init__(self, folder: ResultFolder, printed: str) -> None:
        super().__init__(folder, printed)
        self.significance: pd.DataFrame = folder.table("significance.csv")
        self.sets: pd.DataFrame = folder.table("sets.csv")
        self.intervals: pd.DataFrame = folder.table("intervals.csv")
        self.effects: pd.DataFrame = folder.table("effects.csv")
        self.curves: pd.DataFrame = folder.table("curves.csv")
        self.contrasts: pd.DataFrame = folder.table("contrasts.csv")
