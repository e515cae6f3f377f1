"""Reads and writes a book's files as they are kept, all together or not at all, and can put them back."""

import base64
import codecs
import json
import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from rapidfuzz.distance import Indel

from broodbook.errors import BroodbookError, InputError, Problem
from broodbook.files import patiently
from broodbook.inputs.text import WINDOWS_PAGES, decode, read_text

UNDO = "_build/undo"
NEXT_CELL = "\n\n+++ next cell\n\n"
ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", *WINDOWS_PAGES)


def myst_of(root: Path, file: str) -> str:
    """A chapter's text. That of a notebook is its cells, one after another."""
    text = read_text(root / file, file)
    if not file.endswith(".ipynb"):
        return text
    try:
        cells = [(each["cell_type"], "".join(each["source"])) for each in json.loads(text)["cells"]]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(Problem("This is not a notebook.", "Save it again from Jupyter.", file)) from error
    fence = "`" * 12
    return NEXT_CELL.join(each if kind == "markdown" else f"{fence}\n{each}\n{fence}" for kind, each in cells)


def encoded(root: Path, file: str, myst: str) -> bytes:
    """The file with this text, in its own encoding and with each line's own end."""
    content = (root / file).read_bytes()
    old = decode(content, file)[0]
    new = _notebook(old, myst_of(root, file), myst) if file.endswith(".ipynb") else myst
    for encoding in ENCODINGS:
        with suppress(UnicodeDecodeError):
            raw = content.decode(encoding)
            if re.sub(r"\r\n?", "\n", raw.lstrip("\ufeff").rstrip("\x1a")) == old:
                mark = "\ufeff" * raw.startswith("\ufeff")
                return codecs.encode(mark + _with_line_ends(new, old, raw), encoding, "xmlcharrefreplace")
    return new.encode()


def _notebook(text: str, before: str, after: str) -> str:
    notebook = json.loads(text)
    for cell, old, new in zip(notebook["cells"], before.split(NEXT_CELL), _cells(after), strict=True):
        if old.strip("\n") != new.strip("\n"):
            cell["source"] = new if isinstance(cell["source"], str) else re.findall(r".*\n|.+", new)
    indent = found[1] if (found := re.match(r"\{\n([ \t]+)", text)) else None
    escapes = text.isascii() and "\\u" in text
    return json.dumps(notebook, indent=indent, ensure_ascii=escapes) + "\n" * text.endswith("\n")


def _cells(myst: str) -> list[str]:
    return re.split(rf"(?m)\n{{0,2}}^{re.escape(NEXT_CELL.strip())}$\n{{0,2}}", myst)


def _with_line_ends(new: str, old: str, raw: str) -> str:
    ends, lines = re.findall(r"\r\n?|\n", raw), new.split("\n")
    chosen = [max(ends, key=ends.count, default="\n") if len(set(ends)) > 1 else "".join(ends[:1]) or "\n"] * len(lines)
    for first, other, size in Indel.opcodes(old.split("\n")[:-1], lines[:-1]).as_matching_blocks():
        chosen[other : other + size] = ends[first : first + size]
    return "".join(line + end for line, end in zip(lines, [*chosen[:-1], ""], strict=True))


def offset_of_line(myst: str, line: int) -> int:
    """MyST-NB counts the lines of an .ipynb file's nth cell from n × 10,000."""
    cells = myst.split(NEXT_CELL)
    cell, line = divmod(line, 10_000) if len(cells) > 1 else (1, line)
    start = sum(len(each + NEXT_CELL) for each in cells[: max(0, cell - 1)])
    return min(len(myst), start + sum(len(each) + 1 for each in myst[start:].split("\n")[: max(0, line - 1)]))


def line_in_file(root: Path, file: str, myst: str, line: int) -> int | None:
    """A notebook's file has other lines than its cells do."""
    if not file.endswith(".ipynb"):
        return line
    text, cursor = _notebook(read_text(root / file, file), myst_of(root, file), myst), 0
    for each in (each for each in myst.split("\n")[:line] if each.strip("`")):
        found = (text.find(json.dumps(each, ensure_ascii=escapes)[1:-1], cursor) for escapes in (False, True))
        cursor = min((at for at in found if at >= 0), default=cursor)
    return text.count("\n", 0, cursor) + 1


def write_all(root: Path, contents: Mapping[str, bytes]) -> list[str]:
    """Returns the files that it changed. What they held is noted first, so that even a killed run can be undone."""
    before = {file: _content(root / file) for file in contents}
    changed = {file: content for file, content in contents.items() if content != before[file]}
    if not changed:
        return []
    (root / UNDO).mkdir(parents=True, exist_ok=True)
    note = root / UNDO / f"{max((int(each.stem) for each in _notes(root)), default=0) + 1:06}.json"
    try:
        _put(note, json.dumps({file: [_packed(before[file]), _packed(changed[file])] for file in changed}).encode())
        _replace_all(root, changed)
    except BaseException:
        if all(_content(root / file) == before[file] for file in changed):
            note.unlink(missing_ok=True)
        raise
    return list(changed)


def undo(root: Path) -> list[str]:
    """Puts back the files of the last `write_all`, and returns their names."""
    if not (notes := _notes(root)):
        raise BroodbookError(f"There is nothing to undo. What 'edits --apply' replaces is kept in {UNDO}.")
    files = {file: tuple(map(_unpacked, both)) for file, both in json.loads(notes[-1].read_bytes()).items()}
    if later := [file for file, both in files.items() if _content(root / file) not in both]:
        raise BroodbookError(
            f"Nothing was undone, because {', '.join(later)} changed after the edits were applied, "
            "and that work would be lost. Take it back first, or mend the text by hand."
        )
    _replace_all(root, {file: both[0] for file, both in files.items()})
    notes[-1].unlink()
    for folder in sorted({folder for file in files for folder in Path(file).parents[:-1]}, reverse=True):
        with suppress(OSError):  # unless it is empty
            (root / folder).rmdir()
    return list(files)


def _notes(root: Path) -> list[Path]:
    return sorted((root / UNDO).glob("[0-9]" * 6 + ".json"))


def _replace_all(root: Path, contents: Mapping[str, bytes | None]) -> None:
    done: dict[str, bytes | None] = {}
    try:
        for file, content in contents.items():
            before = _content(root / file)
            _put(root / file, content)
            done[file] = before
    except BaseException as error:
        for each, before in done.items():
            _put(root / each, before)
        if isinstance(error, OSError):
            cause = f"Cannot write {file}: {error.strerror}."
            raise BroodbookError(
                f"{cause} Nothing was changed. Close it or make it writable, and try again."
            ) from error
        raise


def _put(path: Path, content: bytes | None) -> None:
    if content is None:
        path.unlink(missing_ok=True)
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        if path.exists():
            path.open("r+b").close()  # a read-only file would be replaced all the same
        temporary.write_bytes(content)
        if path.exists():
            shutil.copymode(path, temporary)
        patiently(temporary.replace, path)
    finally:
        temporary.unlink(missing_ok=True)


def _content(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


def _packed(content: bytes | None) -> str | None:
    return None if content is None else base64.b64encode(content).decode()


def _unpacked(text: str | None) -> bytes | None:
    return None if text is None else base64.b64decode(text)
