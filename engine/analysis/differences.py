"""How far two results differ, and how much of that may be chance.

Scenarios share their seed, so run k of one pairs up with run k of another (common random numbers). The interval on a
difference comes from those pairs, and is narrower than two separate intervals would be.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.models.contact.measures.table import COUNTED
from contagraph.engine.results.curves import Curves

BATCHES = 20  # a peak is read off a mean curve, so its spread is found from the mean curves of batches of runs
COMPARED = {
    "attack_rate": "Ever infected",
    "peak": "Peak",
    "peak_time": "Peak at",
    "effective_resistance": "Effective resistance",
    **COUNTED,
}


class MethodResult(NamedTuple):
    """One method of one scenario."""

    figures: Mapping[str, Any]  # its entry in the summary
    curves: Curves
    shares: bool  # its curves are shares, not people


class Difference(NamedTuple):
    change: float
    margin: float  # half the width of the 95% interval; NaN where there is no chance in it

    @property
    def may_be_chance(self) -> bool:
        return abs(self.change) < self.margin


def paired_margin(these: Floats, those: Floats) -> float:
    """Half the width of the 95% interval of the mean difference, by Student's t."""
    from scipy.special import stdtrit

    pairs = min(len(these), len(those))
    if pairs < 2:
        return np.nan
    return float(stdtrit(pairs - 1, 0.975) * np.std(these[:pairs] - those[:pairs], ddof=1) / np.sqrt(pairs))


def differences(before: MethodResult, after: MethodResult) -> dict[str, Difference]:
    """Of each figure that both have."""
    ours = _single_values(before)
    theirs = _single_values(after)
    found = {}
    for key in COMPARED:
        if before.figures.get(key) is None or after.figures.get(key) is None:
            continue
        if key == "peak" and before.shares != after.shares:
            continue
        margin = np.nan
        if key in ours and key in theirs:
            # The kept runs show the spread; the mean is over all runs, and so surer.
            margin = paired_margin(theirs[key], ours[key]) * np.sqrt(_share_kept(before, key))
        found[key] = Difference(after.figures[key] - before.figures[key], margin)
    return found


def _single_values(side: MethodResult) -> dict[str, Floats]:
    """Each figure of each run, or of each batch."""
    sample = side.curves.sample
    if sample is None:
        return {}
    values = {"attack_rate": sample.outcomes["cases"] / sample.people, **sample.outcomes}
    batches = np.array_split(side.curves.ill(sample.totals), min(BATCHES, len(sample.totals)))
    means = np.array([batch.mean(axis=0) for batch in batches])
    values["peak"] = means.max(axis=1) / (sample.people if side.shares else 1)
    values["peak_time"] = side.curves.times[means.argmax(axis=1)]
    return values


def _share_kept(side: MethodResult, key: str) -> float:
    """The share of all runs that a figure's spread is taken from."""
    sample = side.curves.sample
    assert sample
    runs = len(sample.outcomes["cases"])
    return float((len(sample.totals) if key.startswith("peak") else runs) / side.figures.get("runs", runs))
