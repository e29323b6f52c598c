"""One random run in whole people. Each flow and each journey is an event that moves one person, at its rate.

While events are few they are taken one by one, which is exact (Gillespie 1977). When they are many, a leap of length
τ draws a Poisson number of each at the rates halfway through it (the midpoint τ-leap of Gillespie 2001).
"""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats, Ints, bare_kernel, kernel
from contagraph.engine.ode.rates import BIRTHS, FIRST_CASES, TALLIES, Equations, derivative

LEAP = 0.04  # in one leap, a compartment loses at most about this share of its people
FEW = 8.0  # a leap with fewer events than this is not worth its error


class RandomRun(NamedTuple):
    """The arrays of one run, which the kernels change in place.

    Nobody is followed singly. For the attack rate, those who leave a compartment take along their share of its never
    infected.
    """

    state: Floats  # flat, as for the equations
    never: Floats  # of each entry of the state, the expected number who were never infected
    dead: Floats  # 2 × nodes: those who died there, and the expected number of them who were never infected
    infected: Bools  # of each row
    growing: Bools  # of each row: a leap must be short beside the time in which it doubles
    counted: Bools  # of each row: it is part of the attack rate
    columns: Ints  # the shown compartment that each row adds to
    times: Floats
    filled: Ints  # one number: how many of the times are done
    series: Floats  # times × shown compartments × kept parts; the run adds itself to it
    totals: Floats  # times × shown compartments, of this run alone
    kept: Ints  # the kept part that each node adds to


@kernel
def simulate(
    eq: Equations, run: RandomRun, rng: np.random.Generator, t: float, end: float, longest: float, steps: int
) -> float:
    """Carry the run towards `end`, and return the time reached, or NaN where a rate is not a number.

    Each of at most `steps` rounds works out all rates with the equations' own `derivative`. It then leaps if a leap
    would hold more than FEW events, and otherwise waits an exponential time for the next one. No round passes an output
    time. A wait that would is dropped, which is exact, since waits have no memory.
    """
    x = run.state
    slope = np.empty(len(x))
    middle = np.empty(len(x))
    for _ in range(steps):
        derivative(eq, t, x, slope)
        total, fastest = _event_rates(eq, x, run.growing)
        if not total < 1e30:
            return np.nan
        until = min(end, run.times[run.filled[0]], t + longest)
        if total * LEAP > FEW * fastest and total * (until - t) > FEW:
            reached = min(until, t + LEAP / fastest)
            for i in range(len(x)):  # the rates halfway through make the leap accurate to second order
                middle[i] = x[i] + (reached - t) / 2 * slope[i]
            derivative(eq, (t + reached) / 2, middle, slope)
            _fire_events(eq, run, rng, reached - t, 0.0)
        else:
            reached = min(until, t - np.log(1 - rng.random()) / total) if total > 0 else until
            if reached < until:
                _fire_events(eq, run, rng, 0.0, total * rng.random())
        t = reached
        if t >= run.times[run.filled[0]]:
            record_state(run)
        if t >= end:
            break
    return t


@bare_kernel
def _event_rates(eq: Equations, x: Floats, growing: Bools) -> tuple[float, float]:
    """Events in a unit of time, and the fastest rate per head at which a compartment empties or infection grows.

    It reads what `derivative` has just left in `eq`, and sets the rate of a flow out of an empty compartment to 0.
    """
    flows = eq.flows
    flux = eq.flux
    turnover = eq.change
    leaving = eq.leaving
    departures = eq.departures
    rows, nodes = turnover.shape
    total = fastest = 0.0
    for c in range(rows):
        for i in range(nodes):
            turnover[c, i] = departures[i] * leaving[c >> 2, i, c & 3]
            total += turnover[c, i]
    for f in range(len(flows)):
        for i in range(nodes):
            rate = flux[f, i]
            back = int(flux[f, i] < 0)
            source = flows[f, back]
            target = flows[f, 1 - back]
            if source >= 0:
                if x[source * nodes + i] < 1:
                    flux[f, i] = rate = 0.0
                turnover[source, i] += abs(rate)
            if target >= 0 and (growing[target] or source < 0):
                fastest = max(fastest, abs(rate) / max(x[target * nodes + i], 1.0))
            total += abs(rate)
    for c in range(rows):
        for i in range(nodes):
            fastest = max(fastest, turnover[c, i] / max(x[c * nodes + i], 1.0))
    return total, fastest


@kernel
def _fire_events(eq: Equations, run: RandomRun, rng: np.random.Generator, span: float, pick: float) -> None:
    """All the events of a leap of this `span`; or, with a span of 0, the one event at `pick` along the summed rates."""
    flows = eq.flows
    flux = eq.flux
    leaving = eq.leaving
    starts, origins, weights = eq.arrivals
    rows, nodes = eq.change.shape
    for f in range(len(flows)):
        for i in range(nodes):
            rate = abs(flux[f, i])
            back = int(flux[f, i] < 0)
            pick -= rate
            count = _event_count(rng, rate, span, pick)
            if count:
                move_people(run, flows[f, back], flows[f, 1 - back], i, count)
                if not span:
                    return
    for i in range(nodes):
        for k in range(starts[i], starts[i + 1]):
            j = np.int64(origins[k])
            for c in range(rows):
                rate = weights[k] * leaving[c >> 2, j, c & 3]
                pick -= rate
                count = _event_count(rng, rate, span, pick)
                if count:
                    moved, never_infected = _take(run.state, run.never, c * nodes + j, count)
                    run.state[c * nodes + i] += moved
                    run.never[c * nodes + i] += never_infected
                    if not span:
                        return


@kernel
def _event_count(rng: np.random.Generator, rate: float, span: float, pick: float) -> float:
    """How often an event happens: in a leap, a Poisson number; otherwise once, if its rate has used `pick` up."""
    if not span:
        return 1.0 if pick < 0 else 0.0
    mean = rate * span
    if mean < 1e12:
        return float(rng.poisson(mean))
    return float(np.floor(mean + np.sqrt(mean) * rng.standard_normal()))  # so large a one is normal


@bare_kernel
def _take(x: Floats, never: Floats, place: int, count: float) -> tuple[float, float]:
    """Take out as many as there are, up to `count`. Returns that number, and the never infected among them."""
    count = min(count, x[place])
    never_infected = count * never[place] / x[place] if count else 0.0
    x[place] -= count
    never[place] -= never_infected
    return count, never_infected


@bare_kernel
def move_people(run: RandomRun, source: int, target: int, node: int, count: float) -> None:
    """From one row to another at a node. A negative row is the outside."""
    x = run.state
    never = run.never
    nodes = len(run.kept)
    never_infected = count
    if source >= 0:
        count, never_infected = _take(x, never, source * nodes + node, count)
    elif run.counted[target]:
        x[BIRTHS - TALLIES] += count
    if target < 0:
        if run.counted[source]:
            run.dead[0, node] += count
            run.dead[1, node] += never_infected
        return
    x[target * nodes + node] += count
    if not run.infected[target]:
        never[target * nodes + node] += never_infected
    elif run.counted[target]:
        x[FIRST_CASES - TALLIES] += never_infected


@bare_kernel
def record_state(run: RandomRun) -> None:
    """Add the present state to the curves, as that of the next output time."""
    x = run.state
    series = run.series
    totals = run.totals
    kept = run.kept
    at = run.filled[0]
    for c, column in enumerate(run.columns):
        for i in range(len(kept)):
            series[at, column, kept[i]] += x[c * len(kept) + i]
            totals[at, column] += x[c * len(kept) + i]
    run.filled[0] += 1
