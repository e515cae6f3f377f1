"""Tables of every goal in the review."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import NamedTuple

from broodbook.exhibits.exhibit import Table, numbers, words
from broodbook.exhibits.formats import (
    Format,
    capitalized,
    count,
    listed,
    listed_names,
    rounded_fish,
    sentences,
    year,
    year_span,
)
from broodbook.exhibits.goal_wording import (
    TYPE_NAMES,
    action_cell,
    board_in_force,
    in_brief,
    multiples,
    range_cell,
    type_is_open,
    type_note,
)
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.inputs.settings.goals import Range
from broodbook.reviews.exhibits.concern import cell as concern_cell
from broodbook.reviews.exhibits.concern import definitions
from broodbook.reviews.findings import cautions_of
from broodbook.reviews.stock import StockResults
from broodbook.statistics.concern import Concern
from broodbook.statistics.goal import Goal

RECENT_YEARS = 10
MOST_NOTES = 12
MARKS = {"below": "**↓\u00a0{}**", "within": "{}", "above": "↑\u00a0{}", None: "*{}*"}
ESTIMATED = "\u00a0{sup}`a`"
Stocks = Sequence[StockResults]


class Row(NamedTuple):
    """Of the table of escapements: the fish that are judged against one goal, the department's or the Board's."""

    name: str
    current: Range | None
    fish: dict[int, float]
    standing: dict[int, str]
    concern: Concern | None
    mostly_estimated: tuple[int, ...] = ()
    style: Format = count


def goals_table(stocks: Stocks) -> Table:
    goals = [goal for stock in stocks for goal in stock.goals]
    if not goals:
        return Table("Escapement goals.", [words("Stock", ["No stock has a goal."])])
    notes = _notes(stocks)
    letter_of = dict(zip(dict.fromkeys(note for own in notes for note in own), ascii_lowercase, strict=False))
    letters = [",".join(sorted({letter_of[note] for note in own})) for own in notes]
    names = words("Stock", map(_name, goals))
    marked = [name + (f"\u00a0{{sup}}`{own}`" if own else "") for name, own in zip(names.cells, letters, strict=True)]
    ratios = [multiples(goal, "recommended") for goal in goals]
    layers = {
        "current": any(goal.current for goal in goals),
        "proposed": any(goal.proposed != goal.recommended for goal in goals),
        "recommended": True,
    }
    current = [
        words("Range", [range_cell(goal.current) for goal in goals], "Current", numeric=True),
        words("Type", [goal.history[-1].type if goal.history else "" for goal in goals], "Current"),
        numbers("Since", [goal.history[-1].since if goal.history else None for goal in goals], year, "Current"),
    ]
    proposed = words("Proposed", [range_cell(goal.proposed) for goal in goals], numeric=True)
    return Table(
        f"{capitalized(listed(layer for layer, shown in layers.items() if shown))} escapement goals.",
        [
            replace(names, cells=marked),
            *(current if layers["current"] else []),
            *([proposed] if layers["proposed"] else []),
            words("Range", [range_cell(goal.recommended) for goal in goals], "Recommended", numeric=True),
            words("Type", [goal.type if goal.recommended else "" for goal in goals], "Recommended"),
            *([words(f"÷\u00a0{S_MSY}", ratios, "Recommended", numeric=True)] if any(ratios) else []),
            words("Action", [capitalized(action_cell(goal)) for goal in goals]),
        ],
        sentences(
            type_note(goals),
            board_in_force(goals, _name),
            *(f"{{sup}}`{letter}`\u00a0{note}" for note, letter in letter_of.items()),
        ),
    )


def _notes(stocks: Stocks) -> list[list[str]]:
    """Those of each goal. Its warnings are stated, unless the table would need too many notes."""
    found = [(goal, cautions_of(stock, goal)) for stock in stocks for goal in stock.goals]
    doubts = [[f"{capitalized(in_brief([each]))}." for each in warnings] for _, warnings in found]
    if len({each for own in doubts for each in own}) > MOST_NOTES:
        doubts = [["The analysis calls for caution; its chapter says why."] * bool(own) for own in doubts]
    carried = [["Carried over from an earlier review."] * bool(goal.carried_over) for goal, _ in found]
    types = [
        [f"The evidence supports {TYPE_NAMES[goal.proposed_type]}."] * bool(goal.recommended and type_is_open(goal))
        for goal, _ in found
    ]
    return [first + second + others for first, second, others in zip(carried, types, doubts, strict=True)]


def escapements_table(stocks: Stocks) -> Table:
    everything = [goal for stock in stocks for goal in stock.goals]
    if not everything:
        return Table("Recent escapements.", [words("Stock", ["No stock has a goal."])])
    last = max(max(goal.escapement) for goal in everything)
    years = range(last - RECENT_YEARS + 1, last + 1)
    goals = [goal for goal in everything if max(goal.escapement) in years]
    sampled = [goal for stock in stocks for goal in stock.goals if stock.results[goal.analysis].diagnostics]
    rows = [row for goal in goals for row in _records(goal, rounded_fish if goal in sampled else count)]
    first = min(each for row in rows for each in row.fish if each in years)
    years = range(first, last + 1)
    judged = any(each in row.standing for row in rows for each in years)
    alone = len(everything) == len(rows) == 1  # without its name and goal, one row fits an upright page
    columns = [] if alone else [words("Stock", [row.name for row in rows])]
    if any(row.current for row in rows) and not alone:
        columns.append(words("Current goal", [range_cell(row.current) for row in rows], numeric=True))
    for each in years:
        column = numbers(str(each), [row.fish.get(each) for row in rows], [row.style for row in rows])
        cells = [
            MARKS[row.standing.get(each)].format(cell) if cell and judged else cell
            for row, cell in zip(rows, column.cells, strict=True)
        ]
        cells = [cell + ESTIMATED * (each in row.mostly_estimated) for row, cell in zip(rows, cells, strict=True)]
        columns.append(replace(column, cells=cells))
    if any(row.concern for row in rows):
        statuses = words("Concern screen", [capitalized(row.concern.status) if row.concern else "" for row in rows])
        columns.append(replace(statuses, cells=[concern_cell(row.concern) if row.concern else "" for row in rows]))
    older = [escape(goal.name) for goal in everything if goal not in goals]
    modeled = [escape(goal.name) for goal in goals if goal.escapement_is_modeled]
    return Table(
        f"Escapements of {f'{escape(goals[0].name)}, ' * alone}{year_span(years)}"
        f"{', each judged against the goal in force that year' * judged}.",
        columns,
        sentences(
            "↓ = below the goal then in force; ↑ = above it." if judged else "",
            "An escapement in italics is not judged, because no goal is recorded for that year."
            if judged and any(each in row.fish and each not in row.standing for row in rows for each in years)
            else "",
            "A blank is a year with no count in the data."
            if any(each not in row.fish for row in rows for each in years)
            else "",
            f"Escapements of {listed(modeled)} are estimates." if modeled else "",
            "They are judged before any rounding." if modeled and judged else "",
            f"The records of {listed(older)} end before {years[0]}." if older else "",
            _board_note(goals),
            _screen_note(rows, last),
            "{sup}`a`\u00a0Mostly estimated rather than counted."
            if any(each in years for goal in goals for each in goal.mostly_estimated)
            else "",
        ),
    )


def _records(goal: Goal, modeled: Format) -> Iterator[Row]:
    style = modeled if goal.escapement_is_modeled else count
    yield Row(_name(goal), goal.current, goal.escapement, goal.standing, goal.concern, goal.mostly_estimated, style)
    for record in goal.board:
        name = f"{_name(goal)}, {'OEG' if record.type == 'OEG' else 'inriver run'}"
        yield Row(
            name,
            record.current.range if record.current else None,
            record.fish,
            record.standing,
            record.concern,
            goal.mostly_estimated if record.type == "OEG" else (),
            modeled if record.is_modeled else count,
        )


def _board_note(goals: list[Goal]) -> str:
    notes = {
        "OEG": "OEG = optimal escapement goal, set by the Board of Fisheries.",
        "inriver": "An inriver run is judged against the Board's inriver run goal.",
    }
    records = [record for goal in goals for record in goal.board]
    modeled = any(record.type == "inriver" and record.is_modeled for record in records)
    return sentences(
        *dict.fromkeys(notes[record.type] for record in records),
        "Where it was not counted, it is an estimate from a model." if modeled else "",
    )


def _screen_note(rows: list[Row], last: int) -> str:
    if not (screened := [(row.name, row.concern) for row in rows if row.concern]):
        return ""
    ends = {name: year_span(concern.years) for name, concern in screened if not _ends_in(concern, last)}
    return sentences(
        f"The screen for a stock of concern flags {definitions([concern for _, concern in screened])}; it is",
        "unknown if years with no count or no goal would decide it. Only the Board of Fisheries designates a stock.",
        f"The screen covers {listed_names(f'{end} for {name}' for name, end in ends.items())}." if ends else "",
    )


def _ends_in(concern: Concern, year: int) -> bool:
    """Whether it runs to this year, or for a brood line to its last year before."""
    step = concern.years[1] - concern.years[0] if len(concern.years) > 1 else 1
    return 0 <= year - concern.years[-1] < step


def _name(goal: Goal) -> str:
    """Every row is of salmon, so the word is left out."""
    return escape(goal.name).replace(" salmon", "")
