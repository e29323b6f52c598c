"""One week of an iCalendar file (RFC 5545), as a table of events.

icalendar is not used: it is five times slower, refuses two joined calendars, and names no line for a broken date.
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.text.dates import date_of

_DAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EVENT_HEADER = ("day", "from", "to", "room", "subject", "categories")
_PROPERTY = re.compile(r'([\w-]+)(?:;(?:[^:"]|"[^"]*")*+)?:(.*)')  # NAME;PARAMETERS:VALUE
Properties = dict[str, str]


@dataclass(frozen=True)
class _Event:
    """A VEVENT that begins and ends on one day. Its times are on the school's clock, as far as the file tells it."""

    line: int
    properties: Properties
    start: datetime
    end: datetime
    skipped: set[date]  # the days on which it is dropped or replaced

    def days_in(self, monday: date) -> list[date]:
        """Its days in one week. Daily and weekly rules are followed; an event with any other counts once.

        Each day is tested by arithmetic. dateutil's rrule would walk there from the first, and takes half a second
        over a rule that never comes true.
        """
        first = self.start.date()
        week = [day for k in range(7) if (day := monday + timedelta(k)) >= first and day not in self.skipped]
        rule = dict(part.partition("=")[::2] for part in self.properties.get("RRULE", "").upper().split(";"))
        if rule.get("FREQ") not in ("DAILY", "WEEKLY"):
            return [day for day in week if day == first]
        daily = rule["FREQ"] == "DAILY"
        weekdays = [k for k, name in enumerate(_DAYS) if name in rule.get("BYDAY", "")]
        weekdays = weekdays or (list(range(7)) if daily else [first.weekday()])
        interval = max(int(rule.get("INTERVAL", 1)), 1)
        days = []
        for day in week:
            weeks = (_monday(day) - _monday(first)).days // 7
            rounds, off_interval = divmod((day - first).days if daily else weeks, interval)
            # For COUNT: how often it has taken place before this day.
            if daily and interval > 1:
                before = rounds
            else:
                before = (weeks if daily else rounds) * len(weekdays)
                before += sum(k < day.weekday() for k in weekdays) - sum(k < first.weekday() for k in weekdays)
            counted_out = "COUNT" in rule and before >= int(rule["COUNT"])
            expired = "UNTIL" in rule and f"{day:%Y%m%d}" > rule["UNTIL"][:8]
            if day.weekday() in weekdays and not (off_interval or counted_out or expired):
                days.append(day)
        return days


def is_calendar(data: bytes) -> bool:
    return data.lstrip()[:15].upper() == b"BEGIN:VCALENDAR"


def calendar_week(
    data: bytes, stated: str | None, notes: list[str]
) -> tuple[str, list[tuple[int, list[str]]], list[str]]:
    """The calendar's name, a row under EVENT_HEADER for each event of the stated or the fullest week, and the weeks."""
    own, blocks = _blocks(data.decode(errors="replace"))
    limits.at_most(len(blocks), limits.LESSONS, "events")
    events = _events(blocks, _zone(own), notes)
    if not events:
        raise InputError("The calendar has no events with a time of day.")
    starts = Counter(_monday(event.start.date()) for event in events)
    # The candidates are the weeks in which most events start, a good year of them, and the week after each: a rule that
    # begins in the middle of a week fills only the next.
    mondays = sorted({monday + timedelta(7 * k) for monday, _ in starts.most_common(60) for k in (0, 1)})
    repeating = [event for event in events if "RRULE" in event.properties]
    once = Counter(_monday(event.start.date()) for event in events if "RRULE" not in event.properties)
    sizes = {monday: once[monday] + sum(len(event.days_in(monday)) for event in repeating) for monday in mondays}
    chosen = max(sizes, key=sizes.__getitem__)
    if stated:
        if (day := date_of(stated, "day first")) is None:
            raise InputError(f"“{stated}” is not a date. Write it as 2024-09-02.", "week")
        chosen = _monday(day)
    notes.append(f"The week from {chosen} was read{'' if stated else ', which has most lessons'}.")
    rows = []
    for event in events:
        texts = [event.properties.get(key, "") for key in ("LOCATION", "SUMMARY", "CATEGORIES")]
        for day in event.days_in(chosen):
            rows.append((event.line, [DAY_NAMES[day.weekday()], f"{event.start:%H:%M}", f"{event.end:%H:%M}", *texts]))
    if not rows:
        raise InputError(f"The week from {chosen} has no events.", "week")
    return own.get("X-WR-CALNAME", ""), rows, [monday.isoformat() for monday, size in sizes.items() if size]


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


def _blocks(text: str) -> tuple[Properties, list[tuple[int, Properties]]]:
    """The calendar's properties, and each event's line and properties. An indented line continues the one above."""
    lines: list[tuple[int, list[str]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if line[:1] in (" ", "\t") and lines:
            lines[-1][1].append(line[1:])
        else:
            lines.append((number, [line]))
    own: Properties = {}
    events: list[tuple[int, Properties]] = []
    inside: list[str] = []
    for number, parts in lines:
        if not (match := _PROPERTY.match("".join(parts))):
            continue
        key = match[1].upper()
        value = re.sub(r"\\([,;\\])", r"\1", match[2].replace("\\n", " ")).strip()
        if key == "BEGIN":
            inside.append(value.upper())
            if inside[-1] == "VEVENT":
                events.append((number, {}))
        elif key == "END":
            del inside[-1:]
        elif inside[-1:] == ["VEVENT"]:
            properties = events[-1][1]
            properties[key] = f"{properties[key]},{value}" if key == "EXDATE" and key in properties else value
        else:
            own.setdefault(key, value)
    return own, events


def _zone(own: Properties) -> tzinfo | None:
    """The calendar's own time zone, to which times in UTC are moved. Other times are taken as they are written."""
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(own.get("X-WR-TIMEZONE") or own["TZID"])
    return None


def _events(blocks: list[tuple[int, Properties]], zone: tzinfo | None, notes: list[str]) -> list[_Event]:
    """The events that can be lessons.

    A lesson that was moved is an event of its own, with its series' UID and the old day as its RECURRENCE-ID. It may
    come anywhere in the file, so all events of one UID share one set of skipped days, which goes on filling.
    """

    def moment(text: str) -> datetime:
        value = datetime.fromisoformat(text.rstrip("Zz"))
        return value.replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None) if zone and text.endswith("Z") else value

    events = []
    moved: dict[str, set[date]] = {}  # for each repeating event, the days on which it is dropped or replaced
    for line, properties in blocks:
        try:
            skipped = moved.setdefault(properties.get("UID", str(line)), set())
            dropped = f"{properties.get('EXDATE', '')},{properties.get('RECURRENCE-ID', '')}"
            skipped.update(moment(text).date() for text in dropped.split(",") if text)
            if "T" in properties.get("DTSTART", "") and properties.get("STATUS", "").upper() != "CANCELLED":
                start = moment(properties["DTSTART"])
                length = {
                    unit: int(count) for count, unit in re.findall(r"(\d+)([HM])", properties.get("DURATION", ""))
                }
                end = (
                    moment(properties["DTEND"])
                    if "DTEND" in properties
                    else start + timedelta(hours=length.get("H", 0), minutes=length.get("M", 0))
                )
                event = _Event(line, properties, start, end, skipped if "RRULE" in properties else set())
                event.days_in(_monday(start.date()) + timedelta(14))  # a broken rule is refused here, with its line
                if start < end and start.date() == end.date():
                    events.append(event)
        except (ValueError, OverflowError):
            raise FileError("the event has a date, a time or a rule that cannot be read.", line=line) from None
    if left := len(blocks) - len(events):
        notes.append(f"Left out {counted(left, 'event')}: cancelled, of no length, or of whole days.")
    if zone is None and any(event.properties["DTSTART"].endswith("Z") for event in events):
        notes.append("The times are in UTC, and may be some hours off the school's clock.")
    return events
