"""Gives the Word file its look: the styles of style/word.yml, ruled tables, pages and their numbers."""

from copy import copy
from pathlib import Path
from typing import Any

import docx
import yaml
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import PartFactory, XmlPart
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Pt, RGBColor
from docx.table import Table

from broodbook.errors import InputError, Problem
from broodbook.inputs.book import Book
from broodbook.manuscript.document.table_layout import PORTRAIT, TableLayout
from broodbook.manuscript.extension import STYLE
from broodbook.manuscript.site.pages import Manuscript
from broodbook.manuscript.word.figures import finish_pictures
from broodbook.manuscript.word.schema import mend_math, mend_styles, set_opening

TABLE_TEXT = {10: "Table Text", 9: "Table Text Small", 8: "Table Text Smallest"}
EQUATION_TABLE = "Numbered equation"
"""The title of a table that only sets an equation beside its number."""

PartFactory.part_type_for.setdefault(CONTENT_TYPE.WML_FOOTNOTES, XmlPart)  # else python-docx leaves them as bytes


def apply_style(
    plain: Path,
    output: Path,
    manuscript: Manuscript,
    layouts: list[TableLayout],
    ends_landscape: bool,
    theirs: set[str],
) -> None:
    """`theirs` are the styles of the user's reference document, which are left as they are."""
    book = manuscript.book
    document = docx.Document(str(plain))
    define_styles(document, theirs, "styles")
    if "source code" not in theirs:  # else the style of code within a sentence would set its size
        for of_run in document.element.body.xpath('.//w:p[w:pPr/w:pStyle/@w:val="SourceCode"]//w:rStyle'):
            of_run.getparent().remove(of_run)
    if not theirs:
        document.styles["Hyperlink"].font.color.rgb = RGBColor(0, 0, 0)
    text_styles = {size: _style(document, name).style_id for size, name in TABLE_TEXT.items()}
    tables = document.element.body.xpath(f'w:tbl[not(w:tblPr/w:tblCaption/@w:val="{EQUATION_TABLE}")]')
    for table, layout in zip(tables, layouts, strict=True):
        rule_table(Table(table, document), layout, text_styles[layout.size])
    _tidy_breaks(document)
    for inherited in document.sections[-1]._sectPr.xpath("*"):
        inherited.getparent().remove(inherited)
    document.sections[-1].orientation = WD_ORIENT.LANDSCAPE if ends_landscape else WD_ORIENT.PORTRAIT
    _set_pages(document, book.manuscript.draft)
    parts: list[Any] = [document.part, document.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)]
    for part in parts:
        finish_pictures(part, plain.parent)
        mend_math(part.element)
    mend_styles(document.styles.element)
    set_opening(document.settings.element)
    document.core_properties.title, document.core_properties.author = (book.title[:255], manuscript.front.authors[:255])
    document.save(str(output))


def _xml(source: str) -> Any:
    name, _, rest = source.replace(">", " >", 1).replace("/ >", " />", 1).partition(" ")
    return parse_xml(f"{name} {nsdecls('w')} {rest}")


def reference_of(book: Book) -> tuple[list[str], set[str]]:
    """Pandoc's options for the user's reference document, if there is one, and the names of its styles."""
    if not (name := book.manuscript.word_styles):
        return [], set()
    try:
        theirs = {style.name.casefold() for style in docx.Document(str(book.root / name)).styles if style.name}
    except Exception as error:  # a damaged file fails in whichever parser meets the damage
        remedy = "Name a .docx file in the book's folder under 'word_styles' in _config.yml."
        raise InputError(Problem("Cannot read this as a Word document.", remedy, name)) from error
    return [f"--reference-doc={book.root / name}"], theirs


def define_styles(document: Any, theirs: set[str], *groups: str) -> None:
    """`groups` are keys of word.yml."""
    house = yaml.safe_load((STYLE / "word.yml").read_text(encoding="utf-8"))
    for name, look in (each for group in groups for each in house[group].items()):
        if name.casefold() not in theirs:
            _define(document, name, look.get("font", None if theirs else house["font"]), look)


def _style(document: Any, name: str) -> Any:
    existing = (style for style in document.styles if (style.name or "").casefold() == name.casefold())
    return next(existing, None) or document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)


def _define(document: Any, name: str, font: str | None, look: dict[str, Any]) -> None:
    style = _style(document, name)
    for old in style.element.xpath("w:rPr | w:pPr/w:spacing | w:pPr/w:jc"):
        old.getparent().remove(old)
    letters, lines = style.font, style.paragraph_format
    letters.name, letters.size, letters.color.rgb = font, Pt(look.get("size", 12)), RGBColor(0, 0, 0)
    for switch in ("bold", "italic", "all_caps", "small_caps"):
        setattr(letters, switch, look.get(switch, False))
    if closer := look.get("condensed"):
        style.element.rPr.color.addnext(_xml('<w:kern w:val="2"/>'))
        style.element.rPr.color.addnext(_xml(f'<w:spacing w:val="{round(-20 * closer)}"/>'))
    lines.alignment = getattr(WD_ALIGN_PARAGRAPH, look.get("align", "left").upper())
    lines.space_before, lines.space_after = Pt(look.get("before", 0)), Pt(look.get("after", 0))
    lines.left_indent, lines.right_indent = Pt(look.get("indent", 0)), Pt(look.get("right_indent", 0))
    lines.first_line_indent = Pt(-look.get("hanging", 0))
    lines.keep_with_next, lines.keep_together = (look.get("keep_with_next", False), look.get("keep_together", False))
    lines.widow_control = True
    if side := look.get("rule"):
        border = _xml(f'<w:pBdr><w:{side} w:val="single" w:sz="12" w:space="6" w:color="000000"/></w:pBdr>')
        style.element.pPr.spacing.addprevious(border)
    if look.get("page_number"):
        lines.tab_stops.add_tab_stop(Pt(PORTRAIT), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)


def rule_table(table: Any, layout: TableLayout, text_style: str) -> None:
    """Rules at the top, under spanners and the header, and at the foot."""
    twips = [round(width * 20) for width in layout.widths]
    line = 'w:val="single" w:sz="5" w:space="0" w:color="000000"'
    margins = '<w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/>'
    properties = (
        f'<w:tblPr><w:tblStyle w:val="Table"/><w:tblW w:w="{sum(twips)}" w:type="dxa"/><w:jc w:val="center"/>'
        f'<w:tblBorders><w:top {line}/><w:bottom {line}/></w:tblBorders><w:tblLayout w:type="fixed"/>'
        f'<w:tblCellMar>{margins}</w:tblCellMar><w:tblLook w:val="0000"/></w:tblPr>'
    )
    grid = table._tbl
    grid.replace(grid.tblPr, _xml(properties))
    for column, width in zip(table.columns, layout.widths, strict=True):
        column.width = Pt(width)
    whole, under, bottom = (
        _xml(each)
        for each in ("<w:cantSplit/>", f"<w:tcBorders><w:bottom {line}/></w:tcBorders>", '<w:vAlign w:val="bottom"/>')
    )
    keep, rows = _xml("<w:keepNext/>"), grid.tr_lst
    for index, row in enumerate(rows):
        if row.get_or_add_trPr().find(whole.tag) is None:
            row.trPr.insert(0, copy(whole))
        for cell in row.tc_lst if index < layout.header_rows else ():
            if index == layout.header_rows - 1 or cell.xpath(".//w:t"):
                cell.get_or_add_tcPr().extend([copy(under), copy(bottom)])
        # Even a table that may break keeps its first and last rows with their neighbors.
        kept = layout.kept_whole or index <= layout.header_rows or index >= len(rows) - 2
        for style in row.iter(qn("w:pStyle")):
            style.set(qn("w:val"), text_style)
            if kept:
                style.addnext(copy(keep))


def _tidy_breaks(document: Any) -> None:
    """Make each page break a property of what follows it, and drop empty sections, and keep tables from merging."""
    body = document.element.body
    for mark in body.xpath('w:p[w:r/w:br[@w:type="page"]]'):
        following = mark.xpath("following::w:p[1]")[0]
        following.get_or_add_pPr().pageBreakBefore_val = True
        body.remove(mark)
    for end in body.xpath("w:p[w:pPr/w:sectPr]"):
        if end.xpath("preceding-sibling::*[self::w:p or self::w:tbl][1]/w:pPr/w:sectPr"):
            body.remove(end)
        else:
            end.style = _style(document, "Section End").style_id
    for table in body.xpath("w:tbl[following-sibling::*[self::w:p or self::w:tbl][1][self::w:tbl]]"):
        table.addnext(_xml("<w:p/>"))
        table.getnext().style = _style(document, "Section End").style_id


def _set_pages(document: Any, draft: bool) -> None:
    """No number on the cover, roman ones on the contents, and arabic ones from the first chapter."""
    for index, section in enumerate(document.sections):
        set_paper(section)
        if index in (1, 2):
            numbering = _xml(f'<w:pgNumType w:fmt="{"lowerRoman" if index == 1 else "decimal"}" w:start="1"/>')
            section._sectPr.pgMar.addnext(numbering)
    number_pages(document, document.sections[1], draft)


def set_paper(section: Any) -> None:
    size = Inches(8.5), Inches(11)
    section.page_width, section.page_height = size[::-1] if section.orientation == WD_ORIENT.LANDSCAPE else size
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(1)
    section.header_distance = section.footer_distance = Inches(0.5)
    section.gutter = Inches(0)


def number_pages(document: Any, section: Any, draft: bool) -> None:
    """From this section on. A draft says so on each page."""
    section.footer.is_linked_to_previous = False
    section.footer.paragraphs[0].style = _style(document, "Footer")
    section.footer.paragraphs[0]._p.append(_xml('<w:fldSimple w:instr="PAGE"><w:r><w:t>i</w:t></w:r></w:fldSimple>'))
    if draft:
        section.header.is_linked_to_previous = False
        section.header.paragraphs[0].text, section.header.paragraphs[0].style = ("DRAFT", _style(document, "Header"))
