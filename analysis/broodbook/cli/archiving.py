"""The commands `archive`, `verify` and `diff`."""

import json
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from broodbook.archive.changes import changes
from broodbook.archive.cycle import Cycle, analyses_with_code, archived, present, require_whole
from broodbook.archive.rerun import rerun
from broodbook.archive.wording import describe_changes
from broodbook.cli.progress import progress
from broodbook.errors import MOST_PROBLEMS_SHOWN, BroodbookError, InputError, Problem
from broodbook.files import shown
from broodbook.inputs.bag import open_bag
from broodbook.inputs.book import find_book
from broodbook.reviews.fits.executor import Workers


def archive(arguments: Namespace) -> None:
    from broodbook.archive.freeze import freeze  # it draws on the exhibits, which verifying should not wait for

    print(f"Wrote {shown(freeze(find_book(Path.cwd()), arguments.name, progress()))}")


def verify(arguments: Namespace) -> None:
    if arguments.run_code and not arguments.rerun:
        raise InputError(Problem("--run-code needs --rerun.", "Give both, or neither."))
    with open_bag(Path(arguments.archive), arguments.archive) as bag:
        require_whole(bag)
        print(f"All {len(bag)} files of {arguments.archive} match their checksums.", flush=True)
        if not arguments.rerun:
            return _say_unchecked(analyses_with_code(bag))
        workers = Workers(arguments.jobs, arguments.scheduler)
        count, faults, remarks, unfitted = rerun(bag, progress(), workers, arguments.run_code)
    _say_unchecked(unfitted)
    if faults:
        more = [f"... and {len(faults) - MOST_PROBLEMS_SHOWN} more."] * (len(faults) > MOST_PROBLEMS_SHOWN)
        raise BroodbookError("\n".join(["Fitted again, the results differ:", *faults[:MOST_PROBLEMS_SHOWN], *more]))
    if unfitted:
        print("The archived estimates and goals of those do follow from their archived draws.")
    if count or not unfitted:
        which = f"all {count} other analyses" if unfitted else f"all {count} analyses"
        print(f"Fitted again, {which} agree: sampled ones within Monte Carlo error, and the rest to rounding.")
    for remark in remarks:
        print(f"Within that error, a goal moved. {remark}")


def _say_unchecked(titles: list[str]) -> None:
    if titles:
        print(
            f"Left unchecked: {', '.join(titles)}. A model file is code, so it was not run, and these were not fitted "
            "again. If you trust the archive's .py files, verify with --rerun --run-code."
        )


def diff(arguments: Namespace) -> None:
    with ExitStack() as opened:

        def cycle(name: str) -> Cycle:
            return opened.enter_context(archived(opened.enter_context(open_bag(Path(name), name))))

        old, workers = cycle(arguments.old), Workers(arguments.jobs, arguments.scheduler)
        found = changes(
            old, cycle(arguments.new) if arguments.new else present(find_book(Path.cwd()), progress(), workers)
        )
    print(json.dumps(found, allow_nan=False) if arguments.json else describe_changes(found))
