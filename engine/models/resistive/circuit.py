"""A resistive network as arrays, and its steady state (Bourdin 2022).

With conductances K, the Laplacian is (Lu)_x = Σ_y K_xy (u_y − u_x). The steady state has −Lu = f on the free nodes.
Condensed, there is one unknown for each group, with K̄_XY = Σ K_xy and f_X = Σ f_x.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from contagraph.engine.base.arrays import Bools, Floats, Ints, Sparse, kernel
from contagraph.engine.base.job import Job
from contagraph.engine.models.resistive.linear_system import solve_positive_definite
from contagraph.engine.network.partition import Partition


@dataclass(frozen=True, eq=False)
class Circuit:
    """Link `k` conducts `conductance[k]`, above 0, between `near[k]` and `far[k]`."""

    near: Ints
    far: Ints
    conductance: Floats
    fixed: Bools
    values: Floats  # the fixed potentials, and the initial ones of the other nodes
    sources: Floats
    sizes: Floats  # how many nodes each stands for

    def __len__(self) -> int:
        return len(self.fixed)

    @cached_property
    def strength(self) -> Floats:
        """Each node's conductances, added up."""
        ends = np.bincount(self.near, self.conductance, len(self)), np.bincount(self.far, self.conductance, len(self))
        return np.asarray(ends[0] + ends[1], float)

    @cached_property
    def weights(self) -> Sparse:
        one_way = sparse.csr_array((self.conductance, (self.near, self.far)), shape=(len(self), len(self)))
        return one_way + one_way.T

    @cached_property
    def parts(self) -> Ints:
        """The connected part that each node is in."""
        return _roots(len(self), self.near, self.far)

    @cached_property
    def held(self) -> Bools:
        """The nodes that have a path to a fixed one, and so a steady potential."""
        return np.bincount(self.parts[self.fixed], minlength=len(self))[self.parts] > 0

    def system(self, free: Bools) -> tuple[Sparse, Floats]:
        """−L among the free nodes, and what flows into them from the fixed ones."""
        place = np.cumsum(free, dtype=np.int32) - 1
        size = int(free.sum())
        inside = free[self.near] & free[self.far]
        near = place[self.near[inside]]
        far = place[self.far[inside]]
        own = np.arange(size, dtype=np.int32)
        entries = np.concatenate([self.strength[free], np.tile(-self.conductance[inside], 2)])
        matrix = sparse.coo_array(
            (entries, (np.concatenate([own, near, far]), np.concatenate([own, far, near]))), (size, size)
        )
        matrix.has_canonical_format = True  # a product needs neither order nor merged repeats, so spare the sorting
        border = self.linked(np.flatnonzero(~inside))
        inflow = border.weights @ np.where(self.fixed, self.values, 0)
        return matrix.tocsr(), inflow[free]

    def steady(self, job: Job) -> Floats:
        """−Lu = f on the free nodes. NaN where no fixed node is connected."""
        free = self.held & ~self.fixed
        potential = np.where(self.fixed, self.values, np.nan)
        if free.any():
            matrix, inflow = self.system(free)
            potential[free] = solve_positive_definite(matrix, self.sources[free] + inflow, job)
        return potential

    def energy(self, values: Floats) -> float:
        """The energy norm: the root of Σ K (v_x − v_y)² over the links. Undefined values count for nothing."""
        return float(np.sqrt(np.nansum(self.conductance * (values[self.near] - values[self.far]) ** 2)))

    def resistance(self, potential: Floats, job: Job) -> float | None:
        """Between its two fixed nodes, if they are connected. `potential` is the steady one."""
        one, other = np.flatnonzero(self.fixed)
        if self.parts[one] != self.parts[other]:
            return None
        drop = self.values[one] - self.values[other]
        # R = drop² / power holds only without sources, and needs a drop that rounding has not spoiled.
        if self.sources.any() or not abs(drop) > 1e-3 * abs(self.values[one]):
            battery = replace(self, values=np.where(np.arange(len(self)) == one, 1.0, 0.0), sources=np.zeros(len(self)))
            potential = battery.steady(job)
            drop = 1.0
        return 1 / self.energy(potential / drop) ** 2

    def condensed(self, groups: Partition) -> "Circuit":
        """Each fixed node must be a group of its own."""
        near, far = groups.labels[self.near], groups.labels[self.far]
        across = near != far
        return Circuit(
            near[across],
            far[across],
            self.conductance[across],
            groups.sums(1.0 * self.fixed) > 0,
            groups.means(self.values),
            groups.sums(self.sources),
            groups.sums(self.sizes),
        )

    def among(self, nodes: Bools) -> "Circuit":
        """With the links and sources of the other nodes left out."""
        if nodes.all():
            return self
        return replace(self.linked(nodes[self.near] & nodes[self.far]), sources=self.sources * nodes)

    def linked(self, kept: Bools | Ints) -> "Circuit":
        """With only these links."""
        return replace(self, near=self.near[kept], far=self.far[kept], conductance=self.conductance[kept])


@kernel
def _roots(size: int, near: Ints, far: Ints) -> Ints:
    """The lowest node that each node is connected to, by union–find: SciPy's search is ten times slower.

    Each node points to a lower one, or to itself. A link climbs from both its ends, always on the higher side, and
    hangs that under the lower, until the two meet. One pass upwards from node 0 then points every node at its root.
    """
    root = np.arange(size)
    for link in range(len(near)):
        a, b = root[near[link]], root[far[link]]
        while a != b:
            a, b = max(a, b), min(a, b)
            above = root[a]
            root[a] = min(above, b)
            a = b if above == a else above
    for x in range(size):
        root[x] = root[root[x]]
    return root
