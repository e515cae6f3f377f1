"""What is said of all stocks together: the title, key words, objectives and recommendations."""

from collections.abc import Sequence

from broodbook.exhibits.exhibit import Text
from broodbook.exhibits.formats import listed, listed_names, sentences
from broodbook.exhibits.goal_wording import Detail, recommendation, recommendations
from broodbook.exhibits.markup import escape
from broodbook.methods.registry import METHODS
from broodbook.reviews.exhibits.concern import screens_summary
from broodbook.reviews.exhibits.group import Group
from broodbook.reviews.findings import findings_of
from broodbook.reviews.fits.analysis import installed_versions
from broodbook.reviews.stock import StockResults
from broodbook.reviews.topics import topics
from broodbook.statistics.goal import Goal

SPECIES = {
    "chinook": "Chinook salmon *Oncorhynchus tshawytscha*",
    "chum": "chum salmon *Oncorhynchus keta*",
    "coho": "coho salmon *Oncorhynchus kisutch*",
    "pink": "pink salmon *Oncorhynchus gorbuscha*",
    "sockeye": "sockeye salmon *Oncorhynchus nerka*",
    "steelhead": "steelhead *Oncorhynchus mykiss*",
}
OBJECTIVES = {
    "history": "describe past escapements",
    "in-force": "compare them with the goals that have been in force",
    "curve": "estimate which escapements give high and sustained yields",
    "rule": "propose a goal by a stated rule, and recommend one",
    "published": "show where the results agree with published ones, and where they do not",
}
FEW_STOCKS = 4
MOST_NAMED = 40
Stocks = Sequence[StockResults]


def key_words_text(stocks: Stocks) -> Text:
    species = dict.fromkeys(SPECIES[stock.plan.settings.species] for stock in stocks)
    used = [stock.results[goal.analysis].method for stock, goal in _goals(stocks)]
    used += [result.method for stock in stocks for result in stock.results.values() if METHODS[result.method].title]
    methods = dict.fromkeys(METHODS[method].summary for method in used)
    goal = ["escapement goal"] if not methods or topics(stocks) & {"goal", "goal-chance"} else []
    return Text(f"Key words: {', '.join([*species, *goal, *methods])}")


def stocks_text(stocks: Stocks) -> Text:
    return Text(listed(dict.fromkeys(escape(stock.plan.settings.name) for stock in stocks)))


def sources_text(stocks: Stocks) -> Text:
    keys = sorted({key for stock in stocks if (key := stock.plan.settings.source)})
    return Text(listed(f"{{cite:t}}`{key}`" for key in keys) or "the sources")


def objectives_text(stocks: Stocks) -> Text:
    used = topics(stocks)
    used |= {"history", "rule"} if "goal" in used else set()
    used |= {"in-force"} if any(goal.history for _, goal in _goals(stocks)) else set()
    studies_first = sorted((method for method in METHODS.values() if method.objective), key=lambda each: not each.title)
    objectives = {method.name: method.objective for method in studies_first} | OBJECTIVES
    aims = [aim for topic, aim in objectives.items() if topic in used]
    if not aims:
        return Text("The review has no stock yet.")
    subject = stocks_text(stocks).markup if len(stocks) <= FEW_STOCKS else "each stock, as far as its data allow"
    if len(aims) == 1:
        return Text(f"For {subject}, the objective is to {aims[0]}.")
    ends = [*[";"] * (len(aims) - 2), "; and", "."]
    items = [f"{number}. {aim}{end}" for number, (aim, end) in enumerate(zip(aims, ends, strict=True), 1)]
    return Text("\n".join([f"For {subject}, the objectives are to:", "", *items]))


def software_text(stocks: Stocks) -> Text:
    used = topics(stocks)
    names = [
        "Broodbook",
        "SciPy",
        *["JAX"] * any(each.estimator.slow for each in METHODS.values() if each.topic in used),
    ]
    names += ["NumPyro"] * ("bayesian" in used)
    computed_with = [each.versions for stock in stocks for each in stock.results.values()] or [installed_versions()]
    return Text(listed(dict.fromkeys(f"{name} {each[name]}" for name in names for each in computed_with)))


def recommendations_text(stocks: Stocks) -> Text:
    goals = [goal for _, goal in _goals(stocks) if not goal.alternative]
    judged = [escape(goal.name) for goal in goals if goal.recommended != goal.proposed and not goal.carried_over]
    detail: Detail = "names" if len(goals) <= MOST_NAMED else "counts"
    return Text(
        sentences(
            recommendation(goals[0])
            if len(goals) == 1
            else recommendations(goals, lambda goal: escape(goal.name), detail),
            f"For {listed_names(judged)}, we depart from the range that the rule proposes." if judged else "",
            Group([each for stock in stocks for each in findings_of(stock)]).unsupported_types(),
            screens_summary(goals, lambda goal: escape(goal.name), with_board=True),
        )
    )


def _goals(stocks: Stocks) -> list[tuple[StockResults, Goal]]:
    return [(stock, goal) for stock in stocks for goal in stock.goals]


def title_of(stocks: Stocks) -> str:
    """In plain text, for a manuscript that has none of its own."""
    names = list(dict.fromkeys(stock.plan.settings.name for stock in stocks))
    subject = listed(names) if len(names) <= FEW_STOCKS else f"{len(names)} salmon stocks"
    methods = {result.method for stock in stocks for result in stock.results.values()}
    if len(methods) == 1 and (title := METHODS[methods.pop()].title):
        return f"{title} of {subject}"
    return f"Escapement goal review of {subject}" if names else "Escapement goal review"
