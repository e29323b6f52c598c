"""A timetable while it is being typed: it may have clashes and unknown rooms, and says where."""

from collections import Counter
from collections.abc import Collection
from itertools import islice
from typing import Any

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.text.clocks import clock, minutes
from contagraph.engine.models.timetable.files import ImportedTimetable, lesson_of
from contagraph.engine.models.timetable.lessons import (
    USUAL_CLASS,
    Fault,
    TimetableLesson,
    clashes,
    day_key,
    days_of,
    unknown_rooms,
)
from contagraph.engine.models.timetable.settings import Timetable

Period = tuple[str, str]
SCHOOL_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri")
USUAL_PERIODS = [("08:30", "09:25"), ("09:35", "10:30"), ("10:45", "11:40")]
MOST_FAULTS = 200


class TimetableDraft:
    """What the timetable's editor changes in place, from a copy of the model's lessons. `settings` gives the edit.

    It may hold clashes and unknown rooms, which `faults` lists. Methods raise InputError for what cannot be a timetable
    at all, and then change nothing.
    """

    def __init__(self, model: Timetable) -> None:
        self.take(ImportedTimetable(model.lessons, model.sizes, ()), {})

    def take(self, imported: ImportedTimetable, known_sizes: dict[str, int]) -> None:
        """Replace all lessons. A group whose size the file does not give keeps the one that is known."""
        self.lessons = [lesson.model_copy(update={"row": None}) for lesson in imported.lessons]
        named = dict.fromkeys([*imported.sizes, *(lesson.group for lesson in self.lessons)])
        self.sizes = {name: imported.sizes.get(name) or known_sizes.get(name, USUAL_CLASS) for name in named}
        self.days = list(days_of(self.lessons).values())
        if all(day_key(day) in map(day_key, SCHOOL_WEEK) for day in self.days):
            self.days = [days_of(self.lessons).get(day_key(day), day) for day in SCHOOL_WEEK]
        self._blank: dict[str, set[Period]] = {}  # rows of a group's grid that may hold no lesson

    def settings(self) -> dict[str, Any]:
        return {"lessons": tuple(self.lessons), "sizes": dict(self.sizes)}

    def faults(self, rooms: Collection[str]) -> list[Fault]:
        found = (unknown_rooms(self.lessons, rooms), clashes(self.lessons))
        return sorted(fault for faults in found for fault in islice(faults, MOST_FAULTS))

    def add_group(self, stem: str, size: int) -> str:
        name = next(name for k in range(len(self.sizes) + 1) if (name := f"{stem} {k + 1}") not in self.sizes)
        self.sizes[name] = size
        return name

    def rename_group(self, old: str, new: str) -> None:
        if not new or new in self.sizes:
            raise InputError(f"There is a group “{new}” already." if new else "A group needs a name.")
        self.sizes = {new if name == old else name: size for name, size in self.sizes.items()}
        self.lessons = [each.edited({"group": new}) if each.group == old else each for each in self.lessons]

    def resize_group(self, group: str, text: str) -> None:
        if not (text.isdecimal() and len(text) < 7 and int(text)):
            raise InputError(f"“{text}” is not a number of people.")
        self.sizes[group] = int(text)

    def remove_group(self, group: str) -> None:
        del self.sizes[group]
        self.lessons = [lesson for lesson in self.lessons if lesson.group != group]

    def periods(self, group: str) -> list[Period]:
        """The rows of a group's grid. A group without lessons starts with the school's most common ones."""
        own = {(lesson.start, lesson.end) for lesson in self.lessons if lesson.group == group}
        if group not in self._blank:
            common = Counter((lesson.start, lesson.end) for lesson in self.lessons).most_common(10)
            self._blank[group] = set(own or [period for period, _ in common] or USUAL_PERIODS)
        return sorted(own | self._blank[group])

    def add_period(self, group: str) -> None:
        start = min(minutes(max(end for _, end in self.periods(group))) + 10, 23 * 60)
        self._blank[group].add((clock(start), clock(start + 55)))

    def retime(self, group: str, old: Period, new: Period) -> None:
        """A start that is moved past the end takes the end along."""
        start, end = map(minutes, new)
        if end <= start and new[1] == old[1]:
            end = min(start + minutes(old[1]) - minutes(old[0]), 24 * 60)
        moved = lesson_of((group, "day", clock(start), clock(end), "room"))
        times = {"start": moved.start, "end": moved.end}
        self.lessons = [each.model_copy(update=times) if _in(each, group, old) else each for each in self.lessons]
        self._blank[group] = self._blank.get(group, set()) - {old} | {(moved.start, moved.end)}

    def in_cell(self, group: str, day: str, period: Period) -> list[int]:
        return [
            k for k, each in enumerate(self.lessons) if _in(each, group, period) and day_key(each.day) == day_key(day)
        ]

    def put(self, group: str, day: str, period: Period, room: str) -> None:
        """With no room, the cell is emptied."""
        old = self.in_cell(group, day, period)
        new = [lesson_of((group, day, *period, room))] if room else []
        rest = [lesson for k, lesson in enumerate(self.lessons) if k not in old]
        place = old[0] if old else len(rest)
        self.lessons = rest[:place] + new + rest[place:]

    def retype(self, row: int, column: int, text: str) -> None:
        cells = list(self.lessons[row].cells)
        cells[column] = text
        lesson = lesson_of(cells)
        self.lessons[row] = lesson
        self.sizes.setdefault(lesson.group, USUAL_CLASS)
        if day_key(lesson.day) not in map(day_key, self.days):
            self.days.append(lesson.day)


def _in(lesson: TimetableLesson, group: str, period: Period) -> bool:
    return lesson.group == group and (lesson.start, lesson.end) == period
