"""Heat flow, N dφ/dt = κ Lφ + f, stepped exactly from each time to the next.

With A = −κ L / N, a step of length h adds h g(hA) times the present rate of change, where g(z) = (1 − e⁻ᶻ) / z.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np
from scipy import fft, sparse, special

from contagraph.engine.base.arrays import Floats, Sparse
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.models.resistive.circuit import Circuit

DENSE = 600  # up to so many nodes, g comes from the eigenvectors; past it, from a Chebyshev series
MOST_TERMS = 50_000
Step = Callable[[float, Floats], Floats]


def heat_flow(epochs: Sequence[tuple[float, Circuit]], times: Floats, job: Job) -> Iterator[Floats]:
    """The potentials at `times`. Each circuit, with κ in its conductances, holds from its time, one of `times`, on."""
    first = epochs[0][1]
    potential = first.values.copy()
    free = ~first.fixed
    root = np.sqrt(first.sizes[free])  # scaling by it makes A symmetric
    yield potential
    for (begin, circuit), end in zip(epochs, [*(time for time, _ in epochs[1:]), times[-1]], strict=True):
        matrix, inflow = circuit.system(free)
        scale = sparse.diags_array(1 / root)
        symmetric = (scale @ matrix @ scale).tocsr()
        step = _by_eigenvectors(symmetric) if len(root) <= DENSE else _by_series(symmetric, job)
        for length in np.diff(times[(times >= begin) & (times <= end)]).tolist():
            job.check()
            rate = (circuit.sources[free] + inflow - matrix @ potential[free]) / root
            potential[free] += length * step(length, rate) / root
            yield potential


def _by_eigenvectors(matrix: Sparse) -> Step:
    rates, modes = np.linalg.eigh(matrix.toarray())
    return lambda length, vector: np.asarray(modes @ (special.exprel(-length * rates.clip(0)) * (vector @ modes)))


def _by_series(matrix: Sparse, job: Job) -> Step:
    """g(hA) v by the three-term recurrence of Chebyshev polynomials (Tal-Ezer and Kosloff 1984)."""
    top = float(abs(matrix).sum(axis=1).max()) or 1.0  # no eigenvalue is larger
    # Twice A, with its eigenvalues mapped to [−1, 1].
    doubled = (matrix * (4 / top) - 2 * sparse.eye_array(matrix.shape[0])).tocsr()

    @cache
    def terms(length: float) -> Floats:
        count = int(6 * np.sqrt(length * top)) + 16
        if count > MOST_TERMS:
            raise InputError(
                "Heat flows too fast to follow for so long on a network this large. Shorten the time, or leave it out "
                "to get the steady state.",
                "model.duration",
            )
        nodes = np.cos(np.pi * (np.arange(count) + 0.5) / count)
        series = fft.dct(special.exprel(-length * top * (nodes + 1) / 2)) / count
        return np.asarray(series[: max(2, np.flatnonzero(np.abs(series) > 1e-14 * series[0])[-1] + 1)])

    def step(length: float, vector: Floats) -> Floats:
        series = terms(length)
        before = vector
        now = doubled @ vector / 2
        total = series[0] / 2 * before + series[1] * now
        for term in series[2:]:
            job.check()
            before, now = now, doubled @ now - before
            total += term * now
        return np.asarray(total)

    return step
