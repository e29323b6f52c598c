"""What every kind of challenge can do. A puzzle is one round of it, with the player's answer so far."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from contagraph.classroom.challenges.challenge import LAST_ROUND, Challenge
from contagraph.engine import run
from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import rounded
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.network.layout import laid_out
from contagraph.engine.network.network import Network
from contagraph.engine.study.study import Study
from contagraph.planning.outcome import Outcome, outcome_of

Answer = tuple[int, ...]  # each kind of puzzle says what the numbers mean


class Sight(NamedTuple):
    """All that the player may see. The board is drawn from this alone, so it cannot give a secret away."""

    network: Network
    key: Mapping[str, str] = {}  # the words for each role that people have. Without any, the groups give the colours
    roles: tuple[str, ...] = ()  # of each person: "well", "ill", "immune" or "chosen"
    badges: Mapping[str, str] = {}  # by name


class Measured(NamedTuple):
    value: float  # lower is better
    cost: str = ""
    over_budget: bool = False


class Puzzle(ABC):
    """The round fixes who is immune, who is ill and all random numbers, so it is the same on every computer."""

    HOW: ClassVar[str]  # what to click
    MEASURE: ClassVar[str] = "Cases, on average over fresh outbreaks"
    CHANCE: ClassVar[str]  # the name of the answer that takes no thought
    ONE_TRY: ClassVar[bool] = False  # scoring tells the answer
    WATCHABLE: ClassVar[bool] = True  # its study has outbreaks to play
    PERFECT: ClassVar[float | None] = None  # the value worth 100 points; by default the best found

    answer: Answer = ()
    brushes: tuple[str, ...] = ()  # what a click can do, if there is a choice
    brush = 0
    run: int | None = None  # the one outbreak that the round is about, if there is one

    def __init__(self, challenge: Challenge, round_number: int, job: Job) -> None:
        self.challenge = challenge
        self.round_number = round_number
        study = challenge.start
        self.network = laid_out(study.network)
        # The computer searches with the round's own seed. Scores come from another, so from runs it has never seen.
        self.study = study.with_network(self.network).edited({"seed": round_number + LAST_ROUND + 1})
        self.prepare(job)

    @abstractmethod
    def prepare(self, job: Job) -> None:
        """Draw what belongs to the round. Raises InputError if it cannot be played."""

    @property
    def model(self) -> Contact:
        """A challenge is refused unless its study has this model."""
        assert isinstance(self.study.model, Contact)
        return self.study.model

    def rng(self, purpose: str) -> np.random.Generator:
        return Job(seed=self.round_number).rng(purpose)

    @property
    def goal(self) -> str:
        """Where the file states one."""
        return f"{self.amount(self.challenge.goal or 0)} or fewer, on average"

    @property
    @abstractmethod
    def budget(self) -> str:
        """What is left of it, in words."""

    @property
    def ready(self) -> bool:
        """Whether there is an answer to score."""
        return bool(self.answer)

    @abstractmethod
    def sight(self, answer: Answer) -> Sight: ...

    def touch(self, nodes: Ints, dragged: bool) -> None:  # noqa: B027
        """A click on someone, or a stroke over several. Raises InputError, with the reason, if that is not allowed."""

    @abstractmethod
    def study_with(self, answer: Answer) -> Study:
        """What is scored, and can then be watched."""

    def measure(self, answer: Answer, job: Job) -> Measured:
        return Measured(random_outcome(self.study_with(answer), job).cases.mean)

    @abstractmethod
    def by_chance(self, job: Job) -> float: ...

    @abstractmethod
    def best(self, job: Job) -> Answer: ...

    def tell_all(self) -> None:  # noqa: B027
        """Show what was kept secret, once an answer has been scored."""

    def amount(self, value: float) -> str:
        return f"{rounded(value)} {'case' if rounded(value) == '1' else 'cases'}"


def random_outcome(study: Study, job: Job) -> Outcome:
    outcome = outcome_of(run.finish(study, replace(job, brief=True)))
    assert outcome
    return outcome
