"""A result in a few lines of plain text."""

from tabulate import tabulate

from broodbook.exhibits.formats import count, fixed, interval, year_span
from broodbook.exhibits.quantities import FACTS, QUANTITIES, describe
from broodbook.methods.result import Result
from broodbook.results.registry import METHODS


def describe_result(result: Result) -> str:
    rows = []
    for name in dict.fromkeys([*QUANTITIES, *result.estimates, *FACTS]):
        if name in result.estimates and (described := describe(name, {})):
            estimate, style = result.estimates[name], "{:.2e}".format if name == "beta" else described[1]
            rows.append([name, style(estimate.value), interval(estimate, style).replace("–", " to ")])
    headers = ["", "median", "95% interval"] if result.draws else []
    parts = [f"{METHODS[result.method].summary}, {year_span(result.series['escapement'])}", _columns(rows, headers)]
    if "bins" in result.tables:
        bins = result.frame("bins")
        cells = {
            name: bins[name].map(fixed if name == "recruits_per_spawner" else count, "ignore").fillna("")
            for name in bins
        }
        parts.append(
            _columns(
                [list(row) for row in zip(*cells.values(), strict=True)],
                [name.replace("_", "\n") for name in map(str, bins)],
            )
        )
    if checks := result.diagnostics:
        correction = "with" if result.settings["lognormal_correction"] else "without"
        parts.append(
            f"Reference points: {result.settings['s_msy'].capitalize()}, {correction} the lognormal correction.\n"
            f"{count(checks['draws'])} draws; largest R-hat {checks['max_rhat']:.3f}; least ESS "
            f"{count(checks['min_ess'])}; "
            f"divergences {checks['divergences']}."
        )
    return "\n\n".join(parts).replace("–", "-").replace("−", "-")


def _columns(rows: list[list[str]], headers: list[str]) -> str:
    return str(tabulate(rows, headers, "simple" if headers else "plain", disable_numparse=True, stralign="right"))
