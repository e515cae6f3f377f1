import random
import zipfile

import pytest

from broodbook.errors import InputError
from broodbook.manuscript.word import parts
from broodbook.manuscript.word.reviewed import read_reviewed
from reviewing import BODY, RELATIONS, draft_of

OLD_OFFICE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(500)


@pytest.fixture(scope="module")
def files():
    return draft_of("The goal is kept.").files


def zipped(folder, files, packing=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / "reviewed.docx", "w", packing) as file:
        for name, content in files.items():
            file.writestr(name, content)
    return folder / "reviewed.docx"


def refusal(path):
    with pytest.raises(InputError) as error:
        read_reviewed(path)
    assert path.name in str(error.value)
    return str(error.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (OLD_OFFICE, "(.doc)"),
        (OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"{\\rtf1 text}", "(.rtf)"),
        (b"%PDF-1.7", "a PDF"),
        (b"\xef\xbb\xbf<?xml version='1.0'?><package/>", "web page or XML"),
        (b"year,count", "not a Word file"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_kind_of_file_is_named_whatever_its_suffix(tmp_path, content, cause):
    (tmp_path / "reviewed.docx").write_bytes(content)
    assert cause in refusal(tmp_path / "reviewed.docx")


def test_other_zips_and_what_is_no_file(tmp_path, files):
    assert "(.odt)" in refusal(zipped(tmp_path, {"mimetype": "", "content.xml": ""}))
    assert "not a Word file" in refusal(zipped(tmp_path, files | {BODY: "<workbook/>"}))
    assert "damaged" in refusal(zipped(tmp_path, files | {BODY: files[BODY][:-20]}))
    assert "damaged" in refusal(zipped(tmp_path, files, zipfile.ZIP_BZIP2))
    assert "not a file" in refusal(tmp_path)
    assert "Check its name" in refusal(tmp_path / "missing.docx")


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "MOST_UNPACKED", "MOST_TAGS", "MOST_PARTS"])
def test_each_limit_holds(tmp_path, files, monkeypatch, limit):
    monkeypatch.setattr(parts, limit, 10)
    assert " over " in refusal(zipped(tmp_path, files))


def test_markup_nested_without_end_is_refused(tmp_path, files):
    nested = files[BODY].replace(b"<w:body>", b"<w:body>" + b"<w:sdt>" * 5000 + b"</w:sdt>" * 5000)
    assert "damaged" in refusal(zipped(tmp_path, files | {BODY: nested}))


def test_no_entity_or_link_is_followed(tmp_path, files):
    (other := tmp_path / "other.xml").write_text("not to be read", encoding="utf-8")
    doctype = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{other.as_uri()}">]><w:document'.encode()
    with_entity = files[BODY].replace(b"<w:document", doctype).replace(b"kept", b"&e;")
    assert "document type definition" in refusal(zipped(tmp_path, files | {BODY: with_entity}))
    link = f'<Relationship Id="x" Type="a/comments" Target="{other.as_uri()}" TargetMode="External"/></Relationships>'
    linked = files | {RELATIONS: files[RELATIONS].replace(b"</Relationships>", link.encode())}
    assert read_reviewed(zipped(tmp_path, linked)).texts() == ["The goal is kept."]


def test_the_text_is_found_under_the_name_that_word_online_gives_it(tmp_path, files):
    renamed = {name.replace("document.xml", "document2.xml"): content for name, content in files.items()}
    renamed["_rels/.rels"] = files["_rels/.rels"].replace(b"word/document.xml", b"/word/document2.xml")
    assert read_reviewed(zipped(tmp_path, renamed)).texts() == ["The goal is kept."]


def test_damage_anywhere_is_refused_or_harmless(tmp_path, files):
    path = zipped(tmp_path, {name: files[name] for name in ("_rels/.rels", BODY)})
    whole, chance = path.read_bytes(), random.Random(1)
    for _ in range(300):
        at = chance.randrange(len(whole))
        path.write_bytes(whole[:at] + chance.randbytes(1) + whole[at + 1 :])
        try:
            assert read_reviewed(path).texts() == ["The goal is kept."]
        except InputError as error:
            assert error.problems[0].remedy
