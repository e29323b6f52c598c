"""Paint a few groups, so that a model of the groups alone stays close to the model of everyone."""

from dataclasses import replace

import numpy as np

from contagraph.classroom.challenges.puzzle import Answer, Measured, Puzzle, Sight
from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.grouping.search import best
from contagraph.engine.models.contact.judge import ContactJudge, judge
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition
from contagraph.engine.study.study import Study

DRAWN_GROUPINGS = 20


class PaintGroups(Puzzle):
    """An answer is the group of each person. Its value is the typical error of a person's curves, in percent."""

    HOW = "Choose a colour, and drag over people to paint them. Everyone in a group is then treated alike."
    MEASURE = "How far off a person’s chance of being ill, or still well, typically is"
    CHANCE = "Groups at random"
    WATCHABLE = False

    def prepare(self, job: Job) -> None:
        self.brushes = tuple(chr(ord("A") + k) for k in range(self.challenge.budget["groups"]))
        self.brush = 1
        self.answer = (0,) * len(self.network)
        self.study = self.study.with_model({"methods": ["microscopic", "condensed"]})
        if self.model.measures:
            raise InputError("Groups are judged by a formula, so leave out the measures.", "study.model")
        infected = self.model.infected
        if infected.count:
            nodes = self.rng("infected").choice(len(self.network), min(infected.count, len(self.network)), False)
            self.study = self.study.with_model({"infected": {"nodes": [self.network.names[x] for x in nodes]}})
        self.study = self.study.with_model(self.model.without_groups(self.network))

    @property
    def goal(self) -> str:
        return f"An error of {self.amount(self.challenge.goal or 0)} or less"

    @property
    def budget(self) -> str:
        return f"{len(set(self.answer))} of {len(self.brushes)} groups used"

    def _painted(self, answer: Answer) -> Network:
        return replace(self.network, group=np.array(answer, self.network.group.dtype), group_names=self.brushes)

    def sight(self, answer: Answer) -> Sight:
        return Sight(self._painted(answer), badges=dict.fromkeys(self.model.infected.named, "first case"))

    def touch(self, nodes: Ints, dragged: bool) -> None:
        groups = np.array(self.answer)
        groups[nodes] = self.brush
        self.answer = tuple(groups.tolist())

    def study_with(self, answer: Answer) -> Study:
        return self.study.with_network(self._painted(answer))

    def _judge(self, job: Job) -> ContactJudge:
        return judge(self.model, self.network, replace(job, seed=self.study.seed))

    def measure(self, answer: Answer, job: Job) -> Measured:
        return Measured(100 * self._judge(job).error(Partition.numbered(np.array(answer))))

    def by_chance(self, job: Job) -> float:
        judging = self._judge(job)
        drawn = self.rng("groups").integers(len(self.brushes), size=(DRAWN_GROUPINGS, len(self.network)))
        return 100 * float(np.mean([judging.error(Partition.numbered(labels)) for labels in drawn]))

    def best(self, job: Job) -> Answer:
        return tuple(best(self._judge(job), len(self.brushes)).groups.labels.tolist())

    def amount(self, value: float) -> str:
        return f"{value:.1f}%"
