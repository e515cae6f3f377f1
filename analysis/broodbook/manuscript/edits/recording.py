"""Keeps the record of a Word file that a build has written, and names the record in the file."""

import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lxml import etree
from rapidfuzz.distance import Indel

from broodbook.inputs.text import read_text
from broodbook.manuscript.edits.draft import MARK, SETTINGS, Draft, Printed, save_draft
from broodbook.manuscript.edits.letters import OBJECT
from broodbook.manuscript.edits.signs import Sign, paragraphs_in, signs_of, spelled
from broodbook.manuscript.edits.tracing import Tracer
from broodbook.manuscript.word.reviewed import read_reviewed

if TYPE_CHECKING:
    from broodbook.manuscript.site.pages import Manuscript

PROPERTIES = "docProps/custom.xml"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"


def record_draft(manuscript: "Manuscript", word_file: Path) -> None:
    """The record has the paragraphs as the file does, so that only a person's changes will differ from it."""
    built = read_reviewed(word_file)
    paragraphs = [_as_printed(signs) for signs in paragraphs_in(signs_of(built))]
    texts = {SETTINGS: read_text(manuscript.book.root / SETTINGS, SETTINGS)}
    groups: dict[int, list[Printed]] = {}
    for chapter, page in manuscript.pages:
        for holder, traced in Tracer(manuscript, chapter, page, texts).paragraphs():
            groups.setdefault(id(holder), []).append(traced)
    flowing = groups.pop(id(None), [])
    free = dict(enumerate(_key(each) for each in paragraphs))
    for group in (*groups.values(), flowing):
        for index, traced in list(_found(group, free, group is flowing)):
            _take_over(paragraphs[index], traced)
            del free[index]
    _place_the_rest(paragraphs, texts[SETTINGS])
    draft = Draft(paragraphs, texts, built.properties.get("created", ""))
    _mark(word_file, save_draft(manuscript.book.root, draft))


def _as_printed(signs: list[Sign]) -> Printed:
    printed = Printed(spelled(signs), signs[0].column)
    for place, sign in enumerate(signs):
        for style in sorted(sign.styles):
            printed.styles.setdefault(style, []).append(place)
    return printed


def _key(printed: Printed) -> str:
    return "".join(printed.text.replace(OBJECT, "").split())


def _found(group: list[Printed], free: dict[int, str], flows: bool) -> Iterator[tuple[int, Printed]]:
    """The place of each among the file's paragraphs. Those of an exhibit lie together, and a footnote near the end."""
    indices, keys = list(free), [_key(each) for each in group]
    if not flows:
        known = next((at for at, key in enumerate(keys) if ".–" in key), 0)
        places = [at for at, key in enumerate(free.values()) if key == keys[known]]
        first = max(0, places[0 if ".–" in keys[known] else -1] - known) if places else len(indices)
        indices = indices[first : first + 2 * len(group)]
    for mine, other, size in Indel.opcodes(keys, [free[index] for index in indices]).as_matching_blocks():
        yield from zip(indices[other : other + size], group[mine : mine + size], strict=True)


def _take_over(printed: Printed, traced: Printed) -> None:
    """The two may differ in their spaces."""
    blocks = Indel.opcodes(traced.text, printed.text).as_matching_blocks()
    places = {old + step: new + step for old, new, size in blocks for step in range(size)}
    printed.file, printed.offset, printed.floats = traced.file, traced.offset, traced.floats
    if traced.sources:
        sources = {new: traced.sources[old] for old, new in places.items()}
        printed.sources = [sources.get(place, -1) for place in range(len(printed.text))]
    for live in traced.live:
        if letters := [places[old] for old in range(live.start, live.end) if old in places]:
            printed.live.append(replace(live, start=letters[0], end=letters[-1] + 1))


def _place_the_rest(paragraphs: list[Printed], settings: str) -> None:
    """The first pages come from the settings. Any other paragraph, such as an equation, goes with the one above."""
    above = None
    for printed in paragraphs:
        if printed.file:
            above = printed
        elif above:
            printed.file, printed.offset = above.file, above.offset
        else:
            printed.file, printed.offset = SETTINGS, max(0, settings.find(printed.text[1:25]))


def _mark(word_file: Path, mark: str) -> None:
    with zipfile.ZipFile(word_file) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    properties = etree.fromstring(parts[PROPERTIES])
    number = max((int(each.get("pid", 1)) for each in properties), default=1) + 1
    added = etree.SubElement(
        properties, f"{{{OFFICE}/custom-properties}}property", fmtid=USER_DEFINED, pid=str(number), name=MARK
    )
    etree.SubElement(added, f"{{{OFFICE}/docPropsVTypes}}lpwstr").text = mark
    parts[PROPERTIES] = etree.tostring(properties, xml_declaration=True, encoding="UTF-8", standalone=True)
    with zipfile.ZipFile(word_file, "w") as package:
        for name, content in parts.items():
            package.writestr(name, content, zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED)
