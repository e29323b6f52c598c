"""The measured error of any grouping of one run."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import number
from contagraph.engine.network.partition import Partition

KEPT_VALUES = 12_000_000  # of the curves that groupings are judged on; a larger run is judged on fewer times
DIMENSIONS = 16  # of the points that are clustered
SAMPLE = 4000  # nodes from which their directions are found


class Judge(ABC):
    """What the search for groups knows of a model: how its nodes fare, and how wrong a grouping makes them.

    Each model that can be condensed has one, which models/table.py names. It is made for one run. The search clusters
    its `points` to propose groupings, and asks for the `error` of each, from several threads at once.
    """

    job: Job
    curves: Floats  # nodes × values: all that the model says of each node when nothing is grouped
    pinned: Bools  # the nodes that are always groups of their own
    cost: float  # about how many values are touched to judge one grouping

    @abstractmethod
    def squares(self, groups: Partition) -> Floats:
        """Each node's mean squared error."""

    @abstractmethod
    def exact(self) -> Partition:
        """The coarsest equitable partition that respects the start."""

    def elsewhere(self) -> "Judge | None":
        """The judge of the same run from another start, where that has a meaning."""
        return None

    def spoken(self, error: float) -> str:
        """An error as a person would say it."""
        return number(round(error, 12))

    def error(self, groups: Partition) -> float:
        """The root mean square."""
        return float(np.sqrt(self.squares(groups).mean()))

    @cached_property
    def points(self) -> Floats:
        """The curves along their few main directions, which keeps the distances between them."""
        if self.curves.shape[1] <= DIMENSIONS:
            return np.ascontiguousarray(self.curves)
        sample = self.curves[:: len(self.curves) // SAMPLE + 1]
        directions = np.linalg.svd(sample - sample.mean(axis=0), full_matrices=False)[2][:DIMENSIONS]
        return np.ascontiguousarray(self.curves @ directions.T)
