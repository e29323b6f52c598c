"""The Jacobian of the equations: by forward differences for the disease's flows, and exactly for travel.

Where no rate looks at other nodes, one compartment is nudged at all nodes at once (Curtis, Powell and Reid 1974).
"""

import numpy as np
from scipy import sparse

from contagraph.engine.base.arrays import Floats, Sparse
from contagraph.engine.ode.rates import TALLIES, Equations
from contagraph.engine.ode.system import System

DENSE = 1_000  # the most unknowns for which dense linear algebra is quick
NUDGE = 1e-7  # of a difference, relative to the unknown


def jacobian(system: System, equations: Equations, time: float, state: Floats) -> Sparse:
    """Of the rows × parts of a state. In a large system, what contacts bring from other nodes is counted as local."""
    size = len(state) - TALLIES
    parts = system.parts
    local = equations.without_travel()
    base = system.slope(local, time, state)[:size]
    nudges = NUDGE * np.maximum(np.abs(state[:size]), 1e-2 * np.tile(system.sizes, system.rows))

    def response(chosen: slice) -> Floats:
        moved = state.copy()
        moved[chosen] = np.maximum(moved[chosen], 0) + nudges[chosen]
        return system.slope(local, time, moved)[:size] - base

    if system.program.coupled and size <= DENSE:
        flows = sparse.csr_array(np.array([response(slice(k, k + 1)) for k in range(size)]).T / nudges)
    else:
        rows = [slice(c * parts, (c + 1) * parts) for c in range(system.rows)]
        values = np.concatenate([response(row) / np.tile(nudges[row], system.rows) for row in rows])
        columns = np.concatenate([np.tile(np.arange(size)[row], system.rows) for row in rows])
        flows = sparse.csr_array((values, (np.tile(np.arange(size), system.rows), columns)), (size, size))
    return flows + _travel(system, equations, state) if len(equations.arrivals.weights) else flows


def _travel(system: System, equations: Equations, state: Floats) -> Sparse:
    """The derivatives of the travel terms. Each link adds them at its target, and takes them off at its origin."""
    rows, nodes = equations.moving.shape
    parts = system.parts
    starts, origins, weights = equations.arrivals
    part = np.arange(nodes) if system.partition is None else system.partition.labels
    # How those who leave each node, in row `moved`, answer to the number in row `cause`.
    moved, cause = np.nonzero(np.ones((rows, rows)) if len(equations.crowd) else np.eye(rows))
    answer = equations.moving[moved] * system.shares
    if len(equations.crowd):  # travellers are X / N of a fixed number
        people = np.maximum(state[:-TALLIES], 0).reshape(rows, parts)[:, part] * system.shares
        present = people[equations.people].sum(axis=0)
        crowd = np.maximum(present, equations.crowd)
        dilution = people[moved] / crowd * (present > equations.crowd) * np.isin(cause, equations.people)[:, None]
        answer *= ((moved == cause)[:, None] - dilution) / crowd
    origin = np.concatenate([origins, np.arange(nodes)])
    target = np.concatenate([np.repeat(np.arange(nodes), np.diff(starts)), np.arange(nodes)])
    values = answer[:, origin] * np.concatenate([weights, -equations.departures])
    places = ((moved[:, None] * parts + part[target]).ravel(), (cause[:, None] * parts + part[origin]).ravel())
    return sparse.csr_array((values.ravel(), places), (rows * parts, rows * parts))
