"""Over simulated stocks, the abstract, the chapter and the Discussion tell one story."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from books import stock_of
from broodbook.chapter import Stock
from broodbook.exhibits.goal_wording import in_brief
from broodbook.exhibits.markup import to_plain
from broodbook.methods.families.curves.exhibits.residuals import residuals_text
from broodbook.methods.findings import LEFT_IN_THE_BROODS
from broodbook.methods.registry import METHODS
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits.abstract import abstract_text
from broodbook.reviews.exhibits.discussion.needs import questions
from broodbook.reviews.exhibits.discussion.points import discuss
from broodbook.reviews.exhibits.overview import review_discussion, stock_discussion, stock_questions
from broodbook.reviews.findings import findings_of
from broodbook.statistics.result import Result
from simulation import brood_table

BROODS = brood_table(2, 30, 1.2, 1e-4, 0, 0.3)
OLS = "{method: ricker-ols, data: broods.csv, resamples: 200}"
# Words of which one implies the other, in whichever texts they stand.
TOGETHER = [
    ("abstract", "is poorly known", "discussion", "is poorly known"),
    ("abstract", "may overstate yield", "discussion", "may overstate yield"),
    ("abstract", "less productive", "discussion", "less productive"),
    ("abstract", "alone, S_MSY is|depends on how", "discussion", "The answer depends on"),
    ("abstract", "caution", "review", "warned"),
    ("abstract", "residuals are autocorrelated", "chapter", "residuals are autocorrelated"),
    ("review", "is poorly known", "discussion", "is poorly known"),
    ("review", "only roughly", "discussion", "only roughly"),
    ("review", "have been weak", "discussion", "have been weak"),
    ("abstract", "concern is met", "discussion", "concern is met"),
    ("chapter", "last five years, is met", "discussion", "concern is met"),
]
NEVER_TOGETHER = [
    ("within what chance would explain", "residuals are autocorrelated"),
    ("within what chance would explain", "come in runs"),
    ("The data place S_MSY fairly closely", "too narrow"),
    ("The data place S_MSY fairly closely", "capacity is in doubt"),
    ("capacity has not been seen", "says something of the stock's capacity"),
    ("contrast in escapements is under 4", "wide range of escapements"),
    ("holds up", "The answer depends on"),
    ("No goal is on record", "in force"),
    ("No goal is on record", "current"),
    ("no basis", "recommended (range|lower bound)"),
    ("no change to the goal", "change of goal"),
    ("often fallen short", "bounds have (mostly )?been reached:"),
    ("No lower bound changes,", "(Raising|Reducing) the lower bound"),
    ("Raising the lower bound", "It falls"),
    ("Reducing the lower bound", "It rises"),
    ("lies below most of what", "(seldom|never) reached"),
    ("", "carr(y|ies) (a )?warning|given (below|in the text)"),
]


def creek(folder, analysis=OLS, goal="", more="", broods=BROODS):
    declared = f"name: Creek\nspecies: chum\nanalyses: {{main: {analysis}}}\ngoals: [{{{goal}}}]\n{more}"
    return stock_of(folder, declared, broods=broods, counts=broods[["year", "spawners"]])


def with_variants(stock):
    return replace(stock, varied={each.analysis.key: each.analysis.run() for each in stock.plan.variants})


def discussion_of(stock):
    return to_plain(stock_discussion(stock))


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """Each stock's texts."""
    random, found = np.random.default_rng(1), []
    others = ["{method: yield-table, data: broods.csv}", "{method: percentile, data: counts.csv}"]
    others += ["{method: risk, data: counts.csv}"]
    for seed in range(48):
        size, ln_alpha = random.choice([11, 18, 40]), random.choice([-0.5, 0.8, 1.5, 2.5], p=[0.1, 0.3, 0.3, 0.3])
        broods = brood_table(seed, size, ln_alpha, 1e-4, random.choice([0, 0.8]), random.choice([0.2, 0.9]))
        broods.loc[size - 5 :, "recruits"] *= random.choice([1, 1, 0.3, 3])
        lower = random.choice([0, 4000, 22000])
        goal = f"history: [{{since: 1852, type: SEG, range: [{lower}, {2 * lower}]}}]" if lower else ""
        analysis = OLS if seed % 4 else others[seed % 3]
        more = "sensitivities: {late: {label: Late years, years: 1853-}}" if size > 11 else ""
        stock = with_variants(creek(tmp_path_factory.mktemp("creek"), analysis, goal, more, broods))
        names = ["verdict", "basis", "standings", "history", *["regression", "residuals"] * (analysis == OLS)]
        table = Stock(stock).table("goals")
        found.append(
            {
                "abstract": repr(abstract_text([stock])),
                "chapter": " ".join([*(repr(Stock(stock).text(name)) for name in names), table.caption, table.note]),
                "discussion": discussion_of(stock),
                "review": to_plain(review_discussion([stock])) + " warned" * findings_of(stock)[0].warned,
                "verdict": repr(Stock(stock).text("verdict")).partition(" The analysis calls")[0],
            }
        )
    return found


@pytest.mark.parametrize(("first", "words", "second", "others"), TOGETHER)
def test_a_finding_is_told_alike_everywhere(simulated, first, words, second, others):
    told = [(bool(re.search(words, texts[first])), others in texts[second]) for texts in simulated]
    assert set(told) == {(True, True), (False, False)}


@pytest.mark.parametrize(("words", "contrary"), NEVER_TOGETHER)
def test_no_two_statements_disagree(simulated, words, contrary):
    wholes = [" ".join(texts.values()) for texts in simulated]
    assert [whole for whole in wholes if words in whole and re.search(contrary, whole)] == []


def test_the_abstract_opens_with_the_verdict_and_the_discussion_repeats_no_sentence(simulated):
    for texts in simulated:
        assert texts["abstract"].startswith(texts["verdict"])
        told = Counter(re.split(r"(?<=\.)\s+", f"{texts['chapter']} {texts['discussion']}"))
        assert told.most_common(1)[0][1] == 1, told.most_common(1)
        assert not re.search(r"\b(nan|None|inf)\b(?! of)|  | [,.]", texts["discussion"] + texts["abstract"])


def test_it_leads_with_what_matters_most(tmp_path):
    assert discussion_of(creek(tmp_path / "a")).startswith("The data place S_MSY fairly closely")
    missed = creek(tmp_path / "b", goal="history: [{since: 1860, type: SEG, range: [26000, 40000]}]")
    assert discussion_of(missed).startswith("The stock has often fallen short of its goal: all of the last 10")
    assert "A lower goal would be met more often without any more fish" in discussion_of(missed)
    barren = creek(tmp_path / "c", broods=BROODS.assign(recruits=BROODS["recruits"] / 50))
    assert discussion_of(barren).startswith("These broods do not show which escapement gives the greatest yield.")


def test_a_run_of_failed_broods_leads_without_a_curve(tmp_path):
    broods = BROODS.copy()
    broods.loc[23:, "recruits"] = broods["spawners"] * ([1] * 23 + [2] + [0.5] * 6)
    history = "history: [{since: 1860, type: SEG, range: [1000, 40000]}]"
    stock = creek(tmp_path, "{method: yield-table, data: broods.csv}", history, broods=broods)
    assert discussion_of(stock).startswith("The last six broods")
    assert "may reflect when the broods were spawned" in discussion_of(stock)
    assert "The last six broods all failed to replace themselves" in repr(abstract_text([stock]))


def test_years_that_were_left_out_are_not_called_a_short_record(tmp_path):
    stock = creek(tmp_path, OLS.replace("}", f", years: {BROODS['year'].iloc[-12]}-}}"))
    assert "restricted to 12 broods of the 30 years on record" in discussion_of(stock)
    assert "more years" not in discussion_of(stock)
    assert stock_questions(stock)[0].startswith("Say why the analysis of Creek uses only 12 broods")


def test_a_goal_that_the_stock_has_not_reached_is_told_everywhere(tmp_path):
    stock = creek(tmp_path, goal="recommended: {range: [60000, 90000], reason: Habitat.}")
    assert "less fishing in every year" in discussion_of(stock)
    assert "The new upper bound calls" in review_discussion([stock])
    for told in (repr(abstract_text([stock])), to_plain(review_discussion([stock]))):
        assert "30 of 30 past escapements were below the recommended goal" in told


def test_lowering_the_goal_of_a_stock_of_concern_must_be_justified(tmp_path):
    stock = creek(tmp_path, goal="history: [{since: 1860, type: SEG, range: [26000, 40000]}]")
    assert "yet the recommendation is to lower the goal" in repr(abstract_text([stock]))
    assert stock_questions(stock)[0].startswith("Justify lowering the goal")


def test_percentiles_name_their_broken_years_and_first_need_a_harvest_rate(tmp_path):
    told = discussion_of(creek(tmp_path, "{method: percentile, data: counts.csv}", broods=BROODS.drop([25, 26])))
    assert ", with gaps)" in told
    assert "would gain most from an estimate of the harvest rate, which decides whether the approach applies" in told
    assert "only for a lightly fished stock, and the harvest rate is not known" in told


def test_a_recommendation_that_stands_alone_says_whether_its_analysis_is_in_doubt(tmp_path):
    assert "caution" not in repr(Stock(creek(tmp_path / "a")).text("verdict"))
    told = repr(Stock(creek(tmp_path / "b", "{method: percentile, data: counts.csv}")).text("verdict"))
    assert told.endswith("because the harvest rate is not known.")


def test_a_change_of_goal_is_told_by_the_closed_loop_test_if_there_is_one(tmp_path):
    test = "{method: closed-loop, curve: main, age_mix: {4: 1}, replicates: 50}"
    stock = creek(tmp_path, f"{OLS}, test: {test}", "history: [{since: 1860, type: SEG, range: [11000, 14000]}]")
    closed = [stock.results["test"].estimates[f"closed.{each}"].value for each in ("recommended", "current")]
    assert closed[0] < closed[1]
    assert re.search(rf"In simulation, .* raises the mean catch .* instead of {closed[1]:.0%}\.", discussion_of(stock))


def test_a_failed_predictive_check_is_not_called_chance(tmp_path):
    stock = creek(tmp_path)
    assert "within what chance would explain" in repr(residuals_text(Subject(stock, ("main",))))
    checks = {"predictive_checks": {"check": [LEFT_IN_THE_BROODS], "p_value": [0.01]}}
    checked = replace(stock, results={"main": replace(result := stock.results["main"], tables=result.tables | checks)})
    told = repr(residuals_text(Subject(checked, ("main",))))
    assert ("chance" in told, "By the posterior predictive check, they are not independent" in told) == (False, True)


def test_a_rounded_bound_that_misses_the_chance_of_its_rule_is_remarked_on():
    """Half of the curves have S_MSY near 5,000 and half near 50,000, so 5,000 has an even chance and 20,000 none."""
    method = METHODS["ricker"]
    draws = {"ln_alpha": np.full((1, 2), 1.3), "beta": np.array([[1e-4, 1e-5]]), "sigma": np.full((1, 2), 0.1)}
    result = Result("ricker", {"lognormal_correction": False, "s_msy": "lambert"}, draws=draws)

    def remark(bounds):
        return method.wording.after_rounding(method.estimator.rules[0], result, bounds, method.estimator)

    assert remark((5000, 50000)) == ""
    assert remark((5000, 20000)) == "Rounding leaves the chance at 0% at the upper bound, under the rule's 50%."


def test_a_type_other_than_that_proposed_is_shown_and_asked_about(tmp_path):
    precise = OLS.replace("}", ", measurement_error: low}")
    stock = creek(tmp_path, precise, "history: [{since: 1860, type: SEG, range: [3000, 9000]}]")
    assert "SEG (BEG proposed)" in repr(Stock(stock).table("goals").columns[1])
    assert stock_questions(stock) == ["Say why the goal for Creek is an SEG and not a BEG."]
    assert "meet the standard for a BEG, so the type should be reconsidered" in repr(abstract_text([stock]))


def test_a_goal_that_was_not_typed_is_asked_for_and_never_said_not_to_exist(tmp_path):
    unstated, none = creek(tmp_path / "a"), creek(tmp_path / "b", goal="history: []")
    assert repr(Stock(unstated).text("history")).endswith("No goal is on record for the stock.")
    assert stock_questions(unstated)[-1].startswith("Put the current goal for Creek under 'history'")
    assert stock_questions(none) == stock_questions(unstated)[:-1]


def test_counts_older_than_the_goal_are_weak_ground_for_changing_it(tmp_path):
    def stock(since):
        history = f"history: [{{since: {since}, type: SEG, range: [11000, 14000]}}]"
        return creek(tmp_path / str(since), "{method: percentile, data: counts.csv}", history)

    old = stock(1880)
    assert discussion_of(old).startswith("The record ends in 1879, before the current goal took effect in 1880.")
    assert "No escapement on record is as recent as the current goal." in repr(abstract_text([old]))
    assert "no escapement can be judged" in repr(Stock(old).text("history"))
    assert stock_questions(old)[0].startswith("Decide whether this evidence")
    assert "The record ends" not in discussion_of(stock(1879))


@pytest.mark.parametrize(
    ("yields", "unplaced"),
    [
        ([1, 9, 1, 1], ""),
        ([9, 1, 1, 1], "the lower bound"),
        ([1, 1, 1, 9], "the upper bound"),
        ([9, 9, 9, 9], "either bound"),
        ([1, 9, 1, 8.9, 1], "either bound"),
    ],
)
def test_a_yield_table_says_which_bound_it_does_not_place(tmp_path, yields, unplaced):
    spawners = 1000 * np.repeat(range(len(yields)), 5) + np.tile([100, 300, 500, 700, 900], len(yields))
    broods = BROODS[: len(spawners)].assign(spawners=spawners, recruits=spawners + 1000 * np.repeat(yields, 5))
    stock = creek(tmp_path, "{method: yield-table, data: broods.csv, bin_width: 1000, bin_step: 1000}", broods=broods)
    for told in (repr(abstract_text([stock])), discussion_of(stock)):
        assert re.findall(r"yield table does not place (\w+ [\w ]*?bound)", told) == [unplaced] * bool(unplaced)
    assert ("look first at" in review_discussion([stock])) == bool(unplaced)


def test_weak_broods_that_have_ended_are_not_told_as_a_run(tmp_path):
    def told(name, factors):
        recruits = BROODS["spawners"] * np.exp(1.2 - 1e-4 * BROODS["spawners"]) * ([1.1, 0.9] * 12 + [1, *factors])
        return discussion_of(creek(tmp_path / name, broods=BROODS.assign(recruits=recruits)))

    assert "the last two of those broods do not look weak." in told("ended", [0.3, 0.3, 0.4, 1.1, 1])
    assert re.findall("less productive|not look weak", told("lasting", [0.5] * 5)) == ["less productive"]


def test_reasons_of_one_kind_are_told_once():
    warnings = [f"No CV is given for the {what}; 0.1 is assumed." for what in ("harvest", "run")]
    assert in_brief(warnings) == "no CV is given for the harvest or the run"


def test_a_rough_s_msy_needs_testing_and_a_lost_chance_of_high_yield_is_told(tmp_path):
    (found,) = findings_of(creek(tmp_path, goal="history: [{since: 1860, type: SEG, range: [11000, 14000]}]"))
    chances = {
        "current": {"lower": {"optimal_yield_90": 0.672}, "upper": {"optimal_yield_90": 0.2}},
        "recommended": {"lower": {"optimal_yield_90": 0.5125}, "upper": {"optimal_yield_90": 0.5}},
    }
    goal, rough = replace(found.goal, performance={"main": chances}), replace(found.precision, grade="roughly")
    told = " ".join(discuss(replace(found, goal=goal, precision=rough, productivity=None)))
    assert "90% of MSY falls from 67% to 51%. At the upper bound, the chance of at least 90% of MSY rises" in told
    assert next(questions(replace(found, precision=rough))).startswith("Test how far")


def test_years_that_were_not_counted_lead_and_are_no_wide_range(tmp_path):
    stock = creek(tmp_path)
    result = stock.results["main"]
    seen = {"observed.weir": dict(list(result.series["escapement"].items())[-12:])}
    stock = replace(stock, results={"main": replace(result, series=result.series | seen)})
    assert discussion_of(stock).startswith("The analysis has counts for only 12 of the 30 years.")
    assert "wide range" not in discussion_of(stock)
    assert "caution, because there are counts for only 12 of the 30 years." in repr(abstract_text([stock]))


def test_a_range_below_most_escapements_is_remarked_on_once(tmp_path):
    told = discussion_of(creek(tmp_path, goal="recommended: {range: [500, 1000], reason: Habitat.}"))
    assert "The recommended range lies below most of what the stock has had: 30 of the 30" in told
    assert told.count("more harvest") == 1


def test_a_beg_that_the_evidence_does_not_support_is_told_in_the_abstract(tmp_path):
    history = "history: [{since: 1860, type: BEG, range: [3000, 9000]}]"
    told = repr(abstract_text([creek(tmp_path / "a", "{method: percentile, data: counts.csv}", history)]))
    assert "The data meet only the standard for an SEG, so the type should be reconsidered." in told
    assert "only the standard" not in repr(abstract_text([creek(tmp_path / "b", goal=history)]))


def test_many_goals_are_argued_together(tmp_path):
    def goal(name, analysis, old, new):
        history = f"history: [{{since: 1850, type: SEG, range: {old}}}]"
        return f"name: {name}, analysis: {analysis}, {history}, recommended: {{range: {new}, reason: Chosen.}}"

    goals = [
        goal("Up", "main", [100, 90000], [200, 91000]),
        goal("Down", "bare", [80000, 90000], [300, 90000]),
        goal("Kept", "bare", [100, 90000], [100, 90000]),
    ]
    told = discussion_of(creek(tmp_path, f"{OLS}, bare: {{method: percentile, data: counts.csv}}", "}, {".join(goals)))
    assert told.startswith("The lower bounds have mostly been reached, but not everywhere.")
    assert "by all 10 escapements of 1870–1879 for Up, none of the 10 escapements of 1870–1879 for Down" in told
    assert "is met for Down in 1875–1879, yet the recommendation is to lower the goal" in told
    assert "It rises for Up, and falls for Down. Where it moves, none of the 20 most recent" in told
    assert "against 10 for the current one" in told
    assert "strong run" not in told  # an upper bound that moves by 1% is no news
