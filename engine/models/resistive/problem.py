"""A study of the resistive model as circuits, solved on nodes or on any groups."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.offer import Offer
from contagraph.engine.disease.changes import values_at
from contagraph.engine.grouping.judge import KEPT_VALUES
from contagraph.engine.models.resistive.circuit import Circuit
from contagraph.engine.models.resistive.heat import heat_flow
from contagraph.engine.models.resistive.settings import Resistive
from contagraph.engine.network.network import UNGROUPED, Network
from contagraph.engine.network.partition import Partition

INTERVALS = 100  # between the kept times of heat flow


class ResistiveProblem:
    """The circuit in force from each time on (an epoch), and the times at which potentials are kept."""

    def __init__(self, model: Resistive, network: Network, job: Job) -> None:
        _refuse_unsolvable(model, network)
        self.model = model
        self.network = network
        self.job = job
        self.steady = model.duration is None
        linked = slice(None) if network.weight.all() else network.weight > 0
        self.circuit = Circuit(
            network.source[linked],
            network.target[linked],
            network.weight[linked],
            _at_nodes(network, dict.fromkeys(model.fixed, 1.0)) > 0,
            _at_nodes(network, model.initial | model.fixed),
            _at_nodes(network, model.sources),
            np.ones(len(network)),
        )
        # The nodes that have a potential.
        self.defined = self.circuit.held if self.steady else np.ones(len(network), bool)
        self.epochs = [(0.0, self.circuit.among(self.defined))] if self.steady else list(self._epochs())
        even = np.linspace(0, model.duration or 0, min(INTERVALS, max(KEPT_VALUES // len(network), 1)) + 1)
        self.times = np.union1d(even, [time for time, _ in self.epochs])

    def apart(self, groups: Partition) -> Partition:
        """With each fixed node split off from its group."""
        if not (groups.sizes[groups.labels[self.circuit.fixed]] > 1).any():
            return groups
        group = np.where(self.circuit.fixed, UNGROUPED, groups.labels)
        return replace(self.network, group=group, group_names=groups.names).partition

    def potentials(self, groups: Partition | None = None) -> Iterator[Floats]:
        """Of every node, at each of the times: on their own, or tied together in groups that are `apart`."""
        epochs = [(time, circuit.condensed(groups)) for time, circuit in self.epochs] if groups else self.epochs
        frames = [epochs[0][1].steady(self.job)] if self.steady else heat_flow(epochs, self.times, self.job)
        for found in frames:
            yield np.where(self.defined, found[groups.labels] if groups else found, np.nan)

    def _epochs(self) -> Iterator[tuple[float, Circuit]]:
        """A link conducts by the smaller κ of its two ends."""
        model, circuit = self.model, self.circuit
        first = {"kappa": np.full(len(circuit), model.kappa), "source": circuit.sources}
        for time in sorted({0.0, *(change.time for change in model.changes if change.time < (model.duration or 0))}):
            values = values_at(time, first, model.changes, self.network)
            kappa = np.minimum(values["kappa"][circuit.near], values["kappa"][circuit.far])
            yield time, replace(circuit, conductance=kappa * circuit.conductance, sources=values["source"])


def _at_nodes(network: Network, values: Mapping[str, float]) -> Floats:
    spread = np.zeros(len(network))
    spread[network.find(values)] = list(values.values())
    return spread


def _refuse_unsolvable(model: Resistive, network: Network) -> None:
    if network.directed:
        raise InputError(
            "A link conducts equally both ways, and this network is directed.",
            "network.directed",
            Offer("Ignore the directions", network=replace(network, directed=False)),
        )
    if model.duration is None and not model.fixed:
        raise InputError(
            "No node is fixed, so no potential is defined. Ground a node, or give a time for heat to flow.",
            "model.fixed",
            Offer(f"Ground {network.names[0]}", {"fixed": {network.names[0]: 0}}),
        )
