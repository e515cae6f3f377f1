"""Turns options into the settings of an analysis."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from broodbook.cli.arguments import OPTIONS
from broodbook.errors import InputError, Problem
from broodbook.methods.registry import METHODS, method_named
from broodbook.reviews.standalone import is_stock_file

NOT_SETTINGS = ("command", "method", "file", "json", "analysis", "name", "species", "each_stock", "jobs", "scheduler")


def settings_of(arguments: Namespace, with_goal: bool = False) -> dict[str, Any]:
    """With no method named, the options of any method pass. `add` may also declare the analysis of a goal."""
    methods = [method_named(arguments.method)] if arguments.method else list(METHODS.values())
    takes_indices = any("indices" in method.estimator.settings.model_fields for method in methods)
    if with_goal and methods[0].precedes_a_goal:
        methods += [method for method in METHODS.values() if method.estimator.rules]
    known = {name for method in methods for name in method.estimator.settings.model_fields}
    given = {option: value for option, value in vars(arguments).items() if option not in NOT_SETTINGS}
    flags = {OPTIONS[option].flag for option in given}
    settings: dict[str, Any] = {}
    for option, value in given.items():
        name, _, inner = option.partition(".")
        declared = OPTIONS[option]
        if (option.endswith(".data") or declared.metavar == "FILE") and is_stock_file(arguments.file):
            value = str(Path(value).resolve())
        if option == "columns":
            settings |= _columns(value, takes_indices)
        elif option == "where":
            settings["where"] = _where(value)
        elif declared.settings and set(spelled := declared.settings(value)) <= known:
            settings |= spelled
        elif option == "seed" and name not in known:  # it cannot have changed the answer, so scripts may pass it
            print(f"--seed does nothing here: {arguments.method} draws nothing at random.", file=sys.stderr)
        elif name not in known:
            raise InputError(Problem(f"{declared.flag} does not apply to {arguments.method}.", "Leave it out."))
        elif declared.needs and declared.needs not in flags and not is_stock_file(arguments.file):
            raise InputError(Problem(f"{declared.flag} needs {declared.needs}.", "Give both, or neither."))
        else:
            settings[name] = settings.get(name, {}) | {inner: value} if inner else value
    return settings


def _columns(pairs: list[tuple[str, str]], takes_indices: bool) -> dict[str, Any]:
    """A method that takes several indices lists them apart. For any other, the index is a role like the rest."""
    indices = [header for role, header in pairs if role == "index" and takes_indices]
    roles = {role: header for role, header in pairs if role != "index" or not takes_indices}
    if len(roles) + len(indices) < len(pairs):
        raise InputError(Problem("--column names one role twice.", 'To add columns, write "ROLE=a + b".'))
    return {name: value for name, value in (("columns", roles), ("indices", indices)) if value}


def _where(pairs: list[tuple[str, str]]) -> dict[str, str | list[str]]:
    """A header that is repeated may have any of its values."""
    wanted: dict[str, list[str]] = {}
    for header, value in dict.fromkeys(pairs):
        wanted.setdefault(header, []).append(value)
    return {header: values if len(values) > 1 else values[0] for header, values in wanted.items()}
