"""Changes in time: new values of a model's parameters, from some time on, for some nodes or for all."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from contagraph.engine.base.arrays import Bools, Floats
from contagraph.engine.base.names import GroupName, NodeName
from contagraph.engine.base.spec import Spec
from contagraph.engine.base.wording import digits
from contagraph.engine.network.network import Network


class Targeted(Spec):
    """Something that concerns the named nodes and groups, or everyone if it names none."""

    nodes: tuple[NodeName, ...] | None = None
    groups: tuple[GroupName, ...] | None = None

    def where(self, network: Network) -> Bools:
        chosen = np.full(len(network), self.nodes is None and self.groups is None)
        chosen[network.find(self.nodes or ())] = True
        for group in self.groups or ():
            chosen[network.members(group)] = True
        return chosen

    def by_nodes(self, network: Network) -> Self:
        """The same, with its groups restated node by node."""
        if not self.groups:
            return self
        return self.edited({"groups": None, "nodes": [network.names[x] for x in np.flatnonzero(self.where(network))]})


class Change(Targeted):
    """New values that hold from `time` on."""

    time: Annotated[float, Field(ge=0)]
    set: dict[str, float]

    @property
    def label(self) -> str:
        return ", ".join(f"{key} = {digits(value, 6)}" for key, value in self.set.items())


def values_at(
    time: float, first: Mapping[str, Floats], changes: Iterable[Change], network: Network
) -> dict[str, Floats]:
    """Each node's values, once the changes up to this time are made to the `first` ones."""
    values = dict(first)
    for change in sorted(changes, key=lambda change: change.time):
        if change.time <= time:
            where = change.where(network)
            values |= {key: np.where(where, value, values[key]) for key, value in change.set.items()}
    return values
