"""The `fit` of a study: the counts, what they are counts of, and what to estimate from them."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Spec, beside_study, parameter
from contagraph.engine.disease.disease import Disease
from contagraph.engine.formats.options import CountsOptions

NOISES = {"least_squares": "Least squares", "poisson": "Poisson", "negative_binomial": "Negative binomial"}


class Observe(Spec):
    """Those in a compartment at each time, or those who made a flow since the time before.

    With neither, it is the compartment in which the disease shows.
    """

    compartment: str | None = None
    flow: tuple[str, str] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.compartment and self.flow:
            raise InputError('Give either "compartment" or "flow".')
        return self

    @property
    def label(self) -> str:
        return f"New cases, {self.flow[0]} → {self.flow[1]}" if self.flow else f"Number in {self.compartment}"

    def of(self, disease: Disease | None) -> "Observe":
        """With the compartment named, where it was left to the disease."""
        if self.compartment or self.flow or disease is None:
            return self
        for names in (disease.roles.symptomatic, disease.roles.ill, disease.roles.infectious):
            if names:
                return Observe(compartment=names[0])
        return Observe(compartment=disease.names[0])


class Fit(Spec):
    """The counts are held in the study itself. A `file` is read once, as the study is, and gives way to them."""

    times: tuple[Annotated[float, Field(ge=0, le=1e9)], ...]
    values: tuple[Annotated[float, Field(ge=-1e15, le=1e15)] | None, ...]  # null is a count that is missing
    cumulative: bool = False
    observe: Observe = Observe()
    free: dict[str, tuple[float, float]]  # the parameters to estimate, each with its lower and upper limit
    method: str | None = None
    origin: str | None = None  # the date of time 0
    notes: tuple[str, ...] = ()  # what was guessed or left out when the file was read
    noise: str = parameter("least_squares", "Noise", "How the counts scatter around the model.", choices=NOISES)
    detection: float = parameter(
        1.0, "Share of cases detected", "The counts are this share of the model's numbers.", low=0, high=1
    )
    start: float = parameter(0.0, "Time of the start", "When the model's first cases arise, on the counts' clock.")
    train: float | None = parameter(
        None, "Train until time", "Later counts are held back, and compared with the forecast.", low=0
    )
    starts: int = parameter(
        5, "Starting points", "More starting points make it less likely that the best fit is missed.", low=1, high=200
    )

    @model_validator(mode="before")
    @classmethod
    def _from_file(cls, data: Any) -> Any:
        if not isinstance(data, dict) or "file" not in data:
            return data
        from contagraph.engine.formats.tables.counts import read_counts

        if "times" in data or "values" in data:
            raise InputError('Give either "file", or "times" and "values".')
        options = CountsOptions.parse({key: data[key] for key in CountsOptions.fields() if key in data})
        options = options.edited({"minus": [str(beside_study(file)) for file in options.minus]})
        observe = Observe.parse(data.get("observe", {}))
        counts = read_counts(
            beside_study(str(data["file"])), options, None if observe.flow else observe.compartment or "I"
        )
        rest = {key: value for key, value in data.items() if key != "file" and key not in options.fields()}
        return counts.keys(counts.totals and (observe.flow is not None or bool(options.cumulative))) | rest

    @model_validator(mode="after")
    def _usable(self) -> Self:
        limits.at_most(len(self.times), limits.COUNTS, "counts")
        if len(self.times) != len(self.values):
            raise InputError(f"There are {len(self.times):,} times, but {len(self.values):,} values.")
        for before, time in pairwise(self.times):
            if time <= before:
                raise InputError(f"Times must increase, but {time:g} follows {before:g}.", "times")
        if not self.free:
            raise InputError('Name at least one parameter to estimate, with its limits: {"beta": [0.01, 5]}.', "free")
        for name, (low, high) in self.free.items():
            if not low < high:
                raise InputError(f"The lower limit, {low:g}, must be below the upper, {high:g}.", f"free.{name}")
        return self
