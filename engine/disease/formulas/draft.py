"""A disease while it is being drawn, when its formulas may still have mistakes."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from contagraph.engine.base.errors import InputError
from contagraph.engine.disease.formulas.disease import FormulaDisease, check_name
from contagraph.engine.disease.formulas.formula import CONSTANTS, FormulaError, parse
from contagraph.engine.disease.formulas.presets import USUAL
from contagraph.engine.disease.formulas.structure import structure
from contagraph.engine.network.edit import unused


@dataclass(eq=False)
class DraftFlow:
    source: str | None
    target: str | None
    rate: str


class FlowKind(NamedTuple):
    """One thing that a new arrow may mean, and the rate that it starts with."""

    about: str
    rate: str
    value: float = 0.01  # of the new parameter with which the rate begins; 0 where it has none
    people: bool = True  # its target holds people


@dataclass
class DiseaseDraft:
    """What the editor of formulas changes in place.

    `of` copies a disease into it. Any rate may then be wrong for a while, and `mistake` says how. `disease` checks the
    whole and gives the disease back, without the parameters that no rate uses.
    """

    travels: dict[str, float]  # the compartments in order, each with its share of the usual travel
    parameters: dict[str, Any]
    flows: list[DraftFlow]
    not_people: set[str]
    infected: set[str] | None  # as the study states them, if it does

    @classmethod
    def of(cls, disease: FormulaDisease) -> Self:
        flows = [DraftFlow(*flow) for flow in disease.scheme.flows]
        infected = None if disease.infected is None else set(disease.infected)
        return cls(disease.travel_shares, dict(disease.values), flows, set(disease.not_people or ()), infected)

    @property
    def compartments(self) -> tuple[str, ...]:
        return tuple(self.travels)

    @property
    def used(self) -> dict[str, Any]:
        """The parameters that some rate mentions."""
        words = {word for flow in self.flows for word in re.findall(r"\w+", flow.rate)}
        return {name: value for name, value in self.parameters.items() if name in words}

    def mistake(self, flow: DraftFlow) -> FormulaError | None:
        try:
            parse(flow.rate, (*self.travels, *self.parameters, "N", "t"))
        except FormulaError as error:
            return error
        return None

    def unknown_name(self, flow: DraftFlow) -> str | None:
        """The first name in an otherwise sound rate that could be made a parameter."""
        try:
            names = [term.name for term in parse(flow.rate).walk() if term.op == "name"]
        except FormulaError:
            return None
        return next(
            (name for name in names if name not in (*self.travels, *self.parameters, *CONSTANTS, "N", "t")), None
        )

    def disease(self) -> FormulaDisease:
        flows = [{"from": flow.source, "to": flow.target, "rate": flow.rate} for flow in self.flows]
        usual = {name: 0.0 if name in self.not_people else 1.0 for name in self.travels}
        travels = {name: share for name, share in self.travels.items() if share != usual[name]}
        return FormulaDisease.parse(
            {
                "compartments": self.compartments,
                "parameters": self.used,
                "flows": flows,
                "travels": travels or None,
                "not_people": [name for name in self.travels if name in self.not_people] or None,
                "infected": None if self.infected is None else [name for name in self.travels if name in self.infected],
            }
        )

    def mark(self, name: str, people: bool) -> None:
        """What is not people stays where it is, unless its travel is then set."""
        if people and name in self.not_people:
            self.not_people.remove(name)
            self.travels[name] = 1.0
        elif not people and name not in self.not_people:
            self.not_people.add(name)
            self.travels[name] = 0.0

    def add_compartment(self, name: str) -> None:
        check_name(name, (*self.travels, *self.used))
        self.parameters.pop(name, None)
        self.travels[name] = 1.0

    def rename(self, old: str, new: str) -> None:
        check_name(new, (*(name for name in self.travels if name != old), *self.used))
        self.parameters.pop(new, None)
        self.travels = {new if name == old else name: share for name, share in self.travels.items()}
        for marked in (self.not_people, self.infected or set()):
            if old in marked and old != new:
                marked ^= {old, new}  # takes the old name out, and puts the new one in
        for flow in self.flows:
            flow.source, flow.target = (new if end == old else end for end in (flow.source, flow.target))
            flow.rate = re.sub(rf"\b{old}\b", new, flow.rate)

    def remove_compartment(self, name: str) -> None:
        if len(self.travels) == 1:
            raise InputError("A disease needs at least one compartment.")
        del self.travels[name]
        self.not_people -= {name, self.compartments[0]}  # whichever is first holds people
        self.flows = [flow for flow in self.flows if name not in (flow.source, flow.target)]

    def add_parameter(self, name: str, value: float = 0.1) -> None:
        self.parameters.setdefault(name, USUAL[name].value if name in USUAL else value)

    def kinds_of_flow(self, source: str | None, target: str | None) -> dict[str, FlowKind]:
        """What an arrow with these ends may mean, by a name in plain words. A rate's "k" stands for a new parameter."""
        fixed = {
            "A fixed number": FlowKind("The same number in each unit of time, as with doses of a vaccine.", "k", 1)
        }
        if source == target:
            return {}
        if target is None:
            return {
                "Death or decay": FlowKind(f"A share of {source} is lost in each unit of time.", f"k * {source}")
            } | fixed
        infectious, new_cases = self._infection()
        if source is not None:
            carriers = " + ".join(infectious) or target
            about = f"Those in {source} catch it from {carriers}: the more of those, the faster."
            waiting = f"Each one in {source} moves on by themselves, as in falling ill or recovering."
            return {
                "Infection": FlowKind(about, f"k * {source} * force({carriers})", USUAL["beta"].value),
                "After some time": FlowKind(waiting, f"k * {source}", USUAL["gamma"].value),
            } | fixed
        kinds = {"Births": FlowKind("Newcomers, in proportion to the population.", "k * N", USUAL["mu"].value)}
        if target != self.compartments[0] and new_cases:
            kinds["A count of cases"] = FlowKind(
                f"{target} adds up all new cases, and is not people.", new_cases, 0, False
            )
        if target != self.compartments[0] and (shedders := " + ".join(name for name in infectious if name != target)):
            about = f"Cases shed germs into {target}, as into water. It is not people."
            kinds["A reservoir"] = FlowKind(
                about, f"k * ({shedders})" if "+" in shedders else f"k * {shedders}", 0.1, False
            )
        return kinds | fixed

    def _infection(self) -> tuple[tuple[str, ...], str]:
        """The infectious people, and the rate of new cases, as far as the drawing has them yet."""
        try:
            scheme = self.disease().scheme
        except InputError:
            return (), ""
        found = structure(scheme)
        infectious = tuple(name for name in found.roles.infectious if name in found.counted)
        return infectious, " + ".join(scheme.flows[k][2] for k in found.cases if scheme.flows[k][1] in found.counted)

    def add_flow(self, source: str | None, target: str | None, kind: FlowKind) -> DraftFlow:
        rate = kind.rate
        if kind.value:
            name = unused("k", {*self.travels, *self.used})
            self.parameters[name] = kind.value
            rate = name + rate.removeprefix("k")
        if target and not kind.people:
            self.mark(target, people=False)
        self.flows.append(DraftFlow(source, target, rate))
        return self.flows[-1]

    def add_vital_flows(self) -> None:
        """Births into the first compartment, and as many deaths from all the living."""
        living = [name for name in self.travels if name != "D" and name not in self.not_people]
        self._add(
            None,
            self.compartments[0],
            "mu * (N - D)" if "D" in self.travels.keys() - self.not_people else "mu * N",
            "mu",
        )
        for name in living:
            self._add(name, None, f"mu * {name}", "mu")

    def add_waning(self) -> None:
        if "R" not in self.compartments[1:]:
            raise InputError("Immunity wanes from a compartment R: add one first.")
        self._add("R", self.compartments[0], "omega * R", "omega")

    def add_vaccination(self) -> None:
        if "V" not in self.travels:
            self.add_compartment("V")
            if any(flow.target is None and flow.rate.startswith("mu * ") for flow in self.flows):
                self._add("V", None, "mu * V", "mu")
        self.add_parameter("doses", 5.0)
        self._add(self.compartments[0], "V", "doses", "doses")

    def add_seasons(self, year: float) -> None:
        """Transmission swings about its mean once in a `year`."""
        self.add_parameter("swing", 0.2)
        self.add_parameter("year", year)
        for flow in (self.flows[k] for k in structure(self.disease().scheme).cases):
            if "swing" not in flow.rate:
                rate = f"({flow.rate})" if parse(flow.rate).op not in "*/" else flow.rate
                flow.rate = f"{rate} * (1 + swing * cos(2 * pi * t / year))"

    def _add(self, source: str | None, target: str | None, rate: str, parameter: str) -> None:
        self.add_parameter(parameter)
        if not any((flow.source, flow.target, flow.rate) == (source, target, rate) for flow in self.flows):
            self.flows.append(DraftFlow(source, target, rate))
