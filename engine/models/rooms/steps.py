"""One step: infection and the course of the illness in each room, then a move (Protin et al. 2021).

With F the summed infectiousness of all in a room, someone of susceptibility s is infected with the chance
1 − exp(−s λ h F / (1 + α F)). The others go on through the disease's chain of states. Then everyone moves by Q.
The step is taken by counts, by expected counts, or person by person.
"""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats, Ints, bare_kernel, kernel
from contagraph.engine.disease.states import StateTable


class StepChances(NamedTuple):
    """What holds for each step of a span in which nothing is changed. `Building.spans` makes them."""

    exposure: Floats  # λ h, in each room
    saturation: float  # α
    recovery: Floats  # in each room, the chance that an infectious stage ends early
    starts: Ints  # with rooms and moves, the row of Q for each group in each room
    rooms: Ints
    moves: Floats


@kernel
def _binomial(rng: np.random.Generator, random: bool, people: float, chance: float) -> float:
    """A draw, or without `random` its mean."""
    if not random or people == 0 or not 0 < chance < 1:
        return people * min(max(chance, 0.0), 1.0)
    if people > 6:
        return float(rng.binomial(np.int64(people), chance))
    count = 0.0
    for _ in range(int(people)):
        count += rng.random() < chance
    return count


@bare_kernel
def _hazard(infectious: float, exposure: float, saturation: float) -> float:
    return exposure * infectious / (1 + saturation * infectious)


@bare_kernel
def _leaving(usual: float, infectious: float, recovery: float) -> float:
    """The chance of leaving a state: its own, and for an infectious one the room's recovery besides."""
    return usual + (1 - usual) * recovery if infectious else usual


@kernel
def count_steps(
    counts: Floats,
    table: StateTable,
    chances: StepChances,
    span: tuple[int, int],
    rng: np.random.Generator,
    random: bool,
    series: Floats,
    totals: Floats,
) -> None:
    """Carry `counts`, runs × states × groups × rooms, through a span of steps.

    Each new state is added to `series`, steps × rooms × stages, and to `totals`, runs × steps × stages. A long illness
    has many states, most of them empty at any one time, so only the occupied ones are visited.
    """
    aged = np.zeros_like(counts[0])
    occupied = np.ones((2, len(aged)), np.bool_)  # the states of the counts, and those of `aged`
    hazard = np.zeros(counts.shape[3])
    for run in range(len(counts)):
        occupied[0] = True
        for step in range(span[0] + 1, span[1] + 1):
            _advance_illness(counts[run], aged, occupied, table, chances, hazard, rng, random)
            _move(aged, counts[run], occupied, table.stage, chances, rng, random, series[step], totals[run, step])


@kernel
def _advance_illness(
    now: Floats,
    aged: Floats,
    occupied: Bools,
    table: StateTable,
    chances: StepChances,
    hazard: Floats,
    rng: np.random.Generator,
    random: bool,
) -> None:
    """Empty `now` into `aged`, both states × groups × rooms.

    A first pass sums the infectiousness in each room into its `hazard`. A second splits the people of each state, group
    and room into the newly infected, those who leave the stage by each of its branches, and those who grow a step older
    in it.
    """
    older = table.older
    entries = table.entries
    susceptible = table.susceptible
    infectious = table.infectious
    on_infection = table.on_infection
    leaving = table.leaving
    branches = table.branches
    exposure = chances.exposure
    saturation = chances.saturation
    recovery = chances.recovery
    states, groups, rooms = now.shape
    hazard[:] = 0.0
    for state in range(states):
        if not occupied[0, state]:
            continue
        for group in range(groups):
            for room in range(rooms):
                hazard[room] += infectious[group, state] * now[state, group, room]
    for room in range(rooms):
        hazard[room] = _hazard(hazard[room], exposure[room], saturation)
    for state in range(states):
        if not occupied[0, state]:
            continue
        for group in range(groups):
            for room in range(rooms):
                people = now[state, group, room]
                if people == 0:
                    continue
                now[state, group, room] = 0.0
                if susceptible[group, state]:
                    cases = _binomial(rng, random, people, -np.expm1(-susceptible[group, state] * hazard[room]))
                    aged[on_infection[group, state], group, room] += cases
                    people -= cases
                chance = _leaving(leaving[group, state], infectious[group, state], recovery[room])
                leavers = _binomial(rng, random, people, chance) if chance else 0.0
                aged[older[state], group, room] += people - leavers
                occupied[1, older[state]] = True
                if not leavers:
                    continue
                left = 1.0  # a multinomial draw, as one binomial after another
                for k in range(len(entries)):
                    share = branches[group, state, k]
                    if share:
                        taken = leavers if share > left - 1e-12 else _binomial(rng, random, leavers, share / left)
                        aged[entries[k], group, room] += taken
                        leavers = leavers - taken
                        left = left - share
    for state in entries:
        occupied[1, state] = True


@kernel
def _move(
    aged: Floats,
    now: Floats,
    occupied: Bools,
    stage: Ints,
    chances: StepChances,
    rng: np.random.Generator,
    random: bool,
    by_room: Floats,
    totals: Floats,
) -> None:
    """Empty `aged` into `now` through the doors, and add everyone to `by_room`, rooms × stages, and to `totals`.

    Those in a room are dealt out over their row of Q by one binomial after another, and the last door takes the rest.
    """
    starts = chances.starts
    doors = chances.rooms
    moves = chances.moves
    states, groups, rooms = now.shape
    for state in range(states):
        occupied[0, state] = False
        if not occupied[1, state]:
            continue
        for group in range(groups):
            for room in range(rooms):
                people, left = aged[state, group, room], 1.0
                aged[state, group, room] = 0.0
                end = starts[group * rooms + room + 1]
                for k in range(starts[group * rooms + room], end):
                    if people == 0:
                        break
                    moved = people if k == end - 1 else _binomial(rng, random, people, moves[k] / max(left, 1e-300))
                    people = people - moved
                    left = left - moves[k]
                    now[state, group, doors[k]] += moved
                    by_room[doors[k], stage[state]] += moved
                    totals[stage[state]] += moved
                    occupied[0, state] = True
        occupied[1, state] = False


@kernel
def walk_steps(
    group: Ints,
    room: Ints,
    state: Ints,
    table: StateTable,
    chances: StepChances,
    span: tuple[int, int],
    rng: np.random.Generator,
    crowd: Floats,
) -> None:
    """Fill in `room` and `state`, steps × walkers. For a sample of the walkers, `crowd` gives F as steps × rooms.

    The same step as `count_steps`, person by person: each walker is infected, leaves their stage or grows older in it,
    and then picks a door.
    """
    exposure, saturation, recovery, starts, doors, moves = chances
    for step in range(span[0], span[1]):
        if len(crowd):
            infectious = crowd[step]
        else:
            infectious = np.zeros(len(exposure))
            for w in range(len(group)):
                infectious[room[step, w]] += table.infectious[group[w], state[step, w]]
        for w in range(len(group)):
            g = group[w]
            here = room[step, w]
            was = state[step, w]
            hazard = table.susceptible[g, was] * _hazard(infectious[here], exposure[here], saturation)
            if hazard and rng.random() < -np.expm1(-hazard):
                state[step + 1, w] = table.on_infection[g, was]
            elif rng.random() < _leaving(table.leaving[g, was], table.infectious[g, was], recovery[here]):
                state[step + 1, w] = table.entries[_pick(table.branches[g, was], rng.random())]
            else:
                state[step + 1, w] = table.older[was]
            first = starts[g * len(exposure) + here]
            end = starts[g * len(exposure) + here + 1]
            room[step + 1, w] = doors[first + _pick(moves[first:end], rng.random())]


@bare_kernel
def _pick(chances: Floats, uniform: float) -> int:
    """The choice on which a uniform number falls."""
    k = 0
    while uniform >= chances[k] and k + 1 < len(chances):
        uniform -= chances[k]
        k += 1
    return k
