"""Records what a build's outputs were made from, and what they held when they were written."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from broodbook.files import files_in, is_litter, relative
from broodbook.inputs.book import Book
from broodbook.inputs.rewording import FILE
from broodbook.inputs.text import file_checksum, read_text
from broodbook.manuscript.answers import ANSWERS, COPIES
from broodbook.reviews.fits.analysis import PACKAGE

STAMP = ".sources"
EDITORS_COPY = re.compile(r".*(~|\.tmp|\.swp)|#.*#", re.I)
PROGRAM, STOCKS = "Broodbook itself", "the choice of stocks"


@dataclass(frozen=True)
class Stamp:
    sources: Mapping[str, str] = field(default_factory=dict)
    """A `fingerprint`."""
    others: list[str] = field(default_factory=list)
    """The sources that lie outside the book's usual folders."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The checksum of each file among the outputs."""
    outputs: Mapping[str, str] = field(default_factory=dict)
    """Earlier releases wrote this instead: one checksum for each output, be it a whole folder."""

    @classmethod
    def read(cls, folder: Path) -> "Stamp":
        """What is missing or damaged is left empty."""
        try:
            stored = dict(json.loads((folder / STAMP).read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls()
        return cls(**{key: stored[key] for key, empty in vars(cls()).items() if type(stored.get(key)) is type(empty)})

    def write(self, folder: Path) -> None:
        (folder / STAMP).write_text(json.dumps(vars(self)), encoding="utf-8")


def source_files(book: Book, others: Iterable[Path] | None = None) -> list[Path]:
    """What the outputs are made from. `others` lie outside its usual folders; by default, those of the last build."""
    root, settings = book.root, book.manuscript
    folders = {root / "data", root / COPIES, *((root / chapter.file).parent for chapter in book.chapters)} - {root}
    files = {path for folder in folders for path in folder.rglob("*") if not _is_scratch(path.relative_to(root))}
    named = (
        "_config.yml",
        "_toc.yml",
        ANSWERS,
        FILE,
        settings.word_styles,
        settings.previous_cycle,
        *book.bibliographies,
    )
    files |= {root / name for name in (*named, *(chapter.file for chapter in book.chapters)) if name}
    files |= {path for chapter in book.chapters for path in _quoted_files(root / chapter.file)}
    files |= set(others if others is not None else (root / str(name) for name in Stamp.read(root / "_build").others))
    return sorted(path for path in {Path(os.path.normpath(each)) for each in files} if path.is_file())


def _quoted_files(chapter: Path) -> Iterator[Path]:
    """The files that a chapter's own code may read from outside its folder, as far as it spells out their paths."""
    text = read_text(chapter, chapter.name) if chapter.is_file() else ""
    for name in re.findall(r"""["']([^"'\n\\\0]{1,200}\.\w{1,8})\\?["']""", text):
        if os.path.isfile(path := chapter.parent / name) and "_build" not in Path(name).parts:  # noqa: PTH113
            yield path


def _is_scratch(path: Path) -> bool:
    hidden = any(part.startswith((".", "__pycache__")) for part in path.parts)
    return hidden or is_litter(path.as_posix()) or bool(EDITORS_COPY.fullmatch(path.name))


def fingerprint(book: Book, others: Iterable[Path] | None = None) -> dict[str, str]:
    """A checksum for each of the book's files, and one for Broodbook itself."""
    own = (path for path in sorted(PACKAGE.rglob("*")) if path.is_file() and not _is_scratch(path.relative_to(PACKAGE)))
    program = hashlib.sha256("".join(map(file_checksum, own)).encode()).hexdigest()
    files = {relative(path, book.root): file_checksum(path) for path in source_files(book, others)}
    return files | {PROGRAM: program, STOCKS: ",".join(book.stocks)}


def checksums(folder: Path, outputs: Iterable[str]) -> dict[str, str]:
    """Of every file of these outputs, by its name from the folder."""
    return {name: file_checksum(path) for each in outputs for name, path in files_in(folder / each, folder).items()}


def differences(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """Each name whose checksum differs, with what became of it."""
    return [
        f"{name} ({'added' if name not in before else 'changed' if name in now else 'removed'})"
        for name in sorted({*before, *now})
        if before.get(name) != now.get(name)
    ]
