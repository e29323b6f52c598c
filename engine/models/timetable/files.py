"""Timetables as CSV or Excel files: a row for each lesson of each group."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.output import write_csv
from contagraph.engine.base.spec import beside_study
from contagraph.engine.formats.options import TimetableOptions, file_named
from contagraph.engine.formats.tables.timetables import LessonRows, read_lesson_rows
from contagraph.engine.models.timetable.lessons import COLUMNS, USUAL_CLASS, TimetableLesson
from contagraph.engine.results.workbook import write_sheets


class ImportedTimetable(NamedTuple):
    lessons: tuple[TimetableLesson, ...]
    sizes: dict[str, int]  # as far as the file gives them
    notes: tuple[str, ...]
    guesses: LessonRows | None = None


def read_timetable(
    path: Path, options: TimetableOptions | None = None, groups: Collection[str] = ()
) -> ImportedTimetable:
    """`groups` are known to be one group each, whatever marks their names have."""
    read = read_lesson_rows(path, options or TimetableOptions(), groups)
    lessons = []
    for line, cells in read.rows:
        try:
            lessons.append(lesson_of(cells, line))
        except InputError as error:
            raise InputError(f"{path.name}, line {line}: {error.message}") from None
    return ImportedTimetable(tuple(lessons), read.sizes, tuple(read.notes), read)


def with_lessons_read(settings: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """A timetable's keys, with the lessons and sizes of the file that they name. Stated sizes win over the file's."""
    named = file_named(settings.get("lessons"))
    stated = settings.get("sizes", {})
    if not named or not isinstance(stated, dict):
        return settings
    path = beside_study(named[0])
    read = read_timetable(path, TimetableOptions.parse(named[1]), stated)
    notes += [f"{path.name}: {note}" for note in read.notes]
    sizes = stated | {group: size for group, size in read.sizes.items() if group not in stated}
    unsized = [lesson.group for lesson in read.lessons if lesson.group not in sizes]
    if unsized and not stated and set(sizes.values()) <= {1}:  # where some are given, a missing one is a slip
        sizes = dict.fromkeys(unsized, USUAL_CLASS) | sizes
        notes.append(f"{path.name} does not say how large the classes are. Each was given {USUAL_CLASS} people.")
    return settings | {"lessons": read.lessons, "sizes": sizes}


def lesson_of(cells: Sequence[str], row: int | None = None) -> TimetableLesson:
    """From the five cells of a row."""
    for column, cell in zip(COLUMNS, cells, strict=True):
        if not cell.strip():
            raise InputError(f"“{column}” is empty.")
    return TimetableLesson.parse({**dict(zip(COLUMNS, map(str.strip, cells), strict=True)), "row": row})


def write_timetable(path: Path, lessons: Sequence[TimetableLesson], sizes: Mapping[str, int]) -> None:
    rows: list[Sequence[Any]] = [(*COLUMNS, "people"), *((*each.cells, sizes.get(each.group)) for each in lessons)]
    if path.suffix.lower() == ".xlsx":
        write_sheets({"Timetable": rows}, path)
    else:
        write_csv(path, rows)


def write_template(path: Path, rooms: Sequence[str]) -> None:
    """A few rows to type over, in the building's own rooms."""
    first, second = [*rooms, "Room 1", "Room 2"][:2]
    rows = [
        ("Class A", "Mon", "08:30", "09:25", first),
        ("Teacher 1", "Mon", "08:30", "09:25", first),
        ("Class A", "Mon", "09:35", "10:30", second),
        ("Class A", "Tue", "08:30", "09:25", second),
    ]
    write_timetable(path, [lesson_of(row) for row in rows], {"Class A": 25, "Teacher 1": 1})
