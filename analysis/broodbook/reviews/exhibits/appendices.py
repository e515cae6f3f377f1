"""Whole sections and appendices for the reviewer, as MyST."""

from collections.abc import Sequence
from dataclasses import replace

from broodbook.exhibits.exhibit import Figure, Table
from broodbook.exhibits.formats import capitalized, listed, sentences
from broodbook.exhibits.markup import escape
from broodbook.methods.registry import METHODS
from broodbook.methods.subject import Subject
from broodbook.reviews.exhibits import catalog, provenance
from broodbook.reviews.exhibits.reproduction import distinct_name
from broodbook.reviews.exhibits.selection import StockSubject, make_exhibit
from broodbook.reviews.exhibits.sensitivities import by_goal, whose
from broodbook.reviews.stock import StockResults
from broodbook.reviews.variants import RETROSPECTIVE, SENSITIVITIES

CHECKS = (
    "Each Bayesian fit is checked in two ways. Convergence asks whether the sampler found the posterior, and how "
    "much the reported "
    "figures would move under another seed. Posterior predictive checks ask whether the model could have "
    "produced the data. They "
    "compare the autocorrelation, the trend, and the best and worst of the broods' errors with those of broods "
    "drawn from the fit"
)
RESIDUALS = "The residuals of a curve should scatter evenly about zero, whatever the year and the escapement."
P_VALUES = ". A *P* value under 0.025 or over 0.975 marks a feature that the model does not reproduce."


def sensitivities(stock: StockResults) -> str:
    parts = []
    if updated := list(Subject(stock, tuple(stock.results)).earlier):
        parts += [
            "## Since the last review",
            make_exhibit(stock, catalog.TEXTS["update"], "update", updated, None).to_myst(),
        ]
    for kind, heading in ((SENSITIVITIES, "Sensitivity"), (RETROSPECTIVE, "Retrospective")):
        bases = list(dict.fromkeys(each.variant.base for each in stock.variants if each.variant.kind == kind))
        parts += [f"## {heading}"] * bool(bases)
        for part in stock.plan.parts:
            groups = by_goal(stock, [name for name in bases if stock.plan.declared[name].part == part])
            for own in groups:
                text = make_exhibit(stock, catalog.TEXTS[kind], kind, own, None)
                table = make_exhibit(stock, catalog.TABLES[kind], kind, own, None)
                figure = make_exhibit(stock, catalog.FIGURES[kind], kind, own, None)
                label = part.own(f"{stock.plan.id}-{kind}") + f"-{stock.plan.declared[own[0]].name}" * (
                    own != groups[0]
                )
                lead = whose(StockSubject(stock, tuple(own))) if len(groups) > 1 else part.label
                parts += [
                    f"{escape(capitalized(lead)) + '. ' if lead else ''}{text.to_myst()} "
                    f"{{numref}}`{label}` and {{numref}}`{label}-figure` give each case.",
                    replace(table, name=label).to_myst(),
                    replace(figure, name=f"{label}-figure").to_myst(),
                ]
    return "\n\n".join(parts)


def diagnostics_opening(stocks: Sequence[StockResults], all_curves: bool = False) -> str:
    methods = {result.method for stock in stocks for result in stock.results.values() if result.diagnostics}
    own = "".join(method.wording.checks for name, method in METHODS.items() if name in methods)
    bayesian = CHECKS + own + P_VALUES if methods else ""
    return sentences(RESIDUALS * all_curves, bayesian) or "No analysis is Bayesian."


def diagnostics(stock: StockResults, all_curves: bool = False) -> str:
    """Of each Bayesian fit; and with `all_curves`, of each other curve that a goal rests on."""
    bases = {goal.analysis for goal in stock.goals} or set(stock.results)
    fits = [
        name
        for name, result in stock.results.items()
        if result.diagnostics or (all_curves and name in bases and "autocorrelation" in result.tables)
    ]
    return "\n\n".join(_diagnostics_of(stock, name, len(fits) > 1, all_curves) for name in fits)


def _diagnostics_of(stock: StockResults, analysis: str, labeled: bool, all_curves: bool) -> str:
    subject, stem = Subject(stock, (analysis,)), f"check-{stock.plan.id}-{analysis}"
    passages: dict[tuple[str, ...], list[str]]
    passages = {("diagnostics",): ["convergence", "chains"], ("predictions", "residuals"): ["predictions", "residuals"]}
    if not subject.result.diagnostics:
        passages = {("residuals",): ["residuals"]}
    is_a_basis = not stock.goals or any(goal.analysis == analysis for goal in stock.goals)
    if all_curves and is_a_basis and "autocorrelation" in subject.result.tables:
        passages[next(reversed(passages))].append("autocorrelation")

    def exhibit(name: str) -> Table | Figure:
        if name == "convergence":
            return make_exhibit(stock, catalog.TABLES[name], name, [analysis], None)
        return make_exhibit(stock, catalog.FIGURES[name], name, [analysis], None)

    parts = [f"## {subject.name}" + (f", {escape(subject.labels[analysis])}" if labeled else "")]
    for texts, names in passages.items():
        told = (make_exhibit(stock, catalog.TEXTS[name], name, [analysis], None).to_myst() for name in texts)
        parts.append(sentences(*told, f"See {listed(f'{{numref}}`{stem}-{name}`' for name in names)}."))
    shown = (replace(exhibit(name), name=f"{stem}-{name}") for names in passages.values() for name in names)
    return "\n\n".join([*parts, *(each.to_myst() for each in shown)])


def provenance_of(stocks: Sequence[StockResults]) -> str:
    records = [list(provenance.records(stock)) for stock in stocks]
    headings = {heading for each in records for record in each for heading in record.facts}
    shown = ["settings", *["priors"] * ("Priors" in headings), *["random seed"] * ("Seed" in headings)]
    parts = [
        f"The software that was installed when the results were computed is {provenance.versions(stocks)}. Below are "
        f"the {listed(shown)} of each analysis, under its name in the stock's settings file. "
        "{numref}`provenance-files` identifies the exact files that were read.",
        replace(provenance.files_table(stocks), name="provenance-files").to_myst(),
    ]
    for stock, its_records in zip(stocks, records, strict=True):
        parts.append(f"## {distinct_name(stock, stocks)}")
        for record in its_records:
            facts = " ".join(f"*{heading}*: {text.rstrip('.')}." for heading, text in record.facts.items())
            parts.append(f"~~~{{container}} small-print\n**“{escape(record.title)}”.** {facts}\n~~~")
    return "\n\n".join(parts)
