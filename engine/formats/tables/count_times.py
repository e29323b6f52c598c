"""When each row of a table of counts is: a date, a year and a week or month, a spreadsheet's day, or a plain time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.formats.options import CountsOptions
from contagraph.engine.formats.tables.strata import column_headed
from contagraph.engine.formats.tables.weeks import WEEK_WORDS, last_days, week_of
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.dates import SERIAL_DAY_0, SERIAL_DAYS, is_date, read_dates
from contagraph.engine.formats.text.numerals import is_number
from contagraph.engine.formats.text.texttable import TextTable, first_true
from contagraph.engine.formats.text.vocabulary import MISSING, mentions

DATE_WORDS = str.split("date datum meldedatum refdatum fecha data dato onset")
DAY_WORDS = str.split("day days tag jour dia giorno")
MONTH_WORDS = str.split("month monat mois mes mese")
YEAR_WORDS = str.split("year yr epiyear isoyear mmwryear jahr meldejahr annee ano anno season saison")
TIME_WORDS = ["time", *DATE_WORDS, *DAY_WORDS, "t", *WEEK_WORDS, *MONTH_WORDS]
# Words that may stand beside “week” or “year” in a heading and leave it a part of the date.
_QUALIFIERS = str.split(
    "mmwr iso epi cdc of the no nr number num report reporting calendar onset current epidemiological epidemiologica"
)
_ONSET = str.split("onset symptom symptoms erkrankungsbeginn refdatum debut inicio sintomas")
_OTHER_EVENTS = str.split("birth dob born geburtsdatum naissance nacimiento death died outcome discharge vaccination")


@dataclass(frozen=True, eq=False)
class RowTimes:
    """The time of each row of a table, and where it was read from."""

    values: Floats  # the ordinals of the dates, if it is dated; NaN where a row has none
    dated: bool
    weekly: bool = False
    heading: str = ""
    columns: tuple[int, ...] = ()  # all those that tell the time, used or not
    others: tuple[str, ...] = ()  # the headings that could be read, this one among them


def _given(table: TextTable, column: int) -> list[str]:
    return [text for text in table.cells[:500].coded([column])[0] if text.casefold() not in MISSING]


def _part_of_date(table: TextTable, words: Sequence[str], pattern: str) -> int | None:
    """The column under such a heading whose cells all fit the pattern: “cases last week” is no week."""
    for k, heading in enumerate(table.header):
        own = set(vocabulary.words_of(heading)) - {*words, *_QUALIFIERS}
        if mentions(heading, words) and not own and all(re.fullmatch(pattern, text, re.I) for text in _given(table, k)):
            return k
    return None


def _tells_dates(table: TextTable, column: int) -> bool:
    """Whether a column holds whole dates or weeks.

    Plain numbers, such as 202014 or a spreadsheet's 43900, may as well be counts. They pass only under a heading for
    time, or in the first column.
    """
    texts = _given(table, column)
    heading = table.heading(column)
    if not texts or mentions(heading, ("id", "code", "season", "saison", *vocabulary.AGE)):
        return False
    if all(map(is_number, texts)) and not (mentions(heading, TIME_WORDS) or (column == 0 and not table.header)):
        return column == 0 and all(len(text) > 5 and (is_date(text) or week_of(text)) for text in texts)
    if all(re.fullmatch(r"\d{5}(\.\d+)?", text) for text in texts):
        return all(SERIAL_DAYS[0] < float(text) < SERIAL_DAYS[1] for text in texts)
    return 2 * sum(bool(is_date(text) or week_of(text)) for text in texts) > len(texts) or (
        column == 0 and is_date(texts[0])
    )


def row_times(table: TextTable, options: CountsOptions, of_cases: bool) -> RowTimes:
    """Of several ways to tell the time, the first that is about as fine as any. For a list of cases, their onset.

    A way is a list of columns: one of dates, or a year with its week, month or day. Its fineness is the number of
    different times that it gives.
    """
    year = _part_of_date(table, YEAR_WORDS, r"\d{4}([-/–]\d{2,4})?")
    week = _part_of_date(table, WEEK_WORDS, r"\D{0,8}[0-5]?\d")
    month = _part_of_date(table, MONTH_WORDS, r"[01]?\d|[^\W\d]{3,10}")
    day = _part_of_date(table, DAY_WORDS, r"[0-3]?\d")
    ways = [[k] for k in range(min(table.width, 200)) if _tells_dates(table, k)]
    for parts in ([year, month, day], [year, week], [year, month]):
        if None not in parts:
            ways.append([k for k in parts if k is not None])
    if not ways:
        plain = table.find(*TIME_WORDS, *YEAR_WORDS)
        ways = [[plain or 0]]
    named = {table.heading(way[-1]): way for way in ways}
    fineness = {name: len(np.unique(table.cells[:20_000].coded(way)[1], axis=0)) for name, way in named.items()}
    fine = [name for name in named if 2 * fineness[name] >= max(fineness.values())]
    if options.time_column:
        column = column_headed(table, options.time_column, [way[-1] for way in ways], "time_column")
        heading = table.heading(column)
        named.setdefault(heading, [column])
    elif of_cases:
        heading = min(
            named, key=lambda name: (mentions(name, _OTHER_EVENTS), not mentions(name, _ONSET), name not in fine)
        )
    else:
        heading = fine[0]
    if sum(len(way) == 1 for way in ways) > 1 and not options.time_column:
        table.notes.append(f"The dates were taken from “{heading}”.")
    times = _read_times(table, named[heading], week, options)
    columns = {k for way in named.values() for k in way} | {k for k in (year, week, month, day) if k is not None}
    return replace(times, heading=heading, columns=tuple(columns), others=tuple(named))


def _read_times(table: TextTable, columns: list[int], week: int | None, options: CountsOptions) -> RowTimes:
    """The times in one way's columns. `week` is the table's column of week numbers. Each distinct time is read once."""
    heading = table.heading(columns[-1])
    texts, codes = table.cells.coded(columns)
    distinct, rows = np.unique(codes, axis=0, return_inverse=True)
    spelled = [_joined([texts[code] for code in parts], columns[-1] == week) for parts in distinct.tolist()]
    given = [text for text in spelled if text]
    numbers = sum(is_number(text) and not is_date(text) and not week_of(text) for text in given)
    if len(columns) == 1 and (columns[0] == week or 2 * numbers > len(given)):
        return _plain_times(table, columns[0], columns[0] == week)
    days, weekly = dates_of(given, heading, options, table.notes)
    day_of = dict(zip(given, days.tolist(), strict=True))
    values = np.array([day_of.get(text, np.nan) for text in spelled])[rows.ravel()]
    if (row := first_true(np.isnan(values) & np.array([bool(text) for text in spelled])[rows.ravel()])) is not None:
        raise table.error(
            row, f"“{spelled[rows.ravel()[row]][:40]}” is not a date. Write it as 2020-03-31, with its year."
        )
    return RowTimes(values, True, weekly)


def _joined(parts: list[str], weekly: bool) -> str:
    """A date from its cells, or "" if one is missing. A season such as 2014/15 turns its year in the summer."""
    if any(part.casefold() in {*MISSING, "unknown", "."} for part in parts):
        return ""
    if len(parts) == 1:
        return parts[0]
    number = re.sub(r"\D", "", parts[1])
    # From week 27 or July on, it is the first year.
    second_half = len(parts[0]) > 4 and number.isdecimal() and int(number) < (27 if weekly else 7)
    year = str(int(parts[0][:4]) + second_half) if parts[0][:4].isdecimal() else parts[0]
    return f"{year}-W{number}" if weekly else "-".join([year, *parts[1:]])


def dates_of(texts: Sequence[str], heading: str, options: CountsOptions, notes: list[str]) -> tuple[Floats, bool]:
    """The ordinal of each text's day, or NaN, and whether the texts are weeks.

    “2021-03” is a week if the heading or the user says so, or if some other text goes past 12. Otherwise it is a month.
    """
    weeks = [week_of(text) for text in texts]
    known = [week for week in weeks if week]
    lettered = any(week and re.search(r"[^\W\d]", text) for week, text in zip(weeks, texts, strict=True))
    said = bool(options.weeks) or mentions(heading, WEEK_WORDS)
    if 2 * len(known) > len(texts) and (lettered or said or max(week for _, week in known) > 12):
        days = iter(last_days(known, heading, options.weeks, notes))
        return np.array([next(days) if week else np.nan for week in weeks], float), True
    if known and not mentions(heading, MONTH_WORDS):
        notes.append(f"“{texts[0]}” was read as a month. If it is a week, state the weeks.")
    months = ["{}-{}".format(*week) if week else text for week, text in zip(weeks, texts, strict=True)]
    return np.array(
        [day.toordinal() if day else np.nan for day in read_dates(months, options.dates, notes)], float
    ), False


def _plain_times(table: TextTable, column: int, weeks: bool) -> RowTimes:
    """A column of numbers: a spreadsheet's dates, weeks without a year, or the model's own time."""
    if weeks and not table.holds_numbers(column):  # W40, KW 41
        times = np.array([re.sub(r"\D", "", text) or "nan" for text in table.text(column)], float)
    else:
        times = table.block([column], np.nan, MISSING)[:, 0]
    if _tells_dates(table, column):
        table.notes.append(f"Numbers such as {np.nanmin(times):.0f} were read as a spreadsheet's dates.")
        return RowTimes(np.floor(times) + SERIAL_DAY_0, True)
    if (row := first_true(times < 0)) is not None:
        raise table.error(row, "a time cannot be below 0, where the model starts.")
    if mentions(table.heading(column), WEEK_WORDS):
        table.notes.append("The times are numbered weeks, so the model's rates and times are per week too.")
        times = _past_new_year(times, table.notes)
    return RowTimes(times, False)


def _past_new_year(weeks: Floats, notes: list[str]) -> Floats:
    """Weeks without a year that run 51, 52, 1, 2 are counted on: 51, 52, 53, 54. The newest may come first."""
    steps = np.diff(weeks)
    if (steps < 0).sum() > (steps > 0).sum():
        return _past_new_year(weeks[::-1], notes)[::-1]
    counted_on = weeks.copy()
    years = 0.0  # the weeks of those that have passed
    for k in range(1, len(weeks)):
        if 50 <= weeks[k - 1] <= 53 and weeks[k] <= 3:
            years += max(weeks[k - 1], 52)
        elif weeks[k] < weeks[k - 1]:  # the rows of another place or age begin
            years = 0
        counted_on[k] += years
    if (counted_on > weeks).any():
        notes.append("The weeks start again at the new year, and were counted on past it.")
    return counted_on
