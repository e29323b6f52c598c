"""Maximum likelihood and profile-likelihood intervals, for any curve with parameters in the unit cube.

The misfit is −2 log likelihood. An interval holds the values at which, with all other parameters fitted again, the
misfit rises by less than a threshold (Venzon and Moolgavkar 1988).
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from contagraph.engine.analysis.fit.noise import Noise
from contagraph.engine.base.arrays import Floats

SCREENED = 30  # points that are looked at for each parameter, to choose where to start
OPTIMISER_STEPS = 150
PROFILE_STEPS = 40
STRIDE = 0.06  # of the search along ridges for other optima
DEEPEST_PASS = 100  # the rise in misfit at which that search turns back
NUDGE = 1e-6  # for slopes by differences


class Point(NamedTuple):
    x: Floats
    misfit: float


Path = list[Point]  # from the best fit to one end of an interval


@dataclass(frozen=True)
class Likelihood:
    """The searches on one set of counts. It keeps no state, and knows nothing of models.

    `starts` and `hop` propose points, `optimise` goes from one to the nearest best fit, and `other_optima` looks for
    more. `interval` and `interval_of` then follow the profiles out from a best fit.
    """

    counts: Floats
    curve: Callable[[Floats], Floats]  # the expected counts
    noise: Noise

    def at(self, x: Floats) -> Point:
        return Point(x, self.noise.misfit(self.counts, self.curve(x)))

    def tuned(self, x: Floats) -> Noise:
        return self.noise.tuned(self.counts, self.curve(x))

    def starts(self, first: Floats, count: int, rng: np.random.Generator) -> list[Floats]:
        """The present values, and the most promising points of a Latin hypercube."""
        size = max(SCREENED * len(first), 4 * count) if count > 1 else 0
        cube = (
            rng.permuted(np.tile(np.arange(size), (len(first), 1)), axis=1).T + rng.random((size, len(first)))
        ) / size
        return [first, *(point.x for point in sorted(map(self.at, cube), key=lambda point: point.misfit)[: count - 1])]

    def hop(self, best: Floats, rng: np.random.Generator) -> Floats:
        """A promising start that keeps about half of the best fit: one wave may be right while another is not."""
        shape = SCREENED * len(best), len(best)
        redrawn = rng.permuted(np.tile(np.arange(len(best)) % 2 == 0, (shape[0], 1)), axis=1)
        return min(map(self.at, np.where(redrawn, rng.random(shape), best)), key=lambda point: point.misfit).x

    def optimise(self, x: Floats) -> Point:
        """The nearest best fit. The noise's own parameter is tuned in turn with the others."""
        best = self.at(x)
        for _ in range(4):
            found = self.at(_minimum(self._residuals(self.tuned(best.x)), best.x, 1e-10, OPTIMISER_STEPS))
            gain = best.misfit - found.misfit
            best = min(best, found, key=lambda point: point.misfit)
            if gain < 1e-4:
                break
        return best

    def _residuals(self, noise: Noise) -> Callable[[Floats], Floats]:
        return lambda x: noise.residuals(self.counts, self.curve(x))

    def covariance(self, x: Floats) -> Floats:
        """Of the quadratic approximation, kept finite by the cube's own width."""
        jacobian = _slopes(self._residuals(self.tuned(x)), x)
        _, sizes, axes = np.linalg.svd(np.vstack([jacobian, 3 * np.eye(len(x))]), full_matrices=False)
        return np.asarray(axes.T / sizes**2 @ axes)

    def _held(self, noise: Noise, k: int, value: float, guess: Floats, tolerance: float = 1e-6) -> Floats:
        """The best fit in which parameter k has this value."""
        residuals = self._residuals(noise)
        value = min(max(value, 0), 1)
        rest = _minimum(lambda rest: residuals(np.insert(rest, k, value)), np.delete(guess, k), tolerance, 40)
        return np.insert(rest, k, value)

    def other_optima(self, best: Point, k: int) -> Iterator[Point]:
        """Other good fits along one parameter's profile. New cases often suit both a short and a long illness."""
        noise = self.tuned(best.x)
        for stride in (-STRIDE, STRIDE):
            here = best
            move = np.zeros(len(best.x))
            while 0 < here.x[k] + stride / 2 < 1 and here.misfit < best.misfit + DEEPEST_PASS:
                there = self.at(self._held(noise, k, here.x[k] + stride, here.x + move, 1e-2))
                if there.misfit < here.misfit - 0.1:
                    yield self.optimise(there.x)
                    break
                move = there.x - here.x
                here = there

    def interval(self, best: Point, k: int) -> Iterator[Path]:
        """The lower and the upper end for one parameter."""
        held = partial(self._held, self.tuned(best.x), k)
        covariance = self.covariance(best.x)
        for sign in (-1, 1):
            yield self._walk(best, lambda x: float(x[k]), held, sign * covariance[k] / math.sqrt(covariance[k, k]))

    def interval_of(self, best: Point, quantity: Callable[[Floats], float]) -> Iterator[Path]:
        """The same for a quantity that follows from the parameters, held in place by a stiff spring."""
        residuals = self._residuals(self.tuned(best.x))
        covariance = self.covariance(best.x)
        slopes = _slopes(lambda x: np.array([quantity(x)]), best.x)[0]
        error = math.sqrt(max(slopes @ covariance @ slopes, 0))

        def held(value: float, guess: Floats) -> Floats:
            return _minimum(lambda x: np.append(residuals(x), 20 * (quantity(x) - value) / error), guess, 1e-6, 40)

        for sign in (-1, 1):
            direction = sign * covariance @ slopes / max(error, 1e-300)
            yield self._walk(best, quantity, held, direction) if error > 1e-12 else [best]

    def _walk(
        self, best: Point, quantity: Callable[[Floats], float], held: Callable[[float, Floats], Floats], move: Floats
    ) -> Path:
        """Follow the profile outwards until the misfit has risen by the threshold. `move` is one standard error.

        The rise is counted from `best.misfit`, which around a lesser optimum is that of the best.
        Each step starts from the last point inside, so a step that loses a narrow ridge is only retried shorter.

        `height` and `goal` are square roots of rises, which grow about evenly with the distance, so each step is aimed
        at the goal by linear extrapolation.
        """
        goal = math.sqrt(self.noise.threshold(len(self.counts), len(best.x)))
        path = [best]
        height = math.sqrt(max(self.at(best.x).misfit - best.misfit, 0))
        step = (quantity(np.clip(best.x + 1e-3 * move, 0, 1)) - quantity(best.x)) * 1e3
        if not step:
            return path
        slope = move / step
        step = step * min(goal - height, 0.15 / np.abs(move).max())
        for _ in range(PROFILE_STEPS):
            here = quantity(path[-1].x)
            point = self.at(held(here + step, np.clip(path[-1].x + step * slope, 0, 1)))
            moved = quantity(point.x) - here
            reached = math.sqrt(max(point.misfit - best.misfit, 0))
            if abs(reached - goal) < 0.003 * goal:
                return [*path, point]
            if reached > goal:
                step = (moved if 0 < moved / step < 1 else step) * max((goal - height) / (reached - height), 0.1)
                continue
            if moved / step < 0.02:  # held back by the limits
                return [*path, point]
            slope = (point.x - path[-1].x) / moved
            ahead = (goal - reached) / (reached - height) if reached > height else math.inf
            step = moved * min(ahead, 3, 0.25 / np.abs(point.x - path[-1].x).max())
            path = [*path, point]
            height = reached
        return path

    def plausible(self, best: Point, rng: np.random.Generator, tries: int) -> Iterator[Floats]:
        """Points near the rim of the region in which the misfit is within the threshold."""
        threshold = self.noise.threshold(len(self.counts), len(best.x))
        sizes, axes = np.linalg.eigh(self.covariance(best.x))
        for direction in rng.normal(size=(tries, len(best.x))):
            move = axes @ (np.sqrt(np.abs(sizes) * threshold) * direction / np.linalg.norm(direction))
            for _ in range(3):
                point = self.at(np.clip(best.x + move, 0, 1))
                if (rise := point.misfit - best.misfit) <= 1.05 * threshold:
                    yield point.x
                    break
                move = move * max(math.sqrt(threshold / rise), 0.2)


def _slopes(function: Callable[[Floats], Floats], x: Floats) -> Floats:
    here = function(x)
    nudges = np.where(x > 0.5, -NUDGE, NUDGE)
    return np.column_stack([(function(x + row) - here) / row.sum() for row in np.diag(nudges)])


def _minimum(residuals: Callable[[Floats], Floats], x: Floats, tolerance: float, steps: int) -> Floats:
    if not len(x):
        return x
    # Shifted away from 0, since SciPy's steps are relative to the size of x.
    with np.errstate(all="ignore"):
        found = least_squares(
            lambda shifted: residuals(shifted - 1),
            np.clip(x, 0, 1) + 1,
            bounds=(1, 2),
            diff_step=NUDGE / 10,
            ftol=tolerance,
            xtol=1e-10,
            max_nfev=steps,
        )
    return np.asarray(found.x - 1)
