"""Risk analysis for a lower-bound goal. Each exhibit shows one analysis, or one for each district."""

import altair as alt
import pandas as pd

from broodbook.exhibits import chart_style as style
from broodbook.exhibits.exhibit import Figure, Table, Text, numbers, words
from broodbook.exhibits.formats import chance, count, fixed, p_value, sentences, significant
from broodbook.exhibits.markup import escape
from broodbook.methods.exhibits import Entry, Exhibits
from broodbook.methods.risk.text import RISKS, error_form, risk_definitions, shares_error
from broodbook.methods.subject import Subject
from broodbook.statistics.result import Result


def risk_table(subject: Subject) -> Table:
    def estimates(name: str) -> list[float | None]:
        return [each.value if (each := result.estimates.get(name)) else None for result in subject.results.values()]

    columns = [
        words("Escapements", [escape(subject.row_label(name)) for name in subject.analyses]),
        numbers("Durbin–Watson *P*", estimates("durbin_watson_p"), p_value),
        *([numbers("*φ*", estimates("phi"), fixed)] if any(estimates("phi")) else []),
        numbers("*σ*", estimates("sigma"), fixed),
        numbers("Bound", estimates("goal_lower"), significant, "Equal risks"),
        numbers("Risk", estimates("equal_risk"), fixed, "Equal risks"),
    ]
    if any(at := [_at_goal(subject, name) for name in subject.analyses]):
        columns.append(numbers("Bound", [each.get("goal") for each in at], spanner="Recommended goal"))
        columns += [
            numbers(title, [each.get(name) for each in at], fixed, "Recommended goal") for name, title in RISKS.items()
        ]
    return Table(
        f"Risk analysis for {subject.name}, {subject.years}.",
        columns,
        sentences(
            risk_definitions(subject.results.values()),
            "*σ* is on the logarithmic scale; *φ* is given where AR(1) is used.",
        ),
    )


def risk_figure(subject: Subject) -> Figure:
    grid = style.Grid(len(subject.analyses))
    dashes = style.line_types("kind", list(RISKS.values()))
    panels = []
    for index, (name, result) in enumerate(subject.results.items()):
        frame = result.frame("risks").rename(columns=RISKS).melt("goal", var_name="kind", value_name="risk")
        bound = _at_goal(subject, name).get("goal")
        x_title, y_title = grid.titles(index, "Lower bound of the goal", "Risk")
        x = style.x_axis("goal", x_title, max(frame["goal"].max(), 1.05 * (bound or 0)), 7 if grid.count == 1 else 3)
        y = style.y_axis("risk", y_title, 1, ticks=5 if grid.count == 1 else 2)
        equal = style.one_row(goal=result.estimates["goal_lower"].value, risk=result.estimates["equal_risk"].value)
        layers = [
            alt.Chart(frame).mark_line().encode(x=x, y=y, strokeDash=dashes),
            equal.mark_point(filled=True, size=40).encode(x=x, y=y),
        ]
        layers += [style.one_row(goal=bound).mark_rule(color=style.MID).encode(x=x)] if bound else []
        title = subject.row_label(name) if grid.count > 1 else "Recommended bound" if bound else ""
        panels.append(grid.panel(layers, title, count(bound) if bound else ""))
    marked = any(_at_goal(subject, name) for name in subject.analyses)
    equal_risks = pd.Series([result.estimates["equal_risk"].value for result in subject.results.values()])
    return Figure(
        sentences(
            f"Risks of each lower-bound goal for {subject.name}, {subject.years}.",
            "The risks are equal at the dot.",
            "The vertical line is the recommended bound, printed above the panel." if marked else "",
        ),
        "As the goal rises, the risk of an unneeded action rises and that of a mistaken inaction falls; they cross at "
        f"a risk of at most {equal_risks.max():.0%}.",
        style.finish(grid.of(panels)),
    )


def risk_text(subject: Subject) -> Text:
    parts = [
        subject.of_each_analysis(_model),
        _correlation(subject.result) if len(subject.analyses) == 1 else "",
        subject.of_each_analysis(lambda result: error_form(result) * shares_error(result)),
        risk_definitions(subject.results.values()),
    ]
    at = [each for name in subject.analyses if (each := _at_goal(subject, name))]
    if len(subject.analyses) == 1:
        e = subject.result.estimates
        parts.append(
            f"The two risks are equal, at {chance(e['equal_risk'].value)}, for a bound of "
            f"{significant(e['goal_lower'].value)}."
        )
    if at:
        action, inaction = (_spread([each[name] for each in at]) for name in RISKS)
        parts.append(
            f"At the recommended bound{'s' if len(at) > 1 else ''}, the risk of an unneeded action is {action}, and "
            f"that of a mistaken inaction {inaction}."
        )
    return Text(sentences(*parts, subject.warnings_in_bold))


def _model(result: Result) -> str:
    model = "follow an AR(1) process" if "phi" in result.estimates else "are taken to be independent"
    basis = "as the Durbin–Watson test indicates" if result.settings["ar1"] is None else "by the authors' choice"
    return f"The logarithms of escapement {model}, {basis}."


def _correlation(result: Result) -> str:
    phi = result.estimates.get("phi")
    return f"The correlation between successive years is {fixed(phi.value)}." if phi else ""


def _spread(risks: list[float]) -> str:
    least, most = min(risks), max(risks)
    return chance(most) if chance(least) == chance(most) else f"from {chance(least)} to {chance(most)}"


def _at_goal(subject: Subject, analysis: str) -> dict[str, float]:
    """The recommended lower bound and its risks; empty if there is none."""
    for goal in sorted(subject.goals, key=lambda goal: goal.analysis != analysis):
        if goal.recommended and analysis in goal.performance:
            return {"goal": goal.recommended[0]} | goal.performance[analysis]["recommended"]["lower"]
    return {}


EXHIBITS: Exhibits[Subject] = Exhibits(
    tables={"risks": Entry.for_parts(risk_table, compares=True)},
    figures={"risk-curves": Entry.for_parts(risk_figure, compares=True)},
    texts={"risks": Entry.for_parts(risk_text)},
)
