"""Stiff stretches, such as very fast travel, by SciPy's implicit BDF method."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.integrate import BDF

from contagraph.engine.arrays import Floats, Sparse
from contagraph.engine.communities.jacobian import jacobian
from contagraph.engine.communities.rates import Equations
from contagraph.engine.communities.stepping import NOTHING, Control, Record, lower_floors, note
from contagraph.engine.communities.system import System

MOST_STEPS = 2_000
_SAMPLES = np.linspace(0, 1, 5)
# From five samples of a step to its rise at both ends and its bulge, which is how `note` wants it.
_SHAPE = np.array([[0, 1, 0, 0, 0], [0, 1, 2, 3, 4], [0, 0, 0, 0, 1]]) @ np.linalg.inv(np.vander(_SAMPLES, 5, True))


def advance_stiffly(
    system: System,
    equations: Equations,
    state: Floats,
    time: float,
    stop: float,
    control: Control,
    record: Record,
    report: Callable[[float], None],
) -> float:
    """Carry `state` as far as the method gets, and return that time."""
    floors = control.floors.copy()
    lower_floors(state, control.infected, floors)

    def slopes(t: float, y: Floats) -> Floats:
        return system.slope(equations, t, y)

    def matrix(t: float, y: Floats) -> Sparse:
        whole = sparse.block_diag([jacobian(system, equations, t, y), sparse.csr_array((3, 3))], format="csc")
        return whole.toarray() if len(y) < 200 else whole

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", module="scipy")
        # Huge flows that nearly cancel leave rounding noise in the slopes, and no step can be more exact than that.
        fastest = np.nan_to_num(np.abs(matrix(time, state).diagonal()).max())
        tolerance = float(np.clip(1e-16 * fastest * (stop - time), control.tolerance / 10, 1e-5))
        first = min(1e3 * control.shortest, stop - time)
        options = {"rtol": tolerance, "atol": tolerance * floors, "max_step": control.longest, "first_step": first}
        solver = BDF(slopes, time, state.copy(), stop, jac=matrix, **options)
        solver.newton_tol = 0.03
        for _ in range(MOST_STEPS):
            try:
                solver.step()
            except (ValueError, RuntimeError):  # a singular or infinite matrix: the explicit method takes over
                break
            if solver.status == "failed" or (solver.y < -1e3 * tolerance * control.floors).any():
                break
            samples = solver.dense_output()(time + _SAMPLES * (solver.t - time)).T
            rise0, rise1, bulge = _SHAPE @ (samples - samples[0])
            span = solver.t - time
            note(record, system.rows, time, solver.t, state, solver.y, rise0 / span, rise1 / span, bulge)
            state[:], time = np.where(solver.y > NOTHING, solver.y, 0.0), float(solver.t)
            report(time)
            if solver.status == "finished":
                break
            lower_floors(state, control.infected, floors)
            solver.atol = tolerance * floors
    return time
