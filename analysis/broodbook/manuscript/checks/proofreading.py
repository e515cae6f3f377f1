"""Finds what would stop a build in _config.yml, _toc.yml, the bibliography and the chapters, without running Sphinx."""

import io
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from sphinx_external_toc.parsing import MalformedError, parse_toc_data

from broodbook.errors import InputError, Problem, choose_from, gathering
from broodbook.inputs.book import Book
from broodbook.inputs.text import guessed_letters
from broodbook.manuscript.answers import ANSWERS, read_answers
from broodbook.manuscript.chapters.bibliography import Reader
from broodbook.manuscript.chapters.rewording.doubts import checked_entries

if TYPE_CHECKING:
    from broodbook.reviews.fits.executor import Report

USUAL_SETTINGS = {"title", "author", "copyright", "manuscript", "bibtex_bibfiles"}
USUAL_SPHINX = {"extra_extensions": ["broodbook.manuscript"]}
OTHER_SETTINGS = {"logo", "project", "exclude_patterns", "only_build_toc_files", "execute", "parse", "html", "latex"}
OTHER_SETTINGS |= {"launch_buttons", "repository", "sphinx", "description", "bibtex_reference_style"}


def check_setup(book: Book, report: "Report") -> Reader:
    """All but the chapters. Returns the bibliography."""
    known = USUAL_SETTINGS | OTHER_SETTINGS
    typed = (*(chapter.file for chapter in book.chapters), *book.bibliographies)
    guesses = (guess for name in typed for guess in guessed_letters(book.root / name, name))
    for doubt in (*book.config.doubts, *book.toc.doubts, *guesses):
        report("book", f"WARNING: {doubt}")
    for key in (str(key) for key in book.config.content if key not in known):
        remedy = "Indent it under 'manuscript'." if key in dict(book.manuscript) else choose_from(key, sorted(known))
        report("book", f"WARNING: {book.config.problem([key], 'Nothing reads this setting.', remedy)}")
    bibliography = Reader(book.root)
    with gathering() as attempt:
        for name in book.bibliographies:
            with attempt():
                bibliography.parse_file(book.root / name)
        with attempt():
            _check_contents(book)
        with attempt():
            _check_named_files(book)
        with attempt():
            read_answers(book, lambda doubt: report(ANSWERS, f"WARNING: {doubt}"))
        with attempt():
            checked_entries(book.root)
    return bibliography


def _check_contents(book: Book) -> None:
    for file, times in Counter(each.name for each in book.chapters).items():
        if times > 1:
            place = book.toc.where_typed(rf"{re.escape(file)}(\.\w+)?\b(?![-/])") or ""
            raise InputError(
                Problem(f"The chapter '{file}' is listed again below.", "List it once.", "_toc.yml", place)
            )
    try:
        parse_toc_data(book.contents)
    except (MalformedError, TypeError, ValueError) as error:
        keys = found[1].strip("/").split("/") if (found := re.search(r"@ '(/[^']+)'", str(error))) else ["format"]
        remedy = "After 'format: jb-book' and 'root', list each of the 'chapters' as '- file: chapters/NAME'."
        raise InputError(book.toc.problem(keys, f"Jupyter Book cannot read this: {error}.", remedy)) from error


def _check_named_files(book: Book) -> None:
    named = {("manuscript", "word_styles"): book.manuscript.word_styles, ("logo",): book.config.content.get("logo")}
    for keys, name in named.items():
        if name and "://" not in str(name) and not (book.root / str(name)).is_file():
            raise InputError(
                book.config.problem(keys, f"There is no file '{name}'.", "Give its path from the book's folder.")
            )


def has_own_sphinx_settings(book: Book) -> bool:
    written = book.config.content
    return bool(set(written) - USUAL_SETTINGS - {"sphinx"}) or written.get("sphinx", USUAL_SPHINX) != USUAL_SPHINX


def start_sphinx(book: Book) -> dict[str, set[str]]:
    """Loads the book's extensions, which takes a second or two. Returns the names of each role and directive."""
    from docutils.parsers.rst import directives, roles
    from docutils.parsers.rst.languages import en
    from sphinx.application import Sphinx
    from sphinx.errors import SphinxError
    from sphinx.util.docutils import docutils_namespace

    from broodbook.manuscript.checks.sources import sphinx_settings

    with tempfile.TemporaryDirectory() as name, docutils_namespace():
        work, settings = Path(name), sphinx_settings(book)
        settings["extensions"] = [each for each in settings["extensions"] if each != "sphinx_external_toc"]
        settings["extensions"].append("sphinxcontrib.bibtex")
        try:
            app = Sphinx(
                work,
                None,
                work / "out",
                work / "doctrees",
                "dummy",
                settings | {"bibtex_bibfiles": []},
                None,
                io.StringIO(),
            )
        except SphinxError as error:
            raise InputError(book.config.problem(["sphinx"], f"{error}.", "Correct or remove it.")) from error
        found = {
            "role": {*en.roles, *vars(roles)["_roles"]},
            "directive": {*en.directives, *vars(directives)["_directives"]},
        }
        for domain in app.env.domains.values():
            for kind, names in (("role", domain.roles), ("directive", domain.directives)):
                found[kind] |= {f"{domain.name}:{each}" for each in names}
                found[kind] |= set(names) if domain.name in ("std", "py") else set()
    return found
