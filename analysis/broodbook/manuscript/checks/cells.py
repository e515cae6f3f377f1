"""Reads a chapter's code for faults of syntax, and for names of stocks, exhibits and numbers that do not exist."""

import ast
import re
from collections.abc import Iterator, Sequence

from broodbook.errors import choose_from
from broodbook.manuscript.chapters.marks import Mark
from broodbook.manuscript.checks.stocks import Checked
from broodbook.manuscript.checks.vocabulary import vocabulary
from broodbook.reviews.expressions import Expression, ExpressionError

Fault = tuple[int, str, str]
"""A line, a cause and a remedy."""
REVIEW = "review"
STANDARD_LABEL = re.compile("^check-|^provenance-|-sensitivities|-retrospective|-map$|^review-multiples")
"""In the labels that the standard blocks make, which depend on the fits."""


class Cells:
    def __init__(self, stocks: Sequence[Checked]) -> None:
        self._stocks = {stock.id: stock for stock in stocks}
        self.labels: set[str] = set()
        """Of the exhibits that the cells read so far ask for."""
        self._label_starts: set[str] = set()
        """Of those whose whole label is known only once they are made."""

    def may_label(self, label: str) -> bool:
        return label in self.labels or label.startswith(tuple(self._label_starts)) or bool(STANDARD_LABEL.search(label))

    def faults(self, code: Sequence[Mark]) -> Iterator[Fault]:
        """Of one chapter's cells and {eval} roles, in order."""
        opened: dict[str, str] = {}
        for mark in code:
            source, inline = (mark.argument.strip(), 1) if mark.kind == "role" else (mark.body, 0)
            try:
                tree = ast.parse(source)
            except (SyntaxError, ValueError) as error:
                self._label_starts.add("")
                if not re.search(r"(?m)^\s*[%!?]|= *[%!]|\?$|\A\s*^[ \t]", source):  # IPython allows more
                    line = mark.line and mark.line + (getattr(error, "lineno", 1) or 1) - inline
                    yield line, f"This is not valid Python: {error.args[0]}.", "Check its brackets and quotes."
                continue
            for node in ast.walk(tree):
                for cause, remedy in self._read(node, opened):
                    yield mark.line and mark.line + getattr(node, "lineno", 1) - inline, cause, remedy

    def _read(self, node: ast.AST, opened: dict[str, str]) -> Iterator[tuple[str, str]]:
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                opened.pop(name, None)
                if found := re.fullmatch(r"broodbook\.(?:review\(\)|stock\('(.*)'\))", ast.unparse(value)):
                    if found[1] is None or found[1] in self._stocks:
                        opened[name] = found[1] or REVIEW
                    else:
                        yield f"There is no stock '{found[1]}'.", choose_from(found[1], self._stocks)
            case ast.Call(func=ast.Attribute(value=owner, attr=method), args=arguments, keywords=keywords):
                given = [each.value for each in arguments if isinstance(each, ast.Constant)]
                if isinstance(owner, ast.Name) and owner.id in opened and given and len(given) == len(arguments):
                    yield from self._call(opened[owner.id], method, list(map(str, given)), bool(keywords))
                elif method in ("table", "figure"):
                    self._label_starts.add("")

    def _call(self, owner: str, method: str, given: list[str], has_options: bool) -> Iterator[tuple[str, str]]:
        name, *analyses = given
        stock = self._stocks.get(owner)
        choices = _choices(stock).get(method)
        if choices is not None and name not in choices:
            yield f"There is no {method} '{name}'.", choose_from(name, choices)
        if stock and choices is not None:
            for analysis in (each for each in analyses if each not in (*stock.declared, *stock.analyses)):
                yield f"There is no analysis '{analysis}'.", choose_from(analysis, stock.declared)
        if stock and (method, name) == ("figure", "map") and not stock.location:
            yield "The stock has no location, so it has no map.", vocabulary().for_a_map
        if stock and method == "value":
            yield from _faults_of_value(stock, *given[:2])
        if method in ("table", "figure"):
            tables = (vocabulary().of_a_stock if stock else vocabulary().of_the_review)["table"]
            label = "-".join([owner, f"{name}-figure" if method == "figure" and name in tables else name, *analyses])
            (self._label_starts if has_options else self.labels).add(label)


def _faults_of_value(stock: Checked, expression: str, style: str = "") -> Iterator[tuple[str, str]]:
    if stock.quantities is None:
        return
    try:
        Expression(expression).evaluate(stock.quantities)
    except ExpressionError as error:
        yield str(error), ""
    else:
        if style and style not in vocabulary().styles:
            yield f"There is no style '{style}'.", choose_from(style, vocabulary().styles)


def _choices(stock: Checked | None) -> dict[str, list[str]]:
    """By the name of the call; without a stock, those of the review."""
    if stock is None:
        return vocabulary().of_the_review
    usual = vocabulary().of_a_stock
    return usual | {"table": list(dict.fromkeys(usual["table"] + stock.tables)), "claim": stock.claims}
