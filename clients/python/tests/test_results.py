import lzma
import pickle
import webbrowser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import vgpencr


def test_a_fit_survives_pickling_with_its_report(
    fitted: vgpencr.Fit, plain: pd.DataFrame, tmp_path: Path, monkeypatch: pytest.MonkeyPatch,
) -> None:
    opened: list[str] = []
    monkeypatch.setattr(webbrowser, "open", opened.append)

    copy = pickle.loads(pickle.dumps(fitted))
    page = copy.open_report(tmp_path / "report.html")

    assert_frame_equal(copy.predict(plain), fitted.predict(plain), check_exact=True)
    assert opened == [page.as_uri()]
    assert "<svg" in page.read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")
def test_what_release_0_2_0_pickled_still_prints_and_predicts() -> None:
    saved = pickle.loads(lzma.decompress((Path(__file__).parent / "saved" / "0.2.0.pickle.xz").read_bytes()))
    data = pd.DataFrame(saved["data"])

    assert repr(saved["fit"]).startswith("80 rows")
    assert "family-wise" in saved["inference"]._repr_html_()
    assert list(saved["fit"].predict(data).prediction) == pytest.approx(saved["predictions"], rel=1e-12)
    assert list(saved["estimator"].predict(data.drop(columns="y"))) == pytest.approx(saved["estimates"], rel=1e-12)


def test_what_commit_7b9d652_pickled_still_shows_its_warnings_and_predicts() -> None:
    saved = pickle.loads(lzma.decompress((Path(__file__).parent / "saved" / "7b9d652.pickle.xz").read_bytes()))

    assert "--inner-folds has no effect" in saved["fit"]._repr_html_()
    assert list(saved["fit"].predict(pd.DataFrame(saved["data"])).prediction) == pytest.approx(saved["predictions"], rel=1e-12)


@pytest.mark.filterwarnings("ignore::vgpencr.VgpencrWarning")
def test_an_inference_has_own_p_values_places_and_open_limits(plain: pd.DataFrame) -> None:
    data = plain.assign(ill=plain.y + 3 * np.sin(np.arange(80)) > 0)
    data["rare"] = data.ill & (data.index < 14)

    inference = vgpencr.infer("ill ~ keep(rare + a * b) + d", data, family="binomial", repeats=4)

    tests, intervals = inference.significance.set_index("group"), inference.intervals.set_index("column")
    assert tests.own_p_value["a"] < tests.p_value["a"]
    assert np.isnan(tests.own_p_value["d"])
    assert (intervals.upper["rareTRUE"], intervals.fit["rareTRUE"], intervals["at"]["rareTRUE"]) == (np.inf, "kept", "")
    assert "b" in intervals["at"]["a"]


def test_a_fit_shows_its_summary(fitted: vgpencr.Fit) -> None:
    assert repr(fitted).startswith("80 rows, 4 columns, 4 groups")
    assert "Results are in" not in repr(fitted)
    assert "I(b &lt; 0)" in fitted._repr_html_()


def test_intervals_surround_predictions(fitted: vgpencr.Fit, plain: pd.DataFrame) -> None:
    predictions = fitted.predict(plain, interval=0.9)

    assert ((predictions.lower < predictions.prediction) & (predictions.prediction < predictions.upper)).all()


def test_a_path_without_a_model_does_not_predict(plain: pd.DataFrame) -> None:
    path = vgpencr.fit("y ~ .", plain, lambdas=5)

    assert list(path.path.step) == [1, 2, 3, 4, 5]
    with pytest.raises(vgpencr.VgpencrError, match="no model"):
        path.predict(plain)


def test_an_error_keeps_its_code_between_processes() -> None:
    assert pickle.loads(pickle.dumps(vgpencr.VgpencrError("Text.", "too-large"))).code == "too-large"


def test_a_hybrid_fit_predicts_with_its_background() -> None:
    random = np.random.default_rng(1)
    x = pd.DataFrame(random.normal(size=(80, 100))).add_prefix("x")
    data = x.assign(y=3 * x.x0 + x @ random.normal(scale=0.15, size=100) + random.normal(scale=0.5, size=80))

    fit = vgpencr.cv("y ~ .", data, prior="hybrid", folds=4)

    slopes = fit.coefficients.coefficient.to_numpy()
    assert list(fit.selection.group[fit.selection.clear]) == ["x0"]
    assert (fit.coefficients.background[1:] != 0).all()
    np.testing.assert_allclose(np.ravel(fit.predict(data)), slopes[0] + x @ slopes[1:])
