"""The Bayesian Ricker curve, fitted to a brood table whose counts are taken as exact."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from broodbook.inputs.priors import CurvePriors
from broodbook.inputs.settings import CurveSettings
from broodbook.inputs.table import Column, Table
from broodbook.methods.brood_table import BROOD_SERIES, BroodTable
from broodbook.methods.result import Progress, Result
from broodbook.methods.spawner_recruit import CURVE_OUTPUTS, describe_curve

OUTPUTS = CURVE_OUTPUTS | BROOD_SERIES
FEWEST_BROODS = 6
FEWEST_DRAWS = 5000


class RickerSettings(CurveSettings):
    priors: CurvePriors = CurvePriors()


def prepare(settings: RickerSettings, tables: Mapping[str, Table]) -> BroodTable:
    table = tables[settings.data]
    columns = [table.require(role) for role in ("escapement", "recruits")]
    data = BroodTable(*(settings.in_years(column.values) for column in columns))
    broods = data.complete
    for column in columns:
        table.refuse_zeros(Column(column.header, column.values[broods.index]))
    table.stop_if_faulty()
    if len(broods) < FEWEST_BROODS:
        cause = f"Only {len(broods)} broods have both spawners and recruits."
        table.fault(cause, f"A curve needs at least {FEWEST_BROODS}: add years, or use the percentile method.")
    elif broods["spawners"].nunique() == 1:
        table.fault("Every brood has the same number of spawners.", "No curve can be fitted; check the column.")
    elif np.ptp(broods["recruits"] / broods["spawners"]) < 1e-9:
        table.fault("Every brood has the same recruits per spawner.", "Check which columns are being read.")
    elif settings.ar1 and (np.diff(broods.index) % 2 == 0).all():
        cause = "All broods are an even number of years apart, so the sign of phi cannot be told."
        table.fault(cause, "Fit without AR(1).")
    table.stop_if_faulty()
    return data


def fit(data: BroodTable, settings: RickerSettings, progress: Progress) -> Result:
    # JAX takes seconds to import, and only fitting needs it.
    from broodbook.methods.bayes.coordinates import place_ricker_curve
    from broodbook.methods.bayes.densities import ricker_curve
    from broodbook.methods.bayes.posterior import sample

    broods = data.complete
    ln_spawners, ln_recruits = np.log(broods.to_numpy().T)
    given = (ln_spawners, ln_recruits, np.diff(broods.index), settings.priors, settings.ar1)
    posterior = sample(
        lambda: ricker_curve(*given), lambda at: place_ricker_curve(at, *given), settings, FEWEST_DRAWS, progress
    )
    result = describe_curve(posterior, settings, broods.index, broods)
    return replace(result, series=result.series | data.series())
