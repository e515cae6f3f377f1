"""What the preview's builder tells its server."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Status:
    site: Path | None = None
    """The folder of the last good version."""
    version: str = ""
    """An open page of another version reloads."""
    ready: frozenset[str] | None = None
    """While a version is being written, the pages that it has so far. A request for any other waits."""
    progress: tuple[tuple[str, str], ...] = ()
    """What is being worked on, and how far it has come. Meanwhile the pages are those from before the change."""
    error: str = ""
    folders: frozenset[Path] = frozenset()
    """Those to watch."""


@dataclass(frozen=True)
class Note:
    """A warning, or other news for the terminal."""

    title: str
    message: str
