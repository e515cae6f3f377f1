import numpy as np
import pandas as pd
import pytest

import broodbook
from books import stock_of
from commands import run

N = 20
WIDE = pd.DataFrame({"year": range(2000, 2000 + N), "escapement": np.linspace(1000, 9000, N).round()})
NARROW = WIDE.assign(escapement=WIDE["escapement"] + 5000)
RECRUITS = np.resize([9000, 15_000, 4000], N)


def stock(settings=""):
    return f"name: Creek\nspecies: coho\ngoals: [{{}}]\nanalyses:\n  main: {{data: counts.csv, {settings}}}\n"


@pytest.mark.parametrize(
    ("table", "settings", "method", "reason"),
    [
        (WIDE.assign(harvest=500, age_3=0.4, age_4=0.6), "", "state-space", "16 complete broods"),
        (WIDE.assign(recruits=RECRUITS), "ar1: true", "ricker", "20 complete broods, with a contrast of 9.0"),
        (NARROW.assign(recruits=RECRUITS), "", "yield-table", "a contrast of 2.3, but a curve needs"),
        (WIDE.assign(harvest=9000), "age_mix: {4: 1}", "yield-table", "the ages are assumed"),
        (WIDE.assign(recruits=[9000] * 4 + [None] * 16), "", "percentile", "only 4 broods are complete"),
        (WIDE, "", "percentile", "no returns by brood"),
        (WIDE.assign(harvest=9000), "", "percentile", "fails the approach's tests"),
        (WIDE.assign(harvest=9000), "harvest_rate: 0.2", "percentile", "a contrast of 9.0"),
        (NARROW, "measurement_error: low", "percentile", "contrast of 2.3"),
        (NARROW, "measurement_error: high", "risk", "too little for percentiles"),
    ],
)
def test_the_data_choose_the_method(tmp_path, table, settings, method, reason):
    analysis = stock_of(tmp_path, stock(settings), counts=table).plan.analyses["main"]
    assert analysis.method == method
    assert reason in analysis.choice


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (WIDE.assign(Return=RECRUITS), "", "could be a brood's return or a year's run"),
        (WIDE.assign(recruits=["x", *RECRUITS[1:]]), "", "'x' is not a number"),
        (WIDE, "ar1: true", "To use the settings of one, name it"),
    ],
)
def test_a_fault_is_never_stepped_around(tmp_path, table, settings, message):
    with pytest.raises(broodbook.InputError, match=message):
        stock_of(tmp_path, stock(settings), counts=table)


def test_a_copy_with_other_years_chooses_for_itself(tmp_path):
    declared = stock("years: 2000-2007") + "  whole: {based_on: main, years: null}\n"
    analyses = stock_of(tmp_path, declared, counts=WIDE.assign(recruits=RECRUITS)).plan.analyses
    assert [each.method for each in analyses.values()] == ["yield-table", "ricker"]


def test_the_reason_is_printed(tmp_path, monkeypatch):
    (goal,) = stock_of(tmp_path, stock(), counts=NARROW).goals
    assert (goal.type, goal.proposed[1]) == ("LB SEG", None)
    monkeypatch.chdir(tmp_path)
    reason = "No method is declared, so the risk analysis was chosen"
    assert reason in run(tmp_path, "check").stdout
    assert reason in repr(broodbook.stock("creek").text("recommendation"))


def test_add_takes_a_column_of_jacks_alone_for_no_age_composition(tmp_path, cli, monkeypatch):
    WIDE.rename(columns={"escapement": "Adults"}).assign(Jacks=50).to_csv(tmp_path / "coho.csv", index=False)
    assert cli("new", tmp_path / "book")[0] == 0
    monkeypatch.chdir(tmp_path / "book")
    status, told, _ = cli("add", "../coho.csv", "--name", "Creek", "--species", "coho", "--column", "escapement=Adults")
    assert status == 0
    assert "percentile approach" in told
