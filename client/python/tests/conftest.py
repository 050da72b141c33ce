import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import portfolio_orleans as po

CHECKOUT = Path(__file__).parents[3]
AWKWARD_IDS = ["NA", "0050", "null", "1e5", "LOW", "OPEN", "=1+1", "'-x", "A,B", 'say "x"', "$(touch ran)", "ÅF", "--out", "True"]

#: Limits that a market of a few dozen assets can meet.
SMALL = {
    "min_names": 8, "max_names": 20, "max_active_weight": None, "min_active_share": None,
    "min_tracking_error": None, "max_tracking_error": None,
}


def require(is_present, tool):
    """Skips a test whose tool is absent, except in CI, which installs them all."""
    if not is_present:
        assert "PORTFOLIO_REQUIRE_TOOLS" not in os.environ, f"{tool} is not installed."
        pytest.skip(f"{tool} is not installed.")


@pytest.fixture(scope="session", autouse=True)
def command():
    built = CHECKOUT / "artifacts/bin/Portfolio.Client/release/portfolio"
    with pytest.MonkeyPatch.context() as patch:
        program = shutil.which(os.environ.get("PORTFOLIO_COMMAND") or str(built))
        assert program, "Build the command first, with 'dotnet build -c Release'."
        # They could point the tests at a real cluster or collector.
        for name in set(os.environ) - {"PORTFOLIO_REQUIRE_TOOLS"}:
            if name.startswith(("PORTFOLIO_", "OTEL_")):
                patch.delenv(name)
        patch.setenv("PORTFOLIO_COMMAND", os.path.abspath(program))
        yield os.path.abspath(program)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def market(command, tmp_path_factory):
    return po.generate(tmp_path_factory.mktemp("data") / "market", assets=40, periods=20, skill=0.2)


@pytest.fixture(scope="session")
def prices():
    days = pd.bdate_range("2015-01-01", periods=420)
    ids = AWKWARD_IDS + [f"S{number}" for number in range(16)]
    moves = np.random.default_rng(1).normal(0, 0.01, (len(days), len(ids)))
    return pd.DataFrame(50 * np.exp(moves.cumsum(axis=0)), days, ids)


def table_of(folder, name):
    """As text, so that comparing two is exact."""
    return pd.read_csv(Path(folder, f"{name}.csv"), dtype=str, keep_default_na=False)
