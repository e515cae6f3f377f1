"""A stock with all its settings and data checked, before anything is fitted."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from broodbook.errors import InputError, choose_from, gathering
from broodbook.inputs.book import Book
from broodbook.inputs.goals import GoalSettings, Rule
from broodbook.inputs.published import Published, read_published
from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.stock_file import DataTable, Folder, StockFile, StockSettings, read_stock_file
from broodbook.inputs.table import Table
from broodbook.inputs.yaml_file import YamlFile
from broodbook.results.analysis import Analysis
from broodbook.results.expressions import Expression, ExpressionError
from broodbook.results.registry import METHODS, SETTINGS


@dataclass(frozen=True)
class GoalPlan:
    settings: GoalSettings
    analysis: str
    rule: Rule
    escapement: pd.Series | None
    """None if the data have no column of escapements, so that the analysis must estimate them."""


@dataclass(frozen=True)
class StockPlan:
    id: str
    settings: StockSettings
    source: YamlFile
    analyses: dict[str, Analysis]
    goals: list[GoalPlan]
    claims: dict[str, Expression]
    tables: dict[str, pd.DataFrame]
    published: list[Published]


def plan_book(book: Book) -> list[StockPlan]:
    plans = []
    with gathering() as attempt:
        for stock in book.stocks:
            with attempt():
                plans.append(plan := plan_stock(*book.stock_file(stock)))
                if (key := plan.settings.source) and key not in book.references:
                    cause, remedy = (f"'{key}' is not in the bibliography.", choose_from(key, sorted(book.references)))
                    raise InputError(plan.source.problem(["source"], cause, remedy))
    return plans


def plan_stock(path: Path, shown_as: str) -> StockPlan:
    """Raises one InputError that names every fault found."""
    file = read_stock_file(path, shown_as, SETTINGS)
    plan = StockPlan(path.resolve().parent.name, file.settings, file.source, {}, [], {}, {}, [])
    with gathering() as attempt:
        for name, (method, settings) in file.analyses.items():
            with attempt():
                tables = read_tables(file.folder, settings)
                plan.analyses[name] = Analysis.prepare(f"{plan.id}/{name}", method, settings, tables)
        for index in range(len(file.settings.goals)):
            with attempt():
                plan.goals.append(_plan_goal(file, index))
        for name in file.settings.claims:
            with attempt():
                plan.claims[name] = _plan_claim(file, name)
        for name, declared in file.settings.tables.items():
            with attempt():
                plan.tables[name] = _read_declared(file.folder, declared)
        with attempt():
            methods = {name: METHODS[method] for name, (method, _) in file.analyses.items()}
            quantities = {name: method.outputs | method.table_columns for name, method in methods.items()}
            plan.published.extend(read_published(file.folder, quantities))
    return plan


def read_tables(folder: Folder, settings: AnalysisSettings) -> dict[str, Table]:
    """An analysis's tables. Its `columns` speak of its main file."""
    return {
        name: folder.table(name, settings.columns if name == settings.data else {}, settings.decimal)
        for name in settings.files()
    }


def _plan_goal(file: StockFile, index: int) -> GoalPlan:
    goal = file.settings.goals[index]
    name = goal.analysis or next(iter(file.analyses))

    def refusal(key: str, cause: str, remedy: str) -> InputError:
        return InputError(file.source.problem(("goals", index, key), cause, remedy))

    if name not in file.analyses:
        raise refusal("analysis", f"There is no analysis '{name}'.", choose_from(name, file.analyses))
    method, settings = file.analyses[name]
    usual = METHODS[method].rule
    if goal.rule and goal.rule.kind != usual.kind:
        raise refusal("rule", f"A {goal.rule.kind} rule cannot read a {method} analysis.", f"Use 'kind: {usual.kind}'.")
    if goal.name in [earlier.name for earlier in file.settings.goals[:index]]:
        raise refusal("name", "Two goals of this stock have the same name.", "Give each its own.")
    table = file.folder.table(settings.data, settings.columns, settings.decimal)
    column = table.column(goal.escapement) if goal.escapement else table.find("escapement")
    table.stop_if_faulty()
    known = None if column is None else column.values.dropna()
    if goal.escapement and known is not None and known.empty:
        raise refusal("escapement", f"'{goal.escapement}' has no values.", "Name a column that has some.")
    return GoalPlan(goal, name, goal.rule or usual, None if known is None or known.empty else known)


def _plan_claim(file: StockFile, name: str) -> Expression:
    known = {analysis: METHODS[method].outputs for analysis, (method, _) in file.analyses.items()}
    if file.settings.goals:
        known["goal"] = frozenset({"current", "proposed", "recommended", "escapement"})
    try:
        condition = Expression(file.settings.claims[name].holds_if)
        if not condition.is_condition:
            raise ExpressionError("This is no condition. Compare two numbers, as in 'full.failed_broods == 0'.")
        for owner, quantity, *_ in (each.split(".") for each in condition.names):
            if owner not in known:
                raise ExpressionError(f"There is no analysis '{owner}'. {choose_from(owner, known)}")
            if quantity not in known[owner]:
                raise ExpressionError(f"'{owner}' has no '{quantity}'. {choose_from(quantity, sorted(known[owner]))}")
    except ExpressionError as error:
        raise InputError(file.source.problem(("claims", name, "holds_if"), str(error), "")) from error
    return condition


def _read_declared(folder: Folder, declared: DataTable) -> pd.DataFrame:
    table = folder.table(declared.data, {"year": declared.year} if declared.year else {}, declared.decimal)
    frame = pd.DataFrame({formula: table.column(formula, "any").values for formula in declared.columns})
    table.stop_if_faulty()
    return frame.rename_axis(table.sheet.year_header)
