"""The search for a safer timetable, by room swaps and staggered breaks.

Moves are ranked by their first-order effect on the mean risk. A day's moves are kept only if the full model agrees.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats, Ints, kernel
from contagraph.engine.base.job import Job, Progress
from contagraph.engine.formats.text.clocks import clock
from contagraph.engine.models.timetable.lessons import TimetableLesson
from contagraph.engine.models.timetable.outbreaks import SeededOutbreaks, outbreaks
from contagraph.engine.models.timetable.school import SchoolWeek
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.models.timetable.walks import GROUP_X, GROUP_Y, SINCE, UNTIL, Day, WalkingRoutes

ROUNDS = 2  # passes through the timetable's days
SHIFT = 5  # minutes: bells ring at round times
WORTH = 0.15  # a move must save this share of what an average group's meetings that day add to the risk


@dataclass(frozen=True, eq=False)
class PlanRules:
    """What a day's plan must respect. A sitting is the lessons that move together, such as a class and its teacher."""

    given: Day
    sitting: Ints  # of each lesson
    seats: Floats  # of each room: the most people that the given timetable puts in it at once; 0 if it is kept
    breaks: Bools  # of each room
    stagger: int


def safer(
    school: SchoolWeek, before: SeededOutbreaks, model: Timetable, job: Job
) -> tuple[SchoolWeek, SeededOutbreaks]:
    """The safest timetable that was found, and its outbreaks. It is the given one if no day could be improved."""
    breaks = np.isin(np.arange(len(school.building)), school.building.find(model.break_rooms))
    seats = _seats(school) * ~breaks
    seats[school.building.find(model.fixed_rooms)] = 0
    rules = [PlanRules(day, _sittings(day, breaks), seats, breaks, model.stagger) for day in school.days]
    quiet = replace(job, on_progress=lambda progress: None)
    best = before
    for turn in range(ROUNDS * len(rules)):
        job.on_progress(Progress(turn, ROUNDS * len(rules), "days searched"))
        k = turn % len(rules)
        day = _improved(school, school.days[k], best.slopes[k], rules[k], job)
        if day is not school.days[k]:
            trial = replace(school, days=(*school.days[:k], day, *school.days[k + 1 :]))
            found = outbreaks(trial, model, quiet)
            if found.risk < best.risk and found.attack_rate(school.sizes) < before.attack_rate(school.sizes):
                school, best = trial, found
    return school, best


def lessons_of(school: SchoolWeek, given: tuple[TimetableLesson, ...]) -> tuple[TimetableLesson, ...]:
    """The given lessons, in their order, at the school's times and rooms."""
    lessons = list(given)
    for day in school.days:
        for k, start, end, room in zip(day.lesson.tolist(), day.start, day.end, day.room, strict=True):
            moved = {"from": clock(start), "to": clock(end), "room": school.building.names[room]}
            lessons[k] = TimetableLesson.parse({"group": given[k].group, "day": given[k].day} | moved)
    return tuple(lessons)


def _seats(school: SchoolWeek) -> Floats:
    seats = np.zeros(len(school.building))
    for day in school.days:
        for room, start in set(zip(day.room.tolist(), day.start.tolist(), strict=True)):
            present = (day.room == room) & (day.start <= start) & (start < day.end)
            seats[room] = max(seats[room], school.sizes[np.unique(day.group[present])].sum())
    return seats


def _sittings(day: Day, breaks: Bools) -> Ints:
    """Lessons that overlap in one room are one sitting. In a room for breaks, each is its own."""
    sitting = np.zeros(len(day.room), np.int64)
    count = -1
    room, until = -1, 0.0
    for k in np.lexsort((day.start, day.room)):
        if day.room[k] != room or day.start[k] >= until or breaks[room]:
            count = count + 1
            room = day.room[k]
            until = 0.0
        sitting[k] = count
        until = max(until, day.end[k])
    return sitting


def _improved(school: SchoolWeek, day: Day, slopes: Floats, rules: PlanRules, job: Job) -> Day:
    """Give each sitting in turn its best move."""
    between = slopes * (1 - np.eye(len(slopes)))  # a shorter school day is not the aim

    def cost(plan: Day, groups: Bools) -> float:
        return _cost(plan.meetings(school.routes, groups), between)

    worth = max(WORTH * cost(day, np.ones(len(slopes), bool)) / len(slopes), 1e-300)
    for sitting in range(rules.sitting.max() + 1):
        best, most = day, worth
        for plan, moved in _moves(day, rules.sitting == sitting, rules, school.sizes):
            job.check()
            if _allowed(school, plan, moved, rules):
                groups = np.zeros(len(slopes), bool)
                groups[day.group[moved]] = True
                if (saved := cost(day, groups) - cost(plan, groups)) > most:
                    best, most = plan, saved
        day = best
    return day


def _moves(day: Day, mine: Bools, rules: PlanRules, sizes: Floats) -> Iterator[tuple[Day, Bools]]:
    """Each plan that differs by one shift, or by one change or swap of rooms, with the lessons that it moves."""
    start = day.start[mine].min()
    end = day.end[mine].max()
    room = day.room[mine][0]
    shifted = start - rules.given.start[mine].min()
    for shift in np.arange(-(rules.stagger // SHIFT), rules.stagger // SHIFT + 1) * SHIFT - shifted:
        if shift and rules.given.start.min() <= start + shift and end + shift <= rules.given.end.max():
            yield replace(day, start=day.start + shift * mine, end=day.end + shift * mine), mine
    seats = rules.seats
    people = sizes[day.group[mine]].sum()
    meanwhile = (day.start < end) & (start < day.end)
    # A room must hold the sitting, and be within a factor of two of the present one in size.
    for other in np.flatnonzero((seats >= people) & (seats <= 2 * seats[room]) & (seats[room] <= 2 * seats)):
        there = rules.sitting[meanwhile & (day.room == other)]
        theirs = rules.sitting == (there[0] if len(there) else -1)
        if other != room and sizes[day.group[theirs]].sum() <= seats[room]:
            yield replace(day, room=np.where(mine, other, np.where(theirs, room, day.room))), mine | theirs


def _allowed(school: SchoolWeek, plan: Day, moved: Bools, rules: PlanRules) -> bool:
    new = _Slots(plan.start, plan.end, plan.room)
    old = _Slots(rules.given.start, rules.given.end, rules.given.room)
    return _rooms_free(new, rules.sitting, rules.breaks, moved) and _on_time(plan.group, new, old, school.routes)


class _Slots(NamedTuple):
    """When and where each lesson of a Day is, in a form that a kernel can take."""

    start: Floats
    end: Floats
    room: Ints


@kernel
def _rooms_free(plan: _Slots, sitting: Ints, breaks: Bools, moved: Bools) -> bool:
    """No lesson that was moved shares its room with another sitting, unless that is a room for breaks."""
    start, end, room = plan
    for k in np.flatnonzero(moved):
        for j in range(len(room)):
            shared = room[j] == room[k] and start[j] < end[k] and start[k] < end[j]
            if shared and sitting[j] != sitting[k] and not breaks[room[k]]:
                return False
    return True


@kernel
def _on_time(group: Ints, plan: _Slots, given: _Slots, routes: WalkingRoutes) -> bool:
    """Nobody has a clash, or arrives later for a lesson than the given timetable made them."""
    for k in range(1, len(group)):
        if group[k] == group[k - 1]:
            gap = plan.start[k] - plan.end[k - 1]
            old_gap = given.start[k] - given.end[k - 1]
            walk = routes.minutes[routes.row[plan.room[k]], plan.room[k - 1]]
            old_walk = routes.minutes[routes.row[given.room[k]], given.room[k - 1]]
            if gap < min(old_gap, 0.0) or gap - walk < min(old_gap - old_walk, 0.0) - 1e-9:
                return False
    return True


@kernel
def _cost(meetings: Floats, slopes: Floats) -> float:
    """What these meetings add to the risk, to first order: each one's minutes times the slope of its two groups."""
    total = 0.0
    for row in meetings:
        total += slopes[int(row[GROUP_X]), int(row[GROUP_Y])] * (row[UNTIL] - row[SINCE])
    return total
