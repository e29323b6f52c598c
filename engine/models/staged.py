"""What towns, rooms and timetables have in common: they take a disease in stages, and R₀ in place of their own rate."""

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import model_validator

from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.spec import parameter
from contagraph.engine.base.wording import counted, percent
from contagraph.engine.disease.changes import Change
from contagraph.engine.disease.named import named_diseases, preset_called
from contagraph.engine.disease.stages import StagedDisease, StageKeys
from contagraph.engine.models.interface import Model
from contagraph.engine.network.network import Network


def r0_parameter() -> Any:
    help = "How many people one case would infect if nobody were immune. The rate of infection is set to give this."
    return parameter(None, "Each case infects (R₀)", help, low=0, high=1e6, slider=(0.5, 20), log=True)


def immune_parameter() -> Any:
    help = "For a disease in stages: the share of the others who are vaccinated or have had it, such as 0.9."
    return parameter(None, "Share immune at the start", help, low=0, high=1, slider=(0, 1))


def immune_stage(disease: StagedDisease | None, share: float | None) -> int:
    """Where the immune start; with none of them, the first stage."""
    if not share:
        return 0
    if disease is None or disease.first_immune is None:
        fix = Offer("Start with nobody immune", {"immune_share": None})
        raise InputError("A share immune needs a disease in stages, with a stage “R”.", "model.immune_share", fix)
    return disease.names.index(disease.first_immune)


def in_stages(disease: Any) -> bool:
    """Whether the value of a model's `disease`, read or not, is stages or a named disease."""
    if isinstance(disease, Mapping):
        return "stages" in disease or in_stages(disease.get("preset"))
    return isinstance(disease, StagedDisease) or (isinstance(disease, str) and bool(preset_called(disease)))


def beside_random_runs(formula: float, random: float) -> str:
    """A formula's attack rate, with its distance from that of the random runs.

    >>> beside_random_runs(0.94, 0.61), beside_random_runs(0.5, 0.503)
    ('94%, which is 33 points more', '50%, which is about the same')
    """
    gap = round(100 * formula) - round(100 * random)
    distance = f"{counted(abs(gap), 'point')} {'more' if gap > 0 else 'less'}" if gap else "about the same"
    return f"{percent(formula)}, which is {distance}"


class StagesByGroup(StagedDisease):
    """Its `groups` are the model's own groups of people, as the nodes are rooms."""

    groups: dict[str, StageKeys] | None = None

    @classmethod
    def of(cls, disease: Any) -> Self:
        return cls.parse(disease.to_json() if isinstance(disease, StagedDisease) else disease)

    def variants_of(self, groups: Collection[str]) -> list[int]:
        """For each group, its place among `variants`."""
        special = list(self.groups or ())
        for name in special:
            if name not in groups:
                raise InputError(f"There is no group “{name}”.{suggest(name, groups)}", "model.disease.groups")
        return [special.index(name) + 1 if name in special else 0 for name in groups]


class TakesStages(Model):
    """A model with the keys "disease" and "R0". Of R0 and its RATE, at most one is given.

    With neither, a named disease brings its own R0, and any other gets the USUAL_RATE. Before it runs, the model works
    out the rate that gives its R0 in its own contacts (`with_rate`).
    """

    USUAL_RATE: ClassVar[float]

    if TYPE_CHECKING:  # each model declares these itself, since their place among its keys is that in its form and file
        disease: object
        R0: float | None

    @property
    def staged(self) -> StagedDisease | None:
        """The disease, if the study gives it in stages."""
        return self.disease if isinstance(self.disease, StagedDisease) else None

    def with_smooth_start(self, network: Network) -> Self:
        """The same model with its first cases as an amount that a fit can vary, if they can be given so."""
        return self

    def edited(self, changes: Mapping[str, Any]) -> Self:
        """Setting R0 or the rate lets go of the other, and another named disease brings its own R0."""
        disease = changes.get("disease", self.disease)
        another_preset = _preset(disease) not in (None, _preset(self.staged))
        leaves_stages = self.staged is not None and not in_stages(disease)
        if leaves_stages and "immune_share" in self.fields():
            changes = {"immune_share": None, **changes}
        if another_preset or leaves_stages or any(changes.get(key) is not None for key in ("R0", self.RATE)):
            changes = {"R0": None, self.RATE: None, **changes}
        return super().edited(changes)

    def switched_to(self, disease: Any) -> dict[str, Any]:
        """The edit that gives the model another disease. Changes to what that one lacks are dropped."""
        known = self.edited({"disease": disease, "changes": None}).changeable()
        changes = [c.edited({"set": {key: c.set[key] for key in c.set if key in known}}) for c in self.changes]
        return {"disease": disease, "changes": [change for change in changes if change.set]}

    def changes_of_rate(self, rate_for: Callable[[float], float]) -> list[Change]:
        """The changes, with each new R0 restated as the rate that gives it."""

        def restated(values: Mapping[str, float]) -> dict[str, float]:
            others = {key: value for key, value in values.items() if key != "R0"}
            return others | {self.RATE: rate_for(values["R0"])}

        return [
            change.edited({"set": restated(change.set)}) if "R0" in change.set else change for change in self.changes
        ]

    def with_rate(self, rate_for: Callable[[float], float]) -> Self:
        """The same model with its rate in place of each R0."""
        edits: dict[str, Any] = {"changes": self.changes_of_rate(rate_for)}
        if self.R0 is not None:
            edits[self.RATE] = rate_for(self.R0)
        return self.edited(edits)

    @classmethod
    def has_rate(cls, disease: Any) -> bool:
        """Whether R0 and the RATE apply to this value of "disease"."""
        return True

    @model_validator(mode="before")
    @classmethod
    def _one_strength(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        given = [key for key in ("R0", cls.RATE) if data.get(key) is not None]
        if not cls.has_rate(data.get("disease")):
            if given:
                raise InputError("This goes with stages. A disease of formulas has it among its parameters.", given[0])
            return data
        if len(given) > 1:
            raise InputError(f"Give only one of R0 and {cls.RATE}: each sets the other.", "R0")
        if given:
            return data
        preset = _preset(data.get("disease"))
        return data | ({"R0": named_diseases()[preset].R0} if preset else {cls.RATE: cls.USUAL_RATE})


def _preset(disease: Any) -> str | None:
    """The named disease that a value of "disease" is, if any."""
    name = disease.preset if isinstance(disease, StagedDisease) else disease
    name = name.get("preset") if isinstance(name, Mapping) else name
    return preset_called(name) if isinstance(name, str) else None
