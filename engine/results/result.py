"""The one shape of every model's result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from contagraph.engine.arrays import Floats, Ints
from contagraph.engine.network.network import Network
from contagraph.engine.results.figures import Figure, Offer

QUANTILES = (0.05, 0.5, 0.95)


class Note(NamedTuple):
    """A warning in plain words, with the edit that would mend it."""

    text: str
    fix: Offer | None = None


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves:
    """What one method found. A random method gives its means, and `quantiles`."""

    label: str
    times: Floats
    compartments: tuple[str, ...]
    totals: Floats  # times × compartments
    quantiles: Floats | None = None  # QUANTILES × times × compartments, of the totals
    parts: tuple[str, ...] = ()  # groups, communities or rooms
    series: Floats | None = None  # times × parts × compartments
    nodes: Mapping[str, Floats] = field(default_factory=dict)  # the columns of nodes.csv
    playback: Playback | None = None


class NodeMap(NamedTuple):
    """A number for each node, that the canvas can show as a colour. NaN is no value."""

    values: Floats
    percent: bool = False


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """What a run found. `summary` and `save` are public; the rest serves the window and may change."""

    network: Network  # as it was used: with the groups that were found, if any were
    methods: Mapping[str, Curves] = field(default_factory=dict)
    summary: Mapping[str, Any] = field(default_factory=dict)  # plain JSON data
    words: tuple[str, ...] = ()  # what it means, in about three sentences with the numbers in them
    notes: tuple[Note, ...] = ()
    figures: tuple[Figure, ...] = ()
    maps: Mapping[str, NodeMap] = field(default_factory=dict)  # by their labels
    shares: bool = False  # the curves are shares of the population, not people
    time_unit: str = "day"

    def __repr__(self) -> str:
        return f"<Result of {', '.join(self.methods)}>"

    def save(self, folder: str | PathLike[str]) -> None:
        """Write summary.json and the CSV tables into a folder: all of them, or none."""
        from contagraph.engine.results.files import write_results

        write_results(self, Path(folder))
