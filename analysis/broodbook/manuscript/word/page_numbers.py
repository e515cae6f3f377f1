"""Puts the PDF's page numbers into the Word file's lists, where they stand until its fields are updated."""

import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

PAGE_OF = "\ue000"
"""With an anchor after it, this stands for a page number until the pages are known."""
BODY = "word/document.xml"


def number_pages(word_file: Path, pages: Mapping[str, int]) -> None:
    with zipfile.ZipFile(word_file) as package:
        parts = [(member, package.read(member)) for member in package.infolist()]
    with zipfile.ZipFile(word_file, "w") as package:
        for member, content in parts:
            if member.filename == BODY:
                content = re.sub(rf"(?<=>){PAGE_OF}(ref\d+)", lambda at: str(pages[at[1]]), content.decode()).encode()
            package.writestr(member, content)
