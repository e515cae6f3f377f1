"""Escapement from repeated surveys: the area under the curve of live fish, over the time that a fish stays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from broodbook.errors import InputError, Problem, choose_from, first_few
from broodbook.inputs.columns import fields
from broodbook.inputs.columns.table import Column, Table
from broodbook.inputs.feeds import empty_years, with_empty_years
from broodbook.methods.auc.curves import CURVE, HIGH_END, divide
from broodbook.methods.auc.settings import HIGHEST_EFFICIENCY, LONGEST_LIFE, AucSettings
from broodbook.methods.estimator import Estimator
from broodbook.statistics.result import Estimate, Progress, Result, as_table, key_of, keys_of, observed, plain

OUTPUTS = frozenset({"fish_days", "escapement", "streams", "district", "district_fish_days", "surveyed", "left_out"})
BY_DISTRICT = {"escapement": "district", "fish_days": "district_fish_days"}


class Surveys(NamedTuple):
    visits: pd.DataFrame
    """One row a survey, in order. A visit without a count is no survey."""
    listed_years: pd.Index
    """All that the table has a row for."""


def prepare(settings: AucSettings, tables: Mapping[str, Table]) -> Surveys:
    table = tables[settings.data]
    count = table.require("count").values
    table.stop_if_faulty()
    whole, table = table, table.rows_where(count.notna())
    visits = fields.days(table, "date", settings.date_order).assign(
        district=fields.labels(table, table.header("district"), needed=True),
        stream=fields.labels(table, table.header("stream"), needed=True),
        count=count.dropna(),
        efficiency=_factor(table, settings.observer_efficiency, 0, HIGHEST_EFFICIENCY),
        life=_factor(table, settings.stream_life, 0.99, LONGEST_LIFE),
    )
    if settings.district:
        keys = fields.each_distinct(visits["district"], key_of)
        if key_of(settings.district) not in set(keys):
            table.fault(
                f"No survey is of the district '{settings.district}'.", choose_from(settings.district, keys.unique())
            )
        visits = visits[keys == key_of(settings.district)]
    table.stop_if_faulty()
    visits = visits[visits["year"].isin([year for year in set(visits["year"]) if settings.keeps(int(year))])]
    visits = divide(table.rows_where(table.sheet.cells.index.isin(visits.index)), visits, settings)
    fields.refuse_long_gaps(table, visits, CURVE)
    for row in (
        visits.index[visits["life"] - visits.groupby(CURVE)["life"].transform("first") != 0]
        if settings.stream_life
        else ()
    ):
        table.fault(
            "The stream life differs from that in the stream's first row of the year.", "Give it one value.", row
        )
    if visits.empty or visits.groupby(CURVE).size().max() < settings.fewest_surveys:
        table.fault(
            f"No stream has {settings.fewest_surveys} surveys in a year.", "Check the count column and the years."
        )
    table.stop_if_faulty()
    return Surveys(visits.sort_values([*CURVE, "day"]), _listed_years(whole, settings))


def _listed_years(table: Table, settings: AucSettings) -> pd.Index:
    """Read from a copy of the table, since a row with no count needs no date."""
    days = fields.days(Table(table.sheet, settings.roles(settings.data), table.decimal), "date", settings.date_order)
    return pd.Index([int(year) for year in days["year"].dropna().unique() if settings.keeps(int(year))])


def fit(data: Surveys, settings: AucSettings, progress: Progress) -> Result:
    curves = _curves(data.visits, settings)
    measures = ["fish_days", "escapement"] if settings.stream_life else ["fish_days"]
    used = curves.dropna(subset="fish_days")
    streams = used.groupby(["district", "stream", "year"])[measures].sum().reset_index()
    sums = (
        streams.groupby(["district", "year"])
        .agg(streams=("stream", "size"), **{each: (each, "sum") for each in measures})
        .reset_index()
    )
    totals = sums.groupby("year")[["streams", *measures]].sum()
    series = {name: observed(totals[name]) for name in (*reversed(measures), "streams")}
    places = (streams["district"] + " " + streams["stream"]).str.strip()
    series |= _by_label(streams, places, {name: name for name in measures})
    series |= _by_label(sums, sums["district"], {name: BY_DISTRICT[name] for name in measures})
    curves, surveys = _with_reaches_named(curves), _with_reaches_named(data.visits.drop(columns="life"))
    return Result(
        estimates=plain({"surveyed": len(used), "left_out": len(curves) - len(used)}),
        series=series,
        warnings=_doubts(curves, settings),
        tables={"streams": as_table(curves), "sums": as_table(sums), "surveys": as_table(surveys)}
        | empty_years(data.listed_years, totals.index),
    )


def export(result: Result) -> pd.DataFrame:
    """One row a year: the escapement of all streams, and that of each district under its key."""
    if "escapement" not in result.series:
        raise InputError(
            Problem("Without a 'stream_life', the surveys give no escapement for another analysis.", "State it.")
        )
    names = [name for name in result.series if name == "escapement" or name.startswith("district.")]
    years = pd.DataFrame({name.removeprefix("district."): result.frame(name)["value"] for name in names})
    return with_empty_years(years, result.tables).reset_index()


def _factor(table: Table, given: float | str | None, above: float, most: float) -> Any:
    if not isinstance(given, str):
        return np.nan if given is None else given
    column = table.column(given, "amount")
    outside = ~((column.values > above) & (column.values <= most))
    table.refuse(
        Column(column.header, column.values),
        outside,
        f"This survey needs a value above {above:.0f}, up to {most}.",
        "Give one.",
    )
    return column.values


def _curves(visits: pd.DataFrame, settings: AucSettings) -> pd.DataFrame:
    """Fish-days by trapezoids, of the counts corrected for the fish that the observer missed."""
    visits = visits.assign(fish=visits["count"] / visits["efficiency"])
    before = visits.groupby(CURVE)[["day", "fish"]].shift()
    trapezoids = (visits["day"] - before["day"]) * (visits["fish"] + before["fish"]) / 2
    seasons = visits.assign(area=trapezoids).groupby(CURVE)
    curves = seasons["count"].agg(surveys="size", first_count="first", peak_count="max", last_count="last")
    area, life = seasons["area"].sum().where(curves["surveys"] >= settings.fewest_surveys), seasons["life"].first()
    if settings.ends == "half-life":
        area += (seasons["fish"].first() + seasons["fish"].last()) * life / 2
    curves = curves.assign(fish_days=area)
    return (curves.assign(escapement=area / life) if settings.stream_life else curves).reset_index()


def _by_label(rows: pd.DataFrame, labels: pd.Series, names: dict[str, str]) -> dict[str, dict[int, Estimate]]:
    """For each label, a series of each column, under the name given to that column."""
    keys = keys_of(filter(None, labels))
    series: dict[str, dict[int, Estimate]] = {f"{name}.{key}": {} for key in keys.values() for name in names.values()}
    for column, name in names.items():
        for label, year, value in zip(labels, rows["year"], rows[column], strict=True):
            if label:
                series[f"{name}.{keys[label]}"][int(year)] = Estimate(float(value))
    return series


def _with_reaches_named(rows: pd.DataFrame) -> pd.DataFrame:
    """In tables and warnings a reach stands as a stream of its own, such as `Alder Creek, lower`."""
    names = [", ".join(filter(None, parts)) for parts in zip(rows["stream"], rows["reach"], strict=True)]
    return rows.assign(stream=names).drop(columns="reach")


def _doubts(streams: pd.DataFrame, settings: AucSettings) -> list[str]:
    def named(rows: pd.DataFrame) -> str:
        names = [f"{stream} {year:.0f}".strip() for stream, year in zip(rows["stream"], rows["year"], strict=True)]
        return first_few(names)

    used, doubts = streams.dropna(subset="fish_days"), []
    if len(used) < len(streams):
        doubts.append(
            f"Left out for having under {settings.fewest_surveys} surveys: {named(streams.drop(used.index))}."
        )
    if len(cut_short := used[used[["first_count", "last_count"]].max(axis=1) > HIGH_END * used["peak_count"]]):
        effect = "is too small" if settings.ends == "as-seen" else "rests partly on the rule for the ends"
        doubts.append(
            f"The first or last count is over {HIGH_END:.0%} of the peak, so the area {effect}: {named(cut_short)}."
        )
    if used.groupby(["district", "stream"]).size().min() < used["year"].nunique():
        doubts.append("The sums do not hold the same streams in every year, so the years cannot simply be compared.")
    return doubts


def _has_surveys(table: Table) -> bool:
    if not table.has("date"):
        return False
    surveys = table.has("stream") or any("live" in header.casefold() for header in table.headers)
    if table.has("count") and not surveys:
        remedy = "For surveys of live fish, use --method auc. For daily passage, give each year its own column."
        raise InputError(Problem("These dated counts could be surveys or daily passage.", remedy, table.sheet.file))
    return surveys


ESTIMATOR = Estimator(AucSettings, prepare, fit, OUTPUTS, export=export, recognizes=("records", _has_surveys))
