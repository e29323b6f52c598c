"""All that a run of the resistive model has found so far."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.models.resistive.problem import ResistiveProblem
from contagraph.engine.network.partition import Partition
from contagraph.engine.results.figures import Plot


@dataclass
class Potentials:
    """`run.py` fills it in part by part. The figures and the words are made from whatever it has by then."""

    problem: ResistiveProblem
    groups: Partition  # with the fixed nodes split off
    potentials: dict[str, Floats] = field(default_factory=dict)  # of each method: times × nodes
    methods: dict[str, dict[str, Any]] = field(default_factory=dict)  # the summary of each
    errors: dict[str, Any] = field(default_factory=dict)
    gaps: Floats | None = None  # times × nodes; 0 where there is no potential
    stiffening: list[float] = field(default_factory=list)
    tradeoff: Plot | None = None

    def group_means(self, method: str) -> Floats:
        """times × groups, over the members that have a potential."""
        counts = self.groups.sums(1.0 * self.problem.defined)
        sums = self.groups.sums(np.nan_to_num(self.potentials[method].T)).T
        return sums / np.where(counts > 0, counts, np.nan)
