"""A disease as formulas: compartments, the flows between them, and the parameters of their rates."""

import math
import re
from functools import cache
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.names import PerNode
from contagraph.engine.base.spec import Parameter, Spec
from contagraph.engine.base.wording import listed
from contagraph.engine.disease.disease import Disease, Transition
from contagraph.engine.disease.formulas.formula import FormulaError, parse
from contagraph.engine.disease.formulas.presets import PRESETS, USUAL, vital_flows
from contagraph.engine.disease.formulas.scheme import Scheme
from contagraph.engine.disease.formulas.structure import structure
from contagraph.engine.disease.formulas.typeset import GREEK, symbol, typeset
from contagraph.engine.disease.named import named_diseases
from contagraph.engine.results.roles import Roles

MOST_COMPARTMENTS = 100
MOST_FLOWS = 500
RESERVED = {"N": "the population", "t": "the time", **dict.fromkeys(("if", "else", "and", "or"), "a word of formulas")}


class Flow(Spec):
    """People per unit time. Without a source it is a birth, and without a target a death."""

    source: str | None = Field(None, alias="from")
    target: str | None = Field(None, alias="to")
    rate: str


class FormulaDisease(Disease):
    """A `preset`, or `compartments` and `flows` spelled out.

    This is the disease as a study holds it, with its numbers. `scheme` is the same without them, from which `structure`
    reads the roles of the compartments and ode/program.py compiles the rates.
    """

    preset: str | None = None
    compartments: tuple[str, ...] | None = None
    values: dict[str, PerNode] = Field(default_factory=dict, alias="parameters")
    flows: tuple[Flow, ...] | None = None
    travels: dict[str, Annotated[float, Field(ge=0)]] | None = None  # a compartment's share of the usual travel
    not_people: tuple[str, ...] | None = None  # counters, reservoirs and vectors: outside N and the attack rate
    infected: tuple[str, ...] | None = None  # without it they are read off the formulas

    @property
    def scheme(self) -> Scheme:
        if self.preset:
            _, letters, flows = PRESETS[self.preset]
            compartments = tuple(letters)
            flows += vital_flows(letters, self.not_people or ()) if "mu" in self.values else ()
        else:
            compartments = self.compartments or ()
            flows = tuple((flow.source, flow.target, flow.rate) for flow in self.flows or ())
        return Scheme(compartments, tuple(self.values), flows, self.not_people or (), self.infected)

    @property
    def names(self) -> tuple[str, ...]:
        return self.scheme.compartments

    @property
    def roles(self) -> Roles:
        return structure(self.scheme).roles

    @property
    def transitions(self) -> tuple[Transition, ...]:
        return tuple(dict.fromkeys((a, b) for a, b, _ in self.scheme.flows if a and b))

    @property
    def first_infected(self) -> str | None:
        """I, as the study format has it; or else where the infection of people first leads."""
        scheme = self.scheme
        found = structure(self.scheme)
        if "I" in found.counted:
            return "I"
        infections = [scheme.flows[k] for k in found.cases]
        entered = (b for name in found.counted for a, b, _ in infections if a == name)
        return next(entered, next(iter(found.roles.ill), None))

    @property
    def settable(self) -> dict[str, Parameter]:
        """Its parameters, and `mu`, which any preset takes."""
        return {name: self.declared(name) for name in [*self.values, *(["mu"] if self.preset else [])]}

    @property
    def travel_shares(self) -> dict[str, float]:
        """Each compartment's share of the usual travel. Unless stated, the dead and what is not people stay put."""
        usual = dict.fromkeys(self.names, 1.0) | ({"D": 0.0} if self.preset == "SIRD" else {})
        return usual | dict.fromkeys(self.not_people or (), 0.0) | (self.travels or {})

    def spelled_out(self) -> Self:
        """The same disease with its preset written as compartments and flows, which can then be edited."""
        flows = [{"from": source, "to": target, "rate": rate} for source, target, rate in self.scheme.flows]
        travels = {name: share for name, share in self.travel_shares.items() if share != 1} or None
        return self.edited({"preset": None, "compartments": self.names, "flows": flows, "travels": travels})

    def declared(self, name: str) -> Parameter:
        """A parameter as forms, sweeps and fits see it. The slider reaches a round number well above its value."""
        value = self.values.get(name, 0.0)
        numbers = [*value.values(), 0.0] if isinstance(value, dict) else [value]
        size = min(max(map(abs, numbers)) or (USUAL[name].value if name in USUAL else 0.4), 1e300) + 1e-300
        top = next(
            end for digit in (2, 5, 10, 20, 50) if (end := digit * 10.0 ** math.floor(math.log10(size))) > 2 * size
        )
        label = f"Parameter {GREEK[name]} ({name})" if name in GREEK else f"Parameter {name}"
        label, help = USUAL[name][:2] if name in USUAL else (label, "A number in the disease's rates.")
        slider = (-top if min(numbers) < 0 else 0.0, top)
        return Parameter(label, help, low=0 if self.preset else None, slider=slider)

    def equations(self) -> tuple[str, ...]:
        scheme = self.scheme
        terms = dict.fromkeys(scheme.compartments, "")
        for (source, target, _), rate in zip(scheme.flows, scheme.rates, strict=True):
            for name, sign in ((source, "−"), (target, "+")):
                if name:
                    terms[name] += f" {sign} {typeset(rate, 2)}"
        return tuple(
            f"d{symbol(name)}/d<i>t</i> = " + (re.sub("^ − ", "−", side).removeprefix(" + ") or "0")
            for name, side in terms.items()
        )

    @model_validator(mode="before")
    @classmethod
    def _preset_with_usual_values(cls, data: Any) -> Any:
        data = {"preset": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not isinstance(data.get("parameters", {}), dict):
            return data
        if all(data.get(key) is None for key in ("preset", "compartments", "flows")):
            data = data | {"preset": "SIR"}
        if (preset := str(data.get("preset")).upper()) in PRESETS:
            return data | {"preset": preset, "parameters": usual_values(preset) | data.get("parameters", {})}
        return data

    @field_validator("preset")
    @classmethod
    def _known_preset(cls, preset: str | None) -> str | None:
        if preset is not None and preset not in PRESETS:
            raise InputError(
                f"There is no preset “{preset}”. The presets are: {', '.join([*PRESETS, *named_diseases()])}."
            )
        return preset

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.preset:
            self._check_preset(self.preset)
        else:
            self._check_spelled()
        for key in ("travels", "not_people", "infected"):
            for name in self.value(key) or ():
                _check_compartment(name, self.names, key)
        if self.names[0] in (self.not_people or ()):
            raise InputError(f"Everyone starts in “{self.names[0]}”, so it holds people.", "not_people")
        return self

    def _check_preset(self, preset: str) -> None:
        if self.compartments is not None or self.flows is not None:
            raise InputError("Give a preset, or compartments and flows, but not both.")
        known = [*usual_values(preset), "mu"]
        for name, value in self.values.items():
            if name not in known:
                hint = suggest(name, known) or f" It has: {', '.join(known)}."
                if others := [other for other in PRESETS if name in usual_values(other)]:
                    hint += f" {name} belongs to {listed(others)}."
                raise InputError(f"{preset} has no parameter “{name}”.{hint}", "parameters")
            if (least := min(value.values(), default=0) if isinstance(value, dict) else value) < 0:
                raise InputError(f"{USUAL[name].label} must be at least 0, not {least:g}.", f"parameters.{name}")

    def _check_spelled(self) -> None:
        compartments, parameters, flows = self.scheme[:3]
        if not compartments:
            raise InputError("A disease needs at least one compartment.", "compartments")
        limits.at_most(len(compartments), MOST_COMPARTMENTS, "compartments")
        limits.at_most(max(len(flows), len(parameters)), MOST_FLOWS, "flows or parameters")
        names = (*compartments, *parameters)
        for k, name in enumerate(names):
            check_name(name, names[:k], "compartments" if k < len(compartments) else "parameters")
        for k, (source, target, rate) in enumerate(flows):
            if source == target:
                raise InputError("A flow needs a “from”, a “to” or both, and they must differ.", f"flows[{k}]")
            for end in {source, target} - {None}:
                _check_compartment(str(end), compartments, f"flows[{k}]")
            try:
                parse(rate, (*names, "N", "t"))
            except FormulaError as error:
                raise InputError(error.message, f"flows[{k}].rate") from None


@cache
def usual_values(preset: str) -> dict[str, float]:
    used = set().union(*(parse(rate).names for _, _, rate in PRESETS[preset].flows))
    return {name: usual.value for name, usual in USUAL.items() if name in used}


def check_name(name: str, taken: tuple[str, ...], key: str = "") -> None:
    if not re.fullmatch(r"[^\W\d]\w{0,39}", name):
        raise InputError(f"“{name[:60]}” cannot be a name: use up to 40 letters, digits and _, a letter first.", key)
    if name in RESERVED:
        raise InputError(f"“{name}” is {RESERVED[name]}: choose another name.", key)
    if name in taken:
        raise InputError(f"The name “{name}” is used twice.", key)


def _check_compartment(name: str, compartments: tuple[str, ...], key: str) -> None:
    if name not in compartments:
        hint = suggest(name, compartments) or f" The compartments are: {', '.join(compartments)}."
        raise InputError(f"There is no compartment “{name}”.{hint}", key)
