import io
import random

import docx
import pytest
from PIL import Image, ImageDraw

from broodbook.manuscript.word.parts import Parts
from broodbook.manuscript.word.redline import drafts
from broodbook.manuscript.word.redline.marking import write_redline
from broodbook.manuscript.word.reviewed import read_reviewed
from reviewing import BODY, NAMESPACES, RELATIONS, Draft, W, draft_of, xml

COUNTS = [["Year", "Fish", "Goal"], ["2001", "12,345", "met"], ["2002", "9,870", "met"], ["2003", "4,000", "missed"]]


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def field(instruction, shown):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>{instruction}</w:instrText></w:r>{separate}{run(shown)}{end}"


def heading(text, level=1):
    return f'<w:p><w:pPr><w:pStyle w:val="Heading{level}"/></w:pPr>{run(text)}</w:p>'


def math(base, script, place="sub"):
    parts = (f"<m:{name}><m:r><m:t>{text}</m:t></m:r></m:{name}>" for name, text in (("e", base), (place, script)))
    return f"<m:oMath><m:s{place.title()}>{''.join(parts)}</m:s{place.title()}></m:oMath>"


def note(number):
    return f'<w:r><w:footnoteReference w:id="{number}"/></w:r>'


def saved(path, blocks, notes=()):
    """`notes` have the ids 1, 2 and so on, and a line for each paragraph."""
    draft = draft_of(*blocks)
    part = draft.added_part("footnotes")
    for number, text in enumerate(notes, 1):
        paragraphs = "".join(f"<w:p>{run(line)}</w:p>" for line in text.split("\n"))
        part.extend(xml(f'<w:footnote w:id="{number}">{paragraphs}</w:footnote>'))
    return draft.save(path)


def redline(earlier, new):
    write_redline(drafts.Draft(Parts(earlier)), new, output := new.with_name("redline.docx"))
    return output


def changes(path):
    """Each stretch that is deleted (-) or inserted (+)."""
    runs = (each for paragraph in read_reviewed(path).paragraphs for each in paragraph.runs)
    return [("-" if each.deleted else "+") + each.text for each in runs if each.inserted or each.deleted]


def content(path):
    """The text of each paragraph with its place in its row, and that of the notes in the order of their marks."""
    paragraphs = read_reviewed(path).paragraphs
    body = [each for each in paragraphs if each.part == "body" and (each.text() or each.cell)]
    marks = [each.target for paragraph in body for each in paragraph.runs if each.kind == "note"]
    notes = [
        [each.text().strip() for each in paragraphs if each.part == "footnote" and each.note == at] for at in marks
    ]
    return [(each.text(), each.cell and each.cell.column) for each in body], notes


def settled(path, way):
    draft = Draft(path)
    getattr(draft, way)()
    return draft.save(path.with_name(f"{way}.docx"))


def checked(earlier, new):
    output = redline(earlier, new)
    assert content(settled(output, "accept_all")) == content(new)
    assert content(settled(output, "reject_all")) == content(earlier)
    return changes(output)


@pytest.fixture
def compared(tmp_path):
    def compare(earlier, new, notes=(), new_notes=()):
        return checked(saved(tmp_path / "earlier.docx", earlier, notes), saved(tmp_path / "new.docx", new, new_notes))

    return compare


@pytest.mark.parametrize(
    ("old", "new", "marked"),
    [
        ("18,600 fish", "18,900 fish", ["-18,600", "+18,900"]),
        ("20,000–60,000", "20,000–75,000", ["-60,000", "+75,000"]),
        ("0.25.", "−0.25.", ["-0.25", "+−0.25"]),
        ("1.5%", "1.55%", ["-1.5%", "+1.55%"]),
        ("the brood’s own", "one run’s own", ["-the brood’s", "+one run’s"]),
        ("low", "low, or lower", ["+, or lower"]),
        ("met", "met", []),
    ],
)
def test_words_and_numbers_change_whole(compared, old, new, marked):
    assert compared([f"The goal of the stock is {old}"], [f"The goal of the stock is {new}"]) == marked


def test_paragraphs_and_headings_come_and_go(compared):
    earlier = [heading("Coho"), "No goal is set.", heading("Sockeye"), "Counts are from a weir.", "The end."]
    new = [heading("Sockeye", 2), "Harvests are small.", "Counts are from a tower.", "The end."]
    marked = ["-Coho", "-No goal is set.", "-Sockeye", "+Sockeye", "+Harvests are small.", "-weir", "+tower"]
    assert compared(earlier, new) == marked


def test_an_added_stock_is_not_mistaken_for_the_one_that_it_resembles(compared):
    def chapter(name, goal):
        return [heading(name), "We used percentiles.", f"The goal for {name} is {goal} fish.", "No change is needed."]

    marked = compared(chapter("Speel", 400), chapter("Taku", 900) + chapter("Speel", 450))
    assert [each for each in marked if each[0] == "-"] == ["-400"]


def test_where_a_table_changed_places_with_text_it_is_the_text_that_is_moved(compared):
    new = [*COUNTS[:3], ["2003", "4,100", "missed"]]
    marked = compared([COUNTS, "Goal", "It stays.", "End"], ["Goal", "It stays.", new, "End"])
    assert marked == ["+Goal", "+It stays.", "-4,000", "+4,100", "-Goal", "-It stays."]


def test_cells_change_and_rows_come_and_go(compared):
    new = [COUNTS[0], ["2002", "9,999", "missed"], ["2003", "4,000", ""], ["2004", "7", "missed"]]
    marked = ["-2001", "-12,345", "-met", "-9,870", "+9,999", "-met", "+missed", "-missed", "+2004", "+7", "+missed"]
    assert compared([COUNTS, "After."], [new, "After."]) == marked


def test_a_table_that_gains_a_column_is_replaced_and_kept_apart_from_the_old_one(compared, tmp_path):
    marked = compared([[row[:2] for row in COUNTS], "After."], [COUNTS, "After."])
    assert "".join(each[0] for each in marked) == "-" * 8 + "+" * 12
    body = Draft(tmp_path / "redline.docx").part(BODY)[0]
    assert [each.tag.removeprefix(W) for each in body[:4]] == ["tbl", "p", "tbl", "p"]


def test_an_equation_is_replaced_whole_even_if_only_a_place_in_it_changes(compared):
    earlier, new = (f"<w:p>{math('R', 'y')}{run(' is from ')}{math('S', 2, place)}</w:p>" for place in ("sub", "sup"))
    assert compared([earlier], [new]) == ["-S2", "+S2"]


def test_italics_count_as_a_change(compared):
    assert compared(["Of O. nerka"], [f"<w:p>{run('Of ')}{run('O. nerka', '<w:i/>')}</w:p>"]) == [
        "-O. nerka",
        "+O. nerka",
    ]


def test_footnotes_change_and_come_and_go(compared):
    earlier = [f"<w:p>{run('Weirs')}{note(1)}{run(' and towers')}{note(2)}{run(' count fish.')}</w:p>"]
    new = [f"<w:p>{run('Weirs and towers')}{note(1)}{run(' count fish.')}{note(2)}</w:p>"]
    marked = compared(earlier, new, ["A fence.", "Built in 1990."], ["Built in 1991.\nSince moved.", "Daily."])
    assert marked == ["-\ufffc", "+\ufffc", "-1990", "+1991", "+Since moved.", "+Daily.", "- A fence."]


def test_a_renumbered_caption_cannot_be_updated_away(compared, tmp_path):
    earlier, new = ([f"<w:p>{run('Table ')}{field('SEQ Table', number)}{run('.–Counts.')}</w:p>"] for number in (3, 4))
    assert compared(earlier, new) == ["-3", "+4"]
    assert b"SEQ" not in Draft(tmp_path / "redline.docx").files[BODY]


def test_an_earlier_releases_equation_has_not_changed(tmp_path):
    within = math("R", "y").replace("</m:oMath>", f"<m:r><m:t>{chr(160) * 10}(1)</m:t></m:r></m:oMath>")
    beside = f"<w:tbl><w:tr><w:tc><w:p>{math('R', 'y')}</w:p></w:tc><w:tc><w:p>{run('(1)')}</w:p></w:tc></w:tr></w:tbl>"
    earlier, new = saved(tmp_path / "earlier.docx", [f"<w:p>{within}</w:p>"]), saved(tmp_path / "new.docx", [beside])
    assert changes(redline(earlier, new)) == []


def test_a_marked_up_draft_is_compared_as_it_was_sent_and_a_redline_as_it_read(tmp_path):
    sent = saved(tmp_path / "sent.docx", ["The run was big this year.", "It was late.", COUNTS, "After."])
    reviewed = Draft(sent)
    reviewed.replace("big", "large")
    reviewed.split_paragraph("The run ")
    reviewed.reformat("year")
    reviewed.delete_paragraph("It was late.")
    reviewed.insert_row("2003", ["2004", "1", "met"])
    reviewed.delete_row("2001")
    reviewed.comment("After", "Why?")
    reviewed.split_runs()
    new = saved(tmp_path / "new.docx", ["The run was large this year.", "It was late.", COUNTS, "After."])
    first = redline(reviewed.save(tmp_path / "reviewed.docx"), new)
    assert changes(first) == ["-big", "+large"]
    assert changes(redline(first, new)) == []


def test_nothing_active_comes_from_the_earlier_draft(tmp_path):
    active = [
        field('INCLUDETEXT "elsewhere.docx"', "Fetched."),
        f'<w:fldSimple w:instr="DDEAUTO elsewhere">{run("Run.")}</w:fldSimple>',
        f'<w:hyperlink r:id="out">{run("Linked.")}</w:hyperlink>',
        '<w:r><w:drawing><a:blip xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" r:link="out"/>'
        '</w:drawing><w:object r:id="out"/></w:r>',
        '<m:oMath><m:r r:id="out"><w:instrText>LINK elsewhere</w:instrText><m:t>x</m:t></m:r></m:oMath>',
    ]
    earlier = draft_of(*(f"<w:p>{each}</w:p>" for each in active), '<w:altChunk r:id="out"/>')
    links = earlier.part(RELATIONS)
    links.append(links.makeelement(links[0].tag, Id="out", Type="image", Target="elsewhere.png", TargetMode="External"))
    earlier.files["word/vbaProject.bin"] = b"elsewhere"
    output = redline(earlier.save(tmp_path / "earlier.docx"), saved(tmp_path / "new.docx", ["New"]))
    assert changes(output) == ["-Fetched.", "-Run.", "-Linked.", "-[picture]", "-x", "+New"]
    assert not any(b"elsewhere" in each or b'"out"' in each for each in Draft(output).files.values())


def chart(last, size=(1500, 900), kind="PNG"):
    picture = Image.new("RGB", (1500, 900), "white")
    ImageDraw.Draw(picture).line([(100, 700), (600, 200), (1300, 500), (1350, last)], "black", 4)
    picture.resize(size).save(file := io.BytesIO(), kind)
    return file


def illustrated(path, *pictures):
    document = docx.Document(str(saved(path, [])))
    for picture in pictures:
        document.add_picture(picture)
    document.save(str(path))
    return path


@pytest.mark.parametrize("resaved", [{}, {"size": (1320, 792)}, {"size": (900, 540), "kind": "JPEG"}])
def test_a_figure_is_marked_if_a_point_moves_but_not_if_it_was_only_compressed(tmp_path, resaved):
    earlier = illustrated(tmp_path / "earlier.docx", chart(100, **resaved), old := chart(500, **resaved))
    output = redline(earlier, illustrated(tmp_path / "new.docx", chart(100), new := chart(503)))
    document = docx.Document(str(output))
    marked = [
        [document.part.related_parts[link].blob for link in document.element.xpath(f"//w:{kind}//@r:embed")]
        for kind in ("del", "ins")
    ]
    assert marked == [[old.getvalue()], [new.getvalue()]]


def random_drafts(chance):
    """A draft and an edited copy, each with its notes."""

    def words(most):
        pool = ["the", "run", "weir", "goal", "fish", "of", "was", "high,", "1,200", "0.5", "−3", "(2019)", "<&>"]
        return " ".join(chance.choices(pool, k=chance.randint(1, most)))

    def row(width):
        return [words(2) if chance.random() < 0.9 else "" for _ in range(width)]

    def inline():
        kind = chance.choices(["plain", "italic", "field", "link", "math", "note"], [8, 1, 1, 1, 1, 1])[0]
        return kind, words(5) + ("\n" + words(3)) * (kind == "note" and chance.random() < 0.4)

    def block():
        if chance.random() < 0.25:
            width = chance.randint(1, 3)
            return "table", [row(width) for _ in range(chance.randint(1, 4))]
        return chance.choice(["p", "p", "p", "heading"]), [inline() for _ in range(chance.randint(1, 5))]

    def edited(units, make, change):
        fates = chance.choices(["kept", "changed", "deleted", "followed"], [4, 3, 1, 1], k=len(units))
        result = []
        for unit, fate in zip(units, fates, strict=True):
            result += {"kept": [unit], "changed": [change(unit)], "deleted": [], "followed": [unit, make()]}[fate]
        return result or [make()]

    def changed(unit):
        kind, parts = unit
        if kind != "table":
            return kind, edited(parts, inline, lambda part: (part[0], f"{part[1]} {words(1)}"))
        if chance.random() < 0.2:
            return kind, [[*cells, words(1)] for cells in parts]
        return kind, edited(parts, lambda: row(len(parts[0])), lambda cells: cells[:-1] + row(1))

    def written(units):
        blocks, notes = [], []
        forms = {
            "plain": run,
            "italic": lambda text: run(text, "<w:i/>"),
            "field": lambda text: field("REF a", text),
            "link": lambda text: f'<w:hyperlink w:anchor="a">{run(text)}</w:hyperlink>',
            "math": lambda text: math("S", text),
            "note": lambda text: notes.append(text) or note(len(notes)),
        }
        for kind, parts in units:
            if kind == "table":
                blocks += [parts, "Note."]
                continue
            runs = "".join(forms[form](text.replace("<&>", "&lt;&amp;&gt;")) for form, text in parts)
            blocks.append(heading("").replace("</w:p>", f"{runs}</w:p>") if kind == "heading" else f"<w:p>{runs}</w:p>")
        return [*blocks, "The end."], notes

    units = [block() for _ in range(25)]
    return written(units), written(edited(units, block, changed))


@pytest.mark.parametrize("seed", range(15))
def test_accepting_all_gives_the_new_draft_and_rejecting_all_the_earlier(compared, tmp_path, seed):
    (earlier, notes), (new, new_notes) = random_drafts(random.Random(seed))
    assert compared(earlier, new, notes, new_notes)
    ids = Draft(tmp_path / "redline.docx").part(BODY).xpath("//w:ins/@w:id | //w:del/@w:id", namespaces=NAMESPACES)
    assert len(ids) == len(set(ids))
