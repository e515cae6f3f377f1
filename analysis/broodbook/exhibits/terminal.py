"""A result in a few lines of plain text."""

from tabulate import tabulate

from broodbook.exhibits.formats import count, fixed, interval, percent
from broodbook.exhibits.goal_wording import risk_definitions
from broodbook.exhibits.markup import to_plain
from broodbook.exhibits.quantities import FACTS, QUANTITIES, describe
from broodbook.exhibits.subject import years_of
from broodbook.inputs.goals import MultiplesRule
from broodbook.methods.result import Result
from broodbook.results.registry import METHODS


def describe_result(result: Result) -> str:
    rows = []
    for name in dict.fromkeys([*QUANTITIES, *result.estimates, *FACTS]):
        if name in result.estimates and (described := describe(name, {})):
            estimate, style = result.estimates[name], "{:.2e}".format if name == "beta" else described[1]
            rows.append(
                [name, to_plain(style(estimate.value)), to_plain(interval(estimate, style)).replace("–", " to ")]
            )
    settings, headers = result.settings, []
    if result.diagnostics:
        headers = ["", "median", "95% interval"]
    elif "confidence" in settings:
        headers = ["", "estimate", f"{percent(settings['confidence'])} bootstrap interval"]
    parts = [f"{METHODS[result.method].summary}, {years_of(result)}", _columns(rows, headers)]
    if "lognormal_correction" in settings:
        solution = "Exact" if result.method == "beverton-holt" else settings["s_msy"].capitalize()
        correction = "with" if settings["lognormal_correction"] else "without"
        counted = " Spawners are females." if "female_share" in result.estimates else ""
        parts.append(f"Reference points: {solution}, {correction} the lognormal correction.{counted}")
    if result.method == "ricker-ols" and not result.objection:
        usual = MultiplesRule()
        parts.append(f"goal_lower and goal_upper are {usual.lower:g} and {usual.upper:g} times s_msy.")
    if result.method == "risk":
        parts.append(f"{risk_definitions([result])}\nThe two risks are equal at goal_lower.")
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
        parts.append(
            f"{count(checks['draws'])} draws; largest R-hat {checks['max_rhat']:.3f}; least ESS "
            f"{count(checks['min_ess'])}; divergences {checks['divergences']}."
        )
    return "\n\n".join(parts).replace("–", "-").replace("−", "-").replace("\u00a0", " ")


def _columns(rows: list[list[str]], headers: list[str]) -> str:
    return str(tabulate(rows, headers, "simple" if headers else "plain", disable_numparse=True, stralign="right"))
