"""Counts of successes and failures as a binomial response."""

import numpy as np
import pandas as pd
import pytest

import vgpencr


def test_a_kept_factor_predicts_the_pooled_share_of_each_level() -> None:
    data = pd.DataFrame({"ill": [1, 4, 0, 9, 5, 7], "total": [10, 12, 3, 15, 11, 9], "arm": list("aaabbb")})
    with pytest.warns(vgpencr.VgpencrWarning, match="nothing to select"):
        fit = vgpencr.fit("cbind(ill, total - ill) ~ keep(arm)", data, family="binomial", lambda_=1)
    assert fit.summary["events"] == 26
    np.testing.assert_allclose(fit.predict(data)["prediction"], np.repeat([5 / 25, 21 / 35], 3), atol=1e-6)
