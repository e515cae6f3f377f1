"""The phrases in which goals and their types are told."""

import re
from collections.abc import Callable, Collection, Sequence
from statistics import median
from typing import Literal

from broodbook.exhibits.exhibit import Table, numbers
from broodbook.exhibits.formats import (
    capitalized,
    count,
    fixed,
    goal_range,
    listed,
    listed_names,
    sentences,
    several,
    year_span,
)
from broodbook.exhibits.markup import escape
from broodbook.inputs.settings.goals import BoardGoalType, GoalType, Range
from broodbook.statistics.goal import Goal

TYPE_NAMES = {"BEG": "a BEG", "SEG": "an SEG", "LB SEG": "a lower-bound SEG"}
BOARD_NAMES: dict[BoardGoalType, str] = {"OEG": "OEG", "inriver": "inriver run goal"}
Detail = Literal["changes", "ranges", "names", "counts"]
UNSTATED = {
    "measurement error is not stated": "the precision of the counts",
    "no effective sample size is given for the ages": "the effective sample size of the ages",
}
"""Reasons that tell of a blank setting, which is no evidence about the stock, with what should be stated."""
DOUBTFUL_FIT = "the fit carries a warning"
PATCHY = 0.75
ROUNDING = 0.02
"""The largest move of a bound, as a share, that may be called rounding."""
ORDINARY_START = re.compile(r"[A-Z][a-z]*[ ,]")
"""A first word that is neither an abbreviation nor a name, as in "Hilborn's"."""
ABBREVIATIONS = {
    "BEG": "biological escapement goal",
    "SEG": "sustainable escapement goal",
    "LB": "lower bound",
    "OEG": "optimal escapement goal",
}


def typed_range(type_: GoalType, bounds: Range) -> str:
    """'an SEG of 15,000–24,000'."""
    return f"{TYPE_NAMES[type_]} of {goal_range(bounds) if bounds[1] else count(bounds[0])}"


def type_note(goals: Sequence[Goal]) -> str:
    types: list[str] = [each for goal in goals for each in (goal.type, goal.proposed_type)]
    types += [each.type for goal in goals for each in goal.history[-1:]]
    types += [each.type for goal in goals for each in goal.board]
    used = " ".join(types).split()
    return "; ".join(f"{short} = {meaning}" for short, meaning in ABBREVIATIONS.items() if short in used) + "."


def board_in_force(goals: Sequence[Goal], name: Callable[[Goal], str]) -> str:
    """A sentence for the note of a table of the department's goals."""
    told = [
        f"an {BOARD_NAMES[record.type]} of {goal_range(record.current.range)} for {name(goal)}"
        for goal in goals
        for record in goal.board
        if record.current
    ]
    return f"The Board of Fisheries has also set {listed_names(told)}." if told else ""


def which_goals(goal: Goal) -> str:
    """'current and proposed goals'."""
    return f"{listed(goal.ranges)} goal{'s' * (len(goal.ranges) > 1)}"


def distinct_ranges(goal: Goal) -> dict[str, list[str]]:
    """A row's label for each different range, such as 'Proposed and recommended', with its layers."""
    alike: dict[Range, list[str]] = {}
    for layer, bounds in goal.ranges.items():
        alike.setdefault(bounds, []).append(layer)
    return {capitalized(listed(layers)): layers for layers in alike.values()}


def action_cell(goal: Goal) -> str:
    """The action as results.json has it, without 'lower the lower bound' or a string of ands.

    A bound that only moves to the nearest round number is not said to be raised or reduced.
    """
    action = goal.action
    for side in _only_rounded(goal):
        action = re.sub(r"(\w+) both bounds", r"\1 the lower bound and \1 the upper bound", action)
        action = re.sub(rf"\w+ the {side} bound", f"round the {side} bound", action)
    return listed(f"reduce {step[6:]}" if step.startswith("lower ") else step for step in action.split(" and "))


def _only_rounded(goal: Goal) -> list[str]:
    if not (goal.current and goal.recommended and goal.round_to):
        return []
    bounds = zip(("lower", "upper"), goal.current, goal.recommended, strict=True)
    return [
        side
        for side, old, new in bounds
        if old and new and not new % goal.round_to and 0 < abs(new - old) < min(goal.round_to / 2, ROUNDING * old)
    ]


def range_cell(bounds: Range | None) -> str:
    return goal_range(bounds) if bounds else ""


def multiples(goal: Goal, layer: str) -> str:
    """A range over S_MSY, as '0.77–1.54'; empty if there is no S_MSY."""
    return "–".join(map(fixed, goal.multiples_of_s_msy.get(layer, [])))


def reasons_for_type(goal: Goal, warnings: Sequence[str]) -> tuple[list[str], list[str]]:
    """The evidence that decides the proposed type, and what is yet to be stated. `warnings` are its analysis's."""
    doubt = min((in_brief([each]) for each in warnings), key=lambda each: each in UNSTATED, default=DOUBTFUL_FIT)
    reasons = [doubt if each == DOUBTFUL_FIT else escape(each) for each in goal.deciding_reasons or goal.type_reasons]
    return [each for each in reasons if each not in UNSTATED], [UNSTATED[each] for each in reasons if each in UNSTATED]


def type_is_open(goal: Goal) -> bool:
    """Whether the type in force is kept although another is proposed, and no decision says why."""
    is_kept = bool(goal.history and goal.history[-1].type == goal.type != goal.proposed_type)
    return is_kept and not (goal.reason or goal.carried_over)


def type_sentence(goal: Goal, warnings: Sequence[str], weaknesses: Sequence[str]) -> str:
    """`warnings` and `weaknesses` are those of the goal's analysis."""
    evidence, unstated = reasons_for_type(goal, warnings)
    told = f"The evidence supports {TYPE_NAMES[goal.proposed_type]}{' and not a BEG' * (goal.proposed_type == 'SEG')}"
    told += f": {listed_names(evidence)}."
    if not evidence:
        told = f"An SEG is proposed, because {listed(unstated)} {'are' if len(unstated) > 1 else 'is'} not known."
        told += f" A BEG would in any case be in doubt, since {in_brief(weaknesses)}." * bool(weaknesses)
    if goal.type == goal.proposed_type:
        return told
    if type_is_open(goal) and (evidence or weaknesses):
        return f"{told} The goal in force is {TYPE_NAMES[goal.type]}, and its type should be reconsidered."
    if goal.history and goal.history[-1].type == goal.type:
        return f"{told} The goal remains {TYPE_NAMES[goal.type]}."
    return f"{told} The type recorded is nonetheless {TYPE_NAMES[goal.type]}."


def in_years(years: Collection[int]) -> str:
    """'1981–2007', or 'six years of 1981–2007' if many of them have no value."""
    is_patchy = len(years) < PATCHY * (max(years) - min(years) + 1)
    return f"{several(len(years), 'year')} of {year_span(years)}" if is_patchy else year_span(years)


def in_brief(warnings: Sequence[str]) -> str:
    """What each warning finds, without the consequence or remedy that follows, made to follow 'because'."""
    firsts = (re.split(r"\. (?=[A-Z])|; (?!this )|, (?:so|which) ", each)[0].rstrip(".") for each in warnings)
    clauses = (each[0].lower() + each[1:] if ORDINARY_START.match(each) else each for each in firsts)
    alike: dict[str, list[str]] = {}  # "no CV is given for the harvest or the escapement"
    for clause in dict.fromkeys(clauses):
        said, _, what = clause.partition(" is given for ")
        alike.setdefault(said, []).append(what)
    return listed_names(
        escape(f"{said} is given for {' or '.join(of)}" if of[0] else said) for said, of in alike.items()
    )


def carried_from(goal: Goal) -> str:
    source = goal.carried_over and goal.carried_over.source
    return f"carried over from {f'{{cite:t}}`{source}`' if source else 'an earlier review'}"


def recommendation(goal: Goal) -> str:
    """What is recommended for one goal, as a sentence."""
    name = escape(goal.name)
    if goal.recommended is None:
        what = f"changing the current goal for {name}" if goal.current else f"an escapement goal for {name}"
        return f"These data give no basis for {what}."
    recommended = f"{typed_range(goal.type, goal.recommended)} fish"
    if goal.alternative:
        return f"For {name}, {recommended} is offered as an alternative."
    if goal.current is None:
        return f"We recommend that {recommended} be established for {name}."
    if goal.action == "no change":
        return f"We recommend no change to the goal for {name}, {recommended}."
    kind = TYPE_NAMES[goal.type].partition(" ")[2] if goal.history[-1].type == goal.type else "goal"
    return f"We recommend that the {kind} for {name}{',' * (',' in name)} be changed {_from_and_to(goal)}."


def _from_and_to(goal: Goal) -> str:
    assert goal.current and goal.recommended
    old, new = typed_range(goal.history[-1].type, goal.current), typed_range(goal.type, goal.recommended)
    if goal.history[-1].type == goal.type:
        old, new = old.partition(" of ")[2], new.partition(" of ")[2]
    return f"from {old} to {new} fish"


def recommendations(
    goals: Sequence[Goal],
    name: Callable[[Goal], str],
    detail: Detail,
    linked: Callable[[Goal, str], str] = lambda goal, words: words,
) -> str:
    """What is recommended for many goals: those that change or are new, and then the number of the others.

    `linked` marks up what is told of one goal.
    """
    goals = [goal for goal in goals if not goal.alternative] or goals
    undecided = [goal for goal in goals if goal.recommended is None]
    kept = [goal for goal in goals if goal.action == "no change"]
    new = [goal for goal in goals if goal.recommended and goal.current is None]
    changed = [goal for goal in goals if goal.recommended and goal.current and goal.action != "no change"]

    def told(goal: Goal) -> str:
        if detail == "names" or not goal.recommended:
            return name(goal)
        if detail == "changes" and goal.current:
            return f"{name(goal)}, {_from_and_to(goal)}"
        return f"{name(goal)}, {'to ' * bool(goal.current)}{typed_range(goal.type, goal.recommended)} fish"

    def which(some: list[Goal]) -> str:
        return "." if detail == "counts" else f": {listed_names(linked(goal, told(goal)) for goal in some)}."

    changes = f"{'changes' if len(changed) > 1 else 'a change'} to {several(len(changed), 'escapement goal')}"
    lead = "We also recommend" if changed else "We recommend"
    return sentences(
        f"We recommend {changes}{which(changed)}" if changed else "",
        f"{lead} {several(len(new), 'new goal' if changed else 'new escapement goal')}{which(new)}" if new else "",
        _no_change(kept, len(goals), len(undecided), [] if detail == "counts" else list(map(name, kept))),
        f"The data give no basis for a recommendation on {several(len(undecided), 'goal')}{which(undecided)}"
        if undecided
        else "",
    )


def _no_change(kept: list[Goal], total: int, undecided: int, names: list[str]) -> str:
    if not kept:
        return ""
    goals = several(len(kept), "goal")
    if len(kept) == total:
        which = {1: "the goal", 2: "either goal"}.get(total, f"any of the {goals}")
    elif 0 < len(names) <= 2:
        which = listed_names(names)
    else:
        which = goals if undecided else f"the other {goals if len(kept) > 1 else 'goal'}"
    if all(goal.carried_over for goal in kept):
        which += ", carried over from " + ("an earlier review" if len(kept) == 1 else "earlier reviews")
    elif carried := sum(bool(goal.carried_over) for goal in kept):
        which += f", with {several(carried, 'goal')} carried over from an earlier review"
    return f"No change is recommended for {which}."


def no_ranges_table(goal: Goal) -> Table:
    """In place of a table of ranges, the record that one would be set against."""
    fish = list(goal.escapement.values())
    summary = {"Years": len(fish), "Least": min(fish), "Median": median(fish), "Greatest": max(fish)}
    return Table(
        f"Escapements of {escape(goal.name)}, {year_span(goal.escapement)}.",
        [numbers(name, [value], spanner="Escapement" * (name != "Years")) for name, value in summary.items()],
        escape(goal.caveat),
    )
