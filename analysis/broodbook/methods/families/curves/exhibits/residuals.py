"""Whether a curve's residuals show a pattern."""

import altair as alt
import pandas as pd

from broodbook.errors import InputError, Problem
from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Text
from broodbook.exhibits.formats import fixed, sentences, several
from broodbook.methods.findings import Fit
from broodbook.methods.subject import Subject


def residuals_text(subject: Subject) -> Text:
    result = subject.result
    residuals = result.frame("residual")["value"]
    parts = [f"The brood of {residuals.idxmax()} did best against the curve, and that of {residuals.idxmin()} worst."]
    fit = Fit.of(result)
    if fit.correlation is not None:
        parts.append(f"The residuals of successive broods have a correlation of {fixed(fit.correlation)}{_judged(fit)}")
    return Text(sentences(*parts))


def _judged(fit: Fit) -> str:
    if fit.allows_for_it:
        but = f", but {fit.found_by} shows that it does not account for all of it" if fit.found_by else ""
        return f". The fit allows for such correlation{but}."
    if not fit.found_by:
        return ", which is within what chance would explain."
    narrow = ", so its intervals may be too narrow" if fit.overstates_precision else ""
    return f". By {fit.found_by}, they are not independent, although the fit assumes that they are{narrow}."


def residuals_figure(subject: Subject) -> Figure:
    result = subject.result
    frame = result.frame("residual").assign(spawners=result.frame("escapement")["value"]).dropna(axis=1, how="all")
    sampled = "upper" in frame
    limit = style.round_up(1.03 * frame.filter(["value", "lower", "upper"]).abs().to_numpy().max())
    y = style.y_axis("value", "Residual", limit, -limit, ticks=4)
    axes = [
        style.year_axis(frame.index.tolist(), "Brood year"),
        style.x_axis("spawners", subject.spawners, style.round_up(1.03 * frame["spawners"].max())),
    ]
    chart, panels = alt.Chart(frame.reset_index()), []
    for x in axes:
        layers = [style.one_row(value=0).mark_rule(color=style.MID).encode(y=y)]
        layers += [chart.mark_rule(strokeWidth=0.8).encode(x=x, y="lower:Q", y2="upper:Q")] if sampled else []
        layers.append(chart.mark_point(filled=True, size=26).encode(x=x, y=y))
        panels.append(alt.layer(*layers).properties(width=style.WIDTH, height=125))
    return Figure(
        f"Residuals of ln(recruits per spawner) for {subject.name}, {subject.years}{subject.qualifier}, by year and "
        f"by spawners{', with 95% credible intervals' if sampled else ''}. A brood above the line returned more than "
        "the curve predicts.",
        f"Residuals by brood year and by spawners, lowest in {frame['value'].idxmin()} and highest in "
        f"{frame['value'].idxmax()}.",
        style.finish(alt.vconcat(*panels)),
    )


def autocorrelation_figure(subject: Subject) -> Figure:
    if "autocorrelation" not in subject.result.tables:
        raise InputError(Problem("The broods lie exactly on the curve, so there are no residuals.", "Check the data."))
    frame = subject.result.frame("autocorrelation")
    limit, grid = frame["limit"][0], style.Grid(2)
    scale = alt.Scale(domain=[0.4, len(frame) + 0.6], nice=False, zero=False)
    x = alt.X("lag:Q", title="Lag", scale=scale, axis=alt.Axis(format="d", values=frame["lag"].tolist()))
    panels = []
    for name, title in (("acf", "Autocorrelation"), ("pacf", "Partial autocorrelation")):
        y = style.y_axis(name, None, 1, -1)
        layers = [
            alt.Chart(pd.DataFrame({name: [-limit, limit]})).mark_rule(strokeDash=style.DASHED).encode(y=y),
            style.one_row(**{name: 0}).mark_rule(color=style.MID).encode(y=y),
            alt.Chart(frame).mark_bar(size=6, color=style.DARK).encode(x=x, y=y),
        ]
        panels.append(grid.panel(layers, title))
    medians = "median " if subject.result.diagnostics else ""
    return Figure(
        f"Autocorrelation (ACF) and partial autocorrelation (PACF) of the {medians}residuals for {subject.name}, "
        f"{subject.years}{subject.qualifier}. By chance alone, one bar in twenty would cross a dashed line.",
        f"Bars of correlation by lag; {several((frame[['acf', 'pacf']].abs() > limit).to_numpy().sum(), 'bar')} of "
        f"{2 * len(frame)} pass the limits.",
        style.finish(grid.of(panels)),
    )
