"""Runs Typst on the sources that typeset.py has written. It needs only their folder, so any process can do it."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import typst

from broodbook.errors import BroodbookError
from broodbook.inputs.book import Book
from broodbook.manuscript.document.locating import locate
from broodbook.manuscript.outputs import REVIEW_COPY

IMPORTS = '#import "manuscript.typ": *\n#import "pieces.typ": *\n'
BODY = "body.typ"


def measure(book: Book, work: Path, calls: Iterable[str]) -> list[list[float]]:
    """What each call of `size`, in style/manuscript.typ, gives."""
    listed = "".join(f"{call},\n" for call in calls)
    press = _Press(book, work)
    press.set(f"#show: house-style\n#context [#metadata((\n{listed})) <sizes>]")
    return list(press.query("<sizes>"))


def print_pdfs(book: Book, work: Path, outputs: Iterable[Path]) -> dict[str, int]:
    """Returns the page of each heading, table and figure, by its anchor."""
    press, body = _Press(book, work), (work / BODY).read_text(encoding="utf-8")

    def compose(line_numbers: bool) -> None:
        press.set(f'#show: manuscript.with(line-numbers: {json.dumps(line_numbers)}, ..json("front.json"))\n{body}')

    for output in sorted(outputs, key=lambda each: each.name != REVIEW_COPY):
        compose(line_numbers=output.name == REVIEW_COPY)
        press.write(output)
    compose(line_numbers=False)
    return dict(press.query("<pages>"))


class _Press:
    def __init__(self, book: Book, work: Path) -> None:
        self._book, self._main = book, work / "main.typ"
        self.set("")
        self._compiler = typst.Compiler(str(self._main), root=str(work))

    def set(self, text: str) -> None:
        self._main.write_text(IMPORTS + text, encoding="utf-8")

    def write(self, output: Path) -> None:
        self._run(self._compiler.compile, output=str(output), pdf_standards=["a-2a", "ua-1"])

    def query(self, label: str) -> Any:
        return json.loads(self._run(self._compiler.query, label, field="value", one=True))

    def _run(self, step: Any, *arguments: Any, **options: Any) -> Any:
        try:
            return step(*arguments, **options)
        except (typst.TypstError, RuntimeError) as error:
            if missing := re.search(r'the text `?"(.+?)"`? could not be displayed', str(error)):
                raise locate(self._book, missing[1], f"No installed font has '{missing[1]}'.") from error
            raise BroodbookError(f"Typst could not write the PDF: {error}") from error
