"""A force layout. Links pull and all nodes push, as in Fruchterman and Reingold (1991).

Far pushes are summed on a mesh by FFT and near ones pair by pair, so a step costs about one pass over the
nodes and links. The start comes from graph distances to a few pivots (Brandes and Pich 2006).
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.sparse import csgraph, triu
from scipy.spatial import KDTree

from contagraph.engine.base.arrays import Floats, Ints, Sparse

Points = NDArray[np.complexfloating[Any]]
ALL_PAIRS = 150  # up to this many nodes, every push is summed exactly
HUGE = 50_000  # from this many nodes on, there are fewer steps and a finer mesh
NEAR = 1.5  # in cells of the mesh
PIVOTS = 12


def settle(matrix: Sparse) -> Iterator[Floats]:
    """Ever better positions for a symmetric matrix of weights. Points are complex numbers, x + iy.

    A link pulls with the square of its length, and a weak pull to the centre holds separate parts together. No node
    moves further in a step than `reach`, which shrinks as the layout cools.
    """
    size = matrix.shape[0]
    rng = np.random.default_rng(0)
    links = triu(matrix, 1).tocoo()
    a, b = links.row, links.col
    pull = np.sqrt(links.data / max(links.data.mean(), 1e-300)) if links.nnz else links.data
    pull = pull / max(1.0, links.nnz / size / 2)  # a dense network must not collapse
    z = _start(matrix, rng) * np.sqrt(size) / 2 + 0.2 * (rng.normal(size=size) + 1j * rng.normal(size=size))
    steps = 200 if size <= ALL_PAIRS else 80
    if size >= HUGE:
        steps = 30
    for reach in np.geomspace(np.sqrt(size) / 6, 0.03, steps):
        gap = z[b] - z[a]
        force = _push(z) + _between(a, b, gap * np.abs(gap) * pull, size) - 0.25 * (z - z.mean())
        z = z + force * np.minimum(0.3, reach / (np.abs(force) + 1e-12))
        yield np.column_stack([z.real, z.imag])


def _between(a: Ints, b: Ints, force: Points, size: int) -> Points:
    """The total on each node of forces that act on `a`, and oppositely on `b`."""
    total = np.zeros(size, complex)
    np.add.at(total, a, force)
    np.subtract.at(total, b, force)
    return total


def _start(matrix: Sparse, rng: np.random.Generator) -> Points:
    """Pivot MDS: the two main directions of the nodes' squared distances to the pivots, scaled to about 1.

    Each pivot is the node that is farthest from those before it.
    """
    size = matrix.shape[0]
    if size < 3:
        return np.arange(size) + 0j
    rows: list[Floats] = []
    nearest = np.full(size, np.inf)
    for _ in range(min(size, PIVOTS)):
        hops = csgraph.dijkstra(matrix, unweighted=True, indices=int(nearest.argmax()) if rows else rng.integers(size))
        rows.append(hops)
        nearest = np.minimum(nearest, np.nan_to_num(hops, posinf=1.5))
    distance = np.array(rows)
    squared = np.minimum(distance, distance[np.isfinite(distance)].max() + 1) ** 2
    squared -= squared.mean(axis=0) + squared.mean(axis=1, keepdims=True) - squared.mean()
    x, y = np.linalg.eigh(squared @ squared.T)[1][:, :-3:-1].T @ squared
    z: Points = x + 1j * y
    return z / max(float(np.abs(z).std() + np.abs(z).mean()), 1e-9)


def _push(z: Points) -> Points:
    """The sum over all others of 1 / distance, away from each."""
    if len(z) <= ALL_PAIRS:
        gap = z[:, None] - z
        return np.asarray((gap / (np.abs(gap) ** 2 + 1e-9)).sum(axis=1))
    cells = 64 if len(z) < 4000 else 192  # along each side of the mesh
    if len(z) >= HUGE:
        cells = 512
    corner = z.real.min() + 1j * z.imag.min()
    cell = max(np.ptp(z.real), np.ptp(z.imag)) / (cells - 1)
    column, row = (np.rint(part / cell).astype(int) for part in ((z - corner).real, (z - corner).imag))
    density = np.bincount(column * cells + row, minlength=cells**2).reshape(cells, cells).astype(np.float32)
    far = fft.ifft2(fft.fft2(density, (2 * cells, 2 * cells)) * _far_field(cells))[column, row] / cell
    # Each node feels its few nearest neighbours exactly: enough to keep dots apart, at a bounded cost.
    points = np.column_stack([z.real, z.imag])
    distance, other = KDTree(points).query(points, 6, distance_upper_bound=NEAR * cell)
    gap = z[:, None] - z[np.minimum(other, len(z) - 1)]
    return np.asarray(far + (gap / (distance**2 + 1e-9)).sum(axis=1))


@cache
def _far_field(cells: int) -> Points:
    """The transform of the push of one node on each cell. The mesh is doubled, so that no push wraps round."""
    offsets = fft.fftfreq(2 * cells, 1 / (2 * cells))
    gap = offsets[:, None] + 1j * offsets
    return np.asarray(fft.fft2((gap / np.maximum(np.abs(gap), NEAR) ** 2).astype(np.complex64)))
