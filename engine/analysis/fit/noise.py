"""How counts scatter around a model. Each law gives residuals whose squares add up to its deviance.

The three laws have the same methods, which `Normal` describes. `tuned` gives the law with its own parameter, if it has
one, at the value that suits the counts best.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special
from scipy.optimize import minimize_scalar

from contagraph.engine.base.arrays import Floats

TINY = 1e-9  # people: an expected count of 0 would make any case impossible
NORMAL_95 = 1.959963984540054


@dataclass(frozen=True)
class Normal:
    """Least squares: the same spread at all times, estimated from the residuals."""

    variance: float = 1.0

    def residuals(self, counts: Floats, expected: Floats) -> Floats:
        return (expected - counts) / math.sqrt(self.variance)

    def tuned(self, counts: Floats, expected: Floats) -> Self:
        floor = (1e-7 * np.abs(counts).max()) ** 2  # the model's own rounding
        return replace(self, variance=max(float(np.mean((expected - counts) ** 2)), floor))

    def misfit(self, counts: Floats, expected: Floats) -> float:
        """−2 log likelihood, at the best spread."""
        return len(counts) * (math.log(2 * math.pi * self.tuned(counts, expected).variance) + 1)

    def threshold(self, count: int, free: int) -> float:
        """The rise in misfit at the ends of a 95% interval: Student's t, since the spread is estimated too."""
        return count * math.log1p(special.stdtrit(count - free, 0.975) ** 2 / (count - free))

    def spread(self, expected: Floats) -> tuple[Floats, Floats]:
        """Between these lie 95% of the counts."""
        margin = NORMAL_95 * math.sqrt(self.variance)
        return expected - margin, expected + margin


@dataclass(frozen=True)
class Poisson:
    """Independent cases: the variance is the mean."""

    def residuals(self, counts: Floats, expected: Floats) -> Floats:
        mean = np.maximum(expected, 0) + TINY
        return np.asarray(np.sign(mean - counts) * np.sqrt(np.abs(2 * special.kl_div(counts, mean))))

    def tuned(self, counts: Floats, expected: Floats) -> Self:
        return self

    def misfit(self, counts: Floats, expected: Floats) -> float:
        mean = np.maximum(expected, 0) + TINY
        return float(-2 * np.sum(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1)))

    def threshold(self, count: int, free: int) -> float:
        return NORMAL_95**2

    def spread(self, expected: Floats) -> tuple[Floats, Floats]:
        low, high = (np.ceil(special.pdtrik(q, np.maximum(expected, TINY))) for q in (0.025, 0.975))
        return np.nan_to_num(low), np.nan_to_num(high)


@dataclass(frozen=True)
class NegativeBinomial:
    """Cases that come in clusters: the variance is mean + mean² / dispersion."""

    dispersion: float = 10.0

    def residuals(self, counts: Floats, expected: Floats) -> Floats:
        mean = np.maximum(expected, 0) + TINY
        k = self.dispersion
        deviance = special.kl_div(counts, mean) - special.kl_div(counts + k, mean + k)
        return np.asarray(np.sign(mean - counts) * np.sqrt(np.abs(2 * deviance)))

    def tuned(self, counts: Floats, expected: Floats) -> Self:
        best = minimize_scalar(lambda x: _misfit(counts, expected, math.exp(x)), bounds=(-5, 14), method="bounded")
        return replace(self, dispersion=math.exp(best.x))

    def misfit(self, counts: Floats, expected: Floats) -> float:
        return _misfit(counts, expected, self.tuned(counts, expected).dispersion)

    def threshold(self, count: int, free: int) -> float:
        return Normal().threshold(count, free)

    def spread(self, expected: Floats) -> tuple[Floats, Floats]:
        chance = self.dispersion / (self.dispersion + np.maximum(expected, TINY))
        low, high = (np.ceil(special.nbdtrik(q, self.dispersion, chance)) for q in (0.025, 0.975))
        return np.nan_to_num(low), np.nan_to_num(high)


def _misfit(counts: Floats, expected: Floats, k: float) -> float:
    mean = np.maximum(expected, 0) + TINY
    ways = -special.betaln(counts + 1, k) - np.log(counts + k)
    return float(-2 * np.sum(ways - k * np.log1p(mean / k) + special.xlogy(counts, mean / (mean + k))))


Noise = Normal | Poisson | NegativeBinomial
LAWS: dict[str, Noise] = {"least_squares": Normal(), "poisson": Poisson(), "negative_binomial": NegativeBinomial()}
