import docx

from broodbook.manuscript.word.schema import mend_math, mend_styles, set_opening
from reviewing import M, W, xml


def names(parent):
    return [child.tag.rpartition("}")[2] for child in parent]


def test_ordinary_text_in_an_equation_has_no_style_of_mathematics_but_stays_bold():
    runs = (f'<m:r><m:rPr><m:nor/><m:sty m:val="{style}"/></m:rPr><m:t>MSY</m:t></m:r>' for style in ("p", "b"))
    (math,) = xml(f"<m:oMath>{''.join(runs)}</m:oMath>")
    mend_math(math)
    plain, bold = math
    assert (names(plain), names(plain[0])) == (["rPr", "t"], ["nor"])
    assert (names(bold[0]), bold[1].tag, names(bold[1])) == (["nor"], f"{W}rPr", ["b"])


def test_properties_of_mathematics_are_put_in_order():
    (math,) = xml(
        "<m:oMath><m:mcPr><m:mcJc/><m:count/></m:mcPr><m:dPr><m:begChr/><m:endChr/><m:sepChr/><m:grow/></m:dPr>"
        '<m:rPr><m:sty m:val="p"/><m:scr/></m:rPr></m:oMath>'
    )
    mend_math(math)
    assert [names(each) for each in math] == [["count", "mcJc"], ["begChr", "sepChr", "endChr", "grow"], ["scr", "sty"]]
    assert math.find(f".//{M}sty").get(f"{M}val") == "p"


def test_no_style_rests_on_one_that_is_missing():
    styles = docx.Document().styles
    styles["Heading 1"].element.basedOn_val = "Missing"
    mend_styles(styles.element)
    assert (styles["Heading 1"].element.basedOn_val, styles["Heading 2"].element.basedOn_val) == (None, "Normal")


def test_the_file_opens_in_mode_15_whatever_the_reference_document_said():
    (settings,) = xml(
        '<w:settings><w:zoom/><w:compat><w:compatSetting w:name="compatibilityMode" w:val="12"/></w:compat>'
        "<w:footnotePr/><w:rsids/><m:mathPr/><w:defaultTabStop/></w:settings>"
    )
    set_opening(settings)
    assert names(settings) == ["zoom", "defaultTabStop", "updateFields", "footnotePr", "compat", "rsids", "mathPr"]
    modes = [(each.get(f"{W}name"), each.get(f"{W}val")) for each in settings.iter(f"{W}compatSetting")]
    assert modes == [("compatibilityMode", "15")]
