"""The commands `new` and `add`."""

import sys
from argparse import Namespace
from pathlib import Path

from tabulate import tabulate

from broodbook.cli.settings import settings_of
from broodbook.files import shown
from broodbook.inputs.book import find_book
from broodbook.inputs.columns.daily import SUMMED
from broodbook.inputs.columns.table import Table
from broodbook.methods.registry import METHODS
from broodbook.scaffold.new import new_book


def new(arguments: Namespace) -> None:
    new_book(Path(arguments.folder), arguments.example)
    step = "" if arguments.example else 'broodbook add FILE --name "NAME" --species SPECIES\n  '
    print(f"Started a review in {arguments.folder}. In that folder, run:\n  {step}broodbook build")


def add(arguments: Namespace) -> None:
    from broodbook.scaffold.add import add_stock  # it draws on every exhibit, which `new` should not wait for

    book = find_book(Path.cwd())
    options = settings_of(arguments, with_goal=True)
    added = add_stock(book, arguments.file, arguments.name, arguments.species, arguments.method, options)
    analysis = added.analysis
    table = analysis.tables[analysis.settings.data]
    print(f"Read {table.sheet.file} as {added.layout}.")
    if not METHODS[analysis.method].notes_name_columns and SUMMED not in table.notes:
        print(_columns(table, "brood year" if "brood" in added.layout else "year"))
    for note in (each for each in analysis.notes if "Took column" not in each):
        print(note)
    print(f"Method: the {METHODS[analysis.method].summary}" + (f", because {added.reason}" if added.reason else "."))
    if added.sequel:
        print(f"For the goal: the {METHODS[added.sequel.analysis.method].summary}, because {added.sequel.reason}")
    elif METHODS[analysis.method].precedes_a_goal:
        print("There are too few years of escapement for a goal.")
    for offer in added.offers:
        print(f"{offer.reason} They are summed as no fish. To fill them in, see {offer.method} in stock.yml.")
        print(f"Adding the file with --method {offer.method} writes that analysis and its part of the chapter for you.")
    for warning in (each for source in analysis.tables.values() for each in source.warnings):
        print(f"WARNING: {warning}", file=sys.stderr)
    if (
        "pink" in arguments.species.casefold()
        and METHODS[analysis.method].estimator.rules
        and not analysis.settings.brood_line
    ):
        print("Even and odd years are taken together. For one line alone, set 'brood_line' in stock.yml.")
    for name in added.written:
        print(f"Wrote {shown(book.root / name)}")
    print(f"Entered {added.id} in _toc.yml. Put any current goal in its stock.yml, then run: broodbook build")


def _columns(table: Table, year: str) -> str:
    rows = {table.sheet.year_header: year} if table.sheet.year_header else {}
    rows |= {header: role.replace("_cv", " CV") for header, role in table.taken.items()}
    rows |= {header: "part of the above" for header in table.read if header not in rows}
    unused = [header for header in table.headers if header not in rows]
    listed = str(tabulate(rows.items(), ["Column", "Taken as"], disable_numparse=True))
    return f"{listed}\nNot used: {', '.join(unused)}." if unused else listed
