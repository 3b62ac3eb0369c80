from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import vgpencr
from vgpencr._diagnostics import in_python_terms


@pytest.mark.parametrize("option, value, words", [
    ("prior", "adaptive", '`prior="adaptive"`'), ("lambda", "0.5", "`lambda_=0.5`"), ("na", "-9", "`na=-9`"),
    ("na", "Inf", '`na="Inf"`'), ("event", "01", '`event="01"`'), ("fold-by", 'a"b', '`fold_by="a\\"b"`'),
])
def test_a_value_is_written_as_python_would_take_it(option: str, value: str, words: str) -> None:
    assert in_python_terms([{"text": "Try "}, {"text": "", "option": option, "value": value}]) == "Try " + words


@pytest.mark.parametrize("formula, options, ending", [
    ("factor(y > 0) ~ a", {}, 'give `family="binomial"`.'),
    ("y ~ a", {"ties": "efron"}, '`ties` applies only to `family="cox"`. Leave it out.'),
    ("y ~ a", {"slots": 0}, "`slots=0` needs `listen` HOST:PORT, where workers can join."),
    ("y ~ a", {"nfolds": 5}, "take `nfolds`. Did you mean `folds`?"),
])
def test_a_refusal_names_keywords_with_their_values(plain: pd.DataFrame, formula: str, options: dict[str, Any], ending: str) -> None:
    with pytest.raises(vgpencr.VgpencrError) as refusal:
        vgpencr.cv(formula, plain, **options)

    assert ending in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_a_warning_reads_the_same_when_it_comes_and_in_a_notebook(plain: pd.DataFrame) -> None:
    words = "`inner_folds` has no effect without `nested`."

    with pytest.warns(vgpencr.VgpencrWarning, match=words):
        fit = vgpencr.cv("y ~ .", plain, folds=4, inner_folds=3)

    assert words in fit._repr_html_()


def test_columns_named_like_a_flag_or_a_result_file_keep_their_names(plain: pd.DataFrame) -> None:
    data = plain.rename(columns={"a": "--x", "c": "selection.csv"})
    data.loc[0, "--x"] = None

    with pytest.warns(vgpencr.VgpencrWarning, match="1 in '--x'"):
        fit = vgpencr.cv("y ~ .", data, folds=4)
    with pytest.raises(vgpencr.VgpencrError, match="column '--x' has no value, and `missing` is"):
        vgpencr.cv("y ~ .", data, missing="error")

    assert "--x" in repr(fit)
    assert "selection.csv" in repr(fit)
    assert "--x" in fit._repr_html_().partition("<ul>")[2]


def test_the_printed_table_speaks_of_keywords_and_of_a_folder_that_is_kept(plain: pd.DataFrame, tmp_path: Path) -> None:
    printed = repr(vgpencr.fit("y ~ .", plain, out=tmp_path))

    assert "pick one with `lambda_` or `level`," in printed
    assert printed.endswith(f"pick it.\n\nResults are in {tmp_path}")
