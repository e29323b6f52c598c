"""A row of a timetable, and what can be wrong with a list of them."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, islice
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.names import NodeName
from contagraph.engine.base.spec import Spec
from contagraph.engine.formats.text.clocks import clock, minutes

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
USUAL_CLASS = 25  # people
COLUMNS = ("group", "day", "from", "to", "room")

Word = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


Clock = Annotated[str, AfterValidator(lambda text: clock(minutes(text)))]


class TimetableLesson(Spec):
    """One group in one room for a time. Times are spelled 08:30, so that they compare as text."""

    group: Word
    day: Word
    start: Clock = Field(alias="from")
    end: Clock = Field(alias="to")
    room: NodeName
    row: int | None = Field(None, exclude=True)  # in the file that it was read from; only for messages

    @model_validator(mode="after")
    def _forwards(self) -> "TimetableLesson":
        if self.end <= self.start:
            raise InputError(f"The lesson ends at {self.end}, which is not after its start at {self.start}.")
        return self

    @property
    def cells(self) -> tuple[str, str, str, str, str]:
        return self.group, self.day, self.start, self.end, str(self.room)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TimetableLesson) and self.cells == other.cells

    def __hash__(self) -> int:
        return hash(self.cells)


def row_of(lessons: Sequence[TimetableLesson], k: int) -> str:
    lesson = lessons[k]
    return f"Row {lesson.row or k + 1} ({lesson.group}, {lesson.day} {lesson.start})"


@lru_cache(1024)
def day_key(day: str) -> str:
    """The same for Tue, tues. and Tuesday."""
    word = unicodedata.normalize("NFKC", day).casefold().rstrip(".")
    return next((name for name in WEEKDAYS if len(word) > 1 and name.startswith(word)), word)


def days_of(lessons: Iterable[TimetableLesson]) -> dict[str, str]:
    """Each day's key and name. Weekdays, numbers and dates take their own order; others, that of their first rows."""
    days: dict[str, str] = {}
    for lesson in lessons:
        days.setdefault(day_key(lesson.day), lesson.day)
    order = list(days)
    if all(key in WEEKDAYS for key in days):
        order.sort(key=WEEKDAYS.index)
    elif all(re.fullmatch(r"\d+|\d{4}-\d\d-\d\d", key) for key in days):
        order.sort(key=lambda key: (len(key), key))
    return {key: days[key] for key in order}


Fault = tuple[int, str]  # a lesson's place in the list, and what is wrong with it


def unknown_rooms(lessons: Sequence[TimetableLesson], rooms: Collection[str]) -> Iterator[Fault]:
    for k, lesson in enumerate(lessons):
        if lesson.room not in rooms:
            hint = suggest(lesson.room, rooms)
            yield k, f"{row_of(lessons, k)}: there is no room “{lesson.room}” in the building.{hint}"


def clashes(lessons: Sequence[TimetableLesson]) -> Iterator[Fault]:
    """One group in two places at once."""
    keys = [(lesson.group, day_key(lesson.day)) for lesson in lessons]
    order = sorted(range(len(lessons)), key=lambda k: (keys[k], lessons[k].start))
    for _, day in groupby(order, keys.__getitem__):
        longest, *later = day  # the lesson so far that ends last
        for k in later:
            before, lesson = lessons[longest], lessons[k]
            if lesson.start < before.end and lesson.room != before.room:
                yield (
                    k,
                    f"{row_of(lessons, k)} is a clash with row {before.row or longest + 1}: "
                    f"“{lesson.group}” cannot be in “{lesson.room}” and in “{before.room}” at once.",
                )
            if lesson.end > before.end:
                longest = k


def refuse(faults: Iterable[Fault], key: str = "model.lessons") -> None:
    """Stop at the first few faults, if there are any."""
    found = [text for _, text in islice(faults, 4)]
    if found:
        raise InputError(" ".join(found[:3]) + (" There are more such rows." if len(found) > 3 else ""), key)
