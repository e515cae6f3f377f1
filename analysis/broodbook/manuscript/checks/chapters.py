"""Finds what would stop a build in the chapters, short of running them."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote

import yaml

from broodbook.errors import BroodbookError, InputError, Problem, choose_from
from broodbook.inputs.book import FRONT_MATTER, Book, Chapter
from broodbook.inputs.text import read_text
from broodbook.manuscript.chapters.bibliography import Reader
from broodbook.manuscript.chapters.marks import HOLD_PROSE, TARGET, Mark, marks_of
from broodbook.manuscript.chapters.syntax import HTML_TAG, PICTURES, file_label
from broodbook.manuscript.checks.cells import Cells, Fault
from broodbook.manuscript.checks.proofreading import USUAL_SPHINX, has_own_sphinx_settings, start_sphinx
from broodbook.manuscript.checks.stocks import Checked
from broodbook.manuscript.checks.vocabulary import vocabulary
from broodbook.manuscript.document import equations, pandoc

STANDARD = {"standard-methods", "standard-diagnostics", "standard-sensitivities", "standard-provenance"}
STANDARD |= {"standard-map", "standard-multiples", "standard-discussion"}
USUAL = {
    "role": {"cite", "cite:p", "cite:t", "numref", "ref", "eq", "eval", "sub", "sup", "math", "doc"},
    "directive": {"code-cell", "raw-cell", "bibliography", "image", "math", "code-block", *HOLD_PROSE, *STANDARD},
}
"""Sphinx is asked only about other names."""
DEEPEST_HEADING = 6
NOT_IN_PRINT = "cannot go into the PDF or the Word file."


def check_chapters(book: Book, stocks: Sequence[Checked], bibliography: Reader) -> None:
    texts = {each: read_text(book.root / each.file, each.file) for each in book.chapters if each.file[-4:] != ".rst"}
    marks = {chapter: marks_of(text, chapter.file) for chapter, text in texts.items()}
    checker = _Checker(book, Cells(stocks), bibliography, marks)
    if has_own_sphinx_settings(book):
        checker.names = start_sphinx(book)
    found = [(chapter, *fault) for chapter, text in texts.items() for fault in checker.faults(chapter, text)]
    found += [(chapter, *fault) for chapter in texts for fault in checker.broken_references(chapter)]
    found += checker.unreadable_equation()
    problems = [
        Problem(cause, remedy, each.file, f"line {line}" if line else "") for each, line, cause, remedy in found
    ]
    if problems := problems + checker.of_entries:
        raise InputError(*problems)


@dataclass
class _Checker:
    book: Book
    cells: Cells
    bibliography: Reader
    marks: dict[Chapter, list[Mark]]
    names: dict[str, set[str]] = field(default_factory=dict)
    of_entries: list[Problem] = field(default_factory=list)

    def faults(self, chapter: Chapter, text: str) -> Iterator[Fault]:
        marks, known = self.marks[chapter], (*vocabulary().topics, *self.book.all_stocks)
        yield from _headings(marks)
        code = [mark for mark in marks if (mark.kind, mark.name) in (("directive", "code-cell"), ("role", "eval"))]
        if code and not chapter.file.endswith(".ipynb") and not _is_notebook(text):
            remedy = "Start it with the lines between --- that open a stock's chapter."
            yield code[0].line, "The chapter has code, but its front matter does not make it a notebook.", remedy
        yield from self.cells.faults(code)
        for topic in (each for each in chapter.only_with if each not in known):
            line = len(text.partition("only_with")[0].split("\n"))
            yield line, f"There is no topic or stock '{topic}'.", choose_from(topic, known)
        for mark in marks:
            for cause, remedy in self._faults_of(mark, chapter):
                yield mark.line, cause, remedy

    def _faults_of(self, mark: Mark, chapter: Chapter) -> Iterator[tuple[str, str]]:
        match mark.kind, mark.name:
            case "unclosed", fence:
                yield "This block is never closed.", f"End it with a line of {fence}."
            case "html", tag if tag.startswith("<img") and "html_image" in self.book.config.text:
                pass
            case "html", tag if not (HTML_TAG.fullmatch(tag) or tag.startswith(("<!--", "<br"))):
                yield f"Raw HTML {NOT_IN_PRINT}", "Write it in plain MyST; for the sign itself, type \\<."
            case "image", address if "://" in address or not address.lower().endswith((*PICTURES, ".*")):
                yield f"The image {address} {NOT_IN_PRINT}", "Use a PNG, JPEG, GIF, WebP or SVG file in the book."
            case "image", address if not address.endswith(".*") and not self._path(address, chapter).is_file():
                yield f"There is no image '{unquote(address)}'.", "Give its path from the chapter's folder."
            case "link", address if not self._leads_somewhere(address, chapter):
                yield f"The link to '{unquote(address)}' leads nowhere.", "Start a web address with https://."
            case "role", name if name.partition(":")[0] == "cite":
                yield from self._citation(mark)
            case "directive", "code-cell" if mark.nested:
                yield "A code cell cannot stand within another block or a list.", "Move it out."
            case "directive", "standard-sensitivities" if not chapter.stock:
                yield "This chapter is of no stock.", "Name one as 'stock' in its front matter."
            case "directive", "only-with":
                known = (*vocabulary().topics, *self.book.all_stocks)
                for topic in (each for each in mark.argument.replace(",", " ").split() if each not in known):
                    yield f"There is no topic or stock '{topic}'.", choose_from(topic, known)
        if mark.kind in USUAL and mark.name not in USUAL[mark.kind]:
            self.names = self.names or start_sphinx(self.book)
            if mark.name.lower() not in self.names[mark.kind]:
                yield f"There is no {mark.kind} '{mark.name}'.", choose_from(mark.name, sorted(USUAL[mark.kind]))

    def _path(self, address: str, chapter: Chapter) -> Path:
        folder = self.book.root if address.startswith("/") else (self.book.root / chapter.file).parent
        return folder / unquote(address).lstrip("/")

    def _leads_somewhere(self, address: str, chapter: Chapter) -> bool:
        if re.match(r"#|[\w+.-]+:", address) or unquote(address).lower() in self._labels:
            return True
        path = self._path(address.partition("#")[0], chapter)
        return any(Path(f"{path}{suffix}").is_file() for suffix in ("", ".md", ".ipynb", ".rst"))

    def _citation(self, mark: Mark) -> Iterator[tuple[str, str]]:
        for key in (each.strip() for each in re.sub(r"\{[^}]*\}", "", mark.argument).split(",")):
            if key not in self._keys:
                yield f"'{key}' is not in the bibliography.", choose_from(key, sorted(self._keys))
            elif (entry := self.bibliography.data.entries.get(key)) and not (entry.persons or "title" in entry.fields):
                cause = f"The entry '{key}' is cited, but has neither an author nor a title."
                self.of_entries.append(Problem(cause, "Add one.", *self.bibliography.places[key.lower()]))
        if self._knows_all_labels and "bibliography" not in self._blocks:
            yield "A work is cited, but no chapter lists the references.", "Add the block {bibliography} to one."

    @cached_property
    def _blocks(self) -> set[str]:
        return {mark.name for marks in self.marks.values() for mark in marks if mark.kind == "directive"}

    @cached_property
    def _keys(self) -> set[str]:
        taken = {key.casefold() for key in self.book.references}
        return {*self.bibliography.data.entries, *(key for key in vocabulary().works if key.casefold() not in taken)}

    @cached_property
    def _labels(self) -> set[str]:
        return {mark.name.lower() for marks in self.marks.values() for mark in marks if mark.kind == "label"}

    @cached_property
    def _heading_labels(self) -> set[str]:
        return {label for marks in self.marks.values() for label, _ in _labeled_headings(marks)}

    @cached_property
    def _appendices(self) -> set[str]:
        """The labels that cite a whole appendix."""
        found = {file_label(chapter.name) for chapter in self.marks if chapter.appendix} - self._labels
        for marks in (marks for chapter, marks in self.marks.items() if chapter.appendix):
            title = next((mark for mark in marks if mark.kind == "heading"), None)
            found |= {label for label, heading in _labeled_headings(marks) if heading is title}
        return found

    @cached_property
    def _knows_all_labels(self) -> bool:
        """Others may come from reStructuredText, an extension, or a block that is not looked into."""
        all_read = len(self.marks) == len(self.book.chapters) and self._blocks <= USUAL["directive"]
        return all_read and self.book.config.content.get("sphinx", USUAL_SPHINX) == USUAL_SPHINX

    def broken_references(self, chapter: Chapter) -> Iterator[Fault]:
        """To be asked once the cells of all chapters are known."""
        if not self._knows_all_labels:
            return
        for mark in self.marks[chapter]:
            if mark.kind == "role" and mark.name in ("numref", "ref", "eq"):
                label = re.sub(r"(?s).*<(.*)>", r"\1", mark.argument).lower()
                appendices = self._appendices if mark.name == "numref" else set()
                if mark.name == "numref" and label in self._heading_labels - appendices:
                    cause = f"'{label}' labels a heading, and only the title of an appendix has a letter or number."
                    yield mark.line, cause, f"Cite it by its words, with {{ref}}`{label}`."
                elif not (label in self._labels | appendices | vocabulary().labels or self.cells.may_label(label)):
                    near = choose_from(label, sorted(self._labels | self.cells.labels | appendices))
                    remedy = near if near.startswith("Did") else "Add its cell, or remove the reference."
                    yield mark.line, f"No table, figure or equation is labeled '{label}'.", remedy

    def unreadable_equation(self) -> list[tuple[Chapter, int, str, str]]:
        """The first, if pandoc cannot read them all."""
        written = [(chapter, mark) for chapter, marks in self.marks.items() for mark in marks if mark.kind == "math"]
        if _typesets([mark.name for _, mark in written]):
            return []
        chapter, mark = next(each for each in written if not _typesets([each[1].name]))
        cause = f"The equation '{' '.join(mark.name.split())}' cannot be typeset for print."
        return [(chapter, mark.line, cause, "Write it another way; for a dollar sign, type \\$.")]


def _labeled_headings(marks: list[Mark]) -> Iterator[tuple[str, Mark]]:
    for label, heading in pairwise(marks):
        if (label.kind, label.argument, heading.kind) == (
            "label",
            TARGET,
            "heading",
        ) and heading.line <= label.line + 2:
            yield label.name.lower(), heading


def _typesets(formulas: list[str]) -> bool:
    if not formulas:
        return True
    math = [pandoc.element("Math", [pandoc.element("DisplayMath"), equations.aligned(each)]) for each in formulas]
    with tempfile.TemporaryDirectory() as folder:
        try:
            pandoc.write([pandoc.element("Para", math)], Path(folder, "math.typ"), "typst", {}, BroodbookError)
        except BroodbookError:
            return False
    return True


def _is_notebook(text: str) -> bool:
    front = yaml.safe_load(found[1] or "") if (found := FRONT_MATTER.match(text)) else None
    match front:
        case {"file_format": "mystnb"} | {"jupytext": {"text_representation": {"format_name": "myst"}}}:
            return True
    return False


def _headings(marks: list[Mark]) -> Iterator[Fault]:
    above = 0
    for mark in marks:
        if mark.kind == "directive" and mark.name in ("only-with", "include", *STANDARD):
            above = DEEPEST_HEADING  # it may bring headings of its own
        elif mark.kind == "heading" and not mark.nested:
            if int(mark.name) > above + 1:
                yield mark.line, "This heading skips a level.", f"Start it with {'#' * (above + 1)}."
            above = int(mark.name)
    if not above:
        yield 1, "The chapter has no title.", "Start it with '# Title'."
