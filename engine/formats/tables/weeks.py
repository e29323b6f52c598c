"""Numbered weeks. ISO weeks run from Monday, and American (MMWR) weeks from Sunday.

The two also differ in which years have a week 53: 2014 and 2025 in America, 2015 and 2026 under ISO, and 2020 in both.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from epiweeks import Week

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.text.vocabulary import mentions

WEEK_WORDS = str.split(
    "week weeks wk yearweek epiweek isoweek mmwrweek woche kw kalenderwoche meldewoche semaine semana settimana "
    "vecka uge"
)
WEEK_SYSTEMS = {"iso": "ISO weeks, Monday to Sunday", "mmwr": "American (MMWR) weeks, Sunday to Saturday"}
_SHORT_NAMES = {"iso": "ISO weeks", "mmwr": "American (MMWR) weeks"}
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_WEEK = r"(?P<mark>(?:w|wk|week|kw|cw|ew|s|se|woche|semaine|semana)[-. ]*)?(?P<week>\d\d?)"
_SPELLINGS = [
    re.compile(rf"{_YEAR}(?:[-/_, ]+|(?=\D|\d\d)){_WEEK}", re.I),
    re.compile(rf"{_WEEK}[-/_, ]+{_YEAR}", re.I),
]
YearWeek = tuple[int, int]


def week_of(text: str) -> YearWeek | None:
    """From 2020-W14, 2020-14, 202014 or KW 14/2020. Without a letter, it may as well be a month."""
    match = _SPELLINGS[0].fullmatch(text) or _SPELLINGS[1].fullmatch(text)
    return (int(match["year"]), int(match["week"])) if match and 0 < int(match["week"]) <= 53 else None


def last_days(weeks: Sequence[YearWeek], heading: str, stated: str | None, notes: list[str]) -> list[int]:
    """The ordinal of each week's last day.

    The system is the one stated, or else the one that has all these weeks, leaves fewest gaps, and fits the heading.
    """
    distinct = sorted(set(weeks))
    readings: dict[str, list[int]] = {}
    lacking = []
    systems = [stated] if stated else list(WEEK_SYSTEMS)
    for system in systems:
        days = []
        for year, week in distinct:
            try:
                days.append(Week(year, week, "cdc" if system == "mmwr" else "iso").enddate().toordinal())
            except ValueError:
                lacking.append(f"{year} has no week {week} in {_SHORT_NAMES[system]}")
                break
        else:
            readings[system] = days
    if not readings:
        raise InputError(f"{', and '.join(lacking)}.", "weeks")
    hinted = "mmwr" if mentions(heading, ("mmwr", "mmwrweek", "cdc", "epi", "epiweek")) else "iso"
    system = min(readings, key=lambda each: (sum(b - a > 7 for a, b in pairwise(readings[each])), each != hinted))
    if not stated:
        notes.append(f"Weeks were read as {WEEK_SYSTEMS[system]}.")
    day_of = dict(zip(distinct, readings[system], strict=True))
    return [day_of[week] for week in weeks]
