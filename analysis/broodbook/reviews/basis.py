"""What a test of a goal rests on: one of the stock's curves, and the goal as the stock's results make it."""

from collections.abc import Callable, Mapping
from functools import partial

from broodbook.errors import InputError, choose_from
from broodbook.inputs.declarations import DeclaredAnalysis, StockFile
from broodbook.inputs.settings.goals import ConcernScreen
from broodbook.methods.estimator import Basis, FittedCurve
from broodbook.methods.registry import METHODS
from broodbook.reviews.fits.analysis import Analysis
from broodbook.reviews.goal_plan import GoalPlan, plan_goal
from broodbook.reviews.goals import derive_goal
from broodbook.statistics.result import Result

OF_THE_RANGES = {
    "rule": True,
    "type": True,
    "round_to": True,
    "targeted": True,
    "history": {"__all__": {"type", "range"}},
    "recommended": {"range"},
}
"""The settings of a goal that its ranges follow from. Its reasons and its name do not rerun a test."""


def prepare_test(
    file: StockFile, declared: DeclaredAnalysis, title: str, prepared: Callable[[str], Analysis]
) -> Analysis:
    """`prepared` gives any other analysis of the stock, by its name."""
    test = METHODS[declared.method].estimator.test
    assert test
    needs = test.needs(declared.settings)
    curve = _curve(file, declared, needs.curve) if needs.curve is not None else None
    goal = _goal(file, declared, curve)
    screen = _screen(goal)
    goal = goal if needs.goal else None
    names = [*filter(None, [curve]), *([goal.analysis, *goal.feeds.values()] if goal else [])]
    feeds = {name: prepared(name) for name in dict.fromkeys(names)}

    def data(results: Mapping[str, Result]) -> object:
        ranges = derive_goal(goal, results).ranges if goal else {}
        fitted = _fitted(feeds[curve], results[curve]) if curve else None
        try:
            return test.prepare(declared.settings, Basis(fitted, ranges, screen))
        except InputError as error:
            placed = partial(file.source.problem, ("analyses", declared.name))
            raise InputError(*(placed(each.cause, each.remedy) for each in error.problems)) from error

    of_goal = goal and [
        goal.analysis,
        bool(goal.settings.carried_over),
        goal.settings.model_dump(mode="json", include=OF_THE_RANGES, exclude_unset=True),  # type: ignore[arg-type]
    ]
    stated = [of_goal, screen.misses, screen.years]
    analysis = Analysis.of_a_test(title, declared.method, declared.settings, file.folder, feeds, data, stated)
    return analysis.with_origins(declared.written, [stated])


def _curve(file: StockFile, test: DeclaredAnalysis, wanted: str) -> str:
    keys = ("analyses", test.name, "curve")
    own = {each.name: each for each in file.analyses.values() if each.part == test.part}
    curves = [name for name, each in own.items() if METHODS[each.method].estimator.form]
    if wanted not in curves:
        remedy = choose_from(wanted, curves) if curves else "Declare one, or state 'ln_alpha', 'beta' and 'sigma'."
        raise InputError(file.source.problem(keys, f"There is no spawner-recruit analysis '{wanted}'.", remedy))
    if test.settings.brood_line not in (None, own[wanted].settings.brood_line):
        cause = f"'brood_line' (--brood-line) is not that of '{wanted}'."
        raise InputError(file.source.problem(keys, cause, "Leave it out: a test follows the line of its curve."))
    return test.part.own(wanted)


def _goal(file: StockFile, test: DeclaredAnalysis, curve: str | None) -> GoalPlan | None:
    """The goal that rests on the curve, or else the first for the same fish. An alternative comes last."""
    plans = [plan_goal(file, each, []) for each in file.goals if each.part == test.part]

    def counts_the_same_fish(goal: GoalPlan) -> bool:
        own = file.analyses[goal.analysis].settings
        return curve in goal.peers if curve else not own.counts_females and own.brood_line == test.settings.brood_line

    suited = filter(counts_the_same_fish, plans)
    return min(suited, key=lambda goal: (goal.analysis != curve, goal.settings.alternative), default=None)


def _screen(goal: GoalPlan | None) -> ConcernScreen:
    return goal.settings.concern if goal else ConcernScreen()


def _fitted(analysis: Analysis, result: Result) -> FittedCurve:
    form = METHODS[analysis.method].estimator.form
    assert form
    return FittedCurve(result, form(result), analysis.settings, analysis.tables.get(analysis.settings.data))
