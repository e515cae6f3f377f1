"""The reconstructed runs of a state-space analysis."""

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Column, Figure, Table, Text, numbers, years
from broodbook.exhibits.formats import count, fixed, listed, percent, rounded_fish, sentences, significant
from broodbook.exhibits.labels import margin_labels
from broodbook.exhibits.markup import S_MAX, S_MSY, U_MSY, escape
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.families.curves.exhibits import OF_A_POSTERIOR, prose
from broodbook.methods.families.curves.exhibits.productivity import OF_CHANGING_PRODUCTIVITY
from broodbook.methods.subject import Subject
from broodbook.statistics.brood_table import HARVEST_BY_DIFFERENCE
from broodbook.statistics.result import Result

STAGES = {"run": "Total run", "inriver_run": "Inriver run", "escapement": "Escapement"}
CV_NOTE = "CV is the posterior standard deviation divided by the mean."


def model_text(subject: Subject) -> Text:
    labels = subject.observation_labels(subject.analyses[0]).values()
    observed = [f"the {each.lower()}" if each in ("Escapement", "Run") else f"“{escape(each)}”" for each in labels]
    ages, trending = list(map(str, _ages(subject.result))), subject.result.settings["maturity"] == "trending"
    drift = "may drift over time" if trending else "are the same for every brood"
    return Text(
        sentences(
            prose.model_text(subject).markup,
            f"Its data on abundance are {listed(['the harvest', *observed])}.",
            "The harvest is the run less the escapement, and its error is taken to be independent of the escapement's."
            * any(note.endswith(HARVEST_BY_DIFFERENCE) for note in subject.result.notes),
            f"Fish return at ages {listed(ages)}, in expected shares that {drift}."
            if len(ages) > 1
            else f"All fish return at age {ages[0]}.",
        )
    )


def runs_text(subject: Subject) -> Text:
    result = subject.result
    run, rate = (result.frame(name)["value"] for name in ("run", "harvest_rate"))
    shares = {age: result.frame(f"age_share.{age}")["value"].mean() for age in _ages(result)}
    main = max(shares, key=shares.__getitem__)
    ages = f" Age {main} was the commonest, at {percent(shares[main])} of an average run." if len(shares) > 1 else ""
    return Text(
        f"The estimated total run averaged {significant(run.mean())} fish, and ranged from {significant(run.min())} in "
        f"{run.idxmin()} to {significant(run.max())} in {run.idxmax()}. Fisheries took {percent(rate.mean())} of it on "
        f"average, and at most {percent(rate.max())}, in {rate.idxmax()}.{ages}"
    )


def abundance_table(subject: Subject) -> Table:
    result = subject.result
    shown = {name: title for name, title in (STAGES | {"recruits": "Recruits"}).items() if name in result.series}
    return Table(
        f"Posterior medians of {listed(title.lower() for title in shown.values())} of {subject.name}, {subject.years}.",
        _medians_and_cvs(result, shown),
        f"Recruits are by brood year, and include the model's estimate of ages that are not in the data. {CV_NOTE}",
    )


def run_by_age_table(subject: Subject) -> Table:
    shown = {f"run_at_age.{age}": f"Age {age}" for age in _ages(subject.result)}
    return Table(
        f"Posterior medians of the total run of {subject.name} by age, {subject.years}.",
        _medians_and_cvs(subject.result, shown),
        f"Medians need not add up to the median of the total run. {CV_NOTE}",
    )


def observations_figure(subject: Subject) -> Figure:
    result, labels = subject.result, subject.observation_labels(subject.analyses[0])
    by_series: dict[tuple[str, str], list[str]] = {}
    for name in labels:
        declared = result.settings["observations"].get(
            name, {"of": name if name == "run" else "escapement", "after": None}
        )
        series = f"after.{declared['after']}" if declared["after"] else declared["of"]
        by_series.setdefault((series, STAGES[declared["of"]]), []).append(name)
    x = style.year_axis(list(result.series["run"]), "Year")
    panels = []
    for index, ((series, title), names) in enumerate(by_series.items()):
        modeled = result.frame(series).reset_index()
        seen = pd.concat(result.frame(f"observed.{name}").assign(source=labels[name]) for name in names).reset_index()
        y = style.y_axis("value", "Fish", style.round_up(max(modeled["upper"].max(), 1.03 * seen["value"].max())))
        scale = alt.Scale(domain=[labels[name] for name in names], range=style.SHAPES)
        marks = alt.Chart(seen).mark_point(size=36, fill="white")
        layers = [
            *_median_and_band(modeled, x, y),
            alt.Chart(seen).mark_rule(strokeWidth=0.8, clip=True).encode(x=x, y="lower:Q", y2="upper:Q"),
            marks.encode(x=x, y=y, shape=alt.Shape("source:N", scale=scale, legend=alt.Legend(columns=3))),
        ]
        heading = style.panel_title(index, title) if len(by_series) > 1 else title
        panels.append(alt.layer(*layers).properties(width=style.WIDTH, height=210, title=heading))
    has_index = any(name.startswith("scale.") for name in result.estimates)
    index_note = "Each relative index is divided by its median scale. " if has_index else ""
    return Figure(
        f"Modeled abundance of {subject.name}, {subject.years}, and the observations behind it. The line is the "
        f"posterior median, within its 95% credible interval. {index_note}"
        "Absolute estimates with a given or assumed CV have 95% error bars.",
        f"Modeled abundance by year, with points for {listed(labels.values())}.",
        style.finish(alt.vconcat(*panels).resolve_scale(shape="independent")),
    )


def trends_figure(subject: Subject) -> Figure:
    result = subject.result
    shown = {
        "escapement": ("Escapement", ("s_msy", "s_max")),
        "recruits": ("Recruits, by brood year", ()),
        "run": ("Total run", ()),
        "residual": ("Productivity residual, by brood year", ()),
        "harvest_rate": ("Harvest rate", ("u_msy",)),
    }
    span, width, height = [*result.series["recruits"], *result.series["run"]], style.WIDTH - 25, 92
    panels = []
    for index, (series, (title, references)) in enumerate(shown.items()):
        frame = result.frame(series).reset_index()
        top = 1 if series == "harvest_rate" else style.round_up(max(frame["upper"].max(), -frame["lower"].min()))
        x = style.year_axis(span, "Year" if index == len(shown) - 1 else None)
        y = style.y_axis("value", None, top, -top if series == "residual" else 0, ticks=4)
        layers = _median_and_band(frame, x, y)
        if series == "residual":
            layers.append(style.one_row(value=0).mark_rule(strokeWidth=0.6).encode(y=y))
        drawn = {name: value for name in references if (value := result.estimates[name].value) <= top}
        for name, dash in zip(references, (style.DASHED, style.LONG_DASH), strict=False):
            if name in drawn:
                layers.append(style.one_row(value=drawn[name]).mark_rule(strokeDash=dash).encode(y=y))
        layers += margin_labels({name.upper(): value for name, value in drawn.items()}, top, width, height)
        panels.append(alt.layer(*layers).properties(width=width, height=height, title=style.panel_title(index, title)))
    runs = result.frame("run")["value"]
    return Figure(
        f"Escapement, recruits, total run, productivity residuals and harvest rate of {subject.name}, {subject.years}: "
        f"posterior medians within their 95% credible intervals. Dashed lines are the medians of {S_MSY}, {S_MAX} and "
        f"{U_MSY}, where they fall within the panel.",
        f"Five time series. The run is largest in {runs.idxmax()}, at {count(runs.max())} fish, and smallest in "
        f"{runs.idxmin()}, at {count(runs.min())}.",
        style.finish(alt.vconcat(*panels, spacing=8)),
    )


def ages_figure(subject: Subject) -> Figure:
    result, ages = subject.result, _ages(subject.result)
    shown = {
        "maturity": "Age at maturity, by brood year",
        "age_share": "Modeled age composition of the run",
        "sampled_age_share": "Sampled age composition",
        "run_at_age": "Total run by age",
    }
    span = [*result.series["recruits"], *result.series["run"]]
    greys = [f"#{f'{round(40 + 200 * index / max(len(ages) - 1, 1)):02x}' * 3}" for index in range(len(ages))]
    legend = alt.Legend(symbolStrokeColor=style.DARK, symbolStrokeWidth=0.5)
    fill = alt.Fill("label:N", scale=alt.Scale(domain=[f"Age {age}" for age in ages], range=greys), legend=legend)
    panels = []
    for index, (series, title) in enumerate(shown.items()):
        frames = [result.frame(f"{series}.{age}")[["value"]].assign(age=age, label=f"Age {age}") for age in ages]
        shares = series != "run_at_age"
        y = alt.Y("value:Q", title="Proportion" if shares else "Fish", stack="normalize" if shares else "zero")
        bars = alt.Chart(pd.concat(frames).reset_index()).mark_bar(
            size=0.85 * style.WIDTH / (max(span) - min(span) + 2), stroke=style.DARK, strokeWidth=0.3
        )
        x = style.year_axis(span, "Year" if index == len(shown) - 1 else None)
        bars = bars.encode(x=x, y=y.axis(tickCount=4, format=".1f" if shares else ",d"), fill=fill, order="age:Q")
        panels.append(bars.properties(width=style.WIDTH, height=112, title=style.panel_title(index, title)))
    return Figure(
        f"Age structure of {subject.name}, {subject.years}. Modeled values are posterior medians; a gap in the "
        "samples is a year without one.",
        f"Stacked bars by year for ages {listed(map(str, ages))}: maturity, modeled and sampled shares, and "
        "numbers of fish.",
        style.finish(alt.vconcat(*panels, spacing=8)),
    )


def _ages(result: Result) -> list[int]:
    return [int(name.removeprefix("maturity.")) for name in result.series if name.startswith("maturity.")]


def _medians_and_cvs(result: Result, titles: dict[str, str]) -> list[Column]:
    index = sorted({year for name in titles for year in result.series[name]})
    columns = [years("Year", index)]
    for name, title in titles.items():
        frame = result.frame(name).reindex(index)
        columns += [numbers("Median", frame["value"], rounded_fish, title), numbers("CV", frame["cv"], fixed, title)]
    return columns


def _median_and_band(frame: pd.DataFrame, x: alt.X, y: alt.Y) -> list[style.Chart]:
    band = alt.Chart(frame).mark_area(color=style.LIGHT, opacity=0.6, clip=True).encode(x=x, y="lower:Q", y2="upper:Q")
    return [band, alt.Chart(frame).mark_line(clip=True).encode(x=x, y=y)]


EXHIBITS = (
    OF_A_POSTERIOR
    | OF_CHANGING_PRODUCTIVITY
    | Exhibits(
        tables={"abundance": Entry(abundance_table), "run-by-age": Entry(run_by_age_table, needs="run_at_age")},
        figures={
            "observations": Entry(observations_figure),
            "trends": Entry(trends_figure),
            "ages": Entry(ages_figure),
        },
        texts={"model": Entry(model_text), "runs": Entry(runs_text)},
    )
)
