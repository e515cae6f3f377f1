import json
import os
import tempfile

import pytest
from hypothesis import settings

from books import copy_example
from broodbook.cli import main
from commands import run

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """One new cache of compiled programs for the run, which its workers and their commands inherit."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="broodbook-tests-", ignore_cleanup_errors=True)
        config.add_cleanup(folder.cleanup)
        os.environ["BROODBOOK_CACHE"] = folder.name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep the tests that read the built example on one worker, so that it is built once."""
    for item in items:
        if "example" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("example"))


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example book, built cold and with its default settings. Tests must not change it."""
    book = copy_example(tmp_path_factory.mktemp("example"))
    done = run(book, "build")
    assert done.returncode == 0, done.stderr
    (book / "stderr.txt").write_text(done.stderr, encoding="utf-8")
    return book


@pytest.fixture(scope="session")
def example_results(example):
    return json.loads((example / "_build/results.json").read_text(encoding="utf-8"))["stocks"]


@pytest.fixture
def book(tmp_path, monkeypatch):
    """An unbuilt copy of the example book, as the working directory."""
    monkeypatch.chdir(copy_example(tmp_path))
    return tmp_path


@pytest.fixture
def write(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def cli(capsys):
    def cli(*arguments):
        try:
            status = main([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return cli
