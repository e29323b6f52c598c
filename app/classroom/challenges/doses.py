"""Place a few doses where they do most good."""

from dataclasses import replace

import numpy as np

from contagraph.classroom.challenges.puzzle import Answer, Puzzle, Sight, random_outcome
from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import counted
from contagraph.engine.models.contact.measures.dose_orders import best_order
from contagraph.engine.models.contact.problem import ContactProblem
from contagraph.engine.network import edit
from contagraph.engine.study.study import Study


class PlaceDoses(Puzzle):
    """An answer is the people who get a dose. It always works, and at once."""

    HOW = "Click someone to give them a dose, and again to take it back. A line joins two who could infect each other."
    CHANCE = "Doses at random"

    def prepare(self, job: Job) -> None:
        """A share of immune people becomes particular ones, whom the player can see."""
        self._doses = self.challenge.budget["doses"]
        people = len(self.network)
        rng = self.rng("immune")
        self._ill = np.array([name in self.model.infected.named for name in self.network.names])
        shares = self.model.immune.amounts(self.network, np.ones(people), rng, "immune") * ~self._ill
        self._immune = np.zeros(people, bool)
        if count := round(shares.sum()):
            self._immune[rng.choice(people, count, replace=False, p=shares / shares.sum())] = True
        self._open = ~self._immune & ~self._ill
        if self._doses >= self._open.sum():
            raise InputError(
                f"{counted(self._doses, 'dose is', 'doses are')} enough for all {self._open.sum()} who can catch it, "
                "so there is nothing to choose.",
                "budget",
            )
        self.study = self.study.with_model({"immune": {"nodes": self._names(np.flatnonzero(self._immune))}})

    @property
    def budget(self) -> str:
        return f"{self._doses - len(self.answer)} of {counted(self._doses, 'dose')} left"

    def sight(self, answer: Answer) -> Sight:
        roles = np.full(len(self.network), "well", object)
        roles[self._immune] = "immune"
        roles[self._ill] = "ill"
        roles[list(answer)] = "chosen"
        key = {"well": "Can catch it", "chosen": "Has a dose"}
        if self._immune.any():
            key["immune"] = "Immune already"
        if self._ill.any():
            key["ill"] = "Ill"
        passes = (roles == "well") | (roles == "ill")
        network = edit.keep_links(self.network, passes[self.network.source] & passes[self.network.target])
        return Sight(network, key, tuple(roles))

    def touch(self, nodes: Ints, dragged: bool) -> None:
        for node in nodes.tolist():
            if node in self.answer:
                if not dragged:
                    self.answer = tuple(other for other in self.answer if other != node)
            elif not self._open[node]:
                if not dragged:
                    raise InputError(f"{self.network.names[node]} is {'ill' if self._ill[node] else 'immune'} already.")
            elif len(self.answer) == self._doses:
                raise InputError("No dose is left. Click someone who has one to take it back.")
            else:
                self.answer = tuple(sorted((*self.answer, node)))

    def study_with(self, answer: Answer) -> Study:
        return self._vaccinating({"doses": len(answer), "order": self._names(np.array(answer, int))})

    def by_chance(self, job: Job) -> float:
        """Each run draws its own."""
        campaign = {"doses": self._doses, "order": "random", "nodes": self._names(np.flatnonzero(self._open))}
        return random_outcome(self._vaccinating(campaign), job).cases.mean

    def best(self, job: Job) -> Answer:
        problem = ContactProblem(self.model, self.network, replace(job, seed=self.round_number))
        order = best_order(problem, self._doses, 1.0, self._open)
        return tuple(sorted(order[self._open[order]][: self._doses].tolist()))

    def _vaccinating(self, campaign: dict[str, object]) -> Study:
        measures = [*self.model.measures, {"kind": "vaccinate", **campaign}]
        return self.study.with_model({"measures": measures})

    def _names(self, nodes: Ints) -> list[str]:
        return [self.network.names[node] for node in nodes]
