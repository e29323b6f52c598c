"""A race among plans (Maron and Moore 1997).

All plans get the same first runs, and those still in the race then get twice as many, again and again. Run k starts
from the same draws in every plan, so differences are paired and settle early. A plan drops out once it is clearly over
the budget, or clearly worse than a plan that is clearly within it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.disease.measures import Measure
from contagraph.engine.models.contact.measures.table import COSTS, COUNTED
from contagraph.engine.models.table import PlanRunner

CLEARLY = 3.0  # standard errors
FIRST_RUN = 10**9  # far past the study's own runs, which so stay fresh for the winner's figures
KEPT = ("cases", *COUNTED)


@dataclass(eq=False)
class Trial:
    """A plan, and its runs so far."""

    measures: tuple[Measure, ...]
    labels: tuple[str, ...]  # of the options that it takes, each in one of its forms
    outcomes: dict[str, Floats] = field(default_factory=lambda: dict.fromkeys(KEPT, np.zeros(0)))
    means: dict[str, float] = field(default_factory=dict)
    racing: bool = True

    @property
    def name(self) -> str:
        return ", ".join(self.labels) or "nothing more"

    @property
    def runs(self) -> int:
        return len(self.outcomes["cases"])

    def add(self, outcomes: Mapping[str, Floats]) -> None:
        self.outcomes = {key: np.append(values, outcomes[key]) for key, values in self.outcomes.items()}
        self.means = {key: float(values.sum()) / self.runs for key, values in self.outcomes.items()}

    def within(self, budget: Mapping[str, float], errors: float = 0.0) -> bool:
        """Whether its mean costs are, when so many standard errors are added to them."""
        margins = {key: errors * _error(self.outcomes[key]) if errors else 0.0 for key in budget}
        return all(self.means[key] + margins[key] <= most for key, most in budget.items())

    def behind(self, other: "Trial", errors: float) -> bool:
        """Whether it has more infections, by so many standard errors of the difference."""
        runs = min(self.runs, other.runs)
        difference = self.outcomes["infections"][:runs] - other.outcomes["infections"][:runs]
        return bool(difference.mean() > errors * _error(difference))

    def fares_like(self, other: "Trial") -> bool:
        """Whether every run came out the same, as when a measure never acts."""
        runs = min(self.runs, other.runs)
        return all(np.array_equal(self.outcomes[key][:runs], other.outcomes[key][:runs]) for key in KEPT)


def _error(values: Floats) -> float:
    return float(values.std() / np.sqrt(len(values)))


def ranked(trials: Sequence[Trial], budget: Mapping[str, float]) -> list[Trial]:
    """The best first: within the budget, longest in the race, fewest infections, least cost, fewest measures.

    If no plan is within the budget, the first is the one that is least over it.
    """

    def rank(trial: Trial) -> tuple[float, ...]:
        over = sum(max(trial.means[key] - most, 0) / (most or 1) for key, most in budget.items())
        costs = (trial.means[key] for key in ("infections", *COSTS))
        return over, -trial.runs, *costs, len(trial.measures)

    return sorted((trial for trial in trials if trial.runs), key=rank)


def race(
    runner: PlanRunner, trials: Sequence[Trial], budget: Mapping[str, float], runs: tuple[int, int], job: Job
) -> Iterator[None]:
    """Gives the trials from `runs[0]` up to `runs[1]` runs. Yields whenever one has got more."""
    done, wanted = 0, runs[0]
    while True:
        racing = [trial for trial in trials if trial.racing]
        work = partial(_more_runs, runner, FIRST_RUN + done, wanted - done, Job().check if job.scheduler else job.check)
        for trial, outcomes in zip(racing, job.map(work, [trial.measures for trial in racing]), strict=True):
            trial.add(outcomes)
            yield
        _drop_losers(racing, budget)
        if wanted >= runs[1] or sum(trial.racing for trial in trials) <= 1:
            return
        done, wanted = wanted, min(2 * wanted, runs[1])


def _more_runs(
    runner: PlanRunner, first: int, runs: int, check: Callable[[], None], measures: Sequence[Measure]
) -> dict[str, Floats]:
    outcomes = runner(measures, first, runs, check)
    return {key: outcomes[key] for key in KEPT}


def _drop_losers(racing: Sequence[Trial], budget: Mapping[str, float]) -> None:
    order = ranked(racing, budget)
    leader = next((trial for trial in order if trial.within(budget, CLEARLY)), None)
    for trial in order[1:]:
        beaten = leader is not None and trial.behind(leader, CLEARLY)
        if beaten or not trial.within(budget, -CLEARLY):
            trial.racing = False
