"""Fits the reconstruction again: from other starting values, and without some of the last year's counts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from broodbook.methods.reconstruction.data import CPUE, RECENT_YEARS, lacks_data
from broodbook.methods.reconstruction.likelihood import Likelihood, Optimum
from broodbook.methods.reconstruction.outlook import Z

SCALE_RANGE = 5  # either way, on the logarithmic scale
CV_RANGE = (0.05, 20)


def try_starts(model: Likelihood, best: Optimum, starts: int) -> pd.DataFrame:
    """Each kind of parameter in turn is started, all at one value, at evenly spaced points of a wide range.

    Ranges are in fish for escapements, and are ln k, ln q or CV for the rest.
    """
    run, kinds = model.run(best), model.data.indices.columns.get_level_values(0)
    escapement, scales = best.parameters[model.years], best.parameters[model.scales]
    places = np.arange(len(best.parameters))
    trials = [("escapement", "", places[model.years], np.linspace(escapement.min() - 1, escapement.max() + 1, starts))]
    for kind in dict.fromkeys(kinds):
        middle = round(scales[kinds == kind].mean())
        values = np.linspace(middle - SCALE_RANGE, middle + SCALE_RANGE, starts)
        trials.append(("scale", kind, places[model.scales][kinds == kind], values))
    for place, kind in zip(places[model.sigmas], model.kinds, strict=True):
        trials.append(("cv", kind, place, np.log(np.log1p(np.geomspace(*CV_RANGE, starts) ** 2)) / 2))
    rows, usual = [], model.start()
    for parameter, kind, where, values in trials:
        found = [model.maximize(np.where(np.isin(places, where), value, usual)) for value in values]
        converged = [each for each in found if each.covariance is not None]
        gaps = np.abs([model.run(each) - run for each in converged]) if converged else np.full(1, np.nan)
        ends = {"escapement": np.exp(values), "scale": values if kind == CPUE else -values, "cv": np.array(CV_RANGE)}
        rows.append(
            {
                "parameter": parameter,
                "kind": kind,
                "lowest": ends[parameter].min(),
                "highest": ends[parameter].max(),
                "converged": len(converged),
                "mean_difference": gaps.mean(),
                "largest_difference": gaps.max(),
                "best_gain": max((best.loss - each.loss for each in converged), default=np.nan),
            }
        )
    return pd.DataFrame(rows)


def leave_out(model: Likelihood, best: Optimum) -> pd.DataFrame:
    """The last year's run, with some of that year's counts dropped and everything refitted; NaN if there is none."""
    data, rows = model.data, []
    for case, kind, name, dropped in _cases(model):
        remaining = data.indices.iloc[-1:].drop(columns=dropped)
        used = model.without(data.indices.index[-1], dropped)
        found = None if lacks_data(remaining, data.run_estimates) else model.maximize(best.parameters, used)
        run, spread = np.nan, np.nan
        if found and found.covariance is not None:
            run, spread = model.run(found)[-1], np.exp(Z * model.se_of_ln_run(found)[-1])
        rows.append(
            {"case": case, "kind": kind, "name": name, "run": run, "lower": run / spread, "upper": run * spread}
        )
    return pd.DataFrame(rows, columns=["case", "kind", "name", "run", "lower", "upper"])


def alone(model: Likelihood, best: Optimum) -> pd.DataFrame:
    """The escapement of each recent year if one project had been its only evidence, with everything refitted."""
    indices, rows = model.data.indices, []
    for place in range(len(indices))[-RECENT_YEARS:]:
        year, present = indices.index[place], indices.iloc[place].dropna().index.tolist()
        for project in (each for each in present if each[0] != CPUE):
            others = [each for each in present if each != project]
            found = model.maximize(best.parameters, model.without(year, others, estimate=True))
            if found.covariance is not None:
                rows.append((year, *project, np.exp(found.parameters[place])))
    return pd.DataFrame(rows, columns=["year", "kind", "project", "escapement"])


def _cases(model: Likelihood) -> Iterator[tuple[str, str, str, list[tuple[str, str]]]]:
    last = model.data.indices.iloc[-1].dropna()
    counted = [project for project in last.index.tolist() if project[0] != CPUE]
    kinds = list(dict.fromkeys(kind for kind, _ in counted))
    for kind in kinds if len(kinds) > 1 else ():
        yield "only", kind, "", [project for project in counted if project[0] != kind]
    for name, projects in model.data.leave_out.items():
        yield "set", "", name, projects
    for kind, header in counted:
        yield "project", kind, header, [(kind, header)]
