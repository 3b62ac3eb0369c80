from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import vgpencr

MISSING = 3


def write_plink(counts: pd.DataFrame, prefix: Path) -> Path:
    """The number of people must be a multiple of 4."""
    codes = np.array([3, 2, 0, 1])[counts.to_numpy().T].reshape(-1, 4)
    prefix.with_suffix(".bed").write_bytes(b"\x6c\x1b\x01" + bytes((codes @ [1, 4, 16, 64]).tolist()))
    prefix.with_suffix(".bim").write_text("".join(f"1 {variant} 0 {place + 1} A G\n" for place, variant in enumerate(counts.columns)))
    prefix.with_suffix(".fam").write_text("".join(f"0 {person} 0 0 0 -9\n" for person in counts.index))
    return prefix


def test_a_second_cohort_is_scored_without_its_absent_variants_and_people(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    random = np.random.default_rng(4)
    counts = pd.DataFrame(random.binomial(2, 0.4, (120, 3)), range(100_000, 100_120), ["rs1", "rs2", "rs3"])
    data = pd.DataFrame({"IID": counts.index, "y": counts.sum(axis="columns") + random.normal(size=120)})
    fit = vgpencr.fit("y ~ .", data, genotypes=write_plink(counts, tmp_path / "first"), lambda_=0.01)
    second = write_plink(counts.iloc[:116, :2], tmp_path / "second")
    intercept, *slopes = fit.coefficients.coefficient
    expected = intercept + counts.assign(rs3=counts.rs3.mean()).iloc[:116] @ slopes

    with pytest.warns(vgpencr.VgpencrWarning):
        scores = fit.predict(data, genotypes=second, absent_variants="mean", ungenotyped="drop", filled_in=True)
    counts.iloc[0, 0] = MISSING
    fit.predict(data, genotypes=write_plink(counts, tmp_path / "third"))

    assert_allclose(scores.prediction, expected.reindex(data.index), rtol=1e-12)
    assert (scores.filled_in.iloc[:116] > 0.1).all()
    assert "score" in capsys.readouterr().err


def test_windows_group_the_variants_by_length_or_by_number(tmp_path: Path) -> None:
    random = np.random.default_rng(5)
    counts = pd.DataFrame(random.binomial(2, 0.4, (40, 3)), columns=["rs1", "rs2", "rs3"])
    data = pd.DataFrame({"IID": counts.index, "y": counts.rs1 + random.normal(size=40)})
    prefix = write_plink(counts, tmp_path / "people")

    groups = [list(vgpencr.fit("y ~ .", data, genotypes=prefix, window=size, lambda_=0.01).selection.group) for size in ("2bp", 2)]

    assert groups == [["1:1-2", "1:3-4"], ["1:rs1..rs2", "1:rs3..rs3"]]
