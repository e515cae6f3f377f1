"""The commands and their options."""

import argparse
from importlib.metadata import version

FORMATS = ("html", "pdf", "docx")


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        "broodbook", description="Turn salmon counts into an escapement goal review.", allow_abbrev=False
    )
    main.add_argument("--version", action="version", version=f"broodbook {version('broodbook')}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False)

    build = command("build", "fit what is stale and write the manuscript of the book in this folder")
    build.add_argument("stocks", nargs="*", metavar="STOCK", help="make a manuscript of just these stocks")
    build.add_argument("--to", type=_formats, default=FORMATS, metavar="html,pdf,docx", help="which outputs to write")
    build.add_argument("--jobs", type=_at_least_one, metavar="N", help="fits to run at once (default: one a core)")

    command("check", "validate the data, the settings and the claims that need no fit")

    fit = command("fit", "run one analysis afresh, with no book")
    fit.add_argument(
        "method",
        metavar="METHOD",
        help="state-space, ricker, beverton-holt, ricker-ols, percentile, yield-table, risk or stock-share",
    )
    fit.add_argument("file", metavar="FILE", help="a table with one row a year, or a stock.yml")
    fit.add_argument("--json", action="store_true", help="print the whole result as JSON")
    fit.add_argument("--analysis", metavar="NAME", help="which of a stock.yml's analyses")
    _add_settings(fit)
    return main


def _add_settings(fit: argparse.ArgumentParser) -> None:
    """Each option stands for the setting of stock.yml that its `dest` names."""
    switch = argparse.BooleanOptionalAction

    group = fit.add_argument_group("reading the table", argument_default=argparse.SUPPRESS)
    group.add_argument(
        "--column",
        dest="columns",
        action="append",
        type=_pair,
        metavar="ROLE=HEADER",
        help="name the column of year, escapement, recruits, run, harvest or ROLE_cv",
    )
    group.add_argument(
        "--years", metavar="FIRST-LAST", help="use only these years (brood years, where there are broods)"
    )
    group.add_argument("--brood-line", choices=("even", "odd"), help="use only even or odd years")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, if the file leaves it in doubt")

    group = fit.add_argument_group("spawner-recruit curves", argument_default=argparse.SUPPRESS)
    group.add_argument(
        "--ar1", action=switch, help="AR(1) residuals (default: on for state-space, tested for risk, else off)"
    )
    group.add_argument(
        "--lognormal-correction", action=switch, help="base reference points on mean recruitment (default: on)"
    )
    group.add_argument("--s-msy", choices=("lambert", "hilborn"), help="exact or approximate S_MSY (default: lambert)")
    group.add_argument("--seed", type=int, metavar="N", help="the random seed (default: 1)")
    group.add_argument("--draws", type=int, metavar="N", help="draws from each chain (default: until converged)")

    group.add_argument("--ages", dest="ages.data", metavar="FILE", help="a separate table of age compositions")
    group.add_argument(
        "--fill-broods",
        dest="incomplete_broods.fill_up_to",
        type=float,
        metavar="SHARE",
        help="keep a brood whose missing ages are at most this share of the run (default: 0)",
    )
    group.add_argument(
        "--females", dest="females.column", metavar="HEADER", help="count females, whose share this column gives"
    )
    group.add_argument(
        "--female-share", dest="females.average", type=float, metavar="SHARE", help="default: the broods' mean"
    )

    group = fit.add_argument_group("ricker-ols", argument_default=argparse.SUPPRESS)
    group.add_argument("--resamples", type=int, metavar="N", help="of the bootstrap (default: 10000)")
    group.add_argument("--confidence", type=float, metavar="LEVEL", help="of its intervals (default: 0.9)")

    group = fit.add_argument_group("state-space", argument_default=argparse.SUPPRESS)
    group.add_argument(
        "--maturity", choices=("constant", "trending"), help="expected age at maturity (default: constant)"
    )
    group.add_argument(
        "--age-sample-size", dest="ages.sample_size", type=float, metavar="N", help="effective fish aged a year"
    )

    group = fit.add_argument_group("percentile", argument_default=argparse.SUPPRESS)
    group.add_argument(
        "--percentiles", type=lambda text: text.split(","), metavar="LOW,HIGH", help="instead of the tier's"
    )
    group.add_argument(
        "--measurement-error", choices=("high", "low"), help="high for surveys, low for weirs and towers"
    )
    group.add_argument("--harvest-rate", type=float, metavar="RATE", help="the average, if the table has no harvests")

    group.add_argument("--tiers", type=int, choices=(3, 4), help="4 is the older scheme (default: 3)")
    group.add_argument("--exploited", action=switch, help="for four tiers: whether fishing is at least moderate")

    group = fit.add_argument_group("risk", argument_default=argparse.SUPPRESS)
    group.add_argument(
        "--drop", type=float, metavar="SHARE", help="the fall in mean escapement to detect (default: 0.5)"
    )
    group.add_argument(
        "--consecutive-years", type=int, metavar="K", help="missed goals that prompt action (default: 3)"
    )

    group = fit.add_argument_group("yield-table", argument_default=argparse.SUPPRESS)
    group.add_argument(
        "--age-mix", type=_pairs, metavar="AGE=SHARE,...", help="make broods from runs, as in 3=0.5,4=0.5"
    )
    group.add_argument("--bin-width", type=float, metavar="FISH", help="default: a round number that suits the data")
    group.add_argument("--bin-step", type=float, metavar="FISH", help="default: half the width")
    group.add_argument("--last-bin", type=float, metavar="FISH", help="end with one open bin from here")


def _pair(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name.strip() or not value.strip():
        raise argparse.ArgumentTypeError(f"'{text}' needs a name, an = and a value")
    return name.strip(), value.strip()


def _pairs(text: str) -> dict[int, str]:
    pairs = [_pair(part) for part in text.split(",")]
    if not all(age.isdecimal() for age, _ in pairs) or len(dict(pairs)) < len(pairs):
        raise argparse.ArgumentTypeError("give each age once, as a whole number")
    return {int(age): share for age, share in pairs}


def _formats(text: str) -> list[str]:
    chosen = [name.strip().lower() for name in text.split(",")]
    if not set(chosen) <= set(FORMATS):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(FORMATS)}, joined by commas")
    return chosen


def _at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number of 1 or more")
    return int(text)
