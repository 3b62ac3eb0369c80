"""polars and Arrow data against the same data in pandas."""

from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

import vgpencr

pytestmark = pytest.mark.filterwarnings("ignore::vgpencr.VgpencrWarning")

FORMULA = "y ~ . - day - subject"


@pytest.fixture(scope="module")
def sites() -> pd.DataFrame:
    """The effect of site is not monotone in its digits, which first appear out of order."""
    random, rows = np.random.default_rng(3), 120
    site, stage = np.tile(["10", "2", "1"], 40), random.choice(["low", "high", "mid"], rows)
    data = pd.DataFrame({
        "site": pd.Categorical(site, ["1", "2", "10"]), "stage": pd.Categorical(stage, ["low", "mid", "high"]),
        "dose": random.normal(size=rows), "smokes": pd.array(random.choice([True, False], rows), dtype="boolean"),
        "diet": random.choice(["fish", "meat"], rows), "subject": pd.array(2 ** 62 + np.arange(rows) // 3, dtype="Int64"),
        "day": pd.date_range("2024-01-01", periods=rows), "y": 3.0 * (site == "2") + (stage == "high") + random.normal(size=rows),
    })
    for row, column in enumerate(["site", "stage", "dose", "smokes", "diet", "subject"]):
        data.loc[row + 3, column] = None
    return data


@pytest.fixture(params=["polars", "arrow table", "arrow batch", "arrow in pandas"])
def foreign(request: pytest.FixtureRequest, sites: pd.DataFrame) -> Any:
    if request.param == "polars":
        pl = pytest.importorskip("polars")
        columns = {name: [None if pd.isna(cell) else cell for cell in column.astype(object)] for name, column in sites.items()}
        return pl.DataFrame(columns).cast({"site": pl.Categorical, "stage": pl.Enum(["low", "mid", "high"])})
    pa = pytest.importorskip("pyarrow")
    if request.param == "arrow in pandas":
        return pa.Table.from_pandas(sites).to_pandas(types_mapper=pd.ArrowDtype)
    return (pa.Table if request.param == "arrow table" else pa.RecordBatch).from_pandas(sites, preserve_index=True)


def test_a_formula_gives_the_model_of_the_pandas_frame(foreign: Any, sites: pd.DataFrame) -> None:
    expected = vgpencr.cv(FORMULA, sites, fold_by="subject", folds=4)

    fit = vgpencr.cv(FORMULA, foreign, fold_by=foreign["subject"], folds=4)

    assert list(fit.coefficients.column) == ["(Intercept)", "site2", "site10", "stagemid", "stagehigh", "dose", "smokesTRUE", "dietmeat"]
    assert_frame_equal(fit.coefficients, expected.coefficients, check_exact=True)
    assert_frame_equal(fit.cv_curve, expected.cv_curve, check_exact=True)
    assert_frame_equal(fit.predict(foreign), expected.predict(sites), check_exact=True)
    with pytest.raises(vgpencr.VgpencrError, match="'day' holds dates"):
        vgpencr.fit("y ~ day", foreign)


def test_an_estimator_takes_a_factor_of_digits_as_a_factor(foreign: Any, sites: pd.DataFrame) -> None:
    names, whole = ["site", "dose"], sites[9:]
    X = foreign[names][9:] if isinstance(foreign, pd.DataFrame) else foreign.select(names)[9:]
    expected = vgpencr.VGPenCRRegressor(folds=4).fit(whole[names], whole.y)

    model = vgpencr.VGPenCRRegressor(folds=4).fit(X, foreign["y"][9:])

    assert list(model.feature_names_in_) == names
    assert model.coef_[0] == pytest.approx(3, abs=1)
    assert_array_equal(model.coef_, expected.coef_)
    assert_array_equal(model.predict(X), expected.predict(whole[names]))


def test_chunks_with_their_own_dictionaries_of_numbers_are_one_factor(plain: pd.DataFrame) -> None:
    pa = pytest.importorskip("pyarrow")
    chunks = [pa.DictionaryArray.from_arrays([0, 1, 2, 1] * 10, levels) for levels in ([7, 5, 7], [5, 6, None])]
    same = pd.Categorical([7, 5, 7, 5] * 10 + [5, 6, None, 6] * 10, [7, 5, 6])

    fit = vgpencr.fit("y ~ .", pa.table({"y": plain.y, "code": pa.chunked_array(chunks)}), lambda_=0.01)

    assert_frame_equal(fit.coefficients, vgpencr.fit("y ~ code", plain.assign(code=same), lambda_=0.01).coefficients)


def test_a_polars_frame_is_a_group_map_but_a_lazy_one_is_refused(plain: pd.DataFrame) -> None:
    groups = pytest.importorskip("polars").DataFrame({"column": ["c", "a"], "group": ["both", "both"]})

    assert "both" in vgpencr.fit("y ~ .", plain, groups=groups, level=0.9).summary["selected"]
    with pytest.raises(vgpencr.VgpencrError, match="collect"):
        vgpencr.fit("y ~ .", groups.lazy())
