"""The phase plane: the infected against the susceptible, with the direction of change and a start to drag."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.base.offer import Offer
from contagraph.engine.disease.disease import Disease
from contagraph.engine.ode.equilibria import Equilibrium
from contagraph.engine.ode.solve import Solution
from contagraph.engine.ode.system import System
from contagraph.engine.results.figures import Handle, Line, Plot, Tab

GRID = 13
MOST_LINKS = 50_000  # past this the arrows would take longer than the run


def phase_plane(disease: Disease, system: System, ode: Solution, states: list[Equilibrium], job: Job) -> Plot:
    ill = np.isin(np.arange(len(system.shown)), system.columns[system.infected_people])
    totals = ode.totals
    people = system.population.sum()
    first = system.shown[0]
    infected = totals[:, ill].sum(axis=1)
    lines = [
        Line("The epidemic", totals[:, 0], infected, "I"),
        Line("Everyone", np.array([0, people]), np.array([people, 0]), "S", "dotted"),
        *(Line(s.name, s.totals[:1], s.totals[ill].sum(keepdims=True), k, "points") for k, s in enumerate(states)),
    ]
    mix = totals[infected.argmax()] * ill if infected.any() else 1.0 * ill
    # Two numbers stand for a state only where all compartments are plain ones, of one population.
    plain = not system.scheme.stages and bool((system.program.people & system.program.counted).all())
    small = plain and system.parts + len(system.network.source) < MOST_LINKS
    return Plot(
        title="Phase plane",
        tab=Tab.ANALYSIS,
        x_label=f"Susceptible ({first})",
        y_label=f"Infected ({' + '.join(np.array(system.shown)[ill][:4])})",
        lines=tuple(lines),
        arrows=np.array(list(_arrows(system, disease.first_immune, mix / mix.sum(), job))) if small else None,
        handle=Handle(totals[0, 0], infected[0], partial(_started_at, disease, system)) if plain else None,
        caption="The arrows show how one well-mixed population would move.",
        instruction="Drag the dot to start elsewhere." if plain else "",
    )


def _arrows(system: System, immune: str | None, mix: Floats, job: Job) -> Iterator[tuple[float, float, float, float]]:
    """Every community is given the same shares. Those neither susceptible nor infected are immune."""
    equations = system.at(0)
    people = system.start.sum()
    ill = system.program.infected
    for x in (np.arange(GRID) + 0.5) / GRID:
        job.check()
        for y in (np.arange(GRID) + 0.25) / GRID:
            if x + y <= 1:
                shares = y * mix
                shares[0] = x
                shares[system.compartments.index(immune) if immune else 0] += 1 - x - y
                if immune or x + y > 1 - 1 / GRID:
                    state = system.state(np.outer(shares, system.population))
                    slope = np.nan_to_num(system.people(system.slope(equations, 0, state)).sum(axis=1))
                    yield x * people, y * people, slope[0], slope[ill].sum()


def _started_at(disease: Disease, system: System, susceptible: float, infected: float) -> Offer:
    """The edit for a start that was dragged to this point of the plane. Everyone else is immune."""
    people = system.start.sum()
    ill = system.start[system.ill].sum(axis=0)
    share = float(np.clip(infected / people, 1e-6, 1))
    immune = float(np.clip(1 - share - susceptible / people, 0, 1 - share))
    edits: dict[str, object] = {"infected": {"fraction": share}}
    if disease.first_immune:
        edits["immune"] = {"fraction": immune} if immune else None
    # The infected stay in the communities where they were, as long as they fit there.
    seeds = ill * share * people / (ill.sum() or np.inf)
    if seeds.any() and np.count_nonzero(seeds) < 10 and (seeds <= system.population * (1 - immune)).all():
        edits["infected"] = {"nodes": {system.network.names[k]: float(seeds[k]) for k in np.flatnonzero(seeds)}}
    return Offer("Move the start", edits)
