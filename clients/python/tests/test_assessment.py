"""A model on new rows, and effects as a paper shows them."""

import html

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import vgpencr


def test_the_figures_are_those_of_scikit_learn(awkward: pd.DataFrame) -> None:
    fit = vgpencr.fit("ill ~ keep(y + site) + time", awkward[:90].dropna(), family="binomial", lambda_=1)
    new = awkward[90:].astype({"site": str})
    new.loc[new.index[0], "site"] = "north"
    weights = 1 + np.arange(len(new)) % 3
    with pytest.warns(vgpencr.VgpencrWarning, match="1 with 'north'"):
        judged = fit.assess(new, weights=weights, unseen_levels="na")
    known = (new.ill[1:], fit.predict(new[1:]).prediction)
    scores = [score(*known, sample_weight=weights[1:]) for score in (metrics.log_loss, metrics.roc_auc_score, metrics.brier_score_loss)]

    assert list(judged.measures.index) == ["error", "auc", "brier", "calibration_slope", "calibration_intercept"]
    np.testing.assert_allclose(judged.measures.estimate[:3], np.multiply(scores, [2, 1, 1]))
    assert judged.summary["command"] == "fit.assess(data, weights=weights, unseen_levels='na')"
    assert judged.calibration.empty


def test_residuals_keep_the_index_of_their_rows(fitted: vgpencr.Fit, plain: pd.DataFrame) -> None:
    new = plain[::-1].assign(y=plain.y.mask(plain.index == 3))
    with pytest.warns(vgpencr.VgpencrWarning):
        residuals = fitted.residuals(new)

    pd.testing.assert_series_equal(residuals.response, (new.y - fitted.predict(new).prediction).dropna(), check_names=False)


def test_a_contrast_and_a_curve_are_those_of_least_squares(plain: pd.DataFrame) -> None:
    inference = vgpencr.infer("y ~ keep(poly(a, 2)) + c", plain, repeats=2, contrast={"a": (1.5, -1)}, reference={"a": -1})
    slopes = np.linalg.lstsq(np.column_stack([plain.a, plain.a**2, plain.c, np.ones(len(plain))]), plain.y, rcond=None)[0]
    values = inference.curves.value

    assert inference.contrasts.estimate[0] == pytest.approx(slopes[:2] @ [2.5, 1.25])
    np.testing.assert_allclose(inference.curves.estimate, slopes[0] * (values + 1) + slopes[1] * (values**2 - 1), atol=1e-8)
    call = "vgpencr.infer('y ~ keep(poly(a, 2)) + c', data, repeats=2, contrast={'a': (1.5, -1)}, reference={'a': -1})"
    assert call in html.unescape(inference.report)
