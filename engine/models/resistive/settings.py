"""The settings of the resistive model."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self

from pydantic import Field

from contagraph.engine.base.names import NodeName
from contagraph.engine.base.spec import Parameter, parameter
from contagraph.engine.grouping.ways import Search
from contagraph.engine.models.condensable import Condensable
from contagraph.engine.models.interface import Method
from contagraph.engine.network.network import Network

LARGEST = 1e15
AtNodes = dict[NodeName, Annotated[float, Field(ge=-LARGEST, le=LARGEST)]]
SOURCE = Parameter(
    "Source (f)", "The heat that enters each of the nodes in a unit of time.", low=-LARGEST, high=LARGEST
)


class Resistive(Condensable):
    TITLE = "Currents and heat"
    HELP = "Links conduct current or heat. The simplest setting in which to see what grouping loses."
    WEIGHT = "Conductance"
    METHODS: ClassVar[Mapping[str, Method]] = {
        "microscopic": Method("Nodes", "A potential for each node."),
        "condensed": Method("Groups", "One potential for each group, as if its members were wired together."),
    }

    kind: str = "resistive"
    methods: tuple[str, ...] = ("microscopic", "condensed")
    fixed: AtNodes = Field(default_factory=dict)
    sources: AtNodes = Field(default_factory=dict)
    initial: AtNodes = Field(default_factory=dict)
    duration: float | None = parameter(
        None,
        "Heat flow for a time",
        "Follow the potentials through this time, as temperatures. Without it, the steady state is solved.",
        low=0,
        high=LARGEST,
        slider=(0.1, 1000),
        log=True,
    )
    kappa: float = parameter(
        1.0,
        "Speed of heat flow (κ)",
        "Multiplies every conductance in heat flow. The steady state does not use it.",
        low=0,
        high=LARGEST,
        slider=(0.01, 100),
        log=True,
    )
    stiffen: bool = parameter(
        False,
        "Error as groups stiffen",
        "Multiply the links inside groups by 1 + 1/ε, and plot how the nodes close in on their groups as ε falls.",
        section="Also work out",
    )

    @classmethod
    def starter(cls, network: Network) -> Self:
        """A battery between the first node and the last."""
        return cls.parse({"fixed": dict.fromkeys(network.names[-1:], 1.0) | dict.fromkeys(network.names[:1], 0.0)})

    def seconds(self, network: Network) -> float:
        once = 0.01 + (3e-6 if self.duration is None else 1e-5) * len(network.source)
        solutions = 13 if self.stiffen else 1  # one for each ε
        searches = 1 if isinstance(self.condense, Search) else 0
        if self.tradeoff:
            searches += 2
        return once * solutions + searches * (0.5 + 3 * once)

    def equations(self) -> tuple[str, ...]:
        flow = "Σ<sub><i>y</i></sub> <i>K<sub>xy</sub></i> (<i>u<sub>y</sub></i> − <i>u<sub>x</sub></i>)"
        start = "0 = " if self.duration is None else "d<i>u<sub>x</sub></i>/d<i>t</i> = <i>κ</i> "
        return (f"{start}{flow} + <i>f<sub>x</sub></i>",)

    def changeable(self) -> dict[str, Parameter]:
        return {"kappa": self.parameters()["kappa"], "source": SOURCE}
