"""Textbook SIR without chance, compiled: for a large network, and for many starts side by side.

    S' = S Π_y (1 − p I_y)^K_xy        I' = (1 − γ) I + S − S'

Factors and their products are held less 1, so that small chances keep their digits. Where every weight is 1 they are
multiplied as they are; otherwise powers need logarithms.
"""

import math
from collections.abc import Iterator

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints, bare_kernel
from contagraph.engine.models.contact.arrays.epidemic import EVER, Epidemic, I, R, S

BLOCK = 64  # numbers that are all within a series' reach, or are all left to the library
ATANH_TERMS = tuple(2 / power for power in range(19, 0, -2))  # highest power first; the rest is below rounding
EXP_TERMS = tuple(1 / math.factorial(power) for power in range(10, 0, -1))


def states(epidemic: Epidemic) -> Iterator[Floats]:
    """(S, I, R, EVER) × rows at steps 0, 1, 2, … The one array is overwritten by each step."""
    state = np.vstack([epidemic.start, epidemic.first.infected])
    escapes = np.empty(len(epidemic))
    yield state
    for phase in epidemic:
        rows = phase.sorted_rows
        factors = state[I] if phase.plain else state[I, phase.source]
        factors = factors * -phase.chance
        if len(rows.weight):
            _log1p(factors)
        _gather(*rows, factors, escapes)
        if len(rows.weight):
            _expm1(escapes)
        _advance_one(phase.recovery, -math.expm1(-epidemic.imports), escapes, state)
        yield state


def ever_infected(epidemic: Epidemic, first: Floats, immune: Floats) -> Floats:
    """From the shares that start infected and immune. All three are rows × starts; each link is read once for all."""
    susceptible, infected, escapes = _aligned((3, *first.shape))
    susceptible[:] = (1 - first - immune).clip(0)
    infected[:] = first
    factors: Floats = np.empty((0, 0))
    unweighted = {phase: bool((phase.contacts.data == 1).all()) for phase in epidemic.distinct()}
    for phase in epidemic:
        if len(factors) != len(phase.source):
            factors = _aligned((len(phase.source), first.shape[1]))
        contacts = phase.contacts
        _fill_factors(phase.source, phase.chance, infected, factors)
        if unweighted[phase]:
            _multiply(contacts.indptr, contacts.indices, factors, escapes)
        else:
            _log1p(factors.reshape(-1))
            _add_weighted(contacts.indptr, contacts.indices, contacts.data, factors, escapes)
            _expm1(escapes.reshape(-1))
        _advance(phase.recovery, -math.expm1(-epidemic.imports), escapes, susceptible, infected)
    return np.asarray((1 - immune - susceptible).clip(0))


def _aligned(shape: tuple[int, ...]) -> Floats:
    """An empty array that starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    room = np.empty(size + 7)
    first = -room.ctypes.data % 64 // 8
    return room[first : first + size].reshape(shape)


@bare_kernel
def _log1p(values: Floats) -> None:
    """log(1 + x) = 2 atanh(x / (2 + x)), in place, for x ≤ 0. The series is summed for several numbers at once."""
    for start in range(0, len(values), BLOCK):
        block = values[start : start + BLOCK]
        if _any_below(block, -0.25):
            for k in range(len(block)):
                block[k] = np.log1p(max(block[k], -1.0))
            continue
        for k in range(len(block)):
            z = block[k] / (2 + block[k])
            series = 0.0
            for term in ATANH_TERMS:
                series = series * (z * z) + term
            block[k] = z * series


@bare_kernel
def _expm1(values: Floats) -> None:
    """eˣ − 1, in place, for x ≤ 0: by the series for x / 16, and four times e²ˣ − 1 = (eˣ − 1)(eˣ + 1)."""
    for start in range(0, len(values), BLOCK):
        block = values[start : start + BLOCK]
        if _any_below(block, -2.0):
            for k in range(len(block)):
                block[k] = np.expm1(block[k])
            continue
        for k in range(len(block)):
            small = block[k] / 16
            series = 0.0
            for term in EXP_TERMS:
                series = (series + term) * small
            for _ in range(4):
                series *= series + 2
            block[k] = series


@bare_kernel
def _any_below(values: Floats, limit: float) -> bool:
    count = 0
    for k in range(len(values)):
        count += values[k] < limit
    return count > 0


@bare_kernel
def _gather(order: Ints, first: Ints, column: Ints, weight: Floats, factors: Floats, escapes: Floats) -> None:
    for row in range(len(order)):
        total = 0.0
        if len(weight):
            for link in range(first[row], first[row + 1]):
                total += weight[link] * factors[column[link]]
        else:
            for link in range(first[row], first[row + 1]):
                total = total * (1 + factors[column[link]]) + factors[column[link]]
        escapes[order[row]] = total


@bare_kernel
def _advance_one(recovery: Floats, imported: float, escapes: Floats, state: Floats) -> None:
    susceptible = state[S]
    infected = state[I]
    recovered = state[R]
    ever = state[EVER]
    for x in range(len(recovery)):
        caught = susceptible[x] * (imported - (1 - imported) * max(escapes[x], -1.0))
        healed = recovery[x] * infected[x]
        susceptible[x] -= caught
        infected[x] += caught - healed
        recovered[x] += healed
        ever[x] += caught


@bare_kernel
def _fill_factors(source: Ints, chance: Floats, infected: Floats, factors: Floats) -> None:
    for column in range(len(source)):
        y = np.uint64(source[column])
        p = chance[column]
        for k in range(factors.shape[1]):
            factors[column, k] = -min(p * infected[y, k], 1.0)


@bare_kernel
def _multiply(first: Ints, column: Ints, factors: Floats, escapes: Floats) -> None:
    for x in range(len(escapes)):
        for k in range(factors.shape[1]):
            escapes[x, k] = 0
        for link in range(first[x], first[x + 1]):
            y = np.uint64(column[link])
            for k in range(factors.shape[1]):
                escapes[x, k] = escapes[x, k] * (1 + factors[y, k]) + factors[y, k]


@bare_kernel
def _add_weighted(first: Ints, column: Ints, weight: Floats, logs: Floats, sums: Floats) -> None:
    for x in range(len(sums)):
        for k in range(logs.shape[1]):
            sums[x, k] = 0
        for link in range(first[x], first[x + 1]):
            y = np.uint64(column[link])
            contacts = weight[link]
            for k in range(logs.shape[1]):
                sums[x, k] += contacts * logs[y, k]


@bare_kernel
def _advance(recovery: Floats, imported: float, escapes: Floats, susceptible: Floats, infected: Floats) -> None:
    for x in range(len(recovery)):
        gamma = recovery[x]
        for k in range(escapes.shape[1]):
            caught = susceptible[x, k] * (imported - (1 - imported) * max(escapes[x, k], -1.0))
            susceptible[x, k] -= caught
            infected[x, k] += caught - gamma * infected[x, k]
