"""Rows that belong together, and rows with missing values, in the scikit-learn estimators."""

import inspect
from typing import Any

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.model_selection import GroupKFold, cross_validate

from vgpencr import VGPenCRRegressor, VgpencrError

RANDOM = np.random.default_rng(1)
FAMILY = np.repeat(np.arange(20), 3)
X = pd.DataFrame(RANDOM.normal(size=(60, 3)), columns=["a", "b", "c"])
Y = 2 * X["a"].to_numpy() + RANDOM.normal(size=20)[FAMILY]
QUICK: dict[str, Any] = {"folds": 3, "options": {"save_predictions": True, "lambdas": 10}}


def assert_whole_families(model: VGPenCRRegressor, labels: Any) -> None:
    assert model.result_.predictions.groupby(labels)["fold"].nunique().max() == 1


def test_the_groups_of_fit_and_a_column_of_x_give_the_same_folds() -> None:
    by_labels = VGPenCRRegressor(**QUICK).fit(X, Y, groups=FAMILY)
    by_column = VGPenCRRegressor(fold_by="family", **QUICK).fit(X.assign(family=FAMILY), Y)
    assert_whole_families(by_labels, FAMILY)
    assert list(by_column.coef_) == [*by_labels.coef_, 0]
    with pytest.raises(VgpencrError, match="Give one of them"):
        VGPenCRRegressor(fold_by="a").fit(X, Y, groups=FAMILY)


@pytest.mark.parametrize("is_routed", [False, True])
def test_families_stay_whole_inside_a_cross_validation(is_routed: bool) -> None:
    has_params = "params" in inspect.signature(cross_validate).parameters
    if is_routed and not has_params:
        pytest.skip("Metadata routing needs scikit-learn 1.4.")
    labels: dict[str, Any] = {"params" if has_params else "fit_params": {"groups": FAMILY}}
    labels |= {} if is_routed else {"groups": FAMILY}
    with sklearn.config_context(**({"enable_metadata_routing": True} if is_routed else {})):
        models = cross_validate(VGPenCRRegressor(**QUICK), X, Y, cv=GroupKFold(2), return_estimator=True, **labels)["estimator"]
    for model, (training, _) in zip(models, GroupKFold(2).split(X, Y, FAMILY), strict=True):
        assert_whole_families(model, FAMILY[training])


def test_rows_with_nan_are_fitted_and_predicted_by_the_coefficients() -> None:
    gappy = X.assign(a=X["a"].mask(np.arange(60) % 5 == 0))
    model = VGPenCRRegressor(missing="indicator", **QUICK).fit(gappy, Y)
    expected = model.intercept_ + gappy.fillna(gappy.mean()) @ model.coef_ + gappy.isna().astype(float) @ model.missing_coef_
    assert model.result_.summary["rows"] == 60 and model.missing_coef_[0] != 0
    np.testing.assert_allclose(model.predict(gappy), expected, atol=1e-12)
