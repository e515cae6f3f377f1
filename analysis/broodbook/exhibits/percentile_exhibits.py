"""The percentile approach."""

import altair as alt
import numpy as np
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import count, fixed, ordinal
from broodbook.exhibits.markup import escape
from broodbook.exhibits.quantities import FACTS
from broodbook.exhibits.subject import Subject, sentences, warnings_in_bold


def percentile_text(subject: Subject) -> Text:
    result = subject.result
    e = {name: estimate.value for name, estimate in result.estimates.items()}
    rate = f" and the harvest rate averages {fixed(e['harvest_rate'])}" if "harvest_rate" in e else ""
    parts = [
        f"The {count(e['years'])} escapements of {subject.years} have a contrast of {fixed(e['contrast'], 1)}{rate};",
        f"measurement error is taken to be {result.settings['measurement_error'] or 'high'}.",
    ]
    if e["applicable"] or (subject.goal and subject.goal.analysis == subject.analyses[0]):
        chosen = (
            "The authors chose" if result.settings["percentiles"] else f"That is tier {count(e['tier'])}, which takes"
        )
        parts.append(
            f"{chosen} the {ordinal(e['percentile_lower'])} and {ordinal(e['percentile_upper'])} percentiles: "
            f"{count(e['goal_lower'])} and {count(e['goal_upper'])}."
        )
    return Text(sentences(*parts, warnings_in_bold(result)))


def percentile_table(subject: Subject) -> Table:
    estimates = subject.result.estimates
    rows = {name: described for name, described in FACTS.items() if name in estimates}
    return Table(
        f"The percentile approach for {subject.name}, {subject.years}.",
        [
            words("Quantity", [label for label, _ in rows.values()]),
            numbers("Value", [estimates[name].value for name in rows], [each for _, each in rows.values()]),
        ],
        sentences("The bounds are not yet rounded.", *map(escape, subject.result.warnings)),
    )


def ranked_figure(subject: Subject) -> Figure:
    e = {name: estimate.value for name, estimate in subject.result.estimates.items()}
    ordered = np.sort(subject.result.frame("escapement")["value"])
    ranked = alt.Chart(pd.DataFrame({"percentile": np.linspace(0, 100, len(ordered)), "escapement": ordered}))
    x = alt.X(
        "percentile:Q", title="Percentile", scale=alt.Scale(domain=[-2, 102], nice=False), axis=alt.Axis(tickCount=10)
    )
    y = style.y_axis("escapement", "Escapement", style.round_up(1.03 * ordered[-1]))
    layers = [ranked.mark_line(color=style.MID, strokeWidth=1).encode(x=x, y=y)]
    for side in ("lower", "upper"):
        rank, bound = e[f"percentile_{side}"], e[f"goal_{side}"]
        corner = pd.DataFrame({"percentile": [-2, rank, rank], "escapement": [bound, bound, 0], "step": [0, 1, 2]})
        layers.append(
            alt.Chart(corner).mark_line(strokeWidth=1, strokeDash=style.DASHED).encode(x=x, y=y, order="step:Q")
        )
        label = style.one_row(percentile=-1, escapement=bound).mark_text(text=count(bound), align="left", dy=-7)
        layers.append(label.encode(x=x, y=y))
    layers.append(ranked.mark_point(filled=True, size=26).encode(x=x, y=y))
    return Figure(
        f"Escapements of {subject.name}, {subject.years}, from least to greatest. Dashed lines read off the "
        f"{ordinal(e['percentile_lower'])} and {ordinal(e['percentile_upper'])} percentiles.",
        f"Escapement against its percentile, rising from {count(ordered[0])} to {count(ordered[-1])}.",
        style.finish(alt.layer(*layers).properties(width=style.WIDTH, height=220)),
    )
