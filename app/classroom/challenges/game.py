"""Playing one round: the tries, and how each compares with chance and with the best that the computer finds."""

import threading
from typing import NamedTuple

from contagraph.classroom.challenges.challenge import Challenge
from contagraph.classroom.challenges.doses import PlaceDoses
from contagraph.classroom.challenges.first_case import FindFirstCase
from contagraph.classroom.challenges.groups import PaintGroups
from contagraph.classroom.challenges.measures import ChooseMeasures
from contagraph.classroom.challenges.puzzle import Answer, Measured, Puzzle
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import counted

PUZZLES: dict[str, type[Puzzle]] = {
    "doses": PlaceDoses,
    "measures": ChooseMeasures,
    "first case": FindFirstCase,
    "groups": PaintGroups,
}
USUAL_GOAL = 80  # points, where the file states no goal


class Yardstick(NamedTuple):
    chance: float
    best: Measured
    best_answer: Answer


class Score(NamedTuple):
    answer: Answer
    yours: Measured
    yardstick: Yardstick
    points: int
    won: bool


def points_for(value: float, chance: float, best: float) -> int:
    """0 at chance and 100 at the best, on a straight line. Better than the best gives more; nothing gives less than 0.

    >>> points_for(20, chance=50, best=10), points_for(60, chance=50, best=10), points_for(8, chance=50, best=10)
    (75, 0, 105)
    """
    if chance <= best:
        return 100 if value <= best else 0
    return max(round(100 * (chance - value) / (chance - best)), 0)


class Game:
    """One round being played: its puzzle, the scores so far, and the yardstick that they are measured by.

    It knows no widget, so the page that shows it can be made anew at any moment. Scoring runs on a job's thread.
    """

    def __init__(self, challenge: Challenge, round_number: int, job: Job) -> None:
        self.challenge = challenge
        self.code = challenge.code_of(round_number)
        self.puzzle = PUZZLES[challenge.kind](challenge, round_number, job)
        self.tries = 1 if self.puzzle.ONE_TRY else challenge.tries
        self.scores: list[Score] = []
        self.gave_up = False  # the best answer has been shown
        self._yardstick: Yardstick | None = None
        self._measuring = threading.Lock()

    @property
    def goal(self) -> str:
        if self.challenge.goal is None and self.puzzle.PERFECT is None:
            return f"{USUAL_GOAL} points or more"
        return self.puzzle.goal

    @property
    def over(self) -> bool:
        return self.gave_up or len(self.scores) >= self.tries

    @property
    def can_score(self) -> bool:
        """The same answer would get the same score, so it takes no try."""
        return self.puzzle.ready and not self.over and self.score_of(self.puzzle.answer) is None

    @property
    def full_marks(self) -> str:
        return "The computer gets 100." if self.puzzle.PERFECT is None else "The right answer gets 100."

    @property
    def standing(self) -> str:
        left = "The round is over" if self.over else f"{counted(self.tries - len(self.scores), 'try', 'tries')} left"
        if not self.scores:
            return left
        return f"{left} · your best: {counted(max(score.points for score in self.scores), 'point')}"

    def score_of(self, answer: Answer) -> Score | None:
        return next((score for score in self.scores if score.answer == answer), None)

    def yardstick(self, job: Job) -> Yardstick:
        """Slow the first time, so it is worth asking for while the player thinks."""
        with self._measuring:
            if self._yardstick is None:
                best = self.puzzle.best(job)
                self._yardstick = Yardstick(self.puzzle.by_chance(job), self.puzzle.measure(best, job), best)
            return self._yardstick

    def score(self, answer: Answer, job: Job) -> Score:
        """Slow, and safe on another thread. It counts once it is given to `keep`."""
        puzzle = self.puzzle
        yardstick = self.yardstick(job)
        yours = puzzle.measure(answer, job)
        if yours.over_budget:
            return Score(answer, yours, yardstick, 0, False)
        full_marks = yardstick.best.value if puzzle.PERFECT is None else puzzle.PERFECT
        points = points_for(yours.value, yardstick.chance, full_marks)
        goal = self.challenge.goal if puzzle.PERFECT is None else puzzle.PERFECT
        return Score(answer, yours, yardstick, points, points >= USUAL_GOAL if goal is None else yours.value <= goal)

    def keep(self, score: Score) -> None:
        self.scores.append(score)
        self.puzzle.tell_all()

    def verdict(self, score: Score) -> str:
        puzzle = self.puzzle
        if isinstance(puzzle, FindFirstCase):
            return "Found!" if score.won else "Not this time. Look for day 0."
        if score.yours.over_budget:
            return f"Over the budget: it takes {score.yours.cost}."
        cost = f" It takes {score.yours.cost}." if score.yours.cost else ""
        if score.points > 100:
            return f"{'Goal reached, and you' if score.won else 'You'} beat the computer!{cost}"
        if score.won:
            return f"Goal reached!{cost}"
        return f"{'Better than chance, but short of the goal' if score.points else 'No better than chance'}.{cost}"
