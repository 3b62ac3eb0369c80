import inspect
from collections.abc import Callable

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import SplineTransformer, StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import vgpencr
from vgpencr import VGPenCRClassifier, VGPenCRRegressor

# scikit-learn 1.6 brought these checks, and this way to excuse them.
UNMET = dict.fromkeys(
    ["check_sample_weight_equivalence_on_dense_data", "check_sample_weight_equivalence_on_sparse_data"],
    "Only the ratios of weights count, and the copies of a repeated row would fall into different folds.")
EXCUSES = {"expected_failed_checks": lambda _: UNMET} if len(inspect.signature(parametrize_with_checks).parameters) > 1 else {}


# The checks fit as few as ten rows of noise, which cannot fill ten folds and deserve their warnings.
@pytest.mark.filterwarnings("ignore::vgpencr.VgpencrWarning")
@parametrize_with_checks([VGPenCRRegressor(folds=3), VGPenCRClassifier(folds=3)], **EXCUSES)  # type: ignore[misc]
def test_scikit_learns_check_passes(estimator: object, check: Callable[[object], None]) -> None:
    check(estimator)


@pytest.mark.filterwarnings("ignore::vgpencr.VgpencrWarning")
def test_weights_of_one_and_zero_equal_keeping_and_removing_rows(plain: pd.DataFrame) -> None:
    """What check_sample_weights_invariance asks, with the rows left in their order."""
    X, y, is_kept = plain.drop(columns="y"), plain.y > 0, np.arange(80) % 4 > 0

    weighted = VGPenCRClassifier(folds=3).fit(X, y, sample_weight=is_kept)

    assert_array_equal(weighted.coef_, VGPenCRClassifier(folds=3).fit(X[is_kept], y[is_kept]).coef_)
    assert weighted.coef_.any()


def test_a_pipeline_of_splines_selects_and_scores(plain: pd.DataFrame) -> None:
    X = plain.drop(columns="y")
    splines = SplineTransformer(n_knots=3, degree=2, include_bias=False, extrapolation="linear")
    pipeline = make_pipeline(splines, VGPenCRRegressor(np.repeat(X.columns, 3), folds=4))

    assert cross_val_score(pipeline, X, plain.y, cv=2).min() > 0.5
    assert pipeline.fit(X, plain.y)[-1].selected_groups_ == ["a", "c"]


def test_a_classifier_scores_in_a_pipeline_and_keeps_its_labels(plain: pd.DataFrame) -> None:
    X, y = plain.drop(columns="y"), np.where(plain.y > 0, "ill", "well")
    pipeline = make_pipeline(StandardScaler(), VGPenCRClassifier(folds=4))

    assert cross_val_score(pipeline, X, y, cv=2, scoring="roc_auc").min() > 0.8
    assert (pipeline.fit(X, y).predict(X) == y).mean() > 0.8
    assert pipeline[-1].coef_[0, 0] < 0


def test_arrays_sparse_matrices_and_frames_give_the_formulas_coefficients_in_column_order(plain: pd.DataFrame) -> None:
    X, weights = plain.drop(columns="y"), np.tile([1.0, 2.5], 40)
    fit = vgpencr.cv("y ~ keep(d) + group(a, c) + b", plain, weights=weights, folds=4)
    expected = fit.coefficients.set_index("column").coefficient

    for form in (X, X.to_numpy(), sparse.csr_matrix(X)):
        model = VGPenCRRegressor([1, 2, 1, None], keep=[3], folds=4).fit(form, plain.y, sample_weight=weights)

        assert_array_equal([model.intercept_, *model.coef_], expected[["(Intercept)", *X.columns]])
        assert_allclose(model.predict(form), model.intercept_ + X @ model.coef_, rtol=1e-12)


def test_a_frames_categoricals_are_groups_of_dummies(awkward: pd.DataFrame) -> None:
    data = awkward.dropna()
    X = data[["site", "dose $(mg); 'x'", "smokes", "diet"]].rename(columns={"diet": "y"})

    model = VGPenCRRegressor({"site": "place", "y": "place"}, keep=["smokes"], folds=4, rule="min").fit(X, data.y)

    dummies = np.column_stack([X.site == 'mid, "old"', X.site == "east", X.iloc[:, 1], X.smokes, X.y == "meat"])
    assert_allclose(model.predict(X), model.intercept_ + dummies @ model.coef_, rtol=1e-12)
    assert "place" in model.selected_groups_
    with pytest.raises(ValueError, match="feature names should match"):
        model.predict(X.iloc[:, ::-1])


def test_a_column_in_two_groups_has_the_sum_of_its_copies(plain: pd.DataFrame) -> None:
    X, groups = plain.drop(columns="y"), pd.DataFrame({"column": list("abac"), "group": [1, 1, 2, 2]})

    model = VGPenCRRegressor(folds=4, options={"groups": groups}).fit(X, plain.y)

    assert_allclose(model.predict(X), model.intercept_ + X @ model.coef_, rtol=1e-12)


def test_three_classes_and_stray_columns_are_refused(plain: pd.DataFrame) -> None:
    with pytest.raises(vgpencr.VgpencrError, match="3 classes"):
        VGPenCRClassifier().fit(plain, np.arange(80) % 3)
    with pytest.raises(vgpencr.VgpencrError, match="each of the 5 columns"):
        VGPenCRRegressor([1, 2]).fit(plain, plain.y)
    with pytest.raises(vgpencr.VgpencrError, match="`keep` has 'e'"):
        VGPenCRRegressor(keep=["e"]).fit(plain, plain.y)


def test_a_column_that_a_wide_model_leaves_out_has_a_coefficient_of_zero() -> None:
    random = np.random.default_rng(6)
    first = random.normal(size=(40, 2))
    X = sparse.hstack([sparse.csc_matrix((40, 20_100)), first]).tocsc()
    with pytest.warns(UserWarning, match="Constant in every row"):
        model = VGPenCRRegressor(folds=2).fit(X, first @ [3, -2] + random.normal(size=40) / 10)

    assert "left_out" in (model.result_.model or "")
    assert_allclose(model.coef_, [*np.zeros(20_100), 3, -2], atol=0.2)
    assert_allclose(model.predict(X), model.intercept_ + X @ model.coef_)
