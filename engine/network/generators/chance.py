"""The classic random networks."""

import numpy as np

from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import parameter
from contagraph.engine.network.generators.recipe import (
    Recipe,
    circle,
    cliques,
    count,
    distinct,
    people,
    runs_of,
    some_pairs,
    stretches,
)
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


class Regular(Recipe):
    TITLE = "Random regular"
    HELP = "Everyone has the same number of links, to others drawn at random. All are alike, so they form one group."

    size: int = people(100)
    degree: int = count(5, "Links of each node", "The number of links that every node has.", 0, 20)

    def extent(self) -> tuple[float, float]:
        return self.size, self.size * self.degree / 2

    def build(self, rng: np.random.Generator) -> Network:
        import networkx as nx

        _check_degree(self.degree, self.size, "degree")
        if self.size * self.degree % 2:
            raise InputError("A link has two ends, so the nodes or the links of each must be even.", "degree")
        # Pairing ends at random hardly ever finishes on a dense network, so draw the links that are missing.
        sparse = min(self.degree, self.size - 1 - self.degree)
        graph = nx.random_regular_graph(sparse, self.size, seed=self.seed)
        pairs = np.array(graph.edges, int).reshape(-1, 2).T
        if sparse < self.degree:
            linked = np.ones((self.size, self.size), bool)
            linked[pairs[0], pairs[1]] = linked[pairs[1], pairs[0]] = False
            every = cliques(1, self.size)
            pairs = every[:, linked[every[0], every[1]]]
        return self.network(distinct(pairs), runs_of([self.size], ["Everyone"]))


class ErdosRenyi(Recipe):
    TITLE = "Random (Erdős–Rényi)"
    HELP = "Every pair is linked with the same chance. Nodes are grouped by how many links they have."

    size: int = people(100)
    degree: float = parameter(6.0, "Mean links of a node", "The average over all nodes.", low=0, slider=(0, 20))

    def extent(self) -> tuple[float, float]:
        return self.size, self.size * min(self.degree, self.size) / 2

    def build(self, rng: np.random.Generator) -> Network:
        _check_degree(np.ceil(self.degree), self.size, "degree")
        pairs = some_pairs(self.size, self.degree / max(self.size - 1, 1), rng)
        return self.network(pairs, _by_degree(pairs, self.size))


class SmallWorld(Recipe):
    TITLE = "Small world"
    HELP = "A ring of neighbours in which a few links jump far away (Watts and Strogatz), grouped in arcs."

    size: int = people(60, 3)
    reach: int = count(2, "Neighbours on each side", "How far along the ring a node's links reach.", usual=10)
    rewire: float = parameter(
        0.1, "Share of links that jump", "The chance that a link goes to a random node.", low=0, high=1, slider=(0, 1)
    )
    groups: int = count(6, "Groups", "How many arcs form the groups.", usual=20)

    def extent(self) -> tuple[float, float]:
        return self.size, self.size * self.reach

    def build(self, rng: np.random.Generator) -> Network:
        _check_degree(2 * self.reach, self.size, "reach")
        near = np.repeat(np.arange(self.size), self.reach)
        far = (near + np.tile(np.arange(1, self.reach + 1), self.size)) % self.size
        jumps = np.flatnonzero(rng.random(len(near)) < self.rewire)
        for _ in range(10):  # a jump onto an existing link is drawn again, and in the end stays where it was
            ends = np.concatenate([far, (near[jumps] + rng.integers(1, self.size, len(jumps))) % self.size])
            starts = np.concatenate([near, near[jumps]])
            first = np.unique(np.minimum(starts, ends) * self.size + np.maximum(starts, ends), return_index=True)[1]
            free = first[first >= len(far)]
            far[jumps[free - len(far)]] = ends[free]
            jumps = np.delete(jumps, free - len(far))
        return self.network(np.array([near, far]), stretches(self.size, self.groups, "Arc"), circle(self.size))


class ScaleFree(Recipe):
    TITLE = "Scale-free"
    HELP = "Newcomers link to the well linked, so hubs arise (Barabási and Albert). Grouped by number of links."

    size: int = people(100, 2)
    links: int = count(2, "Links of a newcomer (m)", "How many earlier nodes each new node links to.", usual=10)

    def extent(self) -> tuple[float, float]:
        return self.size, self.size * self.links

    def build(self, rng: np.random.Generator) -> Network:
        _check_degree(self.links, self.size, "links")
        m = self.links
        new = np.repeat(np.arange(m, self.size), m)
        old = np.zeros(len(new), np.int64)
        old[:m] = np.arange(m)
        # A random end of an earlier link is a node drawn by its degree. Newcomers join in small waves, for speed.
        done = m
        while done < len(new):
            # A wave adds about half a percent to the links. A newcomer who drew one node twice draws again.
            wave = old[done : done + m * (1 + done // (200 * m))].reshape(-1, m)
            again = np.ones(wave.shape, bool)
            while again.any():
                link, end = np.divmod(rng.integers(2 * done, size=again.sum()), 2)
                wave[again] = np.where(end, new[link], old[link])
                wave.sort(axis=1)
                again = np.diff(wave, axis=1, prepend=-1) == 0
            done += wave.size
        pairs = np.array([old, new])
        return self.network(pairs, _by_degree(pairs, self.size))


class Blocks(Recipe):
    TITLE = "Block model"
    HELP = "Groups whose members are more likely to be linked to each other than to outsiders."

    groups: int = count(4, "Groups", "How many blocks there are.", usual=20)
    members: int = count(25, "Members of a group", "The size of each block.", usual=100)
    inside: float = parameter(
        0.3, "Chance of a link inside", "For two nodes of one group.", low=0, high=1, slider=(0, 1)
    )
    between: float = parameter(
        0.01, "Chance of a link between", "For two nodes of different groups.", low=0, high=1, slider=(0, 0.2)
    )

    def extent(self) -> tuple[float, float]:
        size = self.groups * self.members
        return size, size * (self.members * self.inside + size * self.between) / 2

    def build(self, rng: np.random.Generator) -> Network:
        size = self.groups * self.members
        inside = [some_pairs(self.members, self.inside, rng) + first for first in range(0, size, self.members)]
        between = some_pairs(size, self.between, rng)
        between = between[:, between[0] // self.members != between[1] // self.members]
        return self.network(np.hstack([*inside, between]), stretches(size, self.groups, "Block"))


def _check_degree(links: float, size: int, key: str) -> None:
    if links >= size:
        raise InputError(f"Among {size:,} nodes, none can have {links:,.0f} links.", key)


def _by_degree(pairs: Ints, size: int) -> Partition:
    """Nodes with 0, 1, 2–3, 4–7, … links."""
    octave = np.frexp(np.bincount(pairs.ravel(), minlength=size))[1]  # the binary digits of each degree
    used, labels = np.unique(octave, return_inverse=True)
    names = (("No links", "1 link")[k] if k < 2 else f"{2 ** (k - 1)}–{2**k - 1} links" for k in used.tolist())
    return Partition(labels, tuple(names))
