"""How the slopes answer to a small change in the state."""

import numpy as np
from scipy import sparse

from contagraph.engine.arrays import Floats, Sparse
from contagraph.engine.communities.rates import Equations
from contagraph.engine.communities.system import System, as_matrix, without_travel

DENSE = 1_000  # the most unknowns for which dense linear algebra is quick
NUDGE = 1e-7


def jacobian(system: System, equations: Equations, time: float, state: Floats) -> Sparse:
    """Of the rows × parts of a state. In a large system, what contacts bring from other nodes is counted as local."""
    size, parts = len(state) - 3, system.parts
    local = without_travel(equations)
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
    return flows + travel_jacobian(system, equations, state) if len(equations.arrivals.weights) else flows


def travel_jacobian(system: System, equations: Equations, state: Floats) -> Sparse:
    rows, nodes = equations.moving.shape
    lift = gather = sparse.eye_array(rows * nodes, format="csr")
    if system.partition is not None:
        gather = sparse.kron(sparse.eye_array(rows), system.partition.members, format="csr")
        lift = sparse.diags_array(np.tile(system.shares, rows)) @ gather.T
    people = np.maximum(lift @ state[:-3], 0).reshape(rows, nodes)
    leaving = sparse.diags_array(equations.moving.ravel())
    if len(equations.crowd):  # travellers are X / N of a fixed number
        present = people[: equations.people].sum(axis=0)
        crowd = np.maximum(present, equations.crowd)
        counted = sparse.kron([np.arange(rows) < equations.people] * rows, sparse.eye_array(nodes), format="csr")
        dilution = sparse.diags_array((people * (present > equations.crowd) / crowd**2).ravel()) @ counted
        leaving = leaving @ (sparse.diags_array(np.tile(1 / crowd, rows)) - dilution)
    links = as_matrix(equations.arrivals) - sparse.diags_array(equations.departures)
    return gather @ sparse.kron(sparse.eye_array(rows), links, format="csr") @ leaving @ lift
