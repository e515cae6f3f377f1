"""Why the Copper S_MSY differs from the published one: Monte Carlo error, priors, or convention.

It pools fits with several seeds, and weights their draws to stand for the published model, one difference at a time.
The same draws serve for each, so an effect is known far better than the median itself.
"""

import numpy as np
from scipy import stats
from tabulate import tabulate

import broodbook
from measuring import ROOT

PUBLISHED, PUBLISHED_ESS = 22_844, 2000
SEEDS = range(1, 11)
GENETIC_SAMPLE, GENETIC_RANGE = 900, (556, 1274)
Draws = dict[str, np.ndarray]


def fitted(seed: int) -> Draws:
    result = broodbook.fit("state-space", ROOT / "data/copper-chinook/stock.yml", analysis="full", seed=seed)
    wanted = {"residual", "s_msy", "initial_recruits", "initial_mean", "initial_sigma"}
    wanted |= {"maturity_intercept", "maturity_trend"}
    arrays = {(each.group, each.name): each.values for each in result.arrays}
    found = result.draws | {name: arrays["posterior", name] for name in wanted}
    found["genetics"] = arrays["log_likelihood", "genetics.below-sonar"].sum(axis=-1)
    print(f"Seed {seed}: {result.estimates['s_msy'].value:,.0f} ± {result.diagnostics['mcse']['s_msy']:.0f}")
    return {name: each.reshape(-1, *each.shape[2:]).astype(float) for name, each in found.items()}


def bounded_first_residual(draws: Draws) -> np.ndarray:
    """The logarithm of each draw's weight, if the residual before the first lies within ±3."""
    phi, sigma = draws["phi"], draws["sigma"]
    before, given_first = stats.norm(0, sigma / np.sqrt(1 - phi**2)), stats.norm(phi * draws["residual"][:, 0], sigma)
    with np.errstate(divide="ignore"):  # a draw far beyond the bound has no weight
        return np.log((given_first.cdf(3) - given_first.cdf(-3)) / (before.cdf(3) - before.cdf(-3)))


def student_errors(draws: Draws) -> np.ndarray:
    """If the broods' errors follow t with 500 degrees of freedom."""
    residual = draws["residual"]
    later = (residual[:, 1:] - draws["phi"][:, None] * residual[:, :-1]) / draws["sigma"][:, None]
    first = (np.log(draws["initial_recruits"]) - draws["initial_mean"][:, None]) / draws["initial_sigma"][:, None]
    errors = np.hstack([first, later])
    return (stats.t.logpdf(errors, 500) - stats.norm.logpdf(errors)).sum(axis=1)


def flat_maturity_priors(draws: Draws) -> np.ndarray:
    """Their SDs of 100 are flat wherever the posterior lies."""
    return ((draws["maturity_intercept"] / 10) ** 2 + draws["maturity_trend"] ** 2).sum(axis=1) / 2


def plain_hilborn(draws: Draws) -> np.ndarray:
    """With no exact solution beyond the parabola's peak."""
    corrected = draws["ln_alpha"] + draws["sigma"] ** 2 / (2 * (1 - draws["phi"] ** 2))
    return corrected * (0.5 - 0.07 * corrected) / draws["beta"]


def medians(draws: Draws) -> dict[str, float]:
    def median(values: np.ndarray, ln_weights: np.ndarray) -> float:
        return np.quantile(values, 0.5, weights=np.exp(ln_weights - ln_weights.max()), method="inverted_cdf")

    ours, theirs, alike = draws["s_msy"], plain_hilborn(draws), np.zeros(len(draws["s_msy"]))
    priors = {each.__name__: each(draws) for each in (bounded_first_residual, student_errors, flat_maturity_priors)}
    found = {"Broodbook": median(ours, alike), "plain_hilborn": median(theirs, alike)}
    found |= {name: median(ours, weights) for name, weights in priors.items()}
    found["All of these"] = median(theirs, together := sum(priors.values()))
    for size in GENETIC_RANGE:
        found[f"All, and genetic samples of {size}"] = median(
            theirs, together + (size / GENETIC_SAMPLE - 1) * draws["genetics"]
        )
    return found


fits = [fitted(seed) for seed in SEEDS]
pooled = {name: np.concatenate([each[name] for each in fits]) for name in fits[0]}
whole, by_seed, rows = medians(pooled), [medians(each) for each in fits], []
for case, value in whole.items():
    errors = (stats.sem([each[case] - base * each["Broodbook"] for each in by_seed]) for base in (0, 1))
    rows.append((case, value, next(errors), value - whole["Broodbook"], next(errors), value - PUBLISHED))
print(tabulate(rows, ["", "S_MSY", "SE", "Effect", "SE", "Above the published"], floatfmt=",.0f"))
samples = np.random.default_rng(0).choice(plain_hilborn(pooled), (2000, PUBLISHED_ESS))
print(f"{len(pooled['s_msy']):,} draws. The SE of a median with an ESS of {PUBLISHED_ESS:,}: ", end="")
print(f"{np.median(samples, axis=1).std():.0f}")
print({name: f"{np.median(pooled[name]):.4g}" for name in ("ln_alpha", "beta", "phi", "sigma")})
