"""A kill, a full disk, a damaged cache and a second build lose nothing, and leave nothing half written."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from books import DATA, cell, edit, small_book, snapshot, squeezed, texts
from broodbook.cli import main
from broodbook.manuscript.outputs import only_build, publish, staging
from commands import run

pytestmark = [pytest.mark.xdist_group("mishaps"), pytest.mark.skipif(os.name == "nt", reason="It needs POSIX signals.")]
SLOW = """  first: {method: ricker, data: broods.csv}
  second: {method: beverton-holt, data: broods.csv}
"""
KILLED_AT = """import os, signal, sys
from broodbook.cli import main
event, word = sys.argv[1:3]
sys.addaudithook(lambda name, details: name == event and word in str(details) and os.kill(os.getpid(), signal.SIGKILL))
sys.exit(main(sys.argv[3:]))
"""
WITH_ROOM = """import resource, sys
from broodbook.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2)
sys.exit(main(sys.argv[2:]))
"""


def start(book, *arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(command, cwd=book, stderr=subprocess.PIPE, encoding="utf-8", start_new_session=True)


def finish(process):
    """Its exit status and its messages."""
    with process:
        told = process.stderr.read()
    return process.returncode, told


def published(book):
    return {path: content for path, content in snapshot(book).items() if ".staging" not in path.parts}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    book = small_book(tmp_path_factory.mktemp("mishaps"), cell('creek.table("data")') + cell('creek.figure("history")'))
    assert run(book, "build").returncode == 0
    return book


@pytest.fixture
def book(built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "book"))
    return tmp_path / "book"


def test_a_killed_build_keeps_the_last_outputs_and_its_finished_fits(book):
    good = published(book)
    shutil.copy(DATA / "coghill-sockeye/brood_table.csv", book / "data/creek/broods.csv")
    edit(book / "data/creek/stock.yml", "  usual:", SLOW + "  usual:")
    edit(book / "data/creek/stock.yml", "goals: [{}]", "goals: [{analysis: usual}]")
    for words, names in (("second: warming up", ("first", "second")), ("executing", ("second",)), ("writing", ())):
        told = ""
        with start(book, "-m", "broodbook", "build", "--jobs", "1") as process:
            while words not in told or len(list(book.glob("_build/fits/*.npz"))) < 2:
                told += (line := process.stderr.readline())
                assert line, told
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        assert tuple(name for name in ("first", "second") if f"{name}: warming up" in told) == names
        assert published(book) == good
    done = run(book, "build")
    assert (done.returncode, "warming up" in done.stderr, (book / "_build/.staging").exists()) == (0, False, False)
    assert '"second"' in (book / "_build/results.json").read_text()


def test_a_kill_among_the_moves_never_mixes_outputs_and_the_next_command_completes_them(tmp_path, monkeypatch):
    """The folder is copied before each move, which is how a kill would leave it."""
    folder, names, left, rename = (
        tmp_path / "build",
        ("manuscript.pdf", "manuscript.docx", "results.json"),
        [],
        Path.rename,
    )

    def copy_and_rename(source, target):
        left.append(shutil.copytree(folder, tmp_path / str(len(left))))
        return rename(source, target)

    folder.mkdir()
    with staging(folder) as stage, monkeypatch.context() as patched:
        for name in names:
            (folder / name).write_text("old")
            (stage / name).write_text("new")
        patched.setattr(Path, "rename", copy_and_rename)
        publish(stage, folder, "sources")
    assert len(left) == 7
    for each in left:
        assert len({(each / name).read_text() for name in names if (each / name).exists()}) <= 1
        with only_build(each, print), staging(each):
            assert [(each / name).read_text() for name in names] == ["new"] * 3


def test_a_killed_archive_leaves_no_zip_and_its_name_free(book):
    good = published(book)
    for event in (("shutil.copyfile", "manuscript.pdf"), ("shutil.make_archive", ""), ("os.rename", "2026.zip")):
        assert finish(start(book, "-c", KILLED_AT, *event, "archive", "2026"))[0] == -signal.SIGKILL
        assert (list(book.glob("archive/*.zip")), published(book)) == ([], good)
    assert (main(["archive", "2026"]), main(["verify", "archive/2026.zip"])) == (0, 0)
    assert ([path.name for path in book.glob("archive/*")], snapshot(book)) == (["2026.zip"], good)


def test_a_full_disk_is_a_plain_error(book):
    """A limit on the size of files makes writes fail part way, in the programs that a build calls too."""
    good = snapshot(book)
    largest = max(map(len, good.values()))
    status, told = finish(start(book, "-c", WITH_ROOM, largest, "archive", "2026"))
    assert (status, "Check the disk" in told, list(book.glob("archive/*")), snapshot(book)) == (1, True, [], good)
    edit(book / "data/creek/annual.csv", "13680", "13681")
    for room in (100, 20_000, 200_000):
        status, told = finish(start(book, "-c", WITH_ROOM, room, "build"))
        assert (status, "Traceback" in told, "Check the disk" in told) == (1, False, True), told
        assert snapshot(book) == good
    assert run(book, "build").returncode == 0
    assert all("13,681" in text for text in texts(book).values())


def test_damaged_caches_are_made_again(book):
    before, results = texts(book), (book / "_build/results.json").read_bytes()
    entries = [*book.glob("_build/fits/*"), *book.glob("_build/cache/*")]
    assert len(entries) > 5
    for number, path in enumerate(entries):
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content[: len(content) // 2] if number % 2 else content)
    assert run(book, "build").returncode == 0
    assert (texts(book), (book / "_build/results.json").read_bytes()) == (before, results)


def test_two_builds_at_once_take_turns(book):
    edit(book / "data/creek/annual.csv", "13680", "13681")
    with only_build(book / "_build", print):
        both = [start(book, "-m", "broodbook", "build") for _ in range(2)]
        assert all("waiting for another build" in process.stderr.readline() for process in both)
    assert [finish(process)[0] for process in both] == [0, 0]
    assert all("13,681" in squeezed(text) for text in texts(book).values())
    assert main(["archive", "2026"]) == 0
