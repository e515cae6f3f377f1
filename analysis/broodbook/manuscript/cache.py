"""Keeps what is slow to make again, such as a drawn figure, under a hash of all that it is made from."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path

from broodbook.reviews.fits.analysis import PACKAGE

NOT_DRAWING = ("scaffold", "manuscript", "archive", "cli")
DRAWING_LIBRARIES = ("altair", "numpy", "pandas", "scipy", "typst", "vl-convert-python")
MAP_LIBRARIES = ("basemap-data-hires", "pyproj", "pyshp", "shapely")


@dataclass(frozen=True)
class Cache:
    folder: Path
    _used: set[str] = field(default_factory=set)

    def get(self, make: Callable[[], bytes], *ingredients: str | bytes) -> bytes:
        if (content := self.find(*ingredients)) is None:
            self.put(content := make(), *ingredients)
        return content

    def find(self, *ingredients: str | bytes) -> bytes | None:
        """An entry starts with the hash of its content, so a damaged one is not found."""
        path = self._path(ingredients)
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        return stored[32:] if stored[:32] == hashlib.sha256(stored[32:]).digest() else None

    def put(self, content: bytes, *ingredients: str | bytes) -> None:
        path = self._path(ingredients)
        self.folder.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(f".{os.getpid()}")
        unfinished.write_bytes(hashlib.sha256(content).digest() + content)
        with suppress(PermissionError, FileNotFoundError):  # another process is reading it, or has tidied up
            unfinished.replace(path)

    def text(self, make: Callable[[], str], *ingredients: str) -> str:
        return self.get(lambda: make().encode(), *ingredients).decode()

    def drop_unused(self) -> None:
        for path in self.folder.glob("*"):
            if path.name not in self._used:
                with suppress(OSError):
                    path.unlink()

    def _path(self, ingredients: tuple[str | bytes, ...]) -> Path:
        digest = hashlib.sha256(code_hash().encode())
        for each in ingredients:
            digest.update(hashlib.sha256(each.encode() if isinstance(each, str) else each).digest())
        self._used.add(name := digest.hexdigest()[:32])
        return self.folder / name


@cache
def code_hash() -> str:
    digest = hashlib.sha256(" ".join(map(version, ("broodbook", *DRAWING_LIBRARIES, *MAP_LIBRARIES))).encode())
    for path in sorted(PACKAGE.rglob("*.py")):
        if path.relative_to(PACKAGE).parts[0] not in NOT_DRAWING:
            digest.update(path.read_bytes())
    return digest.hexdigest()
