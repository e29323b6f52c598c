"""Stages in whole steps of time.

A length X, in steps, is rounded up or down by chance so that its mean is kept, and raised to at least one step:

    P(D = d) = E[max(0, 1 − |X − d|)] = H(d + 1) − 2 H(d) + H(d − 1),    H(x) = E[max(0, x − X)]

A memoryless stage ends with the same chance in every step. With a state for each stage and each step spent in it, a
disease is then a Markov chain, which the formulas of every stepped model advance.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints, Sparse
from contagraph.engine.base.wording import number
from contagraph.engine.disease.stages import Length, StagedDisease

TAIL = 1e-10  # the chance of a length past the last that is kept apart
NO_CHANCE = 1e-200  # a γ of 0 has to be written as a finite mean, which leaves less chance than this


class StepLaw(NamedTuple):
    """How many steps a stage lasts: by `chances`, or without them memoryless. A stage that never ends has neither."""

    chances: Floats  # of lasting 1, 2, 3, … steps
    leaving: float  # the chance in each step, if it is memoryless

    @property
    def mean(self) -> float:
        if len(self.chances):
            return float(self.chances @ np.arange(1, len(self.chances) + 1))
        return 1 / self.leaving if self.leaving else np.inf

    def hazards(self) -> Floats:
        """The chance of leaving after 1, 2, 3, … steps, for someone who is still there. The last holds from then on."""
        if not len(self.chances):
            return np.array([self.leaving])
        return self.chances / np.cumsum(self.chances[::-1])[::-1]

    def draw(self, count: int, rng: np.random.Generator) -> Ints:
        if len(self.chances):
            return np.asarray(1 + rng.choice(len(self.chances), count, p=self.chances))
        return np.asarray(rng.geometric(max(self.leaving, 1e-15), count), np.int64)

    def escape(self, hazard: Floats) -> Floats:
        """E[exp(−hazard × D)]: the chance of escaping a hazard that lasts as long as the stage."""
        once = np.exp(-hazard)
        if len(self.chances):
            return np.asarray(once * np.polynomial.polynomial.polyval(once, self.chances))
        if not self.leaving:
            return np.where(hazard == 0, 1.0, 0.0)
        return np.asarray(self.leaving * once / (self.leaving * once - np.expm1(-hazard)))


def step_law(length: Length | None, steps_per_day: float) -> StepLaw:
    """The law of a length in days.

    >>> step_law(Length(mean=2.25, sd=0), 1).chances
    array([0.  , 0.75, 0.25])
    """
    if length is None:
        return StepLaw(np.zeros(0), 0.0)
    mean = length.mean * steps_per_day
    if length.sd is None:
        return StepLaw(np.zeros(0), min(1 / mean, 1.0))
    sd = length.sd * steps_per_day
    if sd < 1e-6 * mean:
        steps = np.arange(1, min(np.ceil(mean), limits.STEPS + 1) + 2)
        shortfall = np.maximum(steps - mean, 0)
    else:
        from scipy.special import gammainc, gammainccinv

        shape = (mean / sd) ** 2
        scale = mean / shape
        longest = np.ceil(scale * gammainccinv(shape, TAIL))
        steps = np.arange(1, np.clip(longest, 1, limits.STEPS + 1) + 2)
        shortfall = steps * gammainc(shape, steps / scale) - mean * gammainc(shape + 1, steps / scale)
    at_most = np.maximum.accumulate(np.diff(shortfall).clip(0, 1))  # P(D ≤ d) = H(d + 1) − H(d)
    at_most[-1] = 1
    return StepLaw(np.trim_zeros(np.diff(at_most, prepend=0), "b"), 0.0)


@dataclass(frozen=True, eq=False)
class Course:
    """A disease in whole steps, as arrays of variants × stages. A variant is the disease as one group has it."""

    disease: StagedDisease
    steps_per_day: float
    laws: tuple[tuple[StepLaw, ...], ...]
    susceptible: Floats  # 0 for a stage that cannot be infected
    infectious: Floats
    symptoms: Ints
    on_infection: Ints
    branches: Floats  # variants × stages × the stages that follow

    @classmethod
    def of(cls, disease: StagedDisease, steps_per_day: float = 1) -> Self:
        names = disease.names
        stages = [list(variant.values()) for variant in disease.variants]
        return cls(
            disease,
            steps_per_day,
            laws=tuple(tuple(step_law(stage.length, steps_per_day) for stage in row) for row in stages),
            susceptible=np.array([[s.susceptible if s.on_infection else 0.0 for s in row] for row in stages]),
            infectious=np.array([[s.infectious for s in row] for row in stages]),
            symptoms=np.array([[s.symptoms for s in row] for row in stages], np.uint8),
            on_infection=np.array([[names.index(s.on_infection or names[0]) for s in row] for row in stages], np.uint8),
            branches=np.array([[[s.branches.get(name, 0.0) for name in names] for s in row] for row in stages]),
        )

    @cached_property
    def memoryless(self) -> Ints:
        """The stages that are so in some variant."""
        return np.flatnonzero([any(law.leaving for law in laws) for laws in zip(*self.laws, strict=True)])

    @cached_property
    def leaving(self) -> Floats:
        """The chance in a step of leaving each of `memoryless`, as variants × those stages; 0 where one is not so."""
        chances = np.array([[law.leaving for law in laws] for laws in self.laws])[:, self.memoryless]
        return np.where(chances > NO_CHANCE, chances, 0.0)

    def lengthened(self) -> Iterator[str]:
        """A sentence for each stage that is made over 5% longer by lasting at least one step."""
        seen = set()
        for stages, laws in zip(self.disease.variants, self.laws, strict=True):
            for (name, stage), law in zip(stages.items(), laws, strict=True):
                days = law.mean / self.steps_per_day
                if stage.length and days > 1.05 * stage.length.mean and name not in seen:
                    seen.add(name)
                    yield (
                        f"A stage lasts at least one step, which lengthens “{stage.label or name}” from "
                        f"{number(stage.length.mean)} to {number(days)} days. Shorter steps would mend that."
                    )

    def escape(self, variant: int, hazard: Floats) -> Floats:
        """E[exp(−hazard × W)], where W is a case's infectiousness summed over the steps of one infection.

        From stage k it is φ_k = E[exp(−hazard × i_k × D_k)] × Σ_j branches_kj φ_j, and 1 once the infection is over.
        """
        infected = np.isin(self.disease.names, self.disease.roles.infected)
        stages = np.flatnonzero(infected)
        first = self.on_infection[variant, 0]
        if not infected[first]:
            return np.ones(len(hazard))
        during = np.column_stack([self.laws[variant][k].escape(hazard * self.infectious[variant, k]) for k in stages])
        onward = self.branches[variant][np.ix_(stages, stages)]
        # A whisker of loss at each branching keeps the system solvable where stages go round for ever.
        system = np.eye(len(stages)) - during[:, :, None] * onward * (1 - 1e-15)
        ending = during * (1 - onward.sum(axis=1))
        return np.linalg.solve(system, ending[:, :, None])[:, np.searchsorted(stages, first), 0]

    def chain(self, steps: int) -> "Chain":
        """For a run of so many steps: nobody is followed further into a stage than that."""
        hazards = [[law.hazards()[: steps + 1] for law in laws] for laws in self.laws]
        ages = np.max([[len(of_stage) for of_stage in of_variant] for of_variant in hazards], axis=0)
        leaving = [
            np.concatenate([np.pad(h, (0, count - len(h)), "edge") for h, count in zip(row, ages, strict=True)])
            for row in hazards
        ]
        return Chain(np.repeat(np.arange(len(ages)), ages), np.append(0, np.cumsum(ages)), np.array(leaving))


class Chain(NamedTuple):
    """The states of the Markov chain: one for each stage and each step already spent in it.

    In a step, someone who is not infected leaves the stage with the chance `leaving`, for the first state of a stage
    chosen by `Course.branches`. Otherwise they move on to the stage's next state, or stay in its last.
    """

    stage: Ints  # of each state
    first: Ints  # the first state of each stage, and then the number of states
    leaving: Floats  # variants × states

    @property
    def older(self) -> Ints:
        """The state of someone who stays in the stage for another step."""
        return np.minimum(np.arange(len(self.stage)) + 1, self.first[self.stage + 1] - 1)

    def matrix(self, course: Course, variant: int) -> Sparse:
        """`T[a, b]`, the chance of going from state `a` to state `b` in a step without infection."""
        from scipy import sparse

        count = len(self.stage)
        onward = self.leaving[variant, :, None] * course.branches[variant, self.stage]
        state, stage = np.nonzero(onward)
        leaving = sparse.csr_array((onward[state, stage], (state, self.first[stage])), shape=(count, count))
        return leaving + sparse.csr_array((1 - self.leaving[variant], (np.arange(count), self.older)), leaving.shape)
