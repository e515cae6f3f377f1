"""The abstract: the recommendations, and then as much of the findings as its length allows."""

import re
from collections import Counter
from collections.abc import Sequence

from broodbook.exhibits.exhibit import Text
from broodbook.exhibits.formats import (
    count,
    goal_range,
    listed,
    sentences,
    several,
)
from broodbook.exhibits.goal_wording import Detail, in_brief, in_years, recommendation, recommendations
from broodbook.exhibits.markup import S_MSY, escape, to_plain, traced
from broodbook.exhibits.quantities import stated
from broodbook.methods.registry import METHODS
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits.group import Group
from broodbook.reviews.findings import Findings, findings_of
from broodbook.reviews.stock import StockResults
from broodbook.statistics.goal import Goal

MOST_WORDS = 300
FEW_GOALS = 2
CAVEAT_WORDS = 60
"""The most that the warnings of several goals may take, so that other findings have room."""
NAMING: tuple[Detail, ...] = ("changes", "ranges", "names")
Stocks = Sequence[StockResults]
Wordings = list[str]
"""Of one part of the abstract, from the fullest to the briefest."""


def abstract_text(stocks: Stocks) -> Text:
    by_stock = [(stock, each) for stock in stocks for each in findings_of(stock)]
    found = [each for _, each in by_stock]
    groups = [Group(found, most_named=most) for most in (3, 0)]
    parts = {
        "recommendations": _recommendations(stocks, found),
        "types": [group.unsupported_types() for group in groups] + [""],
        "reach": [group.out_of_reach() for group in groups] + [""],
        "no news": [group.no_news() for group in groups] + [""],
        "poor runs": [group.poor_runs() for group in groups] + [""],
        "basis": _basis(by_stock),
        "precision": [group.weak_curves() for group in groups] + [""],
        "information": [group.escapements_alone() for group in groups if len(found) <= FEW_GOALS] + [""],
        "productivity": [group.productivity(doubtful=False) for group in groups] + [""],
        "sensitivity": [group.sensitivity() for group in groups] + [""],
        "shortfalls": [group.shortfalls() for group in groups] + [""],
        "warnings": _warnings(found, groups),
        "studies": _field_studies(stocks),
    }
    first_served = ("recommendations", "reach", "no news", "shortfalls", "poor runs", "warnings", "basis", "studies")
    chosen = {name: wordings[-1] for name, wordings in parts.items()}
    for name in dict.fromkeys([*first_served, *parts]):
        room = MOST_WORDS - sum(words_in(text) for other, text in chosen.items() if other != name)
        chosen[name] = next(each for each in parts[name] if words_in(each) <= room)
    return Text(sentences(*chosen.values()) or "This review sets no escapement goal.")


def words_in(markup: str) -> int:
    """By the strictest count, in which a range is two words."""
    return len(re.findall(r"[^\s–]+", to_plain(markup)))


def _recommendations(stocks: Stocks, found: list[Findings]) -> Wordings:
    if not found:
        return [""]
    goals = [each.goal for each in found]
    offered = [goal for stock in stocks for goal in stock.goals if not any(goal is each for each in goals)]
    traces = {id(goal): Subject(stock, (goal.analysis,)).trace for stock in stocks for goal in stock.goals}

    def linked(goal: Goal, words: str) -> str:
        return traced(words, traces[id(goal)])

    told = [recommendations(goals, lambda goal: escape(goal.name), detail, linked) for detail in NAMING]
    if len(goals) <= FEW_GOALS:
        told.insert(0, sentences(*(linked(goal, recommendation(goal)) for goal in [*goals, *offered])))
    return [*told, recommendations(goals, str, "counts")]


def _basis(by_stock: list[tuple[StockResults, Findings]]) -> Wordings:
    """What each of a few analyses gave; or else the methods used."""
    fresh = [(stock, each) for stock, each in by_stock if not each.goal.carried_over]
    methods = dict.fromkeys(f"the {METHODS[each.result.method].summary}" for _, each in fresh)
    judged = sum(each.goal.recommended != each.goal.proposed for _, each in fresh)
    counted = sentences(
        f"The analyses used {listed(methods)}." if fresh else "",
        f"For {several(judged, 'goal')} we depart from the range that the analysis proposes, for reasons given in "
        "the text."
        if judged
        else "",
    )
    if len(by_stock) > FEW_GOALS:
        return [counted, ""]
    return [sentences(*(_analysis(stock, each, len(by_stock) > 1) for stock, each in by_stock)), counted, ""]


def _analysis(stock: StockResults, found: Findings, named: bool) -> str:
    goal, precision = found.goal, found.precision
    proposed = goal.proposed_by.get(found.analysis)
    gives = f"proposes {goal_range(proposed)}" if proposed else "proposes no range"
    if proposed and proposed == goal.recommended:
        gives = "gives the recommended goal"
    if precision:
        gives = f"puts {S_MSY} at {stated(found.result, 's_msy', f'{precision.interval} ')} and {gives}"
    departs = goal.reason and not goal.carried_over and goal.recommended != goal.proposed
    told = sentences(
        f"Escapement{f' of {escape(goal.name)}' * named} averaged {count(goal.mean_escapement)} in",
        f"{in_years(goal.escapement)}. The {METHODS[found.result.method].summary} {gives}"
        + ("; the text gives our reasons for departing from that." if departs else "."),
        "The goal is carried over from an earlier review." if goal.carried_over else "",
        "" if goal.proposed else escape(goal.caveat),  # that of a range is among the reasons for caution
    )
    return traced(told, Subject(stock, (found.analysis,)).trace)


def _warnings(found: list[Findings], groups: list[Group]) -> Wordings:
    """Each goal's; or else the commonest; and even the briefest abstract says that caution is called for."""
    if not (doubts := Counter(in_brief([warning]) for each in found for warning in each.warnings)):
        return [""]
    commonest = doubts.most_common(1)[0][0]
    if len(found) == 1:
        reasons = (f", because {in_brief(found[0].warnings)}", f", partly because {commonest}", "")
        return [f"The analysis calls for caution{each}." for each in reasons]
    caveats = [each for most in (3, 1) if words_in(each := groups[0].caveats(most)) <= CAVEAT_WORDS]
    leads = [group.say("The results for @ call for caution", lambda each: each.warned) for group in groups]
    if (warned := sum(each.warned for each in found)) < len(found):  # lest they be taken for as many that are unchanged
        leads = [lead.replace(f" {warned} goals", f" {warned} of all {len(found)} goals") for lead in leads]
    return [
        *(f"Some results call for caution. {each}" for each in caveats),
        *(f"{lead}, {'partly ' * (len(doubts) > 1)}because {commonest}." for lead in leads),
        f"{leads[-1]}.",
    ]


def _field_studies(stocks: Stocks) -> Wordings:
    if not (studies := list(filter(None, map(_field_study, stocks)))):
        return [""]
    counted = several(len(studies), "field study", "field studies")
    return [sentences(*studies), f"The text gives the results of {counted}."]


def _field_study(stock: StockResults) -> str:
    """The main result of the first analysis, if that is an estimate of abundance or distribution."""
    name, result = next(iter(stock.results.items()))
    if not (finding := METHODS[result.method].exhibits.finding) or len(stock.plan.parts) > 1:
        return ""
    subject = Subject(stock, (name,))
    warned = f"That study calls for caution, because {in_brief(result.warnings[:1])}." if result.warnings else ""
    return sentences(traced(finding(subject), subject.trace), warned)
