"""What the models that can be condensed have in common."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from contagraph.engine.errors import InputError, suggest
from contagraph.engine.job import Job
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition
from contagraph.engine.results.figures import Offer
from contagraph.engine.study.model import Model
from contagraph.engine.study.spec import Parameter, Spec, parameter

if TYPE_CHECKING:
    from contagraph.engine.grouping.judge import Judge

BEST = Parameter("Number of groups", "At most so many groups are found.", low=1, slider=(1, 40), whole=True)
WITHIN = Parameter(
    "Error allowed (rms)",
    "The typical error of a node: 0.02 is 2 percentage points of an epidemic, or 0.02 of potential.",
    low=0,
    slider=(0.001, 0.3),
    log=True,
)


class Search(Spec):
    """The best so many groups, or the fewest that keep the error within a limit."""

    best: Annotated[int, Field(ge=1)] | None = None
    within: Annotated[float, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        if (self.best is None) == (self.within is None):
            raise InputError("Give one of best and within.")
        return self


Condense = Literal["groups", "exact"] | Search


class Condensable(Model):
    condense: Condense = "groups"
    tradeoff: bool = parameter(
        False,
        "Error against number of groups",
        "Find good groupings of many sizes and plot their errors. A click on a point adopts it.",
        section="Also work out",
    )

    def judge(self, network: Network, job: Job) -> "Judge":
        """What measures the error of any grouping of this network."""
        raise NotImplementedError

    def regrouping(self, network: Network, partition: Partition, label: str) -> Offer:
        """The edit that adopts other groups, and changes nothing else about the run."""
        return Offer(label, {"condense": "groups", **self.without_groups(network)}, network.grouped(partition))

    def without_groups(self, network: Network) -> Mapping[str, Any]:
        """The settings that name groups, restated node by node."""
        changes = [
            change.edited({"groups": None, "nodes": [network.names[x] for x in change.where(network).nonzero()[0]]})
            if change.groups
            else change
            for change in self.changes
        ]
        return {"changes": changes} if any(change.groups for change in self.changes) else {}

    @field_validator("condense", mode="before")
    @classmethod
    def _known_way(cls, way: Any) -> Any:
        if isinstance(way, dict | Search) or way in ("groups", "exact"):
            return way
        hint = suggest(str(way), ("groups", "exact"))
        raise InputError(f'Expected "groups", "exact", {{"best": 11}} or {{"within": 0.02}}, not “{way!s:.40}”.{hint}')
