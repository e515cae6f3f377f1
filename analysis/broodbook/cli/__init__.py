"""The command line: parses arguments, shows progress and prints errors."""

import io
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from broodbook.cli.arguments import parser
from broodbook.errors import BroodbookError, InputError
from broodbook.files import remedy_for

HOMES = {"new": "starting", "add": "starting", "build": "building", "check": "checking", "fit": "fitting"}
HOMES |= dict.fromkeys(("archive", "verify", "diff"), "archiving") | {"inspect": "inspecting", "reword": "rewording"}
HOMES |= {"edits": "editing"}
HOMES |= {"serve": "serving"}


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name must not stop a console that lacks its letters
    arguments = parser().parse_args(argv)
    for note in _idle_workers(arguments):
        print(note, file=sys.stderr)
    try:
        # Each command loads only what it needs, so that --help and check answer at once.
        getattr(import_module(f"{__name__}.{HOMES[arguments.command]}"), arguments.command)(arguments)
    except BroodbookError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        return 1
    except OSError as error:
        print(f"{error.filename or 'A file'}: {error.strerror or error}. {remedy_for(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted. Fits that had finished are kept.", file=sys.stderr)
        return 130
    return 0


def _idle_workers(arguments: Namespace) -> list[str]:
    """Where fits run cannot change an answer, so such an option with nothing to do is noted, not refused."""
    given = [name for name in ("jobs", "scheduler") if getattr(arguments, name, None)]
    if arguments.command == "verify" and not arguments.rerun:
        reason = "nothing is fitted without --rerun"
    elif arguments.command == "diff" and arguments.new:
        reason = "two archives are compared without fitting"
    elif "scheduler" in given:
        given, reason = given[:-1], "the cluster's own workers run the fits"
    elif arguments.command == "fit" and not arguments.each_stock:
        reason = "there is only one fit"
    else:
        return []
    return [f"--{name} does nothing here: {reason}." for name in given]
