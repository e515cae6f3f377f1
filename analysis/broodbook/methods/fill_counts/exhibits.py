"""Counted and filled fish."""

from dataclasses import replace

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Column, Figure, Table, Text, numbers, words, years
from broodbook.exhibits.formats import (
    capitalized,
    count,
    fixed,
    interval,
    listed,
    percent,
    sentences,
    several,
    so_many_of,
)
from broodbook.exhibits.markup import escape
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.subject import Subject
from broodbook.statistics.result import Result

MOST_COLUMNS = 10
PARTS = {"counted": "Counted", "filled": "Filled in"}


def years_table(subject: Subject) -> Table:
    result, rows = subject.result, _years(subject.result)
    column = years("Year", rows.index)
    marked = [cell + "\u00a0{sup}`a`" * bool(flag) for cell, flag in zip(column.cells, rows["flagged"], strict=True)]
    escapement = result.series["escapement"].values()
    bounds = [interval(each, count) if each.cv else "" for each in escapement]
    return Table(
        f"Fish counted and filled in for {subject.name}, {subject.years}.",
        [
            replace(column, cells=marked),
            numbers("Counted", rows["counted"]),
            numbers(f"{_kind(result).capitalize()}s", rows["cells"], spanner="Filled in"),
            numbers("Fish", rows["filled"], spanner="Filled in"),
            numbers("Percent", 100 * rows["filled_share"], spanner="Filled in"),
            numbers("Total", rows["escapement"], spanner="Escapement"),
            words("95% interval", bounds, "Escapement", numeric=True),
            numbers("CV", [each.cv or None for each in escapement], fixed, "Escapement"),
        ],
        sentences(
            "The interval and the CV are those of the filling alone.",
            subject.source,
            f"{{sup}}`a`\u00a0{_flag(result)}" if rows["flagged"].any() else "",
        ),
    )


def cells_table(subject: Subject) -> Table:
    """Years down the side and streams across, if they fit; otherwise the years with most filled in, across."""
    result, kind = subject.result, _kind(subject.result)
    cells = result.frame(f"{kind}s").astype({"year": int})
    places, which = cells[kind].unique(), ""
    counts, filled = (cells.pivot(index=kind, columns="year", values=each).loc[places] for each in ("count", "filled"))
    if kind == "stream" and len(places) <= MOST_COLUMNS:
        counts, filled = counts.T, filled.T
        first = years("Year", counts.index)
    else:
        if counts.shape[1] > MOST_COLUMNS:
            rows = _years(result)[::-1]
            shown = rows[rows["cells"] >= min(rows["cells"].max(), 1)]["filled_share"].nlargest(MOST_COLUMNS)
            counts = counts[sorted(shown.index)].dropna(how="all")
            which = f", in the {several(len(shown), 'year')} with most filled in"
            which = which if rows["cells"].any() else f", in the last {len(shown)} years"
        first = words(kind.capitalize(), (escape(name.removeprefix("day ")) for name in counts.index))
    return Table(
        f"Counts of {subject.name} by {kind}, {subject.years}{which}.",
        [first, *(_marked(str(name), counts[name], filled.loc[counts.index, name]) for name in counts)],
        sentences("Numbers in bold italics were filled in.", subject.source),
    )


def fish_figure(subject: Subject) -> Figure:
    rows, bounds = _years(subject.result), subject.result.frame("escapement").query("cv > 0").reset_index()
    span = rows.index.tolist()
    bars = pd.concat(
        [
            pd.DataFrame({"year": span, "fish": 0, "end": rows["counted"], "part": PARTS["counted"]}),
            pd.DataFrame({"year": span, "fish": rows["counted"], "end": rows["escapement"], "part": PARTS["filled"]}),
        ]
    )
    highest = rows["escapement"].max()
    top = style.round_up(1.05 * min(max([highest, *bounds["upper"]]), 1.5 * highest))
    x, y = style.year_axis(span, "Year"), style.y_axis("fish", "Escapement", top)
    fill = alt.Fill("part:N", scale=alt.Scale(domain=list(PARTS.values()), range=[style.LIGHT, "white"]))
    size = min(0.7 * style.WIDTH / (span[-1] - span[0] + 2), 40)
    layers = [
        alt.Chart(bars).mark_bar(size=size, stroke=style.DARK, strokeWidth=0.5).encode(x=x, y=y, y2="end:Q", fill=fill),
        alt.Chart(bounds[["year", "lower", "upper"]].rename(columns={"lower": "fish"}))
        .mark_rule(clip=True, strokeWidth=1)
        .encode(x=x, y=y, y2="upper:Q"),
    ]
    if flagged := rows.index[rows["flagged"] > 0].tolist():
        marks = alt.Chart(pd.DataFrame({"year": flagged})).mark_text(text="×", fontSize=18, baseline="bottom", dy=-1)
        layers.append(marks.encode(x=x, y=alt.value(0)))
    return Figure(
        sentences(
            f"Fish counted and filled in for {subject.name}, {subject.years}.",
            "Vertical lines are 95% intervals." if len(bounds) else "",
            f"A cross marks a year that is over {percent(subject.result.settings['most_filled'])} filled in."
            if flagged
            else "",
        ),
        f"Bars of yearly escapement, of which at most {percent(rows['filled_share'].max())} was filled in.",
        style.finish(alt.layer(*layers).properties(width=style.WIDTH, height=230)),
    )


def filling_text(subject: Subject) -> Text:
    result, rows = subject.result, _years(subject.result)
    settings, kind = result.settings, _kind(result)
    whole = f"Each escapement is the sum of the year's {'daily' if kind == 'day' else 'stream'} counts."
    whole = whole.replace("stream counts", "peak counts of the streams") if settings["peak"] else whole
    if not rows["cells"].any():
        return Text(sentences(whole, "None had to be filled in.", _count_error(subject), subject.warnings_in_bold))
    most = rows["filled_share"].idxmax()
    peers = f"the years within {settings['window'] // 2} of it" if settings["window"] else "the other years"
    frozen = listed(map(str, sorted(settings["freeze"])))
    return Text(
        sentences(
            whole,
            f"Counts were missing in {so_many_of(int((rows['cells'] > 0).sum()), len(rows), 'years')}.",
            f"Gaps of up to {settings['interpolate']} days were bridged by a straight line, and any other missing day"
            if settings["interpolate"]
            else f"Each missing {kind}",
            f"was filled in from the size of that year's run and the {kind}'s share of the run in {peers}.",
            "Days before a year's first count or after its last were not filled." * (settings["season"] == "own"),
            f"Years up to {frozen} were filled from no later year, so that their totals stand." * bool(frozen),
            f"The fish filled in are {_small_percent(rows['filled'].sum() / rows['escapement'].sum())} of all, and at",
            f"most {_small_percent(rows['filled_share'].max())} of a year's, in {most}.",
            _count_error(subject),
            subject.warnings_in_bold,
        )
    )


def _small_percent(share: float) -> str:
    return percent(share) if share >= 0.005 else "under 1%"


def _count_error(subject: Subject) -> str:
    """Nothing, unless the stock has a model that allows for errors of observation."""
    if not any(map(subject.observation_labels, subject.stock.results)):
        return ""
    return f"Apart from any filling, a count is given a CV of {subject.result.settings['count_cv']:g}."


def _flag(result: Result) -> str:
    fate = "kept in" if result.settings["keep_flagged"] else "left out of"
    return f"Over {percent(result.settings['most_filled'])} filled in, and {fate} later analyses."


def _kind(result: Result) -> str:
    return "day" if "days" in result.tables else "stream"


def _years(result: Result) -> pd.DataFrame:
    rows = pd.DataFrame({name: result.frame(name)["value"] for name in result.series})
    cells = result.frame(f"{_kind(result)}s")
    return rows.assign(cells=cells["filled"].groupby(cells["year"].astype(int)).sum())


def _marked(heading: str, counts: pd.Series, filled: pd.Series) -> Column:
    column = numbers(escape(capitalized(heading)), counts)
    cells = [f"***{cell}***" if mark == 1 else cell for cell, mark in zip(column.cells, filled, strict=True)]
    return replace(column, cells=cells)


EXHIBITS = Exhibits(
    tables={"filled-years": Entry(years_table), "filled-counts": Entry(cells_table)},
    figures={"filled-fish": Entry(fish_figure)},
    texts={"filling": Entry(filling_text)},
)
