"""The compiled loop of the random runs.

Attempts to infect arrive as a Poisson process along the infected people's links, laid end to end. So a step costs
one subtraction for each infected person and one draw for each attempt, however many links there are. Each pass below
does one thing with no branch that depends on chance, which lets the processor fetch many people from memory at once.
"""

from typing import NamedTuple

import numpy as np

from contagraph.engine.arrays import Floats, Ints, kernel
from contagraph.engine.contact.draws import STRIDE, Bits, exponential, scramble, uniform
from contagraph.engine.contact.routes import Routes

BLOCK = 512  # people, or attempts, handled at a time
ONE = np.uint64(1)  # indices are unsigned, which spares a test for negative ones


class Seeds(NamedTuple):
    """The start of every run: all are susceptible, except that `people` are infected or immune with these chances."""

    size: int
    people: Ints
    infected: Floats
    immune: Floats


class Tally(NamedTuple):
    """Counts over runs, as frames × (leaving S, entering R) × people, and steps × the same × groups."""

    people: Ints
    groups: Ints  # empty where it can be had from `people`


class Ledger(NamedTuple):
    """Where in a tally an event is counted."""

    frame: Ints  # of each step
    group: Ints  # of each person


@kernel
def outbreaks(
    routes: Routes, seeds: Seeds, key: Bits, runs: Ints, ledger: Ledger, tally: Tally, stop: Ints
) -> Ints:  # fmt: skip
    """The people in S and I, as runs × 2 × steps. Events are added to `tally`. Setting stop[0] abandons the work."""
    size, steps = seeds.size, len(routes.schedule)
    totals = np.zeros((len(runs), 2, steps + 1), np.int32)
    susceptible = np.empty(size, np.uint8)
    ill, caught, healed = np.empty(size + 1, np.uint32), np.empty(size + 1, np.uint32), np.empty(size + 1, np.uint32)
    scratch = np.empty((2, BLOCK + 1)), np.empty(BLOCK + 1, np.uint32)
    for k, run in enumerate(runs):
        stream = scramble(key + np.uint64(run) * STRIDE)
        stream, count, immune = _seed(seeds, stream, susceptible, ill, healed)
        _count(ledger, tally, 0, 0, ill[:count])
        _count(ledger, tally, 0, 0, healed[:immune])
        _count(ledger, tally, 0, 1, healed[:immune])
        left, step = size - count - immune, 0
        totals[k, 0, 0], totals[k, 1, 0] = left, count
        while step < steps and count and not stop[0]:
            row, new = np.uint64(routes.schedule[step] * size), 0
            if left:
                stream, new = _weak(routes, row, ill[:count], stream, susceptible, caught, scratch)
            if left and len(routes.strong_target):
                stream, new = _strong(routes, row, ill[:count], stream, susceptible, caught, new)
            stream, still = _recover(routes.gamma, row, ill[:count], stream, healed)
            step += 1
            _count(ledger, tally, step, 0, caught[:new])
            _count(ledger, tally, step, 1, healed[: count - still])
            for place in range(new):
                ill[still + place] = caught[place]
            left, count = left - new, still + new
            totals[k, 0, step], totals[k, 1, step] = left, count
        totals[k, 0, step:] = left
    return totals


@kernel
def _seed(seeds: Seeds, stream: Bits, susceptible: Ints, ill: Ints, healed: Ints) -> tuple[Bits, int, int]:
    susceptible[:] = 1
    count = immune = 0
    for k, person in enumerate(seeds.people):
        draw = uniform(scramble(stream + (np.uint64(person) + ONE) * STRIDE))  # a person's own, in every scenario
        infected = draw < seeds.infected[k]
        spared = (not infected) & (1 - draw <= seeds.immune[k])
        ill[count] = healed[immune] = person
        count, immune = count + infected, immune + spared
        susceptible[person] = not (infected | spared)
    return stream + np.uint64(seeds.size) * STRIDE, count, immune


@kernel
def _weak(
    routes: Routes, row: Bits, ill: Ints, stream: Bits, susceptible: Ints, caught: Ints, scratch: tuple[Floats, Ints]
) -> tuple[Bits, int]:
    """Those caught along weak links."""
    (ends, places), senders = scratch
    new = 0
    for start in range(0, len(ill), BLOCK):
        block, total = ill[start : start + BLOCK], 0.0
        for k, person in enumerate(block):
            total += routes.hazard[row + person]
            ends[k] = total
        clock, sender = 0.0, np.uint64(0)
        while clock < total:
            attempts = 0
            while attempts < BLOCK:
                stream += STRIDE
                clock += exponential(stream)
                if clock >= total:
                    break
                places[attempts] = clock
                attempts += 1
            attempt = np.uint64(0)
            while attempt < np.uint64(attempts):  # merge two sorted lists
                found = np.uint64(places[attempt] < ends[sender])
                senders[attempt] = sender
                attempt, sender = attempt + found, sender + ONE - found
            for k in range(attempts):
                own = row + block[senders[k]]
                links = routes.first[own + ONE] - routes.first[own]
                share = (ends[senders[k]] - places[k]) / routes.hazard[own]
                places[k] = routes.first[own] + min(share * links, links - 1e-7)
            new = _strike(routes, places[:attempts], senders, susceptible, caught, new)
    return stream, new


@kernel
def _strike(routes: Routes, places: Floats, targets: Ints, susceptible: Ints, caught: Ints, new: int) -> int:
    """The whole part of a place is a link, and the rest tosses the coin of the alias table."""
    if len(routes.keep):
        for k, place in enumerate(places):
            link = np.uint32(place)
            own, other = routes.target[link], routes.other[link]
            targets[k] = own if place - link < routes.keep[link] else other
    else:
        for k, place in enumerate(places):
            targets[k] = routes.target[np.uint32(place)]
    for person in targets[: len(places)]:
        caught[np.uint64(new)] = person
        new += susceptible[person]
        susceptible[person] = 0
    return new


@kernel
def _strong(
    routes: Routes, row: Bits, ill: Ints, stream: Bits, susceptible: Ints, caught: Ints, new: int
) -> tuple[Bits, int]:
    for sender in ill:
        for link in range(routes.strong_first[row + sender], routes.strong_first[row + sender + ONE]):
            stream += STRIDE
            person = routes.strong_target[link]
            hit = susceptible[person] & (uniform(scramble(stream)) < routes.strong_chance[link])
            caught[np.uint64(new)] = person
            new += hit
            susceptible[person] -= hit
    return stream, new


@kernel
def _recover(gamma: Floats, row: Bits, ill: Ints, stream: Bits, healed: Ints) -> tuple[Bits, int]:
    """Move those who recover to `healed`, and close the gaps in `ill`."""
    still = gone = np.uint64(0)
    for person in ill:
        stream += STRIDE
        recovers = np.uint64(uniform(scramble(stream)) < gamma[row + person])
        ill[still] = healed[gone] = person
        still, gone = still + ONE - recovers, gone + recovers
    return stream, int(np.int64(still))


@kernel
def _count(ledger: Ledger, tally: Tally, step: int, event: int, people: Ints) -> None:
    counts = tally.people[ledger.frame[step], event]
    for person in people:
        counts[person] += 1
    if len(tally.groups):
        for person in people:
            tally.groups[step, event, ledger.group[person]] += 1
