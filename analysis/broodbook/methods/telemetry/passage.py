"""Reads passage by stratum or by day, and divides each season into strata."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from broodbook.inputs import fields
from broodbook.inputs.daily import read_days
from broodbook.inputs.dates import DateOrder, date_of, day_number
from broodbook.inputs.table import Table
from broodbook.methods.telemetry.search import best_breaks, enough_strata
from broodbook.methods.telemetry.settings import Passage

UNTAGGED_RUN = 0.05


@dataclass(frozen=True)
class Stratified:
    strata: pd.DataFrame
    """`year`, `start`, `end`, `passage`, `passage_se` (NaN if not given) and `tags`."""
    search: pd.DataFrame | None = None
    """The largest `chi_square` for each `year` and number of `strata`, and whether that number was `chosen`."""
    warnings: list[str] = field(default_factory=list)
    searched: dict[float, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    """The daily tags and passage of each year whose strata were searched for."""


def read_strata(table: Table, order: DateOrder | None) -> pd.DataFrame:
    starts = fields.days(table, "start", order)
    passage, se = table.require("passage"), table.find("passage_se")
    strata = starts.rename(columns={"day": "start"}).assign(
        end=fields.days(table, "end", order, starts["year"])["day"],
        passage=passage.values,
        passage_se=se.values if se else np.nan,
    )
    table.refuse(passage, passage.values.isna(), "The stratum has no passage.", "Give it.")
    table.stop_if_faulty()
    strata = strata.sort_values(["year", "start"])
    for row in strata.index[
        (strata["end"] < strata["start"]) | (strata["start"] <= strata.groupby("year")["end"].shift())
    ]:
        table.fault("The stratum ends before it starts, or overlaps the one before it.", "Correct the dates.", row)
    table.stop_if_faulty()
    return strata


def check_tags(table: Table, strata: pd.DataFrame) -> None:
    for row, year, start, tags, passage in strata[["year", "start", "tags", "passage"]].itertuples():
        which, place = f"The stratum from {date_of(start, year)}", row if table.has("start") else None
        if passage and not tags > 0:
            table.fault(f"{which} has passage but no tagged spawners to stand for it.", "Join it to a neighbor.", place)
        elif tags > passage:
            table.fault(
                f"{which} has more tagged spawners than passage.", "Correct it, or join it to a neighbor.", place
            )


def stratify(
    table: Table, declared: Passage, order: DateOrder | None, spawners: pd.DataFrame, fish: Table
) -> Stratified:
    """`spawners` has a `year` and a `day` for each row of the table `fish` that is a spawner."""
    found = (
        _by_stratum(table, declared, order, spawners, fish)
        if table.has("start")
        else _by_day(table, declared, order, spawners)
    )
    for year in sorted(set(spawners["year"]) - set(found.strata["year"])):
        table.fault(f"There is no passage for {year:.0f}.", "Add it, or leave the year out with 'years' (--years).")
    table.stop_if_faulty(fish)
    check_tags(table, found.strata)
    return found


def stratum_of(spawners: pd.DataFrame, strata: pd.DataFrame) -> pd.Series:
    """The index in `strata` of each fish's stratum; NaN if it has none."""
    found = pd.Series(np.nan, spawners.index)
    for index, year, start, end in strata[["year", "start", "end"]].itertuples():
        found[(spawners["year"] == year) & spawners["day"].between(start, end)] = index
    return found


def _by_stratum(
    table: Table, declared: Passage, order: DateOrder | None, spawners: pd.DataFrame, fish: Table
) -> Stratified:
    if daily_only := sorted(declared.model_fields_set - {"data", "columns"}):
        table.fault(
            f"This passage is by stratum, so {daily_only} would do nothing.", "Remove that, or give daily counts."
        )
    strata = read_strata(table, order)
    strata = strata[strata["year"].isin(spawners["year"])]
    stratum = stratum_of(spawners, strata)
    for row in stratum.index[stratum.isna() & spawners["year"].isin(strata["year"])]:
        fish.fault("This spawner was tagged outside every stratum.", "Correct its date, or widen a stratum.", row)
    return Stratified(strata.assign(tags=stratum.value_counts().reindex(strata.index, fill_value=0)))


def _by_day(table: Table, declared: Passage, order: DateOrder | None, spawners: pd.DataFrame) -> Stratified:
    daily, strata, search, warnings = read_days(table, order), [], [], []
    searched = {}
    for year in sorted(set(spawners["year"]) & set(daily["year"])):
        counts = daily[daily["year"] == year].set_index("day")["passage"].sort_index()
        counts.index += declared.lag
        tagged = spawners["day"][spawners["year"] == year]
        days = np.arange(min(counts.index[0], tagged.min()), max(counts.index[-1], tagged.max()) + 1)
        tags, passage = (each.reindex(days, fill_value=0).to_numpy(float) for each in (tagged.value_counts(), counts))
        if gaps := int(counts.index[-1] - counts.index[0] + 1 - len(counts)):
            warnings.append(f"In {year:.0f}, {gaps} days within the season have no count and are taken as no fish.")
        if outside := int((~tagged.between(counts.index[0], counts.index[-1])).sum()):
            warnings.append(
                f"In {year:.0f}, {outside} spawners were tagged before or after the counts, which may underweight them."
            )
        if passage.sum() <= tags.sum():
            table.fault(f"In {year:.0f} there are no more fish than tagged spawners.", "Check the counts.")
            continue
        if (unseen := passage[(days < tagged.min()) | (days > tagged.max())].sum() / passage.sum()) > UNTAGGED_RUN:
            warnings.append(
                f"In {year:.0f}, {unseen:.0%} of the fish passed before the first tag or after the last; no "
                "weight can show where they went."
            )
        stated = sorted({day_number(day, int(year)) for day in declared.breaks if day.year == year})
        starts = [0, *(int(day - days[0]) for day in stated)]
        if any(not days[0] < day <= days[-1] for day in stated):
            table.fault(f"A break of {year:.0f} lies outside its season.", "Correct 'breaks'.")
            continue
        if not stated:
            found = best_breaks(tags, passage, declared.least_days, declared.least_tags)
            chosen = declared.strata or enough_strata(found)
            if chosen > len(found):
                cause = f"In {year:.0f}, at most {len(found)} strata have enough days and tags."
                table.fault(cause, "Ask for fewer, or lower 'least_days' or 'least_tags'.")
                continue
            starts, searched[year] = found[chosen - 1][1], (tags, passage)
            search += [(year, count, statistic, count == chosen) for count, (statistic, _) in enumerate(found, 1)]
        for start, stop in zip(starts, [*starts[1:], len(days)], strict=True):
            strata.append(
                (year, days[start], days[stop - 1], passage[start:stop].sum(), np.nan, tags[start:stop].sum())
            )
    table.stop_if_faulty()
    return Stratified(
        pd.DataFrame(strata, columns=["year", "start", "end", "passage", "passage_se", "tags"]),
        pd.DataFrame(search, columns=["year", "strata", "chi_square", "chosen"]) if search else None,
        warnings,
        searched,
    )
