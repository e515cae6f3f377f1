"""Tells which of a book's files have changed. A watcher's events say only when to look."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from broodbook.files import is_litter
from broodbook.inputs.text import file_checksum

SCRATCH = re.compile(r"[.~#].*|.*(~|\.(tmp|temp|bak|swp|swx|lck|part|crswap)|___jb_\w+)|[0-9a-f]{8}|\d{4}", re.I)
"""What editors keep beside a file that is open or being saved. Excel's has eight hexadecimal digits, and Vim's four."""
Stamp = tuple[int, int]
"""A file's size, and when it was changed."""


class Sources:
    """The files as they were when the site was last made, or last failed."""

    def __init__(self) -> None:
        self._checksums: dict[Path, str] = {}
        self._stamps: dict[Path, Stamp | None] = {}
        self._doubted: set[Path] = set()

    def changed(self, files: Iterable[Path]) -> set[Path]:
        """Those that are new, gone or different since the last call."""
        stamps, before = {path: _stamp(path) for path in files}, self._checksums
        self._checksums, self._stamps = {path: _checksum(path) for path in stamps}, stamps
        return {path for path in {*before, *stamps} if before.get(path) != self._checksums.get(path)}

    def adopt(self, files: Iterable[Path], since_ns: int) -> None:
        """Files that came to light as the site was made. One that was saved meanwhile will count as new."""
        for path in set(files) - set(self._checksums):
            if (stamp := _stamp(path)) and stamp[1] < since_ns:
                self._checksums[path], self._stamps[path] = _checksum(path), stamp

    def saved(self) -> set[Path]:
        """Those that have been written to since `changed`."""
        return {path for path, stamp in self._stamps.items() if _stamp(path) != stamp}

    def settled(self) -> bool:
        """False if a file was saved since `changed`. It then counts as changed, even if that save has been undone.

        Not twice running, though: a cell may write the same file whenever it runs.
        """
        self._doubted = self.saved() - self._doubted
        self._checksums |= dict.fromkeys(self._doubted, "in doubt")
        return not self._doubted


def listing(folders: Iterable[Path]) -> dict[str, Stamp]:
    """A cheap look at what the folders hold, for drives that send no events."""
    found = {}
    for folder in folders:
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in (each for each in entries if not is_scratch(each.name)):
                with suppress(OSError):
                    found[entry.path] = entry.stat().st_size, entry.stat().st_mtime_ns
    return found


def is_scratch(name: str) -> bool:
    return name == "_build" or is_litter(name) or bool(SCRATCH.fullmatch(name))


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _checksum(path: Path) -> str:
    try:
        return file_checksum(path)
    except OSError:
        return "unreadable"
