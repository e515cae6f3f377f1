"""Fills the package's text templates. Their brackets are square, because MyST and TeX are full of braces."""

from pathlib import Path
from typing import Any

import jinja2


def render(path: Path, **values: Any) -> str:
    environment = jinja2.Environment(
        *("[%", "%]", "[[", "]]", "[#", "#]"),
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.from_string(path.read_text(encoding="utf-8")).render(values)
