"""Chooses the method that the data support, for an analysis that names none. Only here are methods weighed by name."""

import json
from typing import Any

from broodbook.errors import InputError
from broodbook.inputs.columns.ages import check_age_headers, find_ages
from broodbook.inputs.columns.headers import unread_ages
from broodbook.inputs.columns.table import Table
from broodbook.inputs.folder import Folder
from broodbook.inputs.settings.analysis import FEED
from broodbook.inputs.settings.yaml_file import Keys, Model, YamlFile
from broodbook.methods.families.broods.reader import FEWEST_BROODS, holds_aged_runs, read_broods
from broodbook.methods.families.broods.returns import is_by_brood
from broodbook.methods.families.broods.settings import BroodSettings
from broodbook.methods.percentile import estimate as percentile
from broodbook.methods.percentile.settings import PercentileSettings
from broodbook.methods.registry import METHODS
from broodbook.methods.risk import estimate as risk
from broodbook.statistics.goal_type import LEAST_CONTRAST

BROODS_FOR_A_CURVE = 10
PLAINEST = "percentile"
"""The method that asks least of a table."""


def choose_method(folder: Folder, source: YamlFile, written: dict[str, Any], keys: Keys) -> tuple[str, str]:
    """The method, and a sentence that gives the reason. Faulty data are refused, never stepped around."""

    if FEED in json.dumps(written, default=str) or "escapement_from" in written:
        raise InputError(source.problem(keys, "An analysis that reads another's results needs a 'method'.", "Name it."))

    def as_far_as_they_go(model: type[Model]) -> Model:
        return source.validate(model, {key: value for key, value in written.items() if key in model.model_fields}, keys)

    if "indices" in written:
        return "state-space", "No method is declared, so the state-space model was chosen: only it can use indices."
    try:
        broods, escapements = as_far_as_they_go(BroodSettings), as_far_as_they_go(PercentileSettings)
        method, reason = _choose(folder, broods, escapements, "age_mix" in written)
        source.validate(METHODS[method].estimator.settings, written, keys)
    except InputError as error:
        if all(problem.file != source.file for problem in error.problems):
            raise
        hint = source.problem(keys, "The analysis names no method.", "To use the settings of one, name it as 'method'.")
        raise InputError(*error.problems, hint) from error
    return method, f"No method is declared, so the {METHODS[method].summary} was chosen: {reason}."


def _choose(
    folder: Folder, settings: BroodSettings, escapements: PercentileSettings, ages_assumed: bool
) -> tuple[str, str]:
    tables = folder.tables(settings)
    table = tables[settings.data]
    if ages_assumed:
        return "yield-table", "the ages are assumed, which is too little for a curve"
    ages = find_ages(table, settings.ages)
    aged_runs = holds_aged_runs(table, settings) and bool(folder.strict or settings.ages or settings.harvests or ages)
    # A column that may be returns, or returns by age with no total, are read or for the user to explain.
    unexplained: object = (
        table.unclaimed_returns
        or (folder.strict and table.possible_recruits())
        or ((ages or settings.ages) and is_by_brood(table, settings.ages))
    )
    if folder.strict and not (aged_runs or unexplained or table.has("recruits")):
        if ages or len(unread_ages(table.headers, ages)) != 1:  # jacks alone are no age composition
            check_age_headers(table, ages)
        table.stop_if_faulty()
        unexplained = table.by_brood and len(table.headers) > 1
    if not (aged_runs or table.has("recruits") or unexplained):
        return _from_escapements(escapements, table, "the data give no returns by brood")
    try:
        broods = read_broods(settings, tables).complete
    except InputError:
        read_broods(settings, folder.tables(settings), logged=True)  # the same faults, with those of a curve
        raise
    spawners = broods["spawners"][broods["spawners"] > 0]
    if len(spawners) < FEWEST_BROODS:
        return _from_escapements(escapements, table, f"only {len(spawners)} broods are complete")
    contrast = spawners.max() / spawners.min()
    evidence = f"{len(spawners)} complete broods, with a contrast of {contrast:.1f}"
    if len(spawners) < BROODS_FOR_A_CURVE or contrast < LEAST_CONTRAST:
        needs = f"a curve needs {BROODS_FOR_A_CURVE} and a contrast of {LEAST_CONTRAST}"
        return "yield-table", f"there are {evidence}, but {needs}"
    if aged_runs and not settings.harvests and not settings.brood_line and not (settings.ages and settings.ages.all):
        return "state-space", f"the yearly runs and their ages give {evidence}"
    return "ricker", f"there are {evidence}"


def _from_escapements(settings: PercentileSettings, table: Table, lack: str) -> tuple[str, str]:
    result = percentile.fit(percentile.prepare(settings, {settings.data: table}), settings, lambda message: None)
    e = {name: estimate.value for name, estimate in result.estimates.items()}
    evidence = f"the {e['years']:.0f} escapements have a contrast of {e['contrast']:.1f}"
    if e["applicable"]:
        return "percentile", f"{lack}, and {evidence}"
    suits_risk = e["years"] >= risk.FEWEST_YEARS and result.frame("escapement")["value"].min() > 0
    if e.get("harvest_rate", 0) < percentile.HIGH_HARVEST_RATE and suits_risk:
        return "risk", f"{lack}, and {evidence}, too little for percentiles unless measurement error is low"
    return "percentile", f"{lack}, so nothing better is possible, although this stock fails the approach's tests"
