from pathlib import Path

import pandas as pd
import pytest
from conftest import SMALL

import portfolio_orleans as po

HOLD_OUT = "2008-01-02"


def test_a_study_says_who_and_why_and_is_found_by_that(market, monkeypatch):
    monkeypatch.setenv("PORTFOLIO_USER", "bo")
    about = {"owner": "~", "description": 'a: "ÅF" #1', "tags": ["NA", "--out", "null"], "project": "--json", "priority": "high"}
    first = po.run(market, name="--out", settings=SMALL, sweep={"lambda": [1, 5]}, **about)
    second = po.run(market, name="NA", settings={**SMALL, "lambda": 1}, tags="NA")

    status = po.Study("--out").status()
    assert (status.id, status.seconds_left, status.revealed) == (first.id, None, None)
    assert status.data == ["market, a generated market"]
    assert {name: getattr(status, name) for name in about} == about
    assert status.leader.configuration == first.best["configuration"]
    assert status.leader.value == pytest.approx(first.best["net_excess_return_mean"], abs=1e-12)
    assert status.verdict == status.project_verdict == po.BriefVerdict(first.outcome, first.p_value, 2)

    table = po.studies()
    assert list(table.columns[:9]) == ["id", "name", "state", "submitted", "scenarios", "ended", "failed", "share", "owner"]
    assert table[["name", "owner", "tags"]].values.tolist() == [["--out", "~", about["tags"]], ["NA", "bo", ["NA"]]]
    assert (table["leader"][0], table["history"][0]) == (status.leader, status.history)
    [deed] = status.history
    assert (deed.action, deed.by) == ("submitted", "bo") and abs(deed.at - table["submitted"][0]) < pd.Timedelta(seconds=5)
    assert list(po.studies(owner="~", project="--json", tag=["--out", "null"])["id"]) == [first.id]
    assert po.studies(owner="bo", status="running").empty

    assert "priority: high" in po.Study(first.id).show().splitlines()
    assert po.Study("NA").resume("again").record == second.record and Path("again/summary.csv").exists()
    differences = po.compare(first, "NA").set_index("name")
    assert differences.loc["lambda"].tolist() == ["settings", "[1, 5]", "1"]
    assert differences.loc["project"].tolist() == ["settings", "--json", None]
    assert differences.loc["trials"].tolist() == ["results", 2, 1]
    assert "data" not in set(differences["part"])


def test_a_project_is_judged_as_one_study_and_sealed_until_it_is_revealed(market, monkeypatch):
    monkeypatch.setenv("PORTFOLIO_USER", "ann")
    study = {"settings": SMALL, "hold_out": HOLD_OUT, "state": "ours"}
    first, _ = (po.run(market, sweep={"lambda": values}, project="~", **study) for values in ([1, 5], [5, 20]))
    whole = po.run(market, sweep={"lambda": [1, 5, 20]}, **study)
    assert (first.sealed, first.record["held_out"], whole.sealed) == (True, None, False)
    assert first.periods["date"].max() < pd.Timestamp(HOLD_OUT) < whole.periods["date"].max()
    assert first.best["rank"] == 1 and "srcdoc=" in first._repr_html_()

    pooled = po.verdict("~", state="ours")
    assert (pooled.project, pooled.trials, pooled.p_value, pooled.sealed, pooled.revealed) == ("~", 3, whole.p_value, True, None)
    assert repr(pooled).lower().startswith(pooled.outcome.replace("_", " "))

    revealed = po.Study(first.id, state="ours").result(reveal=True)
    assert not revealed.sealed and revealed.record["held_out"]["periods"] == whole.record["held_out"]["periods"]
    with pytest.raises(po.PortfolioError, match="has changed"):
        print(first.summary)
    reveal = po.verdict("~", state="ours").revealed
    assert (reveal.by, reveal.study) == ("ann", first.id)

    po.delete_project("~", state="ours")
    with pytest.raises(po.PortfolioError, match="no project"):
        po.verdict("~", state="ours")


@pytest.mark.parametrize("call, message", [
    (lambda: po.compare("a", 1), "must be an id"),
    (lambda: po.compare(po.Study("a", state="one"), po.Study("b", state="two")), "different stores"),
    (lambda: po.studies(owner=""), "owner is empty"),
    (lambda: po.run(study="x.yaml", project="p"), "give project in that file"),
])
def test_bad_input_is_named(call, message):
    with pytest.raises(po.PortfolioError, match=message):
        call()
