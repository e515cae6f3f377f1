from dataclasses import replace

import pytest

from books import stock_of
from broodbook.reviews.exhibits.abstract import abstract_text
from simulation import brood_table

BROODS = brood_table(2, 30, 1.2, 1e-4, 0, 0.6)
DECLARED = """name: Creek
species: chum
analyses:
  ols: {method: ricker-ols, data: broods.csv, resamples: 200}
  bare: {method: percentile, data: counts.csv}
  barren: {method: ricker-ols, data: barren.csv, resamples: 200}
goals:
  - {name: changed, analysis: ols, history: [{since: 1860, type: SEG, range: [20000, 60000]}]}
  - {name: new, analysis: bare}
  - name: kept
    analysis: ols
    history: [{since: 1860, type: SEG, range: [3000, 9000]}]
    recommended: {range: [3000, 9000], reason: It has served.}
  - {name: undecided, analysis: barren}
"""


@pytest.fixture(scope="module")
def abstract_of(tmp_path_factory):
    """Takes the kind of each goal. Percentiles with no harvest rate carry a warning."""
    counts = BROODS[["year", "spawners"]].replace(BROODS["spawners"].min(), 500)  # so that their error decides the tier
    tables = {"broods": BROODS, "counts": counts}
    stock = stock_of(tmp_path_factory.mktemp("book"), DECLARED, **tables, barren=BROODS.assign(recruits=100))
    kinds = {goal.name: goal for goal in stock.goals}

    def abstract(wanted, name="Fork"):
        many = replace(stock)
        vars(many)["goals"] = [replace(kinds[kind], name=f"{name} {number}") for number, kind in enumerate(wanted)]
        return repr(abstract_text([many]))

    return abstract


def test_it_opens_with_the_recommendation_as_an_author_would_put_it(abstract_of):
    assert abstract_of(["changed"]).startswith("We recommend that the SEG for Fork 0 be changed from 20,000–60,000 to ")
    assert abstract_of(["kept"]).startswith(
        "We recommend no change to the goal for Fork 0, an SEG of 3,000–9,000 fish."
    )
    assert abstract_of(["undecided"]).startswith("These data give no basis for an escapement goal for Fork 0.")


def test_changes_are_named_and_the_others_counted(abstract_of):
    abstract = abstract_of(["kept"] * 24 + ["changed"] * 2)
    assert abstract.startswith("We recommend changes to two escapement goals: Fork 24, from 20,000–60,000 to ")
    assert "No change is recommended for the other 24 goals." in abstract
    assert "Fork 0" not in abstract


def test_one_or_two_goals_that_are_kept_are_named(abstract_of):
    assert "No change is recommended for Fork 1." in abstract_of(["changed", "kept", "changed"])


def test_several_warnings_share_a_sentence_that_names_their_goals(abstract_of):
    abstract = abstract_of(["new", "new", "kept", "kept", "kept"])
    assert "For Fork 0 and Fork 1, the measurement error is not stated and the harvest rate is not known." in abstract
    assert abstract.count("caution") == 1


@pytest.mark.parametrize("name", ["Fork", "North Fork of the Long River above the falls, late-run chum salmon, no."])
@pytest.mark.parametrize("kinds", [["changed"], ["new"], ["new", "changed", "kept", "undecided"]])
def test_it_keeps_to_300_words_and_to_its_warnings_for_any_number_of_goals(abstract_of, name, kinds):
    for number in (1, 2, 3, 5, 8, 13, 21, 34, 55, 300):
        abstract = abstract_of((kinds * number)[:number], name)
        assert len(abstract.replace("–", " ").split()) <= 300
        assert abstract.startswith("We recommend")
        assert ("caution" in abstract) == ("new" in kinds)
