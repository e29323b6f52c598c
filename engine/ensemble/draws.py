"""Random numbers inside compiled loops.

There is no generator with a state. A draw is a scrambled count (SplitMix64; Steele, Lea and Flood 2014), so anything
that has a number, such as a person in a run, has draws of its own, which are the same in every scenario.
"""

import math
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints, bare_kernel, kernel

Bits = Any  # an unsigned 64-bit integer
STRIDE = np.uint64(0x9E3779B97F4A7C15)  # from one count to the next
HALF = np.uint64(32)
LOW_HALF = np.uint64(0xFFFFFFFF)
VALUE, ALIAS, KEEP = range(3)  # the columns of a table of choices

TAIL_START = 7.69711747013104972  # of a ziggurat of 256 layers under exp(−x)
LAYER_AREA = 3.949659822581557e-3


def _layer_widths() -> Floats:
    widths = [LAYER_AREA * math.exp(TAIL_START), TAIL_START]
    while len(widths) < 256:
        widths.append(-math.log(LAYER_AREA / widths[-1] + math.exp(-widths[-1])))
    return np.array([*widths, 0.0])


WIDTHS = _layer_widths()
HEIGHTS = np.exp(-WIDTHS)


@bare_kernel
def scramble(count: Bits) -> Bits:
    """64 random bits."""
    bits = (count ^ (count >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@bare_kernel
def uniform(bits: Bits) -> float:
    """In [0, 1)."""
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@bare_kernel
def below(count: int, bits: Bits) -> Bits:
    """A whole number from 0 to count − 1, from the upper half of the bits."""
    return ((bits >> HALF) * np.uint64(count)) >> HALF


@bare_kernel
def exponential(bits: Bits) -> float:
    """With mean 1, from the lower half of the bits: by the ziggurat of Marsaglia and Tsang (2000).

    The area under exp(−x) is cut into 256 level layers of equal area. The lowest byte picks a layer, and the rest a
    point along it. A point that lies within the width of the layer above is under the curve for sure.
    """
    layer = bits & np.uint64(255)
    value = float(np.int64((bits & LOW_HALF) | np.uint64(255)) - 127) * 2.0**-32 * WIDTHS[layer]
    if value < WIDTHS[layer + np.uint64(1)]:
        return float(value)
    return _near_the_curve(layer, value, bits)


@bare_kernel
def _near_the_curve(layer: Bits, value: float, bits: Bits) -> float:
    """The one draw in fifty that falls where its layer sticks out over the curve, or in the tail."""
    bits = scramble(bits + STRIDE)
    if layer == 0:
        return TAIL_START - math.log1p(-uniform(bits))
    if HEIGHTS[layer] + uniform(bits) * (HEIGHTS[layer + np.uint64(1)] - HEIGHTS[layer]) < math.exp(-value):
        return value
    return -math.log1p(-uniform(scramble(bits + STRIDE)))


@bare_kernel
def binomial(trials: int, chance: float, stream: Bits) -> int:
    """How many of so many uniform numbers are below `chance`.

    They are compared with it one binary digit at a time, 64 at once. Each digit settles half of those that are left.
    """
    successes = 0
    while trials and 0 < chance < 1:
        zeros = 0
        for left in range(trials, 0, -64):
            stream += STRIDE
            zeros += _ones(scramble(stream) >> np.uint64(max(64 - left, 0)))
        chance *= 2
        if chance >= 1:  # its digit is 1, so a number whose digit is 0 is below it
            chance -= 1
            successes += zeros
            trials -= zeros
        else:
            trials = zeros
    return successes + trials if chance >= 1 else successes


@bare_kernel
def _ones(bits: Bits) -> int:
    """How many bits are 1. The compiler knows this loop, and makes one instruction of it."""
    count = 0
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count


def choice_table(first: Ints, values: Ints, weights: Floats) -> Ints:
    """Many lists of weighted values, for `choose`. List `k` runs from `first[k]` to `first[k + 1]`.

    It is Walker's (1977) alias table, with one spare row. Where all weights are equal it has the VALUE column alone.
    """
    table = np.zeros((len(values) + 1, 3 if len(weights) and np.ptp(weights) else 1), np.uint32)
    table[:-1, VALUE] = values
    if table.shape[1] > 1:
        table[:-1, ALIAS] = values
        _fill_aliases(first.astype(np.int64), weights.astype(float), table)
    return table


@kernel
def _fill_aliases(first: Ints, weight: Floats, table: Ints) -> None:
    """Top up each light value of a list from a heavy one, until all hold the same share. `weight` is used up.

    Weights are scaled to the mean 1. A light value keeps its weight as the chance KEEP, and gives the rest of its row
    to a heavy one as its ALIAS. If that leaves the heavy one light, it is topped up in its turn: at once if the sweep
    has passed it, and otherwise when the sweep gets there.
    """
    for k in range(len(first) - 1):
        start = first[k]
        end = first[k + 1]
        total = 0.0
        for place in range(start, end):
            total += weight[place]
        for place in range(start, end):
            weight[place] = weight[place] / total * (end - start)
        heavy = start
        for place in range(start, end):
            light = place
            while light <= place and weight[light] < 1:
                while heavy < end and weight[heavy] < 1:
                    heavy += 1
                if heavy == end:
                    break
                table[light, KEEP] = max(weight[light], 0) * 2**32
                table[light, ALIAS] = table[heavy, VALUE]
                weight[heavy] -= 1 - weight[light]
                light = heavy


@bare_kernel
def choose(table: Ints, first: int, count: int, bits: Bits) -> Bits:
    """One value of a list in a `choice_table`, in proportion to its weight, from the upper half of the bits."""
    spot = (bits >> HALF) * np.uint64(count)  # its whole part is a row, and its fraction tosses that row's coin
    row = np.uint64(first) + (spot >> HALF)
    if table.shape[1] == 1:
        return np.uint64(table[row, VALUE])
    return np.uint64(table[row, np.uint64((spot & LOW_HALF) >= table[row, KEEP])])
