"""Finds in the book's sources what pandoc or Typst could not print."""

from broodbook.errors import InputError, Problem
from broodbook.inputs.book import Book
from broodbook.inputs.text import read_text


def locate(book: Book, snippet: str, cause: str) -> InputError:
    """An error at the first line of a chapter that has this text."""
    remedy = "Write it another way, or build the site alone with --to html."
    for file in (
        *(chapter.file for chapter in book.chapters),
        "_config.yml",
        *(book.stock_file(each)[1] for each in book.stocks),
    ):
        for number, line in enumerate(read_text(book.root / file, file).splitlines(), 1):
            if snippet in line:
                return InputError(Problem(cause, remedy, file, f"line {number}"))
    return InputError(Problem(cause, remedy))
