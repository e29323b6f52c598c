"""The geometry of a placed network: what can be worked out once and drawn many times."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import ConvexHull, KDTree

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.network import layout
from contagraph.engine.network.network import UNGROUPED, Network

MOST_LINKS = 100_000  # past these sizes the canvas draws an even sample
MOST_NODES = 60_000
MOST_FOLDED_LINKS = 10 * MOST_LINKS  # they merge into few, so a larger sample costs nothing to draw
MOST_HULLS = 400


class MergedLinks(NamedTuple):
    """The links to draw: one for each pair of ends, with the weights of repeats added up, and the strongest first."""

    a: Ints
    b: Ints
    weight: Floats
    total: int  # how many there are, drawn or not


class Hull(NamedTuple):
    """The convex outline around neighbours of one group."""

    group: int
    corners: Ints  # nodes
    size: int


class NetworkGeometry:
    """Links, hulls and folded discs of a network, in the network's own coordinates. Each is worked out at its first
    use.

    A canvas makes a new one whenever the network changes, and hands it the one `before`. Networks share the arrays that
    an edit left alone, so what depends only on those is taken over: moving a node does not merge the links again.
    """

    def __init__(self, network: Network, before: "NetworkGeometry | None" = None, in_motion: bool = False) -> None:
        """`in_motion` is for one frame of a layout. To be quick, it gets no hulls, and a guess at the spacing."""
        self.network = network
        self.positions = network.positions
        if before:
            self._keep(before, "links", "source", "target", "weight", "directed")
            self._keep(before, "spacing", "positions")
            self._keep(before, "_neighbours", "positions")
            self._keep(before, "group_links", "source", "target", "weight", "directed", "group")
            self._keep(before, "labels", "group")
        if in_motion:
            vars(self).update(hulls=[], spacing=float(self.positions.std()) * 2.5 / np.sqrt(len(network)) or 1.0)

    def _keep(self, before: "NetworkGeometry", name: str, *inputs: str) -> None:
        """Take over a cached property, if these attributes of the network are still the same objects."""
        if name in vars(before) and all(getattr(self.network, k) is getattr(before.network, k) for k in inputs):
            vars(self)[name] = vars(before)[name]

    @cached_property
    def spacing(self) -> float:
        """The typical distance between neighbours. All sizes on the canvas are in proportion to it."""
        return layout.spacing(self.positions[self.drawn]) if len(self.positions) else 1.0

    @cached_property
    def drawn(self) -> Ints:
        """The nodes that are drawn: all, or every second, third and so on."""
        return np.arange(0, len(self.network), math.ceil(len(self.network) / MOST_NODES) or 1)

    @cached_property
    def labels(self) -> Ints:
        """For each node, the disc that it folds into. A node without a group has one of its own."""
        return self.network.partition.labels

    @cached_property
    def links(self) -> MergedLinks:
        return self._merged(self.network.source, self.network.target, len(self.network), MOST_LINKS)

    @cached_property
    def group_links(self) -> MergedLinks:
        return self._merged(
            self.labels[self.network.source], self.labels[self.network.target], len(self.discs[1]), MOST_FOLDED_LINKS
        )

    def _merged(self, a: Ints, b: Ints, size: int, most: int) -> MergedLinks:
        """Links from `a` to `b` among `size` ends. Of more than `most`, a sample is taken, and weighs for them all."""
        stride = math.ceil(len(a) / most) or 1
        count = len(a)
        weight = self.network.weight[::stride] * stride
        a = a[::stride]
        b = b[::stride]
        if not self.network.directed:
            a, b = np.minimum(a, b), np.maximum(a, b)
        apart = a != b
        merged = sparse.coo_array((weight[apart], (a[apart], b[apart])), shape=(size, size)).tocsr().tocoo()
        shuffled = np.random.default_rng(0).permutation(merged.nnz)  # of equal links, a fair sample comes first
        order = shuffled[np.argsort(-merged.data[shuffled], kind="stable")]
        return MergedLinks(
            merged.row[order], merged.col[order], merged.data[order], count if stride > 1 else merged.nnz
        )

    @cached_property
    def discs(self) -> tuple[Floats, Floats]:
        """The centre and radius of each group when it is folded."""
        partition = self.network.partition
        drawn = partition.sizes * len(self.drawn) / len(self.network)  # the spacing is that of the drawn sample
        centres = partition.means(self.positions)
        radii = 0.34 * self.spacing * np.sqrt(drawn)
        if 1 < len(partition) <= layout.MOST_DISCS:
            centres = layout.separated(centres, 1.2 * radii + 0.05 * self.spacing, rounds=40)
        return centres, radii

    @cached_property
    def _neighbours(self) -> tuple[Ints, Ints]:
        """Pairs of drawn nodes that lie close: each with its five nearest, unless they are some spacings away."""
        points = self.positions[self.drawn]
        near = KDTree(points).query(points, range(2, 7), distance_upper_bound=3.2 * self.spacing)[1]
        a, column = np.nonzero(near < len(points))
        return a, near[a, column]

    @cached_property
    def hulls(self) -> list[Hull]:
        """One for each patch of neighbours in a group, largest first: a stray member gets a small one of its own."""
        group = self.network.group[self.drawn]
        if (group == UNGROUPED).all():
            return []
        a, b = self._neighbours
        alike = group[a] == group[b]
        joined = sparse.coo_array((np.ones(alike.sum()), (a[alike], b[alike])), shape=(len(group),) * 2)
        patch = csgraph.connected_components(joined, directed=False)[1]
        sizes = np.bincount(patch, group != UNGROUPED)
        sizes[sizes < len(group) // 500] = 0  # specks, on a large network
        order = np.argsort(patch, kind="stable")
        starts = np.searchsorted(patch[order], np.arange(len(sizes) + 1))
        hulls = []
        for k in np.argsort(-sizes, kind="stable")[: min(MOST_HULLS, np.count_nonzero(sizes))]:
            nodes = self.drawn[order[starts[k] : starts[k + 1]]]
            # QJ jiggles the points, without which Qhull refuses nodes that lie in a line.
            corners = nodes[ConvexHull(self.positions[nodes], qhull_options="QJ").vertices] if len(nodes) > 3 else nodes
            hulls.append(Hull(int(self.network.group[nodes[0]]), corners, len(nodes)))
        return hulls
