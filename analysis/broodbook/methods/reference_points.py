"""Reference points of the Ricker curve, R = S exp(ln α - βS), draw by draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import wrightomega

# Past this ln α, Hilborn's parabola falls as productivity rises, and in the end turns negative.
HILBORN_PEAK = 0.5 / 0.14
# As phi nears 1 the corrected ln α can be vast. Capping it keeps recruitment within a float.
LARGEST_LN_ALPHA = 300


@dataclass(frozen=True)
class RickerCurves:
    """One curve for each posterior draw. Beta is per fish.

    A curve with ln α of zero or less has no surplus: its S_MSY, U_MSY, S_EQ and MSY are zero.
    """

    ln_alpha: np.ndarray
    beta: np.ndarray
    hilborn: bool = False

    def recruits(self, spawners: float | np.ndarray) -> np.ndarray:
        return spawners * np.exp(np.minimum(self.ln_alpha, LARGEST_LN_ALPHA) - self.beta * spawners)

    @cached_property
    def u_msy(self) -> np.ndarray:
        """1 - W(exp(1 - ln α)) with Lambert's W, or Hilborn's ln α (0.5 - 0.07 ln α)."""
        ln_alpha = np.maximum(self.ln_alpha, 0)
        exact = np.where(ln_alpha > 0, 1 - wrightomega(1 - ln_alpha).real, 0)
        if self.hilborn:
            return np.where(ln_alpha <= HILBORN_PEAK, ln_alpha * (0.5 - 0.07 * ln_alpha), exact)
        return exact

    @cached_property
    def s_msy(self) -> np.ndarray:
        return self.u_msy / self.beta

    @cached_property
    def s_eq(self) -> np.ndarray:
        return np.maximum(self.ln_alpha, 0) / self.beta

    @cached_property
    def s_max(self) -> np.ndarray:
        return 1 / self.beta

    @cached_property
    def msy(self) -> np.ndarray:
        return self.recruits(self.s_msy) - self.s_msy

    @cached_property
    def max_recruits(self) -> np.ndarray:
        return self.recruits(self.s_max)

    def reference_points(self) -> dict[str, np.ndarray]:
        return {"s_msy": self.s_msy, "u_msy": self.u_msy, "s_eq": self.s_eq, "s_max": self.s_max, "msy": self.msy}


def ricker_curves(
    draws: Mapping[str, np.ndarray], lognormal_correction: bool, s_msy: str, recent: bool = False
) -> RickerCurves:
    """The curves of a posterior, with all chains in one row.

    The lognormal correction, σ² / (2 (1 - φ²)), turns median recruitment into mean recruitment.
    """
    ln_alpha = draws["ln_alpha_recent" if recent else "ln_alpha"]
    if lognormal_correction:
        ln_alpha = ln_alpha + draws["sigma"] ** 2 / (2 * (1 - draws.get("phi", 0) ** 2))
    return RickerCurves(ln_alpha.ravel(), draws["beta"].ravel(), s_msy == "hilborn")
