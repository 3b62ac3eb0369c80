"""Strata, start times and matched sets, in cases whose answers are known without a fit."""

import numpy as np
import pandas as pd
import pytest

import vgpencr

pytestmark = pytest.mark.filterwarnings("ignore:There is nothing to select")


def test_matched_pairs_give_the_ratio_of_the_discordant_ones() -> None:
    exposures = [(1, 0)] * 30 + [(0, 1)] * 12 + [(1, 1)] * 10 + [(0, 0)] * 8
    pairs = pd.DataFrame({"pair": pd.Categorical(np.repeat(range(60), 2)), "case": [1, 0] * 60, "exposed": np.ravel(exposures)})

    result = vgpencr.infer("case ~ keep(exposed) + strata(pair)", pairs, family="binomial", repeats=1)

    expected = np.log(30 / 12) + np.array([0, -1.959964, 1.959964]) * np.sqrt(1 / 30 + 1 / 12)
    np.testing.assert_allclose(result.intervals[["estimate", "lower", "upper"]].iloc[0], expected, atol=1e-5)


def test_cutting_the_follow_up_changes_no_survival_in_any_stratum() -> None:
    random = np.random.default_rng(1)
    whole = pd.DataFrame({"id": range(80), "site": ["north", "south"] * 40, "dose": random.normal(size=80), "start": 0.0, "died": 1})
    whole["stop"] = random.exponential(np.exp(-whole["dose"]) * np.tile([1, 5], 40))
    cut = pd.concat([whole.assign(stop=whole["stop"] / 2, died=0), whole.assign(start=whole["stop"] / 2)])
    new = pd.DataFrame({"site": ["north", "south"], "dose": 0.0})

    expected = vgpencr.fit("Surv(stop, died) ~ keep(dose) + strata(site)", whole, family="cox", lambda_=1).predict(new, times=[1])
    fit = vgpencr.fit("Surv(start, stop, died) ~ keep(dose) + strata(site) + cluster(id)", cut, family="cox", lambda_=1)

    pd.testing.assert_frame_equal(fit.predict(new, times=[1]), expected, atol=1e-5)
    np.testing.assert_allclose(expected["survival_1"], np.exp([-1, -1 / 5]), atol=0.15)
