"""Finds a person's work among outputs that are being replaced, and keeps it beside the book."""

import hashlib
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path

from broodbook.errors import BroodbookError, first_few
from broodbook.files import patiently, remedy_for, shown
from broodbook.manuscript.answers import ANSWERS, RESPONSE
from broodbook.manuscript.stamp import Stamp, checksums
from broodbook.reviews.fits.executor import Report

KEPT = "kept"
"""In the book's own folder, so that deleting _build does not touch it."""
SPHINX_RECORD = "html/.buildinfo"


def keep_edits(old: Path, outputs: Iterable[str], successors: Mapping[str, str], book: Path, report: Report) -> None:
    """Copies each file in `old` that no build is known to have written. `successors` are the new files' checksums."""
    stamp, found = Stamp.read(old), checksums(old, outputs)
    written = {**_written_by_an_earlier_release(stamp.outputs, found, successors), **stamp.files}
    work = [name for name, checksum in found.items() if checksum not in (written.get(name), successors.get(name))]
    if not (work := [name for name in work if name != SPHINX_RECORD]):
        return
    try:
        home = _new_folder(book / KEPT)
        for name in work:
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            patiently(Path(shutil.copyfile(old / name, home / ".unfinished")).replace, home / name)
    except OSError as error:
        raise BroodbookError(
            f"Cannot keep {first_few(work)} in {shown(book / KEPT)}: {error.strerror}. {remedy_for(error)} "
            f"Then build again. Until then your work is in {shown(old)}."
        ) from error
    why = "edited or saved" if stamp.files else "that may have been edited or saved"
    report(KEPT, f"WARNING: Files {why} among the last outputs are kept in {shown(home)}: {first_few(work)}.")
    if RESPONSE in work:
        report(KEPT, f"WARNING: {RESPONSE} is written from {ANSWERS}. Type the replies there.")
    for name in (name for name in work if name.lower().endswith(".docx") and name != RESPONSE):
        report(KEPT, f'WARNING: To bring its changes into the book, run: broodbook edits "{shown(home / name)}"')


def record_site(folder: Path) -> None:
    """Plain jupyter-book has written the site in place. Its pages are no one's edits, nor part of a whole build."""
    stamp = Stamp.read(folder)
    replace(stamp, sources={}, files={**stamp.files, **checksums(folder, ["html"])}).write(folder)


def _new_folder(parent: Path) -> Path:
    name = f"{datetime.now():%Y-%m-%d-%H%M}"
    folders = (parent / (name if number == 1 else f"{name}-{number}") for number in count(1))
    (folder := next(each for each in folders if not each.exists())).mkdir(parents=True)
    return folder


def _written_by_an_earlier_release(
    outputs: Mapping[str, str], found: Mapping[str, str], successors: Mapping[str, str]
) -> dict[str, str]:
    """Its stamp vouches for a folder only as a whole. So likely edits are undone, to see if the rest then agrees."""
    written = dict(outputs)
    for folder, checksum in outputs.items():
        files = {name: each for name, each in found.items() if name.startswith(f"{folder}/") and "/." not in name}
        undone = {name: outputs.get(name.partition("/")[2], each) for name, each in files.items()}  # the site's copies
        without_strays = {name: each for name, each in undone.items() if name in successors}
        for guess in (files, undone, without_strays):
            listing = "".join(f"{name.partition('/')[2]} {each}\n" for name, each in guess.items())
            if hashlib.sha256(listing.encode()).hexdigest() == checksum:
                written |= guess
    return written
