"""The reconstruction's likelihood, and its maximum by Newton's method with JAX's exact derivatives.

A count is lognormal around E / k, CPUE around q N, and an estimate of the run around N = E + harvest. The
parameters are ln E by year, so that no run falls below its harvest; ln(1 / k) or ln q by project; and ln σ by kind.
"""

from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from broodbook.methods.reconstruction.data import CPUE, ReconstructionData

SMALLEST_SIGMA = 0.01
CONVERGED = 1e-9  # the gain in log likelihood that one more Newton step may promise


@dataclass(frozen=True)
class Optimum:
    parameters: np.ndarray
    loss: float
    covariance: np.ndarray | None
    """None unless this is a true maximum with an invertible Hessian."""
    flattest: int
    """The parameter that is least well determined."""


class Likelihood:
    def __init__(self, data: ReconstructionData) -> None:
        self.data = data
        kinds = data.indices.columns.get_level_values(0)
        self.kinds = [kind for kind in dict.fromkeys(kinds) if kind not in data.stated_cvs]
        """Those whose σ is estimated."""
        years, projects = data.indices.shape
        self.years, self.scales = slice(0, years), slice(years, years + projects)
        self.sigmas = slice(years + projects, years + projects + len(self.kinds))
        self.year, self.project = np.nonzero(data.indices.notna().to_numpy())
        """Of each observation."""
        self.of_run = np.asarray(kinds == CPUE)
        self._kind = np.array([[*self.kinds, *data.stated_cvs].index(kind) for kind in kinds])[self.project]
        self._loss_and_gradient = jax.jit(jax.value_and_grad(self.loss))
        self._hessian = jax.jit(jax.hessian(self.loss))

    def loss(self, parameters: Array, used: Array) -> Array:
        """The negative log likelihood without its constants. `used` is 1 or 0 for each index, then each estimate."""
        data, ln_escapement = self.data, parameters[self.years]
        ln_run = jnp.log(jnp.exp(ln_escapement) + data.harvest.to_numpy())
        followed = jnp.where(self.of_run[self.project], ln_run[self.year], ln_escapement[self.year])
        error = (
            np.log(data.indices.to_numpy()[self.year, self.project]) - followed - parameters[self.scales][self.project]
        )
        stated = np.log(np.log1p(np.array(list(data.stated_cvs.values())) ** 2)) / 2
        ln_sigma = jnp.concatenate([parameters[self.sigmas], stated])[self._kind]
        value, se = data.run_estimates[["value", "se"]].to_numpy().T
        miss = np.log(value) - ln_run[data.indices.index.get_indexer(data.run_estimates.index)]
        indices = used[: len(error)] @ (ln_sigma + (error * jnp.exp(-ln_sigma)) ** 2 / 2)
        return indices + used[len(error) :] @ (miss**2 / np.log1p((se / value) ** 2)) / 2

    def start(self) -> np.ndarray:
        """Every escapement at the level that the estimates suggest, and every project scaled to it."""
        data = self.data
        level = np.log(data.run_estimates["value"] - data.harvest[data.run_estimates.index]).mean()
        followed = np.where(self.of_run, np.log(np.exp(level) + data.harvest.mean()), level)
        scales = np.nanmean(np.log(data.indices.to_numpy()), axis=0) - followed
        return np.concatenate([np.full(self.years.stop, level), scales, np.zeros(len(self.kinds))])

    def without(self, year: int, projects: list[tuple[str, str]], estimate: bool = False) -> np.ndarray:
        """What is used if these projects, and perhaps the estimate of the run, are dropped from one year."""
        indices = self.data.indices
        dropped = (indices.index[self.year] == year) & indices.columns.isin(projects)[self.project]
        return ~np.concatenate([dropped, estimate & (self.data.run_estimates.index == year)])

    def maximize(self, start: np.ndarray, used: np.ndarray | None = None) -> Optimum:
        weights = jnp.ones(len(self.year) + len(self.data.run_estimates)) if used is None else jnp.asarray(used, float)

        def loss_and_gradient(parameters: np.ndarray) -> tuple[float, np.ndarray]:
            loss, gradient = self._loss_and_gradient(parameters, weights)
            return float(loss), np.asarray(gradient)

        def hessian(parameters: np.ndarray) -> np.ndarray:
            return np.asarray(self._hessian(parameters, weights))

        def stop_if_collapsing(parameters: np.ndarray) -> None:
            if (parameters[self.sigmas] < np.log(SMALLEST_SIGMA)).any():
                raise StopIteration

        options = {"gtol": 1e-6, "maxiter": 300, "max_trust_radius": 20}
        found = minimize(
            loss_and_gradient,
            start,
            jac=True,
            hess=hessian,
            method="trust-exact",
            callback=stop_if_collapsing,
            options=options,
        )
        if np.linalg.cond(found.hess, 1) < 1e10 and _is_positive_definite(found.hess):
            covariance = cho_solve(cho_factor(found.hess), np.eye(len(start)))
            if found.jac @ covariance @ found.jac < CONVERGED and np.diag(covariance).max() < 100:
                return Optimum(found.x, found.fun, covariance, int(np.diag(covariance).argmax()))
        collapsed = np.flatnonzero(found.x[self.sigmas] < np.log(SMALLEST_SIGMA)) + self.sigmas.start
        flattest = collapsed[0] if collapsed.size else np.abs(np.linalg.eigh(found.hess)[1][:, 0]).argmax()
        return Optimum(found.x, found.fun, None, int(flattest))

    def run(self, optimum: Optimum) -> np.ndarray:
        return np.asarray(np.exp(optimum.parameters[self.years]) + self.data.harvest.to_numpy())

    def se_of_ln_run(self, optimum: Optimum) -> np.ndarray:
        assert optimum.covariance is not None
        escapement = np.exp(optimum.parameters[self.years])
        return np.asarray(np.sqrt(np.diag(optimum.covariance)[self.years]) * escapement / self.run(optimum))


def _is_positive_definite(matrix: np.ndarray) -> bool:
    try:
        cho_factor(matrix)
    except np.linalg.LinAlgError:
        return False
    return True
