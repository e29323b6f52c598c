"""Two linear equations, reduced to one for x: by its memory, by a series, or on the invariant manifold.

    dx/dt = L₁₁ x + L₁₂ y,   dy/dt = L₂₁ x + L₂₂ y   (Colangeli and Muntean 2021)

`matrix` is L throughout. The line y = A x is invariant where L₁₂ A² + (L₁₁ − L₂₂) A − L₂₁ = 0.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job

HALVINGS = 20  # the memory integral is summed over 2^20 steps
HUGE = 1e150


def manifold_roots(matrix: Floats) -> NDArray[np.complex128]:
    """The A for which y = A x stays true, the slower mode first.

    >>> manifold_roots(np.array([[-2.0, 1.0], [1.0, -2.0]])).real.round(9).tolist()
    [1.0, -1.0]
    """
    (l11, l12), (l21, l22) = matrix
    roots = np.roots([l12, l11 - l22, -l21]).astype(complex)
    return roots[np.argsort(-(l12 * roots).real, kind="stable")]


def chapman_enskog(matrix: Floats, order: int) -> Floats:
    """A, summed to each order from 0 up."""
    (l11, l12), (l21, l22) = matrix
    terms = [0.0, -l21 / l22]
    while len(terms) <= order:
        terms.append((l11 * terms[-1] + l12 * np.dot(terms, terms[::-1])) / l22)
    return np.cumsum(terms[: order + 1])


def on_line(matrix: Floats, slope: complex, x0: float, times: Floats) -> Floats:
    """The real parts of x and y, where y = `slope` × x."""
    x = x0 * np.exp((matrix[0, 0] + matrix[0, 1] * slope) * times)
    return np.column_stack([x.real, (slope * x).real])


def with_memory(matrix: Floats, start: Floats, times: Floats) -> Floats:
    """x by the trapezoid rule, with y as the fading sum of its past: the Mori–Zwanzig form.

    One step is a linear map of x and that sum, so all steps up to a time are one power of a 2 × 2 matrix.
    """
    (l11, l12), (l21, l22) = matrix
    half = times / 2 ** (HALVINGS + 1)
    one = np.ones(len(times))
    fade = np.exp(2 * l22 * half)
    after = np.array([[1 - half * l11, -half * l12], [-half * l21, one]]).transpose(2, 0, 1)
    before = np.array([[1 + half * l11, half * l12], [half * l21 * fade, fade]]).transpose(2, 0, 1)
    return np.asarray(np.linalg.matrix_power(np.linalg.solve(after, before), 2**HALVINGS) @ start)


def in_full(matrix: Floats, start: Floats, times: Floats, job: Job) -> Floats:
    """exp(t L) x₀, as times × (x, y)."""
    pieces = []
    for first in range(0, len(times), 500):
        job.check()
        pieces.append(expm(np.clip(times[first : first + 500, None, None] * matrix, -1e30, 1e30)) @ start)
    full = np.concatenate(pieces)
    if not np.abs(full).max() < HUGE or np.abs(matrix).max() > 1e15:
        raise InputError("The system explodes. Shorten the duration, or make L smaller.", "model.L")
    return full
