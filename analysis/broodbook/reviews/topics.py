"""What a manuscript is about, in words that decide which of its passages and chapters are printed."""

from collections.abc import Callable, Sequence

from broodbook.methods.registry import METHODS
from broodbook.reviews.stock import StockResults

OF_A_RESULT = {topic: holds for method in METHODS.values() for topic, holds in method.wording.topics.items()}
OF_A_STOCK: dict[str, Callable[[StockResults], object]] = {
    "goal": lambda stock: stock.goals,
    "carried-over": lambda stock: any(goal.carried_over for goal in stock.goals),
    "concern": lambda stock: any(goal.concerns for goal in stock.goals),
    "board-goals": lambda stock: any(goal.board for goal in stock.goals),
    "multiples": lambda stock: any(goal.rule.kind == "multiples" for goal in stock.goals),
    "two-curves": lambda stock: (
        len({(each.method, each.settings.get("model")) for each in stock.results.values() if "elpd" in each.series}) > 1
    ),
    "published": lambda stock: stock.plan.published,
}
TOPICS = (*(method.topic for method in METHODS.values()), *OF_A_RESULT, *OF_A_STOCK, "several-stocks", "several-goals")
"""The id of each stock is a topic too."""


def topics(stocks: Sequence[StockResults]) -> set[str]:
    results = [result for stock in stocks for result in stock.results.values()]
    found = {METHODS[result.method].topic for result in results} | ({"several-stocks"} if len(stocks) > 1 else set())
    found |= {"several-goals"} if sum(len(stock.goals) for stock in stocks) > 1 else set()
    found |= {topic for topic, holds in OF_A_RESULT.items() if any(map(holds, results))}
    found |= {topic for topic, holds in OF_A_STOCK.items() if any(map(holds, stocks))}
    return found | {stock.plan.id for stock in stocks if stock.plan.id not in TOPICS}
