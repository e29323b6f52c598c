"""What is worked out beside the curves: R₀, equilibria, the phase plane and the effective rates."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from contagraph.engine.base.job import Job
from contagraph.engine.models.communities.figures import eigenvalue_plot, equilibrium_table, timing_table
from contagraph.engine.models.communities.phase import phase_plane
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.ode.equilibria import (
    MOST_UNKNOWNS,
    Equilibrium,
    equilibria,
    has_births,
    rates_keep_changing,
    without_infection,
)
from contagraph.engine.ode.reproduction import reproduction_number
from contagraph.engine.ode.solve import Solution
from contagraph.engine.ode.system import System
from contagraph.engine.results.figures import Figure
from contagraph.engine.results.result import Note


@dataclass
class TownsAnalysis:
    """What `analyse` adds to a result."""

    summary: dict[str, Any] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


@np.errstate(all="ignore")  # a rate may be undefined at a state that the run itself never meets
def analyse(model: Communities, system: System, ode: Solution | None, job: Job) -> TownsAnalysis:
    found = TownsAnalysis({"R0": reproduction_number(system, job.check)})
    if model.staged:
        beta = system.values_at(0)["beta"]
        found.summary["beta"] = beta[0] if np.ptp(beta) == 0 else None
    at_first = without_infection(system, immune=True)
    if not np.allclose(at_first, without_infection(system), rtol=1e-9):
        found.summary["R_start"] = reproduction_number(system, job.check, at_first)
    if system.timed:
        found.notes.append(Note("The rates vary in time: R₀ is that of time 0."))
    states = _add_equilibria(found, system, job)
    if ode is not None and not job.brief and len(system.infected_people) and not system.program.infected[0]:
        found.figures.append(phase_plane(model.disease, system, ode, states, job))
        if system.parts > 1:
            found.figures.append(timing_table(system, ode, model.unit))
    if states:
        found.figures += [equilibrium_table(system, states, model.unit), eigenvalue_plot(states, model.unit)]
    if model.effective and ode is not None:
        if model.disease.first_immune and ode.peaks[-1] > 0:
            from contagraph.engine.models.communities.effective import effective_rates

            found.summary["effective"], figures = effective_rates(model, system, ode, job)
            found.figures += figures
        else:
            found.notes.append(Note("Effective rates need a compartment for the immune, and someone infected."))
    return found


def _add_equilibria(found: TownsAnalysis, system: System, job: Job) -> list[Equilibrium]:
    """Only a disease whose susceptibles are replenished has equilibria that do not depend on the start."""
    if not (has_births(system, system.duration, system.structure.counted) or system.structure.reinfects):
        return []
    if rates_keep_changing(system):
        found.notes.append(Note("The rates keep changing, so there is no equilibrium to settle on."))
        return []
    if system.start.size > MOST_UNKNOWNS:
        found.notes.append(Note(f"Equilibria are worked out for up to {MOST_UNKNOWNS:,} communities × compartments."))
        return []
    states = equilibria(system, job.check)
    if stable := [state for state in states if state.stable]:  # of two, the endemic one is last
        found.summary["equilibrium"] = dict(zip(system.shown, stable[-1].totals, strict=True))
    return states
