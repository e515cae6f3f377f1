"""Starts a book."""

import shutil
from pathlib import Path

from broodbook.errors import InputError, Problem
from broodbook.files import files_in
from broodbook.scaffold.schema import write_schema

HERE = Path(__file__).parent
TEMPLATES = HERE / "templates"
GIT_ATTRIBUTES = TEMPLATES / "gitattributes"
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
    for name, path in (each for top in BOOK_FILES for each in files_in(source / top, source).items()):
        if "/." not in name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, folder / name)
    write_schema(folder / "data")
    home = folder / "data" if (folder / ".gitattributes").exists() else folder  # git heeds the one nearest to a file
    shutil.copyfile(GIT_ATTRIBUTES, home / ".gitattributes")
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_text("_build/\n.ipynb_checkpoints/\n", encoding="utf-8")


def _example() -> Path:
    """A wheel has it inside the package; a checkout is the example book itself."""
    return HERE / "example" if (HERE / "example").is_dir() else HERE.parents[2]
