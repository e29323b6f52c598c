"""Timetables as people type them, and as FET, Untis and calendars export them: a row for each lesson of each group."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.errors import FileError, naming
from contagraph.engine.formats.options import TimetableOptions
from contagraph.engine.formats.tables.calendars import DAY_NAMES, EVENT_HEADER, calendar_week, is_calendar
from contagraph.engine.formats.tables.lesson_times import (
    Span,
    are_periods,
    clock_spans,
    period_spans,
    spans_from_starts,
)
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.cells import Cells
from contagraph.engine.formats.text.clocks import clock, minutes, span_of
from contagraph.engine.formats.text.dates import is_date, read_dates
from contagraph.engine.formats.text.table_reader import read_as_text, table_of
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.formats.text.vocabulary import some_of

# Columns are claimed in this order, so that a “class room” is the room and a “start date” the day.
HEADINGS = {
    "room": str.split("room rooms classroom classrooms where location place venue salle raum raume aula sala lokaal"),
    "day": str.split("day days weekday startdate date jour tag wochentag datum dia giorno dag"),
    "from": str.split("starttime from start starts begin begins beginn anfang debut von inicio inizio"),
    "to": str.split("endtime to end ends ende until finish fin fine bis"),
    "length": str.split("duration length minutes dauer duree duracion"),
    "teacher": str.split("teacher teachers staff lehrer lehrkraft professeur enseignant profesor docente"),
    "people": str.split("people size pupils students"),
    "group": str.split(
        "group class groups classes studentssets who form cohort classe groupe klasse klassen grupo klas"
    ),
    "period": str.split("period periods hour time times slot stunde std zeit heure horaire hora periodo ora lesson"),
    "subject": str.split("subject summary title event course fach betreff"),
    "categories": ["categories"],
}
_KNOWN = {word for words in HEADINGS.values() for word in words} | {"timetable", "lessons"}
_WEEKDAYS = (
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday mittwoch mercredi miercoles",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche domingo",
)
_UNTIS = ("number", "class", "teacher", "subject", "room", "day", "period")  # the columns of its GPU001.TXT
# That file has no header. It is known by its first row: a number, four cells, a weekday from 1 to 7, and a period.
_UNTIS_ROW = re.compile(rb'\d+([;,\t])(?:(?:"[^"\n]*"|[^";,\t\n]*)\1){4}[1-7]\1\d\d?(?:\1|\s)')
_CLASS_CODE = re.compile(r"\b\d{1,2}[A-Za-z]\b")
_NOBODY = ("", "-", "–", "?", "???", "n/a", "tba", "tbc", "tbd", "n.n.")
Columns = dict[str, int]  # from each key of HEADINGS that the table has to its column


class LessonRow(NamedTuple):
    line: int
    cells: tuple[str, str, str, str, str]  # group, day, from, to, room


@dataclass
class LessonRows:
    """A timetable as it was read. The steps of `read_lesson_rows` fill it in turn."""

    rows: list[LessonRow] = field(default_factory=list)
    sizes: dict[str, int] = field(default_factory=dict)  # as far as the file gives them; a teacher is a group of one
    notes: list[str] = field(default_factory=list)
    # What was guessed, and so may be stated otherwise:
    periods: Sequence[str] = ()
    weeks: Sequence[str] = ()
    sheets: Sequence[str] = ()


def read_lesson_rows(path: Path, options: TimetableOptions, groups: Collection[str] = ()) -> LessonRows:
    """The lessons of a file. `groups` are known to be one group each, whatever marks their names have.

    A calendar, an export of Untis and a grid of weekdays are first laid out as a table with a row for each lesson,
    under headings that HEADINGS knows. From there on all files are read alike.
    """
    found = LessonRows()
    with naming(path.name):
        table, whose, options = _open_as_table(path, options, found)
        limits.at_most(len(table), limits.LESSONS, "lessons")
        if not len(table):
            raise FileError(f"{table.name} has no lessons under its header.", named=True)
        table = _from_grid(table)
        columns = _columns(table)
        exported = "group" not in columns or "to" not in columns  # and not typed in the five columns
        table = _one_row_per_day(_complete_rows(table, columns, exported), columns["day"])
        cells = {key: table.text(k) for key, k in columns.items()}
        spans = _spans(table, cells, options, found)
        days = _days(cells["day"], options, found.notes)
        if "group" not in cells:
            cells["group"] = _groups_of_events(cells, days, spans, whose, found.notes)
        _add_lessons(table, cells, days, spans, columns, options, groups, found)
    if exported:
        _keep_one_room(found)
    return found


def _complete_rows(table: TextTable, columns: Columns, exported: bool) -> TextTable:
    """An export also lists what takes place nowhere, or has only teachers. In a typed table, a gap is a slip."""
    table.refuse_error_cells(list(columns.values()))
    needed = ["day", "room", "from" if "from" in columns else "period", "to"]
    if not (exported and "teacher" in columns):
        needed.append("group")
    for key in filter(columns.__contains__, needed):
        empty = ~table.cells.filled(columns[key])
        if exported and not empty.all():
            table = table.without(empty, f"with an empty “{table.heading(columns[key])}”")
        elif empty.any():
            raise table.error(int(empty.argmax()), f"“{key}” is empty.")
    return table


def _one_row_per_day(table: TextTable, column: int) -> TextTable:
    """A lesson on “Mon, Wed” becomes two rows."""
    days = {text: re.split(r" *[,;/+&] *| and ", text) for text in set(table.text(column))}
    several = {text: parts for text, parts in days.items() if len(parts) > 1 and all(map(_is_weekday, parts))}
    if not several:
        return table
    rows = [
        (line, [*row[:column], day, *row[column + 1 :]])
        for line, row in zip(table.lines.tolist(), table.full_rows(), strict=True)
        for day in several.get(row[column], [row[column]])
    ]
    return table.laid_out(table.header, rows)


def _open_as_table(path: Path, options: TimetableOptions, found: LessonRows) -> tuple[TextTable, str, TimetableOptions]:
    """The table, whose timetable it is if no column says, and the options with what the format settles."""
    data, sheets = read_as_text(path, options, _KNOWN, found.notes)
    found.sheets = sheets
    if is_calendar(data):
        name, rows, found.weeks = calendar_week(data, options.week, found.notes)
        table = TextTable(path.name, Cells.of([], []), notes=found.notes).laid_out(EVENT_HEADER, rows)
        return table, name or path.stem, options.edited({"clock": 24})
    if options.header is None and _UNTIS_ROW.match(data):
        table = table_of(data, path.name, options.edited({"header": False, "skip": 0}), found.notes, _KNOWN, sheets)
        rows = [
            (line, [*row[:5], DAY_NAMES[int(row[5]) - 1] if row[5] in list("1234567") else row[5], row[6]])
            for line, row in zip(table.lines.tolist(), table.full_rows(), strict=True)
        ]
        found.notes.append("Read as an export of Untis.")
        return table.laid_out(_UNTIS, rows), path.stem, options
    table = table_of(
        data,
        path.name,
        options,
        found.notes,
        _KNOWN | {name.casefold() for name in DAY_NAMES} | {names.split()[0] for names in _WEEKDAYS},
        sheets,
    )
    codes = [code for row in table.titles for code in _CLASS_CODE.findall(row[0])]
    return table, codes[0] if codes else path.stem, options


def _is_weekday(text: str) -> bool:
    key = vocabulary.key_of(text)
    return len(key) > 1 and any(name.startswith(key) for names in _WEEKDAYS for name in names.split())


def _from_grid(table: TextTable) -> TextTable:
    """A column for each weekday, with a room in each cell, becomes a row for each lesson."""
    days = [k for k, heading in enumerate(table.header) if _is_weekday(heading)]
    if len(days) < 3:
        return table
    others = [k for k in range(table.width) if k not in days]
    rows = [
        (line, [*(row[k] for k in others), table.header[day], row[day]])
        for day in days
        for line, row in zip(table.lines.tolist(), table.full_rows(), strict=True)
        if row[day]
    ]
    table.notes.append("Read as a grid, with a column for each day and a room in each cell.")
    return table.laid_out([*(table.header[k] or "time" for k in others), "day", "room"], rows)


def _columns(table: TextTable) -> Columns:
    """What each column holds, by its heading. Five columns without a header are those of the template."""
    if not table.header and table.width == 5:
        return {"group": 0, "day": 1, "from": 2, "to": 3, "room": 4}
    found: Columns = {}
    for key, words in HEADINGS.items():
        # A calendar that was saved as a table has columns that sound like a day or a time, and are not the lesson's.
        barred = [
            k
            for k, heading in enumerate(table.header)
            if vocabulary.key_of(heading) in ("enddate", "alldayevent", "showtimeas")
            or vocabulary.mentions(heading, ("id", "reminder"))
        ]
        if key == "people":  # “Students” may count them, or name their class
            barred += [k for k in range(table.width) if table.cells.filled(k).any() and not table.holds_numbers(k)]
        column = table.find(*words, *(["students"] if key == "group" else []), taken=[*found.values(), *barred])
        if column is None and key in ("room", "group"):
            column = table.find(*words, taken=found.values())
        if column is not None:
            found[key] = column
    # The start has its date with it.
    if "day" not in found and "from" in found and is_date(table.text(found["from"])[0]):
        found["day"] = found["from"]
    for key, instead in {"room": (), "from": ("period",), "day": (), "group": ("subject", "period")}.items():
        if found.keys().isdisjoint((key, *instead)):
            message = f"{table.name} has no column “{key}”. It needs the columns group, day, from, to, room."
            raise FileError(message, named=True)
    return found


def _spans(table: TextTable, cells: dict[str, list[str]], options: TimetableOptions, found: LessonRows) -> list[Span]:
    """The start and end of each row: from the numbers of periods, from two times, or from its start alone."""
    starts = [_time_in(text) for text in cells.get("from") or cells["period"]]
    ends = [_time_in(text) for text in cells.get("to", ())]
    hours = {int(text) for text in starts + ends if text.isdecimal() and len(text) < 3}
    # Bare numbers from 1 to 8 are periods. Hours would pass noon, or stay clear of 6 and 7.
    counting = options.clock is None and 1 in hours and max(hours) < 12 and (max(hours) < 8 or bool(hours & {6, 7}))
    headed = "period" not in cells and vocabulary.mentions(" ".join(table.header), ("period",))
    numbered = "from" not in cells or headed or counting or options.periods is not None
    typed = list(zip(starts, ends, strict=True)) if ends else [span for span in map(span_of, starts) if span]
    if numbered and are_periods(starts + ends):
        spans, found.periods = period_spans(table, [" ".join(pair) for pair in typed] or starts, options.periods)
        return spans
    if len(typed) < len(starts):
        typed = []
    for row, texts in enumerate(typed or zip(starts, strict=True)):
        try:
            for text in texts:
                minutes(text)
        except InputError as error:
            raise table.error(row, error.message) from None
    if typed:
        return clock_spans(typed, options.clock, found.notes)
    return spans_from_starts(table, starts, cells.get("length"), options)


def _time_in(text: str) -> str:
    """Without a date before it. A spreadsheet may give a time as a fraction of the day."""
    # Two digits after the point are minutes, as in 0.30; but 75 cannot be.
    if re.fullmatch(r"0[.,](\d|\d{3,}|75)", text):
        return clock(24 * 60 * float(text.replace(",", ".")))
    return re.sub(r"^\S*\d[-/.]\d+[-/.]\d+[ T]", "", text)


def _days(texts: list[str], options: TimetableOptions, notes: list[str]) -> list[str]:
    """Dates are spelled so that they sort."""
    if not all(is_date(text) for text in set(texts)):
        return texts
    days = read_dates(texts, options.dates, notes)
    return [day.isoformat() if day else text for day, text in zip(days, texts, strict=True)]


def _groups_of_events(
    cells: dict[str, list[str]], days: list[str], spans: list[Span], whose: str, notes: list[str]
) -> list[str]:
    """A calendar has no column of classes. They are in its titles; or it is one class's; or each title is a group."""
    titles = cells.get("subject", [""] * len(days))
    codes = [
        "+".join(_CLASS_CODE.findall(f"{title} {more}"))
        for title, more in zip(titles, cells.get("categories", titles), strict=True)
    ]
    if all(codes):
        notes.append(f"The classes were taken from the titles, as in “{titles[0]}”.")
        return codes
    # One class cannot be in two places at once, so a calendar without overlaps may be a single class's.
    in_order = sorted(set(zip(days, spans, cells["room"], strict=True)))
    if not all(titles) or all(a[0] != b[0] or a[1][1] <= b[1][0] for a, b in pairwise(in_order)):
        notes.append(f"No column names the classes, so all lessons were given to “{whose}”.")
        return [whose] * len(days)
    notes.append("No column names the classes, and lessons overlap, so each title was read as a group.")
    return titles


def _members(texts: list[str], whole: Collection[str], joint: bool | None, sized: bool = False) -> list[list[str]]:
    """The groups in each cell. A mark parts them if the parts are names by themselves, or look like codes.

    So “7A, 7B” is two classes, but “Lee, Sam” one teacher, and “Year 5/6” one class. A + or a ; needs no such proof,
    unless the cell is `sized`, as a group with that name would be.
    """
    alone = set(texts)

    def parted(text: str) -> list[str]:
        if text in whole or joint is False:
            return [text]
        for marks in (r"[+;~|]", r"[,/&]| and "):
            parts = [part.strip() for part in re.split(marks, text)]
            coded = all(re.fullmatch(r"\d{1,2}[^\W\d_]\w?|[A-Z]{1,2}\d{1,2}[A-Za-z]?|[A-Z]{3}", part) for part in parts)
            proven = joint or coded or not alone.isdisjoint(parts) or ("+" in marks and not sized)
            if len(parts) > 1 and all(parts) and proven:
                return parts
        return text.split() if all(map(_CLASS_CODE.fullmatch, text.split())) else [text]

    members = {text: list(dict.fromkeys(parted(text))) for text in alone if text.casefold() not in _NOBODY}
    return [members.get(text, []) for text in texts]


def _add_lessons(
    table: TextTable,
    cells: dict[str, list[str]],
    days: list[str],
    spans: list[Span],
    columns: Columns,
    options: TimetableOptions,
    whole: Collection[str],
    found: LessonRows,
) -> None:
    """Add a row for each class and each teacher of each lesson, and the sizes of the groups."""
    classes = _members(cells["group"], whole, options.joint, sized="people" in columns)
    teachers = _members(cells.get("teacher", [""] * len(table)), whole, options.joint)
    for row, (day, (start, end), room) in enumerate(zip(days, spans, cells["room"], strict=True)):
        for group in classes[row] + teachers[row]:
            found.rows.append(LessonRow(int(table.lines[row]), (group, day, clock(start), clock(end), room)))
    limits.at_most(len(found.rows), limits.LESSONS, "lessons")
    if joint := [
        text
        for key, parts in (("group", classes), ("teacher", teachers))
        for text, own in zip(cells.get(key, ()), parts, strict=False)
        if len(own) > 1
    ]:
        found.notes.append(f"Cells such as “{joint[0]}” were read as several groups that share a lesson.")
    if "people" in columns:
        found.sizes = _sizes(table, classes, columns["people"])
    found.sizes |= {name: 1 for names in teachers for name in names}


def _sizes(table: TextTable, classes: list[list[str]], people: int) -> dict[str, int]:
    """The people of a joint lesson are shared evenly among those of its classes that have no size of their own."""
    sizes: dict[str, int] = {}
    counts = table.numbers(people, blank=0).tolist()
    for k, (groups, size) in enumerate(zip(classes, counts, strict=True)):
        if size < 0 or size % 1:
            raise table.error(k, f"{size:g} is not a number of people.")
        if size and len(groups) == 1 and sizes.setdefault(groups[0], int(size)) != size:
            raise table.error(k, f"“{groups[0]}” has {size:g} people here, but {sizes[groups[0]]} further up.")
    for groups, size in zip(classes, counts, strict=True):
        unknown = [group for group in groups if group not in sizes]
        if unknown and (rest := int(size) - sum(sizes.get(group, 0) for group in groups)) >= len(unknown):
            sizes |= dict.fromkeys(unknown, round(rest / len(unknown)))
    return sizes


def _keep_one_room(found: LessonRows) -> None:
    """An export has a row for each teacher of a lesson, and for each half of a class that is split between rooms."""
    first: dict[tuple[str, ...], LessonRow] = {}
    for row in found.rows:
        first.setdefault(row.cells[:3], row)
    if split := [row for row in found.rows if first[row.cells[:3]].cells[4] != row.cells[4]]:
        names = some_of(list(dict.fromkeys(row.cells[0] for row in split)))
        found.notes.append(
            f"In {counted(len(split), 'lesson')}, a group is in two rooms at once, and was kept in the first: {names}."
        )
    found.rows = list(first.values())
