import shutil

import pandas as pd
import pytest
from conftest import SMALL, table_of

import portfolio_orleans as po

DATE = "2007-03-28"
MANDATE = {
    **SMALL, "alpha": None, "blend.value": 0.1 + 0.2, "blend.NA": 0.5, "half_spread": "spread", "max_weight": "null",
    "max_total.sector.Energy": 0.03, "max_sector_active": None, "last_date": "2008-06-01",
}


@pytest.fixture(scope="module")
def won(market, tmp_path_factory):
    """Its data, and its result."""
    folder = tmp_path_factory.mktemp("won")
    data = shutil.copytree(market, folder / "data")
    universe = table_of(data, "universe")
    universe.assign(**{"NA": universe["alpha"], "null": "0.09"}).to_csv(data / "universe.csv", index=False)
    sweep = {"data": [data], "lambda": [1, 20], "extra": [{"min_active.value": -1}, {"max_trades": 30}]}
    return data, po.run(settings=MANDATE, sweep=sweep, name="~won", state=folder / "state", out=folder / "out")


def test_a_row_of_a_result_is_all_of_its_settings(won):
    data, result = won
    for _, row in result.configurations.iloc[[0, 3]].iterrows():
        extra = {"min_active.value": -1} if pd.isna(row["max_trades"]) else {"max_trades": 30}
        typed = po.rebalance(data, DATE, settings={**MANDATE, "lambda": row["lambda"], **extra})
        assert po.rebalance(data, DATE, settings=row).record == typed.record
    # Equal scenarios are found in the store, so this holds for settings that one rebalance does not feel.
    state = data.parent / "state"
    assert po.run(sweep={"data": [data]}, settings=result.best, state=state, dry_run=True).stored == 1

    assert po.rebalance(data, DATE, settings={**result.best, "max_weight": 0.06}).weights.max() == pytest.approx(0.06)
    with pytest.raises(po.PortfolioError, match="Did you mean 'lambda'"):
        po.rebalance(data, DATE, settings={**result.best, "lamda": 1})
    with pytest.warns(po.PortfolioWarning, match="ran on the data .*data, and this rebalance uses other"):
        po.rebalance(shutil.copytree(data, "other"), DATE, settings=result.best)


def test_a_study_gives_its_settings_and_data(won):
    data, result = won
    latest = po.rebalance(study=result, date="latest")
    assert (latest.study, latest.configuration) == (result.id, result.best["configuration"])
    assert latest.date == pd.Timestamp(table_of(data, "universe")["date"].max())
    assert latest.weights.equals(po.rebalance(data, "latest", settings=result.best).weights)

    over = {"max_weight": 0.06}
    third = po.rebalance(data, DATE, study="~won", configuration=3, settings=over, state=data.parent / "state")
    typed = po.rebalance(data, DATE, settings={**result.configurations.iloc[2], **over})
    assert (third.configuration, typed.study, typed.configuration) == (3, None, None)
    assert third.weights.equals(typed.weights)


def test_an_earlier_rebalance_is_the_holdings_and_drifts_when_asked(market):
    earlier = po.rebalance(market, "2007-01-03", settings=SMALL)
    still, moved = (
        po.rebalance(market, "2007-01-31", holdings=earlier, drift=drift, settings=SMALL).positions["previous_weight"]
        for drift in (False, True)
    )
    assert still[still != 0].to_dict() == earlier.weights.to_dict()
    returns = table_of(market, "returns").query("date == '2007-01-31'").set_index("asset")["return"].astype(float)
    grown = (earlier.weights * (1 + returns)).dropna()
    assert moved[moved != 0].to_dict() == pytest.approx((grown / grown.sum()).to_dict())
    cash = po.Rebalance({**earlier.record, "positions": []})
    assert po.rebalance(market, "2007-01-03", holdings=cash, drift=True, settings=SMALL).record == earlier.record


def test_the_rules_of_a_fund_are_settings_and_orders_can_reserve_their_costs(market, tmp_path):
    data = shutil.copytree(market, tmp_path / "data")
    table_of(data, "universe").assign(price=20).to_csv(data / "universe.csv", index=False)
    rules = {
        **SMALL, "max_large_total": 0.6, "hard.max_large_total": True, "trade_fee": 50, "fund_size": 1e6,
        "horizon": 3, "persistence.alpha": "auto",
    }
    spent, reserved = (po.rebalance(data, DATE, settings=rules, reserve_costs=flag) for flag in (False, True))
    assert spent.weights[spent.weights > 0.05 + 1e-7].sum() <= 0.6 + 1e-7
    assert 1e6 - spent.orders["value"].sum() < spent.record["rounding"]["costs"]
    assert 1e6 - reserved.orders["value"].sum() >= reserved.record["rounding"]["costs"]
