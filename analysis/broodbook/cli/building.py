"""The command `build`."""

import os
from argparse import Namespace
from pathlib import Path

from broodbook.cli.progress import progress
from broodbook.inputs.book import find_book
from broodbook.manuscript.build import build as build_book


def build(arguments: Namespace) -> None:
    book = find_book(Path.cwd()).only(arguments.stocks)
    for path in build_book(book, arguments.to, arguments.jobs, progress(), arguments.review_copy):
        print(f"Wrote {os.path.relpath(path)}")
