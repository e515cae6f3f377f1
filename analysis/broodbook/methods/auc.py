"""Escapement from repeated surveys: the area under the curve of live fish, over the time that a fish stays."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from broodbook.errors import InputError, Problem, choose_from, first_few
from broodbook.inputs import fields
from broodbook.inputs.dates import DateOrder
from broodbook.inputs.settings import AnalysisSettings, Layout, Positive
from broodbook.inputs.table import Column, Table
from broodbook.methods.result import Progress, Result, as_table, key_of, keys_of, observed, plain

OUTPUTS = frozenset({"fish_days", "escapement", "streams", "district", "district_fish_days", "surveyed", "left_out"})
BY_DISTRICT = {"escapement": "district", "fish_days": "district_fish_days"}
LONGEST_LIFE = 120
HIGHEST_EFFICIENCY = 2
HIGH_END = 0.1  # of the peak count


class AucSettings(AnalysisSettings):
    date_order: DateOrder | None = None
    district: str | None = None
    """Use only this district's surveys."""
    stream_life: Annotated[Positive, Field(ge=1, le=LONGEST_LIFE)] | str | None = None
    """In days, as a number or a header. Left out, there are fish-days but no escapements."""
    observer_efficiency: Annotated[Positive, Field(le=HIGHEST_EFFICIENCY)] | str = 1
    """The share of the fish present that a survey counts."""
    fewest_surveys: Annotated[int, Field(ge=2)] = 3
    ends: Literal["as-seen", "half-life"] = "as-seen"
    """Where the first or last survey saw fish: add nothing, or add that count for half a stream life."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.ends == "half-life" and self.stream_life is None:
            raise ValueError("'ends: half-life' needs a 'stream_life' (--stream-life).")
        return self

    def layout(self, file: str) -> Layout:
        return "records"


def prepare(settings: AucSettings, tables: Mapping[str, Table]) -> pd.DataFrame:
    """One row a survey, in order. A visit without a count is no survey."""
    table = tables[settings.data]
    count = table.require("count").values
    table.stop_if_faulty()
    table = table.rows_where(count.notna())
    visits = fields.days(table, "date", settings.date_order).assign(
        district=fields.labels(table, table.header("district"), needed=True),
        stream=fields.labels(table, table.header("stream"), needed=True),
        count=count.dropna(),
        efficiency=_factor(table, settings.observer_efficiency, 0, HIGHEST_EFFICIENCY),
        life=_factor(table, settings.stream_life, 0.99, LONGEST_LIFE),
    )
    if not table.has("stream"):
        _refuse_hidden_streams(table, settings)
    if settings.district:
        keys = visits["district"].map(key_of)
        if key_of(settings.district) not in set(keys):
            table.fault(
                f"No survey is of the district '{settings.district}'.", choose_from(settings.district, keys.unique())
            )
        visits = visits[keys == key_of(settings.district)]
    table.stop_if_faulty()
    visits = visits[visits["year"].isin([year for year in set(visits["year"]) if settings.keeps(int(year))])]
    season = ["district", "stream", "year"]
    fields.refuse_long_gaps(table, visits, season)
    for row in visits.index[visits.duplicated([*season, "day"])]:
        table.fault("The stream has another count on this date.", "Keep one, or add up its reaches.", row)
    for row in (
        visits.index[visits["life"] - visits.groupby(season)["life"].transform("first") != 0]
        if settings.stream_life
        else ()
    ):
        table.fault(
            "The stream life differs from that in the stream's first row of the year.", "Give it one value.", row
        )
    if visits.empty or visits.groupby(season).size().max() < settings.fewest_surveys:
        table.fault(
            f"No stream has {settings.fewest_surveys} surveys in a year.", "Check the count column and the years."
        )
    table.stop_if_faulty()
    return visits.sort_values([*season, "day"])


def fit(data: pd.DataFrame, settings: AucSettings, progress: Progress) -> Result:
    streams = pd.DataFrame([_season(visits, settings) for _, visits in data.groupby(["district", "stream", "year"])])
    used = streams.dropna(subset="fish_days")
    measures = ["fish_days", "escapement"] if settings.stream_life else ["fish_days"]
    sums = (
        used.groupby(["district", "year"])
        .agg(streams=("stream", "size"), **{each: (each, "sum") for each in measures})
        .reset_index()
    )
    totals = sums.groupby("year")[["streams", *measures]].sum()
    series = {name: observed(totals[name]) for name in (*reversed(measures), "streams")}
    places = (used["district"] + " " + used["stream"]).str.strip()
    for place, key in keys_of(filter(None, places)).items():
        series |= {f"{name}.{key}": observed(used[places == place].set_index("year")[name]) for name in measures}
    for district, key in keys_of(filter(None, sums["district"])).items():
        own = sums[sums["district"] == district].set_index("year")
        series |= {f"{BY_DISTRICT[name]}.{key}": observed(own[name]) for name in measures}
    return Result(
        estimates=plain({"surveyed": len(used), "left_out": len(streams) - len(used)}),
        series=series,
        warnings=_doubts(streams, settings),
        tables={"streams": as_table(streams), "sums": as_table(sums), "surveys": as_table(data.drop(columns="life"))},
    )


def export(result: Result) -> pd.DataFrame:
    """One row a year: the escapement of all streams, and that of each district under its key."""
    if "escapement" not in result.series:
        raise InputError(
            Problem("Without a 'stream_life', the surveys give no escapement for another analysis.", "State it.")
        )
    names = [name for name in result.series if name == "escapement" or name.startswith("district.")]
    return pd.DataFrame({name.removeprefix("district."): result.frame(name)["value"] for name in names}).reset_index()


def _refuse_hidden_streams(table: Table, settings: AucSettings) -> None:
    """Without a stream column all rows are of one stream, unless another column divides them into groups."""
    used = {
        *map(table.header, ("year", "date", "count", "district")),
        settings.stream_life,
        settings.observer_efficiency,
    }
    cells = table.sheet.cells
    if dividing := [each for each in table.headers if each not in used and 1 < cells[each].nunique() <= len(cells) / 2]:
        remedy = "Name it with 'columns: {stream: HEADER}' (--column stream=HEADER), or add a 'stream' column."
        table.fault(f"No column is recognized as the stream, but one of {dividing} may be.", remedy)


def _factor(table: Table, given: float | str | None, above: float, most: float) -> Any:
    if not isinstance(given, str):
        return np.nan if given is None else given
    column = table.column(given)
    outside = ~((column.values > above) & (column.values <= most))
    table.refuse(
        Column(column.header, column.values),
        outside,
        f"This survey needs a value above {above:.0f}, up to {most}.",
        "Give one.",
    )
    return column.values


def _season(visits: pd.DataFrame, settings: AucSettings) -> dict[str, Any]:
    """Fish-days by trapezoids, of the counts corrected for the fish that the observer missed."""
    first, fish = visits.iloc[0], (visits["count"] / visits["efficiency"]).to_numpy()
    area = np.trapezoid(fish, visits["day"]) if len(visits) >= settings.fewest_surveys else np.nan
    if settings.ends == "half-life":
        area += (fish[0] + fish[-1]) * first["life"] / 2
    counts = visits["count"].to_numpy()
    row = {name: first[name] for name in ("district", "stream", "year")} | {"surveys": len(visits)}
    row |= {"first_count": counts[0], "peak_count": counts.max(), "last_count": counts[-1], "fish_days": area}
    return row | ({"escapement": area / first["life"]} if settings.stream_life else {})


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
