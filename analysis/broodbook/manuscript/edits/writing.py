"""Writes edited letters back into MyST, so that what was typed is text and all else is as it was."""

import re
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product

from broodbook.manuscript.edits.letters import OBJECT, Block, Letter, Wrap, paragraphs_of, tidied
from broodbook.manuscript.edits.reading import read_letters

ALWAYS_ESCAPED = "\\`*_{}[]<$|~"
TAGS = {"bold": "b", "italic": "i", "subscript": "sub", "superscript": "sup"}
"""For where Markdown's own marks would not be read, as between a bracket and a letter."""


class UnwritableError(Exception):
    """Its message says why, to the author."""


@dataclass(frozen=True)
class _Manner:
    """Each is tried in turn, the plainest first, until the text reads back as it should."""

    escape_typed: bool
    use_tags: bool
    escape_all: bool


MANNERS = [_Manner(typed, tags, every) for every, tags, typed in product((False, True), repeat=3) if typed >= every]


def written(text: str, before: Sequence[Letter], after: Sequence[Letter]) -> str:
    """`before` are the letters of the text. Raises UnwritableError unless the new text reads back as `after`."""
    old = {opening.block: letters for opening, letters in paragraphs_of(before)}
    new = list(paragraphs_of(tidied(after)))
    kept = {opening.block for opening, _ in new}
    splices = [_removal(text, block) for block in old if block and block not in kept]
    columns, cells = Counter(_line_end(text, block.end) for block in old if block), 0
    above = Block("fixed", 0, 0)
    for opening, letters in new:
        block = opening.block
        assert block
        if block.start < 0 and block.shape == above.shape == "cell":
            end = _line_end(text, above.end)
            row = "\n|" * (cells % columns[end] == 0)
            splices.append((end, end, f"{row} {_line(letters, '', block)} |"))
            cells += 1
            continue
        if block.start < 0:
            gap, lead = _opening(block.shape, above)
            end = _line_end(text, above.end)
            splices.append((end, end, gap + lead + _line(letters, lead, block)))
            block = Block(block.shape, above.start, above.end, lead)
        elif letters != old[block]:
            splices.append((block.start, block.end, _line(letters, block.lead, block)))
        above, cells = block, 0
    cursor, parts = 0, []
    for start, end, words in sorted(splices, key=lambda splice: splice[:2]):
        parts += [text[cursor:start], words]
        cursor = max(cursor, end)
    result = "".join([*parts, text[cursor:]])
    found = read_letters(result)
    if _keys(found) != _keys([each for opening, letters in new for each in (opening, *letters)]):
        raise UnwritableError("Written into the chapter, it would change more than the words.")
    if _skips_a_level(found) and not _skips_a_level(before):
        raise UnwritableError("The headings would skip a level.")
    return result


def _keys(letters: Sequence[Letter]) -> list[str]:
    return [letter.key for letter in letters]


def _skips_a_level(letters: Sequence[Letter]) -> bool:
    levels = [int(each.block.shape[1]) for each in letters if each.block and each.block.shape[0] == "h"]
    return any(level > above + 1 for above, level in pairwise(levels))


def _line_end(text: str, place: int) -> int:
    return len(text) if (end := text.find("\n", place)) < 0 else end


def _removal(text: str, block: Block) -> tuple[int, int, str]:
    """Of the block's lines, with the gap above them if there is one below."""
    above, end = text[: block.start - len(block.lead)], _line_end(text, block.end)
    if block.shape == "cell":  # with its row, which reads back rightly only if all its cells go
        return len(above) - 1, end, ""
    if not block.is_free:
        raise UnwritableError("It removes a title, a caption or a footnote.")
    if re.search(r"(?m)^\(.+\)=\s*\Z", above):
        raise UnwritableError("It removes something that has a label, to which other text may refer.")
    if re.match(r"\n[ >]*(\n|\Z)", text[end:]) or not above.endswith("\n\n"):
        return len(re.sub(r"(\n[ >]*)+\Z", "", above)), end, ""
    return len(above), end + 1, ""


def _opening(shape: str, above: Block) -> tuple[str, str]:
    """The line ends and the lead of a new block."""
    if shape == "item" and above.shape == "item":
        return "\n", re.sub(r"\d+", lambda number: str(int(number[0]) + 1), above.lead)
    if not Block(shape).is_free or above.shape == "cell":
        raise UnwritableError("It adds a title, a table, a footnote or a paragraph within a cell.")
    if shape == "paragraph":
        lead = {"paragraph": _indent(above.lead), "note": "    "}.get(above.shape, "")
        return f"\n{lead.rstrip()}\n", lead
    return "\n\n", "- " if shape == "item" else "#" * int(shape[1]) + " "


def _indent(lead: str) -> str:
    return re.sub(r"[^>\s]", " ", lead)


def _line(letters: list[Letter], lead: str, block: Block) -> str:
    """A block's content, in the plainest manner that reads back rightly."""
    one_line = block.shape not in ("paragraph", "item", "note")
    letters = [_rewrapped(each, " " if one_line else "\n" + _indent(lead), block) for each in letters]
    notes = "".join(f"\n\n{each.source}: x" for each in letters if each.source.startswith("[^"))
    for manner in MANNERS:
        content = "".join(_parts(letters, manner))
        alone = re.sub(r"\n[ \t>]*", "\n", content)
        found = read_letters(f"x\n\n{'# ' * one_line}{alone}{notes}")[2:]
        opening, read = next(paragraphs_of(found), (None, []))
        if opening and opening.key in ("\nparagraph", "\nh1") and _keys(read) == _keys(letters):
            return content
    return "".join(_parts(letters, MANNERS[0]))  # it may need the whole chapter around it, which is read next


def _rewrapped(letter: Letter, line_end: str, block: Block) -> Letter:
    """A line end that comes from another block is indented for this one."""
    if letter.text == " " and "\n" in letter.source and not block.start <= letter.start < block.end:
        return replace(letter, source=line_end)
    return letter


def _parts(letters: list[Letter], manner: _Manner) -> Iterator[str]:
    opened: tuple[Wrap, ...] = ()
    for letter, wraps in zip([*letters, None], [*_fitted_wraps(letters), ()], strict=True):
        shared = 0
        while shared < min(len(opened), len(wraps)) and opened[shared] == wraps[shared]:
            shared += 1
        yield from (_marks(wrap, manner)[1] for wrap in reversed(opened[shared:]))
        yield from (_marks(wrap, manner)[0] for wrap in wraps[shared:])
        opened = wraps
        if letter:
            yield _sign(letter, any(_marks(wrap, manner)[0].endswith("`") for wrap in wraps), manner)


def _fitted_wraps(letters: list[Letter]) -> list[tuple[Wrap, ...]]:
    """Emphasis neither begins nor ends with a space, and goes on across one."""
    fitted: list[tuple[Wrap, ...]] = []
    groups = [list(group) for _, group in groupby(letters, lambda letter: letter.text.isspace())]
    for index, group in enumerate(groups):
        for letter in group:
            wraps = letter.wraps
            if letter.text.isspace():
                left = groups[index - 1][-1].wraps if index else ()
                right = groups[index + 1][0].wraps if index + 1 < len(groups) else ()
                wraps = tuple(wrap for wrap in wraps if (wrap in left and wrap in right) or wrap.style not in TAGS)
            fitted.append(wraps)
    return fitted


def _marks(wrap: Wrap, manner: _Manner) -> tuple[str, str]:
    if manner.use_tags and wrap.style in TAGS:
        return f"<{TAGS[wrap.style]}>", f"</{TAGS[wrap.style]}>"
    return wrap.opener, wrap.closer


def _sign(letter: Letter, verbatim: bool, manner: _Manner) -> str:
    if letter.text == OBJECT:
        return letter.source
    if verbatim:
        return letter.text
    if letter.source and not (manner.escape_all and letter.source in string.punctuation):
        return letter.source
    special = string.punctuation if manner.escape_typed else ALWAYS_ESCAPED
    return "\\" * (letter.text in special) + letter.text
