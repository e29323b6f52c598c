"""The settings of the communities model."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.names import NodeName, PerNode
from contagraph.engine.base.spec import Parameter, beside_study, parameter
from contagraph.engine.disease.disease import Disease
from contagraph.engine.disease.formulas.chains import parts_of
from contagraph.engine.disease.formulas.disease import FormulaDisease
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.disease.start import Start
from contagraph.engine.formats.options import ValuesOptions, file_named
from contagraph.engine.models.interface import Method
from contagraph.engine.models.staged import TakesStages, in_stages, r0_parameter
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition

Contacts = dict[NodeName, dict[NodeName, Annotated[float, Field(ge=0)]]]
UNITS = {"hour": "Hours", "day": "Days", "week": "Weeks", "month": "Months", "year": "Years"}
_TRAVEL = Parameter("Travel, times the usual", "Multiplies every link: 0 stops all travel.", low=0, slider=(0, 2))
_INFECTED = Parameter("Infected at the start", "How many people are infected at time 0.", "people", 0, slider=(0, 100))
_FRACTION = Parameter("Share infected at the start", "Of everyone, at time 0.", low=0, high=1, slider=(0, 0.1))
_CHAIN_EQUATIONS = (
    "Each is infected at the rate <i>β s</i> force(<i>I</i>), where <i>I</i> weighs each stage by how contagious it is",
    "A stage of mean <i>m</i> is <i>n</i> = (<i>m</i> / sd)² parts, each left at the rate <i>n</i> / <i>m</i>",
)
DAYS_IN = {"hour": 1 / 24, "day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}
MOST_LISTED = 60  # values of single nodes; those of more nodes can be set, but are not offered


class Communities(TakesStages):
    TITLE = "Towns and age groups"
    HELP = "Each node is a whole community that runs the disease's equations. Links carry travellers."
    NODE = ("community", "communities")
    WEIGHT = "Travel"
    NEEDS_NETWORK = False
    RATE = "beta"
    WHO_MEETS = ("contacts", "travel")
    USUAL_RATE = 0.3
    METHODS: ClassVar[Mapping[str, Method]] = {
        "ode": Method("Equations", "The differential equations, for every community."),
        "stochastic": Method("Random runs", "Whole people, with each infection, recovery and journey left to chance."),
        "condensed": Method("Groups", "The equations with each painted group as one community."),
        "well_mixed": Method("Well mixed", "Everyone in one community: the limit of very fast travel."),
    }

    kind: str = "communities"
    methods: tuple[str, ...] = ("ode",)
    disease: FormulaDisease | StagedDisease = Field(default_factory=lambda: FormulaDisease.parse({}))
    R0: float | None = r0_parameter()
    beta: PerNode | None = parameter(
        None,
        "Transmission rate (β)",
        "For a disease in stages, in place of R₀: how many people a fully contagious case infects in a unit of time.",
        low=0,
        high=1e12,
        slider=(0.01, 10),
        log=True,
    )
    population: PerNode = parameter(
        1000.0,
        "Population",
        "The people in each community.",
        low=0,
        high=1e15,
        slider=(10, 1e7),
        log=True,
    )
    contacts: Contacts | None = None
    infected: Start = parameter(
        Start(), "Infected at the start", "These people start in I, or else where an infection leads."
    )
    duration: float = parameter(
        200.0, "Duration", "How long to follow the epidemic, in the unit of time.", low=1e-9, high=1e9, slider=(1, 1000)
    )
    travel: float = parameter(1.0, _TRAVEL.label, _TRAVEL.help, low=0, high=1e12, slider=(1e-3, 1e3), log=True)
    mobility: str = parameter(
        "people",
        "A link's weight is",
        "People who travel in a unit of time, or the share of its origin that does.",
        choices={"people": "People per unit of time", "rate": "A rate per head"},
        section="More",
    )
    immune: Start = parameter(Start(), "Immune at the start", "These people start in R, or else in V.")
    initial: dict[str, PerNode] | None = parameter(
        None, "Others at the start", "Amounts in any other compartments, in each community.", section="More"
    )
    unit: str = parameter(
        "day", "Unit of time", "Names the axes; every rate is per this unit.", choices=UNITS, section="More"
    )
    every: float = parameter(
        1.0, "Time between outputs", "The spacing of the points on the curves.", low=1e-12, section="More"
    )
    runs: int = parameter(
        100,
        "Random runs",
        "How many runs the random method makes.",
        low=1,
        high=limits.RUNS,
        slider=(1, 10_000),
        log=True,
        section="More",
    )
    effective: bool = parameter(
        False,
        "Effective β, γ and R",
        "The rates that one mixed population would need to give the summed curves.",
        section="Also work out",
    )
    window: float = parameter(
        10.0,
        "Window of the sliding fit",
        "The stretch of time for each fit of the effective rates.",
        low=1e-9,
        slider=(2, 50),
        section="Also work out",
    )

    @classmethod
    def starter(cls, network: Network) -> Self:
        return cls.parse({"infected": {"nodes": {network.names[0]: 1}} if len(network) else {"count": 1}})

    def disease_used(self) -> Disease:
        return self.disease

    def with_smooth_start(self, network: Network) -> Self:
        """A count of first cases is whole. In a single community, the same number as an amount there need not be."""
        start = self.infected
        if len(network) > 1 or not start.count:
            return self
        return self.edited({"infected": {"nodes": {network.names[0]: start.count}, "stage": start.stage}})

    @property
    def rates(self) -> dict[str, PerNode]:
        """The parameters of a disease of formulas."""
        return self.disease.values if isinstance(self.disease, FormulaDisease) else {}

    @classmethod
    def has_rate(cls, disease: Any) -> bool:
        return in_stages(disease)

    def seconds(self, network: Network) -> float:
        rows = sum(parts_of(stage.length) for stage in self.staged.common.values()) if self.staged else 0
        size = (rows or len(self.disease.names)) * (len(network) + len(network.source) / 2)
        size += sum(map(len, (self.contacts or {}).values())) / 3
        repeats = len(self.methods) + ((60 if self.staged else 10) * self.runs if "stochastic" in self.methods else 0)
        return (size + 10) * repeats * max(self.duration / self.every, 500) * 3e-8

    def equations(self) -> tuple[str, ...]:
        i, j = "<sub><i>i</i></sub>", "<sub><i>j</i></sub>"
        ij, ji = "<sub><i>ij</i></sub>", "<sub><i>ji</i></sub>"
        force = f"Σ{j} <i>C</i>{ij} <i>I</i>{j} / <i>N</i>{j}" if self.contacts else "<i>I</i> / <i>N</i>"
        if isinstance(self.disease, FormulaDisease):
            lines = self.disease.equations()
            uses_force = any("force" in flow[2] for flow in self.disease.scheme.flows)
        else:
            lines, uses_force = _CHAIN_EQUATIONS, True
        here, there = (f"<i>X</i>{k}" + (f" / <i>N</i>{k}" if self.mobility == "people" else "") for k in (i, j))
        travel = f"Travel adds Σ{j} (<i>m</i>{ji} {there} − <i>m</i>{ij} {here}) to each d<i>X</i>{i}/d<i>t</i>"
        return (*lines, *([f"force(<i>I</i>) = {force}"] if uses_force else []), travel)

    def numbers(self) -> dict[str, tuple[Parameter, float]]:
        """A value that differs from node to node is listed for each: "population[Madrid]"."""
        found: dict[str, tuple[Parameter, Any]] = {
            name: (declared, self.rates[name]) for name, declared in self.disease.settable.items() if name in self.rates
        }
        for key in ("R0", "beta", "travel", "population", "duration"):
            if self.value(key) is not None:
                found.setdefault(key, (self.parameters()[key], self.value(key)))
        if self.infected.fraction is not None:
            found.setdefault("infected", (_FRACTION, self.infected.fraction))
        elif self.infected.count is not None:
            found.setdefault("infected", (replace(_INFECTED, whole=True), self.infected.count))
        elif named := self.infected.named:
            found.setdefault("infected", (_INFECTED, next(iter(named.values())) if len(named) == 1 else named))
        flat = {key: pair for key, pair in found.items() if not isinstance(pair[1], dict)}
        for key, (declared, values) in found.items():
            if isinstance(values, dict) and len(values) <= MOST_LISTED:
                for node, value in values.items():
                    flat[f"{key}[{node}]"] = replace(declared, label=f"{declared.label} in {node}"), value
        return flat

    def with_numbers(self, values: Mapping[str, float], network: Network | None = None) -> Self:
        """Keys are the disease's parameters, "travel", "population" and "infected", or one node's: "beta[Madrid]".

        The network is needed only to set one node's value where all nodes now share one number.
        """
        parameters: dict[str, Any] = dict(self.rates)
        edits: dict[str, Any] = {}
        # All nodes first, and then single ones.
        for key, value in sorted(values.items(), key=lambda item: "[" in item[0]):
            name, node = match.groups() if (match := re.fullmatch(r"(\w+)\[(.+)\]", key, re.DOTALL)) else (key, None)
            if node is not None and network is not None:
                network.find([node])
            if name in self.disease.settable:
                parameters[name] = _with_value(parameters.get(name, 0.0), node, value, key, network)
            elif name in ("population", "beta") and self.value(name) is not None:
                edits[name] = _with_value(edits.get(name, self.value(name)), node, value, key, network)
            elif name == "infected":
                edits[name] = _with_infected(edits.get(name, self.infected.to_json()), node, value)
            elif key in self.parameters():
                edits[key] = value
            else:
                raise InputError(f"The model has no number “{key}”.{suggest(key, self.numbers())}")
        if parameters != self.rates:
            edits["disease"] = self.disease.edited({"parameters": parameters})
        return self.edited(edits)

    def switched_to(self, disease: Any) -> dict[str, Any]:
        """Starts in compartments that the other disease lacks are dropped too."""
        edits = super().switched_to(disease)
        names = self.edited(edits).disease.names
        for key in ("infected", "immune"):
            if self.value(key).stage not in (None, *names):
                edits[key] = self.value(key).edited({"stage": None})
        return edits | {"initial": {name: v for name, v in (self.initial or {}).items() if name in names[1:]} or None}

    def check_names(self, network: Network) -> None:
        if not isinstance(self.population, dict):
            return
        for name in self.population:
            if name not in network.index:
                hint = f"If it is a place without links, list it in the network's nodes.{suggest(name, network.names)}"
                raise InputError(f"“{name}” has a population, but is not in the network. {hint}", "model.population")

    def pools(self, network: Network) -> dict[str, Partition | None]:
        """The methods that solve the equations, each with the groups that it takes as one community."""
        return {"ode": None, "condensed": network.partition, "well_mixed": everyone(network)}

    def travel_key(self, compartment: str = "") -> str:
        """What `changes` call all travel, or that of one compartment. A parameter of the disease keeps its name."""
        key = f"travel_{compartment}" if compartment else "travel"
        return f"{key} (links)" if key in self.rates else key

    def changeable(self) -> dict[str, Parameter]:
        found = {name: declared for name, declared in self.disease.settable.items() if name in self.rates}
        found |= {key: self.parameters()[key] for key in ("R0", "beta") if self.staged}
        found[self.travel_key()] = _TRAVEL
        for name in self.disease.names:
            words = f"Travel of {name}, times the usual", f"Multiplies the journeys of those in {name}."
            found[self.travel_key(name)] = Parameter(*words, low=0, slider=(0, 2))
        return found

    @field_validator("disease", mode="before")
    @classmethod
    def _stages_or_formulas(cls, disease: Any) -> Any:
        return (StagedDisease if in_stages(disease) else FormulaDisease).parse(disease)

    @field_validator("population", mode="before")
    @classmethod
    def _population_from_file(cls, value: Any) -> Any:
        if named := file_named(value):
            from contagraph.engine.formats.tables.populations import read_values

            return read_values(beside_study(named[0]), ValuesOptions.parse(named[1]))
        return value

    @field_validator("contacts", mode="before")
    @classmethod
    def _contacts_from_file(cls, value: Any) -> Any:
        if named := file_named(value):
            from contagraph.engine.formats.tables.matrices import read_contacts

            return read_contacts(beside_study(named[0]), ValuesOptions.parse(named[1]))[1]
        return value

    @model_validator(mode="after")
    def _few_enough_outputs(self) -> Self:
        if self.duration / self.every > 10 * limits.STEPS:
            count = f"{self.duration / self.every:,.0f} output times are too many: the limit is {10 * limits.STEPS:,}"
            raise InputError(
                f"{count}. Shorten the duration, or lengthen the time between outputs (every).", "duration"
            )
        return self


def everyone(network: Network) -> Partition:
    """All nodes as one group."""
    return Partition(np.zeros(len(network), np.int64), ("everyone",))


def _with_value(present: Any, node: str | None, value: float, key: str, network: Network | None) -> Any:
    """A number for all nodes, or the `present` numbers with that of one node replaced."""
    if node is None:
        return value
    if isinstance(present, dict):
        return present | {node: value}
    if network is None:
        raise InputError(f"To vary “{key}”, first give a value for each node.")
    return dict.fromkeys(network.names, present) | {node: value}


def _with_infected(present: dict[str, Any], node: str | None, value: float) -> dict[str, Any]:
    """Another amount of first cases, given in the same way as the `present` ones."""
    nodes = present.get("nodes") or {}
    nodes = nodes if isinstance(nodes, dict) else dict.fromkeys(nodes, 1.0)
    if node is not None:
        return present | {"nodes": nodes | {node: value}, "fraction": None, "count": None, "groups": None}
    if nodes:
        return present | {"nodes": dict.fromkeys(nodes, value)}
    return present | ({"fraction": value} if "fraction" in present else {"count": round(value), "groups": None})
