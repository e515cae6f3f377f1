"""Fits the same models with JAGS and with Broodbook, checks that they agree, and compares their ESS per CPU second.

Each side is a whole process, so start-up and warm-up count. Broodbook is timed with no compiled program kept, and again
once it has fitted other counts. It needs `jags` on the PATH. Name `coghill` or `copper` to run just that one.
"""

import json
import math
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tabulate import tabulate

from broodbook.methods.state_space.inputs import rough_stages
from broodbook.reviews.standalone import standalone_analysis
from broodbook.statistics.bayes.diagnostics import bulk_ess, monte_carlo_errors, rhat
from broodbook.statistics.monte_carlo import STANDARD_ERRORS
from broodbook.statistics.reference_points import Form
from measuring import BROODBOOK, ROOT, Measured, measure

CHAINS = 2  # one a core
DRAWS = 50_000  # with fewer, JAGS's burn-in would weigh more, and its ESS for Copper could not be estimated well
REPEATS = 3  # of a fit that takes seconds, of which the middle one counts
Values = dict[str, Any]


def state_space_inputs(data: Any) -> tuple[Values, Values]:
    """The data, and starting values near the posterior, which spare JAGS a long burn-in."""
    (below, above), (marked, *indices) = data.harvests, data.observations
    broods, ages = len(data.brood_years), len(data.ages)
    stages, rows, scales = rough_stages(data), [], list[float]()
    for number, index in enumerate(indices, 1):
        years = np.flatnonzero(index.value > 0)
        rows += [(index.value[y], y + 1, index.stage, number, len(scales) + index.regime[y] + 1) for y in years]
        ratios = index.value[years] / stages[index.stage][years]
        scales += [min(np.median(ratios[index.regime[years] == each]), 0.95) for each in np.unique(index.regime[years])]
    sampled, aged, seen = (
        np.flatnonzero(each > 0) for each in (below.share_counts.sum(1), data.age_counts.sum(1), marked.value)
    )
    given = dict(zip(("index", "index_year", "index_stage", "index_of", "index_q"), np.array(rows).T, strict=True))
    given |= {
        "Y": len(data.years),
        "C": broods,
        "A": ages,
        "K": data.initial_broods,
        "Q": len(scales),
        "J": len(indices),
    }
    given |= {
        "time": data.brood_years - data.brood_years.mean(),
        "free": np.arange(ages) != data.main_age,
        "q_tau": 3.162**-2,
    }
    given |= {
        "harvest_below": below.count,
        "tau_below": below.sigma[0] ** -2,
        "harvest_above": above.count,
        "tau_above": above.sigma[0] ** -2,
    }
    given |= {
        "genetic_year": sampled + 1,
        "genetic": below.share_counts[sampled, 0].round(),
        "genetic_size": below.share_counts[sampled[0]].sum().round(),
    }
    given |= {"aged_year": aged + 1, "aged": data.age_counts, "zero": np.zeros(len(aged))}
    given |= {"marked_year": seen + 1, "marked": marked.value[seen], "marked_tau": marked.sigma[seen] ** -2}
    typical = data.age_counts.sum(0) / data.age_counts.sum()
    start = {
        "ln_alpha": 1.5,
        "beta_scaled": 2.5,
        "phi": 0.4,
        "tau": 8,
        "initial_mean": 11,
        "initial_tau": 10,
        "spread": 0.15,
    }
    start |= {"ln_R": np.full(broods, np.log(stages[0].mean())), "g": np.tile(440 * typical, (broods, 1)), "q": scales}
    start |= {
        "intercept": np.log(typical / typical.max()),
        "trend": np.zeros(ages),
        "shape": [20, 4],
        "ours": np.full(len(data.years), 0.85),
    }
    return given, start | {
        "below": 1 - stages[1] / stages[0],
        "above": 1 - stages[2] / stages[1],
        "index_tau": np.full(len(indices), 10),
    }


def ricker_inputs(data: Any) -> tuple[Values, Values]:
    return {"S": data.complete["spawners"], "ln_R": np.log(data.complete["recruits"])}, {
        "ln_alpha": 1.5,
        "beta_scaled": 1.5,
        "sigma": 1,
    }


def as_r(values: Values) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value, float)
        numbers = f"c({', '.join(map(repr, array.ravel('F').tolist()))})"
        lines.append(f'"{name}" <- ' + (f"structure({numbers}, .Dim = c{array.shape})" if array.ndim > 1 else numbers))
    return "\n".join(lines) + "\n"


def run_jags(model: str, inputs: tuple[Values, Values], names: list[str], burn_in: int) -> tuple[Measured, Values]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        shutil.copy(ROOT / "benchmarks/jags" / model, folder / "model.jags")
        (folder / "data.R").write_text(as_r(inputs[0]))
        for chain in range(CHAINS):
            seed = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain + 1}\n'
            (folder / f"start{chain}.R").write_text(as_r(inputs[1]) + seed)
            steps = [
                'model in "model.jags"',
                'data in "data.R"',
                "compile, nchains(1)",
                f'parameters in "start{chain}.R"',
            ]
            steps += ["initialize", "adapt 1000", f"update {burn_in}", *(f"monitor {name}" for name in names)]
            (folder / f"run{chain}").write_text(
                "\n".join([*steps, f"update {DRAWS}", f"coda *, stem(c{chain})", "exit\n"])
            )
        measured = measure(*(("jags", f"run{chain}") for chain in range(CHAINS)), folder=folder)
        order = [line.split()[0] for line in (folder / "c0index.txt").read_text().splitlines()]
        chains = np.array(
            [np.loadtxt(folder / f"c{chain}chain1.txt")[:, 1].reshape(len(order), DRAWS) for chain in range(CHAINS)]
        )
    return measured, dict(zip(order, chains.swapaxes(0, 1), strict=True))


def fit(method: str, path: Path, name: str, cache: Path) -> Measured:
    os.environ["BROODBOOK_CACHE"] = str(cache)
    return measure((*BROODBOOK, "fit", method, path, "--analysis", name, "--json"))


def middle(runs: list[Measured]) -> Measured:
    return sorted(runs, key=lambda each: each.cpu_seconds)[len(runs) // 2]


def coghill(folder: Path) -> bool:
    path = ROOT / "data/coghill-sockeye/stock.yml"
    first = fit("ricker", path, "ricker", folder / "empty")
    os.environ["BROODBOOK_CACHE"] = str(folder / "used")
    measure((*BROODBOOK, "fit", "ricker", ROOT / "data/eshamy-sockeye/brood_table.csv"))
    later = middle([fit("ricker", path, "ricker", folder / "used") for _ in range(REPEATS)])
    analysis = standalone_analysis("ricker", path, "ricker", {})
    inputs, names = ricker_inputs(analysis.data), ["ln_alpha", "beta", "sigma"]
    times, samples = zip(*(run_jags("ricker.jags", inputs, names, 1000) for _ in range(REPEATS)), strict=True)
    ours = {"the very first fit": first, "after a fit of another table": later}
    return compare("Coghill Ricker", Form.of(analysis.settings), middle(list(times)), samples[0], ours)


def copper(folder: Path) -> bool:
    """The edit corrects a wrong count, so that the fit after it is of the same data as JAGS's."""
    path = ROOT / "data/copper-chinook/stock.yml"
    cold = fit("state-space", path, "full", folder / "empty")
    before = Path(shutil.copytree(path.parent, folder / "before"))
    annual = pd.read_csv(before / "annual.csv")
    annual.loc[annual.index[-1], "harvest_below_sonar"] += 1000
    annual.to_csv(before / "annual.csv", index=False)
    fit("state-space", before / "stock.yml", "full", folder / "used")
    ours = {"cold": cold, "after an edit of its data": fit("state-space", path, "full", folder / "used")}
    analysis = standalone_analysis("state-space", path, "full", {})
    names = ["ln_alpha", "beta", "phi", "sigma"]
    theirs, sample = run_jags("state_space.jags", state_space_inputs(analysis.data), names, 4000)
    return compare("Copper state-space", Form.of(analysis.settings), theirs, sample, ours)


def compare(title: str, form: Form, theirs: Measured, sample: Values, ours: dict[str, Measured]) -> bool:
    """Prints both. True if their medians agree, and a kept program gave what a new one did."""
    result, *others = (json.loads(each.output) for each in ours.values())
    sample["s_msy"] = form.curves(sample).s_msy.reshape(CHAINS, DRAWS)
    errors, rows = monte_carlo_errors(sample), []
    for each, own in result["diagnostics"]["parameters"].items():
        medians = np.median(sample[each]), result["estimates"][each]["value"]
        apart = abs(medians[0] - medians[1]) / math.hypot(errors[each], result["diagnostics"]["mcse"][each])
        rows.append((each, *medians, apart, bulk_ess(sample[each]), own["bulk_ess"], rhat(sample[each])))
    headers = ["", "JAGS", "Broodbook", "MCSEs apart", "JAGS ESS", "Broodbook ESS", "JAGS R-hat"]
    print(f"\n{title}\n{tabulate(rows, headers, floatfmt='.5g')}")
    baseline = min(row[4] for row in rows) / theirs.cpu_seconds
    print(f"JAGS: {theirs}; {baseline:.1f} ESS per CPU s")
    for case, measured in ours.items():
        rate = min(row[5] for row in rows) / measured.cpu_seconds
        print(f"Broodbook, {case}: {measured}; {rate:.1f} ESS per CPU s, {rate / baseline:.3g} times JAGS", flush=True)
    return all(row[3] < STANDARD_ERRORS for row in rows) and all(each == result for each in others)


if __name__ == "__main__":
    if not shutil.which("jags"):
        sys.exit("This benchmark needs JAGS. On Debian: apt-get install jags")
    cases = {each.__name__: each for each in (coghill, copper)}
    if not set(sys.argv[1:]) <= set(cases):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        agreed = [cases[name](Path(temporary, name)) for name in sys.argv[1:] or cases]
    sys.exit(0 if all(agreed) else "The posteriors disagree.")
