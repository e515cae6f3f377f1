"""The Kobe plot: each year's escapement and harvest rate against those of maximum sustained yield."""

import altair as alt
import numpy as np
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Text
from broodbook.exhibits.formats import chance, fixed, sentences, so_many_of, year_span
from broodbook.exhibits.labels import Axes, year_labels
from broodbook.exhibits.markup import S_MSY, U_MSY
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.subject import Subject
from broodbook.statistics.kobe import QUADRANTS

HEIGHT = 330
INSET = 6
NO_STATUS = "The analysis does not locate the maximum yield, so no year can be set against it."
IN_WORDS = {
    "high_escapement_low_rate": f"escapement reached {S_MSY} with a harvest rate of at most {U_MSY}",
    "high_escapement_high_rate": f"escapement reached {S_MSY} although the harvest rate was above {U_MSY}",
    "low_escapement_low_rate": f"escapement fell short of {S_MSY} although the harvest rate was at most {U_MSY}",
    "low_escapement_high_rate": f"escapement fell short of {S_MSY} with a harvest rate above {U_MSY}",
}


def kobe_text(subject: Subject) -> Text:
    frame = subject.result.frame("kobe")
    if "rate_ratio" not in frame:
        return Text(NO_STATUS)
    last, years = frame.iloc[-1], len(frame)
    short, over = int((frame["escapement_ratio"] < 1).sum()), int((frame["rate_ratio"] > 1).sum())
    told = dict.fromkeys([max(IN_WORDS, key=last.__getitem__), "low_escapement_high_rate"])  # the likeliest and worst
    return Text(
        sentences(
            f"Over {year_span(frame['year'])}, escapement was below {S_MSY} in {so_many_of(short, years, 'years')},",
            f"and the harvest rate was above {U_MSY} in {so_many_of(over, years, 'years')}.",
            f"In {last['year']:.0f}, escapement was {fixed(last['escapement_ratio'])} times {S_MSY} and the harvest",
            f"rate {fixed(last['rate_ratio'])} times {U_MSY}. For that year, the chance is",
            f"{', and '.join(f'{chance(last[name])} that {IN_WORDS[name]}' for name in told)}.",
            "The chances allow for error in that year's escapement and harvest as well as in the curve."
            if any(each.lower for each in subject.result.series["escapement"].values())
            else "The chances allow for error in the curve, and take that year's escapement and harvest as known.",
            "" if subject.result.diagnostics else "They are shares of the replicates that give the curve's intervals.",
        )
    )


def kobe_figure(subject: Subject) -> Figure:
    frame = subject.result.frame("kobe")
    if "rate_ratio" not in frame:
        notice = style.one_row(label=NO_STATUS).mark_text().encode(text="label:N")
        caption = f"Kobe plot of {subject.name}{subject.qualifier}, {year_span(frame['year'])}."
        return Figure(caption, NO_STATUS, style.finish(notice.properties(width=style.WIDTH, height=40)))
    last = frame.iloc[-1]
    right, top = (
        style.round_up(max(2, 1.2 * frame[name].max(), min(last.fillna(0)[f"{name}_upper"], 2 * frame[name].max())))
        for name in ("escapement_ratio", "rate_ratio")
    )
    points = pd.DataFrame(
        {"year": frame["year"], "spawners": frame["escapement_ratio"], "recruits": frame["rate_ratio"]}
    )
    x = style.x_axis("spawners", "Escapement ÷ escapement at MSY", right)
    y = style.y_axis("recruits", "Harvest rate ÷ harvest rate at MSY", top)
    across = style.one_row(
        spawners=last["escapement_ratio_lower"],
        end=last.fillna(right)["escapement_ratio_upper"],
        recruits=last["rate_ratio"],
    )
    upward = style.one_row(
        spawners=last["escapement_ratio"], recruits=last["rate_ratio_lower"], end=last.fillna(top)["rate_ratio_upper"]
    )
    labeled = points.set_index(points["year"].astype(int)).iloc[:-1]  # the last year's intervals would cross its label
    layers = [
        style.one_row(spawners=0, recruits=1, right=1, top=top)
        .mark_rect(**style.SHADE)
        .encode(x=x, y=y, x2="right:Q", y2="top:Q"),
        style.one_row(spawners=1).mark_rule(strokeDash=style.DASHED).encode(x=x),
        style.one_row(recruits=1).mark_rule(strokeDash=style.DASHED).encode(y=y),
        alt.Chart(points).mark_line(color=style.LIGHT, strokeWidth=0.7).encode(x=x, y=y, order="year:Q"),
        alt.Chart(points).mark_point(size=22, fill="white").encode(x=x, y=y),
        across.mark_rule(clip=True).encode(x=x, x2="end:Q", y=y),
        upward.mark_rule(clip=True).encode(x=x, y=y, y2="end:Q"),
        alt.Chart(points.tail(1)).mark_point(size=60, filled=True).encode(x=x, y=y),
    ]
    axes = Axes(x, y, HEIGHT)
    corners = pd.DataFrame(_corner(chance(last[name]), *sides, points, axes) for name, sides in QUADRANTS.items())
    kept_clear = alt.Chart(corners).mark_rule(strokeWidth=style.SIZE).encode(x=x, x2="end:Q", y=y)
    layers.append(year_labels(labeled, [*layers, kept_clear], axes))
    layers.append(alt.Chart(corners).mark_text(align="left", fontWeight="bold").encode(x=x, y=y, text="label:N"))
    return Figure(
        f"Kobe plot of {subject.name}{subject.qualifier}, {year_span(frame['year'])}: each year's escapement over "
        f"{S_MSY} and harvest rate over {U_MSY}, joined in order. The filled point is {last['year']:.0f}, with its 95% "
        "intervals, and each quadrant has in bold the chance that it lay there. In the shaded quadrant, "
        "escapement is below and the harvest rate above those of MSY.",
        f"A path of yearly points across four quadrants, which ends at {fixed(last['escapement_ratio'])} times the "
        f"escapement and {fixed(last['rate_ratio'])} times the harvest rate of maximum sustained yield.",
        style.finish(alt.layer(*layers).properties(width=style.WIDTH, height=HEIGHT)),
    )


def _corner(label: str, right: bool, top: bool, points: pd.DataFrame, axes: Axes) -> dict[str, str | float]:
    """Where a quadrant's chance starts and ends: as near its corner, along the side, as is clear of points."""
    width, spots = style.text_width(label), axes.pixels(points[axes.fields].to_numpy(float))
    left = style.WIDTH - INSET - width if right else INSET
    in_the_way = spots[abs(spots[:, 0] - left - width / 2) < width / 2 + INSET / 2, 1]
    corner, middle = HEIGHT - 2 * INSET if top else 2 * INSET, HEIGHT / axes.ends[1]
    heights = np.linspace(corner, middle + (2 * INSET if top else -2 * INSET))
    height = next((each for each in heights if (abs(in_the_way - each) >= style.SIZE).all()), corner)
    start, level = np.array([left, height]) / axes.size * axes.ends
    return {"label": label, "spawners": start, "end": start + width / style.WIDTH * axes.ends[0], "recruits": level}


KOBE: Exhibits[Subject] = Exhibits(
    figures={"kobe": Entry(kobe_figure, needs="kobe")}, texts={"kobe": Entry(kobe_text, needs="kobe")}
)
