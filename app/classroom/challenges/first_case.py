"""From who has caught it by now, and a few questions, find who brought it in."""

from dataclasses import replace

import numpy as np

from contagraph.classroom.challenges.puzzle import Answer, Measured, Puzzle, Sight
from contagraph.engine import run
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import counted, rounded
from contagraph.engine.study.study import Study

ASK, NAME = 0, 1
NOT_CAUGHT = -1
RUNS = 200  # to choose the outbreak from; and for each suspect, when the computer guesses
FEWEST_SUSPECTS = 12
MOST_SUSPECTS = 60


class FindFirstCase(Puzzle):
    """An answer is the one person who is named. Its value is the day on which they caught it: 0 is right."""

    HOW = "Click someone who has caught it to ask on which day. Then name the one who had it on day 0."
    MEASURE = "When the person named caught it"
    CHANCE = "A blind guess"
    ONE_TRY = True
    PERFECT = 0.0

    brushes = ("Ask when", "Name the first case")

    def prepare(self, job: Job) -> None:
        self._questions = self.challenge.budget["questions"]
        self.asked: list[int] = []
        self.brush = ASK if self._questions else NAME
        self.study = self.study.with_model({"infected": {"count": 1, "each_run": True}, "imports": 0, "runs": RUNS})
        result = run.finish(self.study, job)
        sample = result.methods["stochastic"].sample
        assert sample
        assert result.replay
        cases = sample.outcomes["cases"]
        most = min(MOST_SUSPECTS, len(self.network) // 2)
        fewest = min(max(FEWEST_SUSPECTS, 4 * self._questions), most)
        suitable = np.flatnonzero((cases >= max(fewest, 3)) & (cases <= most))
        if not len(suitable):
            raise InputError(
                f"None of {RUNS} outbreaks had {fewest} to {most} cases on the last day, as this challenge needs. "
                "Change the number of steps, or how readily the disease passes on.",
                "study.model",
            )
        self.run = int(suitable[0])
        infections = result.replay(self.run).infections
        self._caught_at = np.full(len(self.network), NOT_CAUGHT)  # the step of each person's first infection
        self._caught_at[infections.node[::-1]] = infections.time[::-1]
        self._suspects = np.flatnonzero(self._caught_at != NOT_CAUGHT)
        self.first = int(infections.node[0])

    def _day(self, node: int) -> int:
        """Rounded up, so that only the first case has day 0."""
        return int(np.ceil(self._caught_at[node] / self.model.steps_per_day))

    @property
    def goal(self) -> str:
        return f"Find the first of {len(self._suspects)} cases"

    @property
    def budget(self) -> str:
        return f"{max(self._questions - len(self.asked), 0)} of {counted(self._questions, 'question')} left"

    def sight(self, answer: Answer) -> Sight:
        roles = np.where(self._caught_at == NOT_CAUGHT, "well", "ill").astype(object)
        roles[list(answer)] = "chosen"
        key = {"ill": "Has caught it", "well": "Has not", "chosen": "Named as the first"}
        badges = {self.network.names[node]: str(self._day(node)) for node in self.asked}
        return Sight(self.network, key, tuple(roles), badges)

    def tell_all(self) -> None:
        self.asked = sorted(self._suspects.tolist(), key=self._day)  # where labels collide, the earliest is drawn

    def touch(self, nodes: Ints, dragged: bool) -> None:
        if dragged:
            return  # a slip of the mouse must not use up the questions
        node = int(nodes[0])
        if self._caught_at[node] == NOT_CAUGHT:
            raise InputError(f"{self.network.names[node]} has not caught it.")
        if self.brush == NAME:
            self.answer = (node,)
        elif node not in self.asked:
            if len(self.asked) == self._questions:
                raise InputError("No question is left. Name the first case.")
            self.asked.append(node)
            if len(self.asked) == self._questions or node == self.first:
                self.brush = NAME

    def study_with(self, answer: Answer) -> Study:
        return self.study

    def measure(self, answer: Answer, job: Job) -> Measured:
        return Measured(self._day(answer[0]))

    def by_chance(self, job: Job) -> float:
        return float(np.mean([self._day(node) for node in self._suspects.tolist()]))

    def best(self, job: Job) -> Answer:
        """The computer plays by the same rules: it asks its likeliest suspect, weighs the reply, and asks again.

        Fresh runs from each suspect give the chance that each person has caught it by each step. The likelihood of a
        suspect is the product over people of the chance of what is known of them, as if they were independent.
        """
        caught_by = np.array([self._caught_by(int(node), job) for node in self._suspects])  # suspects × steps × people
        chances = np.where(self._caught_at == NOT_CAUGHT, 1 - caught_by[:, -1], caught_by[:, -1])
        cleared = np.zeros(len(self._suspects), bool)

        def likeliest() -> int:
            likelihood = np.log(chances + 1 / RUNS).sum(axis=1)
            return int(np.where(cleared, -np.inf, likelihood).argmax())

        for _ in range(self.challenge.budget["questions"]):
            place = likeliest()
            node = self._suspects[place]
            step = self._caught_at[node]
            if step == 0:
                break
            cleared[place] = True
            chances[:, node] = caught_by[:, step, node] - caught_by[:, step - 1, node]
        return (int(self._suspects[likeliest()]),)

    def _caught_by(self, suspect: int, job: Job) -> Floats:
        """steps × people, in outbreaks that begin with the suspect."""
        study = self.study.with_model({"infected": {"nodes": [self.network.names[suspect]]}, "immune": None})
        result = run.finish(study.edited({"seed": self.round_number}), replace(job, workers=1))
        playback = result.methods["stochastic"].playback
        assert playback
        return np.array([1 - playback.at(step)[:, 0] for step in range(self.model.steps + 1)])

    def amount(self, value: float) -> str:
        return f"day {rounded(value)}"
