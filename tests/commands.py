"""Runs a command in a process of its own, as Sphinx needs, without paying for the imports each time.

The process is a fork of a server that has imported the libraries and done nothing else. Windows has no fork, and starts
a new Python instead.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

IMPORTED = [
    *(f"broodbook.manuscript.{each}" for each in ("build", "pdf.typeset", "word.content", "edits.recording")),
    *(f"broodbook.cli.{each}" for each in ("archiving", "checking", "editing", "starting")),
    *("commands", "jupyter_book.config", "myst_nb.sphinx_ext", "sphinx_book_theme", "sphinxcontrib.bibtex"),
    *("altair", "openpyxl", "scipy.stats", "sphinx.builders.html", "sphinx.builders.latex", "sphinx.ext.intersphinx"),
]


def run(folder, *arguments, setup=""):
    """`setup` is code to run before the command."""
    code = f"import sys; sys.path.append({str(Path(__file__).parent)!r})\n{setup}\n"
    code += f"from broodbook.cli import main; sys.exit(main({[str(each) for each in arguments]!r}))"
    if "forkserver" not in multiprocessing.get_all_start_methods():
        command = [sys.executable, "-c", code]
        return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(IMPORTED)
    with tempfile.NamedTemporaryFile() as output, tempfile.NamedTemporaryFile() as errors:
        process = context.Process(target=_forked, args=(code, folder, dict(os.environ), output.name, errors.name))
        process.start()
        process.join()
        printed = (Path(each.name).read_text(encoding="utf-8") for each in (output, errors))
        return subprocess.CompletedProcess(arguments, process.exitcode, *printed)


def _forked(code, folder, environment, *files):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, file in enumerate(files, 1):
        os.dup2(os.open(file, os.O_WRONLY | os.O_APPEND), number)
    exec(code, {})
