"""What each estimate is called in print, and how its numbers are written."""

from collections.abc import Mapping
from functools import partial

from broodbook.exhibits.formats import Format, count, fixed, scientific, significant, year
from broodbook.exhibits.markup import S_EQ, S_MAX, S_MSY, U_MSY

# In the order in which tables list them.
QUANTITIES: dict[str, tuple[str, Format]] = {
    "ln_alpha": ("ln *α*", fixed),
    "alpha": ("*α*", significant),
    "beta": ("*β*", scientific),
    "phi": ("*φ*", fixed),
    "sigma": ("*σ*", fixed),
    "s_msy": (S_MSY, count),
    "s_max": (S_MAX, count),
    "s_eq": (S_EQ, count),
    "u_msy": (U_MSY, fixed),
    "msy": ("MSY", count),
    "ln_alpha_recent": ("Recent ln *α*", fixed),
    "s_msy_recent": (f"Recent {S_MSY}", count),
    "s_eq_recent": (f"Recent {S_EQ}", count),
    "u_msy_recent": (f"Recent {U_MSY}", fixed),
    "msy_recent": ("Recent MSY", count),
    "maturity_concentration": ("*D*", significant),
}
FACTS: dict[str, tuple[str, Format]] = {
    "years": ("Years", count),
    "broods": ("Broods", count),
    "failed_broods": ("Broods that did not replace themselves", count),
    "first_brood": ("First brood", year),
    "last_brood": ("Last brood", year),
    "contrast": ("Contrast", partial(fixed, decimals=1)),
    "harvest_rate": ("Average harvest rate", fixed),
    "tier": ("Tier", count),
    "percentile_lower": ("Lower percentile", "{:g}".format),
    "percentile_upper": ("Upper percentile", "{:g}".format),
    "goal_lower": ("Lower bound", count),
    "goal_upper": ("Upper bound", count),
}


def describe(name: str, observation_labels: Mapping[str, str]) -> tuple[str, Format] | None:
    """An estimate's name in print and its format; None for those that tables leave out."""
    kind, _, rest = name.partition(".")
    if not rest:
        return (QUANTITIES | FACTS).get(name)
    observation, _, since = rest.partition(".")
    label = observation_labels.get(observation, observation) + (f", from {since}" if since else "")
    return (f"*q*, {label}", significant) if kind == "scale" else (f"*σ*, {label}", fixed)


def prose_format(name: str) -> Format:
    """As in tables, but with three significant digits for numbers of fish that a curve gives."""
    style = (QUANTITIES | FACTS).get(name, ("", significant))[1]
    return significant if name in QUANTITIES and style is count else style
