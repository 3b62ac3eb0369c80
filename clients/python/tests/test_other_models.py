"""Another rule or lambda without another run."""

import numpy as np
import pandas as pd

import vgpencr


def test_another_rule_gives_the_coefficients_and_predictions_of_a_run_with_that_rule() -> None:
    data = pd.DataFrame(np.random.default_rng(2).normal(size=(80, 5)), columns=list("yabcd")).eval("y = y + a + b / 3")
    fit, lowest = (vgpencr.cv("y ~ .", data, folds=4, rule=rule) for rule in ("1se", "min"))
    assert fit.summary["lambda"] > lowest.summary["lambda"]
    pd.testing.assert_frame_equal(fit.coef(rule="min"), lowest.coefficients, atol=1e-6)
    pd.testing.assert_frame_equal(fit.predict(data, lambda_=lowest.summary["lambda"]), lowest.predict(data), atol=1e-6)
