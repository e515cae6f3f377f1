"""What is said of all stocks together: the abstract and the recommendations."""

from collections.abc import Sequence
from importlib.metadata import version

from broodbook.exhibits.exhibit import Table, Text, numbers, words
from broodbook.exhibits.formats import capitalized, count, goal_range, listed, several, significant, year, year_span
from broodbook.exhibits.goal_exhibits import TYPE_NOTE, verdict
from broodbook.exhibits.markup import S_MSY, escape
from broodbook.exhibits.subject import Subject, sentences
from broodbook.results.goals import Goal
from broodbook.results.registry import METHODS
from broodbook.results.stock import StockResults

SPECIES = {
    "chinook": "Chinook salmon *Oncorhynchus tshawytscha*",
    "chum": "chum salmon *Oncorhynchus keta*",
    "coho": "coho salmon *Oncorhynchus kisutch*",
    "pink": "pink salmon *Oncorhynchus gorbuscha*",
    "sockeye": "sockeye salmon *Oncorhynchus nerka*",
    "steelhead": "steelhead *Oncorhynchus mykiss*",
}
Stocks = Sequence[StockResults]


def abstract_text(stocks: Stocks) -> Text:
    goals = _goals(stocks)
    parts = [f"This review examines {several(len(goals), 'escapement goal')} for {several(len(stocks), 'stock')}."]
    for stock, goal in goals:
        subject, result = Subject(stock), stock.results[goal.analysis]
        alike = {name: each for name, each in stock.results.items() if each.method == result.method}
        curves = {name: each for name, each in alike.items() if "s_msy" in each.estimates}
        s_msy = [
            significant(each.estimates["s_msy"].value)
            + (f" ({escape(subject.labels[name])})" if len(curves) > 1 else "")
            for name, each in curves.items()
        ]
        finding = f"puts {S_MSY} at {listed(s_msy)} and " if goal.analysis in curves else ""
        finding += f"proposes {goal_range(goal.proposed)}" if goal.proposed else "proposes no range"
        parts.append(
            f"Escapement of {escape(goal.name)} averaged {count(goal.mean_escapement)} in "
            f"{year_span(goal.escapement)}. "
            f"The {METHODS[result.method].summary} {finding}; {'on the judgment recorded, ' if goal.reason else ''}"
            f"{verdict(goal)}."
        )
        if {goal.analysis, *curves} & set(stock.warnings()):
            parts.append(escape(goal.caveat) or "These results carry a warning, which is given in the text.")
    return Text(sentences(*parts))


def key_words_text(stocks: Stocks) -> Text:
    species = dict.fromkeys(SPECIES[stock.plan.settings.species] for stock in stocks)
    methods = dict.fromkeys(METHODS[stock.results[goal.analysis].method].summary for stock, goal in _goals(stocks))
    return Text(f"Key words: {', '.join([*species, 'escapement goal', *methods])}")


def stocks_text(stocks: Stocks) -> Text:
    return Text(listed(escape(stock.plan.settings.name) for stock in stocks))


def software_text(stocks: Stocks) -> Text:
    return Text(listed(f"{name} {version(name.lower())}" for name in ("Broodbook", "NumPyro", "JAX", "ArviZ")))


def recommendations_text(stocks: Stocks) -> Text:
    goals = [goal for _, goal in _goals(stocks)]
    changed = sum(goal.action not in ("no change", "no recommendation") for goal in goals)
    judged = [escape(goal.name) for goal in goals if goal.recommended != goal.proposed]
    return Text(
        sentences(
            f"The review covers {several(len(goals), 'goal')} and recommends {several(changed, 'change')}.",
            f"For {listed(judged)}, the recommended range is a recorded judgment that differs from the rule's proposal."
            if judged
            else "Every recommended range is the one that its rule proposes.",
        )
    )


def goals_table(stocks: Stocks) -> Table:
    pairs = _goals(stocks)
    goals = [goal for _, goal in pairs]
    doubtful = [escape(goal.name) for stock, goal in pairs if stock.warnings().get(goal.analysis)]

    def ranges(layer: str) -> list[str]:
        return [goal_range(goal.ranges[layer]) if layer in goal.ranges else "" for goal in goals]

    return Table(
        "Current, proposed and recommended escapement goals.",
        [
            words("Stock", [escape(goal.name) for goal in goals]),
            words("Range", ranges("current"), "Current", numeric=True),
            words("Type", [goal.history[-1].type if goal.history else "" for goal in goals], "Current"),
            numbers("Since", [goal.history[-1].since if goal.history else None for goal in goals], year, "Current"),
            words("Proposed", ranges("proposed"), numeric=True),
            words("Range", ranges("recommended"), "Recommended", numeric=True),
            words("Type", [goal.type if goal.recommended else "" for goal in goals], "Recommended"),
            words("Action", [capitalized(goal.action) for goal in goals]),
        ],
        sentences(TYPE_NOTE, f"The analysis carries a warning for {listed(doubtful)}." if doubtful else ""),
    )


def _goals(stocks: Stocks) -> list[tuple[StockResults, Goal]]:
    return [(stock, goal) for stock in stocks for goal in stock.goals]
