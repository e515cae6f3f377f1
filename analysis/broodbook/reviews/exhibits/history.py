"""Past escapements, against the goal in force and the one recommended."""

from collections.abc import Collection, Mapping, Sequence

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import capitalized, count, goal_range, listed, sentences, several, year_span
from broodbook.exhibits.goal_wording import BOARD_NAMES, in_years, typed_range
from broodbook.exhibits.labels import MARGIN, margin_labels
from broodbook.exhibits.markup import escape
from broodbook.inputs.settings.goals import BoardGoal, PastGoal
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits.concern import outcome, screen_sentences, screens_summary, who_designates
from broodbook.statistics.board_goals import BoardRecord
from broodbook.statistics.goal import Goal
from broodbook.statistics.goal_rules import STANDINGS, years_in_force

HEIGHT = 230
Steps = list[dict[str, float]]


def history_text(subject: Subject) -> Text:
    goal = subject.the_goal
    values = goal.escapement
    low, high = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
    line = subject.result.settings.get("brood_line")
    record = (
        f"Over {f'the {line} years of {year_span(values)}' if line else in_years(values)}, "
        f"{'estimated ' if goal.escapement_is_modeled else ''}escapement averaged "
        f"{count(goal.mean_escapement)} and ranged from {count(values[low])} in {low} to {count(values[high])} in "
        f"{high}."
    )
    if not goal.history:
        none = f"No goal{' of the department' * bool(goal.board)} is on record for the stock."
        return Text(sentences(record, none, *map(_board_sentences, goal.board)))
    current = goal.history[-1]
    parts = [record, f"The current goal, {typed_range(current.type, current.range)}, dates from {current.since}."]
    if goal.standing:
        counted = _counted(list(goal.standing.values()), "year")
        parts.append(f"Judged against the goal in force in {year_span(goal.standing)}, escapement {counted}.")
    parts.append(screen_sentences(goal.concern) if goal.concern else "")
    return Text(sentences(*parts, *map(_board_sentences, goal.board), who_designates([goal])))


def histories_text(subject: Subject) -> Text:
    goals = subject.the_goals
    least, most = (pick(goals, key=lambda goal: goal.mean_escapement) for pick in (min, max))
    parts = [
        f"Over {year_span(year for goal in goals for year in goal.escapement)}, mean escapement ranged from "
        f"{count(least.mean_escapement)} ({subject.short_name(least)}) to {count(most.mean_escapement)} "
        f"({subject.short_name(most)})."
    ]
    if since := sorted({goal.history[-1].since for goal in goals if goal.history}):
        parts.append(f"The current goals date from {listed(map(str, since))}.")
    if judged := [(year, standing) for goal in goals for year, standing in goal.standing.items()]:
        counted = _counted([standing for _, standing in judged], "case")
        parts.append(f"Judged against the goal in force in {year_span(dict(judged))}, escapement {counted}.")
    parts.append(screens_summary(goals, subject.short_name))
    parts.append(subject.by_part((goal.part, _board_sentences(each)) for goal in goals for each in goal.board))
    return Text(sentences(*parts))


def _board_sentences(record: BoardRecord) -> str:
    last, fish = record.history[-1], "escapement" if record.type == "OEG" else "the inriver run"
    name = "an optimal escapement goal (OEG)" if record.type == "OEG" else "an inriver run goal"
    span = year_span((last.since, last.until)) if last.until else ""
    if record.fish and last.since > max(record.fish):
        verb, held = "has set", f"for {span or f'{last.since} and later years'}"
    else:
        verb, held = ("had", f"in {span}") if span else ("has had", f"since {last.since}")
    parts = [f"The Board of Fisheries {verb} {name} of {goal_range(last.range)} {held}."]
    if record.standing:
        counted = _counted(list(record.standing.values()), "year")
        parts.append(
            f"Judged against the {BOARD_NAMES[record.type]} in force in {year_span(record.standing)},"
            f" {fish}{', as estimated,' if record.is_modeled else ''} {counted}."
        )
    if record.concern:
        parts.append(f"Against that goal, the screen for a stock of concern {outcome(record.concern)}.")
    return sentences(*parts)


def history_figure(subject: Subject) -> Figure:
    goal = subject.the_goal
    width = style.WIDTH - (MARGIN if goal.recommended else 0)
    years = _years([goal])
    layers = _layers(goal, years, width, None if _inriver(goal) else "Year", "Escapement")
    if goal.recommended:
        layers += margin_labels({count(bound): bound for bound in goal.recommended if bound}, _top(goal), width, HEIGHT)
    escapements = alt.layer(*layers).properties(width=width, height=HEIGHT)
    chart: alt.TopLevelMixin = escapements
    if inriver := _inriver(goal):
        below = _inriver_layers(goal, inriver, years, width, "Year")
        chart = alt.vconcat(escapements, alt.layer(*below).properties(width=width, height=0.65 * HEIGHT))
    return Figure(
        sentences(
            f"{'Estimated escapement' if goal.escapement_is_modeled else 'Escapement'} of {escape(goal.name)}, "
            f"{year_span(goal.escapement)}.",
            *_key([goal]),
        ),
        f"Bars of yearly escapement, which peaks at {count(max(goal.escapement.values()))}; "
        f"{several(_misses([goal]), 'year')} fell below a goal.",
        style.finish(chart),
    )


def histories_figure(subject: Subject) -> Figure:
    goals = subject.the_goals
    years = _years(goals)
    grid = style.Grid(len(goals) + sum(bool(_inriver(goal)) for goal in goals))
    panels: list[style.Chart] = []
    for goal in goals:
        layers = _layers(goal, years, grid.width, *grid.titles(len(panels), "Year", "Escapement"), small=True)
        name = subject.short_name(goal, plain=True)
        panels.append(grid.panel(layers, name, goal_range(goal.recommended) if goal.recommended else ""))
        if inriver := _inriver(goal):
            x_title, _ = grid.titles(len(panels), "Year", "")
            panels.append(grid.panel(_inriver_layers(goal, inriver, years, grid.width, x_title, small=True), name))
    return Figure(
        sentences(
            f"Escapements of {subject.name}, {year_span(years)}, each panel on its own scale.",
            *_key(goals),
            "Its bounds are printed above the panel." if any(goal.recommended for goal in goals) else "",
        ),
        f"{capitalized(several(len(goals), 'panel'))} of bars of yearly escapement; "
        f"{several(_misses(goals), 'bar')} fell below a goal.",
        style.finish(grid.of(panels)),
    )


def standings_table(subject: Subject) -> Table:
    goals = subject.the_goals
    rows = [(goal, name, goal.years["recommended"][name]) for goal in goals if goal.recommended for name in STANDINGS]
    titles = [
        (f"{subject.short_name(goal)}, " if len(goals) > 1 else "") + goal_range(goal.ranges["recommended"])
        for goal, *_ in rows
    ]
    return Table(
        f"Years in which the escapement of {subject.name} was below, within and above the recommended range, "
        f"{year_span(year for goal in goals for year in goal.escapement)}.",
        [
            words("Goal", titles, group=True),
            words("Escapement", [capitalized(name) for _, name, _ in rows]),
            words("Years", [", ".join(map(str, years)) for *_, years in rows]),
            numbers("Number", [len(years) for *_, years in rows]),
            numbers("Percent", [100 * len(years) / len(goal.escapement) for goal, _, years in rows]),
        ],
        "" if rows else "No range is recommended.",
    )


def _counted(standings: list[str], noun: str) -> str:
    phrases = {"within": "met", "below": "fell short of", "above": "exceeded"}
    return listed(
        f"{phrase} it in {several(standings.count(name), noun)}"
        for name, phrase in phrases.items()
        if name in standings
    )


def _misses(goals: list[Goal]) -> int:
    return sum(standing == "below" for goal in goals for standing in goal.standing.values())


def _key(goals: list[Goal]) -> list[str]:
    return [
        "Dashed lines are the goal in force." if any(_steps(goal.history, goal.escapement) for goal in goals) else "",
        "Black bars fell short of it." if _misses(goals) else "",
        "A circle tops a year that was mostly estimated rather than counted."
        if any(goal.mostly_estimated for goal in goals)
        else "",
        "The shaded band is the recommended goal." if any(goal.recommended for goal in goals) else "",
        "Heavy gray lines are the Board's optimal escapement goal." if any(map(_oeg_steps, goals)) else "",
        "The inriver run has a panel of its own, with the Board's goal for it dashed and runs short of that in black."
        if any(map(_inriver, goals))
        else "",
    ]


def _steps(history: Sequence[PastGoal | BoardGoal], record: Collection[int]) -> Steps:
    """Each bound of each past goal, over the years of the record in which it held."""
    first = min(record)
    return [
        {"year": max(years[0], first) - 0.5, "end": years[-1] + 0.5, "escapement": bound}
        for years, bounds in years_in_force(history, max(record))
        for bound in bounds
        if bound and years and years[-1] >= first
    ]


def _oeg_steps(goal: Goal) -> Steps:
    return [step for record in goal.board if record.type == "OEG" for step in _steps(record.history, record.fish)]


def _inriver(goal: Goal) -> BoardRecord | None:
    return next((record for record in goal.board if record.type == "inriver" and record.fish), None)


def _years(goals: list[Goal]) -> list[int]:
    inriver = [year for goal in goals for record in goal.board for year in record.fish]
    return [year for goal in goals for year in goal.escapement] + inriver


def _top(goal: Goal) -> float:
    oeg = [step["escapement"] for step in _oeg_steps(goal)]
    return style.round_up(1.05 * max(*goal.escapement.values(), style.goal_top(goal), *oeg))


def _layers(
    goal: Goal, years: list[int], width: float, x_title: str | None, y_title: str | None, small: bool = False
) -> list[style.Chart]:
    top = _top(goal)
    x = style.year_axis(years, x_title, most_ticks=5 if small else 12)
    y = style.y_axis("escapement", y_title, top, ticks=3 if small else 5)
    layers = []
    if goal.recommended:
        band = style.one_row(escapement=goal.recommended[0], end=goal.recommended[1] or top)
        layers.append(band.mark_rect(**style.SHADE).encode(y=y, y2="end:Q"))
    layers.append(_bars(goal.escapement, goal.standing, _bar_width(goal, years, width)).encode(x=x, y=y))
    if years_estimated := list(goal.mostly_estimated):
        tops = pd.DataFrame({"year": years_estimated, "escapement": map(goal.escapement.get, years_estimated)})
        layers.append(alt.Chart(tops).mark_point(size=12 if small else 28, fill="white").encode(x=x, y=y))
    if steps := _oeg_steps(goal):
        lines = alt.Chart(pd.DataFrame(steps)).encode(x=x, x2="end:Q", y=y)
        layers.append(lines.mark_rule(strokeWidth=2 if small else 3, color=style.MID))
    return layers + _dashes(_steps(goal.history, goal.escapement), x, y, small)


def _inriver_layers(
    goal: Goal, record: BoardRecord, years: list[int], width: float, x_title: str | None, small: bool = False
) -> list[style.Chart]:
    steps = _steps(record.history, record.fish)
    top = style.round_up(1.05 * max([*record.fish.values(), *(step["escapement"] for step in steps)]))
    x = style.year_axis(years, x_title, most_ticks=5 if small else 12)
    y = style.y_axis("escapement", "Inriver run", top, ticks=3)
    bars = _bars(record.fish, record.standing, _bar_width(goal, years, width))
    return [bars.encode(x=x, y=y), *_dashes(steps, x, y, small)]


def _bar_width(goal: Goal, years: list[int], width: float) -> float:
    return (1.3 if goal.part.brood_line else 0.7) * width / (max(years) - min(years) + 2)


def _bars(fish: Mapping[int, float], standing: Mapping[int, str], size: float) -> style.Chart:
    frame = pd.DataFrame({"year": list(fish), "escapement": list(fish.values())})
    frame["standing"] = [standing.get(year) == "below" for year in fish]
    fill = alt.Fill("standing:N", scale=alt.Scale(domain=[False, True], range=[style.LIGHT, style.DARK]), legend=None)
    return alt.Chart(frame).mark_bar(size=size, stroke=style.MID, strokeWidth=0.4).encode(fill=fill)


def _dashes(steps: Steps, x: alt.X, y: alt.Y, small: bool) -> list[style.Chart]:
    if not steps:
        return []
    lines = alt.Chart(pd.DataFrame(steps)).encode(x=x, x2="end:Q", y=y)
    under = lines.mark_rule(strokeWidth=1.5, color="white")  # so that the dashes show on black bars
    return [under, lines.mark_rule(strokeWidth=1.5, strokeDash=(3, 1.5) if small else style.DASHED)]
