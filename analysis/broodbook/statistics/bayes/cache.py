"""Keeps compiled programs on disk, for one user. Whatever goes wrong here costs only the time to compile again."""

import hashlib
import os
import platform
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

VARIABLE, OFF = "BROODBOOK_CACHE", "off"
MOST_BYTES = 200_000_000
SUFFIX, UNFINISHED = ".program", ".program-part"
PACKAGE = Path(__file__).parents[2]
MODEL_CODE = ("inputs/settings/*.py", "statistics/**/*.py", "methods/**/*.py")
LIBRARIES = ("jax", "jaxlib", "numpy", "numpyro")


def load(description: str) -> bytes | None:
    """What was saved under this description by the same code on a like machine, if it is whole."""
    with suppress(OSError):
        if path := _path(description):
            checksum, _, content = path.read_bytes().partition(b"\n")
            if checksum == _checksum(path, content):
                with suppress(OSError):
                    os.utime(path)  # those longest unused are deleted first
                return content
    return None


def save(description: str, content: bytes) -> None:
    """Several processes may save the same program at once: each writes a file of its own, and renames it."""
    with suppress(OSError):
        if path := _path(description):
            handle, name = tempfile.mkstemp(UNFINISHED, dir=path.parent)
            try:
                with os.fdopen(handle, "wb") as file:
                    file.write(_checksum(path, content) + b"\n" + content)
                Path(name).replace(path)
            finally:
                Path(name).unlink(missing_ok=True)
                _prune(path.parent)


def folder() -> Path | None:
    """None if the cache is off, or if anyone else could write to it: loading a program runs it."""
    chosen = os.environ.get(VARIABLE, "").strip()
    if chosen.casefold() == OFF:
        return None
    try:
        found = (Path(chosen).expanduser() if chosen else user_cache_path("broodbook", appauthor=False)) / "programs"
        found.mkdir(0o700, parents=True, exist_ok=True)
        status = found.stat()
    except (OSError, RuntimeError):  # the latter if the user has no home
        return None
    if sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        return None
    return found


def _path(description: str) -> Path | None:
    if not (found := folder()):
        return None
    options = sorted((name, value) for name, value in os.environ.items() if name.startswith(("JAX_", "XLA_")))
    key = hashlib.sha256(ascii((description, options, _software(), _processor())).encode())
    return found / (key.hexdigest()[:32] + SUFFIX)


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).hexdigest().encode()


@cache
def _software() -> tuple[str, ...]:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in MODEL_CODE for path in PACKAGE.glob(pattern)):
        digest.update(path.read_bytes())
    return digest.hexdigest(), sys.version, *map(version, LIBRARIES)


@cache
def _processor() -> tuple[object, ...]:
    """A program uses every instruction that its processor has, and a home folder may serve several machines."""
    try:
        first = Path("/proc/cpuinfo").read_text(encoding="utf-8").partition("\n\n")[0]
        model = [line for line in first.splitlines() if line.startswith(("model", "flags", "Features", "CPU part"))]
    except OSError:
        model = [platform.processor()]
    return sys.platform, platform.machine(), model, np.show_config("dicts").get("SIMD Extensions")


def _prune(found: Path) -> None:
    files = [(path.stat(), path) for suffix in (SUFFIX, UNFINISHED) for path in found.glob("*" + suffix)]
    size = 0
    for status, path in sorted(files, key=lambda each: -each[0].st_mtime):
        size += status.st_size
        if size > MOST_BYTES:
            with suppress(OSError):  # another process holds it, or is pruning too
                path.unlink()
