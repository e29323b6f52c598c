"""Networks with no chance in them."""

import numpy as np

from contagraph.engine.network.generators.recipe import (
    Recipe,
    circle,
    cliques,
    count,
    distinct,
    lattice,
    people,
    runs_of,
    stretches,
)
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


class Shape(Recipe):
    RANDOM = False


class Complete(Shape):
    TITLE = "Complete"
    HELP = "Everyone is linked to everyone else. All are alike, so they form one group."

    size: int = people(12)

    def extent(self) -> tuple[float, float]:
        return self.size, self.size * (self.size - 1) / 2

    def build(self, rng: np.random.Generator) -> Network:
        return self.network(cliques(1, self.size), runs_of([self.size], ["Everyone"]), circle(self.size))


class Path(Shape):
    TITLE = "Path"
    HELP = "A line of nodes, each linked to the next, grouped in stretches."

    size: int = people(12)
    groups: int = count(3, "Groups", "How many stretches of neighbours form the groups.", usual=20)

    def extent(self) -> tuple[float, float]:
        return self.size, self.size

    def build(self, rng: np.random.Generator) -> Network:
        left = np.arange(self.size - 1)
        groups = stretches(self.size, self.groups, "Stretch")
        return self.network(np.array([left, left + 1]), groups, lattice(self.size, self.size))


class Ring(Path):
    TITLE = "Ring"
    HELP = "A closed line of nodes, grouped in arcs."

    def build(self, rng: np.random.Generator) -> Network:
        left = np.arange(self.size)
        pairs = distinct(np.array([left, (left + 1) % self.size]))
        return self.network(pairs, stretches(self.size, self.groups, "Arc"), circle(self.size))


class Star(Shape):
    TITLE = "Star"
    HELP = "Node 1 is linked to all the others, which form one group."

    size: int = people(12)

    def extent(self) -> tuple[float, float]:
        return self.size, self.size

    def build(self, rng: np.random.Generator) -> Network:
        rim = np.arange(1, self.size)
        places = np.vstack([[0, 0], circle(len(rim), 2.0) if len(rim) > 1 else np.ones((len(rim), 2))])
        return self.network(np.array([0 * rim, rim]), runs_of([1, len(rim)], ["Hub", "Rim"]), places)


class Grid(Shape):
    TITLE = "Grid"
    HELP = "Rows and columns, each node linked to its four neighbours, grouped in square tiles."

    rows: int = count(12, "Rows", "How many nodes high the grid is.", usual=50)
    columns: int = count(12, "Columns", "How many nodes wide the grid is.", usual=50)
    tile: int = count(4, "Side of a tile", "Each group is a square with this many nodes on a side.", usual=20)

    def extent(self) -> tuple[float, float]:
        return self.rows * self.columns, 2 * self.rows * self.columns

    def build(self, rng: np.random.Generator) -> Network:
        nodes = np.arange(self.rows * self.columns).reshape(self.rows, self.columns)
        across = [nodes[:, :-1].ravel(), nodes[:, 1:].ravel()]
        down = [nodes[:-1].ravel(), nodes[1:].ravel()]
        row, column = np.divmod(nodes.ravel(), self.columns)
        tiles = Partition.numbered(row // self.tile * self.columns + column // self.tile, "Tile")
        return self.network(np.hstack([across, down]), tiles, lattice(nodes.size, self.columns))
