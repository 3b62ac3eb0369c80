import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import vgpencr


@pytest.fixture
def awkward() -> pd.DataFrame:
    """Levels out of alphabetical order, missing values, doubles of 17 digits, and names that trouble shells and spreadsheets."""
    random, rows = np.random.default_rng(1), 150
    dose, il6, site = random.normal(size=rows), random.uniform(size=rows), random.choice(["west", "east", 'mid, "old"'], rows)
    signal = dose + (site == "east") + np.sin(4 * il6)
    data = pd.DataFrame({
        "dose $(mg); 'x'": dose, "IL-6 µg": il6, "=1+1": random.normal(size=rows),
        "site": pd.Categorical(site, ["west", 'mid, "old"', "unused", "east"]),
        "smokes": random.choice([True, False], rows), "diet": random.choice(["fish", "meat"], rows),
        "children": pd.array(random.poisson(1, rows), dtype="Int64"),
        "y": signal + random.normal(size=rows), "ill": random.binomial(1, 1 / (1 + np.exp(1 - signal))),
        "visits": random.poisson(np.exp(signal / 2)), "time": random.exponential(np.exp(-signal)), "died": random.binomial(1, 0.8, rows),
    }, index=range(rows, 0, -1))
    for row, column in enumerate(["dose $(mg); 'x'", "site", "diet", "children"]):
        data.loc[rows - 2 * row, column] = None
    return data


@pytest.fixture(scope="session")
def plain() -> pd.DataFrame:
    random = np.random.default_rng(2)
    data = pd.DataFrame(random.normal(size=(80, 4)), columns=list("abcd"))
    return data.assign(y=2 * data.a - data.c + random.normal(size=80))


@pytest.fixture(scope="session")
def fitted(plain: pd.DataFrame) -> vgpencr.Fit:
    return vgpencr.cv("y ~ a + I(b < 0) + c + d", plain, folds=4)


@pytest.fixture
def scratch_root(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Where the package puts its scratch files during the test."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path
