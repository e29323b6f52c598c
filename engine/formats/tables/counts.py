"""Case counts from a file: a row for each time, a column for each date, or a row for each case."""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.errors import naming
from contagraph.engine.formats.options import ALL, Ambiguous, CountsOptions
from contagraph.engine.formats.tables.count_columns import (
    AMOUNT_SCORE,
    GAPS,
    are_running_totals,
    case_score,
    count_columns,
    is_label,
    says_new,
)
from contagraph.engine.formats.tables.count_times import (
    DATE_WORDS,
    TIME_WORDS,
    YEAR_WORDS,
    RowTimes,
    dates_of,
    row_times,
)
from contagraph.engine.formats.tables.strata import ADDED_UP, PLACES, Strata, first_repeat, is_total
from contagraph.engine.formats.tables.weeks import week_of
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.dates import is_date
from contagraph.engine.formats.text.table_reader import read_table
from contagraph.engine.formats.text.texttable import TextTable, first_true
from contagraph.engine.formats.text.vocabulary import mentions

HEADINGS = (*TIME_WORDS, *YEAR_WORDS, *PLACES, *str.split("cases count counts value values confirmed active lat long"))
_PERSON = str.split("id case patient name initials no nr number record uid fall cas caso")


@dataclass(frozen=True, eq=False)
class Counts:
    """One series of counts, in order of time.

    The window shows it, with the other columns and places that could be chosen. `keys` then turns it into the part of a
    study that holds the observations.
    """

    times: Floats  # the ordinals of the dates, if it is dated
    values: Floats  # NaN where a count is missing
    dated: bool
    totals: bool = False  # these are running totals
    notes: tuple[str, ...] = ()
    # How the file was read, and what else it offers:
    of_cases: bool = False  # each row is a case
    weekly: bool = False
    column: str = ""
    columns: tuple[str, ...] = ()
    time_column: str = ""
    time_columns: tuple[str, ...] = ()
    places: tuple[str, ...] = ()

    @property
    def of_new_cases(self) -> bool:
        """Whether the file shows that these are cases as they arose, and not the number who were ill."""
        return self.totals or self.of_cases or says_new(self.column)

    def keys(self, cumulative: bool) -> dict[str, Any]:
        """As keys of a fit. The first date is one period after time 0, so that its count has a period to fall in."""
        times = self.times
        values = self.values
        origin = None
        if self.dated:
            # The usual time between counts. Skipped dates only lengthen it, so it is taken below the median.
            period = float(np.quantile(np.diff(times), 0.4, method="lower")) if len(times) > 1 else 1.0
            origin = date.fromordinal(max(int(times[0] - period), 1))
            # A count after skipped dates is of its own period, not of the whole gap.
            gaps = np.flatnonzero(np.diff(times) >= 1.5 * period) + 1
            times = np.insert(times, gaps, times[gaps] - period)
            values = np.insert(values, gaps, np.nan)
            times = times - origin.toordinal()
        return {
            "times": times.tolist(),
            "values": [None if np.isnan(value) else value for value in values.tolist()],
            "cumulative": cumulative,
            "origin": origin and origin.isoformat(),
            "notes": self.notes,
        }


def read_counts(path: Path, options: CountsOptions, observed: str | None = None) -> Counts:
    """`observed` is the compartment that was counted, and None for new cases. A column headed like it is preferred."""
    counts = _read(path, options, observed)
    for name in options.minus:
        other = _read(Path(name), options, observed)
        times, mine, theirs = np.intersect1d(counts.times, other.times, return_indices=True)
        if not len(times) or other.dated != counts.dated:
            raise InputError(f"{path.name} and {Path(name).name} have no times in common.")
        values = counts.values[mine] - other.values[theirs]
        totals = bool(options.cumulative)
        counts = replace(counts, times=times, values=values, totals=totals, notes=counts.notes + other.notes)
    return counts


def _read(path: Path, options: CountsOptions, observed: str | None) -> Counts:
    """One file. Its layout is told first, and then whether its counts are running totals."""
    table = read_table(path, options, HEADINGS)
    table.drop_header_note()
    if not len(table):
        raise InputError(f"{table.name} has no counts under its header.")
    dated = [k for k, heading in enumerate(table.header) if is_date(heading) or week_of(heading)]
    with naming(table.name):
        if len(dated) >= 3:
            counts = _read_wide(table, dated, options)
        elif options.each_row == "case" or (
            options.each_row is None and options.column is None and _lists_cases(table)
        ):
            counts = _read_line_list(table, options)
        else:
            counts = _read_long(table, options, observed)
    limits.at_most(len(counts.times), limits.COUNTS, "counts")
    if not np.isfinite(counts.values).any():
        raise InputError(f"{table.name} has no counts in the rows and the column that were read.")
    totals = options.cumulative
    if totals is None:
        asked = observed is None and not options.minus
        totals = counts.totals or (
            not counts.of_cases and are_running_totals(table.name, counts.column, counts.values, asked, table.notes)
        )
    values = counts.values * (options.scale or 1)
    if observed is None and totals and not options.minus:
        values = _without_lapses(values, table.notes)
    elif observed and not options.cumulative and not options.minus and (totals or counts.of_cases):
        kind = "running totals" if totals else "new cases"
        table.notes.append(
            f"These seem to be {kind}, but are fitted as the number in {observed}. Observe a flow instead."
        )
    return replace(counts, values=values, totals=totals, notes=tuple(table.notes))


def _without_lapses(totals: Floats, notes: list[str]) -> Floats:
    """A total that drops by half and is soon back was not reported in full. Its return would count as new cases."""
    kept = totals.copy()
    highest = np.fmax.accumulate(totals)
    for k in np.flatnonzero(totals < highest / 2).tolist():
        if (totals[k + 1 : k + 4] >= highest[k]).any():
            kept[k] = np.nan
    if lapses := int(np.isnan(kept).sum() - np.isnan(totals).sum()):
        notes.append(f"Left out {counted(lapses, 'running total')} that fell far below those before and after.")
    return kept


def _read_wide(table: TextTable, dated: list[int], options: CountsOptions) -> Counts:
    """The Johns Hopkins layout. A country's provinces are added up."""
    headings = [table.header[k] for k in dated]
    days, weekly = dates_of(headings, "", options, table.notes)
    for heading, day in zip(headings, days.tolist(), strict=True):
        if np.count_nonzero(days == day) != 1:
            raise InputError(f"the heading “{heading}” is not a date, or is there twice.")
    block = table.block(dated, np.nan, GAPS)
    labels = [k for k in range(dated[0]) if is_label(table, k)]
    strata = Strata(table, labels, np.zeros(len(table), np.int32), block)
    places = _choose_rows(table, strata, options)
    order = np.argsort(days)
    values = block[strata.kept].sum(axis=0)[order]
    # No heading says what the numbers are, so they are running totals if they hardly ever fall.
    rising = np.isfinite(values).any() and np.mean(np.diff(values[~np.isnan(values)], prepend=0) >= 0) > 0.95
    return Counts(days[order], values, True, bool(rising), weekly=weekly, column="the row", places=places)


def _read_long(table: TextTable, options: CountsOptions, observed: str | None) -> Counts:
    """A row for each time, or for each time and place, age or sex."""
    if table.width < 2:
        raise InputError("Two columns are needed: the date or time, and the count.")
    when = row_times(table, options, of_cases=False)
    free = [k for k in range(table.width) if k not in when.columns and not table.lacks_heading(k)]
    labels = [k for k in free[:200] if is_label(table, k)]
    about_time = [
        k
        for k in free
        if table.header and {*TIME_WORDS, *YEAR_WORDS, "index"}.issuperset(vocabulary.words_of(table.heading(k)))
    ]
    numeric = [k for k in free if k not in labels and k not in about_time] or free
    if not numeric:
        raise InputError("There is no column of counts. If each row is a case, state that.", "each_row")
    columns = count_columns(table, numeric, options.column, observed)
    values = table.block(columns, np.nan, GAPS).sum(axis=1)
    undated = np.isnan(when.values)
    # A few rows without a date are left out. If most lack one, it is the wrong column, or the dates were merged cells.
    if undated.mean() > 0.5 and (row := first_true(undated & ~np.isnan(values))) is not None:
        raise table.error(row, "the date or time is missing.")
    if undated.all():
        raise InputError(f"No row has a “{when.heading}”.", "time_column")
    table = table.without(undated, "without a date")
    values = values[~undated]
    times, cells = np.unique(when.values[~undated], return_inverse=True)
    labels = [k for k in labels if k not in columns]
    strata = Strata(table, labels, cells, values)
    places = _choose_rows(table, strata, options)
    if options.each_row is None:
        _refuse_repeats(
            table.only(strata.kept), sorted({*labels, *when.columns}), when, len(labels) + len(when.columns) > 2
        )
    present = np.unique(cells[strata.kept])
    sums = np.bincount(cells[strata.kept], values[strata.kept], len(times))
    return Counts(
        times[present],
        sums[present].astype(float),
        when.dated,
        weekly=when.weekly,
        column=table.heading(columns[0]) if len(columns) == 1 else ALL,
        columns=tuple(map(table.heading, dict.fromkeys([*numeric, *columns]))),
        time_column=when.heading,
        time_columns=when.others,
        places=places,
    )


def _refuse_repeats(table: TextTable, columns: list[int], when: RowTimes, detailed: bool) -> None:
    """Two rows that nothing tells apart may be one row twice. In a `detailed` register, other numbers may do so."""
    codes = table.cells.coded(range(table.width) if detailed else columns)[1]
    if repeat := first_repeat(codes):
        row, earlier = repeat
        column = next(k for k in when.columns if table.heading(k) == when.heading)
        problem = f"“{table.text(column)[row]}” is on line {table.lines[earlier]} too."
        message = table.error(row, f"{problem} Remove one, or say whether each row is a count or a case.").message
        raise Ambiguous(message, "each_row", {"Add such rows up": "count", "Each row is one case": "case"}, named=True)


def _choose_rows(table: TextTable, strata: Strata, options: CountsOptions) -> tuple[str, ...]:
    """Narrow the rows down to the cases of one place, or of all. Returns the places that there are."""
    strata.state(options.rows)
    for k in strata.splitting():  # a column that says what was counted: cases, deaths or tests
        scores = {label: case_score(label) for label in strata.labels(k)}
        best = [label for label, score in scores.items() if score == max(scores.values()) > AMOUNT_SCORE]
        if len(best) == 1 and min(scores.values()) < 0 and not mentions(table.heading(k), PLACES):
            table.notes.append(f"Of “{table.heading(k)}”, the rows of “{best[0]}” were read.")
            strata.keep(k, best)
    # The places are under a heading for places, or else in the first column that splits the rows. Where a place has
    # both a name and a code, the names are offered.
    splitting = [k for k in strata.splitting() if not strata.is_personal(k)]
    columns = [k for k in splitting if mentions(table.heading(k), PLACES)]
    if not columns and splitting and not any(case_score(label) > AMOUNT_SCORE for label in strata.labels(splitting[0])):
        columns = splitting[:1]
    worded = [k for k in columns if not table.holds_numbers(k)] or columns
    worded = [k for k in worded if not mentions(table.heading(k), ("code", "iso", "id"))] or worded
    places = tuple(sorted({label for k in worded for label in strata.labels(k) if label}))
    place = options.place
    if place and not _keep_place(strata, [*columns[::-1], *strata.unsettled()], place) and place.casefold() != ALL:
        raise _which_place(f"{table.name} has no place “{place}”.{suggest(place, places)}", places)
    if not place and places and not any(map(is_total, places)):
        raise _which_place(f"{table.name} has several places. Name one, or “{ALL}” to add them up.", places)
    for k in [*worded, *columns]:
        if k in strata.splitting():
            strata.add_up(k)
    strata.settle(addable=(*PLACES, "code", "id"))
    return places


def _keep_place(strata: Strata, columns: Sequence[int], place: str) -> bool:
    """Keep the rows of a place, in the first of the columns that has it. Returns whether any does."""
    for k in columns:
        if found := [label for label in strata.labels(k) if label.casefold() == place.casefold()]:
            strata.keep(k, found)
            return True
    return False


def _which_place(message: str, places: Sequence[str]) -> Ambiguous:
    return Ambiguous(message, "place", {name: name for name in places} | {ADDED_UP: ALL}, named=True)


def _lists_cases(table: TextTable) -> bool:
    """A line list has no column of counts: any numbers in it tell of one person, as an id or an age does."""
    top = table.only(slice(2000))
    if table.width == 1:
        return is_date(top.text(0)[-1])
    headings = {k: table.heading(k) for k in range(min(table.width, 200))}
    scores = {k: case_score(heading) for k, heading in headings.items()}
    dates = [k for k, heading in headings.items() if mentions(heading, (*TIME_WORDS, *YEAR_WORDS))]
    ids = [k for k, heading in headings.items() if mentions(heading, _PERSON) and k not in dates and _is_id(top, k)]
    numeric = [k for k in headings if top.holds_numbers(k) and k not in ids and (k not in dates or scores[k] > 0)]
    amounts = [k for k in numeric if not is_label(top, k)]
    # A heading that sounds like a count settles it. Beside ids, “case number” and “infected by” are ids too.
    if any(scores[k] >= AMOUNT_SCORE - 1 and not (ids and mentions(headings[k], ("number", "by"))) for k in amounts):
        return False
    personal = any(mentions(heading, (*vocabulary.AGE, *vocabulary.SEX)) for heading in table.header)
    onset = any(mentions(heading, ("onset", "symptoms", "outcome")) for heading in table.header)
    repeats = any(len(set(top.text(k))) < len(top) for k in dates if mentions(headings[k], DATE_WORDS))
    if ids:
        return not amounts or personal or onset or repeats
    if amounts:  # a count that is split by age has every age on every date
        ages = [k for k in numeric if mentions(headings[k], vocabulary.AGE)]
        return bool(ages and dates) and len(set(top.text(ages[0]))) * len(set(top.text(dates[0]))) > 1.3 * len(top)
    counting = any(score > 0 for k, score in scores.items() if k not in dates)
    dated = bool(dates) or any(map(is_date, top.cells.row(0)))
    return dated and not counting and (not numeric or personal or repeats)


def _is_id(table: TextTable, column: int) -> bool:
    """Whether nearly every row has a value of its own. Under “case” or “number”, numbers must also count the rows."""
    texts = table.text(column)
    if len(set(texts)) < 0.9 * len(texts):
        return False
    if table.holds_numbers(column) and not mentions(table.heading(column), ("id", "uid", "patient", "record")):
        return (
            all(map(str.isdecimal, texts))
            and column == 0
            and np.ptp([int(text[:15]) for text in texts]) < 1.2 * len(texts)
        )
    return True


def _read_line_list(table: TextTable, options: CountsOptions) -> Counts:
    """A day, week or month without a row had no case."""
    when = row_times(table, options, of_cases=True)
    undated = np.isnan(when.values)
    table = table.without(undated, f"without a “{when.heading}”")
    days = np.floor(when.values[~undated])
    if not len(days):
        raise InputError(f"No row has a “{when.heading}”.", "time_column")
    labels = [k for k in range(min(table.width, 50)) if k not in when.columns and not table.holds_numbers(k)]
    strata = Strata(table, labels, np.zeros(len(table), np.int32), np.ones(len(table)))
    strata.state(options.rows)
    if options.place and options.place.casefold() != ALL and not _keep_place(strata, strata.unsettled(), options.place):
        raise InputError(f"There is no place “{options.place}”.", "place")
    days = days[strata.kept]
    limits.at_most(np.ptp(days), limits.COUNTS, "days between the first case and the last")
    times = np.arange(days.min(), days.max() + 1, 7 if when.weekly else 1)
    if when.dated and all(map(_ends_a_month, np.unique(days))):
        times = np.array(list(filter(_ends_a_month, times)))
    table.notes.append(f"Each row was read as one case: {counted(len(days), 'case')}, counted by “{when.heading}”.")
    return Counts(
        times,
        np.bincount(np.searchsorted(times, days), minlength=len(times)).astype(float),
        when.dated,
        of_cases=True,
        weekly=when.weekly,
        time_column=when.heading,
        time_columns=when.others,
    )


def _ends_a_month(ordinal: float) -> bool:
    day = date.fromordinal(int(ordinal))
    return day.day == monthrange(day.year, day.month)[1]
