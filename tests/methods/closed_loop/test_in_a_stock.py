"""A closed-loop test among a stock's other analyses and its goal."""

import json
import re

import pandas as pd
import pytest

import broodbook
from books import stock_of
from broodbook.cli import main
from broodbook.reviews.plan import plan_stock
from commands import run
from samples import BROODS, RUNS, text

STOCK = """name: Creek
species: sockeye
analyses:
  curve: {method: ricker-ols, data: broods.csv, resamples: 200}
  test: {method: closed-loop, curve: curve, age_mix: {4: 1}, replicates: 50}
goals:
  - round_to: 100
    history: [{since: 2000, type: LB SEG, range: [3000, null]}]
    recommended: {range: [4000, 9000], reason: It is wise.}
"""


@pytest.fixture
def stock(write):
    def stock(*changes, table=BROODS):
        write(text(table), "broods.csv")
        written = STOCK
        for old, new in changes:
            assert old in written
            written = written.replace(old, new)
        return write(written, "stock.yml")

    return stock


def test_the_policies_are_the_three_goals_and_the_judge_is_the_recommended_one(stock):
    result, s_msy = broodbook.fit("closed-loop", stock()), broodbook.fit("ricker-ols", stock()).estimates["s_msy"]
    policies = result.frame("policies").set_index("policy")
    assert policies["lower"].to_dict() == {
        "current": 3000,
        "proposed": round(0.8 * s_msy.value, -2),
        "recommended": 4000,
    }
    assert policies.loc[["current", "recommended"], "target"].tolist() == [4500, 6500]
    assert result.estimates["below.recommended"] == result.estimates["below_own.recommended"]
    assert result.estimates["below.current"].value > result.estimates["below_own.current"].value
    candidate = result.frame("trade_off").query("lower == 4000")
    assert candidate["catch"].tolist() == [
        result.estimates[f"catch{when}.recommended"].value for when in ("", "_recent")
    ]


def test_a_changed_goal_curve_or_table_is_another_analysis_but_a_changed_reason_is_not(stock):
    def identity(*changes, **table):
        test = plan_stock(stock(*changes, **table), "stock.yml").analyses["test"]
        return test.key, test.origin

    changes = [
        ("4000, 9000", "4100, 9000"),
        ("3000, null", "3100, null"),
        ("round_to: 100", "round_to: 500"),
        ("round_to: 100", "round_to: 100\n    rule: {kind: multiples, lower: 0.7}"),
        ("round_to: 100", "round_to: 100\n    concern: {misses: 3}"),
        ("resamples: 200", "resamples: 200, years: 1995-"),
    ]
    found = [identity(), identity(table=BROODS[1:]), *map(identity, changes)]
    assert [len(set(each)) for each in zip(*found, strict=True)] == [len(found)] * 2
    assert identity(("It is wise", "It is prudent")) == found[0]


@pytest.mark.parametrize("with_total", [True, False])
def test_ages_come_from_the_returns_in_a_brood_table(stock, with_total):
    young = pd.Series([0.2, 0.4] * 20)[: len(BROODS)] * BROODS["recruits"]
    table = pd.DataFrame({"brood_year": BROODS.iloc[:, 0], "escapement": BROODS["escapement"]})
    table = table.assign(**{"age_1.2": young.round(), "age_1.3": BROODS["recruits"] - young.round()})
    table = table.assign(recruits=BROODS["recruits"]) if with_total else table
    result = broodbook.fit("closed-loop", stock(("age_mix: {4: 1}, ", ""), table=table))
    assert result.tables["ages"] == {"age": [4, 5], "share": pytest.approx([0.3, 0.7], abs=0.005)}
    assert result.estimates["maturity_concentration"].value == pytest.approx(0.21 / 0.01 - 1, rel=0.05)


def test_ages_come_from_aged_runs(stock):
    assert broodbook.fit("closed-loop", stock(("age_mix: {4: 1}, ", ""), table=RUNS)).tables["ages"]["age"] == [3, 4]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("curve: curve", "curve: curv", "no spawner-recruit analysis 'curv'"),
        ("curve: curve", "curve: test", "no spawner-recruit analysis 'test'"),
        ("curve: curve", "curve: {ln_alpha: 1, sigma: 1}", "curve.beta"),
        ("curve: curve, age_mix: {4: 1}", "curve: {ln_alpha: 1, beta: 0.001, sigma: 1}", "stated curve has no ages"),
        ("age_mix: {4: 1}, ", "", "do not give the total ages"),
        ("{4: 1}", "{4: 0.5}", "sum to 0.5"),
        ("replicates: 50", "years: 50", "its 'horizon'"),
        ("replicates: 50", "data: broods.csv", "not a table"),
        ("replicates: 50", "brood_line: odd", "is not that of 'curve'"),
        ("replicates: 50", "policies: {both: {target: 1, harvest_rate: 0.5}}", "just one of"),
        (STOCK[STOCK.index("goals:") :], "", "no goal to judge"),
    ],
)
def test_a_fault_is_named(stock, cli, old, new, message):
    status, _, err = cli("fit", "closed-loop", stock((old, new)))
    assert (status, message in err, "stock.yml" in err) == (2, True, True), err


def test_each_option_takes_effect(stock, cli):
    options = ["--seed=1", "--seed=2", "--management-cv=0.4", "--replicates=60", "--horizon=20", "--age-mix=5=1"]
    found = [cli("fit", "closed-loop", stock(), "--json", each)[1] for each in [*options, "--goal=7000,9000"]]
    assert len({str(json.loads(each)["estimates"]) for each in found}) == len(found)
    for option in ("--sheet=A", "--years=2000-", "--sum", "--draws=50", "--column=escapement=a"):
        status, _, err = cli("fit", "closed-loop", stock(), option)
        assert (status, option.partition("=")[0] in err) == (2, True), err


def test_what_add_offers_builds_verifies_and_is_compared(tmp_path, write, monkeypatch):
    book = tmp_path / "review"
    assert main(["new", str(book)]) == 0
    monkeypatch.chdir(book)
    table = write(text(RUNS), "runs.csv")
    assert main(["add", str(table), "--name=Creek", "--species=coho", "--method=ricker-ols"]) == 0
    settings, chapter = book / "data/creek/stock.yml", book / "chapters/creek.md"
    written = re.sub(r"(?m)^  # (?=test:|  )", "  ", settings.read_text("utf-8"))
    settings.write_text(written + "sensitivities: {rough: {of: test, management_cv: 0.5}}\n", "utf-8")
    before, offered = chapter.read_text("utf-8").split("remove the % from the lines of this section.")
    chapter.write_text(before + re.sub("(?m)^% ?", "", offered), "utf-8")
    for command in (["build"], ["archive", "first"], ["verify", "archive/first.zip", "--rerun"]):
        done = run(book, *command)
        assert done.returncode == 0, done.stderr
    page = " ".join(re.sub("<.*?>", "", (book / "_build/html/chapters/creek.html").read_text("utf-8")).split())
    for said in ("with a CV of 20%", "stays closed when", "Simulated performance", "Sensitivity of the simulated"):
        assert said in page
    assert "Closed-loop simulation" in (book / "_build/html/chapters/methods.html").read_text("utf-8")

    def verdicts(new):
        settings.write_text(written.replace("management_cv: 0.2", new), "utf-8")
        changes = json.loads(run(book, "diff", "archive/first.zip", "--json").stdout)["stocks"]["creek"]
        return {each["estimate"]: each["verdict"] for each in changes["estimates"]}

    assert verdicts("seed: 2")["catch.recommended"] == "noise"
    assert verdicts("management_cv: 0.6")["below.recommended"] == "real"


@pytest.mark.parametrize(("phi", "word"), [(0.3, "mean"), (0.98, "median")])
def test_a_mean_catch_that_rests_on_a_few_futures_gives_way_to_the_median(tmp_path, monkeypatch, phi, word):
    curve = f"curve: {{ln_alpha: 1.5, beta: 0.0001, sigma: 0.6, phi: {phi}}}"
    stock_of(tmp_path, STOCK.replace("curve: curve", curve).replace("replicates: 50", "replicates: 400"), broods=BROODS)
    monkeypatch.chdir(tmp_path)
    creek = broodbook.stock("creek")
    result, table = creek.result("test"), creek.table("policies")
    shown = result.estimates["median_catch.current" if word == "median" else "catch.current"].value
    assert (table.columns[2].heading, table.columns[2].values[0]) == (word.capitalize(), shown)
    assert any("inflate the mean catch" in each for each in result.warnings) == (word == "median")
    assert f"the {word} catch" in repr(creek.text("policies"))
    assert f"{word} catch" in creek.figure("trade-off").caption
    assert creek.table("candidates").columns[2].heading == f"{word.capitalize()} catch"


@pytest.mark.parametrize("goal", ["[4, 9]", "[4, null]"])
def test_a_goal_in_thousands_is_warned_of(stock, goal):
    result = broodbook.fit("closed-loop", stock(("replicates: 50", f"replicates: 50, goal: {goal}")))
    assert "the curve's unit" in result.warnings[-1]


def test_the_text_tells_of_an_oeg_left_out_and_of_a_fishery_that_never_opens(tmp_path, monkeypatch):
    settings = STOCK.replace("4000, 9000", "4000000, 9000000")
    stock_of(tmp_path, settings + "    board: [{since: 2005, type: OEG, range: [5000, 9000]}]\n", broods=BROODS)
    monkeypatch.chdir(tmp_path)
    creek = broodbook.stock("creek")
    assert "leave out the Board's optimal escapement goal of 5,000–9,000" in repr(creek.text("closed-loop"))
    assert "the fishery was closed in every year." in repr(creek.text("policies"))
