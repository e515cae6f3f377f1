"""The letters of a run in a Word file, and how they are set."""

from typing import Any

from broodbook.manuscript.word.parts import W

OFF = ("0", "false", "off", "none")
SWITCHES = {
    f"{W}b": "bold",
    f"{W}i": "italic",
    f"{W}u": "underline",
    f"{W}strike": "strike",
    f"{W}dstrike": "strike",
    f"{W}vanish": "hidden",
}
PRIVATE = 0xF000
"""Word adds this to the codes of a font of symbols."""
SYMBOL_FONTS = {
    "Symbol": str.maketrans(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-@\xa2\xa3\xa5\xac\xae\xb2\xb3\xb4\xb5\xb6\xb7\xb8\xb9"
        "\xba\xbb\xbc\xbe\xd6\xd7\xe5\xf2",
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ−≅′≤∞←→″≥×∝∂•÷≠≡≈…—√⋅∑∫",
    ),
    # What Word's AutoCorrect makes of typed arrows and faces.
    "Wingdings": str.maketrans("\xdf\xe0\xe7\xe8\xf3JL\xfc", "←→⇐⇒⇔☺☹✓"),
}
SAME_IN_SYMBOL = " !#%&()+,./0123456789:;<=>?[]_{|}°±"


def format_of(properties: Any) -> frozenset[str]:
    found = set()
    for each in properties if properties is not None else ():
        if each.tag in SWITCHES and each.get(f"{W}val") not in OFF:
            found.add(SWITCHES[each.tag])
        elif each.tag == f"{W}vertAlign" and each.get(f"{W}val") in ("subscript", "superscript"):
            found.add(each.get(f"{W}val"))
    return frozenset(found)


def in_font(text: str, font: str) -> str:
    """The letters that a reader sees: an 'a' in the font Symbol is an alpha. One that is not known stays as it is."""
    if font not in SYMBOL_FONTS:
        return text
    return "".join(_seen(letter, font) for letter in text)


def _seen(letter: str, font: str) -> str:
    code = ord(letter) - PRIVATE if PRIVATE <= ord(letter) <= PRIVATE + 0xFF else ord(letter)
    if code in SYMBOL_FONTS[font]:
        return chr(code).translate(SYMBOL_FONTS[font])
    return chr(code) if font == "Symbol" and chr(code) in SAME_IN_SYMBOL else letter


def symbol(element: Any) -> str:
    """What Insert > Symbol put in."""
    try:
        letter = chr(int(element.get(f"{W}char", ""), 16))
        letter.encode()
    except (ValueError, OverflowError):
        return "\ufffd"
    return in_font(letter, element.get(f"{W}font", ""))
