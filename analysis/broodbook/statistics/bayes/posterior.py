"""Samples a spawner-recruit model until its diagnostics are good, or the effort allowed is spent."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from broodbook.errors import BroodbookError
from broodbook.inputs.settings.analysis import CurveSettings
from broodbook.statistics.bayes import diagnostics
from broodbook.statistics.bayes.chains import BLOCK, CHAINS, Chains, Program
from broodbook.statistics.reference_points import Form
from broodbook.statistics.result import Progress
from broodbook.statistics.spawner_recruit import CURVE_PARAMETERS, Posterior

Draws = dict[str, np.ndarray]
Watch = Callable[[Draws], Draws]
"""From the unknowns, the quantities whose diagnostics are reported, and by which sampling stops."""

ROUND = 500  # draws from each chain between looks at the diagnostics
MOST_DRAWS = 12_000
MOST_STEPS = 6_000_000  # effort is counted in gradients, not seconds, so that a seed fixes the result
TARGET_ESS = 2500
DIVERGENCES_ALLOWED = 0.001
ACCEPTANCE_RATES = (0.95, 0.99, 0.998)


def sample(
    program: Program,
    numbers: list[np.ndarray],
    watch: Form | Watch,
    settings: CurveSettings,
    fewest_draws: int,
    progress: Progress,
) -> Posterior:
    """Draw at least `fewest_draws` from each chain, unless the settings fix their number.

    If too many draws diverge, all are dropped and sampling starts again with shorter steps.
    """
    with threadpool_limits(1):
        chains = Chains(program.advance, numbers, program.size, settings.seed, min(CHAINS, os.cpu_count() or 1))
        progress("warming up")
        chains.warm_up(ACCEPTANCE_RATES[0])
        stricter = list(ACCEPTANCE_RATES[1:])
        wanted = settings.draws or fewest_draws
        rounds: list[tuple[Draws, Draws, np.ndarray]] = []
        steps = 0
        while True:
            progress(f"sampling, {len(rounds) * ROUND * CHAINS:,} of {wanted * CHAINS:,} draws")
            trace = chains.draw(min(ROUND, wanted - len(rounds) * ROUND))
            rounds.append((*_in_blocks(partial(program.values, numbers), trace.position), trace.diverged))
            steps += int(trace.steps.sum())
            may_go_on = not settings.draws and steps < MOST_STEPS
            divergences = sum(diverged.sum() for *_, diverged in rounds)
            if may_go_on and stricter and divergences >= DIVERGENCES_ALLOWED * wanted * CHAINS:
                progress("shortening the steps, because draws diverged")
                chains.learn_scale(trace)
                chains.tune_step_size(stricter.pop(0))
                rounds.clear()
            elif len(rounds) * ROUND >= wanted:
                if posterior := _gather(rounds, watch, only_if_good=may_go_on and wanted < MOST_DRAWS):
                    return posterior
                wanted += 2 * ROUND


def _in_blocks(values: Callable[[np.ndarray], Any], positions: np.ndarray) -> tuple[Draws, Draws]:
    chains, draws, size = positions.shape
    blocks = np.resize(positions, (-(-chains * draws // BLOCK), BLOCK, size))
    unknowns, derived = (
        {name: each[: chains * draws].reshape(chains, draws, *each.shape[1:]) for name, each in _joined(parts).items()}
        for parts in zip(*map(values, blocks), strict=True)
    )
    return unknowns, derived


def _joined(parts: Sequence[Draws], axis: int = 0) -> Draws:
    return {name: np.concatenate([part[name] for part in parts], axis) for name in parts[0]}


def _of_a_curve(form: Form, unknowns: Draws) -> Draws:
    parameters = {name: unknowns[name] for name in CURVE_PARAMETERS if name in unknowns}
    return parameters | {"s_msy": form.curves(parameters).s_msy.reshape(unknowns["beta"].shape)}


def _gather(rounds: list[tuple[Draws, Draws, np.ndarray]], watch: Form | Watch, only_if_good: bool) -> Posterior | None:
    of_unknowns, of_derived, of_diverged = zip(*rounds, strict=True)
    unknowns, diverged = _joined(of_unknowns, 1), np.concatenate(of_diverged, axis=1)
    if not all(np.isfinite(draws).all() for draws in unknowns.values()):
        raise BroodbookError("The sampler found no finite posterior. Look for a prior that the data contradict.")
    reported = _of_a_curve(watch, unknowns) if isinstance(watch, Form) else watch(unknowns)
    if only_if_good and diagnostics.least_ess(reported) < TARGET_ESS:
        return None
    checks = diagnostics.diagnose(reported, unknowns, diverged)
    if only_if_good and checks["max_rhat"] > diagnostics.HIGHEST_RHAT:
        return None
    return Posterior(unknowns | _joined(of_derived, 1), checks, diagnostics.doubts(checks), diverged)
