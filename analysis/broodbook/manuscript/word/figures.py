"""Gives the Word file's pictures their size, and each drawn one its SVG, for which the PNG is the fallback."""

import re
from pathlib import Path
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt
from lxml import etree

SVG_EXTENSION = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}"
SVG_NAMESPACE = "http://schemas.microsoft.com/office/drawing/2016/SVG/main"
PLAIN_SVG = {
    *("svg", "g", "defs", "use", "clipPath", "linearGradient", "radialGradient", "stop", "style"),
    *("path", "line", "rect", "circle", "ellipse", "polygon", "polyline", "text", "tspan"),
}
"""A drawing with anything else, such as a filter or a mask, is not left to Word to draw."""
UNDRAWN = ("metadata", "title", "desc")
FOR_BROWSERS = ("aria-", "role", "pointer-events")
FETCHES = re.compile(rb"""@import|(url\(|href=)(?!\s*(["']|&quot;)?#)""")


def finish_pictures(part: Any, work: Path) -> None:
    """A picture's title is its width in points, since pandoc narrows a stated width to that of a page of its own."""
    drawings: dict[str, Part] = {}
    for picture in part.element.iter(qn("wp:inline")):
        width = Pt(float(picture.docPr.attrib.pop("title")))
        height = round(width * picture.extent.cy / picture.extent.cx)
        for size in picture.xpath("wp:extent | .//a:xfrm/a:ext"):
            size.cx, size.cy = width, height
        source = (work / picture.xpath(".//pic:cNvPr/@descr")[0]).with_suffix(".svg")
        if source.name not in drawings and source.is_file() and (svg := plain_svg(source.read_bytes())):
            name = PackURI(f"/word/media/{part.partname.filename.removesuffix('.xml')}-{source.name}")
            drawings[source.name] = Part(name, "image/svg+xml", svg)
        if source.name in drawings:
            link = part.relate_to(drawings[source.name], RELATIONSHIP_TYPE.IMAGE)
            extension = f'<a:ext uri="{SVG_EXTENSION}"><asvg:svgBlip xmlns:asvg="{SVG_NAMESPACE}" r:embed="{link}"/>'
            picture.xpath(".//a:blip")[0].append(
                parse_xml(f"<a:extLst {nsdecls('a', 'r')}>{extension}</a:ext></a:extLst>")
            )


def plain_svg(source: bytes) -> bytes | None:
    """The drawing without what only a browser needs, or None if it takes more than shapes and text."""
    try:
        svg = etree.fromstring(source, etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True))
    except etree.XMLSyntaxError:
        return None
    etree.strip_elements(svg, *(f"{{*}}{name}" for name in UNDRAWN), with_tail=False)
    for part in list(svg.iter()):
        if not isinstance(part.tag, str) or etree.QName(part).localname not in PLAIN_SVG:
            return None
        for name in part.keys():  # noqa: SIM118
            if name.startswith(FOR_BROWSERS):
                del part.attrib[name]
        if fonts := part.get("font-family"):  # Word may take a list for the name of one font
            part.set("font-family", fonts.split(",")[0].strip("'\" "))
        unseen = part.get("display") == "none" or part.get("opacity") == "0" or part.get("d") == ""
        if unseen and part is not svg and not (part.tail or "").strip():
            part.getparent().remove(part)
    plain: bytes = etree.tostring(svg, encoding="utf-8")
    return None if FETCHES.search(plain) else plain
