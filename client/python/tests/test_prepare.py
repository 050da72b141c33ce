import os

import numpy as np
import pandas as pd
import pytest
from conftest import AWKWARD_IDS, SMALL, table_of

import portfolio_orleans as po

FEW = {"factors": 3, "start": "2016-01-06"}


def long_form(prices):
    return prices.rename_axis(index="date", columns="asset").T.unstack().rename("price")


def test_ids_and_numbers_survive_the_trip_both_ways(prices):
    scores = pd.DataFrame(np.random.default_rng(2).normal(size=prices.shape).astype("float32"), prices.index, prices.columns)
    data = po.prepare(prices=prices, columns={"value": scores}, out="a b;$(touch ran)", **FEW)
    written = table_of(data, "universe").query("date == '2016-01-06'")["value"]
    assert sorted(map(float, written)) == sorted(map(float, scores.loc["2016-01-06"]))

    every_name = {**SMALL, "min_names": 30, "max_names": 30, "blend.value": 0.001}
    result = po.run(data, settings=every_name, weights=True)
    assert set(result.weights["asset"]) == set(prices.columns)
    assert list(result.weights["weight"]) == list(map(float, table_of(result.folder, "weights")["weight"]))

    first = result.weights[result.weights["date"] == "2016-01-06"].set_index("asset")["weight"]
    assert po.rebalance(data, "2016-01-06", settings=every_name).weights.to_dict() == first.to_dict()
    again = po.rebalance(data, pd.Timestamp("2016-01-06"), holdings=first, settings=every_name)
    assert again.positions["previous_weight"][AWKWARD_IDS].tolist() == pytest.approx(first[AWKWARD_IDS].tolist(), rel=1e-14)
    assert not os.path.exists("ran")


@pytest.mark.parametrize("reshape", [
    long_form,
    lambda prices: long_form(prices).rename_axis([None, None]).swaplevel(),
    lambda prices: long_form(prices).reset_index().sample(frac=1, random_state=1),
    lambda prices: long_form(prices).reset_index().set_index("date", drop=False),
    lambda prices: prices.tz_localize("Asia/Tokyo").rename_axis("when"),
    lambda prices: prices.set_axis(prices.index.date).astype("Float64"),
    lambda prices: prices.to_period("D"),
    lambda prices: pd.concat({"Adj Close": prices, "Volume": 1000 * prices}, axis="columns"),
    lambda prices: pd.concat({"Adj Close": prices, "Volume": 1000 * prices}, axis="columns").swaplevel(axis="columns"),
])
def test_every_shape_of_frame_gives_the_same_data_set(prices, reshape, wide):
    assert table_of(po.prepare(reshape(prices), out="other", **FEW), "returns").equals(table_of(wide, "returns"))


@pytest.fixture(scope="module")
def wide(prices, tmp_path_factory):
    return po.prepare(prices, out=tmp_path_factory.mktemp("wide"), **FEW)


@pytest.mark.parametrize("name", ["ID", "NAME", "Close", "PRICE"])
def test_an_id_that_is_also_a_header_stays_an_id(prices, name):
    data = po.prepare(prices.rename(columns={"S1": name}), out="mine", **FEW)
    assert name in set(table_of(data, "universe")["asset"]) and table_of(data, "universe")["asset"].nunique() == 30


def test_other_inputs_may_be_frames_or_paths(prices):
    prices.iloc[:, 14:].rename_axis("date").to_csv("prices.csv")
    ids = list(prices.columns[14:])
    with pytest.warns(po.PortfolioWarning, match="Trades are made 1 price date") as caught:
        data = po.prepare(
            "prices.csv", out="mine", trade_lag=1, alpha="reversal", **FEW,
            assets=pd.DataFrame({"sector": ["NA", "Energy"] * 8}, index=ids),
            columns={"bill": pd.Series(0.01, prices.index), "locked": prices[ids] > 0},
        )
    assert {each.filename for each in caught if each.category is po.PortfolioWarning} == {__file__}
    universe = table_of(data, "universe")
    assert (set(universe["sector"]), set(universe["bill"]), set(universe["locked"])) == ({"NA", "Energy"}, {"0.01"}, {"1"})
    assert data.quality["message"].str.contains("Trades are made").any()


@pytest.mark.parametrize("index", [["asset", "from"], "from", "asset"])
def test_membership_means_the_same_whatever_its_index(prices, index):
    spells = pd.DataFrame({"asset": prices.columns, "from": prices.index[0], "to": [prices.index[330]] * 4 + [pd.NaT] * 26})
    table = spells.set_index(index).rename_axis(None) if index == "asset" else spells.set_index(index)
    sectors = pd.Series(["A", "B"] * 15, prices.columns, name="sector")
    universe = table_of(po.prepare(prices, membership=table, assets=sectors, out="mine", **FEW), "universe")
    assert (universe.groupby("date").size().iloc[-1], set(universe["sector"])) == (26, {"A", "B"})


def test_what_could_be_misread_is_refused(prices):
    reported = long_form(prices).rename_axis(["period_end", "asset"]).to_frame("value").assign(report_date=prices.index[-1])
    for options in ({"columns": {"value": reported}}, {"decimal": "comma"}, {"columns": prices}, {"columns": {1: prices}}):
        with pytest.raises(po.PortfolioError):
            po.prepare(prices, out="mine", **FEW, **options)


def test_bad_input_raises_the_commands_message_without_our_folder(prices):
    with pytest.raises(po.PortfolioError, match=r"^prices\.csv, line 2.*above 0") as raised:
        po.prepare(prices.assign(S1=-1.0), out="mine")
    assert raised.value.exit_code == 2
    with pytest.raises(po.PortfolioError, match="Did you mean '--factors'"):
        po.prepare(prices, out="mine", facters=3)


def test_signals_scores_and_factors_are_keywords(prices):
    scores = pd.DataFrame(np.random.default_rng(3).normal(size=prices.shape), prices.index, prices.columns)
    data = po.prepare(prices, signals={"fast": "momentum:6:1"}, scores={"own": scores}, factor=["own", "fast"],
                      risk="fundamental", out="named", **FEW)
    assert list(table_of(data, "universe").columns[-2:]) == ["fast", "own"]
    assert {"own_factor", "fast_factor", "momentum"} < set(table_of(data, "exposures").columns)


def test_rename_and_where_are_dicts(prices):
    prices = prices.filter(regex="^S")
    rows = prices.rename_axis(index="date", columns="asset").stack().rename("Schluss").reset_index().assign(Serie="EQ")
    pd.concat([rows, rows.assign(Schluss=1.5, Serie="N2")]).to_csv("exchange.csv", index=False)
    found = po.prepare("exchange.csv", rename={"Schluss": "close"}, where={"Serie": ["EQ", "BE"]}, out="edited", **FEW)
    pd.testing.assert_frame_equal(table_of(found, "returns"), table_of(po.prepare(prices, out="plain", **FEW), "returns"))
