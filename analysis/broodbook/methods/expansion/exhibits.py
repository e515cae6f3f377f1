"""An index, its expansion factor and the escapements that it gives."""

from dataclasses import replace

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words, years
from broodbook.exhibits.formats import count, fixed, interval, sentences, several, span, with_interval
from broodbook.exhibits.labels import Axes, year_labels
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.expansion.estimate import Factor
from broodbook.methods.subject import Subject
from broodbook.statistics.result import Result

ESTIMATORS = {"mean-ratio": "the mean of their ratios", "regression": "a regression through the origin"}
HEIGHT = 280


def expansion_table(subject: Subject) -> Table:
    result, rows = subject.result, _years(subject.result)
    escapement = numbers("Fish", rows["escapement"], spanner="Escapement")
    cells = [f"***{cell}***" if mark else cell for cell, mark in zip(escapement.cells, rows["expanded"], strict=True)]
    bounds = [interval(each, count) for each in result.series["escapement"].values()]
    columns = [years("Year", rows.index), numbers("Index", rows["index"]), replace(escapement, cells=cells)]
    if expands := rows["expanded"].any():
        columns.append(words("95% interval", bounds, "Escapement", numeric=True))
    columns += [numbers("CV", rows["escapement_cv"], fixed, "Escapement"), numbers("Ratio", rows["ratio"], fixed)]
    factor = fixed(result.estimates["expansion"].value)
    return Table(
        f"Index and escapement of {subject.name}, {subject.years}.",
        columns,
        sentences(
            f"Escapements in bold italics are the index times {factor}." if expands else "",
            "The ratio is of escapement to index.",
            f"A measured escapement with no CV of its own is given {result.settings['count_cv']:g}.",
            subject.source,
        ),
    )


def pairs_figure(subject: Subject) -> Figure:
    rows, e = _years(subject.result), {name: each.value for name, each in subject.result.estimates.items()}
    pairs, alone = rows.dropna(subset="ratio"), rows[rows["expanded"] > 0]
    factor = Factor(e["expansion"], e["expansion_sd"], e["expansion_se"], int(e["pairs"]))
    right, top = (style.round_up(1.1 * rows[name].max()) for name in ("index", "escapement"))
    end = factor.estimate(factor.value * right, factor.prediction_cv)
    line = pd.DataFrame(
        {"index": [0, right], "escapement": [0, end.value], "lower": [0, end.lower], "upper": [0, end.upper]}
    )
    x, y = style.x_axis("index", "Index", right), style.y_axis("escapement", "Escapement", top)
    layers = [
        alt.Chart(line)
        .mark_area(clip=True, **style.SHADE)
        .encode(x=x, y=style.y_axis("lower", "Escapement", top), y2="upper:Q"),
        alt.Chart(line).mark_line(clip=True).encode(x=x, y=y),
        alt.Chart(alone[["index", "escapement"]]).mark_point(size=30, fill="white").encode(x=x, y=y),
        alt.Chart(pairs[["index", "escapement"]]).mark_point(size=36, filled=True).encode(x=x, y=y),
    ]
    layers.append(year_labels(pairs, layers, Axes(x, y, HEIGHT)))
    return Figure(
        sentences(
            f"Escapement against the index for {subject.name}, {subject.years}. Filled points are the years with both.",
            f"The line is the factor of {fixed(factor.value)}, and the shading the 95% interval of an expanded count.",
            "Hollow points are the expanded years." if len(alone) else "",
        ),
        f"Points for {several(len(pairs), 'year')} about a line through the origin, with ratios of "
        f"{span(pairs['ratio'].min(), pairs['ratio'].max(), fixed)}.",
        style.finish(alt.layer(*layers).properties(width=style.WIDTH, height=HEIGHT)),
    )


def expansion_text(subject: Subject) -> Text:
    result = subject.result
    e, expanded = result.estimates, _years(result)["expanded"].sum()
    return Text(
        sentences(
            f"Both the escapement and the index are known for {several(e['pairs'].value, 'year')}.",
            f"By {ESTIMATORS[result.settings['estimator']]}, the expansion factor is",
            f"{with_interval(e['expansion'], fixed, '95% interval ')}, and it varies between years with a standard",
            f"deviation of {fixed(e['expansion_sd'].value)}.",
            f"{_cv_sentence(result)} The index was expanded for {several(expanded, 'other year')}."
            if expanded
            else "No year has an index alone, so the factor is not applied and every escapement is a measured one.",
            subject.warnings_in_bold,
        )
    )


def _cv_sentence(result: Result) -> str:
    rows, own = _years(result), fixed(result.estimates["prediction_cv"].value)
    cvs = rows.loc[rows["expanded"] > 0, "escapement_cv"]
    if all(fixed(each) == own for each in cvs.dropna()) and cvs.notna().all():
        return f"An expanded count therefore has a CV of {own}."
    if cvs.isna().all():
        return f"The expansion alone gives a count a CV of {own}."
    least, most = fixed(cvs.min()), fixed(cvs.max())
    return (
        f"The expansion alone gives a count a CV of {own}; with the error of the index, the CV is "
        f"{most if least == most else f'{least} to {most}'}."
    )


def _years(result: Result) -> pd.DataFrame:
    return pd.DataFrame({name: result.frame(name)["value"] for name in result.series})


EXHIBITS = Exhibits(
    tables={"expansion": Entry(expansion_table)},
    figures={"expansion-pairs": Entry(pairs_figure)},
    texts={"expansion": Entry(expansion_text)},
)
