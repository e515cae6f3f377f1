"""What is said of the screen for a stock of concern: that it is met, and never that a stock is of concern."""

from collections.abc import Callable, Sequence

from broodbook.exhibits.formats import listed, listed_names, sentences, several, year_runs, year_span
from broodbook.exhibits.goal_wording import BOARD_NAMES
from broodbook.statistics.concern import Concern
from broodbook.statistics.goal import Goal

MOST_NAMED = 5


def cell(concern: Concern) -> str:
    """Beside escapements, 'met' would be read as of the goal."""
    flagged = f"**Flagged**, {len(concern.missed)}\u00a0of\u00a0{len(concern.years)}"
    return {"met": flagged, "not met": "Not flagged", "unknown": "Unknown"}[concern.status]


def outcome(concern: Concern) -> str:
    return {"met": "is met", "not met": "is not met", "unknown": "cannot be decided"}[concern.status]


def definition(concern: Concern) -> str:
    """'at least four misses in the last five years'."""
    in_line = len(concern.years) > 1 and concern.years[1] - concern.years[0] == 2
    span = several(len(concern.years), "year") if len(concern.years) > 1 else "year"
    return f"at least {several(concern.misses_needed, 'miss', 'misses')} in the last {span}{' of a line' * in_line}"


def screen_sentences(concern: Concern) -> str:
    in_part = concern.unsurveyed or concern.without_goal
    if concern.missed:
        missed = f"{several(len(concern.missed), 'year')} ({_years(concern.missed)})"
        facts = [f"escapement {'is known to have been' if in_part else 'was'} below the lower bound in {missed}"]
    elif set(concern.years) <= {*concern.unsurveyed, *concern.without_goal}:
        facts = ["no escapement can be judged"]
    else:
        facts = [f"escapement {'is not known to have been' if in_part else 'was never'} below the lower bound"]
    facts += [f"there is no usable count for {_years(concern.unsurveyed)}"] if concern.unsurveyed else []
    facts += [f"no goal is on record for {_years(concern.without_goal)}"] if concern.without_goal else []
    return (
        f"The screen for a stock of concern, {definition(concern)}, {outcome(concern)}. "
        f"In {year_span(concern.years)}, {'; '.join(facts)}."
    )


def screens_summary(goals: Sequence[Goal], name: Callable[[Goal], str], with_board: bool = False) -> str:
    """The goals that meet the screen or might, by name, and the number of the others."""
    screened = [(name(goal), goal.concern) for goal in goals if goal.concern]
    screened += [
        (f"the {BOARD_NAMES[record.type]} of {name(goal)}", record.concern)
        for goal in goals
        for record in goal.board
        if with_board and record.concern
    ]
    if not screened:
        return ""

    def named(status: str) -> list[str]:
        names = [f"{label} ({year_span(each.years)})" for label, each in screened if each.status == status]
        return [several(len(names), "goal")] if status == "unknown" and len(names) > MOST_NAMED else names

    met, unknown, others = named("met"), named("unknown"), len(named("not met"))
    screen = f"The screen for a stock of concern, {definitions([each for _, each in screened])},"
    if not met and not unknown:
        which = {1: "", 2: " for either goal"}.get(others, f" for any of the {several(others, 'goal')}")
        return f"{screen} is not met{which}."
    lack = "for lack of usable counts or of a goal on record"
    return sentences(
        f"{screen} is met for {listed_names(met)}." if met else "",
        f"{'It' if met else screen} cannot be decided, {lack}, for {listed_names(unknown)}." if unknown else "",
        f"It is not met for the other {several(others, 'goal') if others > 1 else 'goal'}." if others else "",
        who_designates(goals),
    )


def definitions(concerns: Sequence[Concern]) -> str:
    """A screen of a brood line needs no words of its own beside the same screen of all years."""
    told = dict.fromkeys(map(definition, concerns))
    return " or ".join(each for each in told if not any(each == f"{other} of a line" for other in told))


def who_designates(goals: Sequence[Goal]) -> str:
    met = any(concern.status == "met" for goal in goals for concern in goal.concerns)
    return "Only the Board of Fisheries can designate a stock of concern." if met else ""


def _years(years: list[int]) -> str:
    return listed(year_runs(years))
