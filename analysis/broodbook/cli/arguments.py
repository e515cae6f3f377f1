"""The commands and their options."""

import argparse
from dataclasses import replace
from importlib.metadata import version

from broodbook.cli.repeats import Adding, Parser
from broodbook.methods.options import Option, pair, under
from broodbook.methods.registry import METHODS

FORMATS = ("html", "pdf", "docx")
NAMES = " or ".join(", ".join(METHODS).rsplit(", ", 1))
READING = under(
    "reading the table",
    Option(
        "--column",
        "name the column of year, escapement, recruits, run, harvest, ROLE_cv, index, date, count and so on; "
        "@C is the sheet's column C",
        "ROLE=HEADER",
        pair,
        dest="columns",
        action="append",
    ),
    Option("--sheet", "of a workbook that holds several tables", "NAME"),
    Option("--cells", "the block of the sheet to read, header included", "A5:E41"),
    Option(
        "--where",
        "read only such rows; repeat it for more columns, or for more values of one",
        "HEADER=VALUE",
        pair,
        action="append",
    ),
    Option("--sum", "add the rows of one year, or the reaches of one survey", action="store_true"),
    Option("--unit", "of the counts", choices=("fish", "hundreds", "thousands", "millions")),
    Option("--stock", "whose rows to read, from a long table of many stocks", "NAME"),
    Option("--years", "use only these years (brood years, where there are broods)", "FIRST-LAST"),
    Option("--brood-line", "use only even or odd years", choices=("even", "odd")),
    Option("--date-order", "if the dates leave it in doubt", choices=("month-first", "day-first")),
    Option("--decimal", "the decimal mark, if the file leaves it in doubt", choices=("point", "comma")),
    Option("--measurement-error", "high for surveys, low for weirs and towers", choices=("high", "low")),
)
OPTIONS = {option.setting: option for option in READING} | {
    option.setting: replace(option, heading=option.heading or method.name)
    for method in METHODS.values()
    for option in method.options
}


def parser() -> argparse.ArgumentParser:
    main = Parser(prog="broodbook", description="Turn salmon counts into an escapement goal review.")
    main.add_argument("--version", action="version", version=f"broodbook {version('broodbook')}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")

    new = command("new", "start a review in a new folder")
    new.add_argument("folder", metavar="DIR")
    new.add_argument("--example", action="store_true", help="copy the example book, instead of starting an empty one")

    add = command("add", "add a stock to the book in this folder, from a spreadsheet or CSV file")
    add.add_argument("file", metavar="FILE", help="a table; it is copied into the book unchanged")
    add.add_argument("--name", required=True, help='as the manuscript prints it, such as "Speel Lake sockeye"')
    add.add_argument("--species", required=True, help="chinook, chum, coho, pink, sockeye or steelhead")
    add.add_argument("--method", help=f"{NAMES} (default: the one that the data support)")
    _add_settings(add)

    build = command("build", "fit what is stale and write the manuscript of the book in this folder")
    build.add_argument("stocks", nargs="*", metavar="STOCK", help="make a manuscript of just these stocks")
    build.add_argument(
        "--to", action=Adding, type=_formats, default=FORMATS, metavar="html,pdf,docx", help="which outputs to write"
    )
    _add_workers(build)

    build.add_argument("--review-copy", action="store_true", help="also write a PDF with line numbers")
    build.add_argument(
        "--redline",
        metavar="EARLIER.docx",
        help="also write a Word file with tracked changes since this earlier draft",
    )

    serve = command("serve", "show the book in a browser, and keep it up to date as its files are saved")
    serve.add_argument("--port", type=_port, metavar="N", help="(default: 8000, or the next that is free)")

    command("check", "validate the data, the settings and the claims that need no fit")

    edits = command("edits", "list the changes and comments in reviewed Word files, and apply them to the book")
    edits.add_argument("files", nargs="*", metavar="REVIEWED.docx", help="one or several reviewers' copies")
    edits.add_argument("--json", action="store_true", help="print the list as JSON")
    edits.add_argument("--apply", action="store_true", help="write the changes into the book's sources")
    edits.add_argument("--author", action="append", metavar="NAME", help="only this reviewer's; it may be repeated")
    edits.add_argument("--one-by-one", action="store_true", help="with --apply, ask about each change")
    edits.add_argument("--undo", action="store_true", help="take back the last --apply")

    reword = command("reword", "put your own wording in place of generated text, with its numbers still live")
    reword.add_argument("words", nargs="?", metavar="WORDS", help="as they are printed, in quotes")
    reword.add_argument("new", nargs="?", metavar="NEW", help="(default: copy their sentence into rewording.txt)")
    reword.add_argument("--which", type=_at_least_one, metavar="N", help="if the words stand in several places")
    for verb, purpose in (("keep", "confirm"), ("drop", "give up")):
        purpose += " rewordings that a build has put in doubt"
        reword.add_argument(f"--{verb}", nargs="+", action="extend", default=[], metavar="CODE", help=purpose)

    fit = command("fit", "run one analysis afresh, with no book")
    fit.add_argument("method", metavar="METHOD", help=NAMES)
    fit.add_argument("file", metavar="FILE", help="a spreadsheet, a CSV file or a stock.yml")
    fit.add_argument("--json", action="store_true", help="print the whole result as JSON")
    fit.add_argument("--analysis", metavar="NAME", help="which of a stock.yml's analyses")
    fit.add_argument("--each-stock", action="store_true", help="fit every stock of a long table")
    _add_workers(fit)
    _add_settings(fit)

    inspect = command("inspect", "list a file's tables, what their columns would be taken for, and how to read them")
    inspect.add_argument("file", metavar="FILE", help="a spreadsheet or a CSV file")
    inspect.add_argument("--sheet", metavar="NAME", help="only this sheet of a workbook")

    archive = command("archive", "freeze the built book as archive/NAME.zip")
    archive.add_argument("name", metavar="NAME", help="such as 2026")

    verify = command("verify", "check every file of an archive against its checksum")
    verify.add_argument("archive", metavar="ARCHIVE")
    verify.add_argument("--rerun", action="store_true", help="also fit its data again, and compare the results")
    verify.add_argument(
        "--run-code", action="store_true", help="with --rerun, run its model files too: trust them first"
    )
    _add_workers(verify)

    diff = command("diff", "say what changed between two review cycles")
    diff.add_argument("old", metavar="OLD", help="an archive")
    diff.add_argument("new", metavar="NEW", nargs="?", help="another (default: the book in this folder)")
    diff.add_argument("--json", action="store_true", help="print the changes as JSON")
    _add_workers(diff)
    return main


def _add_workers(command: argparse.ArgumentParser) -> None:
    command.add_argument("--jobs", type=_at_least_one, metavar="N", help="fits to run at once (default: one a core)")
    command.add_argument("--scheduler", metavar="ADDRESS", help="send the fits to a Dask cluster instead")


def _add_settings(command: argparse.ArgumentParser) -> None:
    headings = dict.fromkeys(option.heading for option in OPTIONS.values())
    groups = {heading: command.add_argument_group(heading, argument_default=argparse.SUPPRESS) for heading in headings}
    for option in OPTIONS.values():
        how = {name: value for name in ("action", "type", "choices", "metavar") if (value := getattr(option, name))}
        groups[option.heading].add_argument(option.flag, dest=option.setting, help=option.help, **how)


def _formats(text: str) -> list[str]:
    chosen = [name.strip().lower() for name in text.split(",")]
    if not set(chosen) <= set(FORMATS):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(FORMATS)}, joined by commas")
    return chosen


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("give a whole number up to 65535, such as 8000")
    return int(text)


def _at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number of 1 or more")
    return int(text)
