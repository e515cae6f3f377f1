"""Samples a spawner-recruit model until its diagnostics are good, or the effort allowed is spent."""

import os
from collections.abc import Callable
from functools import partial

import jax
import numpy as np
from jax import Array
from numpyro.infer.util import log_density
from threadpoolctl import threadpool_limits

from broodbook.errors import BroodbookError
from broodbook.inputs.settings import CurveSettings
from broodbook.methods.bayes import diagnostics
from broodbook.methods.bayes.coordinates import Placement
from broodbook.methods.bayes.nuts import CHAINS, Chains
from broodbook.methods.reference_points import Form
from broodbook.methods.result import Progress
from broodbook.methods.spawner_recruit import CURVE_PARAMETERS, Posterior

Model = Callable[[], None]
Place = Callable[[Placement], None]

ROUND = 500  # draws from each chain between looks at the diagnostics
MOST_DRAWS = 12_000
MOST_STEPS = 6_000_000  # effort is counted in gradients, not seconds, so that a seed fixes the result
TARGET_ESS = 2500
DIVERGENCES_ALLOWED = 0.001
ACCEPTANCE_RATES = (0.95, 0.99, 0.998)


def sample(
    model: Model, place: Place, form: Form, settings: CurveSettings, fewest_draws: int, progress: Progress
) -> Posterior:
    """Draw at least `fewest_draws` from each chain, unless the settings fix their number.

    If too many draws diverge, all are dropped and sampling starts again with shorter steps.
    """
    with jax.enable_x64(), threadpool_limits(1):
        progress("compiling")
        threads = min(CHAINS, os.cpu_count() or 1)
        chains = Chains(partial(potential, model, place), count_coordinates(place), settings.seed, threads)
        progress("warming up")
        chains.warm_up(ACCEPTANCE_RATES[0])
        to_values = jax.jit(jax.vmap(jax.vmap(partial(_values, model, place))))
        stricter = list(ACCEPTANCE_RATES[1:])
        wanted = settings.draws or fewest_draws
        rounds: list[tuple[dict[str, Array], dict[str, Array], np.ndarray]] = []
        steps = 0
        while True:
            progress(f"sampling, {len(rounds) * ROUND * CHAINS:,} of {wanted * CHAINS:,} draws")
            trace = chains.draw(min(ROUND, wanted - len(rounds) * ROUND))
            unknowns, derived = to_values(trace.position)
            rounds.append((unknowns, derived, trace.diverged))
            steps += int(trace.steps.sum())
            may_go_on = not settings.draws and steps < MOST_STEPS
            divergences = sum(diverged.sum() for *_, diverged in rounds)
            if may_go_on and stricter and divergences >= DIVERGENCES_ALLOWED * wanted * CHAINS:
                progress("shortening the steps, because draws diverged")
                chains.learn_scale(trace)
                chains.tune_step_size(stricter.pop(0))
                rounds.clear()
            elif len(rounds) * ROUND >= wanted:
                posterior = _gather(rounds, form)
                checks = posterior.diagnostics
                good = checks["max_rhat"] <= diagnostics.HIGHEST_RHAT and checks["min_ess"] >= TARGET_ESS
                if good or not may_go_on or wanted >= MOST_DRAWS:
                    return posterior
                wanted += 2 * ROUND


def potential(model: Model, place: Place, coordinates: Array) -> Array:
    """The negative log posterior density of the coordinates."""
    at = Placement(coordinates)
    place(at)
    return -(log_density(model, (), {}, at.values)[0] + at.ln_jacobian)


def count_coordinates(place: Place) -> int:
    at = Placement(None)
    jax.eval_shape(lambda: place(at))
    return at.used


def _values(model: Model, place: Place, coordinates: Array) -> tuple[dict[str, Array], dict[str, Array]]:
    """The model's unknowns, and what it derives from them."""
    at = Placement(coordinates)
    place(at)
    sites = log_density(model, (), {}, at.values)[1]
    return at.values, {name: site["value"] for name, site in sites.items() if site["type"] == "deterministic"}


def _gather(rounds: list[tuple[dict[str, Array], dict[str, Array], np.ndarray]], form: Form) -> Posterior:
    unknowns, derived, diverged = jax.tree.map(lambda *parts: np.concatenate(parts, axis=1), *rounds)
    if not all(np.isfinite(draws).all() for draws in unknowns.values()):
        raise BroodbookError("The sampler found no finite posterior. Look for a prior that the data contradict.")
    reported = {name: unknowns[name] for name in CURVE_PARAMETERS if name in unknowns}
    curves = form.curves(reported)
    checks = diagnostics.diagnose(reported | {"s_msy": curves.s_msy.reshape(diverged.shape)}, unknowns, diverged)
    return Posterior(unknowns | derived, checks, diagnostics.doubts(checks))
