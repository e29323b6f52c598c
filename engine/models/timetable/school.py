"""A timetable on its building, checked and held as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.offer import Offer
from contagraph.engine.formats.text.clocks import minutes
from contagraph.engine.models.timetable.lessons import (
    USUAL_CLASS,
    Fault,
    TimetableLesson,
    clashes,
    day_key,
    days_of,
    refuse,
    row_of,
)
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.models.timetable.walks import GROUP_X, GROUP_Y, SINCE, UNTIL, Day, WalkingRoutes
from contagraph.engine.network.network import Network


@dataclass(frozen=True, eq=False)
class SchoolWeek:
    """The groups, and their lessons on each of the timetable's days. From those follows who meets whom, and where.

    `checked` makes one from the model. The planner tries others that differ from it in one day.
    """

    building: Network
    groups: tuple[str, ...]
    sizes: Floats
    routes: WalkingRoutes
    days: tuple[Day, ...]

    @classmethod
    def checked(cls, model: Timetable, building: Network) -> Self:
        if not model.lessons:
            raise InputError("There are no lessons yet. Enter the timetable, or import it.", "model.lessons")
        _check_sizes(model)
        refuse(clashes(model.lessons))
        school = cls.of(model.lessons, model.sizes, building)
        refuse(school.unreachable(model.lessons))
        return school

    @classmethod
    def of(cls, lessons: Sequence[TimetableLesson], sizes: dict[str, int], building: Network) -> Self:
        limits.at_most(len(sizes), limits.TIMETABLE_GROUPS, "groups")
        names = days_of(lessons)
        limits.at_most(len(names) * len(sizes) ** 2, limits.KEPT_VALUES // 5, "days × pairs of groups")
        groups, days = ({name: k for k, name in enumerate(keys)} for keys in (sizes, names))
        day = np.array([days[day_key(lesson.day)] for lesson in lessons])
        group = np.array([groups[lesson.group] for lesson in lessons], np.int64)
        start = np.array([minutes(lesson.start) for lesson in lessons], float)
        end = np.array([minutes(lesson.end) for lesson in lessons], float)
        room = building.find(lesson.room for lesson in lessons).astype(np.int64)
        order = np.lexsort((start, group, day))
        parts = np.split(order, np.flatnonzero(np.diff(day[order])) + 1)
        week = (
            Day(name, k, group[k], start[k], end[k], room[k]) for name, k in zip(names.values(), parts, strict=False)
        )
        return cls(
            building, tuple(sizes), np.array([*sizes.values()], float), WalkingRoutes.to(room, building), tuple(week)
        )

    @cached_property
    def meetings(self) -> list[Floats]:
        """For each day, as Day.meetings gives them."""
        return [day.meetings(self.routes, np.ones(len(self.groups), bool)) for day in self.days]

    @cached_property
    def daily_minutes(self) -> Floats:
        """groups × groups: the minutes together on an average day."""
        return np.asarray(np.mean([self.together(meetings) for meetings in self.meetings], axis=0))

    def by_room(self, values: Floats) -> Floats:
        """For each room, the mean of the groups' values over the minutes that people have lessons there; else NaN."""
        minutes = np.zeros((len(self.building), len(self.groups)))
        for day in self.days:
            np.add.at(minutes, (day.room, day.group), (day.end - day.start) * self.sizes[day.group])
        return np.asarray(minutes @ values / np.where(minutes.any(axis=1), minutes.sum(axis=1), np.nan))

    def together(self, meetings: Floats, weights: Floats | float = 1.0) -> Floats:
        """The minutes of a day's meetings, each with a weight, summed for each two groups."""
        count = len(self.groups)
        pair = (meetings[:, GROUP_X] * count + meetings[:, GROUP_Y]).astype(np.int64)
        upper = np.bincount(pair, weights * (meetings[:, UNTIL] - meetings[:, SINCE]), count**2).reshape(count, count)
        return np.asarray(upper + np.triu(upper, 1).T, float)

    def walks(self) -> Iterator[tuple[Day, int, float]]:
        """Each lesson that follows one in another room, and the minutes that it takes to get there."""
        for day in self.days:
            for before, k in pairwise(range(len(day.room))):
                if day.group[before] == day.group[k] and day.room[before] != day.room[k]:
                    yield day, k, self.routes.walk(day.room[before], day.room[k])

    def unreachable(self, lessons: Sequence[TimetableLesson]) -> Iterator[Fault]:
        for day, k, walk in self.walks():
            if np.isinf(walk):
                origin, room = (self.building.names[x] for x in day.room[k - 1 : k + 1])
                lesson = int(day.lesson[k])
                yield lesson, f"{row_of(lessons, lesson)}: “{room}” cannot be reached from “{origin}”."

    def late(self) -> list[int]:
        """The lessons that come after a break too short for the walk."""
        return [int(day.lesson[k]) for day, k, walk in self.walks() if day.end[k - 1] + walk > day.start[k] + 1e-9]


def _check_sizes(model: Timetable) -> None:
    # Backwards, so that each group is left with its first row.
    missing = {
        lesson.group: k for k, lesson in reversed([*enumerate(model.lessons)]) if lesson.group not in model.sizes
    }
    if missing:
        group = min(missing, key=missing.__getitem__)
        raise InputError(
            f"{row_of(model.lessons, missing[group])}: the group “{group}” has no size.{suggest(group, model.sizes)}",
            "model.sizes",
            Offer(f"Count {USUAL_CLASS} people in each", {"sizes": model.sizes | dict.fromkeys(missing, USUAL_CLASS)}),
        )
