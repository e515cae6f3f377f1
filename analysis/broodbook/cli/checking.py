"""The command `check`."""

import sys
from argparse import Namespace
from pathlib import Path

from broodbook.exhibits.formats import several
from broodbook.inputs.book import find_book
from broodbook.results.book import check_book, report_warnings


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
