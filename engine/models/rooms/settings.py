"""The settings of the rooms model."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.names import NodeName, PerNode
from contagraph.engine.base.spec import Parameter, Spec, parameter
from contagraph.engine.models.interface import Method
from contagraph.engine.models.staged import StagesByGroup, TakesStages, immune_parameter, r0_parameter
from contagraph.engine.network.network import Network

UNITS = {"minute": "Minutes", "hour": "Hours", "day": "Days"}
PER_DAY = {"minute": 1440, "hour": 24, "day": 1}
PLAIN_KEYS = ("gamma", "latency", "longest", "delay")  # a disease in stages has no use for these
NEVER = {"mean": 1e300}  # a length that outlasts any run


class WalkerGroup(Spec):
    """People with the same habits. They start in the room `start`, or spread out as they stay."""

    name: str
    size: Annotated[int, Field(ge=0, le=10**12)]
    stay: dict[NodeName, Annotated[float, Field(ge=0, le=1e100)]] | None = None  # shares of time; even by default
    start: NodeName | None = None
    infected: Annotated[int, Field(ge=0)] = 0

    @model_validator(mode="after")
    def _few_enough_infected(self) -> Self:
        if self.infected > self.size:
            raise InputError(
                f"“{self.name}” has {self.size:,} people, so {self.infected:,} cannot be infected.", "infected"
            )
        return self


class Rooms(TakesStages):
    TITLE = "Walkers in rooms"
    HELP = "People wander through doors, and catch the disease from those in the same room."
    NODE = ("room", "rooms")
    WEIGHT = "Doors"
    NEEDS_NETWORK = False
    RATE = "lambda"
    WHO_MEETS = ("walkers", "movement")
    USUAL_RATE = 0.01
    METHODS: ClassVar[Mapping[str, Method]] = {
        "agents": Method("Walkers", "Random runs, in which each person moves, falls ill and recovers by chance."),
        "forecast": Method("Forecast", "The same steps, taken with expected numbers."),
        "ode": Method("Equations", "The limit of many people and short steps."),
        "delay": Method("Delayed", "The equations, with infection and recovery set by the cases of some time ago."),
        "approximation": Method("Approximation", "For slow movement: only the new cases and recoveries are moved."),
    }

    kind: str = "rooms"
    methods: tuple[str, ...] = ("agents", "forecast", "ode")
    walkers: tuple[WalkerGroup, ...] = ()
    disease: str | StagesByGroup = parameter(
        "SIR",
        "Disease",
        "A named disease, or a plain one. In a short event nobody recovers, and new cases are not yet infectious.",
        choices={"SIR": "SIR: infected, then immune", "SEI": "SEI: a short event"},
    )
    R0: float | None = r0_parameter()
    immune_share: float | None = immune_parameter()
    lambda_: PerNode | None = parameter(
        None,
        "Infection rate (λ)",
        "The rate at which one infectious person infects each other person in the room: 0.01, unless R₀ is given.",
        key="lambda",
        low=0,
        high=1e9,
        slider=(1e-7, 0.1),
        log=True,
    )
    gamma: PerNode = parameter(
        0.05, "Recovery rate (γ)", "One over the mean infectious time.", low=0, high=1e9, slider=(0, 0.5)
    )
    movement: float | None = parameter(
        None,
        "Speed of movement (ε)",
        "Tries at a move in a unit of time. Left out, there is one in each step.",
        low=0,
        high=1e12,
        slider=(1e-4, 1),
        log=True,
    )
    steps: int = parameter(100, "Steps", "How many steps to take.", low=1, high=limits.STEPS, slider=(10, 500))
    latency: float = parameter(
        0.0,
        "Latent time",
        "From infection until a case is infectious.",
        low=0,
        high=1e9,
        slider=(0, 20),
        section="The illness",
    )
    longest: float | None = parameter(
        None,
        "Longest infectious time",
        "A case that has been infectious for this long recovers.",
        low=1e-9,
        high=1e9,
        slider=(1, 50),
        section="The illness",
    )
    saturation: float = parameter(
        0.0,
        "Saturation (α)",
        "With I infectious in a room, λ is divided by 1 + α I.",
        low=0,
        high=1e9,
        slider=(0, 1),
        section="The illness",
    )
    delay: float = parameter(
        1.0,
        "Delay (t₀)",
        "How far the Delayed method looks back.",
        low=0,
        high=1e9,
        slider=(0, 20),
        section="The illness",
    )
    runs: int = parameter(
        200,
        "Random runs",
        "How many runs the walkers make.",
        low=1,
        high=limits.RUNS,
        slider=(1, 10_000),
        log=True,
        section="More",
    )
    h: float = parameter(
        1.0,
        "Length of a step (h)",
        "Time is the number of steps times this.",
        low=1e-9,
        high=1e4,
        slider=(0.01, 10),
        log=True,
        section="More",
    )
    self_loops: float = parameter(
        1.0,
        "Urge to stay",
        "The weight of staying put, where a door has 1. More is slower.",
        low=0,
        high=1e12,
        slider=(0, 100),
        section="More",
    )
    unit: str = parameter(
        "hour", "Unit of time", "Names the axes; every rate is per this unit.", choices=UNITS, section="More"
    )
    convergence: bool = parameter(
        False,
        "Larger crowds",
        "Repeat with up to 10,000 times the people, to see chance fade.",
        section="Also work out",
    )

    @classmethod
    def starter(cls, network: Network) -> Self:
        rooms = max(len(network), 1)
        walkers = [{"name": "Everyone", "size": 20 * rooms, "infected": 2}]
        return cls.parse({"walkers": walkers, "movement": 0.5, "runs": max(1, min(200, 5_000 // rooms))})

    @property
    def steps_per_day(self) -> float:
        return PER_DAY[self.unit] / self.h

    def disease_used(self) -> StagesByGroup:
        """Of a plain disease, fixed times are rounded up to whole steps; recovery at each room's γ comes on top."""
        if isinstance(self.disease, StagesByGroup):
            return self.disease

        def days(time: float | None) -> float | dict[str, float]:
            steps = max(1, math.ceil(time / self.h - 1e-9)) if time else math.inf
            return steps / self.steps_per_day if steps <= self.steps else NEVER

        ill = {"infectious": 1, "symptoms": True}
        stages: dict[str, Any] = {"S": {"on_infection": "I"}}
        if self.latency or self.disease == "SEI":
            stages = {"S": {"on_infection": "E"}, "E": {"days": days(self.latency), "next": "I"}}
        if self.disease == "SEI":
            return StagesByGroup.parse({"stages": stages | {"I": ill}})
        return StagesByGroup.parse({"stages": stages | {"I": ill | {"days": days(self.longest), "next": "R"}, "R": {}}})

    def seconds(self, network: Network) -> float:
        longest = 5 * self.steps_per_day if self.staged else (self.latency + (self.longest or 0)) / self.h
        stages = 3 + min(longest, self.steps)
        runs = 5 + (self.runs if "agents" in self.methods else 0) + (250 if self.convergence else 0)
        return runs * self.steps * len(self.walkers) * stages * (len(network) + len(network.source)) * 3e-8

    def equations(self) -> tuple[str, ...]:
        saturated = " / (1 + α I)" if self.saturation else ""
        lines = (
            "Q<sub>ij</sub> = ε h B<sub>ij</sub> min(1, π<sub>j</sub> B<sub>ji</sub> / (π<sub>i</sub> B<sub>ij</sub>))",
            f"Chance of infection in a step: 1 − exp(−h λ I{saturated})",
            f"dS/dt = −λ S I{saturated} − ε Δ<sup>T</sup>S",
        )
        return tuple(f"<i>{line}</i>" for line in lines)

    def changeable(self) -> dict[str, Parameter]:
        return {key: self.parameters()[key] for key in ("lambda", "R0" if self.staged else "gamma", "movement")}

    def numbers(self) -> dict[str, tuple[Parameter, float]]:
        return {key: pair for key, pair in super().numbers().items() if not (self.staged and key in PLAIN_KEYS)}

    @field_validator("disease", mode="before")
    @classmethod
    def _plain_or_stages(cls, disease: Any) -> Any:
        return disease if disease in ("SIR", "SEI") else StagesByGroup.of(disease)

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        names = [group.name for group in self.walkers]
        limits.at_most(len(names), 1_000, "groups of walkers")
        if repeated := [name for k, name in enumerate(names) if name in names[:k]]:
            raise InputError(f"Two groups of walkers are called “{repeated[0]}”.", "walkers")
        return self
