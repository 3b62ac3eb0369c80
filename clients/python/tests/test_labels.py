"""Arguments that carry labels are matched by them, or refused."""

from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import vgpencr
from vgpencr import VGPenCRClassifier, VGPenCRRegressor

GROUPS = pd.Series({"d": "noise", "b": "noise", "c": "signal", "a": "signal"})


def test_a_series_of_groups_is_matched_by_its_index(plain: pd.DataFrame) -> None:
    X = plain.drop(columns="y")
    expected = VGPenCRRegressor(["signal", "noise", "signal", "noise"], folds=4).fit(X, plain.y)
    numbered = (GROUPS.set_axis([3, 1, 2, 0]), pd.DataFrame(X.to_numpy()))
    unlabelled = (GROUPS.sort_index().reset_index(drop=True), X)

    for groups, form in ((GROUPS, X), numbered, unlabelled):
        model = VGPenCRRegressor(groups, folds=4).fit(form, plain.y)

        assert model.selected_groups_ == ["signal"]
        assert_array_equal(model.coef_, expected.coef_)
    assert vgpencr.cv("y ~ .", plain, groups=GROUPS, folds=4).summary["selected"] == ["signal"]


def test_an_index_of_groups_that_names_no_column_is_refused(plain: pd.DataFrame) -> None:
    X = plain.drop(columns="y")

    for groups, form in ((GROUPS, X.to_numpy()), (GROUPS.set_axis([3, 1, 2, 0]), X), (GROUPS.rename({"a": "A"}), X)):
        with pytest.raises(vgpencr.VgpencrError, match="names no column of X"):
            VGPenCRRegressor(groups).fit(form, plain.y)


@pytest.mark.parametrize("options, words", [
    ({"groups": GROUPS.reset_index(drop=True)}, "index must hold the names"),
    ({"groups": {"signal": ["a", "c"]}}, "several values for 'signal'"),
    ({"groups": [1, 2, 1, 2]}, "must be a mapping"),
    ({"matrix_names": {"e", "f"}}, "matched by position"),
])
def test_columns_that_cannot_be_matched_are_refused(plain: pd.DataFrame, options: dict[str, Any], words: str) -> None:
    with pytest.raises(vgpencr.VgpencrError, match=words):
        vgpencr.cv("y ~ .", plain, **options)


@pytest.mark.parametrize("kind", [VGPenCRRegressor, VGPenCRClassifier])
def test_rows_in_another_order_are_refused(plain: pd.DataFrame, kind: type[VGPenCRRegressor]) -> None:
    X, y, weights = plain.drop(columns="y")[::-1], plain.y > 0, pd.Series(np.arange(1.0, 81))

    with pytest.raises(vgpencr.VgpencrError, match="`y` has the index of X in another order"):
        kind().fit(X, y)
    with pytest.raises(vgpencr.VgpencrError, match="`sample_weight` has the index"):
        kind().fit(X, y[::-1], sample_weight=weights)
    with pytest.raises(vgpencr.VgpencrError, match="`weights` has another index"):
        kind(options={"weights": weights}).fit(X, y[::-1])


def test_names_on_one_side_only_get_scikit_learns_warnings(plain: pd.DataFrame) -> None:
    X = plain.drop(columns="y")
    named, bare = (VGPenCRRegressor(folds=4).fit(form, plain.y) for form in (X, X.to_numpy()))

    with pytest.warns(UserWarning, match="X does not have valid feature names, but VGPenCRRegressor was fitted with feature names"):
        named.predict(X.to_numpy())
    with pytest.warns(UserWarning, match="X has feature names, but VGPenCRRegressor was fitted without feature names"):
        bare.predict(X)
    with pytest.raises(vgpencr.VgpencrError, match="Only some of the column names"):
        named.predict(X.rename(columns={"a": 0}))


def test_options_do_not_overrule_an_estimators_own_arguments(plain: pd.DataFrame) -> None:
    with pytest.raises(vgpencr.VgpencrError, match="`options` has `folds`"):
        VGPenCRRegressor(folds=4, options={"folds": 5}).fit(plain[["a"]], plain.y)
    with pytest.raises(vgpencr.VgpencrError, match="`options` has `event`"):
        VGPenCRClassifier(options={"event": 0}).fit(plain[["a"]], plain.y > 0)


@pytest.mark.filterwarnings("ignore::vgpencr.VgpencrWarning")
def test_the_second_category_is_the_event_even_if_it_is_false(plain: pd.DataFrame) -> None:
    data = plain.assign(y=pd.Categorical(plain.y > 0, [True, False]))

    assert vgpencr.fit("y ~ a + c", data, family="binomial", level=0.9).coefficients.set_index("column").coefficient["a"] < 0
