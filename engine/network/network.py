"""The network: named nodes and weighted links, held as arrays and never changed in place."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints, Sparse
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.names import Group, mentions
from contagraph.engine.base.wording import counted
from contagraph.engine.network.partition import Partition

ALWAYS = -1  # the step of a link that holds at every step
UNGROUPED = -1
Attribute = str | float | None


def first_wrong_weight(weights: Floats) -> int | None:
    """The place of the first that is negative, not a number, or too large to compute with."""
    wrong = np.flatnonzero(~((weights >= 0) & (weights <= 1e100)))
    return int(wrong[0]) if len(wrong) else None


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """The nodes and links that every model runs on.

    Link `k` goes from `source[k]` to `target[k]`. Repeats add up; there are no self-loops. An undirected link is held
    once. `build` makes a network and checks it; the functions of `edit.py` make new ones that share its arrays, so
    nothing may write into them.
    """

    names: tuple[str, ...]
    source: Ints
    target: Ints
    weight: Floats
    step: Ints  # the one step at which each link holds, or ALWAYS
    group: Ints  # an index into group_names, or UNGROUPED
    group_names: tuple[str, ...]
    positions: Floats  # nodes × 2, y upwards; NaN for a node that has no place yet
    attributes: Mapping[str, tuple[Attribute, ...]] = field(default_factory=dict)
    directed: bool = False
    period: int | None = None  # the steps repeat after so many
    generator: Mapping[str, Any] | None = None  # the recipe that made it, until its links are edited
    notes: tuple[str, ...] = ()  # what was guessed or left out when it was read; not saved
    invented: str | None = None  # the kind of place for which its contacts were invented. Edits keep it

    @classmethod
    def build(
        cls,
        names: Iterable[str] = (),
        source: ArrayLike = (),
        target: ArrayLike = (),
        weight: ArrayLike = 1.0,
        step: ArrayLike = ALWAYS,
        *,
        groups: Sequence[str | None] | None = None,
        positions: ArrayLike = np.nan,
        attributes: Mapping[str, tuple[Attribute, ...]] | None = None,
        directed: bool = False,
        period: int | None = None,
        notes: Iterable[str] = (),
    ) -> Self:
        """A checked network. `groups` names the group of each node. Self-loops are left out, with a note."""
        names = tuple(names)
        notes = tuple(notes)
        a = np.asarray(source, np.int32)
        b = np.asarray(target, np.int32)
        limits.at_most(len(names), limits.NODES, "nodes")
        limits.at_most(len(a), limits.LINKS, "links")
        weights = np.broadcast_to(np.asarray(weight, float), a.shape)
        steps = np.broadcast_to(np.asarray(step, np.int32), a.shape)
        if (k := first_wrong_weight(weights)) is not None:
            raise InputError(
                f"The link from “{names[a[k]]}” to “{names[b[k]]}” has the weight {weights[k]:g}. "
                "A weight is a finite number, 0 or more."
            )
        kept = a != b
        if loops := int((~kept).sum()):
            notes += (f"Left out {counted(loops, 'link')} from a node to itself.",)
        numbers = {name: k for k, name in enumerate(dict.fromkeys(g for g in groups or () if g))}
        group = np.full(len(names), UNGROUPED, np.int32)
        if groups:
            group[:] = [numbers[name] if name else UNGROUPED for name in groups]
        places = np.broadcast_to(np.asarray(positions, float), (len(names), 2)).copy()
        return cls(
            names,
            a[kept],
            b[kept],
            weights[kept],
            steps[kept],
            group,
            tuple(numbers),
            places,
            attributes or {},
            directed,
            period,
            notes=notes,
        )

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Network of {len(self):,} nodes and {len(self.source):,} links>"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Network)
            and self.behaves_like(other)
            and np.array_equal(self.positions, other.positions, equal_nan=True)
        )

    def behaves_like(self, other: "Network") -> bool:
        """Equal in all that a model sees: only positions may differ."""

        def plain(network: Network) -> tuple[object, ...]:
            nodes = network.names, network.group_names, network.attributes
            return *nodes, network.directed, network.period, network.generator, network.invented

        def arrays(network: Network) -> tuple[Ints | Floats, ...]:
            return network.source, network.target, network.weight, network.step, network.group

        # Edits share what they leave alone, so most parts are the very same object and need no comparing.
        pairs = zip(arrays(self), arrays(other), strict=True)
        return plain(self) == plain(other) and all(a is b or np.array_equal(a, b) for a, b in pairs)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.names)}

    def find(self, names: Iterable[str]) -> Ints:
        try:
            return np.array([self.index[name] for name in names], np.int32)
        except KeyError as error:
            name = error.args[0]
            raise InputError(f"“{name}” is not in the network.{suggest(name, self.names)}") from None

    def check_names_in(self, settings: object, place: str) -> None:
        """Refuse the first node or group that they name and that is not here. `place` is their key in the study."""
        for key, name in mentions(settings, place):
            try:
                if isinstance(name, Group):
                    self.members(name)
                else:
                    self.find([name])
            except InputError as error:
                raise InputError(error.message, key) from None

    def members(self, group: str) -> Ints:
        if group not in self.group_names:
            raise InputError(f"There is no group “{group}”.{suggest(group, self.group_names)}")
        return np.flatnonzero(self.group == self.group_names.index(group))

    @cached_property
    def partition(self) -> Partition:
        """The groups that have members, then a group of its own for each node that is in none."""
        used = np.unique(self.group[self.group != UNGROUPED])
        alone = np.flatnonzero(self.group == UNGROUPED)
        labels = np.searchsorted(used, self.group).astype(np.int32)
        labels[alone] = len(used) + np.arange(len(alone))
        named = [self.group_names[k] for k in used]
        taken = set(named)
        own = (self.names[x] for x in alone.tolist())
        return Partition(labels, (*named, *(f"{name} (alone)" if name in taken else name for name in own)))

    def grouped(self, partition: Partition) -> Self:
        return replace(self, group=partition.labels.astype(np.int32), group_names=partition.names)

    @cached_property
    def stepped(self) -> bool:
        return bool((self.step != ALWAYS).any())

    @property
    def mean_weight(self) -> Floats:
        """Each link's weight in a step, on average: one that holds at a single step is spread over the period."""
        if not self.stepped:
            return self.weight
        return np.where(self.step == ALWAYS, self.weight, self.weight / (self.period or self.step.max() + 1))

    def matrix(self, step: int | None = None, weight: Floats | None = None) -> Sparse:
        """`M[a, b]`, the weight from `a` to `b`: at one step, or of all links. `weight` replaces the links' own."""
        from scipy import sparse

        a = self.source
        b = self.target
        w = self.weight if weight is None else weight
        if step is not None and self.stepped:
            now = (self.step == ALWAYS) | (self.step == (step % self.period if self.period else step))
            a = a[now]
            b = b[now]
            w = w[now]
        if not self.directed:
            a, b = np.concatenate([a, b]), np.concatenate([b, a])
            w = np.concatenate([w, w])
        return sparse.csr_array((w, (a, b)), shape=(len(self), len(self)))

    @cached_property
    def pairs(self) -> int:
        """How many distinct unordered pairs are linked."""
        low = np.minimum(self.source, self.target)
        high = np.maximum(self.source, self.target)
        keys = np.sort(low.astype(np.int64) * len(self) + high)
        return int(np.count_nonzero(np.diff(keys, prepend=-1)))

    @property
    def total_weight(self) -> float:
        return float(self.weight.sum())
