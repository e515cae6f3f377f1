"""Starts a book."""

import shutil
from pathlib import Path

from broodbook.errors import InputError, Problem
from broodbook.scaffold.schema import write_schema

HERE = Path(__file__).parent
TEMPLATES = HERE / "templates"
BOOK_FILES = ("_config.yml", "_toc.yml", "chapters", "data")


def new_book(folder: Path, example: bool) -> None:
    """The folder may exist, and may hold other files, but none of a book's."""
    if folder.exists() and not folder.is_dir():
        raise InputError(Problem("This is a file.", "Name a new folder.", str(folder)))
    if present := [name for name in BOOK_FILES if (folder / name).exists()]:
        cause = f"The folder already has {', '.join(present)}, and nothing is overwritten."
        raise InputError(Problem(cause, "Name a new folder.", str(folder)))
    source = _example() if example else TEMPLATES / "book"
    (folder / "data").mkdir(parents=True)
    for path in (each for name in BOOK_FILES for each in [source / name, *(source / name).rglob("*")]):
        relative = path.relative_to(source)
        if path.is_file() and not any(part.startswith(".") for part in relative.parts):
            (folder / relative).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, folder / relative)
    write_schema(folder / "data")
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_text("_build/\n.ipynb_checkpoints/\n", encoding="utf-8")


def _example() -> Path:
    """A wheel has it inside the package; a checkout is the example book itself."""
    return HERE / "example" if (HERE / "example").is_dir() else HERE.parents[2]
