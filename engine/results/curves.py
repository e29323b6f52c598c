"""What one method found: curves through time, single random runs, and frames for the canvas."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.results.roles import Roles

QUANTILES = (0.05, 0.5, 0.95)


class Walkers(NamedTuple):
    """One run's walkers, or a sample of them, to animate: frames × walkers."""

    node: Ints
    compartment: Ints


@dataclass(frozen=True, eq=False)
class Playback:
    """The state of each node through time, for the canvas. A large result keeps fewer frames."""

    times: Floats
    states: Floats  # frames × rows × compartments
    rows: Ints | None = None  # the row of each node, where nodes share rows
    walkers: Walkers | None = None

    def at(self, time: float) -> Floats:
        """nodes × compartments, interpolated between frames."""
        place = float(np.interp(time, self.times, np.arange(len(self.times))))
        before, past = int(place), place % 1
        state: Floats = self.states[before]
        if past:
            state = (1 - past) * state + past * self.states[before + 1]
        return state if self.rows is None else state[self.rows]


@dataclass(frozen=True, eq=False)
class RunSample:
    """Single runs of a random method, in the order of their streams: run k pairs up with run k of another scenario."""

    people: float
    outcomes: Mapping[str, Floats]  # a number for each run. "cases" is how many people were ever infected
    totals: Floats  # the first runs × times × compartments, in people
    new_cases: Floats | None = None  # the same runs × times

    def quantiles(self) -> Floats:
        """QUANTILES × times × compartments. Each is a value that some run had."""
        ranks = [round(q * (len(self.totals) - 1)) for q in QUANTILES]
        runs_last = np.ascontiguousarray(self.totals.transpose(1, 2, 0))
        return np.sort(runs_last, axis=2)[:, :, ranks].transpose(2, 0, 1).astype(float)


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves:
    """What one method found. A random method gives its means, `quantiles` and a `sample`."""

    label: str
    times: Floats
    compartments: tuple[str, ...]
    roles: Roles = field(default_factory=Roles)
    totals: Floats  # times × compartments
    quantiles: Floats | None = None  # QUANTILES × times × compartments, of the totals
    sample: RunSample | None = None
    parts: tuple[str, ...] = ()  # groups, communities or rooms
    series: Floats | None = None  # times × parts × compartments
    nodes: Mapping[str, Floats] = field(default_factory=dict)  # the columns of nodes.csv
    playback: Playback | None = None

    def ill(self, amounts: Floats) -> Floats:
        """Those who are ill, from any array whose last axis is the compartments."""
        return np.asarray(amounts[..., [self.compartments.index(name) for name in self.roles.ill]].sum(axis=-1))


def spread_of(values: Floats) -> dict[str, float] | None:
    """How single runs differ, among those that have the value: 9 in 10 lie from `low` to `high`."""
    values = values[~np.isnan(values)]
    if not len(values):
        return None
    low, median, high = np.quantile(values, QUANTILES, method="inverted_cdf")
    return {"mean": values.mean(), "sd": values.std(), "low": low, "median": median, "high": high, "runs": len(values)}


def output_times(duration: float, every: float) -> Floats:
    """Evenly spaced, and ending at the end."""
    count = max(1, int(np.ceil(duration / every * (1 - 1e-12))))
    return np.append(np.round(np.arange(count) * every, 12 - int(np.log10(every))), duration)


def outbreak(curves: Curves, attack_rate: float) -> dict[str, Any]:
    """A method's entry in the summary, with the peak read off the output times."""
    infected = curves.ill(curves.totals)
    top = int(infected.argmax())
    return {
        "attack_rate": float(attack_rate),
        "peak": float(infected[top]),
        "peak_time": float(curves.times[top]),
    }
