"""How cost grows: with the stocks of a long table, with the goals of a book, and with the years of a series.

Give it a long table of brood years to use instead of 47 simulated stocks. Run it with PYTHONPATH=tests.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from broodbook.inputs.book import find_book
from broodbook.methods.state_space.estimate import model
from broodbook.methods.state_space.inputs import inputs_of
from broodbook.reviews.standalone import standalone_analysis
from broodbook.scaffold.add import add_stock
from broodbook.scaffold.new import new_book
from broodbook.statistics.bayes.chains import Chains
from broodbook.statistics.bayes.program import program_for
from measuring import BROODBOOK, measure
from simulation import brood_table, fished_stock

CURVE_EVERY = 5  # most of Alaska's goals rest on percentiles


def broods(seed: int, years: int) -> pd.DataFrame:
    return (
        brood_table(seed, years, 1.5, 1e-5 * (1 + seed % 7), 0.4, 0.5)
        .assign(year=2020 - np.arange(years)[::-1])
        .round()
    )


def long_table(folder: Path) -> None:
    path = Path(sys.argv[1]).resolve() if sys.argv[1:] else folder / "long.csv"
    if not sys.argv[1:]:
        pd.concat(broods(seed, 25 + seed % 36).assign(stock=f"Stock {seed}") for seed in range(47)).to_csv(
            path, index=False
        )
    fitted = measure((*BROODBOOK, "fit", "ricker", path, "--ar1", "--each-stock", "--json"))
    print(f"{len(json.loads(fitted.output)['stocks'])} stocks, Ricker with AR(1): {fitted}", flush=True)


def book_of(goals: int, folder: Path) -> None:
    new_book(folder, example=False)
    for number in range(goals):
        broods(number, 35).to_csv(path := folder / "counts.csv", index=False)
        method = "percentile" if number % CURVE_EVERY else "ricker"
        add_stock(find_book(folder), str(path), f"Creek {number + 1} sockeye salmon", "sockeye", method, {})
    print(f"A book of {goals} goals, cold: {measure((*BROODBOOK, 'build'), folder=folder)}", flush=True)


def gradient(years: int) -> None:
    """A whole step of the sampler: the gradient, and the scaling around it."""
    table = fished_stock(1, years, 1.6, 2e-5, 0.5, 0.35, {4: 0.2, 5: 0.5, 6: 0.3}, 0.3).assign(
        year=1800 + np.arange(years)
    )
    analysis = standalone_analysis(
        "state-space", table, None, {"columns": {"escapement": "weir", "harvest": "sea + river"}}
    )
    program, numbers = program_for(model, (inputs_of(analysis.data, analysis.settings),), lambda message: None)
    sampler, costs = Chains(program.advance, numbers, program.size, 1, 1), []
    sampler.step_size = 0.02
    for _ in range(5):
        started = time.process_time()
        steps = sampler.draw(40).steps.sum()
        costs.append((time.process_time() - started) / steps)
    print(f"A gradient with {years} years ({program.size} unknowns): {1e6 * min(costs):.1f} µs", flush=True)


with tempfile.TemporaryDirectory() as temporary:
    long_table(Path(temporary))
    for length in (39, 390):
        gradient(length)
    for size in (30, 300):
        book_of(size, Path(temporary, str(size)))
