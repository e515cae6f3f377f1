"""Opens a Word file that came from someone else: within limits, and following nothing that lies outside it."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

from broodbook.errors import InputError, Problem
from broodbook.inputs.bag import UNREADABLE

LARGEST_FILE = 200_000_000
MOST_UNPACKED = 100_000_000
"""Of the parts that are read. A picture is unpacked only if it is asked for."""
MOST_TAGS = 3_000_000
MOST_PARTS = 10_000

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
MC = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
NO_AUTHOR = "Unknown"
STRICT, USUAL = "http://purl.oclc.org/ooxml/", "http://schemas.openxmlformats.org/"
STRICT_NAMES = {
    "wordprocessingml/main": "wordprocessingml/2006/main",
    "officeDocument/math": "officeDocument/2006/math",
    "officeDocument/relationships": "officeDocument/2006/relationships",
}

SAVE_AS = "Open it in Word, choose File > Save As, and save it as a Word Document (.docx). That keeps tracked changes."
DAMAGED = (
    "This Word file is damaged or incomplete.",
    "Ask for it again, or use File > Open > Open and Repair in Word and save it as a new .docx.",
)
ENCRYPTED = (
    "This Word file is encrypted.",
    "Open it in Word, remove the password or restriction under File > Info > Protect Document, and save a copy.",
)
NOT_WORD = "This is not a Word file.", "Give the .docx file that the reviewer sent back."
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
OTHER_FORMATS = {
    OLD_OFFICE: ("This is in the old format of Word 97-2003 (.doc), or of another Office program.", SAVE_AS),
    b"{\\rtf": ("This is Rich Text (.rtf), not a .docx file.", SAVE_AS),
    b"%PDF": ("This is a PDF, whose markup cannot be read.", "Ask the reviewer to mark up the Word file."),
    b"<": ("This is a web page or XML, not a .docx file.", SAVE_AS),
}


class Parts:
    """The XML parts of a .docx file, and how they refer to each other."""

    def __init__(self, path: Path) -> None:
        self._shown_as = str(path)
        self._bytes_left, self._tags_left = MOST_UNPACKED, MOST_TAGS
        self._zip = self._unzipped(self._file(path))
        self._members = {each.filename.replace("\\", "/").lower(): each for each in self._zip.infolist()}
        if len(self._members) > MOST_PARTS:
            raise self._too_large(f"has over {MOST_PARTS:,} parts")
        if "mimetype" in self._members and "content.xml" in self._members:
            remedy = "Open it in LibreOffice or Word, and save it as a Word Document (.docx)."
            raise self.refusal("This is an OpenDocument file (.odt), not a .docx file.", remedy)
        self.main = next(self.related("", "officeDocument"), "")
        if not self.main:
            raise self.refusal(*DAMAGED if "word/document.xml" in self._members else NOT_WORD)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, self._shown_as))

    def content(self, name: str) -> bytes:
        member = self._members.get(name.lower())
        # Word packs in no other way, and the others cannot be unpacked a little at a time.
        if member is None or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.refusal(*DAMAGED)
        if member.flag_bits & 1:
            raise self.refusal(*ENCRYPTED)
        self._bytes_left -= member.file_size
        if self._bytes_left < 0:
            raise self._too_large(f"unpacks to over {MOST_UNPACKED // 10**6} MB")
        try:
            with self._zip.open(member) as file:
                content = file.read(member.file_size + 1)
        except (*UNREADABLE, ValueError) as error:
            raise self.refusal(*DAMAGED) from error
        self._tags_left -= content.count(b"<")
        if self._tags_left < 0:
            raise self._too_large(f"has over {MOST_TAGS:,} pieces of markup")
        return content

    def xml(self, name: str) -> Any:
        """A part's root, in the usual namespaces, with one version of whatever it holds in several."""
        root = self._parsed(self.content(name))
        if root.tag.startswith("{" + STRICT):
            content = etree.tostring(root)
            for strict, usual in STRICT_NAMES.items():
                content = content.replace(f'="{STRICT}{strict}"'.encode(), f'="{USUAL}{usual}"'.encode())
            root = self._parsed(content)
        _keep_one_version(root)
        return root

    def related(self, name: str, *kinds: str) -> Iterator[str]:
        """The parts of these kinds that the part `name` refers to, or that the file itself does if that is empty."""
        for each in self._relationships(name):
            if each.get("Type", "").rpartition("/")[2] in kinds and each.get("TargetMode") != "External":
                target = posixpath.join("/", posixpath.dirname(name), unquote(each.get("Target", "")))
                yield posixpath.normpath(target).lstrip("/")

    def addresses(self, name: str) -> dict[str, str]:
        """Where a part's links point, by their ids."""
        return {each.get("Id"): each.get("Target", "") for each in self._relationships(name)}

    def _relationships(self, name: str) -> list[Any]:
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        return list(self.xml(listing)) if listing in self else []

    def _file(self, path: Path) -> bytes:
        try:
            if path.exists() and not path.is_file():
                raise self.refusal("This is not a file.", NOT_WORD[1])
            if path.stat().st_size > LARGEST_FILE:
                remedy = "In Word, use Picture Format > Compress Pictures or delete the pictures, and save a copy."
                raise self.refusal(f"The file is over {LARGEST_FILE // 10**6} MB.", remedy)
            content = path.read_bytes()
        except OSError as error:
            remedy = "Close it in Word." if isinstance(error, PermissionError) else "Check its name and folder."
            raise self.refusal(f"Cannot read the file: {error.strerror}.", remedy) from error
        if path.name.startswith("~$") and not content.startswith(b"PK"):
            cause = "This is the note that Word keeps beside a file while it is open."
            raise self.refusal(cause, "Give the file whose name does not begin with ~$.")
        return content

    def _unzipped(self, content: bytes) -> zipfile.ZipFile:
        if not content:
            raise self.refusal("The file is empty.", "Save it from the mail again, or ask for it again.")
        if content.startswith(OLD_OFFICE) and "EncryptedPackage".encode("utf-16-le") in content:
            raise self.refusal(*ENCRYPTED)
        opening = content[:100].removeprefix(b"\xef\xbb\xbf").lstrip()
        for signature, problem in OTHER_FORMATS.items():
            if opening.startswith(signature):
                raise self.refusal(*problem)
        try:
            return zipfile.ZipFile(io.BytesIO(content))
        except (*UNREADABLE, ValueError) as error:
            raise self.refusal(*DAMAGED if content.startswith(b"PK") else NOT_WORD) from error

    def _parsed(self, content: bytes) -> Any:
        parser = etree.XMLParser(
            resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            root = etree.fromstring(content, parser)
        except etree.XMLSyntaxError as error:
            raise self.refusal(*DAMAGED) from error
        if root.getroottree().docinfo.doctype:
            cause = "This file has a document type definition, which Word never writes and which can name other files."
            raise self.refusal(cause, "Ask the reviewer to save it from Word and send it again.")
        return root

    def _too_large(self, how: str) -> InputError:
        remedy = "If it opens in Word, delete the appendices that have no edits, and save a copy."
        return self.refusal(f"The file is too large to be a manuscript: it {how}.", remedy)


def _keep_one_version(root: Any) -> None:
    """Word writes a text box twice, the second time for older programs. Of an emoji, only that one is plain text."""
    for versions in list(root.iter(f"{MC}AlternateContent")):
        plain = [each for each in versions if each.get("Requires") != "w16se"]
        versions[:] = plain[:1]


def author_of(change: Any) -> str:
    return change.get(f"{W}author") or NO_AUTHOR


def child_of(element: Any, name: str) -> Any:
    """For so few children, this is quicker than lxml's own search."""
    tag = W + name
    for child in element if element is not None else ():
        if child.tag == tag:
            return child
    return None


def value_of(element: Any, name: str) -> str | None:
    child = child_of(element, name)
    return None if child is None else child.get(f"{W}val")
