"""Judges groupings by each node's potential."""

from functools import cached_property

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.grouping.equitable import coarsest
from contagraph.engine.grouping.judge import Judge
from contagraph.engine.models.resistive.problem import ResistiveProblem
from contagraph.engine.models.resistive.settings import Resistive
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


class ResistiveJudge(Judge):
    def __init__(self, model: Resistive, network: Network, job: Job) -> None:
        self.problem = ResistiveProblem(model, network, job)
        self.job = job
        self.pinned = self.problem.circuit.fixed
        self.cost = 300_000 + 30 * len(network.source) + len(self.problem.times) * (5000 + 5 * len(network))

    @cached_property
    def curves(self) -> Floats:  # type: ignore[override]
        """Nodes with no potential stand in the middle, where they draw no group to themselves."""
        potentials = np.column_stack(list(self.problem.potentials()))
        return np.where(np.isnan(potentials), np.nanmedian(potentials), potentials)

    def squares(self, groups: Partition) -> Floats:
        defined = self.problem.defined
        gaps = np.column_stack(list(self.problem.potentials(self.problem.apart(groups)))) - self.curves
        return np.where(defined, (gaps**2).mean(axis=1) / defined.mean(), 0)

    def exact(self) -> Partition:
        """Fixed nodes stay alone.

        The circuits of all epochs are mixed at random, so groups must be equitable in each.
        """
        first = self.problem.circuit
        rng = np.random.default_rng(0)
        circuits = [circuit for _, circuit in self.problem.epochs]
        weights = sum(rng.uniform(1, 2) * circuit.weights for circuit in circuits)
        traits = [1.0 * first.fixed * first.fixed.cumsum(), 1.0 * self.problem.defined]
        start = [] if self.problem.steady else [first.values]
        return coarsest(weights, [*traits, *start, *(circuit.sources for circuit in circuits)], self.job)
