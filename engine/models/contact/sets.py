"""People in sets: their groups, their years, their households, or everyone as one."""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Ints, Sparse, kernel_part
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.models.contact.world import Index
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


def everyone(people: int) -> Partition:
    return Partition(np.zeros(people, np.int32), ("Everyone",))


def sets_by(network: Network, key: str, place: str) -> Partition:
    """By "group", "all" or an attribute. Someone who has no value is alone. `place` is the setting, for messages."""
    if key == "group":
        return network.partition
    if key == "all":
        return everyone(len(network))
    if key not in network.attributes:
        known = ["group", "all", *network.attributes]
        hint = suggest(key, known) or f" The choices are: {', '.join(known)}."
        raise InputError(f"Nobody has a “{key}”.{hint}", place)
    numbers: dict[object, int] = {}
    values = ((x,) if value in (None, "") else value for x, value in enumerate(network.attributes[key]))
    return Partition.numbered(np.array([numbers.setdefault(value, len(numbers)) for value in values]))


class Pools(NamedTuple):
    """In a condensed run links join groups, and reach every member alike. Otherwise these arrays are empty."""

    group: Ints  # of each person
    first: Ints  # of each group, in `members`
    members: Ints


def pools_of(groups: Partition | None) -> Pools:
    if groups is None:
        return Pools(*np.zeros((3, 0), np.uint32))
    first = np.append(0, np.cumsum(groups.sizes))
    members = np.argsort(groups.labels, kind="stable")
    return Pools(groups.labels.astype(np.uint32), first.astype(np.uint32), members.astype(np.uint32))


def pair_means(matrix: Sparse, groups: Partition) -> Sparse:
    """The mean of a people × people matrix over the ordered pairs of different people between each two groups."""
    from scipy import sparse

    totals = groups.between(matrix).tocoo()
    pairs = groups.sizes[totals.row] * (groups.sizes[totals.col] - (totals.row == totals.col))
    return sparse.csr_array((totals.data / np.maximum(pairs, 1), (totals.row, totals.col)), shape=totals.shape)


@kernel_part
def node_of(pools: Pools, person: Index) -> Index:
    """Whose links the person has: their group's, or their own."""
    return np.int64(pools.group[person]) if len(pools.group) else np.int64(person)


@kernel_part
def places_of(pools: Pools, node: Index) -> range:
    """Where the people that a link's end stands for are, for `person_at`."""
    if len(pools.group):
        return range(np.int64(pools.first[node]), np.int64(pools.first[node + 1]))
    return range(np.int64(node), np.int64(node) + 1)


@kernel_part
def person_at(pools: Pools, place: Index) -> Index:
    return np.int64(pools.members[place]) if len(pools.group) else np.int64(place)
