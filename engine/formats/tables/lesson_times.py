"""When each lesson of a table starts and ends: by two times, a span, a length, or the number of its period."""

import re
from collections.abc import Sequence
from itertools import pairwise

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.options import TimetableOptions
from contagraph.engine.formats.text.clocks import clock, minutes, span_of
from contagraph.engine.formats.text.texttable import TextTable

Span = tuple[int, int]  # minutes after midnight
NOON = 12 * 60
_USUAL_START = 8 * 60
_USUAL_LENGTH = 45
_USUAL_BREAK = 10
# The number of one period, or of the first and the last, with any words around them.
_PERIODS = re.compile(r"[^\d:]*(\d\d?)(?:\D{0,3}[-–/+,&]\D{0,7}(\d\d?))?[^\d:]*")


def usual_periods(count: int) -> list[str]:
    """The times of periods for a file that gives none."""
    starts = (_USUAL_START + k * (_USUAL_LENGTH + _USUAL_BREAK) for k in range(count))
    return [f"{clock(start)}-{clock(start + _USUAL_LENGTH)}" for start in starts]


def are_periods(texts: Sequence[str]) -> bool:
    """As “3”, “P3”, “3. Stunde” and “3-4” are, and “8h” and “8 am” are not."""
    return all(_PERIODS.fullmatch(text) and not re.search(r"\d ?([ap]\.?m\b|h\b)", text, re.I) for text in texts)


def period_spans(table: TextTable, texts: Sequence[str], stated: Sequence[str] | None) -> tuple[list[Span], list[str]]:
    """The span of each row, and the times of the periods. They count from 1, or from 0 if some lesson is in that."""
    numbers = [[int(part) for part in re.findall(r"\d+", text)] for text in texts]
    first = min(1, *map(min, numbers))
    count = max(map(max, numbers)) - first + 1
    if not stated and count > 17:  # more of the usual periods would run past midnight
        raise InputError(f"There are {count} periods in a day. State their times.", "periods")
    periods = list(stated or usual_periods(count))
    period_times = [span_of(period) for period in periods]
    if None in period_times or len(periods) < count:
        raise InputError(f"Give the times of {count} periods, each as 08:30-09:25.", "periods")
    spans = clock_spans([bell for bell in period_times if bell], None, [])
    if not stated:
        table.notes.append(
            f"The file has periods and no times. They were taken as {_USUAL_LENGTH} minutes long, from "
            f"{clock(_USUAL_START)}, with {_USUAL_BREAK} minutes between: state the real ones."
        )
    return [(spans[min(own) - first][0], spans[max(own) - first][1]) for own in numbers], periods


def clock_spans(typed: Sequence[tuple[str, str]], hours: int | None, notes: list[str]) -> list[Span]:
    """On a twelve-hour clock, a time before 7:00 without am or pm is in the afternoon.

    Unless `hours` states the clock, it is of twelve hours if no such time is past 12:59 or in the hour after midnight,
    and one is before 6:00.
    """
    bare = {text: minutes(text) for span in typed for text in span if not re.search("[ap]", text, re.I)}
    if hours is None:
        early = [time for time in bare.values() if time < 6 * 60]
        hours = 12 if early and min(early) >= 60 and max(bare.values()) < 13 * 60 else 24
    moved = {text: time + NOON for text, time in bare.items() if hours == 12 and 60 <= time < 7 * 60}
    if moved:
        text = min(moved, key=moved.__getitem__)
        notes.append(
            f"The times are on a twelve-hour clock: {text} was read as {clock(moved[text])}, and others likewise."
        )
    spans = []
    for first, last in typed:
        start, end = (moved.get(text, minutes(text)) for text in (first, last))
        if first in bare and last not in bare and start + NOON < end:  # 7:00-8:00 pm
            start += NOON
        if hours == 12 and last in bare and end <= start < end + NOON <= 2 * NOON and start >= NOON:  # 6:30-7:30
            end += NOON
        spans.append((start, end))
    return spans


def spans_from_starts(
    table: TextTable, starts: Sequence[str], lengths: Sequence[str] | None, options: TimetableOptions
) -> list[Span]:
    """Without a length, a lesson lasts until the next start in the table, or as long as most do if that is sooner."""
    times = [start for start, _ in clock_spans([(text, text) for text in starts], options.clock, table.notes)]
    if lengths is not None:
        return [(start, start + _length(text)) for start, text in zip(times, lengths, strict=True)]
    gaps = {a: b - a for a, b in pairwise(sorted(set(times)))}
    usual = sorted(gaps.values())[(len(gaps) - 1) // 2] if gaps else 60
    table.notes.append(f"The file has no end times. A lesson was taken to last {usual} minutes, or until the next.")
    return [(start, start + min(gaps.get(start, usual), usual)) for start in times]


def _length(text: str) -> int:
    """Minutes, from 45, 45 min, 1:30 or 1h30."""
    if ":" in text or re.fullmatch(r"\d ?h ?(\d\d)?", text):
        return minutes(text.replace(" ", ""))
    if (match := re.fullmatch(r"(\d{2,3}) ?(min\w*\.?|m)?", text, re.I)) is None:
        raise InputError(f"“{text}” is not a lesson's length. Write it in minutes, or as 1:30.")
    return int(match[1])
