"""An outbreak from one case in each group, and how much each minute of contact adds to the mean risk.

A step is a school day, on which groups X and Y spend T_XY minutes together. With P_Yk the share of Y in the stage k,
whose infectiousness is i_k, a member of X with susceptibility s escapes with the chance

    Π_Y (1 − A_XY)^(s (N_Y − δ_XY)),   A_XY = Σ_k P_Yk (1 − exp(−λ T_XY i_k))

For SIR this is the condensed model of Bourdin (2022). The derivatives by every λT come from one pass backwards through
the same steps (the discrete adjoint), at about the cost of the outbreak itself.
"""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints, bare_kernel, kernel
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.disease.changes import values_at
from contagraph.engine.disease.stages import textbook_sir
from contagraph.engine.disease.states import StateTable, state_table
from contagraph.engine.disease.steps import Course
from contagraph.engine.models.staged import immune_stage
from contagraph.engine.models.timetable.school import SchoolWeek
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.models.timetable.walks import PLACE, ends_of


class ContactCalendar(NamedTuple):
    """What the kernels need of each step. Days that have the same lessons and the same λ are of one type."""

    chance: Floats  # types of day × groups × groups × infectious stages: 1 − exp(−λ T i)
    day_type: Ints  # of each step
    leaving_factor: Floats  # of each step: a factor on the chances of leaving a stage
    sizes: Floats
    start: Floats  # of each state: its share of everyone but the first case
    source: Ints  # of each state: its place among the infectious stages, or -1
    strength: Floats  # groups × infectious stages: i


@dataclass(frozen=True, eq=False)
class SeededOutbreaks:
    """What came of the outbreaks, one for each group that may have the first case."""

    attack: Floats  # seeded group × group
    shares: Floats  # times × groups × stages: the mean over the seeded groups
    slopes: Floats  # days × groups × groups: the rise in the mean risk for each unit of λT between two groups

    @property
    def risk(self) -> float:
        """The mean over the groups, whatever their sizes."""
        return float(self.attack.mean())

    def attack_rate(self, sizes: Floats) -> float:
        """The share of all people, averaged over which group has the first case."""
        return float(self.attack.mean(axis=0) @ sizes / sizes.sum())


def outbreaks(school: SchoolWeek, model: Timetable, job: Job) -> SeededOutbreaks:
    count = len(school.groups)
    limits.at_most(model.steps * count**2, limits.KEPT_VALUES, "days × pairs of groups")
    course = Course.of(model.disease or textbook_sir(1))  # γ may change in time, so it is the calendar's leaving_factor
    table = state_table(course, model.disease_used().variants_of(school.groups), model.steps)
    limits.at_most((model.steps + 1) * table.leaving.size, limits.KEPT_VALUES, "days × groups × days of illness")
    calendar, weekday = _calendar(school, model, course, table)
    work = count * (calendar.strength.size + len(table.stage))
    at_once = max(1, 5_000_000 // (work * (model.steps + len(weekday)) + 1))  # seeds in a piece of some 20 ms
    pieces = [range(k, min(k + at_once, count)) for k in range(0, count, at_once)]
    attack = []
    states = np.zeros(1)
    by_day_type = np.zeros(1)
    for seeds, found in zip(pieces, job.map(partial(_from_seeds, calendar, table), pieces), strict=True):
        attack += found[0]
        states = states + found[1] / count
        by_day_type = by_day_type + found[2] / count**2
        job.tick(seeds.stop, count, "outbreaks")
    slopes = np.zeros((len(school.days), count, count))
    np.add.at(slopes, weekday, by_day_type)
    shares = states @ np.eye(len(course.disease.names))[table.stage]
    return SeededOutbreaks(np.array(attack), shares, slopes + slopes.transpose(0, 2, 1) * (1 - np.eye(count)))


def _calendar(school: SchoolWeek, model: Timetable, course: Course, table: StateTable) -> tuple[ContactCalendar, Ints]:
    """Also the timetable's day that each type of day is of."""
    building = school.building
    count = len(school.groups)
    week = len(school.days)
    if any("gamma" in change.set and not change.where(building).all() for change in model.changes):
        raise InputError("Recovery (γ) changes for the whole school: it cannot name rooms.", "model.changes")
    first = {
        "lambda": np.full(len(building), model.rate),
        "gamma": np.full(len(building), 1.0 if model.disease else model.gamma),
    }
    infectious = np.flatnonzero(course.infectious.any(axis=0)).tolist()
    strength = table.infectious.take([table.first_case(stage) for stage in infectious], axis=1)
    day_type = np.zeros(model.steps, np.int64)
    leaving_factor = np.zeros(model.steps)
    doses: list[Floats] = []
    weekday: list[int] = []
    turns = {0, model.steps, *(int(min(np.ceil(change.time), model.steps)) for change in model.changes)}
    for since, until in pairwise(sorted(turns)):
        values = values_at(since, first, model.changes, building)
        leaving_factor[since:until] = values["gamma"][0]
        for step in range(since, min(until, since + week)):
            limits.at_most((len(doses) + 1) * count * strength.size, limits.KEPT_VALUES // 5, "changing contacts")
            meetings = school.meetings[step % week]
            a, b = ends_of(meetings[:, PLACE], len(building))
            day_type[step:until:week] = len(doses)
            doses.append(school.together(meetings, (values["lambda"][a] + values["lambda"][b]) / 2))
            weekday.append(step % week)
    chance = np.ascontiguousarray(-np.expm1(-np.reshape(doses, (-1, count, count, 1)) * strength))
    source = np.where(np.isin(table.stage, infectious), np.searchsorted(infectious, table.stage), -1)
    start = np.zeros(len(table.stage))
    start[table.first_state(immune_stage(model.disease, model.immune_share))] = model.immune_share or 0
    start[0] = 1 - start.sum()
    calendar = ContactCalendar(
        chance, day_type, leaving_factor, school.sizes, start, source, np.ascontiguousarray(strength)
    )
    return calendar, np.array(weekday, int)


def _from_seeds(calendar: ContactCalendar, table: StateTable, seeds: range) -> tuple[list[Floats], Floats, Floats]:
    """Each seed's attack rates; and summed over the seeds, the states and the derivatives by each type of day's λT."""
    attack = []
    states = np.zeros(1)
    slopes = np.zeros(calendar.chance.shape[:3])
    for seed in seeds:
        state, sources, escape = _forwards(seed, calendar, table)
        _backwards(state, sources, escape, calendar, table, slopes)
        attack.append(state[-1][:, ~table.never].sum(axis=1))
        states = states + state
    return attack, states, slopes


@bare_kernel
def _exposure(chance: Floats, sources: Floats, day_type: int, t: int, x: int, y: int) -> float:
    """A_XY."""
    total = 0.0
    for k in range(sources.shape[2]):
        total += chance[day_type, x, y, k] * sources[t, y, k]
    return total


@kernel
def _forwards(seed: int, calendar: ContactCalendar, table: StateTable) -> tuple[Floats, Floats, Floats]:
    """The shares as times × groups × states; P as steps × groups × infectious stages; and the log of escaping.

    The outbreak from one case in the group `seed`. Each step sums the infectious stages into P, takes each group's
    chance of escaping from the formula above, and moves each state's share on: to infection, out of its stage, or a
    step older. All three results are kept whole, because `_backwards` needs them.
    """
    chance, day_type, leaving_factor, sizes, start, source, _ = calendar
    groups, states = table.leaving.shape
    state = np.zeros((len(day_type) + 1, groups, states))
    sources = np.zeros((len(day_type), groups, chance.shape[3]))
    escape = np.zeros((len(day_type), groups))
    for x, s in np.ndindex(groups, states):
        state[0, x, s] = start[s] * (1 - 1 / sizes[x] if x == seed else 1)
    state[0, seed, table.on_infection[seed, 0]] = 1 / sizes[seed]
    for t in range(len(day_type)):
        for y in range(groups):
            for s in range(states):
                if source[s] >= 0:
                    sources[t, y, source[s]] += state[t, y, s]
        for x in range(groups):
            for y in range(groups):
                others = sizes[y] - 1 if x == y else sizes[y]
                exposure = _exposure(chance, sources, day_type[t], t, x, y)
                if exposure > 0 and others > 0:
                    escape[t, x] += others * np.log1p(-min(exposure, 1.0))
            for s in range(states):
                factor = table.susceptible[x, s]
                infected = -state[t, x, s] * np.expm1(factor * escape[t, x]) if factor else 0.0
                leavers = (state[t, x, s] - infected) * table.leaving[x, s] * leaving_factor[t]
                state[t + 1, x, table.on_infection[x, s]] += infected
                state[t + 1, x, table.older[s]] += state[t, x, s] - infected - leavers
                if leavers:
                    for k in range(len(table.entries)):
                        state[t + 1, x, table.entries[k]] += leavers * table.branches[x, s, k]
    return state, sources, escape


@kernel
def _backwards(
    state: Floats, sources: Floats, escape: Floats, calendar: ContactCalendar, table: StateTable, slopes: Floats
) -> None:
    """Add to `slopes` the derivative of the summed attack rates by each λT. `by_…` is the derivative by that thing.

    It is `_forwards` in reverse, by the chain rule. At the end, a state counts 1 if it has been infected. Each step
    back turns the derivatives by the later states into those by the earlier ones: directly, through where each state's
    people go, and through the infectious shares, which set everyone's escape.
    """
    chance, day_type, leaving_factor, sizes, _, source, strength = calendar
    groups, states = table.leaving.shape
    by_later = np.zeros((groups, states))
    for x, s in np.ndindex(groups, states):
        by_later[x, s] = not table.never[s]
    for t in range(len(day_type) - 1, -1, -1):
        by_state = np.zeros((groups, states))
        by_sources = np.zeros(sources.shape[1:])
        for x in range(groups):
            by_escape = 0.0
            for s in range(states):
                leaving = table.leaving[x, s] * leaving_factor[t]
                factor = table.susceptible[x, s]
                by_spared = (1 - leaving) * by_later[x, table.older[s]]
                if leaving:
                    for k in range(len(table.entries)):
                        by_spared += leaving * table.branches[x, s, k] * by_later[x, table.entries[k]]
                by_infected = by_later[x, table.on_infection[x, s]]
                spared = np.exp(factor * escape[t, x]) if factor else 1.0
                by_state[x, s] = spared * by_spared + (1 - spared) * by_infected
                by_escape += state[t, x, s] * factor * spared * (by_spared - by_infected)
            for y in range(groups):
                unexposed = max(1 - _exposure(chance, sources, day_type[t], t, x, y), 1e-12)
                others = sizes[y] - 1 if x == y else sizes[y]
                by_exposure = -by_escape * others / unexposed
                for k in range(sources.shape[2]):
                    p = chance[day_type[t], x, y, k]
                    by_sources[y, k] += by_exposure * p
                    slopes[day_type[t], x, y] += by_exposure * sources[t, y, k] * strength[y, k] * (1 - p)
        for y, s in np.ndindex(groups, states):
            if source[s] >= 0:
                by_state[y, s] += by_sources[y, source[s]]
        by_later = by_state
