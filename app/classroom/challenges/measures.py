"""Choose the measures that prevent most cases within a budget."""

from dataclasses import replace
from itertools import product

import numpy as np

from contagraph.classroom.challenges.puzzle import Answer, Measured, Puzzle, Sight, random_outcome
from contagraph.engine import run
from contagraph.engine.analysis.advice.findings import Recommendation
from contagraph.engine.base.job import Job
from contagraph.engine.disease.measures import Measure
from contagraph.engine.models.contact.measures.table import costs_in_words
from contagraph.engine.study.study import Study
from contagraph.planning.search import budget_in_words

NOT_TAKEN = -1
DRAWN_PLANS = 16  # within the budget, to tell what a plan picked blindly comes to
RUNS_OF_EACH = 150


class ChooseMeasures(Puzzle):
    """An answer is, for each option, the place of the chosen form or NOT_TAKEN."""

    HOW = "Tick what the school should do. You learn what a plan costs when you score it."
    CHANCE = "A plan at random"

    def prepare(self, job: Job) -> None:
        self.forms = self.challenge.advice.forms
        self.answer = (NOT_TAKEN,) * len(self.forms)
        self.study_with((0,) * len(self.forms))  # a measure that names a stranger is refused now

    @property
    def budget(self) -> str:
        return f"Budget: {budget_in_words(self.challenge.advice.budget)}, on average"

    def choose(self, option: int, form: int) -> None:
        self.answer = (*self.answer[:option], form, *self.answer[option + 1 :])

    def sight(self, answer: Answer) -> Sight:
        return Sight(self.network)

    def _measures(self, answer: Answer) -> list[Measure]:
        chosen = [forms[k].measure for forms, k in zip(self.forms, answer, strict=True) if k != NOT_TAKEN]
        return [*self.model.measures, *chosen]

    def study_with(self, answer: Answer) -> Study:
        return self.study.with_model({"measures": self._measures(answer)})

    def measure(self, answer: Answer, job: Job) -> Measured:
        return self._measured(self.study_with(answer), job)

    def _measured(self, study: Study, job: Job) -> Measured:
        outcome = random_outcome(study, job)
        costs = outcome.costs
        over = any(round(costs[key]) > most for key, most in self.challenge.budget.items())  # as it is shown
        return Measured(outcome.cases.mean, costs_in_words(costs), over)

    def _plans(self) -> list[Answer]:
        return list(product(*(range(NOT_TAKEN, len(forms)) for forms in self.forms)))

    def by_chance(self, job: Job) -> float:
        plans = self._plans()
        cases = []
        for k in self.rng("plans").permutation(len(plans)):
            study = self.study_with(plans[k]).with_model({"runs": RUNS_OF_EACH})
            measured = self._measured(study.edited({"seed": study.seed + int(k)}), job)
            if not measured.over_budget:
                cases.append(measured.value)
            if len(cases) == DRAWN_PLANS:
                break
        return float(np.mean(cases)) if cases else self.measure(plans[0], job).value

    def best(self, job: Job) -> Answer:
        """The winner of the search for the best plan; or its runner-up, if fresh runs put the winner over budget."""
        study = self.study.edited({"advice": self.challenge.advice, "seed": self.round_number})
        findings = (result.finding(Recommendation) for result in run.stream(study, replace(job, brief=True)))
        found = next(filter(None, findings))
        plans = self._plans()
        for finalist in filter(None, (found.winner, found.runner_up)):
            plan = next(plan for plan in plans if tuple(self._measures(plan)) == finalist.measures)
            if not self.measure(plan, job).over_budget:
                return plan
        return plans[0]
