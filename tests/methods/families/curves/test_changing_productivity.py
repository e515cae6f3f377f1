"""A stock whose productivity fell to a third in 2008, from its settings to its words."""

from pathlib import Path

import numpy as np
import pytest

import broodbook
from books import edit, small_book
from broodbook.chapter import Stock
from broodbook.inputs.book import find_book
from broodbook.methods.findings import Change
from broodbook.methods.registry import METHODS
from broodbook.methods.state_space.settings import StateSpaceSettings
from broodbook.methods.subject import Subject
from broodbook.reviews.book import check_book
from broodbook.reviews.stock import StockResults
from simulation import drifting_stock

TRUE = np.repeat([2.2, 2.2 - np.log(3)], [28, 12])
BROODS = drifting_stock(1, TRUE, 1e-4, 0, 0.2).query("year != 1990")
STOCK = """
name: Creek sockeye
species: sockeye
analyses:
  walk: {method: ricker, data: broods.csv, productivity: random-walk, draws: 400}
  regimes: {based_on: walk, productivity: {regimes: [2008]}, supplementary: true}
goals:
  - {name: Usual, rule: {kind: multiples}, round_to: 1}
  - {name: Recent, rule: {kind: multiples, productivity: recent}, round_to: 1}
  - {name: Profile, rule: {kind: yield-profile, productivity: recent}}
"""


def planned(folder, stock_yml):
    small_book(folder, "", stock_yml)
    BROODS.to_csv(folder / "data/creek/broods.csv", index=False)
    return check_book(find_book(folder))[0].plan


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    plan = planned(tmp_path_factory.mktemp("book"), STOCK)
    return StockResults(plan, {name: each.run() for name, each in plan.analyses.items()})


@pytest.mark.parametrize("name", ["walk", "regimes"])
def test_the_fall_is_found(results, name):
    result = results.results[name]
    productivity, finding = result.frame("productivity"), Change.of(result)
    assert productivity.index.tolist() == list(range(1980, 2020))
    assert np.abs(productivity["value"] - TRUE).mean() < 0.2
    assert result.estimates["ln_alpha"].value == pytest.approx(productivity["value"].drop(1990).mean(), abs=0.02)
    assert result.estimates["ln_alpha_recent"].value == pytest.approx(productivity["value"][-5:].mean(), abs=0.02)
    assert finding.change.lower < np.exp(TRUE[-1] - TRUE.mean()) - 1 < finding.change.upper
    assert (finding.direction, finding.recent_broods) == (-1, (2015, 2016, 2017, 2018, 2019))
    assert finding.leads["constant"].clear and finding.leads["constant"].value > 0
    assert {each.shape for each in result.draws.values()} == {(4, 400)}
    assert ("sigma_walk" in result.draws) == (name == "walk")


def test_each_regime_has_its_own_ln_alpha_as_least_squares_gives_it(results):
    columns = np.column_stack([BROODS.year < 2008, BROODS.year >= 2008, BROODS.spawners])
    before, after, _ = np.linalg.lstsq(columns, np.log(BROODS.recruits / BROODS.spawners), rcond=None)[0]
    estimates = results.results["regimes"].estimates
    assert [estimates[f"ln_alpha.{year}"].value for year in (1980, 2008)] == pytest.approx([before, after], abs=0.015)
    assert estimates["s_msy.2008"].value == pytest.approx(estimates["s_msy_recent"].value)


def test_a_rule_reads_the_productivity_that_it_names(results):
    usual, recent, profile = results.goals
    s_msy, recent_s_msy = (results.results["walk"].estimates[name].value for name in ("s_msy", "s_msy_recent"))
    assert (usual.proposed[0], recent.proposed[0]) == (round(0.8 * s_msy), round(0.8 * recent_s_msy))
    assert sum(profile.proposed) / 2 == pytest.approx(recent_s_msy, rel=0.1)
    assert "productivity" not in usual.rule.model_dump()
    assert "at long-run productivity" in repr(Stock(results).text("recommendation", goal="Usual"))
    assert "at recent productivity" in repr(Stock(results).text("recommendation", goal="Recent"))


@pytest.mark.parametrize("name", ["walk", "regimes"])
def test_the_exhibits_tell_of_it(results, name):
    stock = Stock(results)
    text = repr(stock.text("productivity", name))
    assert "Productivity has fallen" in text and "no reason by itself to lower a goal" in text
    assert ("in 2008–2019" in text) == (name == "regimes")
    assert "Recent, 2015\\u20132019" in stock.table("productivity", name).to_myst()
    assert "1991–2019" in stock.table("forecasts", name).caption
    assert "1980–2019" in stock.figure("productivity", name).caption
    assert "2015–2019 (right)" in stock.figure("productivity-profiles", name).caption
    remarks = " ".join(METHODS["ricker"].wording.remarks(results.results[name]))
    assert "Productivity has fallen" in remarks and ("Regime of 2008–2019" in remarks) == (name == "regimes")
    priors = stock.table("priors", name).to_myst()
    assert ("Each shift" in priors, "`walk`" in priors) == (name == "regimes", name == "walk")


def test_priors_that_differ_say_whose_they_are(results):
    parameter, walk, regimes = Stock(results).table("priors", "walk", "regimes").columns
    row = next(index for index, name in enumerate(parameter.cells) if "Each shift" in name)
    assert walk.cells[row] == "Not in the model" != regimes.cells[row]


def test_a_supplementary_analysis_is_compared_only_when_named(results):
    assert Subject(results, ("walk",)).labels["walk"] == "1980–2019"
    assert len(Stock(results).table("parameters").columns) == 5
    assert len(Stock(results).table("parameters", "walk", "regimes").columns) == 9


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"productivity": "random-walk", "ar1": True}, "--no-ar1"),
        ({"productivity": "drift"}, "'constant', 'random-walk', or regimes"),
        ({"productivity": {"regimes": [2000, 1990]}}, "rising order"),
        ({"productivity": {"regimes": []}}, "rising order"),
        ({"productivity": "1977"}, "regime before 1977 has 0"),
        ({"productivity": "2000, 2018"}, "regime from 2018 has 2"),
        ({"productivity": "random-walk", "years": "2011-"}, "at least 10 complete broods, and there are 9"),
        ({"priors": {"sigma_walk": {"distribution": "uniform", "upper": 1}}}, "not a random walk"),
        ({"priors": {"regime_shift": {"distribution": "uniform", "upper": 1}}}, "no regimes"),
    ],
)
def test_what_cannot_take_effect_is_refused(settings, message):
    with pytest.raises(broodbook.InputError, match=message):
        broodbook.fit("ricker", BROODS, **settings)


def test_least_squares_has_no_recent_productivity_for_a_rule(tmp_path):
    stock = "name: Creek\nspecies: sockeye\nanalyses: {line: {method: ricker-ols, data: broods.csv}}\n"
    with pytest.raises(broodbook.InputError, match="no reference points at recent productivity"):
        planned(tmp_path, stock + "goals: [{rule: {kind: multiples, productivity: recent}}]")


def test_only_a_walk_turns_off_the_ar1_of_a_state_space_model(tmp_path):
    assert StateSpaceSettings(data="runs.csv", productivity="2000").ar1
    assert not StateSpaceSettings(data="runs.csv", productivity="random-walk").ar1
    stock = "name: Creek\nspecies: sockeye\nanalyses: {runs: {method: state-space, data: runs.csv}}\n"
    small_book(tmp_path, "", stock + "sensitivities: {drift: {productivity: random-walk}}")
    sample = METHODS["state-space"].folder / "sample.csv"
    (tmp_path / "data/creek/runs.csv").write_bytes(sample.read_bytes())
    (variant,) = check_book(find_book(tmp_path))[0].plan.variants
    assert variant.analysis.settings.walks and not variant.analysis.settings.ar1


def test_add_offers_a_walk_as_comments_that_work(tmp_path, monkeypatch, cli):
    assert cli("new", tmp_path / "book")[0] == 0
    monkeypatch.chdir(tmp_path / "book")
    BROODS.to_csv(table := tmp_path / "broods.csv", index=False)
    for name, option in (("Usual", "--ar1"), ("Walk", "--productivity=random-walk")):
        assert cli("add", table, "--name", name, "--species", "sockeye", "--method", "ricker", option)[0] == 0
    usual, walk = (Path(f"chapters/{name}.md").read_text("utf-8") for name in ("usual", "walk"))
    assert '\n% stock.text("productivity")' in usual and '\nstock.text("productivity")' in walk
    assert "drift" not in Path("data/walk/stock.yml").read_text("utf-8")
    edit(Path("data/usual/stock.yml"), "# drift:", "drift:")
    assert check_book(find_book(Path.cwd()))[0].plan.analyses["drift"].settings.walks
