"""Links as a file lists them, and the network that they add up to."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text.texttable import first_true
from contagraph.engine.network.network import ALWAYS, Attribute, Network


@dataclass(frozen=True, eq=False)
class Links:
    """What every reader of networks returns: a link for each row or entry, with its repeats, loops and zeros.

    `network` then settles the direction, cleans the links up and notes what it did, in the same way for every format.
    `source` and `target` index into `names`.
    """

    names: Sequence[str]
    source: Ints
    target: Ints
    weight: Floats
    one_way: Bools | bool | None = None  # for each link or for all; None where the file does not say
    step: Ints | None = None
    period: int | None = None
    groups: Sequence[str | None] | None = None
    positions: ArrayLike = np.nan
    attributes: dict[str, tuple[Attribute, ...]] = field(default_factory=dict)

    def __getitem__(self, rows: Ints | Bools) -> Self:
        return replace(
            self,
            source=self.source[rows],
            target=self.target[rows],
            weight=self.weight[rows],
            step=None if self.step is None else self.step[rows],
            one_way=self.one_way[rows] if isinstance(self.one_way, np.ndarray) else self.one_way,
        )

    def pair_keys(self, directed: bool) -> Ints:
        """Equal for links between the same nodes at the same step."""
        a, b = self.source, self.target
        a, b = (a, b) if directed else (np.minimum(a, b), np.maximum(a, b))
        keys = a.astype(np.int64) * len(self.names) + b
        return keys if self.step is None else keys * (int(self.step.max(initial=0)) + 2) + self.step + 1  # ALWAYS is −1

    def merged(self, directed: bool) -> Self:
        """Repeats added up, each in the place of its first row.

        Sorted by pair, repeats form runs. Each link adds its weight to the earliest row of its run.
        """
        keys = self.pair_keys(directed)
        if _count_distinct(keys) == len(keys):
            return self
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        first = np.empty(len(keys), np.int64)
        first[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(keys)))
        sums = np.asarray(np.bincount(first, self.weight, len(keys)), float)
        return replace(self, weight=sums)[first == np.arange(len(keys))]

    def undirected_if_symmetric(self, notes: list[str]) -> Self:
        """For the entries of a matrix: where each has an equal one opposite, a pair counts once."""
        there = self.pair_keys(directed=True)
        back = replace(self, source=self.target, target=self.source).pair_keys(directed=True)
        a = np.argsort(there)
        b = np.argsort(back)
        if not (np.array_equal(there[a], back[b]) and np.allclose(self.weight[a], self.weight[b], rtol=1e-9, atol=0)):
            notes.append("The matrix is not symmetric: links go from the row to the column.")
            return replace(self, one_way=True)
        notes.append("The matrix is symmetric: each pair is one undirected link.")
        return replace(self[self.source <= self.target], one_way=False)

    def network(self, options: ReadOptions, notes: list[str]) -> Network:
        """The network, which is directed as stated, or else if any link of the file is one way."""
        if (k := first_true(~np.isfinite(self.weight) | (self.weight < 0))) is not None:
            ends = f"“{self.names[self.source[k]]}” to “{self.names[self.target[k]]}”"
            raise InputError(f"The link from {ends} has the weight {self.weight[k]:g}: it must be a number, 0 or more.")
        directed = self.one_way is not None and bool(np.any(self.one_way))
        if directed and options.directed is False:
            notes.append("The file gives directions. They were dropped, and the weights of the two ways added up.")
        directed = directed if options.directed is None else options.directed
        links = self._without(self.source == self.target, "from a node to itself", notes)
        links = links._without(links.weight == 0, "of weight 0", notes)
        links = links._both_ways(notes) if directed else links
        if not options.each_contact:
            links = links._merged_with_note(directed, notes)
        with np.errstate(over="ignore"):
            weight = links.weight * options.scale
        return Network.build(
            self.names,
            links.source,
            links.target,
            weight,
            ALWAYS if links.step is None else links.step,
            groups=self.groups,
            positions=self.positions,
            attributes=self.attributes,
            directed=directed,
            period=self.period,
            notes=dict.fromkeys(notes),
        )

    def _without(self, rows: Bools, why: str, notes: list[str]) -> Self:
        if not (count := int(rows.sum())):
            return self
        notes.append(f"Left out {counted(count, 'link')} {why}.")
        return self[~rows]

    def _both_ways(self, notes: list[str]) -> Self:
        """In a directed network, a link that the file calls undirected becomes two."""
        count = len(self.source)
        mutual = np.flatnonzero(~np.broadcast_to(True if self.one_way is None else self.one_way, count))
        if not len(mutual):
            return self
        notes.append(f"Undirected links ({len(mutual):,}) were given both directions.")
        links = self[np.concatenate([np.arange(count), mutual])]
        links.source[count:], links.target[count:] = self.target[mutual], self.source[mutual]
        return links

    def _merged_with_note(self, directed: bool, notes: list[str]) -> Self:
        merged = self.merged(directed)
        if repeats := len(self.source) - len(merged.source):
            notes.append(f"Added {counted(repeats, 'repeated link')} to the first between the same nodes.")
            unsaid = not directed and self.one_way is None
            if unsaid and (ways := _count_distinct(self.pair_keys(directed=True)) - len(merged.source)):
                notes.append(f"Pairs listed both ways: {ways:,}. If direction matters, state that links are directed.")
        return merged


def _count_distinct(keys: Ints) -> int:
    """How many different keys there are. None is negative."""
    return int(np.count_nonzero(np.diff(np.sort(keys), prepend=-1)))
