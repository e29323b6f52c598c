"""The right-hand side of the equations: compiled once, for every disease and every network.

    dX_i/dt = (flows into X at i) − (flows out of X at i) + Σ_j (M_ji − M_ij)

M_ij is m_ij X_i / N_i where a link carries a number of people, and m_ij X_i where it is a rate per head
(Hernández and Martín del Rey 2022). The flows' rates come from running a `Program` on all nodes at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from contagraph.engine.base.arrays import Floats, Ints, bare_kernel

TIMES, PLUS, MINUS, OVER, MIX, TOTAL, POWER, MODULO, LEAST, MOST, BELOW, UP_TO, IF = range(13)  # as in program.OPS
NEGATIVE, EXP, LOG, SQRT, SIN, COS, TANH, ABS, FLOOR = range(13, 22)
FIRST_CASES, BIRTHS, WATCHED = range(3)  # running totals, kept at the end of the state
TALLIES = 3
LANES = 4  # rows that travel together, for one pass over the links


class Rows(NamedTuple):
    """A sparse matrix, row by row."""

    starts: Ints
    columns: Ints
    weights: Floats

    @classmethod
    def of(cls, row: ArrayLike, column: ArrayLike, weight: ArrayLike, size: int) -> "Rows":
        order = np.argsort(row, kind="stable")
        starts = np.concatenate([[0], np.cumsum(np.bincount(np.asarray(row, int), minlength=size))])
        return cls(starts.astype(np.uint32), np.asarray(column, np.uint32)[order], np.asarray(weight, float)[order])


NO_ROWS = Rows.of([], [], [], 0)


class Equations(NamedTuple):
    """All that `derivative` needs, for a span of time in which no parameter changes. `System.at` makes one.

    A state is flat: rows × parts, then the running totals. Parts are nodes, or groups of them when condensed.
    """

    people: Ints  # the rows that add up to N
    code: Ints  # this and the next two are the Program's
    flows: Ints
    tallies: Ints
    registers: Floats  # registers × nodes
    contacts: Rows  # exposed × source, for mix( )
    arrivals: Rows  # for each node, the travel into it
    departures: Floats  # of each node, in all
    moving: Floats  # rows × nodes: the share of the usual travel
    crowd: Floats  # travel is divided by the larger of this and N; empty where travel is per head
    part: Ints  # of each node; empty unless condensed
    share: Floats  # each node's share of its part
    change: Floats  # scratch, rows × nodes
    leaving: Floats  # scratch, blocks × nodes × LANES
    flux: Floats  # scratch, flows × nodes

    def without_travel(self) -> "Equations":
        return self._replace(arrivals=NO_ROWS)


@bare_kernel
def _run_program(eq: Equations, t: float) -> None:
    """From the state in the first registers, the rate of each flow at each node.

    A small interpreter. It first fills the registers of N and t, and then takes the instructions in order, each over
    all nodes, so the choice of operation is made once for the whole network. The common operations have loops of their
    own.
    """
    r = eq.registers
    rows = len(eq.moving)
    nodes = eq.registers.shape[1]
    for i in range(nodes):
        r[rows, i], r[rows + 1, i] = r[0, i], t
    for k in range(1, len(eq.people)):
        c = eq.people[k]
        for i in range(nodes):
            r[rows, i] += r[c, i]
    code = eq.code
    starts, columns, weights = eq.contacts
    for line in range(len(code)):
        op = code[line, 0]
        to = code[line, 1]
        a = code[line, 2]
        b = code[line, 3]
        if op == TIMES:
            for i in range(nodes):
                r[to, i] = r[a, i] * r[b, i]
        elif op == PLUS or op == MINUS:  # noqa: SIM109
            sign = 1.0 if op == PLUS else -1.0
            for i in range(nodes):
                r[to, i] = r[a, i] + sign * r[b, i]
        elif op == OVER:  # 0 / 0 is 0: nothing happens in an empty town
            for i in range(nodes):
                r[to, i] = r[a, i] / (r[b, i] if r[a, i] != 0 else 1.0)
        elif op == MIX:
            for i in range(nodes):
                total = 0.0
                for k in range(starts[i], starts[i + 1]):
                    total += weights[k] * r[a, columns[k]]
                r[to, i] = total
        elif op == TOTAL:
            total = 0.0
            for i in range(nodes):
                total += r[a, i]
            for i in range(nodes):
                r[to, i] = total
        else:
            for i in range(nodes):
                r[to, i] = _apply(op, r[a, i], r[b, i], r[code[line, 4], i])


@bare_kernel
def _apply(op: int, a: float, b: float, c: float) -> float:
    """The rarer operations, on one node's values."""
    if op < NEGATIVE:
        if op == POWER:
            return float(a**b)
        if op == MODULO:
            return a % b
        if op == IF:
            return b if a != 0 else c
        if op >= BELOW:
            return 1.0 if a < b or (op == UP_TO and a == b) else 0.0
        return min(a, b) if op == LEAST else max(a, b)
    if op == NEGATIVE:
        return -a
    if op == EXP:
        return float(np.exp(a))
    if op == LOG:
        return float(np.log(a))
    if op == SQRT:
        return float(np.sqrt(a))
    if op == SIN:
        return float(np.sin(a))
    if op == COS:
        return float(np.cos(a))
    if op == TANH:
        return float(np.tanh(a))
    return float(abs(a) if op == ABS else np.floor(a))


@bare_kernel
def derivative(eq: Equations, t: float, y: Floats, dy: Floats) -> None:
    """Fill `dy` with the slope of the flat state `y`. Afterwards `eq.flux` holds the rate of each flow at each node.

    The state is copied into the registers, with each part spread over its nodes and nothing below 0. The program gives
    the flows' rates. Travel and the flows then make up each node's change, flows out of empty compartments are cut, and
    the changes are added up by part.
    """
    r = eq.registers
    change = eq.change
    flux = eq.flux
    flows = eq.flows
    part = eq.part
    share = eq.share
    rows, nodes = change.shape
    parts = (len(y) - TALLIES) // rows
    empty = 0
    for c in range(rows):
        row = y[c * parts :]
        if len(part):
            for i in range(nodes):
                r[c, i] = max(row[part[i]], 0.0) * share[i]
        else:
            for i in range(nodes):
                r[c, i] = max(row[i], 0.0)
        for i in range(nodes):
            change[c, i] = 0.0
    _run_program(eq, t)
    if len(eq.arrivals.weights):
        _travel(eq)
    for f in range(len(flows)):
        source = flows[f, 0]
        target = flows[f, 1]
        rate = flows[f, 2]
        for i in range(nodes):
            flux[f, i] = r[rate, i]
        if source >= 0:
            for i in range(nodes):
                change[source, i] -= flux[f, i]
        if target >= 0:
            for i in range(nodes):
                change[target, i] += flux[f, i]
    for c in range(rows):
        for i in range(nodes):
            empty += (r[c, i] == 0) & (change[c, i] < 0)
    if empty:
        _limit_outflows(eq)
    _gather(eq, dy)


@bare_kernel
def _travel(eq: Equations) -> None:
    """Set `change` to arrivals less departures.

    First `leaving` gets, for each row and node, those who would travel along a link of weight 1. Then each node sums
    that over the links into it. Four rows share each pass over the links, which is the slow part: row c is in the block
    c >> 2, at the lane c & 3.
    """
    r = eq.registers
    change = eq.change
    leaving = eq.leaving
    moving = eq.moving
    crowd = eq.crowd
    starts, origins, weights = eq.arrivals
    departures = eq.departures
    rows, nodes = change.shape
    for i in range(nodes):
        scale = 1 / max(r[rows, i], crowd[i]) if len(crowd) else 1.0
        for c in range(rows):
            leaving[c >> 2, i, c & 3] = r[c, i] * moving[c, i] * scale
    for block in range(len(leaving)):
        out = leaving[block]
        first = LANES * block
        for i in range(nodes):
            w = -departures[i]
            a = w * out[i, 0]
            b = w * out[i, 1]
            c2 = w * out[i, 2]
            d = w * out[i, 3]
            for k in range(starts[i], starts[i + 1]):
                j, w = origins[k], weights[k]
                a = a + w * out[j, 0]
                b = b + w * out[j, 1]
                c2 = c2 + w * out[j, 2]
                d = d + w * out[j, 3]
            change[first, i] = a
            if first + 1 < rows:
                change[first + 1, i] = b
            if first + 2 < rows:
                change[first + 2, i] = c2
            if first + 3 < rows:
                change[first + 3, i] = d


@bare_kernel
def _limit_outflows(eq: Equations) -> None:
    """Cut the flows out of each empty compartment down to what comes in. A negative rate runs backwards."""
    r = eq.registers
    change = eq.change
    flux = eq.flux
    flows = eq.flows
    rows, nodes = change.shape
    for i in range(nodes):
        for _ in range(rows):  # a cut may leave the next compartment short in its turn
            settled = True
            for c in range(rows):
                if r[c, i] > 0 or change[c, i] >= 0:
                    continue
                settled, out = False, 0.0
                for f in range(len(flows)):
                    if flows[f, int(flux[f, i] < 0)] == c:
                        out += abs(flux[f, i])
                for f in range(len(flows)):
                    back = int(flux[f, i] < 0)
                    if flows[f, back] == c and out > 0:
                        cut = flux[f, i] * min(1.0, -change[c, i] / out)
                        flux[f, i] -= cut
                        if flows[f, 1 - back] >= 0:
                            change[flows[f, 1 - back], i] -= abs(cut)
                change[c, i] = 0.0
            if settled:
                break


@bare_kernel
def _gather(eq: Equations, dy: Floats) -> None:
    """Add up the nodes' changes by part, and the tallied flows over all nodes."""
    change = eq.change
    flux = eq.flux
    part = eq.part
    tallies = eq.tallies
    rows, nodes = change.shape
    parts = (len(dy) - TALLIES) // rows
    for c in range(rows):
        row = dy[c * parts :]
        if len(part):
            for i in range(parts):
                row[i] = 0.0
            for i in range(nodes):
                row[part[i]] += change[c, i]
        else:
            for i in range(nodes):
                row[i] = change[c, i]
    for k in range(TALLIES):
        dy[rows * parts + k] = 0.0
    for k in range(len(tallies)):
        total, f = 0.0, tallies[k, 1]
        for i in range(nodes):
            total += max(flux[f, i], 0.0)  # a flow that runs backwards undoes no birth and no case
        dy[rows * parts + tallies[k, 0]] += total
