import pytest

from broodbook.manuscript.word.markup import ALL, NONE, OBJECT, Cell, Position, by
from broodbook.manuscript.word.reviewed import read_reviewed
from reviewing import BODY, NAMESPACES, Draft, draft_of, through_libreoffice, xml

BY = 'w:id="1" w:author="Editor" w:date="2026-01-15T09:00:00Z"'
BLOCKS = (
    "The weir counted sockeye salmon. Counts were high.",
    "Surveys were flown weekly. Water was clear.",
    "This paragraph goes.",
    "The goal is kept.",
    "It was met.",
    [["Year", "Count"], ["2019", "100"], ["2020", "200"]],
    "The end.",
)
BEFORE = [*BLOCKS[:5], "Year", "Count", "2019", "100", "2020", "200", "The end."]
AFTER = [
    "The weir counted adult red salmon. Counts were high. Water was clear.",
    "Surveys were",
    " flown weekly.",
    "The goal is kept.It was met.",
    *["Year", "Fish", "2020", "200", "2021", "300"],
    "The end.",
    "A new paragraph.",
]


@pytest.fixture
def read(tmp_path):
    return lambda draft: read_reviewed(draft.save(tmp_path / "reviewed.docx"))


def run(text, tag="t"):
    return f'<w:r><w:{tag} xml:space="preserve">{text}</w:{tag}></w:r>'


def field(instruction, result):
    marks = [f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")]
    return marks[0] + instruction + marks[1] + result + marks[2]


def edited(editor="Editor", reviewer="Reviewer 1"):
    draft = draft_of(*BLOCKS)
    draft.split_runs()
    draft.replace("sockeye", "adult wild red", editor)
    draft.delete("wild ", reviewer)
    draft.move(" Water was clear.", "were high.", editor)
    draft.split_paragraph("Surveys were", editor)
    draft.delete_paragraph("goes", reviewer)
    draft.join_paragraphs("is kept.", editor)
    draft.replace("Count", "Fish", editor, nth=1)
    draft.delete_row("2019", editor)
    draft.insert_row("2020", ["2021", "300"], editor)
    draft.insert_paragraph("The end.", "A new paragraph.", editor)
    draft.reformat("The weir", reviewer)
    return draft


def test_either_text_or_one_reviewers_can_be_had(read):
    reviewed = read(edited())
    assert (reviewed.texts(NONE), reviewed.texts(ALL)) == (BEFORE, AFTER)
    assert reviewed.texts(by("Editor"))[0].startswith("The weir counted adult wild red salmon.")
    assert reviewed.texts(by("Reviewer 1")) == [text for text in BEFORE if "goes" not in text]


def test_runs_are_whole_and_say_who_changed_them(read):
    first, *rest = read(edited()).paragraphs
    told = [(each.text, *(who and who.author for who in (each.inserted, each.deleted))) for each in first.runs]
    assert told[:6] == [
        ("The weir", None, None),
        (" counted ", None, None),
        ("sockeye", None, "Editor"),
        ("adult ", "Editor", None),
        ("wild ", "Editor", "Reviewer 1"),
        ("red", "Editor", None),
    ]
    assert first.runs[-1].inserted.move == rest[1].runs[-1].deleted.move != ""


def test_rows_and_format_are_told_once_each(read):
    reviewed = read(edited())
    assert [(each.what, each.author, each.text, each.after) for each in reviewed.others] == [
        ("format", "Reviewer 1", "The weir", {"italic"}),
        ("row deleted", "Editor", "2019\t100", set()),
        ("row inserted", "Editor", "2021\t300", set()),
    ]
    assert reviewed.paragraphs[reviewed.others[2].at.paragraph + 1].cell == Cell(0, 3, 1)


def test_accepting_rejecting_and_editing_untracked_agree_with_the_reader(read):
    accepted, rejected = edited(), edited()
    accepted.accept_all()
    rejected.reject_all()
    for draft, texts in ((accepted, AFTER), (rejected, BEFORE), (edited(None, None), AFTER)):
        reviewed = read(draft)
        assert (reviewed.texts(ALL), reviewed.texts(NONE), reviewed.others) == (texts, texts, ())


def test_libreoffice_saves_the_same_changes_and_comments(tmp_path):
    draft = edited()
    draft.resolve(draft.comment("adult", "Jacks too?\nSay so.", "Reviewer 1"))
    reviewed = read_reviewed(through_libreoffice(draft.save(tmp_path / "reviewed.docx"), tmp_path))
    assert (reviewed.texts(NONE), reviewed.texts(ALL)) == (BEFORE, AFTER)
    changes = [who for each in reviewed.paragraphs for run in each.runs for who in (run.inserted, run.deleted) if who]
    assert len({each.move for each in changes if each.move}) == 1
    assert [(each.author, each.text, each.on, each.resolved) for each in reviewed.comments] == [
        ("Reviewer 1", "Jacks too?\nSay so.", "adult", True)
    ]


def test_strict_files_read_the_same(read, tmp_path):
    draft = Draft(edited().save(tmp_path / "usual.docx"))
    strict = {"w": "wordprocessingml/main", "r": "officeDocument/relationships", "m": "officeDocument/math"}
    draft._roots.clear()
    for name in draft.files:
        for prefix, ending in strict.items():
            new = f"http://purl.oclc.org/ooxml/{ending}".encode()
            draft.files[name] = draft.files[name].replace(NAMESPACES[prefix].encode(), new)
    assert b"purl.oclc.org" in draft.files[BODY]
    assert read(draft) == read_reviewed(tmp_path / "usual.docx")


def test_comments_have_their_text_replies_and_state(read):
    draft = draft_of(*BLOCKS)
    draft.comment("The end.", "At a point.", point=True)
    draft.insert("counted ", "adult ")
    first = draft.comment("adult sockeye", "Which ages?", "Reviewer 1")
    draft.delete("sock")
    draft.comment("is kept.", "Two paragraphs.", through="It was")
    draft.reply(draft.reply(first, "All of them."), "Then say so.", "Reviewer 1")
    draft.resolve(first)
    draft._new_comment("Anchored nowhere.", "Editor")
    comments = read(draft).comments
    assert [(each.text, each.on, each.parent, each.resolved) for each in comments] == [
        ("Which ages?", "adult sockeye", "", True),
        ("All of them.", "adult sockeye", first, False),
        ("Then say so.", "adult sockeye", first, False),
        ("Two paragraphs.", "is kept.\nIt was", "", False),
        ("At a point.", "", "", False),
        ("Anchored nowhere.", "", "", False),
    ]
    assert [each.start for each in comments[2:]] == [Position(0, 17), Position(3, 9), Position(11, 8), None]


def test_a_field_gives_its_result_and_a_contents_list_is_marked(read):
    number = field(run(" SEQ Ta", "instrText") + run("ble ", "instrText"), run("3"))
    link = field(run('HYPERLINK \\l "goal"', "instrText"), run("here"))
    contents = field(run("TOC \\h", "instrText"), f"{run('One')}</w:p><w:p>{run('Two')}</w:p><w:p>")
    mark = '<w:bookmarkStart w:id="0" w:name="{}"/>'
    body = f"<w:p>{contents}{run('Table ')}{mark.format('in')}{number}{link}</w:p>{mark.format('between')}"
    body += f'<w:p><w:hyperlink w:anchor="top"><w:fldSimple w:instr="PAGE">{run("4")}</w:fldSimple></w:hyperlink></w:p>'
    paragraphs = read(draft_of(body)).paragraphs
    assert [(each.marked, each.contents, each.bookmarks) for each in paragraphs] == [
        ("One", True, ()),
        ("Two", True, ()),
        ("Table 3here", False, (("in", 6),)),
        ("4", False, (("between", 0),)),
    ]
    assert [each.field for each in paragraphs[2].runs[:2]] == ["", "SEQ Table"]
    assert (paragraphs[2].runs[2].target, paragraphs[3].runs[0].target) == ("#goal", "#top")


def test_a_field_that_is_overtyped_whole_is_one_change(read):
    draft = draft_of(f"<w:p>{run('See ')}{field(run('REF a', 'instrText'), run('Table 3'))}{run('.')}</w:p>")
    draft.replace("Table 3", "the table")
    reviewed = read(draft)
    assert [(each.text, each.field) for each in reviewed.paragraphs[0].runs[1:3]] == [
        ("Table 3", "REF a"),
        ("the table", ""),
    ]
    assert reviewed.others == ()


def test_letters_that_are_not_typed_as_text(read):
    pieces = '<w:t>a</w:t><w:tab/><w:br/><w:br w:type="page"/><w:softHyphen/><w:noBreakHyphen/>'
    pieces += '<w:sym w:font="Symbol" w:char="F062"/><w:sym w:font="Symbol" w:char="F0B3"/><w:sym w:char="no"/>'
    emoji = '<mc:Choice Requires="w16se"/><mc:Fallback><w:t>☺</w:t></mc:Fallback>'
    greek = '<w:r><w:rPr><w:rFonts w:ascii="Symbol"/><w:b w:val="0"/></w:rPr><w:t>a = 2</w:t></w:r>'
    tabs = '<w:pPr><w:pStyle w:val="Heading1"/><w:tabs><w:tab w:val="left" w:pos="9"/></w:tabs></w:pPr>'
    body = f"<w:p>{tabs}<w:r>{pieces}<mc:AlternateContent>{emoji}</mc:AlternateContent></w:r>{greek}</w:p>"
    (paragraph,) = read(draft_of(body)).paragraphs
    assert (paragraph.style, [each.text for each in paragraph.runs]) == ("heading 1", ["a\t\n\u2011β≥\ufffd☺α = 2"])


def test_changes_within_an_equation(read):
    letters = f"<m:r><m:t>S</m:t></m:r><m:r><w:del {BY}><w:rPr/><m:t>t</m:t></w:del></m:r>"
    reviewed = read(draft_of(f"<w:p><m:oMath>{letters}<w:ins {BY}><m:r><m:t>y</m:t></m:r></w:ins></m:oMath></w:p>"))
    assert (reviewed.texts(NONE), reviewed.texts(ALL), reviewed.others) == (["St"], ["Sy"], ())
    assert {each.kind for each in reviewed.paragraphs[0].runs} == {"math"}


def test_boxes_notes_headers_and_controls_are_read_once(read):
    box = f"<w:txbxContent><w:p>{run('In a box')}<w:ins {BY}>{run('!')}</w:ins></w:p></w:txbxContent>"
    versions = f'<mc:Choice Requires="wps"><w:drawing><wp:docPr descr="A map"/>{box}</w:drawing></mc:Choice>'
    versions += f"<mc:Fallback><w:pict>{box}</w:pict></mc:Fallback>"
    deleted = f'<w:r><mc:AlternateContent>{versions}</mc:AlternateContent><w:footnoteReference w:id="2"/></w:r>'
    control = f'<w:sdt><w:sdtPr><w:tag w:val="mine"/></w:sdtPr><w:sdtContent>{run("Text")}</w:sdtContent></w:sdt>'
    draft = draft_of(f"<w:p>{control}<w:del {BY}>{deleted}</w:del></w:p>")
    notes = (
        f'<w:footnote w:type="separator"><w:p/></w:footnote><w:footnote w:id="2"><w:p>{run("Note")}</w:p></w:footnote>'
    )
    draft.added_part("footnotes").extend(xml(notes))
    draft.added_part("header", "hdr").extend(xml(f"<w:p><w:ins {BY}>{run('DRAFT')}</w:ins></w:p>"))
    reviewed = read(draft)
    assert [(each.part, each.text(NONE), each.text(ALL)) for each in reviewed.paragraphs] == [
        ("body", f"Text{OBJECT}{OBJECT}", "Text"),
        ("textbox", "In a box", ""),
        ("footnote", "Note", ""),
        ("header", "", "DRAFT"),
    ]
    assert [(each.kind, each.target) for each in reviewed.paragraphs[0].runs[1:]] == [
        ("drawing", "A map"),
        ("note", "2"),
    ]
    assert (reviewed.paragraphs[0].controls, reviewed.others) == (("mine",), ())


def table(of_table="", of_cell=""):
    cell = f"<w:tc><w:tcPr>{of_cell}</w:tcPr><w:p>{run('1')}</w:p></w:tc>"
    return f"<w:tbl>{of_table}<w:tr>{cell}</w:tr></w:tbl>"


@pytest.mark.parametrize(
    ("what", "markup"),
    [
        ("paragraph format", f"<w:p><w:pPr><w:pPrChange {BY}><w:pPr/></w:pPrChange></w:pPr></w:p>"),
        (
            "format",
            f"<w:p><w:pPr><w:rPr><w:rPrChange {BY}><w:rPr><w:ins {BY}/></w:rPr></w:rPrChange></w:rPr></w:pPr></w:p>",
        ),
        ("numbering", f"<w:p><w:pPr><w:numPr><w:ins {BY}/></w:numPr></w:pPr></w:p>"),
        ("page layout", f"<w:p><w:pPr><w:sectPr><w:sectPrChange {BY}/></w:sectPr></w:pPr></w:p>"),
        ("break", f'<w:p><w:ins {BY}><w:r><w:br w:type="page"/></w:r></w:ins></w:p>'),
        ("field", f"<w:p>{field(f'<w:ins {BY}>' + run('PAGE', 'instrText') + '</w:ins>', run('2'))}</w:p>"),
        ("equation", f"<w:p><m:oMath><m:f><m:fPr><m:ctrlPr><w:del {BY}/></m:ctrlPr></m:fPr></m:f></m:oMath></w:p>"),
        ("other", f"<w:customXmlInsRangeStart {BY}/><w:p/>"),
        ("cell inserted", table(of_cell=f"<w:cellIns {BY}/>")),
        ("cell deleted", table(of_cell=f"<w:cellDel {BY}/>")),
        ("cells merged", table(of_cell=f"<w:cellMerge {BY}/>")),
        (
            "table format",
            table(
                f"<w:tblPr><w:tblPrChange {BY}/></w:tblPr><w:tblGrid><w:tblGridChange/></w:tblGrid>",
                f"<w:tcPrChange {BY}/>",
            ),
        ),
    ],
    ids=lambda value: value if "<" not in value else "",
)
def test_a_change_without_text_is_told(read, what, markup):
    assert [(each.what, each.author) for each in read(draft_of(markup)).others] == [(what, "Editor")]
