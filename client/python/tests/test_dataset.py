import numpy as np
import pandas as pd
import pytest
from conftest import SMALL

import portfolio_orleans as po


@pytest.fixture(scope="module")
def tables(market):
    return {
        name: pd.read_csv(market.path / f"{name}.csv", parse_dates=["date"], float_precision="round_trip")
        for name in ("universe", "returns", "exposures")
    }


def test_frames_of_a_data_set_give_its_hash(market, tables):
    wide_returns = tables["returns"].pivot(index="date", columns="asset", values="return")
    exposures = tables["exposures"].rename_axis("row_number")
    mine = po.dataset(tables["universe"].set_index(["date", "asset"]), wide_returns, exposures=exposures, out="mine")
    assert po.run(mine, settings=SMALL, dry_run=True).id == po.run(market, settings=SMALL, dry_run=True).id


def test_every_form_of_risk_gives_the_same_portfolio(market, tables):
    by_date = {date: rows.set_index("asset") for date, rows in tables["exposures"].groupby("date")}
    loadings = {date: rows.drop(columns=["date", "specific_variance"]) for date, rows in by_date.items()}
    full = {date: loadings[date] @ loadings[date].T + np.diag(rows["specific_variance"]) for date, rows in by_date.items()}
    factors = tables["exposures"].columns[3:]
    halved = tables["exposures"].assign(**{factor: tables["exposures"][factor] / 2 for factor in factors})
    fourfold = {date: pd.DataFrame(4 * np.eye(len(factors)), factors, factors) for date in by_date}
    expected = po.rebalance(market, "2007-03-28", settings=SMALL).objective
    for risk in ({"covariances": full}, {"covariances": pd.concat(full)}, {"exposures": halved, "factor_covariance": fourfold}):
        data = po.dataset(tables["universe"], tables["returns"], out="mine", overwrite=True, **risk)
        assert po.rebalance(data, "2007-03-28", settings=SMALL).objective == pytest.approx(expected, abs=1e-6)


def test_a_data_set_is_replaced_only_when_asked_and_only_by_a_sound_one(tables):
    before = (po.dataset(**tables, out="mine").path / "universe.csv").read_bytes()
    po.dataset(**tables, out="mine")
    with pytest.raises(po.PortfolioError, match="overwrite=True"):
        po.dataset(**{**tables, "universe": tables["universe"].assign(alpha=0.0)}, out="mine")
    with pytest.raises(po.PortfolioError, match="^universe.csv, line 2"):
        po.dataset(**{**tables, "universe": tables["universe"].assign(alpha=np.nan)}, out="mine", overwrite=True)
    with open("mine/universe.csv", "rb") as file:
        assert file.read() == before
