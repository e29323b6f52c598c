"""Contacts with times: added up, cut into steps, or kept as unbroken contacts."""

import re
from dataclasses import replace

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.networks.column_roles import ColumnRoles
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.dates import DAY, ORDERS, SERIAL_DAYS, seconds_of
from contagraph.engine.formats.text.texttable import TextTable, first_true

USUAL_TICK = 20.0  # seconds, as SocioPatterns' badges record them
SECONDS_PER = {"seconds": 1, "minutes": 60, "hours": 3600, "days": DAY}
NIGHT = 6 * 3600  # a silence this long parts two days


def over_time(links: Links, table: TextTable, roles: ColumnRoles, options: ReadOptions, found: ImportDetails) -> Links:
    """The links of a table that has a column of times.

    A row weighs what its own column says, or the seconds up to its end, or else one tick. Rows of one pair then add up:
    over the whole file, within each step, or within each unbroken contact.
    """
    found.kind = "Timed contact list"
    tick = options.tick or USUAL_TICK
    unit = SECONDS_PER[options.time_unit or _likely_unit(table, roles["time"])]
    times = seconds_in(table, roles["time"], unit)
    if not len(times):
        return links
    if (row := first_true(np.abs(times) > 1e15)) is not None:
        raise table.error(row, f"the time {times[row]:g} is too large to be seconds.")
    one_tick_each = "weight" not in roles and "end" not in roles
    found.in_seconds = "weight" not in roles
    found.days = count_days(times)
    if "signal" in roles and not options.directed:
        # Two devices that see each other in one scan are one contact.
        _, first = np.unique(
            np.column_stack([links.pair_keys(directed=False), times.astype(np.int64)]), axis=0, return_index=True
        )
        if one_tick_each and len(first) < len(times):
            found.notes.append(f"Scans that repeat a pair at the same time ({len(times) - len(first):,}) count once.")
            links = links[np.sort(first)]
            times = times[np.sort(first)]
    if one_tick_each:
        links = replace(links, weight=np.full(len(times), tick))
        _note_ticks(times, tick, found.notes)
    elif "weight" not in roles:
        links = replace(links, weight=seconds_in(table, roles["end"], unit) - times)
        if (row := first_true(links.weight < 0)) is not None:
            raise table.error(row, f"the contact ends before it starts: “{table.shown(row)}”.")
        found.notes.append("Each row is a contact from its time to its end, and weighs that many seconds.")
    if options.step_seconds:
        links = _in_steps(links, times, options.step_seconds, found.notes)
    directed = bool(options.directed) or (links.one_way is not None and bool(np.any(links.one_way)))
    if options.each_contact:
        return _unbroken(links, times, tick, directed) if one_tick_each else links
    return links if isinstance(links.one_way, np.ndarray) else links.merged(directed)


def scan_interval(table: TextTable, column: int) -> float | None:
    """The seconds between scans, where all times are whole multiples of it apart.

    Times that keep to no beat have a common divisor of 1 or 2, and so one under 5 is not believed.
    """
    gaps = np.diff(np.unique(seconds_in(table, column, 1)))
    interval = int(np.gcd.reduce(np.clip(gaps, 0, 1e15).astype(np.int64)))
    return float(interval) if 5 <= interval <= 3600 else None


def _likely_unit(table: TextTable, column: int) -> str:
    """A spreadsheet counts days from 1900, with the time of day as their fraction."""
    if not len(table) or not table.holds_numbers(column):
        return "seconds"
    times = table.numbers(column)
    # Seconds of the day run through the same range as such days, but have one decimal at most.
    fractions = (times * 10 % 1 > 1e-6).any() or vocabulary.mentions(table.heading(column), ("date", "datetime"))
    if fractions and SERIAL_DAYS[0] < times.min() and times.max() < SERIAL_DAYS[1] and np.ptp(times) < 2000:
        table.notes.append(f"Times such as {times[0]:.10g} were read as a spreadsheet's days, not as seconds.")
        return "days"
    return "seconds"


def seconds_in(table: TextTable, column: int, unit: int) -> Floats:
    """A column of numbers of `unit` seconds, times of day, or dates with or without a time."""
    if table.holds_numbers(column):
        return table.numbers(column) if unit == 1 else np.round(table.numbers(column) * unit)
    texts, codes = table.cells.coded([column])
    readings = [np.array([seconds_of(text, order) for text in texts]) for order in ORDERS]
    best, other = sorted(readings, key=lambda seconds: np.isnan(seconds).sum())
    if (bad := first_true(np.isnan(best))) is not None:
        raise table.error(int((codes[:, 0] == bad).argmax()), f"“{texts[bad][:60]}” is not a time or a date.")
    doubtful = None if np.isnan(other).any() else first_true(best != other)
    # On a single day the order changes nothing, and only day-first dates have points.
    if doubtful is not None and np.ptp(best // DAY) and not re.match(r"\d+\.", texts[doubtful]):
        raise InputError(f"in “{texts[doubtful]}”, day or month may come first. Write dates as 2024-01-31.")
    return best[codes[:, 0]]


def count_days(times: Floats) -> int:
    """Days with any contact. The clock may start at any hour, so each stretch between nights is measured."""
    times = np.unique(times)
    breaks = np.flatnonzero(np.diff(times) > NIGHT)
    starts = times[np.append(0, breaks + 1)]
    ends = times[np.append(breaks, -1)]
    by_stretch = int(np.maximum(1, np.round((ends - starts) / DAY)).sum())
    return min(by_stretch, len(np.unique(times // DAY)))


def _note_ticks(times: Floats, tick: float, notes: list[str]) -> None:
    notes.append(f"Read as a timed contact list: each row is {tick:g} seconds of contact.")
    gaps = np.diff(np.unique(times))
    if len(gaps) >= 10 and not np.isclose(gaps.min(), tick):
        notes.append(f"The closest times are {gaps.min():g} apart. If a row lasts that long, state it as the tick.")


def _in_steps(links: Links, times: Floats, length: float, notes: list[str]) -> Links:
    """Steps begin at multiples of their length, as days do at midnight. Short ones repeat after whole days."""
    cycle = DAY if DAY % length == 0 and times.max() - times.min() > DAY / 2 else length
    with np.errstate(all="ignore"):
        first = times.min() // length
        steps = times // length - first
        period = np.ceil((steps.max() + 1) * length / cycle - 1e-9) * round(cycle / length)
    if not period <= limits.STEPS:  # also if it is NaN
        raise InputError(f"Steps of {length:g} seconds are too many: the limit is {limits.STEPS:,}.", "step_seconds")
    empty = int(period) - len(np.unique(steps))
    quiet = f" Steps without any contact: {empty:,}." if empty else ""
    notes.append(f"Cut into {counted(int(period), 'step')} of {length:,g} seconds, which then repeat.{quiet}")
    return replace(links, step=steps.astype(np.int32), period=int(period))


def _unbroken(links: Links, times: Floats, tick: float, directed: bool) -> Links:
    """Rows of one pair that follow each other without a gap are one contact."""
    keys = links.pair_keys(directed)
    order = np.lexsort((times, keys))
    starts = np.flatnonzero(np.append(True, (np.diff(keys[order]) != 0) | (np.diff(times[order]) > tick * 1.001)))
    return replace(links[order[starts]], weight=np.add.reduceat(links.weight[order], starts))
