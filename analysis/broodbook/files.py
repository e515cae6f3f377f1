"""Paths and files as Windows has them: on other drives, held open, read-only, and among the system's own litter."""

import os
import re
import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from unicodedata import normalize

LITTER = re.compile(r"(eh)?thumbs\.db|desktop\.ini|\.ds_store|__macosx|\._.*|~\$.*|\.~lock\..*#", re.I)
DEVICES = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\..*)?", re.I)
PAUSES = (0.05, 0.2, 0.5, 1)  # seconds
LONGEST_PATH = 247  # Windows allows 259 letters for a file, and this many for a folder
HELD = "If it is open in another program, close it."


def relative(path: Path, start: Path) -> str:
    """The way from `start` to the path, with forward slashes. To another drive there is none, so it is given whole."""
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:
        return path.as_posix()


def shown(path: Path) -> str:
    """A file of the book, from the working folder. Both are resolved, which turns a mapped drive into its share."""
    return str(Path(relative(path, Path.cwd().resolve())))


def locate(folder: Path, name: str) -> Path:
    """A name that found its file on Windows or a Mac finds it anywhere, whatever its slashes, capitals and accents."""

    def plain(part: str) -> str:
        return normalize("NFC", part).casefold()

    with suppress(OSError, ValueError):  # no file matches, or several do
        if not (folder / name).exists():
            path = folder
            for part in Path(name.replace("\\", "/")).parts:
                if not (path := path / part).exists():
                    (path,) = (each for each in path.parent.iterdir() if plain(each.name) == plain(part))
            return path
    return folder / name


def is_litter(name: str) -> bool:
    """Whether Windows, macOS or an office program left this file, or its folder, unasked."""
    return any(map(LITTER.fullmatch, name.split("/")))


def is_reserved(name: str) -> bool:
    """Whether Windows takes this name of a file for a device."""
    return bool(DEVICES.fullmatch(name))


def files_in(path: Path, start: Path) -> dict[str, Path]:
    """The file, or all those in the folder but litter, by their names from `start`."""
    found = {each.relative_to(start).as_posix(): each for each in [path, *sorted(path.rglob("*"))] if each.is_file()}
    return {name: each for name, each in found.items() if not is_litter(name)}


def patiently(act: Callable[[Path], object], path: Path) -> None:
    """A virus scanner or a synchronized folder holds a new file for a moment, so a refusal is tried again."""
    for pause in PAUSES:
        with suppress(PermissionError):
            act(path)
            return
        time.sleep(pause)
    act(path)


def is_held(path: Path) -> bool:
    """Windows refuses to rename a file that is open, even to its own name. Other systems do nothing."""
    try:
        patiently(path.rename, path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def remove_folder(folder: Path) -> None:
    """Read-only files go too. One that is held open stays."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        for path in (each for each in [folder, *folder.rglob("*")] if not each.is_symlink()):
            with suppress(OSError):
                path.chmod(stat.S_IRWXU)
        shutil.rmtree(folder, ignore_errors=True)


def remedy_for(error: OSError) -> str:
    if len(str(error.filename)) > LONGEST_PATH:
        return "The path may be too long: Windows allows 259 letters. Move the book to a folder with a shorter path."
    return f"{HELD} " * isinstance(error, PermissionError) + "Check the disk and its permissions."
