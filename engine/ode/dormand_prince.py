"""The explicit Runge–Kutta method of Dormand and Prince (1980), of order 5 with an error estimate of order 4.

A step of length h takes seven slopes, k_s = f(t + c_s h, y + h Σ_r a_sr k_r); the last point is the new state, so its
slope opens the next step. It is written out here, and not taken from SciPy, so that the whole loop is compiled, and
because epidemics need two things more: no compartment goes below 0, and infection is followed however rare it gets.
"""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats, bare_kernel, kernel
from contagraph.engine.ode.rates import TALLIES, Equations, derivative
from contagraph.engine.ode.record import Record, record_step

# How `advance` went. PAUSED: it used up its steps. STIFF: likewise, and stability kept many of them short.
# STUCK: even the shortest step fails. BROKEN: a rate is not a number.
DONE, PAUSED, STIFF, STUCK, BROKEN = range(5)
NOTHING = 1e-280  # below this a number is 0, before arithmetic on it turns slow
DEPTH = 1e-18  # infection is followed in relative terms down to this share of its largest value at the time

# Butcher's tableau: c, a, the difference between the two orders' weights, and the weights of the dense output.
_NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
_COUPLING = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR_WEIGHTS = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
_DENSE_WEIGHTS = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)


class Control(NamedTuple):
    """How exactly the equations are followed."""

    tolerance: float
    floors: Floats  # below these, errors are absolute
    infected: Bools  # the rows that are followed however small they get
    longest: float  # step
    shortest: float  # a step this short is taken whatever its error: it crosses a jump in a rate


@kernel
def advance(
    eq: Equations, y: Floats, t: float, end: float, h: float, steps: int, control: Control, record: Record
) -> tuple[int, float, float]:
    """Carry `y` towards `end` in at most `steps` tries. Returns how it went, the time reached and the next step.

    Each try takes the six new slopes, and estimates its error from the difference of the two orders. Past the
    tolerance, it is tried again shorter. Otherwise it is recorded, and becomes the state. Either way the next step is
    this one times 0.9 error^(−1/5), the usual rule for order 5, kept between a fifth and five times.
    """
    size = len(y)
    k = np.zeros((7, size))
    new = np.empty(size)
    before = np.empty(size)
    quartic = np.empty(size)
    floors = control.floors.copy()
    derivative(eq, t, y, k[0])
    forced = 0  # steps in a row that were taken despite their error
    limited = 0  # steps whose length was set by stability, and not by accuracy
    for _ in range(steps):
        h = max(min(h, control.longest), control.shortest)
        last = t + 1.01 * h >= end  # stretched a little, so as to leave no sliver
        step = end - t if last else h
        for s in range(1, 7):
            # The last two points are both at the step's end. Both are kept, for the test of stability.
            point = before if s == 5 else new
            _stage_point(y, k, _COUPLING[s], s, step, point)
            derivative(eq, t + _NODES[s] * step, point, k[s])
        lower_floors(y, control.infected, floors)
        error = _error_estimate(y, new, k, step, floors, quartic) / control.tolerance
        if not error <= 1 and h > control.shortest:
            h = step * (max(0.2, 0.9 * error**-0.2) if error < np.inf else 0.1)
            continue
        forced = 0 if error <= 1 else forced + 1
        if not error < np.inf or forced > 20 or (forced and _moves_many(y, new, control.floors)):
            return BROKEN if not error < np.inf else STUCK, t, h
        limited += _at_stability_limit(new, before, k, step)
        for i in range(size):
            total = 0.0
            for s in range(7):
                total += _DENSE_WEIGHTS[s] * k[s, i]
            quartic[i] = step * total
        reached = end if last else t + step
        record_step(record, len(control.infected), t, reached, y, new, k[0], k[6], quartic)
        t, emptied = reached, 0
        for i in range(size):
            # A compartment about to run out is emptied, or the stages would hover about 0 for ever.
            spent = (new[i] + step * k[6, i] < 0) & (k[6, i] < 0) & ((forced > 0) | (new[i] < 1e-7 * floors[i]))
            y[i] = new[i] if new[i] > NOTHING and not spent else 0.0
            k[0, i] = k[6, i]
            emptied += spent
        if emptied:
            derivative(eq, t, y, k[0])
        if last:
            return DONE, t, h
        h = step * min(5.0, 0.9 * max(error, 1e-10) ** -0.2)
    return STIFF if limited > steps // 4 else PAUSED, t, h


@bare_kernel
def _stage_point(y: Floats, k: Floats, weights: Floats, count: int, step: float, out: Floats) -> None:
    """out = y + step Σ weights[s] k[s], over the first `count` slopes. The first three share one pass."""
    a = step * weights[0]
    b = step * weights[1]
    c = step * weights[2]
    for i in range(len(y)):
        out[i] = y[i] + (a * k[0, i] + b * k[1, i] + c * k[2, i] if count > 2 else a * k[0, i])
    if count == 2:
        for i in range(len(y)):
            out[i] += b * k[1, i]
    for s in range(3, count):
        a = step * weights[s]
        for i in range(len(y)):
            out[i] += a * k[s, i]


@bare_kernel
def lower_floors(y: Floats, infected: Bools, floors: Floats) -> None:
    """Set the floors of the infected rows far below the largest of them, so that their errors stay relative.

    Between waves the infection may fall by any factor, and the next wave's timing depends on how far.
    """
    parts = (len(y) - TALLIES) // len(infected)
    top = 0.0
    for c in range(len(infected)):
        if infected[c]:
            row = y[c * parts :]
            for i in range(parts):
                top = max(top, row[i])
    for c in range(len(infected)):
        if infected[c] and top > 0:
            row = floors[c * parts :]
            for i in range(parts):
                row[i] = max(DEPTH * top, 1e20 * NOTHING)


@bare_kernel
def _error_estimate(y: Floats, new: Floats, k: Floats, step: float, floors: Floats, scratch: Floats) -> float:
    """The largest relative error of any unknown; infinite where one is not a number."""
    for i in range(len(y)):
        total = 0.0
        for s in range(7):
            total += _ERROR_WEIGHTS[s] * k[s, i]
        # Going below 0 is an error too: the step has passed the moment when a compartment ran out.
        # The term 0 × new passes a NaN or an infinity on, which max() would drop.
        scratch[i] = (abs(step * total) + max(-new[i], 0.0)) / (max(y[i], abs(new[i])) + floors[i]) + 0 * new[i]
    worst = total = 0.0
    for i in range(len(y)):
        worst = max(worst, scratch[i])
        total += scratch[i]
    return worst if total < np.inf else np.inf


@bare_kernel
def _moves_many(y: Floats, new: Floats, floors: Floats) -> bool:
    """Whether the shortest step moves too many people to be taken on trust."""
    worst = 0.0
    for i in range(len(y)):
        worst = max(worst, abs(new[i] - y[i]) / floors[i])
    return worst > 1e-2


@bare_kernel
def _at_stability_limit(new: Floats, before: Floats, k: Floats, step: float) -> bool:
    """Hairer's test: the last two stages share a time, so their slopes tell the fastest rate."""
    slopes = states = 0.0
    for i in range(len(new)):
        slopes += abs(k[6, i] - k[5, i])
        states += abs(new[i] - before[i])
    return step * slopes > 1.5 * states
