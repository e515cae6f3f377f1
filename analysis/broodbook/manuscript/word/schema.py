"""Mends what pandoc writes against the schema of Word files, and sets how Word is to open the file."""

from collections.abc import Sequence
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from lxml import etree

SETTINGS = """writeProtection view zoom removePersonalInformation removeDateAndTime doNotDisplayPageBoundaries
displayBackgroundShape printPostScriptOverText printFractionalCharacterWidth printFormsData embedTrueTypeFonts
embedSystemFonts saveSubsetFonts saveFormsData mirrorMargins alignBordersAndEdges bordersDoNotSurroundHeader
bordersDoNotSurroundFooter gutterAtTop hideSpellingErrors hideGrammaticalErrors activeWritingStyle proofState
formsDesign attachedTemplate linkStyles stylePaneFormatFilter stylePaneSortMethod documentType mailMerge revisionView
trackRevisions doNotTrackMoves doNotTrackFormatting documentProtection autoFormatOverride styleLockTheme styleLockQFSet
defaultTabStop autoHyphenation consecutiveHyphenLimit hyphenationZone doNotHyphenateCaps showEnvelope summaryLength
clickAndTypeStyle defaultTableStyle evenAndOddHeaders bookFoldRevPrinting bookFoldPrinting bookFoldPrintingSheets
drawingGridHorizontalSpacing drawingGridVerticalSpacing displayHorizontalDrawingGridEvery
displayVerticalDrawingGridEvery doNotUseMarginsForDrawingGridOrigin drawingGridHorizontalOrigin
drawingGridVerticalOrigin doNotShadeFormData noPunctuationKerning characterSpacingControl printTwoOnOne
strictFirstAndLastChars noLineBreaksAfter noLineBreaksBefore savePreviewPicture doNotValidateAgainstSchema
saveInvalidXml ignoreMixedContent alwaysShowPlaceholderText doNotDemarcateInvalidXml saveXmlDataOnly useXSLTWhenSaving
saveThroughXslt showXMLTags alwaysMergeEmptyNamespace updateFields hdrShapeDefaults footnotePr endnotePr compat"""
"""The first of the settings, in their order."""
MATH_ORDERS = {
    "m:rPr": "lit nor scr sty brk aln",
    "m:mcPr": "count mcJc",
    "m:dPr": "begChr sepChr endChr grow shp",
    "m:naryPr": "chr limLoc grow subHide supHide",
    "m:groupChrPr": "chr pos vertJc",
    "m:mPr": "baseJc plcHide rSpRule cGpRule rSp cSp cGp mcs",
}
WORD_2013 = {"name": "compatibilityMode", "uri": "http://schemas.microsoft.com/office/word", "val": "15"}


def mend_math(root: Any) -> None:
    """A run is either ordinary text or has a style of mathematics, and properties have a fixed order."""
    for ordinary in root.iter(qn("m:nor")):
        properties = ordinary.getparent()
        style = "".join(each.get(qn("m:val")) for each in properties.findall(qn("m:sty")))
        etree.strip_elements(properties, qn("m:sty"), qn("m:scr"))
        if switches := [OxmlElement(f"w:{letter}") for letter in "bi" if letter in style]:
            properties.addnext(OxmlElement("w:rPr"))
            properties.getnext().extend(switches)
    for tag, order in MATH_ORDERS.items():
        for properties in root.iter(qn(tag)):
            _sort(properties, order.split())


def mend_styles(styles: Any) -> None:
    known = set(styles.xpath("w:style/@w:styleId"))
    for link in styles.xpath("w:style/w:basedOn | w:style/w:next | w:style/w:link"):
        if link.get(qn("w:val")) not in known:
            link.getparent().remove(link)


def set_opening(settings: Any, update_fields: bool = True) -> None:
    """Word is to offer to update the fields, and not to fall back on the rules of Word 2007."""
    etree.strip_elements(settings, qn("w:updateFields"), qn("w:compat"))
    if update_fields:
        settings.append(OxmlElement("w:updateFields", {qn("w:val"): "true"}))
    settings.append(OxmlElement("w:compat"))
    settings[-1].append(OxmlElement("w:doNotExpandShiftReturn"))  # else a broken line is spread across the page
    settings[-1].append(OxmlElement("w:compatSetting", {qn(f"w:{key}"): value for key, value in WORD_2013.items()}))
    _sort(settings, SETTINGS.split())


def _sort(parent: Any, order: Sequence[str]) -> None:
    """Those that are not named come last."""
    places = {name: place for place, name in enumerate(order)}
    parent[:] = sorted(parent, key=lambda child: places.get(etree.QName(child).localname, len(places)))
