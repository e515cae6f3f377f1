"""A stock with all its settings and data checked, before anything is fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from broodbook.errors import InputError, choose_from, gathering
from broodbook.inputs.bag import open_bag
from broodbook.inputs.book import Book
from broodbook.inputs.declarations import DeclaredAnalysis, StockFile, read_stock_file
from broodbook.inputs.folder import Folder
from broodbook.inputs.layers import FARTHEST_KM, Layer, read_layer
from broodbook.inputs.published import FILE as PUBLISHED
from broodbook.inputs.published import Published, read_published
from broodbook.inputs.review_data import ReviewData, read_review_data
from broodbook.inputs.settings.analysis import FEED, AnalysisSettings
from broodbook.inputs.settings.parts import PLACEHOLDER, Part
from broodbook.inputs.settings.positions import Position
from broodbook.inputs.settings.stock_file import DataTable, StockSettings
from broodbook.inputs.settings.yaml_file import Keys, YamlFile
from broodbook.inputs.sheets.address import Address
from broodbook.inputs.text import file_checksum
from broodbook.methods.choice import choose_method
from broodbook.methods.registry import METHODS
from broodbook.reviews.basis import prepare_test
from broodbook.reviews.expressions import Expression, ExpressionError
from broodbook.reviews.fits.analysis import Analysis
from broodbook.reviews.fits.result_json import from_json
from broodbook.reviews.goal_plan import GoalPlan, plan_goal
from broodbook.reviews.settings import SETTINGS, GoalSettings
from broodbook.reviews.variants import RETROSPECTIVE, SENSITIVITIES, Variant, declare_retrospective, declare_sensitivity
from broodbook.statistics.result import Result

GOAL_QUANTITIES = frozenset(
    ["goal.proposed.lower", "goal.proposed.upper", "goal.years.below", "goal.years.within", "goal.years.above"]
)
"""What a published value can be compared with, besides an analysis's own results."""


@dataclass(frozen=True)
class StockPlan:
    id: str
    settings: StockSettings
    source: YamlFile
    parts: list[Part]
    declared: dict[str, DeclaredAnalysis]
    analyses: dict[str, Analysis]
    goals: list[GoalPlan]
    claims: dict[str, Expression]
    tables: dict[str, pd.DataFrame]
    published: list[Published]
    checksums: dict[str, str]
    """The SHA-256 of every file that was read, by its name in the stock's folder."""
    folder: Folder
    variants: list[Variant] = field(default_factory=list)
    earlier: dict[str, Result] = field(default_factory=dict)
    """The results of the previous cycle, if the book names one."""
    layers: list[Layer] = field(default_factory=list)
    review: ReviewData = field(default_factory=ReviewData)
    """The same for every stock of a book."""

    @property
    def everything(self) -> list[Analysis]:
        """All that must be fitted."""
        return [*self.analyses.values(), *(variant.analysis for variant in self.variants)]


def plan_book(book: Book, passed_over: Mapping[str, Position | None] = {}) -> list[StockPlan]:
    """Stocks that are known to be sound may be passed over, given their locations."""
    plans, earlier = [], _previous_cycle(book)
    with gathering() as attempt:
        for stock in (each for each in book.stocks if each not in passed_over):
            with attempt():
                plans.append(plan := plan_stock(*book.stock_file(stock)))
                stored = earlier.get(stock, {}).get("analyses", {})
                plan.earlier.update({name: from_json(stored[name]) for name in plan.analyses if name in stored})
                for keys, key in _citations(plan).items():
                    if key and key not in book.references:
                        cause, remedy = (
                            f"'{key}' is not in the bibliography.",
                            choose_from(key, sorted(book.references)),
                        )
                        raise InputError(plan.source.problem(keys, cause, remedy))
    locations = {**passed_over, **{plan.id: plan.settings.location for plan in plans}}
    review = read_review_data(book, [location for location in locations.values() if location])
    return [replace(plan, review=review) for plan in plans]


def _previous_cycle(book: Book) -> dict[str, Any]:
    if not (name := book.manuscript.previous_cycle):
        return {}
    with open_bag(book.root / name, name) as bag:
        return bag.results()


def read_stock(path: Path, shown_as: str, within: Path | None = None) -> StockFile:
    return read_stock_file(path, shown_as, SETTINGS, GoalSettings, choose_method, within)


def plan_stock(path: Path, shown_as: str, within: Path | None = None) -> StockPlan:
    """Raises one InputError that names every fault found."""
    file = read_stock(path, shown_as, within)
    plan = StockPlan(
        path.resolve().parent.name,
        file.settings,
        file.source,
        file.parts,
        file.analyses,
        {},
        [],
        {},
        {},
        [],
        {},
        file.folder,
    )
    with gathering() as attempt:
        for name, declared in file.analyses.items():
            with attempt():
                plan.analyses[name] = prepare_declared(file, declared, f"{plan.id}/{name}")
        for part in file.parts:
            for name in file.settings.sensitivities:
                with attempt():
                    plan.variants.append(
                        _variant(file, plan.id, SENSITIVITIES, name, *declare_sensitivity(file, name, part))
                    )
            with attempt():
                steps = declare_retrospective(file, part, plan.analyses) if file.settings.retrospective else []
                plan.variants.extend(
                    _variant(file, plan.id, RETROSPECTIVE, f"to-{each.settings.label}", base, each)
                    for base, each in steps
                )
        for goal in file.goals:
            with attempt():
                plan.goals.append(plan_goal(file, goal, plan.goals))
        for name in file.settings.claims:
            with attempt():
                plan.claims[name] = _plan_claim(file, name, _outputs(plan))
        for name, table in file.settings.tables.items():
            with attempt():
                plan.tables[name] = _read_declared(file.folder, table)
        with attempt():
            plan.layers.extend(_plan_map(file))
        with attempt():
            columns = {name: METHODS[each.method].estimator.table_columns for name, each in file.analyses.items()}
            quantities = {name: each | columns[name] | GOAL_QUANTITIES for name, each in _outputs(plan).items()}
            plan.published.extend(read_published(file.folder, quantities))
    own = [path.name, *[PUBLISHED] * bool(plan.published)]
    plan.checksums.update({name: file_checksum(path.parent / name) for name in own} | file.folder.checksums)
    return plan


def prepare_declared(file: StockFile, declared: DeclaredAnalysis, title: str) -> Analysis:
    if METHODS[declared.method].estimator.test:
        return prepare_test(file, declared, title, lambda name: _beside(file, name, title))
    settings = declared.settings
    neighbors = [
        each.settings
        for each in file.analyses.values()
        if each.name == declared.name and each.part.district != declared.part.district
        if each.settings.rows_read == settings.rows_read and not settings.data.startswith(FEED)
    ]

    def refusal(cause: str, role: str) -> InputError:
        remedy = f"Name each district's own, as in 'columns: {{{role}: \"{PLACEHOLDER}_{role}\"}}'."
        return InputError(file.source.problem(("analyses", declared.name), cause, remedy))

    if neighbors and settings.layout(settings.data) != "years":
        if settings in neighbors:
            remedy = f"Put {PLACEHOLDER} in the file's name, or for surveys state 'district: \"{PLACEHOLDER}\"'."
            raise InputError(
                file.source.problem(("analyses", declared.name), "Every district would read the same rows.", remedy)
            )
        neighbors = []
    if not settings.escapement_from and any(_counts_read(each) == _counts_read(settings) for each in neighbors):
        raise refusal("Several districts would read the same columns.", "escapement")
    feeds = {name: _feed(file, declared, name, title) for name in settings.feeds()}
    analysis = Analysis.prepare(title, declared.method, settings, file.folder, declared.choice, feeds)
    for role, header in analysis.ready.tables[settings.data].recognized.items() if neighbors else ():
        if role.removesuffix("_cv") not in settings.borrowed():
            raise refusal(f"Column '{header}' would be taken as the {role} of every district.", role)
    return analysis.with_origins(declared.written, product(*(file.folder.twins[name] for name in analysis.files)))


def _variant(file: StockFile, stock: str, kind: str, name: str, base: str, declared: DeclaredAnalysis) -> Variant:
    name = declared.part.own(name)
    try:
        analysis = prepare_declared(file, declared, f"{stock}/{kind}.{name}")
    except InputError as error:
        raise InputError(
            *error.problems, file.source.problem((kind,), f"That is with '{name}'.", "Change or remove it.")
        ) from error
    return Variant(kind, name, base, str(declared.settings.label), analysis)


def _feed(file: StockFile, reader: DeclaredAnalysis, name: str, title: str) -> Analysis:
    names, wanted = list(file.settings.analyses), name.removeprefix(FEED).strip()
    above = [
        each
        for each in names[: names.index(reader.name)]
        if METHODS[file.analyses[reader.part.own(each)].method].estimator.export
    ]
    if wanted not in above:
        cause = f"No analysis '{wanted}' that estimates a table is declared above this one."
        raise InputError(file.source.problem(("analyses", reader.name), cause, choose_from(wanted, above)))
    return _beside(file, reader.part.own(wanted), title)


def _beside(file: StockFile, name: str, title: str) -> Analysis:
    """Another analysis of the stock, for the one with this title to read."""
    return prepare_declared(file, file.analyses[name], f"{title.rpartition('/')[0]}/{name}".lstrip("/"))


def _counts_read(settings: AnalysisSettings) -> object:
    """The settings that say which columns hold the stock's own fish."""
    own = {role: formula for role, formula in settings.columns.items() if role in ("escapement", "stock_count")}
    return own, settings.model_dump(include={"observations"})


def _citations(plan: StockPlan) -> dict[Keys, str | None]:
    carried = {goal.keys: goal.settings.carried_over for goal in plan.goals}
    of_map = plan.settings.map.source if plan.settings.map else None
    return {("source",): plan.settings.source, ("map", "source"): of_map} | {
        (*keys, "carried_over", "source"): each.source for keys, each in carried.items() if each
    }


def _plan_map(file: StockFile) -> list[Layer]:
    """Checks the stock's map, and reads its layers."""
    own, location, districts = file.settings.map, file.settings.location, file.settings.districts
    if own is None:
        return []
    if location is None:
        remedy = "Give its latitude and longitude, as in 'location: [60.5, -145.75]'."
        raise InputError(file.source.problem(("map",), "A map needs the stock's own location.", remedy))
    for key in (key for key in own.districts if key not in districts):
        cause = f"There is no district '{key}'."
        raise InputError(file.source.problem(("map", "districts", key), cause, choose_from(key, districts)))
    if own.districts and (missing := [key for key in districts if key not in own.districts]):
        cause = f"No position is given for {', '.join(missing)}."
        raise InputError(file.source.problem(("map", "districts"), cause, "Give one for every district."))
    positions: dict[Keys, Position] = {("map", "districts", key): each for key, each in own.districts.items()}
    positions |= {("map", "places", index, "location"): each.location for index, each in enumerate(own.places)}
    for keys, position in positions.items():
        if (km := position.km_to(location)) > FARTHEST_KM:
            cause = f"{position} is {km:,.0f} km from the stock, at {location}."
            raise InputError(file.source.problem(keys, cause, "Correct one of them."))
    return [read_layer(file.folder, layer, [location, *positions.values()]) for layer in own.layers]


def _outputs(plan: StockPlan) -> dict[str, frozenset[str]]:
    """Of every analysis, even one whose data are at fault."""
    usual = {name: METHODS[each.method].estimator.outputs for name, each in plan.declared.items()}
    return usual | {name: each.outputs for name, each in plan.analyses.items()}


def _plan_claim(file: StockFile, name: str, known: dict[str, frozenset[str]]) -> Expression:
    if file.goals and len(file.parts) == 1:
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
    roles = (("year", declared.year),) if declared.year else ()
    address = Address(stock=declared.stock, roles=roles, shown=(*declared.columns,), seeks=())
    table = folder.table(declared.data, address, declared.decimal)
    frame = pd.DataFrame({formula: table.column(formula, "any").values for formula in declared.columns})
    table.stop_if_faulty()
    return frame.rename_axis(table.sheet.year_header)
