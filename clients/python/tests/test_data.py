import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import vgpencr


def test_levels_keep_their_order_and_spelling_and_the_text_na_is_no_gap(plain: pd.DataFrame) -> None:
    code = pd.cut(plain.a, [-9, -0.5, 0.5, 9], labels=["10", "02", " 2"])
    land = np.where(plain.c > 0, "NA", "DE")
    data = pd.DataFrame({"y": plain.y, "code": code, "land": land, " spaced ": plain.b, "NA": plain.d, 7: plain.c})

    fit = vgpencr.fit("y ~ .", data, lambda_=0.01)

    assert list(fit.coefficients.column) == ["(Intercept)", "code02", "code 2", "landNA", " spaced ", "NA", "7"]
    design = np.column_stack([np.ones(80), code == "02", code == " 2", plain.c > 0, plain.b, plain.d, plain.c])
    assert_allclose(fit.predict(data).prediction, design @ fit.coefficients.coefficient, rtol=1e-12)


def test_a_column_of_dates_or_lists_is_refused_only_if_it_is_used(plain: pd.DataFrame) -> None:
    data = plain.assign(day=pd.date_range("2024-01-01", periods=80), notes=[[1]] * 80)

    assert vgpencr.fit("y ~ . - day - notes", data).summary["groups"] == 4
    with pytest.raises(vgpencr.VgpencrError, match="'day' holds dates") as refusal:
        vgpencr.fit("y ~ a + day", data)
    assert refusal.value.code == "unusable-column"


def test_ids_beyond_a_doubles_digits_stay_apart(plain: pd.DataFrame) -> None:
    subjects = np.arange(80) // 4

    long, short = (vgpencr.cv("y ~ .", plain, fold_by=subjects + first, folds=4) for first in (2 ** 62, 0))

    assert_frame_equal(long.cv_curve, short.cv_curve, check_exact=True)
    assert list(plain.columns) == ["a", "b", "c", "d", "y"]


def test_groups_come_from_a_mapping(plain: pd.DataFrame) -> None:
    fit = vgpencr.fit("y ~ .", plain, groups={"a": -1, "d": -1, "b": 2}, level=0.9)

    assert list(zip(fit.selection.group, fit.selection["size"])) == [("-1", 2), ("2", 1), ("c", 1)]


@pytest.mark.parametrize("options, words", [
    ({"weights": [1, 2]}, "80 rows"),
    ({"weights": pd.Series(1.0, index=range(79, -1, -1))}, "another index"),
    ({"family": len}, "`family` must be"),
    ({"folds": 1}, "`folds` must be a whole number"),
    ({"nfolds": 5}, "`nfolds`. Did you mean `folds`"),
])
def test_a_bad_option_is_refused_by_its_keyword(plain: pd.DataFrame, options: dict[str, None], words: str) -> None:
    with pytest.raises(vgpencr.VgpencrError, match=words):
        vgpencr.cv("y ~ .", plain, **options)
