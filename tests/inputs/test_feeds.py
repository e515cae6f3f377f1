"""From raw counts to a goal: analyses that read one another."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import broodbook
from books import ROOT, edit, stock_of
from broodbook.reviews.plan import plan_stock
from commands import run
from samples import RUNS, SAMPLES, sample_of

HEAD = "name: Creek\nspecies: pink\nanalyses:\n"
STREAMS = pd.read_csv(sample_of("fill-counts")[0])
HARVESTS = pd.DataFrame({"year": range(2001, 2021), "harvest": np.arange(20) % 7 * 900 + 5000})
BROODS = """  index: {method: fill-counts, data: streams.csv}
  curve: {method: ricker-ols, data: runs.csv, escapement_from: index, ages: {all: 2}, resamples: 200}
goals: [{analysis: curve}]
"""


def test_the_manual_goes_from_a_flooded_weir_to_a_goal(cli, tmp_path, monkeypatch):
    page = (ROOT / "docs/raw-counts.md").read_text("utf-8")
    script, commands, shown = (re.search(rf"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "sh", "text"))
    monkeypatch.chdir(tmp_path)
    exec(script, {})
    printed = ""
    for program, *arguments in map(shlex.split, commands.splitlines()):
        if program == "cd":
            monkeypatch.chdir(*arguments)
        elif arguments == ["build"]:
            done = run(tmp_path / "review", "build", "--to", "html")
            assert done.returncode == 0, done.stderr
        else:
            status, out, err = cli(*arguments)
            assert status == 0, err
            printed += out
    assert set(shown.splitlines()) <= set(printed.splitlines())
    (goal,) = json.loads((tmp_path / "review/_build/results.json").read_bytes())["stocks"]["flood-creek-sockeye"][
        "goals"
    ]
    assert "a goal of {:,}–{:,} fish".format(*goal["proposed"]) in page
    assert ("2012" in goal["escapement"], "2018" in goal["escapement"]) == (True, False)


def test_a_changed_count_reaches_the_broods_and_a_flagged_year_does_not(tmp_path):
    def curve(folder, streams):
        return stock_of(tmp_path / folder, HEAD + BROODS, streams=streams, runs=HARVESTS).results["curve"]

    before, after = curve("a", STREAMS), curve("b", STREAMS.add([0, 500, 0, 0, 0]))
    assert before.series["recruits"][2002].value == STREAMS.iloc[3, 1:].sum() + HARVESTS["harvest"][3]
    assert after.series["recruits"][2002].value == before.series["recruits"][2002].value + 500
    assert after.estimates["s_msy"] != before.estimates["s_msy"]
    assert not {2011, 2013} & set(before.series["yield"])


def test_a_files_own_escapement_and_run_give_way(tmp_path):
    stale = HARVESTS.assign(escapement=1000, run=HARVESTS["harvest"] + 1000).drop(columns="harvest")
    in_thousands = stale.set_index("year").div(1000).reset_index()
    plain = stock_of(tmp_path / "a", HEAD + BROODS, streams=STREAMS, runs=HARVESTS).results["curve"]
    settings = HEAD + BROODS.replace("runs.csv", "runs.csv, unit: thousands")
    result = stock_of(tmp_path / "b", settings, streams=STREAMS, runs=in_thousands).results["curve"]
    assert result.estimates["s_msy"].value == pytest.approx(plain.estimates["s_msy"].value)


def test_years_that_were_mostly_estimated_are_marked(tmp_path, monkeypatch):
    settings = HEAD + BROODS.replace("streams.csv", "streams.csv, keep_flagged: true") + "retrospective: {years: 1}\n"
    assert stock_of(tmp_path, settings, streams=STREAMS, runs=HARVESTS).goals[0].mostly_estimated == (2013,)
    monkeypatch.chdir(tmp_path)
    stock = broodbook.stock("creek")
    assert [cell[:4] for cell in stock.table("data").columns[0].cells if "sup" in cell] == ["2013"]
    assert "mostly estimated" in stock.figure("history").caption
    columns = broodbook.review().table("escapements").columns
    assert [column.heading for column in columns if "sup" in column.cells[0]] == ["2013"]


def test_state_space_gets_each_years_cv_through_an_expansion(write):
    years = RUNS["year"]
    streams = pd.DataFrame(
        {"year": years, "Alder": RUNS["escapement"] // 9, "Birch": RUNS["escapement"] // 7 + years % 5 * 90}
    )
    write(streams.to_csv(index=False), "streams.csv")
    write(RUNS[["year", "escapement"]].head(8).to_csv(index=False), "weir.csv")
    write(RUNS.to_csv(index=False), "runs.csv")
    settings = """  streams: {method: fill-counts, data: streams.csv}
  expanded: {method: expansion, data: weir.csv, index_from: streams}
  curve: {method: state-space, data: runs.csv, escapement_from: "analysis:expanded"}
"""
    analyses = plan_stock(write(HEAD + settings, "stock.yml"), "stock.yml").analyses
    expanded, (seen,) = analyses["expanded"].run(), analyses["curve"].ready.data.observations
    assert seen.value == pytest.approx(expanded.frame("escapement")["value"].to_numpy())
    cvs = expanded.frame("escapement_cv")["value"].to_numpy()
    assert np.sqrt(np.expm1(seen.sigma**2)) == pytest.approx(cvs, abs=1e-6)
    assert cvs[0] == 0.05 < cvs[-1]


def test_one_age_is_a_column_of_ones():
    runs = RUNS[["year", "escapement", "harvest"]]
    stated = broodbook.fit("ricker-ols", runs, ages={"all": 2}, brood_line="even", resamples=200)
    assert (
        stated.estimates
        == broodbook.fit("ricker-ols", runs.assign(age_2=1), brood_line="even", resamples=200).estimates
    )
    alternate = broodbook.fit("ricker-ols", runs[runs["year"] % 2 == 0], ages={"all": 2}, resamples=200)
    assert alternate.estimates["s_msy"].value == pytest.approx(stated.estimates["s_msy"].value)


def test_add_sums_days_by_year_and_offers_a_filling_that_works(cli, write, tmp_path, monkeypatch):
    rows = [f"{150 + day}," + ",".join(str((year + 1) * (day % 3 + 1) * 10) for year in range(6)) for day in range(6)]
    table = write("\n".join(["day,2001,2002,2003,2004,2005,2006", *rows]).replace("151,20,", "151,,"))
    cli("new", tmp_path / "review")
    monkeypatch.chdir(tmp_path / "review")
    assert "--method fill-counts" in cli("add", table, "--name", "Creek", "--species", "coho")[1]
    assert broodbook.stock("creek").result("percentile").series["escapement"][2001].value == 100
    path = tmp_path / "review/data/creek/stock.yml"
    edit(path, "    data: table.csv", "    data: analysis:fill-counts")
    path.write_text(re.sub(r"(?m)^  # (?=fill-counts:|  \w)", "  ", path.read_text("utf-8")), "utf-8")
    assert broodbook.stock("creek").result("percentile").series["escapement"][2001].value == pytest.approx(120)


def test_add_does_not_add_up_different_measures_of_the_same_fish(cli, write, tmp_path, monkeypatch):
    cli("new", tmp_path / "review")
    monkeypatch.chdir(tmp_path / "review")
    table = write(SAMPLES["fill-counts"][0].replace("Alder Creek", "weir").replace("Birch Creek", "sonar"))
    assert "--column escapement" in cli("add", table, "--name", "Creek", "--species", "coho")[2]


@pytest.mark.parametrize("last", [[np.nan] * 3, [1, np.nan, np.nan]], ids=["blank", "flagged"])
@pytest.mark.parametrize(
    "reading", ["data: analysis:index", "data: analysis:expanded", "data: runs.csv, escapement_from: index"]
)
def test_the_screen_ends_with_the_last_year_of_the_counts(tmp_path, last, reading):
    """Three misses in 2008 to 2010 are too few, unless the unknown 2011 was another."""
    rows = [[size, 3 * size, 7 * size] for size in (300, 200, 500, 900, 400, 600, 700, 10, 20, 30)]
    streams = pd.DataFrame([*rows, last], pd.Index(range(2001, 2012), name="year"), ["Alder", "Birch", "Cedar"])
    weir = pd.DataFrame({"year": [2001, 2002, 2003], "escapement": [3300, 2300, 5400]})
    settings = f"""  index: {{method: fill-counts, data: streams.csv}}
  expanded: {{method: expansion, data: weir.csv, index_from: index}}
  usual: {{method: percentile, {reading}}}
goals: [{{analysis: usual, history: [{{since: 2001, type: SEG, range: [1000, 5000]}}]}}]
"""
    stock = stock_of(tmp_path, HEAD + settings, streams=streams.reset_index(), weir=weir, runs=HARVESTS.head(10))
    concern = stock.goals[0].concern
    assert (concern.status, concern.missed, concern.unsurveyed) == ("unknown", [2008, 2009, 2010], [2011])
    assert not any(each.count("Its data carry") > 1 for each in stock.results["usual"].warnings)


def test_fit_tells_how_a_fed_table_was_read_and_whose_number_is_at_fault(write, cli):
    write(STREAMS.to_csv(index=False), "streams.csv")
    write(HARVESTS.assign(price=2).to_csv(index=False), "runs.csv")
    settings = write(HEAD + BROODS, "stock.yml")
    told = cli("fit", "ricker-ols", settings)[2]
    assert "Took the escapement from 'index'." in told
    assert re.findall("Did not use.*", told) == ["Did not use price."]
    write(HARVESTS.assign(run=10).drop(columns="harvest").to_csv(index=False), "runs.csv")
    assert "2001, with the escapement from the analysis 'index'" in cli("fit", "ricker-ols", settings)[2]


def test_one_age_of_return_is_offered_and_must_suit_a_brood_line(write, cli):
    pinks = write(HARVESTS.assign(escapement=HARVESTS["year"]).to_csv(index=False))
    assert "--return-age 2" in cli("fit", "ricker-ols", pinks)[2]
    assert "have no brood line" in cli("fit", "ricker-ols", pinks, "--return-age", "3", "--brood-line", "even")[2]
