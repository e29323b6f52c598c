"""The rooms as differential equations, and their two variants (Protin et al. 2021).

    dS/dt = −λ S I / (1 + α I) − ε ΔᵀS,   Δ = Id − Q1

and likewise for the other compartments. There are unknowns for each group in each room, and I sums all groups there.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.disease.formulas.chains import as_chains, in_first_parts
from contagraph.engine.disease.formulas.scheme import Scheme
from contagraph.engine.models.rooms.building import Building
from contagraph.engine.models.rooms.settings import PER_DAY, Rooms
from contagraph.engine.network.network import Network
from contagraph.engine.ode.rates import Equations, Rows
from contagraph.engine.ode.solve import solve
from contagraph.engine.ode.system import System

MOST_DELAYS = 5_000
Past = Callable[[float], Floats]
Slope = Callable[[float, Floats], Floats]


class Solved(NamedTuple):
    """What each of the methods here gives."""

    series: Floats  # steps × rooms × compartments, up to where it stopped
    infected: Floats  # of those in each room at the end, how many were ever infected
    peak: dict[str, float]  # between steps, where that is known
    stopped: float | None = None  # the time at which a compartment fell below 0


def rooms_system(building: Building) -> System:
    """Its nodes are the places, its travel is the Metropolis matrix, and its contacts join the groups of a room."""
    model = building.model
    rooms = len(building.network)
    groups = len(building.sizes)
    names = [
        f"{group.name} ({k}) in {room}" for k, group in enumerate(model.walkers, 1) for room in building.network.names
    ]
    links = building.metropolis.tocoo()
    together = sparse.kron(np.ones((groups, groups)), sparse.eye_array(rooms), "coo")
    start: Floats = np.zeros((len(building.compartments), groups * rooms))
    for state, people in building.starts:
        start[building.states.stage[state]] += (people[:, None] * building.entry).ravel()
    by_place: dict[str, Floats] = {}
    if model.staged:
        hazard = f"lambda * mix(W) / (1 + {model.saturation!r} * mix(W))"
        scheme, by_variant, _ = as_chains(model.staged, 1 / PER_DAY[model.unit], hazard)
        by_place = {name: values[np.repeat(building.variants, rooms)] for name, values in by_variant.items()}
        start = in_first_parts(scheme, start)
    else:
        scheme = _plain_scheme(building)
    return System(
        scheme=scheme,
        network=Network.build(names, links.row, links.col, links.data, directed=True),
        node_start=start,
        values_at=lambda time: by_place | {key: np.tile(v, groups) for key, v in building.values_at(time).items()},
        change_times=[change.time for change in model.changes],
        duration=building.times[-1],
        every=model.h,
        travel_key="movement",
        per_head=True,
        contacts=Rows.of(together.row, together.col, together.data, len(names)),
    )


def _plain_scheme(building: Building) -> Scheme:
    """Fixed times become rates with the same mean."""
    model, compartments = building.model, building.compartments
    flows = [("S", compartments[1], f"lambda * S * mix(I) / (1 + {model.saturation!r} * mix(I))")]
    if model.latency:
        flows.append(("E", "I", f"E / {model.latency!r}"))
    if "R" in compartments:
        most = model.longest
        # One over the mean of an exponential time that is cut off at `most`.
        cut = f"(gamma / (1 - exp(-gamma * {most})) if gamma * {most} > 1e-8 else 1 / {most})"
        flows.append(("I", "R", f"{cut if most else 'gamma'} * I"))
    return Scheme(compartments, ("lambda", "gamma"), tuple(flows), infected=building.roles.infected)


def settled_system(model: Rooms, network: Network) -> System:
    """With every group spread out as it stays, and nothing changed in time: what R₀ is worked out on."""
    walkers = [group.edited({"start": None}) for group in model.walkers]
    return rooms_system(Building(model.edited({"walkers": walkers, "changes": None}), network))


def ode(building: Building, job: Job) -> Solved:
    rooms = np.tile(np.arange(len(building.network)), len(building.sizes))
    solution = solve(replace(rooms_system(building), attack=True), building.times, lambda time: job.check(), rooms)
    return Solved(
        solution.series.transpose(0, 2, 1),
        solution.ever_infected.reshape(len(building.sizes), -1).sum(axis=0),
        solution.peak,
    )


def approximation(building: Building, job: Job) -> Solved:
    """dX/dt = Qᵀ f(X): what happens in the rooms is moved once, in place of the people."""
    system = rooms_system(building)

    def slope_from(start: float, past: Past) -> Slope:
        equations = system.at(start)
        matrix = building.step_matrix(start)
        return lambda t, y: system.state(_in_rooms(building, system, equations, system.people(y)) @ matrix)

    return _while_positive(building, system, system.stops(building.times[-1]), slope_from, job)


def delayed(building: Building, job: Job) -> Solved:
    """The rates in the rooms see the I of a delay ago. Before time 0, I is as at the start."""
    delay, end = building.model.delay, building.times[-1]
    if not delay:
        return ode(building, job)
    if end / delay > MOST_DELAYS:
        raise InputError(
            f"The delay is too short to follow: make it 0, or at least {end / MOST_DELAYS:.3g}.", "model.delay"
        )
    system = rooms_system(building)

    def slope_from(start: float, past: Past) -> Slope:
        equations = system.at(start)
        matrix = building.step_matrix(start)

        def slope(t: float, y: Floats) -> Floats:
            people = system.people(y)
            seen = system.people(y).copy()
            seen[system.ill] = system.people(past(t - delay))[system.ill]
            moves = (people @ matrix - people) / building.model.h
            return system.state(_in_rooms(building, system, equations, seen) + moves)

        return slope

    stops = sorted({*system.stops(end), *np.arange(0, end * (1 - 1e-12), delay).tolist()})
    return _while_positive(building, system, stops, slope_from, job)


def _in_rooms(building: Building, system: System, equations: Equations, people: Floats) -> Floats:
    """The disease's flows alone, at each room's rates per head: one group's numbers may be negative here."""
    rooms = len(building.network)
    groups = len(building.sizes)
    together = np.zeros_like(people)
    together[:, :rooms] = people.reshape(len(people), groups, rooms).sum(axis=1)
    system.slope(equations, 0, system.state(together))
    change = np.zeros_like(people)
    for (source, target, _), flux in zip(equations.flows, equations.flux, strict=True):
        moved = people[source] * np.tile(flux[:rooms] / np.maximum(together[source, :rooms], 1e-300), groups)
        change[source] -= moved
        change[target] += moved
    return change


def _while_positive(
    building: Building, system: System, stops: list[float], slope_from: Callable[[float, Past], Slope], job: Job
) -> Solved:
    """By the method of steps: each piece between two stops may look back at those before it. Stops below 0."""
    state = system.state()
    people = float(building.sizes.sum())
    pieces: list[Past] = []

    def past(time: float) -> Floats:
        if time <= 0 or not pieces:
            return system.state()
        return pieces[min(int(np.searchsorted(stops, time)), len(pieces)) - 1](time)

    def by_room(y: Floats) -> Floats:
        return np.asarray(system.people(y).reshape(system.rows, -1, len(building.network)).sum(axis=1).T)

    def margin(time: float, y: Floats) -> float:
        job.check()
        return float(by_room(y).min() + 1e-9 * people)

    margin.terminal = True  # type: ignore[attr-defined]
    stopped = None
    for start, stop in pairwise(stops):
        tolerances = {"rtol": 1e-8, "atol": 1e-12 * people}
        solved = solve_ivp(
            slope_from(start, past), (start, stop), state, dense_output=True, events=margin, **tolerances
        )
        pieces.append(solved.sol)
        state = solved.y[:, -1]
        if solved.status:
            stopped = float(solved.t[-1])
            break
    series = []
    reached = building.times if stopped is None else building.times[building.times <= stopped]
    for time in reached:
        job.check()
        series.append(np.maximum(by_room(past(time)), 0))
    return Solved(np.array(series), series[-1][:, 1:].sum(axis=1), {}, stopped)
