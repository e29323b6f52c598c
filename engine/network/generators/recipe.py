"""What every generator is, and the pieces that they are built from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.spec import Spec, parameter
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


def count(default: int, label: str, help: str, low: int = 1, usual: int = 500) -> Any:
    """Declare a whole number of a recipe. Its slider ends at `usual`."""
    return parameter(default, label, help, low=low, high=limits.NODES, slider=(low, usual))


def people(default: int, low: int = 1) -> Any:
    return count(default, "Nodes", "How many nodes the network has.", low)


class Recipe(Spec):
    """One kind of network and its declared parameters.

    `generate` parses a study's `generator` into the subclass that GENERATORS names for its kind, holds `extent` against
    the limits, and then calls `build` once, with a generator seeded from `seed`.
    """

    TITLE: ClassVar[str]
    HELP: ClassVar[str]
    RANDOM: ClassVar[bool] = True  # the seed matters

    kind: str
    weight: float = parameter(1.0, "Weight of a link", "Multiplies every link's weight.", low=0, high=1e12)
    seed: int = parameter(1, "Random seed", "Another seed draws another network of the same kind.", low=0)

    @classmethod
    def defaults(cls, recipe: Mapping[str, Any]) -> dict[str, Any]:
        """The value of each declared parameter where a recipe leaves it out."""
        return {key: cls.model_fields[cls.fields()[key]].default for key in cls.parameters()}

    def extent(self) -> tuple[float, float]:
        """About how many nodes and links it makes, known before any memory is taken."""
        raise NotImplementedError

    def build(self, rng: np.random.Generator) -> Network:
        raise NotImplementedError

    def network(self, pairs: Ints, groups: Partition, places: ArrayLike = np.nan, weights: ArrayLike = 1.0) -> Network:
        """Nodes "1", "2", … with a link for each column of `pairs`."""
        names = map(str, range(1, len(groups.labels) + 1))
        made = Network.build(names, pairs[0], pairs[1], np.multiply(weights, self.weight), positions=places)
        return replace(made.grouped(groups), notes=())


def runs_of(sizes: Sequence[int], names: Sequence[str]) -> Partition:
    """Consecutive nodes in groups of these sizes."""
    used = [(size, name) for size, name in zip(sizes, names, strict=True) if size]
    return Partition(np.repeat(np.arange(len(used)), [size for size, _ in used]), tuple(name for _, name in used))


def stretches(size: int, groups: int, prefix: str) -> Partition:
    """Consecutive nodes in groups of about equal size."""
    return Partition.numbered(np.arange(size) * min(groups, size) // size, prefix)


def distinct(pairs: Ints) -> Ints:
    """Each pair of different nodes once."""
    low = pairs.min(axis=0).astype(np.int64)
    high = pairs.max(axis=0)
    keys = np.sort((low << 32 | high)[low != high])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.array([keys >> 32, keys & 0xFFFFFFFF])


def cliques(number: int, size: int, first: int = 0) -> Ints:
    """All links inside `number` consecutive groups of one size."""
    inside = np.array(np.triu_indices(size, 1))
    return (inside[:, None, :] + (first + size * np.arange(number))[:, None]).reshape(2, -1)


def some_pairs(size: int, chance: float, rng: np.random.Generator) -> Ints:
    """Each pair of `size` nodes, with a chance.

    The number of links is drawn first, and then which pairs they are, so the cost goes with the links and not with all
    pairs. The pair (low, high) has the number high (high − 1) / 2 + low.
    """
    total = size * (size - 1) // 2
    drawn = np.sort(rng.choice(total, rng.binomial(total, min(chance, 1.0)), replace=False, shuffle=False))
    high = ((1 + np.sqrt(1 + 8.0 * drawn)) / 2).astype(np.int64)
    return np.array([drawn - high * (high - 1) // 2, high])


def circle(size: int, spacing: float = 1.0) -> Floats:
    """Places on a circle, clockwise from its top."""
    angles = 2 * np.pi * np.arange(size) / max(size, 1)
    radius = spacing / (2 * np.sin(np.pi / size)) if size > 1 else 0.0
    return np.asarray(radius * np.column_stack([np.sin(angles), np.cos(angles)])).round(4)


def disc(size: int) -> Floats:
    """Places that fill a disc evenly, about 1 apart."""
    turn = np.arange(size) * np.pi * (3 - np.sqrt(5))
    return np.asarray(0.6 * np.sqrt(np.arange(size) + 0.5)[:, None] * np.column_stack([np.sin(turn), np.cos(turn)]))


def lattice(size: int, columns: int) -> Floats:
    """Places in rows, from the top left."""
    row, column = np.divmod(np.arange(size), columns)
    return np.column_stack([column, -row]).astype(float)
