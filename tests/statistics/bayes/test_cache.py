import errno
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from broodbook.statistics.bayes import cache


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BROODBOOK_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache/programs"


@pytest.mark.parametrize("change", ["description", "_software", "_processor", "XLA_FLAGS", "JAX_ENABLE_X64"])
def test_a_program_is_found_only_where_all_is_the_same(change, monkeypatch):
    cache.save("a", b"one\ntwo")
    assert cache.load("a") == b"one\ntwo"
    if change.isupper():
        monkeypatch.setenv(change, "other")
    elif change.startswith("_"):
        monkeypatch.setattr(cache, change, lambda: "other")
    assert cache.load("b" if change == "description" else "a") is None


def test_a_change_to_a_model_or_a_library_is_other_software(tmp_path, monkeypatch):
    (model := tmp_path / "methods/any/model.py").parent.mkdir(parents=True)
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    found = set()
    for code, version in (("a", "1"), ("b", "1"), ("b", "2")):
        model.write_text(code)
        monkeypatch.setattr(cache, "version", lambda name, version=version: version)
        found.add(cache._software.__wrapped__())
    assert len(found) == 3


@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-1], lambda old: old[:-1] + b"?"])
def test_a_damaged_file_is_passed_over_and_replaced(folder, damage):
    cache.save("a", b"content")
    (path,) = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert cache.load("a") is None
    cache.save("a", b"content")
    assert cache.load("a") == b"content"


def test_a_file_under_the_name_of_another_is_passed_over():
    cache.save("a", b"content")
    cache._path("a").rename(cache._path("b"))
    assert cache.load("b") is None


@pytest.mark.parametrize(
    ("step", "code"), [("tempfile.mkstemp", errno.EROFS), ("os.fdopen", errno.ENOSPC), ("os.replace", errno.EACCES)]
)
def test_a_read_only_or_full_disk_or_a_held_file_loses_nothing(folder, monkeypatch, step, code):
    def refuse(first, *others, **named):
        if isinstance(first, int):
            os.close(first)
        raise OSError(code, "refused")

    cache.save("a", b"content")
    with monkeypatch.context() as patch:
        patch.setattr(step, refuse)
        patch.setattr("os.utime", refuse)
        cache.save("b", b"content")
        assert (cache.load("a"), cache.load("b")) == (b"content", None)
    assert len(list(folder.iterdir())) == 1


@pytest.mark.parametrize("place", ["off", "OFF", "a-file/cache"])
def test_it_may_be_off_or_impossible(tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a-file").touch()
    monkeypatch.setenv("BROODBOOK_CACHE", place)
    cache.save("a", b"content")
    assert (cache.load("a"), [each.name for each in tmp_path.iterdir()]) == (None, ["a-file"])


def test_by_default_it_is_with_the_users_other_caches(tmp_path, monkeypatch):
    monkeypatch.delenv("BROODBOOK_CACHE")
    monkeypatch.setattr(cache, "user_cache_path", lambda name, appauthor: tmp_path / name)
    assert cache.folder() == tmp_path / "broodbook/programs"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps a user's own folders private")
def test_it_is_private_or_not_used(folder, monkeypatch):
    cache.save("a", b"content")
    assert [path.stat().st_mode & 0o077 for path in (folder, *folder.iterdir())] == [0, 0]
    folder.chmod(0o777)
    assert cache.load("a") is None
    folder.chmod(0o700)
    monkeypatch.setattr(os, "getuid", lambda: folder.stat().st_uid + 1)
    assert cache.load("a") is None


def test_those_longest_unused_go_when_it_is_full_and_no_other_files(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    for time, name in enumerate("ab"):
        cache.save(name, bytes(1000))
        os.utime(cache._path(name), (time, time))
    (folder / "notes.txt").write_bytes(bytes(5000))
    cache.load("a")
    cache.save("c", bytes(1000))
    assert [name for name in "abc" if cache.load(name)] == ["a", "c"]
    assert (folder / "notes.txt").exists()


def test_workers_that_save_at_once_leave_one_whole_file(folder):
    def work(number):
        cache.save("a", bytes([number]) * 100_000)
        return cache.load("a")

    with ThreadPoolExecutor(8) as pool:
        assert {(len(each), len(set(each))) for each in pool.map(work, range(40))} == {(100_000, 1)}
    assert len(list(folder.iterdir())) == 1
