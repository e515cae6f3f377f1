"""The methods that a stock can declare."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from broodbook.errors import InputError, Problem, choose_from
from broodbook.inputs.goals import PercentileRule, Range, Rule, YieldProfileRule, YieldTableRule
from broodbook.inputs.settings import AnalysisSettings
from broodbook.inputs.table import Table
from broodbook.methods import percentile, profiles, ricker, spawner_recruit, yield_table
from broodbook.methods.result import Progress, Result
from broodbook.methods.state_space import data as state_space_data
from broodbook.methods.state_space import fit as state_space
from broodbook.methods.state_space.settings import StateSpaceSettings


@dataclass(frozen=True)
class Method:
    summary: str
    settings: type[AnalysisSettings]
    prepare: Callable[[Any, Mapping[str, Table]], Any]
    """Checks the tables and turns them into the method's data. It is quick, and finds every input fault."""
    fit: Callable[[Any, Any, Progress], Result]
    outputs: frozenset[str]
    """The names of its estimates and series, up to any dot, so that claims can be checked before a fit."""
    rule: Rule
    """The rule that proposes a goal from it, with its default settings."""
    evaluate: Callable[[Result, Range], dict[str, dict[str, float]]]
    table_columns: frozenset[str] = frozenset()
    """What a published value can be compared with, besides the outputs."""
    sampled: bool = False
    """Whether it is slow enough to want a process of its own."""


METHODS = {
    "state-space": Method(
        "age-structured state-space Ricker model",
        StateSpaceSettings,
        state_space_data.prepare,
        state_space.fit,
        state_space.OUTPUTS,
        YieldProfileRule(),
        spawner_recruit.evaluate,
        profiles.COLUMNS,
        sampled=True,
    ),
    "ricker": Method(
        "Bayesian Ricker curve",
        ricker.RickerSettings,
        ricker.prepare,
        ricker.fit,
        ricker.OUTPUTS,
        YieldProfileRule(),
        spawner_recruit.evaluate,
        profiles.COLUMNS,
        sampled=True,
    ),
    "percentile": Method(
        "percentile approach",
        percentile.PercentileSettings,
        percentile.prepare,
        percentile.fit,
        percentile.OUTPUTS,
        PercentileRule(),
        percentile.evaluate,
    ),
    "yield-table": Method(
        "Markov yield table",
        yield_table.YieldTableSettings,
        yield_table.prepare,
        yield_table.fit,
        yield_table.OUTPUTS,
        YieldTableRule(),
        yield_table.evaluate,
        yield_table.COLUMNS,
    ),
}
SETTINGS = {name: method.settings for name, method in METHODS.items()}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(Problem(f"'{name}' is not a method.", choose_from(name, METHODS)))
    return METHODS[name]
