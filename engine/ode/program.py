"""A disease as a short list of instructions, which one compiled loop runs for any formula.

Each instruction fills one register, a number for every node. The registers begin with the rows of the state,
then N, t and the parameters.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Bools, Ints
from contagraph.engine.disease.disease import reachable
from contagraph.engine.disease.formulas.formula import CONSTANTS, Term, constant, named
from contagraph.engine.disease.formulas.scheme import Scheme
from contagraph.engine.disease.formulas.structure import structure
from contagraph.engine.ode.rates import BIRTHS, FIRST_CASES, WATCHED

OPS: tuple[str, ...] = ("*", "+", "-", "/", "mix", "total", "^", "%", "min", "max", "<", "<=", "if")
OPS += ("negative", "exp", "log", "sqrt", "sin", "cos", "tanh", "abs", "floor")
OUTSIDE = -1  # where births come from and deaths go
DEAD = "the dead"  # a row in which they are kept, for the attack rate of each place


class Program(NamedTuple):
    """A Scheme, compiled: what `rates.derivative` runs. It has no numbers of a study in it, and so is cached.

    Its rows are the compartments, and then any that serve only to count the attack rate.
    """

    code: Ints  # rows of: operation, result, three arguments
    flows: Ints  # rows of: from, to, the register of the rate; the disease's own come first
    tallies: Ints  # rows of: running total, flow
    owners: Ints  # of each row of the state: the compartment that it starts and travels as, or OUTSIDE
    infected: Bools  # of each row
    people: Bools  # of each row: it is part of N
    counted: Bools  # of each row: these hold each person of the attack rate once, the dead included
    never: Bools  # of each row: these hold those of them who were never infected, if the attack rate was asked for
    constants: dict[int, float]  # by register
    registers: int
    coupled: bool  # a node's rates depend on other nodes


@lru_cache(maxsize=64)
def compiled(scheme: Scheme, contacts: bool, watched: tuple[int, ...] = (), started: tuple[str, ...] = ()) -> Program:
    """`watched` are flows to add up. Given the compartments that people `started` in, it finds the attack rate too.

    The attack rate counts each person once, so it needs first infections apart from later ones. Where a compartment
    holds both the never infected and the recovered, as S does in SIRS, it gets a shadow row for the former, which takes
    its share of each flow.
    """
    found = structure(scheme)
    flows = [(a, b, rate) for (a, b, _), rate in zip(scheme.flows, scheme.rates, strict=True)]
    counted = list(found.counted)
    tallies = [(WATCHED, k) for k in watched]
    clean: set[str] = set()
    shadowed: list[str] = []
    if started:
        flows = [(a, DEAD if b is None and a in counted else b, rate) for a, b, rate in flows]
        counted += [DEAD] if any(b == DEAD for _, b, _ in flows) else []
        clean, shadowed = _never_infected(flows, counted, set(found.roles.infected), started)
        for k, (a, b, rate) in enumerate(flows.copy()):
            if a is None and b in counted:
                tallies.append((BIRTHS, k))
            if a in shadowed or (a is None and b in shadowed):
                # The never infected of a compartment take their share of each flow out of it.
                share = _share(named(_never(a)), named(a)) if a else constant(1)
                flows.append((a and _never(a), _never(b) if b in shadowed else None, Term("*", (rate, share))))
            if k in found.cases and b in counted and (a is None or a in clean):
                tallies.append((FIRST_CASES, len(flows) - 1 if a in shadowed else k))
    owners = [*scheme.compartments, *([DEAD] if DEAD in counted else []), *shadowed]
    rows = [*owners[: len(owners) - len(shadowed)], *map(_never, shadowed)]
    writer = _CodeWriter([*rows, "N", "t", *scheme.parameters], contacts)
    ends = [(*(rows.index(end) if end else OUTSIDE for end in (a, b)), writer.register(rate)) for a, b, rate in flows]
    return Program(
        np.array(writer.code, np.int64).reshape(-1, 5),
        np.array(ends, np.int64).reshape(-1, 3),
        np.array(tallies, np.int64).reshape(-1, 2),
        np.array([OUTSIDE if name == DEAD else scheme.compartments.index(name) for name in owners]),
        np.isin(rows, found.roles.infected),
        np.isin(rows, [name for name in scheme.compartments if name not in scheme.not_people]),
        np.isin(rows, counted),
        np.isin(rows, [_never(name) if name in shadowed else name for name in clean]),
        writer.constants,
        len(writer.places),
        any(OPS[line[0]] in ("mix", "total") for line in writer.code),
    )


def _never_infected(
    flows: list[tuple[str | None, str | None, Term]], counted: list[str], infected: set[str], started: tuple[str, ...]
) -> tuple[set[str], list[str]]:
    """The compartments that hold people who were never infected; and those of them that need a row to count these.

    That is any which also takes in people after an infection, and any that leads to one.
    """
    ways = [(a, b) for a, b, _ in flows if a in counted and b and b not in infected and a]
    entered = {*started, *(b for a, b, _ in flows if a is None and b)}.intersection(counted) - infected
    clean = reachable(entered, ways)
    mixed = clean & reachable(infected, ways)
    leading = reachable(mixed, [(b, a) for a, b in ways if a in clean])
    return clean, [name for name in counted if name in leading]


def _never(compartment: str) -> str:
    return f"{compartment}, never infected"


def _share(part: Term, whole: Term) -> Term:
    """1 of an empty compartment, which passes on all that comes in."""
    return Term("if", (Term("<", (part, whole)), Term("/", (part, whole)), constant(1)))


class _CodeWriter:
    """Turns trees of terms into instructions. Each call of `register` adds those that its term still needs."""

    def __init__(self, names: list[str], contacts: bool) -> None:
        self.places = {named(name): k for k, name in enumerate(names)}
        self.contacts = contacts
        self.code: list[list[int]] = []
        self.constants: dict[int, float] = {}

    def register(self, term: Term) -> int:
        """Where the term's value will be. A term that occurs twice is worked out once."""
        if term in self.places:
            return self.places[term]
        if (simpler := self._rewritten(term)) is not None:
            return self.register(simpler)
        args = [self.register(arg) for arg in term.args]
        place = len(self.places)
        self.places[term] = place
        if args:
            self.code.append([OPS.index(term.op), place, *(args * 3)[:3]])  # padded to three arguments
        else:
            self.constants[place] = term.value
        return place

    def _rewritten(self, term: Term) -> Term | None:
        """The term in the operations that the compiled loop has, or None if it is so already."""
        match term.op:
            case "name":
                return constant(CONSTANTS[term.name])
            case "force":
                return Term("mix", (Term("/", (term.args[0], named("N"))),))
            case "mix" if not self.contacts:
                return term.args[0]
            case ">" | ">=":
                return Term(term.op.replace(">", "<"), term.args[::-1])
        return None
