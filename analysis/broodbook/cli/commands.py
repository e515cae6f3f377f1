"""One function for each command."""

import json
import os
import sys
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from broodbook.errors import InputError, Problem
from broodbook.exhibits.formats import several
from broodbook.exhibits.terminal import describe_result
from broodbook.inputs.book import find_book
from broodbook.manuscript.build import build as build_book
from broodbook.results.book import check_book, report_warnings
from broodbook.results.executor import Report
from broodbook.results.registry import method_named
from broodbook.results.standalone import is_stock_file, standalone_analysis
from broodbook.results.store import to_json

NOT_SETTINGS = ("command", "method", "file", "json", "analysis")
FLAGS = {"incomplete_broods.fill_up_to": "--fill-broods", "females.average": "--female-share"} | {
    f"passage.{name}": f"--{name.replace('_', '-')}" for name in ("lag", "least_days", "least_tags", "strata")
}
QUIET_SECONDS = 3


def build(arguments: Namespace) -> None:
    book = find_book(Path.cwd()).only(arguments.stocks)
    for path in build_book(book, arguments.to, arguments.jobs, _progress()):
        print(f"Wrote {os.path.relpath(path)}")


def check(arguments: Namespace) -> None:
    stocks = check_book(find_book(Path.cwd()))
    for stock in stocks:
        name, waiting = stock.plan.id, len(stock.undecided_claims())
        counts = [
            several(len(stock.plan.analyses), "analysis", "analyses"),
            f"{several(len(stock.plan.claims) - waiting, 'claim')} checked",
        ]
        print(f"{name}: {', '.join(counts)}" + (f", {several(waiting, 'claim')} waiting on a fit" if waiting else ""))
        notes = (note for each in stock.plan.analyses.values() for note in (each.choice, *each.notes) if note)
        for note in dict.fromkeys(notes):
            print(f"  {note}")
        report_warnings(stock, lambda title, message: print(f"{title}: {message}", file=sys.stderr))
    print(f"The data and settings of {several(len(stocks), 'stock')} are valid.")


def fit(arguments: Namespace) -> None:
    analysis = standalone_analysis(arguments.method, arguments.file, arguments.analysis, _settings(arguments))
    for note in filter(None, (analysis.choice, *analysis.notes)):
        print(note, file=sys.stderr)
    report = _progress()
    result = analysis.run(lambda message: report(arguments.method, message))
    print(json.dumps(to_json(result), allow_nan=False) if arguments.json else describe_result(result))
    for warning in result.warnings:
        print(f"WARNING: {warning}", file=sys.stderr)


def _settings(arguments: Namespace) -> dict[str, Any]:
    known = method_named(arguments.method).settings.model_fields
    settings: dict[str, Any] = {}
    for option, value in vars(arguments).items():
        name, _, inner = option.partition(".")
        if option.endswith(".data") and is_stock_file(arguments.file):
            value = str(Path(value).resolve())
        if option == "columns":
            if len(dict(value)) < len(value):
                raise InputError(Problem("--column names one role twice.", 'To add columns, write "ROLE=a + b".'))
            value = dict(value)
        if option == "cv" and "surveys" in known:
            for kind, cv in value:
                (settings if kind == "cpue" else settings.setdefault("surveys", {}))[kind] = {"cv": cv}
        elif name in known:
            settings[name] = settings.get(name, {}) | {inner: value} if inner else value
        elif name not in (*NOT_SETTINGS, "seed"):  # a seed is harmless where nothing is random
            raise InputError(
                Problem(
                    f"{FLAGS.get(option) or '--' + name.replace('_', '-')} does not apply to {arguments.method}.",
                    "Leave it out.",
                )
            )
    return settings


def _progress() -> Report:
    """Prints each step with the time so far; of a step's repeats, one every few seconds."""
    started = time.monotonic()
    last: dict[tuple[str, str], float] = {}

    def report(title: str, message: str) -> None:
        now, step = time.monotonic() - started, (title, message.partition(",")[0])
        if message.startswith("WARNING") or now - last.get(step, -QUIET_SECONDS) >= QUIET_SECONDS:
            last[step] = now
            print(f"[{int(now) // 60}:{int(now) % 60:02}] {title}: {message}", file=sys.stderr, flush=True)

    return report
