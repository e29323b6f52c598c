"""The optional keys of a study that ask more than one run can answer."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, PlainSerializer, PlainValidator, field_validator

from contagraph.engine.analysis.fit.settings import Fit
from contagraph.engine.analysis.scenario import NewName, Scenario
from contagraph.engine.errors import InputError
from contagraph.engine.network.network import Network
from contagraph.engine.study.model import Model
from contagraph.engine.study.spec import Spec


def _some(values: tuple[float | str, ...]) -> tuple[float | str, ...]:
    if not values:
        raise InputError("Give at least one value.")
    return tuple(dict.fromkeys(values))


class Questions(Spec):
    """They are checked against the model only when they are run, so that they never stand in the way of an edit."""

    scenarios: (
        dict[str, Annotated[Scenario, PlainValidator(Scenario.parse), PlainSerializer(Scenario.to_json)]] | None
    ) = None
    sweep: dict[str, Annotated[tuple[float | str, ...], AfterValidator(_some)]] | None = None
    fit: Fit | None = None

    @field_validator("scenarios", "sweep")
    @classmethod
    def _none_if_empty(cls, asked: Mapping[str, Any] | None) -> Mapping[str, Any] | None:
        return asked or None

    def read_scenario_files(self, model: Model) -> None:
        """The last step in reading a study."""
        scenarios = self.scenarios or {}
        for name, scenario in scenarios.items():
            try:
                scenarios[name] = scenario.with_files_read(model)
            except InputError as error:
                raise InputError(str(error), f"scenarios.{name}") from None

    def scenarios_on(self, model: Model, old: Network, new: Network, new_name: NewName) -> dict[str, Scenario]:
        """The scenarios as they must be after an edit of the network."""
        return {name: each.following(model, old, new, new_name) for name, each in (self.scenarios or {}).items()}
