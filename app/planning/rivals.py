"""The plan beside its rivals, each run with the study's own random numbers: the figures of the handout."""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from contagraph.engine import run
from contagraph.engine.analysis.advice.findings import Recommendation
from contagraph.engine.analysis.differences import paired_margin
from contagraph.engine.analysis.runs import model_result
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.disease.measures import Measure
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.models.interface import measures_of
from contagraph.engine.results.result import Result
from contagraph.engine.study import advice
from contagraph.engine.study.study import Study
from contagraph.planning.outcome import Outcome, outcome_of


class Part(Enum):
    """What a plan is in the comparison."""

    CHOSEN = auto()
    NOTHING = auto()
    RUNNER_UP = auto()
    BEST = auto()  # the search's winner, where the user has taken another plan


KEPT_RIVALS = {advice.RUNNER_UP: Part.RUNNER_UP, advice.BEST: Part.BEST}  # by the name of their scenario


class Plan(NamedTuple):
    part: Part
    measures: tuple[Measure, ...]
    outcome: Outcome

    def ties_with(self, other: "Plan") -> bool:
        """Whether the difference in cases may be chance."""
        margin = paired_margin(self.outcome.sample.outcomes["cases"], other.outcome.sample.outcomes["cases"])
        return abs(self.outcome.cases.mean - other.outcome.cases.mean) <= margin


class ComparedPlans(NamedTuple):
    plans: list[Plan]  # the chosen one, unless that is to do nothing; then doing nothing; then a rival, if there is one
    R0: float
    found: Recommendation | None  # where the study searches for its plan


def compared_plans(study: Study, result: Result | None, job: Job) -> ComparedPlans:
    """The figures are those that the window shows.

    `result` is the study's, if it is at hand: it spares a second search for the best plan.
    """
    model = study.model
    if not isinstance(model, Contact):
        raise InputError(f"A handout needs the model “{Contact.TITLE}”, and this study has “{model.TITLE}”.")
    job = replace(job, brief=True)
    found = None
    if study.advice:
        found = (result and result.finding(Recommendation)) or run.finish(study, job).finding(Recommendation)
    chosen = found.winner.measures if found else model.measures
    wanted = {Part.CHOSEN: chosen} if chosen else {}
    wanted[Part.NOTHING] = ()
    part, rival = _rival(study, found)
    if rival and rival != chosen:
        wanted[part] = rival
    plans = []
    for part, measures in wanted.items():
        alone = model_result(study.with_model({"measures": measures, "methods": ["stochastic"]}), job)
        outcome = outcome_of(alone)
        assert outcome
        plans.append(Plan(part, measures, outcome))
    return ComparedPlans(plans, alone.summary["R0"], found)


def _rival(study: Study, found: Recommendation | None) -> tuple[Part, tuple[Measure, ...]]:
    """The search's runner-up; or the scenario that applying a plan has left. Without either, it has no measures."""
    if found:
        return Part.RUNNER_UP, found.runner_up.measures if found.runner_up else ()
    for name, scenario in (study.scenarios or {}).items():
        if name in KEPT_RIVALS:
            return KEPT_RIVALS[name], measures_of(scenario.model(study.model))
    return Part.RUNNER_UP, ()
