"""Solves the linear system of a circuit, by the method that suits its shape.

A factorisation is quick on grids and hopeless on scale-free graphs, whose factors fill in. Conjugate gradients are the
other way round. The width of a breadth-first search tells the two apart, and multigrid takes what suits neither.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csgraph, linalg

from contagraph.engine.base.arrays import Floats, Sparse
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job

TOLERANCE = 1e-11  # of the residual, relative to the right-hand side
SMALL = 1000  # unknowns that can always be factorised
LARGE = 300_000  # past this a factorisation takes too much memory
MOST_ITERATIONS = 500  # with each preconditioner


def solve_positive_definite(matrix: Sparse, right: Floats, job: Job) -> Floats:
    """`matrix` is symmetric and positive definite."""
    if not right.any():
        return np.zeros(len(right))
    if len(right) <= SMALL or _is_narrow(matrix):
        return _factorised(matrix, right)
    found, settled = _conjugate_gradients(matrix, right, _jacobi(matrix), np.zeros(len(right)), job)
    if not settled:
        found, settled = _conjugate_gradients(matrix, right, _multigrid(matrix), found, job)
    if not settled:
        raise _unsolvable()
    return found


def _is_narrow(matrix: Sparse) -> bool:
    """Whether the graph is grid-like: no hubs, and a breadth-first search whose front stays near √n nodes."""
    size = matrix.shape[0]
    if size > LARGE or np.diff(matrix.indptr).max() ** 2 > 4 * size:
        return False
    order, parents = csgraph.breadth_first_order(matrix, size // 2)
    place = np.empty(size, np.int64)
    place[order] = np.arange(len(order))
    width = (place[order[1:]] - place[parents[order[1:]]]).max(initial=0)
    return bool(size - len(order) <= SMALL and width**2 <= 20 * size)


def _factorised(matrix: Sparse, right: Floats) -> Floats:
    """No pivoting is needed, and narrow panels suit factors this sparse."""
    try:
        factors = linalg.splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=4, options={"SymmetricMode": True}
        )
    except RuntimeError:
        raise _unsolvable() from None
    return np.asarray(factors.solve(right))


def _jacobi(matrix: Sparse) -> Callable[[Floats], Floats]:
    """The diagonal as a preconditioner, with a correction of the overall level, which few fixed nodes hold loosely."""
    inverse = 1 / matrix.diagonal()
    leak = max(matrix.data.sum(), 1e-12 / inverse.min())
    return lambda residual: np.asarray(residual * inverse + residual.sum() / leak)


def _multigrid(matrix: Sparse) -> Callable[[Floats], Floats]:
    import pyamg

    matrix = matrix.copy()
    matrix.sum_duplicates()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    smoother = ("jacobi", {"weighting": "local"})  # the default estimates an eigenvalue from unseeded random numbers
    levels = pyamg.smoothed_aggregation_solver(
        matrix, strength=("symmetric", {"theta": 0.02}), smooth=smoother, max_coarse=300, coarse_solver="splu"
    )
    cycle: Callable[[Floats], Floats] = levels.aspreconditioner().matvec
    return cycle


def _conjugate_gradients(
    matrix: Sparse, right: Floats, precondition: Callable[[Floats], Floats], guess: Floats, job: Job
) -> tuple[Floats, bool]:
    helper = linalg.LinearOperator(matrix.shape, precondition, dtype=float)
    found, failed = linalg.cg(
        matrix, right, guess, rtol=TOLERANCE, maxiter=MOST_ITERATIONS, M=helper, callback=lambda _: job.check()
    )
    return found, not failed


def _unsolvable() -> InputError:
    return InputError("The conductances differ too much in size for the potentials to be worked out.", "network")
