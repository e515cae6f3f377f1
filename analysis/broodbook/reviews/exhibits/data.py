"""The yearly data that an analysis read."""

import re
from dataclasses import replace

import pandas as pd

from broodbook.exhibits.exhibit import Table, Text, numbers, years
from broodbook.exhibits.formats import as_typed, capitalized, listed, sentences, year_runs, year_span
from broodbook.exhibits.markup import escape
from broodbook.inputs.columns import table as inputs
from broodbook.inputs.columns.ages import ROUNDING_SLACK
from broodbook.inputs.columns.daily import SUMMED
from broodbook.inputs.columns.headers import age_columns
from broodbook.inputs.feeds import ESTIMATED_SHARE, mostly_estimated
from broodbook.reviews.exhibits.selection import StockSubject
from broodbook.reviews.fits.analysis import Analysis

CONTENTS = {"escapement": "escapement", "recruits": "recruits", "run": "total run", "harvest": "harvest"}
MOST_GAPS_NAMED = 6
ESTIMATED_NOTE = "{sup}`a`\u00a0The escapement was mostly estimated rather than counted."


def data_text(subject: StockSubject) -> Text:
    table, frame = _data(subject)
    roles = {role: header for header, role in table.taken.items()}
    contents = [words for role, words in CONTENTS.items() if role in roles]
    contents += ["returns by age"] * any(role.startswith("return at age") for role in roles)
    contents += ["age composition"] * any(role.startswith("age ") for role in roles)
    indices = len(subject.result.settings.get("indices") or ())
    contents += ["index of abundance" if indices == 1 else "indices of abundance"] * bool(indices)
    unit = "brood years " if "recruits" in roles or table.by_brood else ""
    line = subject.result.settings.get("brood_line")
    unit = f"the {line} {unit or 'years '}of " if line else unit
    parts = [
        f"The data cover {unit}{year_span(frame.index)}" + (f" and give the {listed(contents)}." if contents else ".")
    ]
    if SUMMED in table.notes:
        parts.append("Each escapement is the sum of that year's daily counts.")
    if estimated := mostly_estimated(table):
        which = listed(map(str, estimated)) if len(estimated) <= MOST_GAPS_NAMED else f"{len(estimated)} years"
        parts.append(f"The escapement of {which} was mostly estimated rather than counted.")
    if roles.get("escapement") in frame:
        counted = frame[roles["escapement"]].dropna().index
        span = subject.stock.plan.analyses[subject.analyses[0]].settings.in_line(
            pd.Series(0, range(frame.index[0], frame.index[-1] + 1))
        )
        if gaps := [year for year in span.index if year not in counted]:
            which = listed(year_runs(gaps)) if len(year_runs(gaps)) <= MOST_GAPS_NAMED else f"{len(gaps)} years"
            parts.insert(1, f"They have no escapement for {which}.")
    if roles.get("recruits") in frame:
        returned = year_span(frame[roles["recruits"]].dropna().index)
        last, with_recruits = subject.result.estimates.get("last_brood"), frame[roles["recruits"]].dropna().index.max()
        if last and last.value < with_recruits:
            parts.insert(1, f"The last brood whose recruits are used is that of {last.value:.0f}.")
        elif returned != year_span(frame.index):
            parts.insert(1, f"Recruits are given for {returned}.")
    if averaged := getattr(_analysis(subject).data, "averaged_years", ()):
        parts.append(
            f"The ages of {listed(year_runs(averaged))} repeat one another, as an average put in for missing samples "
            "would, so the model leaves them out."
        )
    return Text(sentences(*parts, subject.source))


def data_table(subject: StockSubject) -> Table:
    table, frame = _data(subject)
    frame = _without_placeholders(table, frame)
    ages = age_columns(table.headers)
    columns = [years("Brood year" if table.by_brood or "recruits" in table.taken.values() else "Year", frame.index)]
    estimated = frame.index.isin(mostly_estimated(table))
    marked = [cell + "\u00a0{sup}`a`" * bool(mark) for cell, mark in zip(columns[0].cells, estimated, strict=True)]
    columns[0] = replace(columns[0], cells=marked)
    for header in frame.columns.drop(ESTIMATED_SHARE, errors="ignore"):
        role = table.taken.get(str(header), "")
        if header in ages:
            spanner, heading = "Age", re.sub(r"^\D+|(?<=[\d+])[^\d+%]+$", "", str(header))
        elif role in CONTENTS or role.removesuffix("_cv") in CONTENTS:
            spanner, heading = ("CV", CONTENTS[role[:-3]]) if role.endswith("_cv") else ("", CONTENTS[role])
        elif role.startswith("CV of "):
            spanner, heading = "CV", role.removeprefix("CV of ")
        else:
            spanner, heading = "", "sample size" if role.startswith("effective") else str(header)
        columns.append(numbers(escape(capitalized(heading)), frame[header], as_typed(frame[header]), spanner))
    return Table(
        f"Data for {subject.name}, {year_span(frame.index)}.",
        columns,
        sentences(
            subject.source,
            _unit_of_ages(frame[_sampled_ages(table, frame)]),
            "A blank cell has no data." if frame.isna().any(axis=None) else "",
            ESTIMATED_NOTE * bool(estimated.any()),
        ),
    )


def _sampled_ages(table: inputs.Table, frame: pd.DataFrame) -> list[str]:
    return [header for header, role in table.taken.items() if role.startswith("age ") and header in frame]


def _without_placeholders(table: inputs.Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Blanks the CV of a count that was never made, and the zeros of a year with no age sample."""
    frame, headers = frame.copy(), {role: header for header, role in table.taken.items()}
    for role, header in headers.items():
        of = role.removeprefix("CV of ") if role.startswith("CV of ") else headers.get(role.removesuffix("_cv"))
        if of != header and of in frame and header in frame:
            frame[header] = frame[header].where(frame[of].notna())
    sampled = frame[_sampled_ages(table, frame)].sum(axis=1) > 0
    for header in _sampled_ages(table, frame):
        frame[header] = frame[header].where(sampled)
    return frame


def _unit_of_ages(ages: pd.DataFrame) -> str:
    totals = ages.dropna(how="all").sum(axis=1)
    if totals.empty:
        return ""
    in_percent = ((totals / 100 - 1).abs() <= ROUNDING_SLACK).mean() > 0.5
    return f"Ages are {'proportions' if totals.median() < 2 else 'percentages' if in_percent else 'numbers of fish'}."


def _analysis(subject: StockSubject) -> Analysis:
    results = {each.key: result for each, result in subject.stock.fits()}
    return subject.stock.plan.analyses[subject.analyses[0]].fed(lambda feed: results.get(feed.key) or feed.run())


def _data(subject: StockSubject) -> tuple[inputs.Table, pd.DataFrame]:
    analysis = _analysis(subject)
    table = analysis.tables[analysis.settings.data]
    return table, analysis.settings.in_line(table.as_used).dropna(axis=1, how="all").dropna(how="all")
