import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import SMALL, table_of

import portfolio_orleans as po

LIMITS = {name: "off" if value is None else value for name, value in SMALL.items()}


def test_a_study_is_the_commands_own_with_typed_tables(market, command):
    seen = []
    result = po.run(
        market, sweep={"lambda": np.array([0.1 + 0.2, 5]), "alpha_shuffle": (False, True)}, seeds=range(3, 5),
        settings={**SMALL, "alpha_noise": 0.2, "last_date": pd.Timestamp("2008-06-01")},
        hold_out=np.datetime64("2008-01-05"), rank_by="net_sharpe", progress=seen.append,
    )
    Path("study.yaml").write_text(json.dumps({
        "sweep": {"lambda": [0.1 + 0.2, 5], "alpha_shuffle": [False, True]}, "seeds": [3, 4], "hold_out": "2008-01-05",
        "settings": {**LIMITS, "alpha_noise": 0.2, "last_date": "2008-06-01"}, "rank_by": "net_sharpe",
    }))
    subprocess.run([command, "run", "study.yaml", "--data", market, "--out", "theirs", "--weights", "--attribution"], check=True)
    assert result.report.read_bytes() == Path("theirs/report.html").read_bytes()
    assert (seen[-1].ended, seen[-1].share) == (8, 1)

    os.chdir("theirs")
    for name in ("summary", "configurations", "periods", "weights", "attribution"):
        frame, text = getattr(result, name), table_of(".", name)
        assert list(frame.columns) == list(text.columns)
        for column in frame.select_dtypes("number"):
            np.testing.assert_array_equal(frame[column], [float(cell or "nan") for cell in text[column]])
    assert result.summary["lambda"][0] == 0.1 + 0.2
    assert (result.periods["date"][0], result.summary["last_date"][0]) == (pd.Timestamp("2007-01-03"), pd.Timestamp("2008-06-01"))
    assert (result.summary["seed"].dtype, result.summary["alpha_shuffle"].dtype) == (np.int64, bool)
    assert result.best["configuration"] == result.record["best_configuration"]
    assert result.outcome == result.record["outcome"]
    assert repr(result).lower().startswith(result.outcome.replace("_", " "))
    assert result.verdict in repr(result) and "srcdoc=" in result._repr_html_()


def test_a_result_keeps_its_numbers_when_its_folder_is_reused_or_lost(market):
    first, second = (po.run(market, settings={**SMALL, "lambda": value}, out="same") for value in (1, 2))
    assert (first.summary["lambda"][0], second.summary["lambda"][0]) == (1, 2)
    with pytest.raises(po.PortfolioError, match="no longer has this report"):
        print(first.report)
    shutil.rmtree("same")
    assert len(second.periods) == 20
    assert len(po.run(market, settings=SMALL, format="parquet").periods) == 20


def test_data_sets_can_be_swept_under_the_names_given(market):
    shutil.copytree(market, "0050")
    result = po.run(sweep={"data": [po.DataSet(Path("0050").absolute()), market]}, settings=SMALL)
    assert list(result.summary["data"]) == ["0050", str(market.path)]


def test_failed_scenarios_are_results_with_warnings(market):
    with pytest.warns(po.PortfolioWarning, match="failed"):
        result = po.run(market, settings={**SMALL, "on_infeasible": "fail"}, sweep={"max_turnover": [None, 1e-9]})
    assert list(result.summary["status"]) == ["completed", "failed"]
    result.configurations["rank"] = np.nan
    with pytest.warns(po.PortfolioWarning, match="no winner"):
        assert result.best is None


def test_a_study_file_takes_settings_and_holdings_over_it(market):
    Path("-x.yaml").write_text(json.dumps({"settings": LIMITS, "sweep": {"lambda": [1, 2]}}))
    held = po.rebalance(market, "2007-01-03", settings={**SMALL, "lambda": 1}).weights
    result = po.run(market, study="-x.yaml", settings={"lambda": 1}, holdings=held.to_dict())
    assert len(result.summary) == 1 and result.periods["turnover"][0] < 0.5
    with pytest.raises(po.PortfolioError, match="give hold_out in that file"):
        po.run(market, study="-x.yaml", hold_out="2008-01-01")


@pytest.mark.parametrize("form", [dict, pd.Series, lambda weights: pd.Series(weights).to_frame("weight")])
@pytest.mark.parametrize("sizes", [[0.1] * 8, [0.1, -0.1] * 4])
def test_holdings_are_weights_whatever_they_sum_to(market, form, sizes):
    weights = {f"S{number:07}": size for number, size in enumerate(sizes, start=1)}
    before = po.rebalance(market, "2007-01-03", holdings=form(weights), settings=SMALL).positions["previous_weight"]
    assert before[before != 0].to_dict() == weights


def test_an_interrupt_stops_the_work_and_keeps_it(market):
    study = {"settings": {**SMALL, "alpha_noise": 0.3}, "seeds": 20_000}

    def interrupt(progress):
        if progress.ended > 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        po.run(market, progress=interrupt, **study)
    plan = po.run(market, dry_run=True, **study)
    assert 10 < plan.stored < plan.scenarios
    assert po.studies()[["id", "state"]].values.tolist() == [[plan.id, "interrupted"]]
    with pytest.warns(po.PortfolioWarning, match="partial"):
        assert po.Study(plan.id).result().record["partial"]
    po.Study(plan.id[:6]).delete()
    assert po.studies().empty


@pytest.mark.parametrize("options, message", [
    ({"settings": {"lamda": 1}}, "Did you mean 'lambda'"),
    ({"settings": {"lambda": float("nan")}}, "lambda"),
    ({"sweep": {"lambda": {1, 2}}}, "as a list"),
    ({"max_turnover": None}, "is a setting"),
    ({"setings": {}}, "no keyword setings"),
    ({"settings": ["lambda"]}, "must be a dict"),
    ({"sweep": {"data": ["a", "b"]}}, "data is swept"),
    ({"seed": 1}, "Did you mean '--seeds'"),
    ({"detach": True}, "needs --cluster"),
    ({"cluster": ""}, "cluster is empty"),
    ({"out": "a\0b"}, "null"),
])
def test_bad_input_is_one_exception_with_the_cause(market, options, message):
    with pytest.raises(po.PortfolioError, match=message):
        po.run(market, **{"settings": SMALL, **options})


@pytest.mark.parametrize("script", [None, "echo 0.0.9", "echo \"error: There is no option '--messages'.\" >&2; exit 2"])
def test_a_missing_or_mismatched_command_says_how_to_install(script, monkeypatch):
    if script:
        Path("other").write_text(f"#!/bin/sh\n{script}\n")
        Path("other").chmod(0o755)
    monkeypatch.setenv("PORTFOLIO_COMMAND", "./other")
    with pytest.raises(po.PortfolioError, match="dotnet tool install"):
        po.generate("market")


@pytest.mark.filterwarnings("ignore::portfolio_orleans.PortfolioWarning")
def test_stresses_have_their_table_and_leave_the_verdict_alone(market):
    other = po.generate("other", assets=40, periods=20, seed=2)
    study = {"sweep": {"turnover_penalty": [0.001, 0.02]}, "settings": SMALL, "seeds": 2}
    plain = po.run(market, **study)
    result = po.run(market, stress={"dear": {"trading_cost": 0.05}, "NA": {"data": other, "max_names": None}}, **study)
    assert (result.verdict, plain.stresses.empty, plain.robust) == (plain.verdict, True, None)
    assert list(result.stresses["stress"]) == ["dear", "dear", "NA", "NA"]
    assert (result.stresses["change"][:2] < 0).all()
    assert result.robust["worst_regret"] == result.configurations["worst_regret"].min()
    assert len(po.run(market, stress="standard", **study).stresses) == 5 * 2
    with pytest.raises(po.PortfolioError, match="'bold' sets turnover_penalty"):
        po.run(market, stress={"bold": {"turnover_penalty": 0}}, **study)
