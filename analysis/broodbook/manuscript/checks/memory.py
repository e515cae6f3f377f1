"""Keeps what `check` has worked out in the user's own cache, where only the very same program finds it."""

import hashlib
import pickle
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from broodbook.statistics.bayes import cache as users_cache

PACKAGE = Path(__file__).parents[2]
LIBRARIES = ("arviz", "myst-parser", "openpyxl", "pandas", "pydantic", "pyproj", "pyshp", "pyyaml", "scipy", "xlrd")
"""Beside those on which everything in that cache depends."""


def recall(description: object) -> Any:
    """None if nothing is kept under this description."""
    content = users_cache.load(ascii((_program(), description)))
    return content and pickle.loads(content)


def remember(description: object, value: object) -> None:
    users_cache.save(ascii((_program(), description)), pickle.dumps(value))


@cache
def _program() -> str:
    digest = hashlib.sha256(" ".join(map(version, LIBRARIES)).encode())
    for path in sorted(path for path in PACKAGE.rglob("*.*") if path.suffix != ".pyc" and path.is_file()):
        digest.update(path.read_bytes())
    return digest.hexdigest()
