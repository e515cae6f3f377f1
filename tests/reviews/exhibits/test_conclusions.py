"""What the abstract, the goal's text and the Discussion conclude from particular records."""

from dataclasses import replace

import pandas as pd
import pytest

from books import stock_of
from broodbook.chapter import Stock
from broodbook.exhibits.goal_wording import action_cell
from broodbook.exhibits.markup import to_plain
from broodbook.methods.findings import LEFT_IN_THE_BROODS, Productivity
from broodbook.reviews.exhibits.abstract import abstract_text
from broodbook.reviews.exhibits.discussion.needs import needs, questions
from broodbook.reviews.exhibits.discussion.points import discuss
from broodbook.reviews.exhibits.overview import review_discussion, stock_discussion, stock_questions
from broodbook.reviews.exhibits.review_tables import goals_table
from broodbook.reviews.findings import findings_of
from broodbook.reviews.topics import topics
from broodbook.statistics.result import Estimate
from simulation import brood_table

BROODS = brood_table(2, 30, 1.2, 1e-4, 0, 0.3)
OLS = "{method: ricker-ols, data: broods.csv, resamples: 200}"
PERCENTILE = "{method: percentile, data: counts.csv}"


def creek(folder, analysis=OLS, goal="", more="", broods=BROODS):
    declared = f"name: Creek\nspecies: chum\nanalyses: {{main: {analysis}}}\ngoals: [{{{goal}}}]\n{more}"
    stock = stock_of(folder, declared, broods=broods, counts=broods[["year", "spawners"]])
    return replace(stock, varied={each.analysis.key: each.analysis.run() for each in stock.plan.variants})


def in_force(lower, upper, type_="SEG"):
    return f"history: [{{since: 1850, type: {type_}, range: [{lower}, {upper}]}}]"


def chosen(lower, upper):
    return f"recommended: {{range: [{lower}, {upper}], reason: Habitat.}}"


def counts(fish):
    return pd.DataFrame({"year": list(fish), "spawners": list(fish.values())})


def with_result(stock, **changes):
    return replace(stock, results={"main": replace(stock.results["main"], **changes)})


def text(stock, name):
    return repr(Stock(stock).text(name))


def discussion_of(stock):
    return to_plain(stock_discussion(stock))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return creek(tmp_path_factory.mktemp("creek"))


def test_uncounted_years_outweigh_a_blank_sample_size(plain):
    series = plain.results["main"].series
    blank = with_result(plain, warnings=["No effective sample size is given for the ages; 100 is assumed."])
    assert "because no effective sample size" in text(blank, "verdict")
    stock = with_result(blank, series=series | {"observed.weir": dict(list(series["escapement"].items())[-12:])})
    told = [repr(abstract_text([stock])), text(stock, "verdict"), discussion_of(stock), goals_table([stock]).note]
    assert all("counts for only 12 of the 30 years" in each and "sample size" not in each for each in told)
    assert "the effective sample size of the ages are not known" in text(stock, "basis")
    assert stock_questions(stock)[0].startswith("Give the effective sample size")


def test_autocorrelation_calls_for_caution_whichever_test_finds_it(plain):
    tables = {
        "predictive_checks": {"check": [LEFT_IN_THE_BROODS], "p_value": [0.002]},
        "autocorrelation": {"acf": [0.49], "limit": [0.3]},
    }
    stock = with_result(plain, tables=plain.results["main"].tables | tables)
    assert not stock.warnings()
    for told in (repr(abstract_text([stock])), text(stock, "verdict"), text(stock, "basis"), goals_table([stock]).note):
        assert "residuals are autocorrelated." in told
    assert "therefore provisional" in discussion_of(stock)


def test_a_type_is_to_be_reconsidered_until_a_decision_is_recorded(tmp_path):
    stock = creek(tmp_path / "a", PERCENTILE, in_force(3000, 9000, "BEG"))
    assert "The goal in force is a BEG, and its type should be reconsidered." in text(stock, "basis")
    stock = creek(tmp_path / "b", PERCENTILE, f"{in_force(3000, 9000, 'BEG')}, {chosen(4000, 9000)}")
    assert "The goal remains a BEG." in text(stock, "basis")
    assert "only the standard for an SEG, but we recommend a BEG." in repr(abstract_text([stock]))


def test_a_few_scattered_years_are_not_told_as_a_long_record(tmp_path):
    fish = counts({1981: 130000, 1983: 56000, 1984: 120000, 2005: 61000, 2006: 31000, 2007: 28000})
    stock = creek(tmp_path, PERCENTILE, broods=fish)
    assert "averaged 71,000 in six years of 1981–2007" in repr(abstract_text([stock]))
    assert text(stock, "history").startswith("Over six years of 1981–2007")
    told = discussion_of(stock)
    assert "the three of 1981–1984 averaged 102,000, and the three of 2005–2007 averaged 40,000" in told
    assert ("Only the smallest escapement on record is below" in told, "less fishing" in told) == (True, False)
    assert "would gain most from more years of escapement counts" in told


def test_misses_are_dated_if_they_are_not_the_last_years(tmp_path):
    fish = {2001: 9000, 2002: 9000, 2010: 1000, 2011: 2000, 2012: 2000, 2013: 2000}
    told = discussion_of(creek(tmp_path / "a", PERCENTILE, in_force(5000, 9000), broods=counts(fish)))
    assert "all of the last four escapements were below the lower bound then in force, including the lowest" in told
    told = discussion_of(creek(tmp_path / "b", PERCENTILE, in_force(5000, 9000), broods=counts(fish | {2014: 6000})))
    assert "four of the last seven escapements (2001–2014, with gaps) were below" in told


def test_an_upper_bound_that_rises_does_not_call_for_more_harvest(tmp_path):
    stock = creek(tmp_path, goal=f"{in_force(500, 1000)}, {chosen(500, 2000)}")
    assert "The upper bound rises; even so, all of the last 10 escapements were above it." in discussion_of(stock)
    assert "more harvest" not in discussion_of(stock) + review_discussion([stock])


def test_a_change_of_years_is_told_by_its_years_and_by_what_it_does_to_the_goal(tmp_path):
    broods = BROODS.assign(recruits=BROODS["recruits"] * ([4] * 15 + [0.6] * 15))
    more = "sensitivities: {late: {label: Only late broods, years: 1865-}}"
    stock = creek(tmp_path, goal=chosen(9000, 20000), more=more, broods=broods)
    assert text(stock, "sensitivities").startswith("With the broods of 1865–1879 alone, S_MSY is ")
    assert "With the broods of 1865–1879 alone, S_MSY is " in repr(abstract_text([stock]))
    told = discussion_of(stock)
    assert "With the broods of 1865–1879 alone, S_MSY lies below the recommended range." in told
    late, early = (float(f"{part.mean():.3g}") for part in (broods["recruits"][15:], broods["recruits"][:15]))
    assert f"returned {late:,.0f} fish on average, against {early:,.0f} for the others" in told

    (found,) = findings_of(stock)
    goal = replace(found.goal, performance={"main": {"recommended": {"upper": {"optimal_yield_90": 0.5}}}})
    late = found.sensitivity.largest._replace(performance={"upper": {"optimal_yield_90": 0.06}})
    told = " ".join(discuss(replace(found, goal=goal, sensitivity=replace(found.sensitivity, tried=(late,)))))
    assert "the chance of 90% of MSY at the recommended upper bound is 6%, not 50%" in told


def test_a_label_is_not_made_a_noun(tmp_path):
    stock = creek(tmp_path, more="sensitivities: {plain: {label: Do not correct, lognormal_correction: false}}")
    assert text(stock, "sensitivities").startswith("In the case “Do not correct”, S_MSY is")
    assert "in the case “do not correct”, s_msy" in discussion_of(stock).lower()


@pytest.mark.parametrize(("recent_msy", "direction"), [(78, -1), (85, 0)])
def test_a_much_lower_recent_yield_is_a_finding_though_the_broods_depart_little(plain, recent_msy, direction):
    result = plain.results["main"]
    values = {"ln_alpha": 1.84, "ln_alpha_recent": 1.66, "msy": 100, "msy_recent": recent_msy}
    estimates = result.estimates | {name: Estimate(value) for name, value in values.items()}
    found = Productivity.of(replace(result, estimates=estimates))
    assert (found.direction, found.is_clear) == (direction, False)


def test_a_much_lower_goal_is_told_by_its_gain_and_its_cost(tmp_path):
    (found,) = findings_of(creek(tmp_path, goal=f"{in_force(9000, 40000)}, {chosen(500, 9000)}"))
    measured = {
        "current": {"lower": {"optimal_recruitment_90": 0.9}, "upper": {"yield": -12800}},
        "recommended": {"lower": {"optimal_recruitment_90": 0.13}, "upper": {"yield": 116000}},
    }
    told = " ".join(discuss(replace(found, goal=replace(found.goal, performance={"main": measured}))))
    assert "raises the expected yield at the upper bound to 116,000 fish" in told
    assert "90% of maximum recruitment falls from 90% to 13%" in told
    assert f"well under the smallest escapement on record, {BROODS['spawners'].min():,.0f}." in told


def test_large_escapements_that_have_not_returned_will_test_the_curve(tmp_path):
    broods = pd.concat([BROODS, counts({1880: 5000, 1881: 90000, 1882: 70000})])
    assert needs(findings_of(creek(tmp_path, broods=broods))[0])[0].startswith("the returns from 1881 and 1882,")


def test_a_curve_that_leans_on_its_prior_needs_a_test_of_that(plain):
    stock = with_result(plain, warnings=["The broods say little, so its results lean on the prior."])
    assert "depends on the prior, and a Ricker fit" in needs(findings_of(stock)[0])[0]


@pytest.mark.parametrize(
    ("upper", "told"), [(219000, "raise the lower bound and round the upper bound"), (210000, "raise both bounds")]
)
def test_rounding_is_not_called_raising(plain, upper, told):
    ranges = {"current": (97000, upper), "recommended": (110000, 220000)}
    assert action_cell(replace(plain.goals[0], **ranges, round_to=10000, action="raise both bounds")) == told


def test_a_bound_that_is_unchanged_is_not_adopted(tmp_path):
    risk = "{method: risk, data: counts.csv, ar1: true}"
    stock = creek(tmp_path / "a", risk)
    assert "We adopt the proposed bound." in text(stock, "basis")
    assert ("correlation between successive years" in text(stock, "risks"), "afresh" in text(stock, "risks")) == (1, 0)
    kept = creek(tmp_path / "b", risk, in_force(stock.goals[0].proposed[0], "null", "LB SEG"))
    assert text(kept, "basis").endswith("The bound is unchanged.")


def test_only_several_goals_need_a_chapter_of_recommendations(plain):
    assert ["several-goals" in topics([plain] * number) for number in (1, 2)] == [False, True]


@pytest.mark.parametrize(("times", "is_told"), [(1.2, False), (2, True)])
def test_a_curve_that_promises_far_more_than_the_broods_gave_is_doubted(tmp_path, times, is_told):
    (found,) = findings_of(creek(tmp_path, goal=chosen(1000, 10000)))
    within = BROODS[BROODS["spawners"].between(1000, 10000)]
    mean = (within["recruits"] - within["spawners"]).mean()
    measured = {"recommended": {side: {"yield": times * mean} for side in ("lower", "upper")}}
    told = " ".join(discuss(replace(found, goal=replace(found.goal, performance={"main": measured}))))
    assert (f"{len(within)} broods from within the recommended range yielded {round(mean, -1):,.0f}" in told) == is_told


def test_the_table_of_goals_marks_a_type_that_the_evidence_does_not_support(tmp_path):
    stock = creek(tmp_path, PERCENTILE, in_force(3000, 9000, "BEG"))
    assert "The evidence supports an SEG." in goals_table([stock]).note


def test_the_text_names_the_last_brood_used_where_later_recruits_are_listed(tmp_path):
    stock = creek(tmp_path)
    sooner = with_result(stock, estimates=stock.results["main"].estimates | {"last_brood": Estimate(1877)})
    assert "The last brood whose recruits are used is that of 1877." in text(sooner, "data")
    assert "The last brood" not in text(stock, "data")


def test_a_blank_measurement_error_that_decides_the_type_is_asked_for(tmp_path):
    (found,) = findings_of(creek(tmp_path))
    blank = replace(found, goal=replace(found.goal, deciding_reasons=["measurement error is not stated"]))
    assert any("'measurement_error'" in each for each in questions(blank))
