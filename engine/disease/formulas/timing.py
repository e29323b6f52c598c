"""How a rate's formula depends on the time: when it jumps, and whether it goes on changing for ever."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats
from contagraph.engine.disease.formulas.formula import COMPARISONS, CONSTANTS, Term, named

GRID = 2_000  # the times at which a formula is first looked at
_FUNCTIONS: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "%": np.mod,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "min": np.minimum,
    "max": np.maximum,
    "if": np.where,
    **{name: getattr(np, name) for name in ("negative", "exp", "log", "sqrt", "sin", "cos", "tanh", "abs", "floor")},
}
JUMPS = {*COMPARISONS.values(), "%", "floor"}
# For each operator that is not monotone and smooth, the number of the piece in which it is so.
_PIECES: dict[str, Callable[..., Floats]] = {
    **dict.fromkeys([*COMPARISONS.values(), "min", "max"], np.less),
    **dict.fromkeys(["sin", "cos"], lambda a: np.floor(2 * a / np.pi)),
    "%": np.floor_divide,
    "floor": np.floor,
    "abs": np.signbit,
    "^": lambda base, power: np.signbit(base),
}


@lru_cache(maxsize=256)
@np.errstate(all="ignore")
def jump_times(rate: Term, parameters: tuple[tuple[str, float], ...], end: float) -> tuple[float, ...]:
    """When the parts of a rate that depend on the time and these parameters alone jump, however briefly.

    From the inside out, each operator's changes of piece are found by bisection and added to a grid. The operator
    around it is then monotone between the grid's points, so none of its own changes is missed.

    >>> from contagraph.engine.disease.formulas.formula import parse
    >>> [round(time, 6) for time in jump_times(parse("S * (t % 2 > 1.999)"), (), 3)]
    [1.999, 2.0]
    """
    jumps: list[float] = []
    values = dict(parameters)
    known = {"t", *CONSTANTS, *values}
    switches = [term for term in rate.walk() if term.op in JUMPS and "t" in term.names and term.names <= known]
    terms = [term for switch in switches for term in reversed([*switch.walk()]) if term.op in _PIECES]
    grid = np.linspace(0, end, GRID)
    for term in dict.fromkeys(terms):
        if "t" in term.names and all(part.op in _FUNCTIONS for part in term.walk() if part.args):
            before, after = _changes_of_piece(term, values, grid)
            grid = np.unique(np.concatenate([grid, before, after]))
            jumps += after.tolist() if term.op in JUMPS else []
    return tuple(sorted({float(f"{time:.13g}") for time in jumps}))  # a round time is met exactly


def _changes_of_piece(term: Term, values: Mapping[str, float], grid: Floats) -> tuple[Floats, Floats]:
    """The times just before and just after each; none if there are too many to stop at."""

    def piece(times: Floats) -> Floats:
        return np.nan_to_num(1.0 * _PIECES[term.op](*(_value(arg, values, times) for arg in term.args)))

    low = grid[:-1]
    high = grid[1:]
    for _ in range(40):  # halvings, of each interval of the grid in which the piece changes
        middle = (low + high) / 2
        low = np.concatenate([low, middle])
        high = np.concatenate([middle, high])
        changing = piece(low) != piece(high)
        low, high = low[changing], high[changing]
        if not 0 < len(low) <= limits.STEPS:
            return low[:0], high[:0]
    return low, high


def _value(term: Term, values: Mapping[str, float], times: Floats) -> Floats:
    if term.args:
        return 1.0 * _FUNCTIONS[term.op](*(_value(arg, values, times) for arg in term.args))
    return times if term.name == "t" else np.full(len(times), {**CONSTANTS, **values}.get(term.name, term.value))


def without_recurrence(term: Term) -> Term:
    """The rate with t itself in the place of whatever recurs, such as a season or a pulse.

    A pulse may be too brief for any sample of times to meet. This rate differs between any two late times instead,
    unless what recurs has been switched off by then.
    """
    if not any(part.op in ("%", "floor", "sin", "cos") and "t" in part.names for part in term.walk()):
        return term
    if term.op == "if" and without_recurrence(term.args[0]) != term.args[0]:
        return Term("*", (without_recurrence(term.args[0]), Term("-", tuple(map(without_recurrence, term.args[1:])))))
    if term.op in ("+", "-", "*", "/", "negative", "if", "force", "mix", "total"):
        return term._replace(args=tuple(map(without_recurrence, term.args)))
    return named("t")
