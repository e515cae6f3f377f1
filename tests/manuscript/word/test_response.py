import shutil
import zipfile

import pytest

from books import edit, small_book
from broodbook.manuscript.answers import ANSWERS, COPIES, RESPONSE, Point, with_points
from broodbook.manuscript.word.reviewed import read_reviewed
from commands import run
from reviewing import draft_of

pytestmark = pytest.mark.xdist_group("response")
MARKUP = "{eval}`1 + 1` *not* <w:br/> $x$ [a](b)"
POINTS = [
    Point(
        "Editor", "Which ages?", "adult fish", "chapters/creek.md", 12, "2026-01-15", (("Reviewer 1", "Jacks too."),)
    ),
    Point("Reviewer 1", "It comes from data/creek/annual.csv.", status="computed", old="9", new="10"),
    Point("Editor", MARKUP, resolved=True),
]


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    book = small_book(tmp_path_factory.mktemp("reviewed"), "The weir counted adult fish.\n")
    (book / COPIES).mkdir(parents=True)
    draft_of("The weir counted adult fish.").save(book / COPIES / "first round.docx")
    (book / COPIES / "~$rst round.docx").write_bytes(b"open in Word")
    (book / ANSWERS).write_text(with_points("", POINTS), encoding="utf-8")
    edit(book / ANSWERS, "Reply: ", "Reply: Ages 4–6.\nNo jacks.\n\nThe text now says so.")
    done = run(book, "build")
    assert done.returncode == 0, done.stderr
    (book / "told.txt").write_text(done.stdout + done.stderr, encoding="utf-8")
    return book


def test_the_response_goes_by_reviewer_and_marks_what_is_open(reviewed):
    response = read_reviewed(reviewed / "_build" / RESPONSE)
    assert response.texts()[2].endswith("Not yet answered: 1 of 3.")
    assert response.texts()[3:] == [
        "Editor",
        "Comment 1 (Creek, 2026-01-15)",
        "On: “adult fish”",
        "Which ages?",
        "Reviewer 1 added: Jacks too.",
        "Reply: Ages 4–6.\nNo jacks.",
        "The text now says so.",
        "Comment 3",
        MARKUP,
        "Marked as resolved in the reviewed draft.",
        "Reviewer 1",
        "Proposed change 2",
        "Change “9” to “10”.",
        "Not yet answered.",
    ]
    told = (reviewed / "told.txt").read_text(encoding="utf-8")
    assert "WARNING: No reply yet to 1 of 3 comments" in told
    assert RESPONSE in told


def test_nothing_of_the_review_reaches_the_site(reviewed):
    files = [path for path in (reviewed / "_build/html").rglob("*") if path.is_file() and "_static" not in path.parts]
    assert RESPONSE not in [path.name for path in files]
    assert not [path for path in files if any(each in path.read_bytes() for each in (b"Which ages", b"first round"))]


def test_the_archive_keeps_the_review_and_verify_covers_it(reviewed, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(book := shutil.copytree(reviewed, tmp_path / "book"))
    assert cli("archive", "2026")[0] == cli("verify", "archive/2026.zip")[0] == 0
    with zipfile.ZipFile(book / "archive/2026.zip") as zipped:
        zipped.extractall(tmp_path)
    kept = tmp_path / "2026/data"
    assert [path.name for path in (kept / COPIES).iterdir()] == ["first round.docx"]
    assert (kept / "outputs" / RESPONSE).exists()
    assert "reviewers' names" in (kept / "README.txt").read_text(encoding="utf-8")
    edit(kept / ANSWERS, "No jacks", "Jacks")
    (kept / COPIES / "first round.docx").write_bytes(b"another")
    status, *told = cli("verify", kept.parent)
    assert (status, ANSWERS in "".join(told), "first round.docx" in "".join(told)) == (1, True, True)
    edit(book / ANSWERS, "No jacks", "Jacks")
    assert f"{ANSWERS} (changed)" in cli("archive", "later")[2]


def test_check_names_a_reply_in_the_wrong_place(reviewed, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(book := shutil.copytree(reviewed, tmp_path / "book", ignore=shutil.ignore_patterns("_build")))
    edit(book / ANSWERS, "Reply: Ages", "Ages")
    status, _, told = cli("check")
    assert (status, f"{ANSWERS}, line 22: It is not clear whose words" in told) == (2, True)
