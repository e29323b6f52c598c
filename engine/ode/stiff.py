"""Stiff stretches, such as very fast travel, by SciPy's backward differentiation formulas (BDF) of orders 1 to 5."""

import warnings
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np
from scipy.integrate import BDF
from scipy.sparse import diags_array, linalg

from contagraph.engine.base.arrays import Floats, Sparse
from contagraph.engine.ode.bdf import tune
from contagraph.engine.ode.dormand_prince import NOTHING, Control, lower_floors
from contagraph.engine.ode.jacobian import jacobian
from contagraph.engine.ode.rates import Equations
from contagraph.engine.ode.record import Record, record_step
from contagraph.engine.ode.system import System

DENSE, FACTORED = 200, 2_000  # unknowns, up to which a matrix is held whole, or is factorised
TRIAL = 100  # steps, after which their length is judged
_SAMPLES = np.linspace(0, 1, 5)
# From five samples of a step to its rise at both ends and its quartic coefficient, as the record wants them.
_SHAPE = np.array([[0, 1, 0, 0, 0], [0, 1, 2, 3, 4], [0, 0, 0, 0, 1]]) @ np.linalg.inv(np.vander(_SAMPLES, 5, True))


def advance_stiffly(
    system: System,
    equations: Equations,
    state: Floats,
    time: float,
    stop: float,
    worthwhile: float,
    control: Control,
    record: Record,
    report: Callable[[float], None],
) -> float:
    """Carry `state` for as long as the steps are of a `worthwhile` length, and return that time.

    Each step is sampled at five points and handed to the record as a quartic. The first TRIAL steps are free, since BDF
    starts with short ones of low order.
    """
    floors = control.floors.copy()
    lower_floors(state, control.infected, floors)

    def slopes(t: float, y: Floats) -> Floats:
        return system.slope(equations, t, y)

    def matrix(t: float, y: Floats) -> Sparse:
        whole = jacobian(system, equations, t, y)
        whole.resize((len(y), len(y)))  # nothing answers to the running totals
        return whole.toarray() if len(y) < DENSE else whole

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", module="scipy")
        # Huge flows that nearly cancel leave rounding noise in the slopes, and no step can be more exact than that.
        fastest = np.nan_to_num(np.abs(matrix(time, state).diagonal()).max())
        tolerance = float(np.clip(1e-16 * fastest * (stop - time), control.tolerance / 10, 1e-5))
        first = min(max(control.shortest, 0.1 / (fastest or 1)), stop - time)
        options = {"rtol": tolerance, "atol": tolerance * floors, "max_step": control.longest, "first_step": first}
        solver = BDF(slopes, time, state.copy(), stop, jac=matrix, **options)
        factorise = partial(_solver_for, pause=lambda: report(solver.t)) if len(state) >= DENSE else None
        judged = time
        for taken in count(1):
            if taken % TRIAL == 0:
                if time - judged < TRIAL * max(worthwhile, 1e-6 * (stop - time)) and taken > TRIAL:
                    break
                judged = time
            tune(solver, tolerance * floors, factorise)
            try:
                solver.step()
            except (ValueError, RuntimeError):  # a singular or infinite matrix: the explicit method takes over
                break
            if solver.status == "failed" or (solver.y < -1e3 * tolerance * control.floors).any():
                break
            samples = solver.dense_output()(time + _SAMPLES * (solver.t - time)).T
            rise0, rise1, quartic = _SHAPE @ (samples - samples[0])
            span = solver.t - time
            record_step(record, system.rows, time, solver.t, state, solver.y, rise0 / span, rise1 / span, quartic)
            state[:] = np.where(solver.y > NOTHING, solver.y, 0.0)
            time = float(solver.t)
            report(time)
            if solver.status == "finished":
                break
            lower_floors(state, control.infected, floors)
    return time


def _solver_for(matrix: Sparse, pause: Callable[[], None]) -> Callable[[Floats], Floats]:
    """The factors of a large network fill in, and making them could not be cancelled: iterate there."""
    if matrix.shape[0] <= FACTORED:
        return partial(linalg.splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve)
    rows = matrix.tocsr()
    scaling = diags_array(1 / matrix.diagonal())

    def solve(right: Floats) -> Floats:
        return np.asarray(
            linalg.bicgstab(rows, right, rtol=1e-6, maxiter=2_000, M=scaling, callback=lambda x: pause())[0]
        )

    return solve
