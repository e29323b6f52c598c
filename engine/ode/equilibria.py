"""States in which nothing changes, and whether small disturbances of them die away.

They are found by pseudo-transient continuation (Kelley and Keyes 1998), and judged by the Jacobian's eigenvalues.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from contagraph.engine.base.arrays import Bools, Floats
from contagraph.engine.disease.formulas.timing import without_recurrence
from contagraph.engine.ode.jacobian import jacobian
from contagraph.engine.ode.rates import Equations
from contagraph.engine.ode.system import System

MOST_UNKNOWNS = 1_000


class Equilibrium(NamedTuple):
    name: str
    totals: Floats  # of each shown compartment; NaN for a counter, which never comes to rest
    eigenvalues: NDArray[np.complex128]  # least stable first, without the zeros that conserved totals bring

    @property
    def stable(self) -> bool:
        return bool((self.eigenvalues.real < 0).all())


def equilibria(system: System, check: Callable[[], None]) -> list[Equilibrium]:
    """The disease-free state and the endemic one, where each exists, under the rates in force at the end."""
    time = system.duration
    equations = system.at(time)
    ill = system.program.infected
    free = settle(system, equations, time, disease_free(system, time, check), check, healthy=True)
    # The search for the endemic state starts with one in a hundred infected.
    seeded = 0.99 * (system.start if free is None else free)
    seeded[ill] += 0.01 * system.population / max(ill.sum(), 1)
    endemic = settle(system, equations, time, seeded, check) if ill.any() else None
    if endemic is not None and endemic[ill].sum() < 1e-10 * endemic.sum():
        endemic = None
    return [
        Equilibrium(
            name,
            system.folded(np.where(_counters(system), np.nan, people.sum(axis=1))),
            _eigenvalues(system, equations, time, people),
        )
        for name, people in (("Disease-free", free), ("Endemic", endemic))
        if people is not None and _at_rest(system, equations, time, people)
    ]


def has_births(system: System, time: float, into: Collection[str]) -> bool:
    equations = system.at(time)
    system.slope(equations, time, system.state())
    return any(a is None and b in into and equations.flux[k].any() for k, (a, b, _) in enumerate(system.scheme.flows))


def without_infection(system: System, immune: bool = False) -> Floats:
    """The start, with each population in its first uninfected compartment; with `immune`, only its infected."""
    found = system.structure
    people = system.start.copy()
    for population in found.populations:
        rows = [system.compartments.index(name) for name in population]
        home = next((row for row in rows if not system.program.infected[row]), None)
        for row in rows:
            if row != home and (system.program.infected[row] or not immune):
                if home is not None and system.program.people[row] == system.program.people[home]:
                    people[home] += people[row]
                people[row] = 0
    return people


def disease_free(system: System, time: float, check: Callable[[], None]) -> Floats:
    """Nobody infected and nobody immune or, where there are births, the state that this settles to."""
    people = without_infection(system)
    if has_births(system, time, set(system.compartments) - set(system.structure.counters)):
        equations = system.at(time)
        settled = settle(system, equations, time, people, check, healthy=True)
        # Unbalanced flows of people come to rest only once they have emptied a town, which says nothing of the disease.
        if len(equations.crowd) and settled is not None and (settled.sum(axis=0) < 2e-3 * people[0]).any():
            settled = settle(system, equations.without_travel(), time, people, check, healthy=True)
        return people if settled is None else settled
    return people


def settle(
    system: System, equations: Equations, time: float, people: Floats, check: Callable[[], None], healthy: bool = False
) -> Floats | None:
    """Where `people` come to rest, by implicit steps of growing length: these keep totals, and end as Newton's method.

    With `healthy`, the infected compartments are held at 0.

    None if they do not come to rest. A step solves (1/h − J) move = slope. It is shortened while it would take a
    compartment below 0, and is otherwise four times as long as the last.
    """
    state = system.state(people)
    free = np.flatnonzero(np.repeat(~(system.program.infected & healthy) & ~_counters(system), system.parts))
    scale = np.tile(system.sizes, system.rows)[free]
    if not system.slope(equations, time, state)[free].any():
        return people
    if len(free) > MOST_UNKNOWNS:
        return None
    step = 0.1  # the step, in units of the fastest time scale
    for _ in range(100):
        check()
        slope = system.slope(equations, time, state)[free]
        matrix = jacobian(system, equations, time, state).toarray()[np.ix_(free, free)]
        fastest = np.abs(matrix).max()
        if not 0 < fastest < np.inf or state.max() > 1e4 * scale.sum():
            return None
        for _ in range(40):
            move = np.linalg.solve(np.eye(len(free)) * (1.001 * fastest / step) - matrix, slope)
            if (state[free] + move >= -1e-13 * scale).all():
                break
            step /= 3
        else:
            return None
        state[free] = np.maximum(state[free] + move, 0)
        if step >= 1e7 and (np.abs(move) <= 1e-8 * state[free] + 1e-13 * scale).all():
            return system.people(state)
        step = min(4 * step, 1e7)
    return None


def rates_keep_changing(system: System) -> bool:
    """After the end of the run, as with seasons, pulses or a weekly round of travel. Then there is no equilibrium."""
    if system.network.stepped and (system.network.period or 0) > 1:
        return True
    if not system.timed:
        return False
    probe = replace(system, scheme=system.scheme._replace(terms=tuple(map(without_recurrence, system.scheme.rates))))
    equations = probe.at(system.duration)
    state = system.state(np.tile(system.sizes / system.rows, (system.rows, 1)))
    # The slopes at one state, at late times that share no simple period.
    slopes = np.array([probe.slope(equations, system.duration * later, state) for later in (1, 1.137, 1.618, 100)])
    return not np.ptp(slopes, axis=0).max() <= 1e-9 * np.abs(slopes).max()


def _counters(system: System) -> Bools:
    return np.isin(system.compartments, system.structure.counters)


def _at_rest(system: System, equations: Equations, time: float, people: Floats) -> bool:
    slope = system.people(system.slope(equations, time, system.state(people)))[~_counters(system)]
    return bool(np.abs(slope).max() < 1e-6 * np.abs(equations.flux).max(initial=0) + 1e-9 * people.sum() / time)


def _eigenvalues(system: System, equations: Equations, time: float, people: Floats) -> NDArray[np.complex128]:
    """Of the Jacobian.

    One that is as small as the error of its differences is a conserved total's 0, and is dropped.
    """
    state = system.state(people)
    whole, local = (jacobian(system, eq, time, state).toarray() for eq in (equations, equations.without_travel()))
    values = np.linalg.eigvals(np.nan_to_num(whole, posinf=1e100, neginf=-1e100)).astype(complex)
    values = values[np.abs(values) > 3e-7 * np.abs(local).max() + 1e-13 * np.abs(values).max()]
    return np.asarray(np.sort_complex(values)[::-1], complex)
