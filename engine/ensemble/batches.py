"""Random runs in batches, on all cores or on a cluster, added up as they come in.

A model says how to make one batch of runs. Batches have fixed places and streams, and are added in order, so a study
gives the same numbers on any number of cores.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.results.curves import RunSample

SAMPLED_RUNS = 1_000_000  # spreads and sizes come from the first so many runs; means come from all
BAND_VALUES = 10_000_000  # bands come from as many whole runs as fit in this, within BAND_RUNS
BAND_RUNS = (20, 2_000)


class Batch(NamedTuple):
    """The runs numbered from `first`. Scenarios with the same seed get the same `key`, and so share their draws."""

    key: int
    first: int
    runs: int
    check: Callable[[], None]  # raises once the job is cancelled

    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.key, self.first])


class BatchResult(NamedTuple):
    """What the runs of one batch found."""

    outcomes: Mapping[str, Floats]  # a number for each run. "cases" is how many people were ever infected
    totals: Floats  # runs × times × compartments, in people. Runs past `whole_runs` may be left out if `sums` has it
    sums: Mapping[str, Floats]  # arrays of any shape, added up over the batch's runs


class Ensemble:
    """The runs so far, among so many people.

    `run_ensemble` makes one, and adds each batch to it. Means are over all runs. So that memory stays bounded, single
    outcomes are kept only of the first SAMPLED_RUNS, and whole curves only of the first `whole_runs`.
    """

    def __init__(self, people: float) -> None:
        self.people = people
        self.runs = 0
        self._sums: dict[str, Floats] = {}
        self._outcomes: list[Mapping[str, Floats]] = []
        self._totals: list[Floats] = []

    def add(self, batch: BatchResult) -> None:
        sums = {name: values.sum(dtype=float) for name, values in batch.outcomes.items()} | dict(batch.sums)
        if "totals" not in sums:
            sums["totals"] = batch.totals.sum(axis=0, dtype=float)
        for name, values in sums.items():
            self._sums[name] = self._sums.get(name, 0) + values
        if self.runs < SAMPLED_RUNS:
            self._outcomes.append(batch.outcomes)
        room = whole_runs(batch.totals.shape[1] * batch.totals.shape[2]) - self.runs
        if room > 0:
            self._totals.append(batch.totals[:room])
        self.runs += len(batch.outcomes["cases"])

    def total(self, name: str) -> Floats | None:
        """One of the batches' sums, if any batch had it."""
        return self._sums.get(name)

    def mean(self, name: str) -> Floats:
        """Over all runs: of "totals", of an outcome, or of one of the batches' sums."""
        return self._sums[name] / self.runs

    def outcomes(self) -> dict[str, Floats]:
        """Those of the single runs that were kept."""
        return {name: np.concatenate([batch[name] for batch in self._outcomes]) for name in self._outcomes[0]}

    def sample(self) -> RunSample:
        return RunSample(self.people, self.outcomes(), np.concatenate(self._totals))


def whole_runs(values: int) -> int:
    """How many of the first runs are kept whole, when each has so many values."""
    return int(np.clip(BAND_VALUES // values, *BAND_RUNS))


def stream_key(job: Job, purpose: str = "runs") -> int:
    return int(job.rng(purpose).integers(2**63))


def run_ensemble(
    work: Callable[[Batch], BatchResult], people: float, runs: int, batch_size: int, job: Job
) -> Iterator[Ensemble]:
    """The one growing ensemble, after each batch. `work` is a top-level function or a `partial` of one."""
    check = Job().check if job.scheduler else job.check  # another computer cannot see that the job was cancelled
    batch = partial(Batch, stream_key(job), check=check)
    batches = (batch(first, min(batch_size, runs - first)) for first in range(0, runs, batch_size))
    ensemble = Ensemble(people)
    for found in job.map(work, batches):
        ensemble.add(found)
        job.tick(ensemble.runs, runs, "runs")
        yield ensemble
