"""The package against the command, run on a CSV file of the same data."""

import csv
import json
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import vgpencr

TERMS = "`dose $(mg); 'x'` + ns(`IL-6 µg`, df=3) + `=1+1` + smokes + diet + children + "
SITE_IN_ORDER = """factor(site, levels=c('west', 'mid, "old"', 'east'))"""


def command(*arguments: str | Path) -> str:
    return subprocess.run([vgpencr.program(), *arguments], check=True, capture_output=True, encoding="utf-8").stdout


def numbers(table: str | Path, column: str) -> list[float]:
    text = table.read_text(encoding="utf-8") if isinstance(table, Path) else table
    return [float(row[column].replace("NA", "nan")) for row in csv.DictReader(text.splitlines())]


@pytest.mark.parametrize("family, response", [("gaussian", "y"), ("binomial", "ill"), ("poisson", "visits"), ("cox", "Surv(time, died)")])
def test_a_model_has_the_commands_numbers(awkward: pd.DataFrame, tmp_path: Path, family: str, response: str) -> None:
    awkward.to_csv(file := tmp_path / "data.csv", index=False)
    command("cv", file, "--formula", f"{response} ~ {TERMS}{SITE_IN_ORDER}", "--family", family, "--folds", "4", "--out", tmp_path)

    with pytest.warns(vgpencr.VgpencrWarning) as caught:
        fit = vgpencr.cv(f"{response} ~ {TERMS}site", awkward, family=family, folds=4)
        predictions = fit.predict(awkward)

    codes = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["warning_codes"]
    assert [getattr(warning.message, "code") for warning in caught] == [*codes, "no-prediction"]
    assert "rows-dropped" in codes
    assert {warning.filename for warning in caught} == {__file__}
    assert list(fit.coefficients.coefficient) == numbers(tmp_path / "coefficients.csv", "coefficient")
    assert fit.selection.selected.any()
    assert list(fit.cv_curve.error) == numbers(tmp_path / "cv_curve.csv", "error")
    assert list(fit.selection.frequency) == numbers(tmp_path / "selection.csv", "frequency")
    assert_array_equal(predictions.prediction, numbers(command("predict", tmp_path / "model.json", file), "prediction"))
    assert predictions.index.equals(awkward.index)
    assert {"dose $(mg); 'x'", "=1+1", 'sitemid, "old"', "siteeast"} <= set(fit.coefficients.column)


def test_an_inference_has_the_commands_numbers(awkward: pd.DataFrame, tmp_path: Path) -> None:
    (data := awkward.dropna()).to_csv(file := tmp_path / "data.csv", index=False)
    command("infer", file, "--formula", f"y ~ {TERMS}{SITE_IN_ORDER}", "--repeats", "6", "--level", "0.9", "--out", tmp_path)

    inference = vgpencr.infer(f"y ~ {TERMS}site", data, repeats=6, level=0.9)

    assert list(inference.significance.p_value) == numbers(tmp_path / "significance.csv", "p_value")
    assert list(inference.intervals.lower) == numbers(tmp_path / "intervals.csv", "lower")
    assert list(inference.sets.probability) == numbers(tmp_path / "sets.csv", "probability") != []
    assert list(inference.effects.upper) == numbers(tmp_path / "effects.csv", "upper")
    assert "dose $(mg); 'x'" in set(inference.intervals.column)
    assert "family-wise" in inference._repr_html_()
