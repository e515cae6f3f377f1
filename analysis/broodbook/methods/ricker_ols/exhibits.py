"""The Ricker curve by least squares."""

from dataclasses import replace

from broodbook.exhibits.exhibit import Table, Text, numbers, words
from broodbook.exhibits.formats import (
    capitalized,
    count,
    fixed,
    p_value,
    percent,
    rounded_fish,
    sentences,
    significant,
    with_interval,
)
from broodbook.exhibits.markup import S_EQ, S_MSY, U_MSY, escape
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.families.broods.exhibits import OF_BROODS
from broodbook.methods.families.curves.exhibits import OF_A_CURVE
from broodbook.methods.families.curves.text import conventions, lifted_mean
from broodbook.methods.findings import SIGNIFICANCE
from broodbook.methods.ricker_ols.text import WORDING, interval_of
from broodbook.methods.subject import Subject, warnings_in_bold
from broodbook.statistics.result import Estimate

ROWS = (
    *("broods", "ln_alpha", "alpha_corrected", "beta", "sigma", "adjusted_r_squared", "p_value"),
    *("durbin_watson", "durbin_watson_p", "s_msy", "s_eq", "s_gen", "msy", "u_msy"),
)
WITH_BOUNDS = ("s_msy",)


def regressions_table(subject: Subject) -> Table:
    results = subject.results
    names = [name for name in ROWS if any(name in result.estimates for result in results.values())]
    parts = {"value": "{}", "lower": "{}, lower bound", "upper": "{}, upper bound"}
    rows = [(name, part) for name in names for part in parts if part == "value" or name in WITH_BOUNDS]
    described = WORDING.described
    columns = [words("Quantity", [parts[part].format(described[name][0]) for name, part in rows])]
    for label, result in (shown := subject.with_originals()):
        values = [getattr(result.estimates.get(name), part, None) for name, part in rows]
        heading = capitalized(escape(label)) if len(shown) > 1 else "Estimate"
        styles = [described[name][1] if part == "value" else rounded_fish for name, part in rows]
        column = numbers(heading, values, styles)
        cells = [
            "no limit" if part == "upper" and _has_no_limit(result.estimates.get(name)) else cell
            for (name, part), cell in zip(rows, column.cells, strict=True)
        ]
        columns.append(replace(column, cells=cells))
    levels = " or ".join(dict.fromkeys(percent(result.settings["confidence"]) for result in results.values()))
    kinds = " or ".join(dict.fromkeys(interval_of(result) for _, result in shown))
    return Table(
        f"Least-squares Ricker fits to the {subject.spawners.lower()} of {subject.name}, {subject.years}.",
        columns,
        sentences(
            conventions(subject),
            f"Bounds are those of a {levels} {kinds} interval, and being simulated have only three digits.",
            "*P* values are two-sided, and *β* is per fish.",
            *dict.fromkeys(escape(result.objection) for result in results.values()),
        ),
    )


def _has_no_limit(estimate: Estimate | None) -> bool:
    return estimate is not None and estimate.lower is not None and estimate.upper is None


def regression_text(subject: Subject) -> Text:
    result = subject.result
    e = result.estimates
    parts = [
        f"{subject.spawners} explain {percent(e['r_squared'].value)} of the variation in",
        f"ln(recruits per spawner) (*P* {p_value(e['p_value'].value, signed=True)}).",
    ]
    if not result.objection:
        lead = f"{percent(result.settings['confidence'])} interval "
        females = " females" if "female_share" in e else ""
        source = "resamples of the residuals" if interval_of(result) == "bootstrap" else "pivotal draws of the line"
        parts += [
            f"{S_MSY} is {with_interval(e['s_msy'], significant, lead)}{females}, the interval coming from",
            f"{count(result.settings['resamples'])} {source}. That escapement would sustain a yield",
            f"of {significant(e['msy'].value)} fish at a harvest rate {U_MSY} of {fixed(e['u_msy'].value)}.",
            lifted_mean(result),
            f"{S_EQ} is {significant(e['s_eq'].value)}.",
        ]
    if "durbin_watson" in e:
        evidence = "evidence" if e["durbin_watson_p"].value < SIGNIFICANCE else "no clear evidence"
        parts.append(
            f"The Durbin–Watson statistic is {fixed(e['durbin_watson'].value)} "
            f"(*P* {p_value(e['durbin_watson_p'].value, signed=True)}), which is {evidence} that one brood's "
            "residual carries over to the next."
        )
    return Text(sentences(*parts, conventions(subject), warnings_in_bold(result)))


OWN = Exhibits(
    tables={"regressions": Entry(regressions_table, compares=True)}, texts={"regression": Entry(regression_text)}
)
EXHIBITS = OF_A_CURVE | OF_BROODS | OWN
