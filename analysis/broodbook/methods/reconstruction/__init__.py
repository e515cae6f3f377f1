"""Maximum-likelihood run reconstruction from harvests, indices and a few estimates of the whole run."""

from argparse import ArgumentTypeError

from broodbook.errors import InputError, Problem
from broodbook.methods.method import Method
from broodbook.methods.options import Option, comma_list, pair


def _goal(text: str) -> list[int | None]:
    bounds = comma_list(text)
    if len(bounds) > 2 or not all(bound.isdecimal() and (bound == "0" or bound[0] != "0") for bound in bounds):
        raise ArgumentTypeError("give one or two whole numbers, such as 65000,120000")
    return [*map(int, bounds), None][:2]


def _cvs(pairs: list[tuple[str, str]]) -> dict[str, object]:
    cvs = {kind: {"cv": cv} for kind, cv in pairs}
    if len(cvs) < len(set(pairs)):
        raise InputError(Problem("--cv gives one kind two values.", "Keep one."))
    cpue = cvs.pop("cpue", None)
    return {name: value for name, value in (("surveys", cvs), ("cpue", cpue)) if value}


METHOD = Method(
    __name__,
    name="run-reconstruction",
    summary="maximum-likelihood run reconstruction",
    short_name="reconstruction",
    sample="sample.csv --starts 2 --goal 6000,12000",
    hints={"names": "{w.one: First Creek}  # what the manuscript calls each project and harvest, by its header"},
    layout="harvests, weirs and surveys by year",
    notes_name_columns=True,
    objective="estimate the total run and escapement from partial counts",
    title="Run reconstruction",
    headlines=("forecast", "run", "escapement"),
    options=(
        Option("--goal", "give the chance that it was met", "LOW[,HIGH]", _goal),
        Option("--cv", "fix that of weir, aerial or cpue", "KIND=CV", pair, action="append", settings=_cvs),
        Option("--starts", "starting values to try for each parameter (default: 10)", "N", int),
    ),
)
