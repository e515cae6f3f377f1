"""How the results move when an assumption is changed, or when the last years are dropped."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

import altair as alt
import pandas as pd

from broodbook.errors import InputError, Problem
from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import (
    capitalized,
    count,
    fixed,
    goal_range,
    listed,
    percent,
    rise_or_fall,
    sentences,
    several,
)
from broodbook.exhibits.goal_wording import in_brief, range_cell
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.exhibits.quantities import in_prose, stated
from broodbook.inputs.settings.goals import Range
from broodbook.methods.registry import METHODS
from broodbook.methods.subject import years_of
from broodbook.reviews.exhibits.group import years_alone
from broodbook.reviews.exhibits.selection import StockSubject
from broodbook.reviews.findings import changes_only_years
from broodbook.reviews.stock import StockResults
from broodbook.reviews.variants import RETROSPECTIVE, is_idle, new_warnings
from broodbook.statistics.goal import Goal
from broodbook.statistics.monte_carlo import is_noise
from broodbook.statistics.result import Estimate, Result

MEASURES = dict.fromkeys(each for method in METHODS.values() for each in method.wording.variant_measures)
LONGEST_LABEL = 170


@dataclass(frozen=True)
class _Row:
    label: str
    analysis: str
    """The one that was changed."""
    result: Result
    base: Result
    proposed: Range | None
    performance: dict[str, dict[str, float]]

    @property
    def s_msy(self) -> Estimate | None:
        return None if self.result.objection else self.result.estimates.get("s_msy")

    @property
    def change(self) -> float | None:
        base = None if self.base.objection else self.base.estimates.get("s_msy")
        return (
            self.s_msy.value / base.value - 1
            if self.s_msy and base and base.value and self.result is not self.base
            else None
        )

    @property
    def new_warnings(self) -> list[str]:
        return [] if self.result is self.base else new_warnings(self.result, self.base)


def by_goal(stock: StockResults, analyses: list[str]) -> list[list[str]]:
    """The analyses in groups that are judged by the same goal, and count the same fish. A test stands alone."""
    groups: dict[object, list[str]] = {}
    for name in analyses:
        declared = stock.plan.declared[name]
        alike = (id(stock.goal_of(name)), declared.settings.counts_females)
        groups.setdefault(name if METHODS[declared.method].estimator.test else alike, []).append(name)
    return list(groups.values())


def _rows(subject: StockSubject, kind: str) -> tuple[list[_Row], Goal | None]:
    stock, rows = subject.stock, []
    tried = [each for each in stock.variants if each.variant.kind == kind and each.variant.base in subject.analyses]
    if not (bases := list(dict.fromkeys(each.variant.base for each in tried))):
        raise InputError(Problem(f"{subject.plain_name} has no {kind} to show.", f"Declare '{kind}' in its stock.yml."))
    if len(groups := by_goal(stock, bases)) > 1:
        remedy = f'Name the analyses of one goal, as in ("{kind}", "{stock.plan.declared[groups[-1][0]].name}").'
        raise InputError(Problem(f"The {kind} of several goals cannot be shown together.", remedy))
    labels = Counter(each.variant.label.casefold() for each in tried)
    for name in bases:
        base, goal = stock.results[name], stock.goal_of(name)
        label = (
            "All years"
            if kind == RETROSPECTIVE
            else f"As analyzed, {subject.labels[name]}"
            if len(bases) > 1
            else "As analyzed"
        )
        measured = goal.performance[name].get("recommended", {}) if goal else {}
        rows.append(_Row(label, name, base, base, goal.proposed_by.get(name) if goal else None, measured))
        for each in (each for each in tried if each.variant.base == name):
            label = f"Through {each.variant.label}" if kind == RETROSPECTIVE else capitalized(each.variant.label)
            label += f" ({each.variant.name})" * (labels[each.variant.label.casefold()] > 1)
            rows.append(_Row(label, name, each.result, base, each.proposed, each.performance))
    return rows, stock.goal_of(bases[0])


def whose(subject: StockSubject) -> str:
    """In plain text. A stock's later goals go by their own names."""
    goal = subject.stock.goal_of(subject.analyses[0])
    return goal.name if goal and len(subject.stock.plan.parts) == 1 < len(subject.stock.goals) else subject.plain_name


def _title(subject: StockSubject, kind: str, rows: list[_Row]) -> str:
    what = f"{S_MSY} and the goal" if rows[0].s_msy else "the goal"
    name = escape(whose(replace(subject, analyses=(rows[0].analysis,))))
    return (
        f"Retrospective of {what} for {name}, as the last years are dropped."
        if kind == RETROSPECTIVE
        else f"Sensitivity of {what} for {name} to changed assumptions."
    )


def variants_table(subject: StockSubject, kind: str) -> Table:
    rows, goal = _rows(subject, kind)
    columns = [words("Data" if kind == RETROSPECTIVE else "Change", [escape(row.label) for row in rows])]
    spans = [years_of(row.result) for row in rows]
    if kind != RETROSPECTIVE and len(set(spans)) > 1:
        columns.append(words("Years", spans))
    if any(row.s_msy for row in rows):
        styles = [in_prose(row.result, "s_msy") for row in rows]
        columns += [
            numbers("Estimate", [row.s_msy and row.s_msy.value for row in rows], styles, S_MSY),
            numbers("Lower", [row.s_msy and row.s_msy.lower for row in rows], styles, S_MSY),
            numbers("Upper", [row.s_msy and row.s_msy.upper for row in rows], styles, S_MSY),
            numbers("Change (%)", [row.change and 100 * row.change for row in rows], partial(fixed, decimals=0), S_MSY),
        ]
    if goal:
        columns.append(
            words("The rule's range", [range_cell(row.proposed) or "No range" for row in rows], numeric=True)
        )
    for spanner, heading, side, name, form in MEASURES:
        if any(values := [row.performance.get(side, {}).get(name) for row in rows]) or 0 in values:
            columns.append(numbers(heading, values, form, spanner))
    sampled = [checks for row in rows if (checks := row.result.diagnostics)]
    return Table(
        _title(subject, kind, rows),
        columns,
        sentences(
            _methods_note(rows),
            f"The goal's bounds are those recommended, {goal_range(goal.recommended)}."
            if goal and goal.recommended
            else "",
            f"Over these fits the largest R-hat is {fixed(max(each['max_rhat'] for each in sampled), 3)}, "
            "and the least "
            f"bulk effective sample size {count(min(each['min_ess'] for each in sampled))}."
            if sampled
            else "",
            *(f"{escape(row.label)}: {escape(warning)}" for row in rows for warning in row.new_warnings),
        ),
    )


def _methods_note(rows: list[_Row]) -> str:
    """The first row's kind of interval, and the rows that have another, or another method."""

    def limits(row: _Row) -> str:
        level, kind = row.result.settings.get("confidence"), row.result.settings.get("interval", "bootstrap")
        return "" if not row.s_msy else f"a {percent(level)} {kind} interval" if level else "a 95% credible interval"

    told = [f"The limits of {S_MSY} are those of {limits(rows[0])}." if limits(rows[0]) else ""]
    for row in rows[1:]:
        method = f"the {METHODS[row.result.method].summary}" * (row.result.method != rows[0].result.method)
        if own := [each for each in (method, limits(row) * (limits(row) != limits(rows[0]))) if each]:
            told.append(f"“{escape(row.label)}” has {listed(own)}.")
    return sentences(*told)


def variants_text(subject: StockSubject, kind: str) -> Text:
    rows, _ = _rows(subject, kind)
    changed = [row for row in rows if not is_idle(row.result, row.base)]
    lead = (
        (f"With up to {several(len(changed), 'year')} dropped" if len(changed) > 1 else "With the last year dropped")
        if kind == RETROSPECTIVE
        else _circumstance(changed[0])
        if len(changed) == 1
        else f"Under {several(len(changed), 'changed assumption')}"
    )
    moved = {row.label: (row, row.change, row.s_msy.value) for row in changed if row.change is not None and row.s_msy}
    parts = []
    if moved:
        rising = [stated(row.result, "s_msy") for row, *_ in sorted(moved.values(), key=lambda each: each[2])]
        row, change, _ = max(moved.values(), key=lambda each: abs(each[1]))
        within = f"lies within {rising[0]}–{rising[-1]}" if rising[0] != rising[-1] else f"is {rising[0]}"
        told_of_s_msy = f"{lead}, {S_MSY} {within}"
        if all(is_noise("s_msy", each.base, each.result) for each, *_ in moved.values()):
            parts.append(f"{told_of_s_msy}. No change is larger than the error of sampling.")
        elif len(changed) == 1:
            parts.append(f"{told_of_s_msy}, {rise_or_fall(change)}.")
        else:
            which = "The largest change" if len(moved) > 1 else "That"
            parts.append(f"{told_of_s_msy}. {which} is {rise_or_fall(change)}, in the case “{escape(row.label)}”.")
    if ranges := [row.proposed for row in changed if row.proposed]:
        bounds = {
            side: sorted({each[place] or 0 for each in ranges} - {0}) for place, side in enumerate(("lower", "upper"))
        }
        told = [
            f"{side} bound "
            f"{f'is {count(found[0])}' if len(found) == 1 else f'runs from {count(found[0])} to {count(found[-1])}'}"
            for side, found in bounds.items()
            if found
        ]
        parts.append(f"{'The' if moved else f'{lead}, the'} rule's {' and its '.join(told)}.")
    if lost := [f"“{escape(row.label)}”" for row in changed if not row.proposed and (rows[0].proposed or ranges)]:
        parts.append(f"The rule gives no range for {listed(lost)}.")
    if changed and not ranges and not rows[0].proposed and not moved:
        parts.append(f"{lead}, the rule still gives no range.")
    doubts = {f"“{escape(row.label)}”": in_brief(row.new_warnings) for row in rows if row.new_warnings}
    for doubt in dict.fromkeys(doubts.values()):
        parts.append(f"**For {listed(label for label, own in doubts.items() if own == doubt)}, {doubt}.**")
    return Text(sentences(*parts))


def _circumstance(row: _Row) -> str:
    if changes_only_years(row.result, row.base):
        return f"With {years_alone(row.result)}"
    return f"In the case “{escape(row.label)}”"


def variants_figure(subject: StockSubject, kind: str) -> Figure:
    rows, goal = _rows(subject, kind)
    curves = any(row.s_msy for row in rows)
    spans = (
        [
            (row.label, row.s_msy.value, row.s_msy.lower, row.s_msy.upper)
            if row.s_msy
            else (row.label, None, None, None)
            for row in rows
        ]
        if curves
        else [(row.label, row.proposed and row.proposed[0], *(row.proposed or (None, None))) for row in rows]
    )
    frame = pd.DataFrame(spans, columns=["analysis", "spawners", "lower", "upper"]).astype(
        {"spawners": float, "lower": float, "upper": float}
    )
    reach = min(frame["upper"].fillna(0).max(), 3 * frame["spawners"].fillna(0).max())
    top = style.round_up(1.05 * max(reach, frame["spawners"].fillna(0).max(), style.goal_top(goal)))
    chances = pd.DataFrame(
        [
            (row.label, f"{capitalized(side)} bound", each["optimal_yield_90"])
            for row in rows
            for side, each in row.performance.items()
            if "optimal_yield_90" in each
        ],
        columns=["analysis", "bound", "probability"],
    )
    labels = [row.label for row in rows]
    margin = min(6 * max(map(len, labels)), LONGEST_LABEL)
    width, height = style.WIDTH + 40 - margin - (175 if len(chances) else 0), 26 * len(rows)
    y = alt.Y("analysis:N", title=None, scale=alt.Scale(domain=labels), axis=alt.Axis(labelLimit=LONGEST_LABEL))
    x, chart = style.x_axis("spawners", "S_MSY" if curves else "The rule's range", top, ticks=3), alt.Chart(frame)
    any_point = bool(frame["spawners"].notna().any())
    scaled = any_point or style.goal_top(goal)
    x = x if scaled else x.axis(labels=False, ticks=False)
    layers = [
        *style.goal_band(goal, top, width=width),
        chart.mark_rule(clip=True).encode(x="lower:Q", x2="upper:Q", y=y),
        chart.mark_point(filled=True, size=45).encode(x=x, y=y),
    ]
    if len(blank := frame[frame["spawners"].isna()]):
        none = alt.value("No estimate" if curves else "No range")
        layers.append(alt.Chart(blank).mark_text(align="left").encode(x=alt.value(8), y=y, text=none))
    panels = [alt.layer(*layers).properties(width=width, height=height)]
    if len(chances):
        shape = alt.Shape("bound:N", scale=alt.Scale(range=style.SHAPES[1:3]))
        marks = (
            alt.Chart(chances)
            .mark_point(size=45)
            .encode(style.x_axis("probability", "P(90% of MSY)", 1, ticks=4), y.axis(None), shape)
        )
        panels.append(marks.properties(width=160, height=height))
    key = (
        "Points are estimates, and lines their intervals, which may run past the axis."
        if curves
        else "Each line is the range that the rule proposes."
        if frame["upper"].notna().any()
        else "Each point is the lower bound that the rule proposes." * any_point
    )
    return Figure(
        sentences(
            _title(subject, kind, rows),
            key,
            style.goal_band_caption(goal),
            "On the right is the chance of a near-maximum yield at each recommended bound." * bool(len(chances)),
        ),
        f"{capitalized(several(len(rows), 'analysis', 'analyses'))}, one above another, "
        + (f"on a common axis of up to {count(top)} spawners." if scaled else "none of which gives a range."),
        style.finish(alt.hconcat(*panels)),
    )
