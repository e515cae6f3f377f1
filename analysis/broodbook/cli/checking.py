"""The command `check`."""

import sys
from argparse import Namespace
from pathlib import Path

from broodbook.errors import gathering
from broodbook.exhibits.formats import several
from broodbook.inputs.book import find_book
from broodbook.manuscript.checks.chapters import check_chapters
from broodbook.manuscript.checks.prompts import check_prompts, open_prompts
from broodbook.manuscript.checks.proofreading import check_setup
from broodbook.manuscript.checks.stocks import check_stocks, topics_of


def check(arguments: Namespace) -> None:
    book = find_book(Path.cwd())
    with gathering() as attempt:
        with attempt():
            bibliography = check_setup(book, _warn)
        with attempt():
            stocks = check_stocks(book)
    with gathering() as attempt:
        with attempt():
            check_chapters(book, stocks, bibliography)
        with attempt():
            check_prompts(book, topics_of(stocks))
    for stock in stocks:
        waiting = stock.undecided_claims
        counts = [
            several(len(stock.analyses), "analysis", "analyses"),
            f"{several(len(stock.claims) - waiting, 'claim')} checked",
            *[f"{several(waiting, 'claim')} waiting on a fit"] * bool(waiting),
        ]
        print(f"{stock.id}: {', '.join(counts)}")
        for note in stock.notes:
            print(f"  {note}")
        for title, warning in stock.warnings:
            _warn(title, warning)
    if prompts := open_prompts(book, topics_of(stocks)):
        print(f"The author has {several(len(prompts), 'prompt')} to answer before a build with 'draft: false':")
        for file, line in prompts:
            print(f"  {file}" + (f", line {line}" if line else ""))
    print(f"The data and settings of {several(len(stocks), 'stock')} are valid.")


def _warn(title: str, message: str) -> None:
    print(f"{title}: {message}", file=sys.stderr)
