"""Has Sphinx read a book's files as Broodbook does: in any encoding, and as they were typed."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

from jupyter_book.config import get_final_config, yaml_to_sphinx
from sphinx.application import Sphinx
from sphinx.io import SphinxFileInput

from broodbook.errors import InputError, Problem
from broodbook.inputs.book import Book
from broodbook.inputs.settings.yaml_scalars import plain
from broodbook.inputs.text import read_text
from broodbook.manuscript.chapters.bibliography import Reader, rich_text
from broodbook.manuscript.chapters.syntax import dollars

EXTENSION = "broodbook.manuscript"


def register(app: Sphinx) -> None:
    patches = ExitStack()
    app.connect("config-inited", lambda *_: patches.enter_context(as_typed(app)))
    app.connect("build-finished", lambda *_: patches.close())


@contextmanager
def as_typed(app: Sphinx) -> Iterator[None]:
    """Sphinx and its extensions have no hooks for these."""

    def read_chapter(source: SphinxFileInput) -> str:
        source.close()
        return read_text(Path(str(source.source_path)), str(app.env.doc2path(app.env.docname, base=False)))

    with (
        patch.object(SphinxFileInput, "read", read_chapter),
        patch("sphinxcontrib.bibtex.bibfile.Parser", lambda encoding: Reader(Path(app.srcdir))),
        patch("pybtex.richtext.Text.from_latex", staticmethod(rich_text)),  # for citations
        patch("myst_parser.parsers.mdit.dollarmath_plugin", dollars),
    ):
        yield


def sphinx_settings(book: Book) -> dict[str, Any]:
    """From _config.yml, without Broodbook's own extension."""
    written = plain(book.config.content, ("copyright", "project"))
    written |= {"title": book.title, "author": book.author, "bibtex_bibfiles": list(book.bibliographies)}
    for key, value in written.items():
        try:
            folders = yaml_to_sphinx({key: value})[2]
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(_unreadable(book, key)) from error
        sys.path += [(book.root / folder).resolve().as_posix() for folder in folders]
    config, _ = get_final_config(user_yaml=written, cli_config={"latex_individualpages": False}, sourcedir=book.root)
    config["extensions"] = [
        name for name in dict.fromkeys(config["extensions"]) if name not in ("sphinx_thebe", EXTENSION)
    ]
    config.pop("thebe_config", None)
    return dict(config)


def _unreadable(book: Book, key: str) -> Problem:
    return book.config.problem([key], "Jupyter Book cannot read this setting.", "Check its form and its indenting.")
