"""SIR in full, and as one equation: for S with I = Ψ[S], or for I with S = Φ[I] (Colangeli and Muntean 2021).

    dS/dt = −b S I,   dI/dt = b S I − γ I,   Ψ[S] = I₀ + S₀ − S + (γ/b) ln(S/S₀)

Ψ is exact. Its inverse Φ needs both real branches of Lambert's W, which meet at the peak.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError

SirCurves = tuple[Floats, Floats]  # S and I at each time


@dataclass(frozen=True)
class Sir:
    """One SIR epidemic, and each way to solve it. `full`, `from_s`, `from_i` and `by_iteration` all give S and I."""

    b: float
    gamma: float
    s0: float
    i0: float
    check: Callable[[], None] = lambda: None

    @property
    def threshold(self) -> float:
        """S at the peak."""
        return self.gamma / self.b

    @cached_property
    def _rise(self) -> float:
        """From I at the start to the top of Ψ, which lies in the past where S starts below the threshold."""
        ratio = self.s0 / self.threshold
        return max(0.0, float(self.threshold * (ratio - 1 - np.log(ratio))))

    @property
    def top(self) -> float:
        """The highest value of Ψ: I at the peak."""
        return self.i0 + self._rise

    def psi(self, susceptible: Floats) -> Floats:
        return np.asarray(self.i0 + self.s0 - susceptible + self.threshold * np.log(susceptible / self.s0))

    def phi(self, infected: Floats, before_peak: bool) -> Floats:
        """Lambert's W₋₁ before the peak, and W₀ after."""
        depth = np.sqrt(2 * np.maximum(self.top - infected, 0) / self.threshold)
        return self.threshold * _lambert_branches(depth if before_peak else -depth)

    def iterated(self, infected: Floats, iterations: int | Ints) -> Floats:
        """The iteration from Φ = I. It is held at the whole population where it runs away."""
        guess = infected
        everyone = max(1.0, self.s0 + self.i0)
        for done in range(np.max(iterations)):
            exponent = np.minimum((infected - self.i0 + guess - self.s0) / self.threshold, np.log(everyone / self.s0))
            guess = np.where(done < iterations, self.s0 * np.exp(exponent), guess)
        return guess

    def full(self, times: Floats) -> SirCurves:
        """Both equations, in logarithms, so that a tiny I keeps its digits."""
        logs = self._solve(lambda y: (-self.b * np.exp(y[1]), self.b * np.exp(y[0]) - self.gamma), self._logs, times)
        return np.exp(logs[0]), np.exp(logs[1])

    def from_s(self, times: Floats) -> SirCurves:
        def infected(drop: Floats) -> Floats:  # Ψ, in terms of ln(S / S0), so that a tiny I0 keeps its digits
            return np.maximum(self.i0 - self.s0 * np.expm1(drop) + self.threshold * drop, 0)

        drop = self._solve(lambda y: -self.b * infected(y), [0.0], times, 1e-11 * min(1, self.i0 / self.s0))[0]
        return self.s0 * np.exp(drop), infected(drop)

    def from_i(self, times: Floats) -> SirCurves:
        """In z, where I = top / cosh² z: the equation for I itself would come to rest at the peak."""
        z = self._solve(self._dz_dt, [self._z0], times)[0]
        susceptible = self.threshold * _lambert_branches(-self._width * np.tanh(z))
        return susceptible, self.top / np.cosh(np.minimum(np.abs(z), 350)) ** 2

    def by_iteration(self, times: Floats, iterations: Ints, start: float) -> SirCurves:
        """One row for each number of iterations, from I = `start` at the first time."""

        def growth(logs: Floats) -> Floats:  # where the iteration runs away, so would I: it is held at twice the top
            infected = np.exp(np.minimum(logs, np.log(10 * self.top)))
            return (self.b * self.iterated(infected, iterations) - self.gamma) * (1 - (infected / (2 * self.top)) ** 40)

        infected = np.exp(self._solve(growth, np.full(len(iterations), np.log(start)), times, 1e-9))
        return self.iterated(infected, iterations[:, None]), infected

    @cached_property
    def peak_time(self) -> float:
        """The time for z to reach 0."""
        if self._z0 >= 0:
            return 0.0
        return float(solve_ivp(lambda z, t: 1 / self._dz_dt(np.array([z])), (self._z0, 0), [0.0], rtol=1e-10).y[0, -1])

    @property
    def _logs(self) -> Floats:
        return np.log([self.s0, self.i0])

    @property
    def _width(self) -> float:
        return float(np.sqrt(2 * self.top / self.threshold))

    @property
    def _z0(self) -> float:
        return float(np.sign(self.threshold - self.s0) * np.arcsinh(np.sqrt(self._rise / self.i0)))

    def _dz_dt(self, z: Floats) -> Floats:
        """The reduced equation for I, in the variable z of `from_i`."""
        depth = -self._width * np.tanh(z)
        ratio = np.where(
            np.abs(depth) < 1e-4, 1 + depth / 3, (_lambert_branches(depth) - 1) / np.where(depth, depth, 1)
        )
        return self.gamma * self._width * ratio / 2

    def _solve(
        self, slope: Callable[[Floats], ArrayLike], start: ArrayLike, times: Floats, floor: float = 1e-11
    ) -> Floats:
        def checked(time: float, state: Floats) -> ArrayLike:
            self.check()
            return slope(state)

        with np.errstate(all="ignore"):
            solved = solve_ivp(checked, times[[0, -1]], start, "LSODA", times, rtol=1e-11, atol=floor)
        if not solved.success or not np.isfinite(solved.y).all():
            raise InputError("The equations cannot be followed with rates this far apart.", "model.b")
        return np.asarray(solved.y)


def _lambert_branches(depth: Floats) -> Floats:
    """The w for which w − 1 − ln w = depth² / 2: above 1 for a positive depth, and below 1 for a negative one."""
    level = 1 + depth**2 / 2
    w = -lambertw(-np.exp(-level), np.where(depth > 0, -1, 0), tol=1e-14).real
    if (far := (level > 600) & (depth > 0)).any():  # where the argument of W would underflow
        w = np.where(far, level, w)
        for _ in range(5):
            w[far] = level[far] + np.log(w[far])
    series = 1 + depth + depth**2 / 3 + depth**3 / 36 - depth**4 / 270  # W itself loses digits at its branch point
    return np.where(np.abs(depth) < 2e-2, series, w)
