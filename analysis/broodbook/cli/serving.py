"""The command `serve`."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from broodbook.cli.progress import progress
from broodbook.errors import InputError, Problem
from broodbook.manuscript.preview import server


def serve(arguments: Namespace) -> None:
    start = Path.cwd().resolve()
    root = next((folder for folder in (start, *start.parents) if (folder / "_config.yml").is_file()), None)
    if root is None:  # any other fault is shown in the page
        raise InputError(Problem(f"There is no book in {start}.", "Work in the folder that holds _config.yml."))
    with suppress(KeyboardInterrupt):
        server.serve(root, arguments.port, lambda news: print(news, flush=True), progress())
