"""Brood tables, and the yearly runs that they are built from."""

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Column, Figure, Table, Text, numbers, years
from broodbook.exhibits.formats import capitalized, count, fixed, listed, percent, sentences, several, year_span
from broodbook.exhibits.markup import escape
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.subject import Subject, age_mix, years_of
from broodbook.statistics.result import Result


def brood_table(subject: Subject) -> Table:
    result = subject.result
    by_age = _by_age(result, "return_at_age")
    index = list(result.series["recruits" if by_age else "escapement"])
    index = [year for year in index if year in result.series["escapement"]]

    def column(title: str, name: str, spanner: str = "") -> Column:
        values = result.frame(name)["value"].reindex(index)
        return numbers(title, values, fixed if name == "recruits_per_spawner" else count, spanner)

    columns = [years("Brood year", index), column(subject.spawners, "escapement")]
    columns += [column(age, name, "Return at age") for age, name in by_age.items()]
    columns += [column("Recruits", "recruits"), column("Recruits per spawner", "recruits_per_spawner")]
    females = "Yield is recruits less the escapement of both sexes." if "female_share" in result.estimates else ""
    unused = "Broods whose return is unknown or incomplete are not analyzed." if not all(columns[-2].cells) else ""
    listed_years = subject.years.replace(years_of(result), year_span(index))
    return Table(
        f"{subject.spawners}, recruits and yield of {subject.name}, {listed_years}{subject.qualifier}.",
        [*columns, column("Yield", "yield")],
        sentences(assumption(result), _filled(result), unused, females, subject.source),
    )


def run_by_age_table(subject: Subject) -> Table:
    result = subject.result
    run = result.frame("run")["value"]
    columns = [
        numbers(age, result.frame(name)["value"].reindex(run.index), spanner="Run at age")
        for age, name in _by_age(result, "run_at_age").items()
    ]
    return Table(
        f"Run of {subject.name} by total age, {year_span(run.index)}{subject.qualifier}.",
        [years("Year", run.index), *columns, numbers("Total run", run)],
        sentences(
            "Where sampled shares miss 100% by rounding, the ages may miss the total." if _unscaled(result) else ""
        ),
    )


def runs_table(subject: Subject) -> Table:
    series = {"run": "Total run", "recruits": "Recruits of the brood"}
    distinct: dict[str, Result] = {}  # analyses that differ only in their curve share a column
    for analysis, result in subject.results.items():
        if all(any(result.series[name] != other.series[name] for name in series) for other in distinct.values()):
            distinct[analysis] = result
    index = sorted({year for result in distinct.values() for year in result.series["run"]})
    columns = [years("Year", index)]
    for name, title in series.items():
        for analysis, result in distinct.items():
            label = capitalized(escape(subject.labels[analysis]))
            heading, spanner = (label, title) if len(distinct) > 1 else (title, "")
            columns.append(numbers(heading, result.frame(name)["value"].reindex(index), spanner=spanner))
    return Table(
        f"Total runs of {subject.name}, and the recruits from each year's spawners, {year_span(index)}.",
        columns,
        "A blank is a brood that the analysis leaves out.",
    )


def runs_figure(subject: Subject) -> Figure:
    result = subject.result
    run, rate = (result.frame(name)["value"] for name in ("run", "harvest_rate"))
    fish = pd.DataFrame({"Escapement": run * (1 - rate), "Harvest": run * rate}).reset_index()
    stacked = fish.melt("year", var_name="part", value_name="fish").assign(order=lambda rows: rows["part"] == "Harvest")
    index, size = run.index.tolist(), 0.7 * style.WIDTH / (run.index.max() - run.index.min() + 2)
    fill = alt.Fill("part:N", scale=alt.Scale(domain=["Escapement", "Harvest"], range=[style.MID, "white"]))
    bars = (
        alt.Chart(stacked)
        .mark_bar(size=size, stroke=style.DARK, strokeWidth=0.5)
        .encode(style.year_axis(index, None), style.y_axis("fish", "Run", style.round_up(1.03 * run.max())), fill)
        .encode(order="order:Q")
    )
    every_year = rate.reindex(range(min(index), max(index) + 1)).rename_axis("year").reset_index()
    line = alt.Chart(every_year).encode(style.year_axis(index, "Year"), style.y_axis("value", "Harvest rate", 1))
    rates = alt.layer(line.mark_line(strokeWidth=1), line.mark_point(filled=True, size=22))
    return Figure(
        f"Escapement, harvest and harvest rate of {subject.name}, {year_span(index)}{subject.qualifier}.",
        f"Stacked bars of yearly runs of up to {count(run.max())} fish, above a line of harvest rates that reach "
        f"{fixed(rate.max())}.",
        style.finish(
            alt.vconcat(bars.properties(width=style.WIDTH, height=180), rates.properties(width=style.WIDTH, height=100))
        ),
    )


def broods_text(subject: Subject) -> Text:
    result = subject.result
    e = {name: estimate.value for name, estimate in result.estimates.items()}
    rule = ""
    if "filled" in result.series:
        limit = result.settings["incomplete_broods"]["fill_up_to"]
        rule = "A brood is used only if its return is known at every age" + (
            f", or if the ages that it lacks make up at most {limit * 100:g}% of the average run." if limit else "."
        )
    return Text(
        sentences(
            assumption(result),
            rule,
            _filled(result),
            f"The {several(e['broods'], 'brood')} of {year_span([e['first_brood'], e['last_brood']])} have a contrast",
            f"in spawners of {fixed(e['contrast'], int(e['contrast'] < 100))}, and",
            f"{several(e['failed_broods'], 'brood')} returned fewer",
            "fish than spawned.",
        )
    )


def assumption(result: Result) -> str:
    return f"Recruits assume that every run is {mix}." if (mix := age_mix(result)) else ""


def _by_age(result: Result, stem: str) -> dict[str, str]:
    return {name.partition(".")[2]: name for name in result.series if name.startswith(f"{stem}.")}


def _unscaled(result: Result) -> bool:
    ages = [result.settings["ages"], *(catch["ages"] for catch in result.settings["harvests"].values())]
    return any(each and each["balance"] != "rescale" for each in ages)


def _filled(result: Result) -> str:
    filled = {
        year: each.value for year, each in result.series.get("filled", {}).items() if year in result.series["yield"]
    }
    shares = [
        f"{percent(fish / (result.series['recruits'][year].value or 1))} of the return of brood {year}"
        for year, fish in filled.items()
    ]
    return f"Missing ages are given the mean run of that age, which supplies {listed(shares)}." if shares else ""


AGED_RUNS = "run_at_age"  # a brood table has these series only if it was built from runs and their ages
OF_BROODS = Exhibits(
    tables={
        "broods": Entry(brood_table),
        "run-by-age": Entry(run_by_age_table, needs=AGED_RUNS),
        "runs": Entry(runs_table, compares=True, needs=AGED_RUNS),
    },
    figures={"harvest-history": Entry(runs_figure, needs=AGED_RUNS)},
    texts={"broods": Entry(broods_text)},
)
