"""One observed quantity as a quick function of the parameters, for fitting."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.job import Job
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.models.communities.towns import towns_system
from contagraph.engine.network.network import Network
from contagraph.engine.ode.rates import WATCHED
from contagraph.engine.ode.reproduction import reproduction_number
from contagraph.engine.ode.solve import solve
from contagraph.engine.ode.system import System


class Observer:
    """A quick function from numbers to one summed curve of the model's first method that solves the equations.

    `observe` is a compartment, or a flow, ("S", "I"), whose total since time 0 is given. The keys are those of
    `with_numbers`. A call raises InputError for values that cannot be run, and threads may share an observer.
    """

    def __init__(
        self, model: Communities, network: Network, times: ArrayLike, observe: str | Sequence[str | None], job: Job
    ) -> None:
        self.model = model
        self.network = network
        self.job = job
        self.times, self.order = np.unique(np.asarray(times, float), return_inverse=True)
        pools = model.pools(network)
        self.pool = next((pools[method] for method in model.methods if method in pools), None)
        self.observe = observe if isinstance(observe, str) else tuple(observe)
        names, transitions = model.disease.names, model.disease.transitions
        if isinstance(observe, str) and observe not in names:
            raise InputError(f"The disease has no compartment “{observe}”.{suggest(observe, names)}")
        if not isinstance(observe, str) and self.observe not in transitions:
            known = ", ".join(map(" → ".join, transitions))
            raise InputError(f"The disease has no flow {' → '.join(map(str, observe))}. It has: {known}.")

    def __call__(self, values: Mapping[str, float]) -> Floats:
        system = self._system(values)
        shown = dict(zip(system.compartments, system.scheme.stages or system.compartments, strict=True))
        ends = [(shown.get(a or ""), shown.get(b or "")) for a, b, _ in system.scheme.flows]
        watched = tuple(k for k, flow in enumerate(ends) if flow == self.observe)
        system = replace(system, partition=self.pool, watched=watched)
        solution = solve(system, self.times, lambda time: self.job.check(), np.zeros(system.parts, int))
        if isinstance(self.observe, str):
            return np.take(solution.series[:, system.shown.index(self.observe), 0], self.order)
        return np.take(solution.tallies[:, WATCHED], self.order)

    def reproduction_number(self, values: Mapping[str, float]) -> float | None:
        return reproduction_number(self._system(values), self.job.check)

    def _system(self, values: Mapping[str, float]) -> System:
        model = self.model.with_numbers(values, self.network)
        return towns_system(model, self.network, self.job.rng("start"), self.job.check)
