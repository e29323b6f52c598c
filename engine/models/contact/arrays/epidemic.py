"""A study of the contact model as arrays: the disease in steps, the start, and who exposes whom."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.disease.steps import Chain, Course
from contagraph.engine.models.contact.arrays.first_cases import FirstCases
from contagraph.engine.models.contact.arrays.phases import Phase, Schedule
from contagraph.engine.network.partition import Partition

EVER = -1  # a method's state has a row for each stage, and then this one: the share ever infected
S, I, R = range(3)  # noqa: E741  the stages of textbook SIR, for the methods that take nothing else


@dataclass(frozen=True, eq=False)
class Epidemic:
    """What the methods without chance step through. Its rows are people, or groups once it is condensed."""

    course: Course
    chain: Chain
    variant: Ints  # of each row
    first: FirstCases
    schedule: Schedule
    imports: float  # the hazard from outside in a step
    check: Callable[[], None]  # raises once the job is cancelled

    def __len__(self) -> int:
        return len(self.variant)

    def __iter__(self) -> Iterator[Phase]:
        """The phase of each step."""
        for k in self.schedule.of_step.tolist():
            self.check()
            yield self.schedule.phases[k]

    def distinct(self) -> Iterator[Phase]:
        for phase in self.schedule.phases:
            self.check()
            yield phase

    @property
    def steps(self) -> int:
        return len(self.schedule.of_step)

    @property
    def is_sir(self) -> bool:
        return self.course.disease.is_sir

    @cached_property
    def start(self) -> Floats:
        """chain states × rows. For textbook SIR those are S, I and R."""
        return self.first.state(self.chain, self.variant)

    def alike_in_disease(self, groups: Partition) -> Partition:
        """The groups, split where their members have different variants of the disease."""
        if len(self.course.laws) == 1:
            return groups
        split = Partition.numbered(groups.labels.astype(np.int64) * len(self.course.laws) + self.variant)
        return groups if len(split) == len(groups) else split

    def condensed(self, groups: Partition) -> Self:
        """The members of each group must be `alike_in_disease`."""
        variant = np.zeros(len(groups), self.variant.dtype)
        variant[groups.labels] = self.variant
        phases = tuple(phase.condensed(groups) for phase in self.distinct())
        schedule = self.schedule._replace(phases=phases)
        return replace(self, variant=variant, first=self.first.condensed(groups), schedule=schedule)

    def starting(self, infected: Floats, immune: Floats) -> Self:
        return replace(self, first=self.first.starting(infected, immune))

    def with_ever(self, state: Floats) -> Floats:
        """A state of textbook SIR, with the row EVER added."""
        return np.vstack([state, self.first.infected + self.start[S] - state[S]])

    def compared(self, state: Floats) -> Floats:
        """The two rows by which methods are compared: the susceptible and the infectious."""
        compared = np.zeros((2, state.shape[1]), state.dtype)
        for row, stage in self._compared_stages:
            compared[row] += state[stage]
        return compared

    @cached_property
    def _compared_stages(self) -> list[tuple[int, int]]:
        disease = self.course.disease
        roles = disease.roles.susceptible, disease.roles.ill
        return [(row, disease.names.index(name)) for row, names in enumerate(roles) for name in names]
