"""The command `build`."""

import atexit
import gc
from argparse import Namespace
from pathlib import Path

from broodbook.cli.progress import progress
from broodbook.files import shown
from broodbook.inputs.book import find_book
from broodbook.manuscript.build import build as build_book
from broodbook.reviews.fits.executor import Workers


def build(arguments: Namespace) -> None:
    atexit.register(gc.freeze)  # freeing the pages one by one would add seconds to the exit
    book = find_book(Path.cwd()).only(arguments.stocks)
    workers = Workers(arguments.jobs, arguments.scheduler)
    earlier = None if arguments.redline is None else Path(arguments.redline)
    for path in build_book(book, arguments.to, workers, progress(), arguments.review_copy, earlier):
        print(f"Wrote {shown(path)}")
