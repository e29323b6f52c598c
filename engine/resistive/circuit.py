"""A resistive network as arrays, and its steady state."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from contagraph.engine.arrays import Bools, Floats, Ints, Sparse
from contagraph.engine.job import Job
from contagraph.engine.network.partition import Partition
from contagraph.engine.resistive.solve import solve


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
        ends = np.bincount(self.near, self.conductance, len(self)), np.bincount(self.far, self.conductance, len(self))
        return np.asarray(ends[0] + ends[1], float)

    @cached_property
    def weights(self) -> Sparse:
        one_way = sparse.csr_array((self.conductance, (self.near, self.far)), shape=(len(self), len(self)))
        return one_way + one_way.T

    @cached_property
    def parts(self) -> Ints:
        """The connected part that each node is in."""
        return np.asarray(csgraph.connected_components(self.weights, connection="strong")[1])

    @cached_property
    def held(self) -> Bools:
        """The nodes that have a path to a fixed one, and so a steady potential."""
        return np.isin(self.parts, self.parts[self.fixed])

    def system(self, free: Bools) -> tuple[Sparse, Floats]:
        """−L among the free nodes, and what flows into them from the fixed ones."""
        inner = self.weights[free][:, free]
        inflow = self.weights @ np.where(self.fixed, self.values, 0)
        return (sparse.diags_array(self.strength[free], format="csr") - inner).tocsr(), inflow[free]

    def steady(self, job: Job) -> Floats:
        """−Lu = f on the free nodes. NaN where no fixed node is connected."""
        free = self.held & ~self.fixed
        potential = np.where(self.fixed, self.values, np.nan)
        if free.any():
            matrix, inflow = self.system(free)
            potential[free] = solve(matrix, self.sources[free] + inflow, job)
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
        if self.sources.any() or not abs(drop) > 1e-3 * abs(self.values[one]):
            battery = replace(self, values=1.0 * (np.arange(len(self)) == one), sources=np.zeros(len(self)))
            potential, drop = battery.steady(job), 1.0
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

    def linked(self, kept: Bools) -> "Circuit":
        """With only these links."""
        return replace(self, near=self.near[kept], far=self.far[kept], conductance=self.conductance[kept])
