"""The record of a draft as it was sent: what each paragraph said, and where each of its letters came from."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

DRAFTS = ".drafts"
"""In the book's folder, since a draft is out for longer than _build is kept."""
MARK = "broodbook-draft"
"""The property of a Word file that names its record."""
SETTINGS = "_config.yml"
FORMAT = 1


@dataclass(frozen=True)
class Live:
    """Some letters of a paragraph that the build makes anew."""

    start: int
    end: int
    kind: Literal["number", "passage", "reference"]
    """A reference is a citation, a cross-reference, an equation or the like."""
    origin: str = ""
    """The analysis and the files that its numbers come from."""
    passage: dict[str, Any] | None = None


@dataclass
class Printed:
    """A paragraph, heading, caption or cell. Its text begins with an OPENING."""

    text: str
    column: int | None = None
    styles: dict[str, list[int]] = field(default_factory=dict)
    """The letters that have each."""
    file: str = ""
    offset: int = 0
    """In the file, of its own text or of the block that made it."""
    sources: list[int] = field(default_factory=list)
    """If an author wrote it, the offset in the file of each letter, or -1."""
    live: list[Live] = field(default_factory=list)
    floats: bool = False
    """Whether it is part of a table or figure that print may have moved."""


@dataclass(frozen=True)
class Draft:
    paragraphs: list[Printed]
    texts: dict[str, str]
    """Of the chapters, and of the files that they include."""
    created: str = ""
    """When the first Word file of it was made."""


def save_draft(root: Path, draft: Draft) -> str:
    """Returns its mark, which is the same wherever the same book is built."""
    content = {"format": FORMAT, "paragraphs": draft.paragraphs, "texts": draft.texts}
    mark = hashlib.sha256(json.dumps(content, default=vars).encode()).hexdigest()[:16]
    path = root / DRAFTS / f"{mark}.json.gz"
    if not _load(path):
        path.parent.mkdir(exist_ok=True)
        (path.parent / ".gitignore").write_text("*\n", encoding="utf-8")
        path.write_bytes(gzip.compress(json.dumps(content | {"created": draft.created}, default=vars).encode(), 6))
    return mark


def find_draft(root: Path, texts: Sequence[str], properties: Mapping[str, str]) -> tuple[Draft | None, bool]:
    """The record of a file that has these paragraphs, or the nearest; and whether it is surely that file's own."""
    records = {path.name.partition(".")[0]: path for path in sorted((root / DRAFTS).glob("*.json.gz"))}
    mark, created = properties.get(MARK, ""), properties.get("created", "")[:19]
    if mark in records and (marked := _load(records[mark])):
        return marked, True
    found = set(texts)

    def likeness(draft: Draft) -> tuple[bool, float, str]:
        sent = {each.text for each in draft.paragraphs}
        share = sum(map(len, sent & found)) / max(1, sum(map(len, sent | found)))
        return share > 0.2 and draft.created[:19] <= (created or "9"), share, draft.created

    best = max(_loaded(records), key=likeness, default=None)
    return best, bool(best and not mark and likeness(best)[0])


def _loaded(records: Mapping[str, Path]) -> Iterator[Draft]:
    return filter(None, map(_load, records.values()))


def _load(path: Path) -> Draft | None:
    try:
        content = json.loads(gzip.decompress(path.read_bytes()))
        paragraphs = [
            Printed(**each | {"live": [Live(**live) for live in each["live"]]}) for each in content["paragraphs"]
        ]
        return Draft(paragraphs, content["texts"], content["created"]) if content["format"] == FORMAT else None
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
        return None
