"""The percentile approach."""

import altair as alt
import numpy as np
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import count, fixed, ordinal, sentences, span
from broodbook.exhibits.labels import MARGIN, margin_labels
from broodbook.exhibits.markup import escape
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.percentile.text import WORDING, percentiles_phrase
from broodbook.methods.subject import Subject, warnings_in_bold, years_of

FACTS = WORDING.described
ROWS = ("years", "contrast", "harvest_rate", "tier", "percentile_lower", "percentile_upper", "goal_lower", "goal_upper")


def percentile_text(subject: Subject) -> Text:
    result = subject.result
    e = {name: estimate.value for name, estimate in result.estimates.items()}
    averages = "averages" if result.settings["harvest_rate"] is None else "is taken to average"
    rate = f" and the harvest rate {averages} {fixed(e['harvest_rate'])}" if "harvest_rate" in e else ""
    zeros = " without their zeros, which put no limit on it," if result.frame("escapement")["value"].min() == 0 else ""
    zeros = zeros if rate else zeros.rstrip(",")
    error = result.settings["measurement_error"]  # if none is stated and it matters, a warning says what is assumed
    parts = [
        f"The {count(e['years'])} escapements of {subject.years} have a contrast of "
        f"{fixed(e['contrast'], 1)}{zeros}{rate}" + (f"; measurement error is taken to be {error}." if error else ".")
    ]
    sets_the_goal = subject.goal and subject.goal.analysis == subject.analyses[0]
    if (e["applicable"] or sets_the_goal) and not result.objection:
        scheme = " of the older four" if result.settings["tiers"] == 4 else ""
        tier = f"That is tier {count(e['tier'])}{scheme}, which takes"
        lower_only = bool(subject.goal and subject.goal.type == "LB SEG")
        bounds = count(e["goal_lower"]) + ("" if lower_only else f" to {count(e['goal_upper'])}")
        chosen = "The authors chose" if result.settings["percentiles"] else tier
        parts.append(f"{chosen} {percentiles_phrase(result, lower_only)}: {bounds}.")
    return Text(sentences(*parts, warnings_in_bold(result)))


def percentile_table(subject: Subject) -> Table:
    estimates = subject.result.estimates
    rows = {name: FACTS[name] for name in ROWS if name in estimates}
    return Table(
        f"The percentile approach for {subject.name}, {subject.years}.",
        [
            words("Quantity", [label for label, _ in rows.values()]),
            numbers("Value", [estimates[name].value for name in rows], [each for _, each in rows.values()]),
        ],
        "The bounds are not yet rounded.",
    )


def many_percentiles_text(subject: Subject) -> Text:
    contrasts = [result.estimates["contrast"].value for result in subject.results.values()]
    return Text(
        sentences(
            f"In {subject.years}, contrast ranges from {fixed(min(contrasts), 1)} to {fixed(max(contrasts), 1)}.",
            subject.of_each_analysis(
                lambda each: f"Measurement error is taken to be {each.settings['measurement_error'] or 'high'}."
            ),
            subject.warnings_in_bold,
        )
    )


def many_percentiles_table(subject: Subject) -> Table:
    results = list(subject.results.values())
    found = [{name: estimate.value for name, estimate in result.estimates.items()} for result in results]
    columns = [
        words("Escapements", [escape(subject.row_label(name)) for name in subject.analyses]),
        words("Span", map(years_of, results)),
    ]
    for name in ("years", "contrast", "harvest_rate", "tier"):
        if any(name in e for e in found):
            columns.append(numbers(FACTS[name][0], [e.get(name) for e in found], FACTS[name][1]))
    ranks = [span(e["percentile_lower"], e["percentile_upper"], "{:g}".format) for e in found]
    columns.append(words("Percentiles", ranks, numeric=True))
    columns += [numbers(FACTS[name][0], [e.get(name) for e in found]) for name in ("goal_lower", "goal_upper")]
    chosen = any(result.settings["percentiles"] for result in results)
    return Table(
        f"The percentile approach for {subject.name}, {subject.years}.",
        columns,
        sentences(
            "The bounds are not yet rounded.",
            "The tier is the one that the contrast implies; percentiles that differ from it are the authors' choice."
            if chosen
            else "",
        ),
    )


def ranked_figure(subject: Subject) -> Figure:
    e = {name: estimate.value for name, estimate in subject.result.estimates.items()}
    ordered = np.sort(subject.result.frame("escapement")["value"])
    ranked = alt.Chart(pd.DataFrame({"percentile": np.linspace(0, 100, len(ordered)), "escapement": ordered}))
    x = alt.X(
        "percentile:Q", title="Percentile", scale=alt.Scale(domain=[-2, 102], nice=False), axis=alt.Axis(tickCount=10)
    )
    top, width, height = style.round_up(1.1 * ordered[-1]), style.WIDTH - MARGIN, 220
    y, bounds = style.y_axis("escapement", "Escapement", top), {}
    layers = [ranked.mark_line(color=style.MID, strokeWidth=1).encode(x=x, y=y)]
    for side in ("lower", "upper"):
        rank = e[f"percentile_{side}"]
        bound = float(np.percentile(ordered, rank))
        corner = pd.DataFrame({"percentile": [102, rank, rank], "escapement": [bound, bound, 0], "step": [0, 1, 2]})
        layers.append(
            alt.Chart(corner).mark_line(strokeWidth=1, strokeDash=style.DASHED).encode(x=x, y=y, order="step:Q")
        )
        bounds[count(bound)] = bound
    layers += margin_labels(bounds, top, width, height)
    layers.append(ranked.mark_point(filled=True, size=26).encode(x=x, y=y))
    return Figure(
        f"Escapements of {subject.name}, {subject.years}, from least to greatest. Dashed lines read off the "
        f"{ordinal(e['percentile_lower'])} and {ordinal(e['percentile_upper'])} percentiles.",
        f"Escapement against its percentile, rising from {count(ordered[0])} to {count(ordered[-1])}.",
        style.finish(alt.layer(*layers).properties(width=width, height=height)),
    )


EXHIBITS = Exhibits(
    tables={"percentiles": Entry(percentile_table, across=many_percentiles_table)},
    figures={"ranked": Entry(ranked_figure)},
    texts={"percentiles": Entry(percentile_text, across=many_percentiles_text)},
)
