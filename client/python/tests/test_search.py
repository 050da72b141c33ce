import importlib.util
import shutil

import pandas as pd
import pytest
from conftest import SMALL, require, table_of

import portfolio_orleans as po

SPACE = {
    "lambda": (0.1, 20, "log"), "turnover_penalty": {"from": 0, "to": 0.01}, "alpha_lag": (0, 2), "alpha_half_life": [None, 2],
}
BRIEF = {"trials": 22, "batch": 11, "settings": SMALL, "hold_out": "2008-01-02"}


@pytest.fixture(autouse=True)
def optuna_is_there():
    require(importlib.util.find_spec("optuna"), "Optuna")


def test_one_result_counts_every_point_and_a_second_call_reuses_them(market):
    result = po.search(market, SPACE, **BRIEF)
    table = result.configurations.set_index("configuration")
    assert result.record["trials"] == len(table) == result.trials["configuration"].nunique() > 20
    assert list(result.trials["value"]) == list(table.loc[result.trials["configuration"], "net_excess_return_mean"])
    assert set(table["alpha_lag"]) <= {0, 1, 2} and table["lambda"].between(0.1, 20).all() and table["lambda"].mod(1).any()

    seen = []
    assert po.search(market, SPACE, progress=seen.append, **BRIEF).record == result.record
    assert {(each.batch, each.share) for each in seen} == {(1, 1), (2, 1)}
    assert len(po.studies()) == 1 + len(result.batches)
    assert po.search(market, SPACE, seed=2, **{**BRIEF, "trials": 3}).summary["lambda"][0] != table["lambda"][1]


def test_nothing_after_the_hold_out_steers_it(market):
    shutil.copytree(market, "ruined")
    returns = table_of(market, "returns")
    returns.loc[returns["date"] > BRIEF["hold_out"], "return"] = "-1"
    returns.to_csv("ruined/returns.csv", index=False)
    sound, ruined = po.search(market, SPACE, **BRIEF), po.search("ruined", SPACE, **BRIEF)
    pd.testing.assert_frame_equal(sound.configurations, ruined.configurations, check_exact=True)
    pd.testing.assert_frame_equal(sound.trials, ruined.trials, check_exact=True)
    assert set(ruined.summary["status"]) == {"failed"}


def test_a_search_can_be_sealed_and_its_batches_carry_its_keys(market):
    result = po.search(market, {"lambda": (1, 9)}, **{**BRIEF, "trials": 2}, project="p", tags=iter(["wide"]))
    assert result.sealed and list(po.studies(project="p", tag="wide")["id"]) == [result.batches[0].id, result.id]


def test_a_significant_search_with_nothing_held_out_gets_a_warning(market):
    with pytest.warns(po.PortfolioWarning, match="may be too small"):
        assert po.search(market, {"lambda": (1, 9)}, trials=2, batch=1, settings={**SMALL, "trading_cost": 0}).significant


def test_points_that_contradict_themselves_or_repeat_are_not_run(market):
    rest = {name: value for name, value in SMALL.items() if "names" not in name}
    with pytest.warns(po.PortfolioWarning, match="1 of the points could not be run.*min_names"):
        result = po.search(market, {"min_names": [8, 15], "max_names": [12, 20]}, trials=30, batch=30, settings=rest)
    assert sorted(result.configurations[["min_names", "max_names"]].values.tolist()) == [[8, 12], [8, 20], [15, 20]]
    tried = result.trials.dropna()
    assert list(tried["value"]) == list(result.configurations["net_excess_return_mean"][tried["configuration"] - 1])


@pytest.mark.parametrize("space, message", [
    ({"lamda": (1, 2)}, "Did you mean 'lambda'"),
    ({"lambda": (0, 2, "log")}, "range of lambda"),
    ({"lambda": (1, 2, 3)}, "as a list"),
    ({"max_trades": {"from": 10, "to": 15, "step": 2.5}}, "whole numbers"),
    ({"group": [{}, {"lambda": 5}]}, "Two groups"),
    ({"lambda": 1}, "settings="),
    ({"last_date": ["2008-01-01", "2008-06-01"]}, "different dates"),
])
def test_a_bad_space_is_named(market, space, message):
    with pytest.raises(po.PortfolioError, match=message):
        po.search(market, space, trials=8, batch=1, settings=SMALL)


@pytest.mark.filterwarnings("ignore::portfolio_orleans.PortfolioWarning")
def test_only_the_last_study_is_stressed_and_a_bad_stress_is_refused_first(market):
    with pytest.raises(po.PortfolioError, match="'bold' sets lambda"):
        po.search(market, {"lambda": (1, 9)}, trials=2, settings=SMALL, stress={"bold": {"lambda": 20}})
    assert po.studies().empty
    result = po.search(market, {"lambda": (1, 9)}, trials=2, settings=SMALL, stress={"dear": {"trading_cost": 0.02}})
    assert (len(result.stresses), result.batches[0].status().scenarios) == (2, 2)
