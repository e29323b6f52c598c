"""The basic reproduction number, by the next-generation matrix (van den Driessche and Watmough 2002).

Near the disease-free state the infected compartments follow dx/dt = (F − V) x, where F holds the new cases and V all
other change. R₀ is the spectral radius of F V⁻¹. Both come from nudging the equations, so any formula will do.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import linalg

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.ode.equilibria import disease_free
from contagraph.engine.ode.system import System

NUDGE = 1e-10  # the share infected that stands for “hardly anyone”
DENSE = 300  # the most infected unknowns for which F and V are formed whole


def reproduction_number(
    system: System, check: Callable[[], None] = lambda: None, among: Floats | None = None
) -> float | None:
    """With the rates at time 0. Infinite where cases never end, and None where nothing is infectious.

    It is taken `among` these uninfected people, compartments × parts; by default in the disease-free state.
    """
    ill = np.flatnonzero(system.program.infected)
    cases = system.structure.cases
    if not len(ill):
        return None
    equations = system.at(0)
    parts = system.parts
    state = system.state(disease_free(system, 0, check) if among is None else among)
    places = (ill[:, None] * parts + np.arange(parts)).ravel()
    nudge = NUDGE * system.sizes.min()

    def rates(infected: Floats) -> Floats:
        """New cases, and the net loss of cases by all other ways."""
        state[places] = infected
        change = system.slope(equations, 0, state)[places]
        new = np.zeros((system.rows, parts))
        for k in cases:
            new[equations.flows[k, 1]] += equations.flux[k]
        return np.array([new[ill].ravel(), new[ill].ravel() - change])

    base = rates(np.zeros(len(places)))

    def linear(direction: Floats) -> Floats:
        """F and V times a vector. Compartments cannot be negative, so its two signs go separately."""
        size = np.abs(direction).max() or 1.0
        up, down = (np.maximum(sign * direction, 0) * (nudge / size) for sign in (1, -1))
        check()
        result: Floats = (rates(up) - (rates(down) if down.any() else base)) * (size / nudge)
        return result

    with np.errstate(all="ignore"):
        if len(places) <= DENSE:
            radius = _dense_radius(*np.array([linear(unit) for unit in np.eye(len(places))]).transpose(1, 2, 0))
        else:
            radius = _large_radius(linear, len(ill), parts)
    return radius and float(f"{radius:.9g}")  # the digits beyond are the nudge's


def _dense_radius(new: Floats, lost: Floats) -> float | None:
    """From F and V. Where V is singular, some cases never end."""
    if not (np.isfinite(new).all() and np.isfinite(lost).all()):
        return None
    if not new.any():
        return 0.0
    if np.linalg.svd(lost, compute_uv=False)[-1] <= 1e-13 * max(np.abs(lost).max(), new.max()):
        return np.inf
    return float(np.abs(np.linalg.eigvals(np.linalg.solve(lost, new))).max())


def _large_radius(linear: Callable[[Floats], Floats], rows: int, parts: int) -> float | None:
    """By Arnoldi's iteration on F V⁻¹, with each V⁻¹ by GMRES, so no matrix is formed. None if they do not settle."""
    size = rows * parts
    local = _local_inverse(linear, rows, parts)
    lost = linalg.LinearOperator((size, size), lambda v: linear(v.ravel())[1], dtype=float)

    def next_generation(cases: Floats) -> Floats:
        time_spent, failed = linalg.gmres(lost, cases.ravel(), rtol=1e-8, restart=60, maxiter=10, M=local)
        if failed:
            raise ArithmeticError
        new: Floats = linear(time_spent)[0]
        return new

    try:
        # Where every case has the same offspring, as with one β and γ everywhere, any two trials agree.
        trials = np.random.default_rng(0).random((2, size)) ** 4
        first, second = (
            next_generation(next_generation(trial)).sum() / next_generation(trial).sum() for trial in trials
        )
        if not first > 0 or abs(first - second) < 1e-7 * first:
            return float(np.nan_to_num(first))
        operator = linalg.LinearOperator((size, size), next_generation, dtype=float)
        return float(np.abs(linalg.eigs(operator, 1, v0=trials[0], tol=1e-7, maxiter=30)[0][0]))
    except (ArithmeticError, linalg.ArpackError):
        return None


def _local_inverse(linear: Callable[[Floats], Floats], rows: int, parts: int) -> linalg.LinearOperator | None:
    """V⁻¹ as if nobody travelled, to precondition with. Without it a long chain of stages stalls the iterations."""
    if not 1 < rows**2 <= limits.KEPT_VALUES / parts:
        return None
    blocks = np.array([linear(np.repeat(unit, parts))[1].reshape(rows, parts) for unit in np.eye(rows)]).T
    if not (np.linalg.slogdet(blocks).sign > 0).all():
        return None
    inverse = np.linalg.inv(blocks)  # parts × rows × rows
    return linalg.LinearOperator(
        (rows * parts,) * 2, lambda v: np.einsum("pab,bp->ap", inverse, v.reshape(rows, parts)).ravel(), dtype=float
    )


def reproduction_per_rate(system: System, check: Callable[[], None]) -> float:
    """R₀ of a system whose rate of transmission is 1. As R₀ is in proportion to it, any other R₀ follows."""
    found = reproduction_number(system, check)
    if found is None or not 0 < found < np.inf:
        cause = "some cases stay contagious for ever" if found else "no case can infect anyone"
        raise InputError(f"R₀ cannot be set here, as {cause}. Give the rate of transmission instead.", "model.R0")
    return found
