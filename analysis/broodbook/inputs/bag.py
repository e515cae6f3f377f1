"""Reads an archive, zipped or unpacked, as data: nothing in it is run, and no name in it is trusted."""

import hashlib
import json
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any
from unicodedata import normalize

from broodbook.errors import InputError, Problem
from broodbook.files import files_in, is_litter
from broodbook.inputs.text import LARGEST_FILE, line_end_checksums

FORMAT, FORMAT_TAG = 1, "Broodbook-Archive-Format"
PAYLOAD, RESULTS = "data/", "data/outputs/results.json"
MANIFESTS = ("manifest-sha256.txt", "tagmanifest-sha256.txt")
LARGEST_UNPACKED = 5_000_000_000
LEFT_BY_A_BUILD = (f"{PAYLOAD}_build/", f"{PAYLOAD}.drafts/")
UTF8_FLAG = 0x800
CONVERTED = ", but only in its line ends, as git converts them. Verify the zip as it was written."
UNREADABLE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError)


class Bag:
    def __init__(self, path: Path, shown_as: str, zipped: zipfile.ZipFile | None) -> None:
        self.shown_as, self._zipped = shown_as, zipped
        self._files: dict[str, Any] = {}
        self._strays: list[str] = []
        if zipped:
            self._list_zipped(zipped)
        else:
            found = files_in(path, path)
            for name in (name for name in found if not name.startswith(LEFT_BY_A_BUILD)):
                self._add(name, found[name])
        if "bagit.txt" not in self._files and MANIFESTS[0] not in self._files:
            raise self._refusal("This is not a Broodbook archive.", "Give a zip that 'broodbook archive' wrote.")

    def faults(self) -> list[str]:
        """Every file that differs from the manifests, is missing, or is not in them."""
        expected = self._checksums()
        found = [f"{name}: not in the manifest" for name in self._strays]
        for name in sorted({*expected, *self._files, *MANIFESTS, "bagit.txt", "bag-info.txt", RESULTS}):
            if name not in self._files:
                found.append(f"{name}: missing")
            elif (digest := self._digest(name)) is None:
                found.append(f"{name}: damaged, and cannot be read")
            elif name not in expected and name != MANIFESTS[1]:
                found.append(f"{name}: not in the manifest")
            elif expected.get(name, digest) != digest:
                found.append(f"{name}: changed{CONVERTED * self._only_line_ends_differ(name, expected[name])}")
        return found

    def __len__(self) -> int:
        return len(self._files)

    def require_format(self) -> None:
        stated = re.search(rf"^{FORMAT_TAG}: *(\S+)", self._text("bag-info.txt"), re.M)
        if not stated:
            raise self._refusal("This bag is not a Broodbook archive.", "Give a zip that 'broodbook archive' wrote.")
        if stated[1] != str(FORMAT):
            raise self._refusal(
                f"The archive has format {stated[1]}, and this Broodbook reads {FORMAT}.", "Upgrade it."
            )

    def results(self) -> dict[str, Any]:
        """Its results.json, by stock."""
        self.require_format()
        if RESULTS not in self._files or self._digest(RESULTS) != self._checksums().get(RESULTS, ""):
            raise self._refusal("Its results are missing or have been changed.", "Run 'broodbook verify' on it.")
        try:
            return dict(json.loads(self._text(RESULTS))["stocks"])
        except (ValueError, KeyError, TypeError) as error:
            raise self._refusal("Its results cannot be read.", "Use another copy.") from error

    def unpack_book(self, folder: Path) -> None:
        """All but its outputs."""
        for name in self._files:
            if name.startswith(PAYLOAD) and not name.startswith(f"{PAYLOAD}outputs/"):
                (target := folder / name.removeprefix(PAYLOAD)).parent.mkdir(parents=True, exist_ok=True)
                with self._open(name) as source, target.open("wb") as copy:
                    shutil.copyfileobj(source, copy)

    def _list_zipped(self, zipped: zipfile.ZipFile) -> None:
        members = [each for each in zipped.infolist() if not each.is_dir() and not is_litter(each.filename)]
        for member in (each for each in members if not each.flag_bits & UTF8_FLAG):
            with suppress(UnicodeError):  # a Mac writes UTF-8 without saying so
                member.filename = member.filename.encode("cp437").decode()
        if sum(each.file_size for each in members) > LARGEST_UNPACKED:
            raise self._refusal(
                f"It unpacks to over {LARGEST_UNPACKED // 10**9} GB.", "Check that it is the right file."
            )
        marks = [each.filename for each in members if PurePosixPath(each.filename).name in ("bagit.txt", MANIFESTS[0])]
        top = min((mark[: mark.rfind("/") + 1] for mark in marks), key=len, default="")
        for member in members:
            name = member.filename.removeprefix(top)
            unsafe = re.search(r"(^|/)\.\.(/|$)|^/|//|[\\:]", name)
            if unsafe or not member.filename.startswith(top):
                self._strays.append(member.filename)
            else:
                self._add(name, member)

    def _add(self, name: str, file: Path | zipfile.ZipInfo) -> None:
        """Copying may part an accent from its letter, or join them, so names are compared in one spelling."""
        if self._files.setdefault(normalize("NFC", name), file) is not file:
            self._strays.append(name)

    def _only_line_ends_differ(self, name: str, checksum: str) -> bool:
        with self._open(name) as file:
            return checksum in line_end_checksums(file.read(LARGEST_FILE))

    def _checksums(self) -> dict[str, str]:
        lines = (re.fullmatch(r"(\w+)\s+(.+)", line) for each in MANIFESTS for line in self._text(each).splitlines())
        return {normalize("NFC", line[2]): line[1].lower() for line in lines if line and not is_litter(line[2])}

    def _open(self, name: str) -> IO[bytes]:
        return self._zipped.open(self._files[name]) if self._zipped else self._files[name].open("rb")

    def _text(self, name: str) -> str:
        try:
            with self._open(name) as file:
                return file.read().decode(errors="replace")
        except (KeyError, *UNREADABLE):
            return ""

    def _digest(self, name: str) -> str | None:
        digest = hashlib.sha256()
        try:
            with self._open(name) as file:
                while block := file.read(2**20):
                    digest.update(block)
        except UNREADABLE:
            return None
        return digest.hexdigest()

    def _refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, self.shown_as))


@contextmanager
def open_bag(path: Path, shown_as: str) -> Iterator[Bag]:
    if path.is_dir():
        yield Bag(path, shown_as, None)
        return
    try:
        zipped = zipfile.ZipFile(path)
    except (*UNREADABLE, ValueError) as error:
        cause = f"Cannot open the archive: {getattr(error, 'strerror', None) or error}."
        raise InputError(Problem(cause, "Check its name, or use another copy.", shown_as)) from error
    with zipped:
        yield Bag(path, shown_as, zipped)
