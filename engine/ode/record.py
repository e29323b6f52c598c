"""What is kept of a solution: the state at the output times, and peaks and arrivals wherever they fall.

An integrator hands over each step as a quartic for every unknown: its values and slopes at both ends, and the
coefficient of x²(1 − x)². This is the dense output of Hairer, Nørsett and Wanner (1993), section II.6.
"""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints, bare_kernel
from contagraph.engine.ode.rates import TALLIES

Quartic = tuple[float, float, float, float, float]  # y₀, y₁, h y′₀, h y′₁, and the quartic coefficient
HALVINGS = 24  # of a step, in the search for a peak or an arrival


class Record(NamedTuple):
    """The arrays that a solution is written into. `solve.blank_record` makes them, and `record_step` fills them in."""

    times: Floats
    filled: Ints  # one number: how many of the times are done
    series: Floats  # times × shown compartments × kept parts
    columns: Ints  # the shown compartment that each row adds to
    kept: Ints  # the kept part that each part adds to; empty where each is kept
    tallies: Floats  # times × running totals
    ill: Ints  # the rows whose sum is watched for its peak
    infected: Ints  # likewise, but only in total; empty where they are the same rows
    peaks: Floats  # of the ill in each part, of the ill in all, and of the infected in all
    peak_times: Floats
    thresholds: Floats  # the level at which the infection has arrived in each part
    arrivals: Floats  # the time at which it did; NaN until then


@bare_kernel
def record_step(
    record: Record, rows: int, t: float, end: float, y0: Floats, y1: Floats, f0: Floats, f1: Floats, quartic: Floats
) -> None:
    """Record the step from `t` to `end`, given the flat state y and its slope f at both ends.

    Each output time within the step is read off the quartics. Then the quartics of the ill rows are added up, for each
    part and for all, and each sum is searched for a peak and for its arrival.
    """
    h = end - t
    parts = (len(y0) - TALLIES) // rows
    times = record.times
    filled = record.filled
    series = record.series
    kept = record.kept
    while filled[0] < len(times) and times[filled[0]] <= end:
        at = filled[0]
        x = (times[at] - t) / h
        for c in range(len(record.columns)):
            column = record.columns[c]
            first = np.uint64(c * parts)  # unsigned, so that indexing needs no check for negatives
            for i in range(parts):
                j = first + np.uint64(i)
                value = max(_interpolate(x, y0[j], y1[j], h * f0[j], h * f1[j], quartic[j]), 0.0)
                series[at, column, kept[i] if len(kept) else i] += value
        for i in range(TALLIES):
            m = rows * parts + i
            record.tallies[at, i] = _interpolate(x, y0[m], y1[m], h * f0[m], h * f1[m], quartic[m])
        filled[0] += 1
    total = (0.0, 0.0, 0.0, 0.0, 0.0)
    for i in range(parts):
        ill = (0.0, 0.0, 0.0, 0.0, 0.0)
        for k in range(len(record.ill)):
            m = record.ill[k] * parts + i
            ill = _plus(ill, (y0[m], y1[m], h * f0[m], h * f1[m], quartic[m]))
        _watch(record.peaks, record.peak_times, record.thresholds, record.arrivals, i, ill, t, h)
        total = _plus(total, ill)
    _watch(record.peaks, record.peak_times, record.thresholds, record.arrivals, parts, total, t, h)
    if len(record.infected):
        total = (0.0, 0.0, 0.0, 0.0, 0.0)
        for k in range(len(record.infected)):
            for m in range(record.infected[k] * parts, (record.infected[k] + 1) * parts):
                total = _plus(total, (y0[m], y1[m], h * f0[m], h * f1[m], quartic[m]))
    _watch(record.peaks, record.peak_times, record.thresholds, record.arrivals, parts + 1, total, t, h)


@bare_kernel
def _plus(a: Quartic, b: Quartic) -> Quartic:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]


@bare_kernel
def _interpolate(x: float, y0: float, y1: float, rise0: float, rise1: float, quartic: float) -> float:
    """The value at the share `x` of a step."""
    gain = y1 - y0
    return y0 + x * (gain + (1 - x) * (rise0 - gain + x * (2 * gain - rise0 - rise1 + (1 - x) * quartic)))


@bare_kernel
def _watch(
    peaks: Floats, peak_times: Floats, thresholds: Floats, arrivals: Floats, i: int, curve: Quartic, t: float, h: float
) -> None:
    """Note a new peak of curve `i` in this step, and its first crossing of the threshold."""
    x = _peak_at(curve) if curve[2] > 0 > curve[3] else 1.0
    top = _interpolate(x, *curve) if x < 1 else curve[1]
    if top > peaks[i]:
        peaks[i] = top
        peak_times[i] = t + x * h
    if top >= thresholds[i] and np.isnan(arrivals[i]):
        arrivals[i] = t + h * _crossing(curve, x, thresholds[i])


@bare_kernel
def _peak_at(curve: Quartic) -> float:
    """Where a curve that first rises and then falls is highest, by bisection."""
    low, high = 0.0, 1.0
    for _ in range(HALVINGS):
        x = (low + high) / 2
        low, high = (x, high) if _interpolate(x + 1e-4, *curve) > _interpolate(x - 1e-4, *curve) else (low, x)
    return (low + high) / 2


@bare_kernel
def _crossing(curve: Quartic, high: float, level: float) -> float:
    """Where a curve reaches the level, between 0 and `high`, by bisection."""
    low = 0.0
    for _ in range(HALVINGS):
        x = (low + high) / 2
        low, high = (x, high) if _interpolate(x, *curve) < level else (low, x)
    return high
