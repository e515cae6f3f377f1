"""Spells out an equation, so that it compares alike whichever program saved it."""

import unicodedata
from typing import Any

from docx.oxml.ns import qn

M = qn("m:r").removesuffix("r")
USUAL_SIGNS = {"nary": "∫", "acc": "\u0302", "bar": "\u0305", "groupChr": "⏟"}
ALIKE = str.maketrans("−∣^ˆ~˜¯‾\u0304˙", "-|\u0302\u0302\u0303\u0303\u0305\u0305\u0305\u0307", "\u200b")
"""Signs and accents that can be written in several ways."""
PLACES = {"sub": "_", "sup": "^", "lim": "_", "num": "", "den": "/", "rad": "√", "deg": "^", "mr": ";"}


def spelled(math: Any) -> str:
    """Its letters and where they stand. LibreOffice regroups an equation as it saves it, and drops its spaces."""
    name = math.tag.removeprefix(M)

    def sign(key: str, usual: str) -> str:
        stated = math.find(f"{math.tag}Pr/{M}{key}")
        return usual if stated is None else str(stated.get(f"{M}val", ""))

    if name == "t":
        return "".join(unicodedata.normalize("NFKC", math.text or "").split()).translate(ALIKE)
    inner = [spelled(child) for child in math if not child.tag.endswith("Pr")]
    if name == "d":
        return sign("begChr", "(") + sign("sepChr", "|").join(inner) + sign("endChr", ")")
    if name == "f" and sign("type", "bar") == "lin":
        return "/".join("".join(map(spelled, half)) for half in math.iterchildren(f"{M}num", f"{M}den"))
    if name in USUAL_SIGNS:
        return sign("chr", USUAL_SIGNS[name]).translate(ALIKE) + "".join(inner)
    return f"{PLACES[name]}{{{''.join(inner)}}}" if name in PLACES and any(inner) else "".join(inner)
