"""Word's fields: the numbers, references and lists that it keeps up to date."""

from xml.sax.saxutils import escape

from broodbook.manuscript.document.pandoc import Element, Elements, element, text


def openxml(xml: str) -> Element:
    return element("RawInline", ["openxml", xml])


def opening(instruction: str) -> Element:
    """What follows, up to `closing()`, is shown until the field is updated."""
    code = f'<w:r><w:instrText xml:space="preserve"> {escape(instruction)} </w:instrText></w:r>'
    return openxml(_mark("begin") + code + _mark("separate"))


def closing() -> Element:
    return openxml(_mark("end"))


def field(instruction: str, shown: str) -> Elements:
    return [opening(instruction), openxml(f"<w:r><w:t>{escape(shown)}</w:t></w:r>"), closing()]


def counted(series: str, number: str) -> Elements:
    """A number such as 3, B2 or 4.1, of which Word counts the last part."""
    prefix = number.rstrip("0123456789")
    digits = number.removeprefix(prefix)
    restart = r" \r 1" if digits == "1" else ""
    return [*text(prefix), *field(rf"SEQ {series} \* ARABIC{restart}", digits)]


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'
