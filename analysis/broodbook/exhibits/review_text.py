"""What is said of all stocks together: the abstract and the recommendations."""

from collections.abc import Sequence

from broodbook.exhibits import auc_exhibits, darroch_exhibits, reconstruction_text, telemetry_text
from broodbook.exhibits.exhibit import Text
from broodbook.exhibits.formats import count, goal_range, listed, several, significant, span, year_span
from broodbook.exhibits.goal_wording import tally_of_actions, verdict
from broodbook.exhibits.markup import S_MSY, escape, traced
from broodbook.exhibits.subject import Subject, sentences
from broodbook.results.analysis import installed_versions
from broodbook.results.goals import Goal
from broodbook.results.registry import METHODS
from broodbook.results.stock import StockResults
from broodbook.results.topics import topics

SPECIES = {
    "chinook": "Chinook salmon *Oncorhynchus tshawytscha*",
    "chum": "chum salmon *Oncorhynchus keta*",
    "coho": "coho salmon *Oncorhynchus kisutch*",
    "pink": "pink salmon *Oncorhynchus gorbuscha*",
    "sockeye": "sockeye salmon *Oncorhynchus nerka*",
    "steelhead": "steelhead *Oncorhynchus mykiss*",
}
FIELD_STUDIES = {
    "run-reconstruction": reconstruction_text.latest_run,
    "telemetry": telemetry_text.summary,
    "darroch": darroch_exhibits.abundance_sentence,
    "auc": auc_exhibits.latest_sum,
}
STUDY_TITLES = {
    "run-reconstruction": "Run reconstruction",
    "telemetry": "Spawning distribution",
    "darroch": "Abundance",
    "auc": "Stream surveys",
}
OBJECTIVES = {
    "run-reconstruction": "estimate the total run and escapement from partial counts",
    "telemetry": "estimate where the fish spawn",
    "darroch": "estimate abundance from marked fish",
    "auc": "estimate the fish in each stream from repeated surveys",
    "stock-share": "estimate the share of a mixed run",
    "history": "describe past escapements, and compare them with any goal in force",
    "curve": "estimate which escapements give high and sustained yields",
    "rule": "propose a goal by a stated rule, and recommend one",
    "published": "show where the results agree with published ones, and where they do not",
}
FEW_GOALS = 4
WARNED = "These results carry a warning, which is given in the text."
Stocks = Sequence[StockResults]


def abstract_text(stocks: Stocks) -> Text:
    goals = [goal for _, goal in _goals(stocks) if not goal.alternative]
    reviewed = several(sum(bool(stock.goals) for stock in stocks), "stock")
    parts = [
        f"This review examines {several(len(goals), 'escapement goal')} for {reviewed}."
        if goals
        else "This review sets no escapement goal."
    ]
    for stock in stocks:
        fresh = [goal for goal in stock.goals if not goal.carried_over]
        if len(stock.plan.parts) == 1:
            parts += [
                traced(_finding(stock, goal, len(goals) > FEW_GOALS), Subject(stock, (goal.analysis,)).trace)
                for goal in fresh
            ]
        elif fresh:
            parts.append(f"For {escape(stock.plan.settings.name)}, {tally_of_actions(fresh)}.")
            parts.append(WARNED if {goal.analysis for goal in fresh} & set(stock.warnings()) else "")
    return Text(sentences(*parts, _carried_over(stocks), *map(_field_study, stocks)))


def _field_study(stock: StockResults) -> str:
    """The main result of the first analysis, if that is an estimate of abundance or distribution."""
    name, result = next(iter(stock.results.items()))
    if result.method not in FIELD_STUDIES or len(stock.plan.parts) > 1:
        return ""
    subject = Subject(stock, (name,))
    return sentences(traced(FIELD_STUDIES[result.method](subject), subject.trace), WARNED if result.warnings else "")


def _finding(stock: StockResults, goal: Goal, brief: bool) -> str:
    subject, result = Subject(stock), stock.results[goal.analysis]
    alike = {name: each for name in goal.performance if (each := stock.results[name]).method == result.method}
    curves = {name: each for name, each in alike.items() if "s_msy" in each.estimates and not each.objection}
    s_msy = [
        significant(each.estimates["s_msy"].value) + (f" ({escape(subject.labels[name])})" if len(curves) > 1 else "")
        for name, each in curves.items()
    ]
    if len(s_msy) > 2 and goal.analysis in curves:
        values = [each.estimates["s_msy"].value for each in curves.values()]
        others = f"{span(min(values), max(values), significant)} over {several(len(values), 'analysis', 'analyses')}"
        s_msy = [f"{significant(result.estimates['s_msy'].value)} ({others})"]
    finding = f"puts {S_MSY} at {listed(s_msy)} and " if goal.analysis in curves else ""
    finding += f"proposes {goal_range(goal.proposed)}" if goal.proposed else "proposes no range"
    mean = f"{count(goal.mean_escapement)} in {year_span(goal.escapement)}"
    return sentences(
        f"For {escape(goal.name)}, the" if brief else f"Escapement of {escape(goal.name)} averaged {mean}. The",
        f"{METHODS[result.method].summary} {finding}; {'on the judgment recorded, ' if goal.reason else ''}"
        f"{verdict(goal)}.",
        (escape(goal.caveat) or WARNED) if {goal.analysis, *curves} & set(stock.warnings()) else "",
    )


def _carried_over(stocks: Stocks) -> str:
    by_stock = [(stock, goals) for stock in stocks if (goals := [goal for goal in stock.goals if goal.carried_over])]
    if not by_stock:
        return ""
    names = [
        escape(goals[0].name)
        if len(goals) == 1
        else f"{escape(stock.plan.settings.name)} ({several(len(goals), 'goal')})"
        for stock, goals in by_stock
    ]
    warned = any(goal.analysis in stock.warnings() for stock, goals in by_stock for goal in goals)
    return (
        f"The current goal is carried over from an earlier review for {listed(names)}. The text shows what today's "
        f"data give{', with warnings about those analyses' if warned else ''}."
    )


def key_words_text(stocks: Stocks) -> Text:
    species = dict.fromkeys(SPECIES[stock.plan.settings.species] for stock in stocks)
    used = [stock.results[goal.analysis].method for stock, goal in _goals(stocks)]
    used += [result.method for stock in stocks for result in stock.results.values() if result.method in FIELD_STUDIES]
    methods = dict.fromkeys(METHODS[method].summary for method in used)
    return Text(f"Key words: {', '.join([*species, 'escapement goal', *methods])}")


def stocks_text(stocks: Stocks) -> Text:
    return Text(listed(dict.fromkeys(escape(stock.plan.settings.name) for stock in stocks)))


def sources_text(stocks: Stocks) -> Text:
    keys = sorted({key for stock in stocks if (key := stock.plan.settings.source)})
    return Text(listed(f"{{cite:t}}`{key}`" for key in keys) or "the sources")


def objectives_text(stocks: Stocks) -> Text:
    used = topics(stocks)
    used |= {"history", "rule"} if "goal" in used else set()
    aims = [aim for topic, aim in OBJECTIVES.items() if topic in used]
    if not aims:
        return Text("The review has no stock yet.")
    subject = stocks_text(stocks).markup if len(stocks) <= FEW_GOALS else "each stock, as far as its data allow"
    if len(aims) == 1:
        return Text(f"For {subject}, the objective is to {aims[0]}.")
    ends = [*[";"] * (len(aims) - 2), "; and", "."]
    items = [f"{number}. {aim}{end}" for number, (aim, end) in enumerate(zip(aims, ends, strict=True), 1)]
    return Text("\n".join([f"For {subject}, the objectives are to:", "", *items]))


def software_text(stocks: Stocks) -> Text:
    used = topics(stocks)
    names = ["Broodbook", "SciPy", *["JAX"] * bool(used & {"bayesian", "run-reconstruction"})]
    names += ["NumPyro", "ArviZ"] * ("bayesian" in used)
    computed_with = [each.versions for stock in stocks for each in stock.results.values()] or [installed_versions()]
    return Text(listed(dict.fromkeys(f"{name} {each[name]}" for name in names for each in computed_with)))


def recommendations_text(stocks: Stocks) -> Text:
    goals = [goal for _, goal in _goals(stocks) if not goal.alternative]
    changed = sum(goal.action not in ("no change", "no recommendation") for goal in goals)
    judged = [escape(goal.name) for goal in goals if goal.recommended != goal.proposed and not goal.carried_over]
    carried = sum(bool(goal.carried_over) for goal in goals)
    return Text(
        sentences(
            f"The review covers {several(len(goals), 'goal')} and recommends {several(changed, 'change')}.",
            f"It carries over {several(carried, 'goal')} as earlier reviews set them." if carried > 1 else "",
            "It carries over one goal as an earlier review set it." if carried == 1 else "",
            f"For {listed(judged)}, the recommended range is a recorded judgment that differs from the rule's proposal."
            if judged
            else ""
            if carried or not any(goal.recommended for goal in goals)
            else "Every recommended range is the one that its rule proposes.",
        )
    )


def _goals(stocks: Stocks) -> list[tuple[StockResults, Goal]]:
    return [(stock, goal) for stock in stocks for goal in stock.goals]


def title_of(stocks: Stocks) -> str:
    """In plain text, for a manuscript that has none of its own."""
    names = list(dict.fromkeys(stock.plan.settings.name for stock in stocks))
    subject = listed(names) if len(names) <= FEW_GOALS else f"{len(names)} salmon stocks"
    methods = {result.method for stock in stocks for result in stock.results.values()}
    if len(methods) == 1 and methods <= set(STUDY_TITLES):
        return f"{STUDY_TITLES[methods.pop()]} of {subject}"
    return f"Escapement goal review of {subject}" if names else "Escapement goal review"
