"""The checks that a reviewer makes of a Bayesian fit."""

from functools import partial

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import (
    Format,
    capitalized,
    count,
    fixed,
    listed,
    scientific,
    sentences,
    several,
    significant,
    so_many_of,
)
from broodbook.exhibits.markup import escape, to_plain
from broodbook.exhibits.quantities import in_tables
from broodbook.methods.findings import Fit
from broodbook.methods.subject import Subject
from broodbook.statistics.posterior_checks import OBSERVATION_CHECK

REPORTED = ("ln_alpha", "beta", "phi", "sigma", "sigma_walk", "s_msy", "s_max", "s_eq", "s_gen", "u_msy", "msy")


def _of(subject: Subject) -> str:
    name = subject.analyses[0]
    label = subject.labels[name]
    several_fits = len(subject.stock.plan.settings.analyses) > 1 and label not in subject.years
    return f"{subject.name}, {subject.years}" + (f" ({escape(label)})" if several_fits else "")


def _of_fish(error: float) -> str:
    return fixed(error, 0 if error >= 10 else 1 if error >= 1 else 4)


_ERRORS: dict[Format, Format] = {scientific: scientific, significant: significant, count: _of_fish}
"""The format of an error, by that of its estimate."""


def convergence_table(subject: Subject) -> Table:
    result, wording = subject.result, subject.wording(subject.result)
    names = [name for name in dict.fromkeys([*wording.parameters(result), *REPORTED]) if name in result.estimates]
    described = wording.described
    checks = [result.diagnostics["parameters"].get(name, {}) for name in names]
    styles = [in_tables(result, name, described[name][1]) for name in names]
    errors: list[Format] = [_ERRORS.get(described[name][1], partial(fixed, decimals=4)) for name in names]
    return Table(
        f"Convergence and Monte Carlo error for {_of(subject)}.",
        [
            words("Quantity", [described[name][0] for name in names]),
            numbers("Median", [result.estimates[name].value for name in names], styles),
            numbers("MCSE", [result.diagnostics.get("mcse", {}).get(name) for name in names], errors),
            numbers("R-hat", [each.get("rhat") for each in checks], partial(fixed, decimals=3)),
            numbers("Bulk", [each.get("bulk_ess") for each in checks], count, "ESS"),
            numbers("Tail", [each.get("tail_ess") for each in checks], count, "ESS"),
        ],
        f"MCSE is the standard error that sampling alone gives the median. Random seed: {result.settings['seed']}.",
    )


def chains_figure(subject: Subject) -> Figure:
    ranks, densities = (subject.result.frame(name) for name in ("ranks", "densities"))
    names, chains = list(dict.fromkeys(densities["parameter"])), int(ranks["chain"].max())
    grid, rows, described = style.Grid(2), [], subject.wording(subject.result).described
    for name in names:
        title = to_plain(described[name][0])
        shares = ranks[ranks["parameter"] == name].assign(
            label=lambda each: "Chain " + each["chain"].astype(int).astype(str)
        )
        x = alt.X(
            "bin:Q",
            title="Rank, in twentieths" if name == names[-1] else None,
            scale=alt.Scale(domain=[1, shares["bin"].max()], nice=False),
        )
        lines = alt.Chart(shares[["bin", "share", "label"]]).mark_line(strokeWidth=1)
        y = style.y_axis("share", "Share", max(2 / chains, shares["share"].max()), ticks=2)
        left = lines.encode(x, y, style.line_types("label", sorted(set(shares["label"]))))
        curves = densities[densities["parameter"] == name].set_index("value")[["posterior", "prior"]]
        if described[name][1] is scientific:
            power = int(f"{curves.index.max():e}".partition("e")[2])
            curves.index, title = curves.index / 10.0**power, f"{title} × {10**-power:,}"
        x = alt.X("value:Q", title=None, scale=alt.Scale(zero=False, nice=False), axis=alt.Axis(tickCount=5))
        curves /= curves.max(axis=None) or 1
        chart = alt.Chart(curves.rename_axis("value").reset_index())
        right = alt.layer(
            chart.mark_area(color=style.LIGHT).encode(x, style.y_axis("posterior", None, 1.05, -0.04).axis(None)),
            chart.mark_line(strokeDash=style.DASHED).encode(x, y="prior:Q"),
        )
        size = {"width": grid.width + 20, "height": 62}
        rows.append(
            alt.hconcat(left.properties(title=title.partition(" ×")[0], **size), right.properties(title=title, **size))
        )
    undrawn = [name for name in names if densities["prior"][densities["parameter"] == name].isna().all()]
    flat = [described[name][0] for name in undrawn]
    joint = "" if set(undrawn) <= set(subject.result.settings["priors"]) else " or is a joint one"
    return Figure(
        sentences(
            f"Ranks of the chains, and priors against posteriors, for {_of(subject)}. Chains that agree "
            "each have about",
            f"{fixed(1 / chains)} of the draws at every rank (left). On the right, the posterior is shaded and "
            "the prior dashed.",
            f"For {listed(flat)} the prior is flat without limit{joint}, and is not drawn." if flat else "",
        ),
        f"For each of {several(len(names), 'parameter')}, the chains' shares by rank beside its posterior density.",
        style.finish(alt.vconcat(*rows, spacing=6)),
    )


def _predictions(subject: Subject) -> dict[str, pd.DataFrame]:
    result, labels = subject.result, subject.observation_labels(subject.analyses[0])
    names = [name.removeprefix("predicted.") for name in result.series if name.startswith("predicted.")]
    return {
        labels.get(name, capitalized(name)): result.frame(f"predicted.{name}")[["value", "lower", "upper"]].assign(
            seen=result.frame(f"seen.{name}")["value"]
        )
        for name in names
    }


def predictions_figure(subject: Subject) -> Figure:
    frames = _predictions(subject)
    grid, years = style.Grid(len(frames)), [year for frame in frames.values() for year in frame.index]
    panels = []
    for index, (label, frame) in enumerate(frames.items()):
        x = style.year_axis(
            years,
            grid.titles(index, "Brood year" if "yield" in subject.result.series else "Year", "")[0],
            12 // grid.columns,
        )
        scale = alt.Scale(type="log", nice=False, domain=[0.8 * frame.to_numpy().min(), 1.25 * frame.to_numpy().max()])
        y = alt.Y(
            "seen:Q", title=None, scale=scale, axis=alt.Axis(values=style.log_ticks(*scale["domain"]), format=",~r")
        )
        chart = alt.Chart(frame.reset_index())
        bars = chart.mark_rule(color=style.LIGHT, strokeWidth=3).encode(x, y="lower:Q", y2="upper:Q")
        panel = grid.panel([bars, chart.mark_point(filled=True, size=16).encode(x, y)], label)
        panels.append(panel.properties(height=150) if len(frames) == 1 else panel)
    return Figure(
        f"Posterior predictions for {_of(subject)}. Points are the data, and bars the central 95% of "
        "data drawn again from "
        "the fitted model, on a logarithmic scale.",
        f"Points on bars by year, for {listed(frames)}.",
        style.finish(grid.of(panels)),
    )


def predictions_text(subject: Subject) -> Text:
    together = pd.concat(_predictions(subject).values())
    inside = int(together["seen"].between(together["lower"], together["upper"]).sum())
    labels = subject.observation_labels(subject.analyses[0])

    def in_words(check: str) -> str:
        own = check.removeprefix(OBSERVATION_CHECK)
        return f"the scatter of “{escape(labels[own])}”" if own in labels else f"the {check.lower()}"

    chances = dict(subject.result.frame("predictive_checks").to_numpy())
    extreme = [f"{in_words(check)} ({fixed(chance, 3)})" for check, chance in Fit.of(subject.result).misfits.items()]
    return Text(
        sentences(
            f"The predictive intervals hold {so_many_of(inside, len(together), 'values seen')}.",
            f"The {several(len(chances), 'check')} have posterior predictive *P* values from "
            f"{fixed(min(chances.values()), 3)}",
            f"to {fixed(max(chances.values()), 3)}.",
            f"**The model does not reproduce {listed(extreme)}.**" if extreme else "",
        )
    )
