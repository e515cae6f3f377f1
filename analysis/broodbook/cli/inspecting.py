"""The command `inspect`."""

import re
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from tabulate import tabulate

from broodbook.scaffold.inspection import FoundTable, inspect_file


def inspect(arguments: Namespace) -> None:
    for sheet in inspect_file(arguments.file, getattr(arguments, "sheet", None)):
        print(arguments.file if sheet.name is None else f"Sheet '{sheet.name}'{' (hidden)' * sheet.hidden}")
        described = [_described(table) for table in sheet.tables] or [sheet.fault or "No table was found."]
        print(textwrap.indent("\n\n".join(described), "  "), end="\n\n", flush=True)


def _described(table: FoundTable) -> str:
    years = f"{len(table.years)} years, {table.years[0]}-{table.years[-1]}" if len(table.years) > 1 else ""
    title = textwrap.shorten(table.title, 80, placeholder="...")
    facts = "; ".join(filter(None, (years or "".join(map(str, table.years)), title and f'under "{title}"')))
    columns = tabulate(list(_columns(table)), ["Column", "Header", "Taken as"], disable_numparse=True)
    options = " ".join(_options(table.settings))
    lines = [f"Cells {table.cells}{': ' if facts else ''}{facts}", textwrap.indent(columns, "  ")]
    if not table.method:
        return "\n".join([*lines, f"It cannot be read as it is. {table.fault}", f"To point to it: {options}"])
    if table.guesses:
        lines.append(
            f"The {' and '.join(f'--{each}' for each in dict.fromkeys(table.guesses))} below is a guess: check it."
        )
    return "\n".join([*lines, f"broodbook fit {table.method} {options}"])


def _columns(table: FoundTable) -> Iterator[tuple[str, str, str]]:
    """A column for each year makes one line."""
    for role, group in groupby(table.columns, lambda column: column.role):
        columns = list(group)
        if role == "daily counts" and len(columns) > 1:
            yield f"{columns[0].letter}-{columns[-1].letter}", f"{columns[0].header} to {columns[-1].header}", role
        else:
            yield from ((each.letter, each.header, role or "-") for each in columns)


def _options(settings: dict[str, Any]) -> Iterator[str]:
    for name, value in settings.items():
        if name == "data":
            yield _quoted(value)
        elif isinstance(value, dict):
            yield from (f"--{name.removesuffix('s')} {_quoted(f'{key}={each}')}" for key, each in value.items())
        else:
            yield f"--{name} {_quoted(value)}"


def _quoted(text: str) -> str:
    """Double quotes serve in the shells of Windows too."""
    return text if re.fullmatch(r"[\w.:=/-]+(=@[A-Z]+)?", text) else f'"{text}"'
