"""The random method: many runs in whole people."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.job import Job
from contagraph.engine.disease.start import Start
from contagraph.engine.ensemble.batches import Batch, BatchResult, Ensemble, run_ensemble
from contagraph.engine.models.communities.gillespie import RandomRun, simulate
from contagraph.engine.models.communities.splitting import Splitting
from contagraph.engine.ode.rates import BIRTHS, FIRST_CASES, TALLIES, Equations
from contagraph.engine.ode.solve import EXPLOSION, check_finite
from contagraph.engine.ode.system import System


def whole_people(system: System) -> Floats:
    """The start as compartments × nodes, rounded so that each node keeps its population."""
    whole = np.round(system.start)
    whole[0] = np.maximum(np.round(system.population) - whole[system.program.people][1:].sum(axis=0), 0)
    return whole


class DrawnCases(NamedTuple):
    """Those that each run draws anew, from the first compartment into this row."""

    people: int
    row: int


def random_runs(
    system: System, first: DrawnCases, splitting: Splitting | None, runs: int, times: Floats, kept: Ints, job: Job
) -> Iterator[Ensemble]:
    """Its sums are "series", times × shown compartments × kept parts; and for each node "final", "ever" and "all"."""
    # Batches are short, and there are eight or more to share among the cores.
    size = int(np.clip(min(runs // 8, 200_000 // (len(times) * (system.parts + 10) * (system.rows // 4 + 1))), 1, 500))
    people = whole_people(system)[system.program.counted].sum()
    return run_ensemble(partial(_run_batch, system, first, splitting, times, kept), people, runs, size, job)


def _run_batch(
    system: System, first: DrawnCases, splitting: Splitting | None, times: Floats, kept: Ints, batch: Batch
) -> BatchResult:
    rng = batch.rng()
    start = whole_people(system)
    infected, counted = system.program.infected, system.program.counted
    drawn = Start(count=first.people)
    series = np.zeros((len(times), len(system.shown), kept.max() + 1))
    totals = np.zeros((batch.runs, len(times), len(system.shown)))
    starts, final, final_never = np.zeros((3, *start.shape))  # summed over the runs
    dead = np.zeros((2, system.parts))
    cases, births = np.zeros((2, batch.runs))
    end = float(times[-1])
    growing = np.isin(system.compartments, system.structure.roles.ill) if splitting else infected

    def each_span() -> Iterator[tuple[float, float, Equations]]:
        for now, stop, equations in system.spans(end):
            yield now, stop, splitting.without_progress(equations) if splitting else equations

    # The runs share the equations of each span, unless those would take too much memory.
    spans = list(each_span()) if len(system.stops(end)) * system.parts < 100_000 else None
    longest = min(system.every, end / 2_000) if system.timed else end
    steps = max(1, 200_000 // (len(start) * (system.parts + 2 * len(system.network.source)) + 10))  # between checks
    for k in range(batch.runs):
        people = start.copy()
        if first.people:
            chosen = drawn.amounts(system.network, start[0], rng, "model.infected")
            people[0] -= chosen
            people[first.row] += chosen
        starts += people
        totals[k, 0] = system.folded(people.sum(axis=1))
        state = system.state(people)
        never = system.state(people * ~infected[:, None])
        filled = np.ones(1, np.int64)
        run = RandomRun(
            state, never, dead, infected, growing, counted, system.columns, times, filled, series, totals[k], kept
        )
        for now, stop, equations in spans or each_span():
            while now < stop:
                before = now
                if splitting:
                    now = splitting.advance(equations, run, rng, now, stop, steps)
                else:
                    now = simulate(equations, run, rng, now, stop, longest, steps)
                if not now > before or state.max() > EXPLOSION**0.5 * system.sizes.sum():
                    check_finite(system, equations, state, before, True)
                batch.check()
        final += system.people(state)
        final_never += system.people(never)
        cases[k] = people[infected & counted].sum() + state[FIRST_CASES - TALLIES]
        births[k] = state[BIRTHS - TALLIES]
    series[0] = [np.bincount(kept, row) for row in system.folded(starts)]
    everyone = final[counted].sum(axis=0) + dead[0]
    ever = everyone - final_never[counted].sum(axis=0) - dead[1]
    outcomes = {"cases": np.round(cases), "attack_rate": cases / np.maximum(start[counted].sum() + births, 1)}
    return BatchResult(
        outcomes, totals, {"series": series, "final": system.folded(final), "ever": ever, "all": everyone}
    )
