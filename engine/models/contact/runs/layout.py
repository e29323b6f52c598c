"""From a study to the kernel's arguments."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from contagraph.engine.base.arrays import Floats
from contagraph.engine.disease.changes import values_at
from contagraph.engine.disease.measures import Measure
from contagraph.engine.ensemble.batches import stream_key
from contagraph.engine.models.contact.arrays.phases import households, week_factors
from contagraph.engine.models.contact.measures.hooks import Setup
from contagraph.engine.models.contact.measures.table import KINDS, Kind
from contagraph.engine.models.contact.problem import ContactProblem
from contagraph.engine.models.contact.runs.kernel import Days, RunInputs
from contagraph.engine.models.contact.runs.routes import lay_routes
from contagraph.engine.models.contact.runs.simulator import Simulator
from contagraph.engine.models.contact.runs.states import lay_seeds, lay_states, stages_repeat
from contagraph.engine.network.partition import Partition


class Layout:
    """A study's network and disease, laid out once for any number of plans. With `groups` the runs are condensed."""

    def __init__(self, problem: ContactProblem, groups: Partition | None = None) -> None:
        self.problem = problem
        self._groups = groups
        self._arrays: dict[tuple[int, tuple[Measure, ...]], Any] = {}
        model, course = problem.model, problem.course
        week = week_factors(model, np.arange(model.steps))
        home = households(model, problem.network)
        # Attempts are made at the rate of the busiest day and the most susceptible person, and thinned to all others.
        busiest = max(week.max(initial=0), home is not None) or 1.0
        envelope = busiest * course.susceptible.max()
        days = Days(
            open_steps=np.append(0, np.cumsum(problem.open_steps)).astype(np.int64),
            share=week / busiest,
            home_share=float(1 / busiest),
            household=np.zeros(0, np.int32) if home is None else home.astype(np.int32),
            imports=float(problem.imports * course.susceptible.max()),
            busy_until=model.steps if problem.imports else 0,
        )
        hazards = [phase.hazards() for phase in problem.links.phases] or [sparse.csr_array((len(problem.network),) * 2)]
        self._inputs = RunInputs(
            key=np.uint64(stream_key(problem.job)),
            repeats=stages_repeat(course),
            draws_ahead=True,
            states=lay_states(course, problem.variant, envelope, _changing_recovery(problem)),
            seeds=lay_seeds(problem.first.chances(course, problem.chain, problem.variant), problem.first.drawn_anew),
            routes=lay_routes(hazards, problem.links.of_step, envelope * course.infectious.max(), groups),
            days=days,
        )

    def simulator(self, measures: Sequence[Measure]) -> Simulator:
        response = tuple(self._arrays_of(kind, measures) for kind in KINDS)
        return Simulator(self._inputs, response, self.problem.steps_per_day, len(self.problem.course.disease.names))

    def _arrays_of(self, kind: Kind, measures: Sequence[Measure]) -> Any:
        """The many plans of a search combine a few forms of each kind, so each of those is laid out once."""
        own = tuple(measure for measure in measures if type(measure) is kind.settings)
        if (kind.number, own) not in self._arrays:
            self._arrays[kind.number, own] = kind.hooks.lay_out(Setup(own, kind.number, self.problem, self._groups))
        return self._arrays[kind.number, own]


def _changing_recovery(problem: ContactProblem) -> list[tuple[int, Floats]]:
    """Where γ changes in time: the step at which each span ends, and everyone's γ in it."""
    model = problem.model
    changes = [change for change in model.changes if "gamma" in change.set]
    if not changes:
        return []
    starts = sorted({0, *(int(np.ceil(change.time)) for change in changes if change.time < model.steps)})
    first = {"gamma": np.full(len(problem.network), model.gamma)}
    only_gamma = [change.edited({"set": {"gamma": change.set["gamma"]}}) for change in changes]
    values = (values_at(start, first, only_gamma, problem.network)["gamma"] for start in starts)
    return list(zip([*starts[1:], model.steps], values, strict=True))
