"""Times of day, as timetables spell them."""

import re
from functools import lru_cache

from contagraph.engine.base.errors import InputError

# Its groups: the hour; the minutes after a mark; the minutes of 0830; a or p. A date before the time is passed over.
_TIME = re.compile(r"(?:\d{4}-\d\d-\d\d[ t])?(\d\d?)(?: ?[:.h] ?(\d\d)(?::00)?|h|(?<=\d\d)(\d\d))? ?(?:([ap])\.?m\.?)?")


@lru_cache(4096)
def minutes(text: str) -> int:
    """Minutes after midnight, from 8:30, 08.30, 8h30, 0830 or 8:30 am."""
    if match := _TIME.fullmatch(" ".join(text.lower().split())):
        hour = int(match[1])
        minute = int(match[2] or match[3] or 0)
        am_or_pm = match[4]
        valid = minute < 60 and (hour <= 12 or not am_or_pm)
        if am_or_pm:
            hour = hour % 12 + (12 if am_or_pm == "p" else 0)
        if valid and 60 * hour + minute <= 24 * 60:
            return 60 * hour + minute
    raise InputError(f"“{text}” is not a time of day. Write it as 08:30 or 14:05.")


def clock(minute: float) -> str:
    """Minutes after midnight, as 08:30."""
    return "{:02}:{:02}".format(*divmod(round(minute), 60))


def span_of(text: str) -> tuple[str, str] | None:
    """The start and the end in “08:00-09:00”, “1:00 – 1:55 pm” or “P1 (8.00 to 8.50)”."""
    time = r"\d\d?(?: ?[:.h] ?\d\d(?::00)?|h|\d\d)?(?: ?[ap]\.?m\.?)?"
    for match in re.finditer(rf"(?<![\d:.])({time}) *(?:[-–—~]|to|bis|à|a) *({time})(?![\d:])", text[:100].lower()):
        if re.search(r"[:.hm]|\d{3}", match[2]):  # “1-2” is two periods
            return match[1], match[2]
    return None
