"""A number for each name, such as the people of each town or age band, from tables as offices publish them."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import naming
from contagraph.engine.formats.options import ALL, Ambiguous, ValuesOptions
from contagraph.engine.formats.tables.ages import (
    are_ages,
    band_of,
    first_ages,
    restore_age_bands,
    summed_into,
    without_overlaps,
)
from contagraph.engine.formats.tables.strata import (
    FEMALE,
    MALE,
    PLACES,
    YEARS,
    Strata,
    column_headed,
    first_repeat,
    is_total,
)
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.table_reader import read_table
from contagraph.engine.formats.text.texttable import TextTable, first_true
from contagraph.engine.formats.text.vocabulary import loosely, mentions, some_of

_NAMES = str.split("name node town city place community province region group class room id")
_VALUES = str.split(
    "population pop inhabitants residents size people persons poblacion einwohner bevolkerung bevoelkerung habitantes "
    "popolazione value count"
)
_NO_PEOPLE = str.split("density percent pct share rate ratio growth change area km median lat lon latitude longitude")
_CODES = str.split("id code index fips iso locid varid span start sort order")
_THOUSANDS = re.compile(r"(?i)thousands|tausend|milliers|en miles|['’(]000s?\b|in 1[ ,.]?000\b")


def read_values(
    path: Path, options: ValuesOptions | None = None, names: Sequence[str] = (), notes: list[str] | None = None
) -> dict[str, float]:
    """The number for each name. What is guessed is added to `notes`.

    `names` are the nodes that want a number, if they are known. Ages are then added up into their bands.
    """
    options = options or ValuesOptions()
    table = read_table(path, options, (*_VALUES, *vocabulary.AGE, *vocabulary.SEX, *PLACES, "year", "male", "female"))
    if table.width < 2 or not len(table):
        raise InputError(f"{table.name}: expected rows with a name and a number.")
    with naming(table.name):
        values = _under_node_names(_by_name(table, options, names), names, table.notes)
    if notes is not None:
        table.drop_header_note()
        notes += dict.fromkeys(table.notes)
    return values


def _by_name(table: TextTable, options: ValuesOptions, names: Sequence[str]) -> dict[str, float]:
    """The people under each of the file's own labels.

    The labels run down a column, or `across` the header where that has age bands and no row is named like a node. Rows
    that share a label, one for each sex or year, are chosen or added up by `Strata`.
    """
    filled = [k for k in range(table.width) if table.cells.filled(k).any()]
    if table.header and not table.header[0] and table.text(0)[:2] in (["0", "1"], ["1", "2"]) and len(filled) > 2:
        filled = filled[1:]  # row numbers, from R or pandas
    labels = [k for k in filled if not table.holds_numbers(k) or _heads_labels(table.heading(k))]
    ages = [k for k in filled if k not in labels and table.header and band_of(table.heading(k))]
    ages = ages if are_ages([table.heading(k) for k in ages]) or first_ages([table.heading(k) for k in ages]) else []
    name = _name_column(table, filled, labels, names)
    across = bool(ages) and options.column is None and not {*map(loosely, names)} & {*map(loosely, table.text(name))}
    across = across and (bool(names) or len(table) == 1)
    numeric = [k for k in filled if k not in labels and k != name]
    if across:
        columns = ages
    else:
        columns = _value_columns(table, numeric or [k for k in filled if k != name][-1:], ages, options.column)
        # A line such as “Source: Census” may stand below the table.
        lone = (table.cells.widths == 1) & (
            np.arange(len(table)) > np.flatnonzero(table.cells.widths > 1).max(initial=0)
        )
        table = table.without(
            lone & np.array([text not in names and not band_of(text) for text in table.text(0)]), "below the table"
        )
    block = table.block(columns, np.nan, ("", "-", "–", ":", "..", "na"))
    keys, cells = ([""], np.zeros((len(table), 1), np.int32)) if across else table.cells.coded([name])
    strata = Strata(table, [k for k in labels if k not in columns and (across or k != name)], cells[:, 0], block)
    strata.state(options.rows)
    splitting = strata.splitting()
    strata.settle()
    table = table.only(strata.kept)
    block = block[strata.kept]
    cells = cells[strata.kept, 0]
    _refuse_faults(table, name, splitting, block, columns)
    block = block * _scale(table, columns, block, options.scale)
    if across:
        return dict(
            zip(
                restore_age_bands([table.heading(k) for k in ages], table.notes),
                block.sum(axis=0).tolist(),
                strict=True,
            )
        )
    sums = np.bincount(cells, block.sum(axis=1), len(keys))
    used = np.unique(cells).tolist()
    return dict(zip(restore_age_bands([keys[k] for k in used], table.notes), sums[used].tolist(), strict=True))


def _heads_labels(heading: str) -> bool:
    """Ages, years and codes are numbers that say what a row is about. “Age 5” and “Year 2021” head people."""
    about = mentions(heading, (*vocabulary.AGE, *vocabulary.SEX, *YEARS, *_CODES))
    return about and not mentions(heading, _VALUES) and not is_total(heading) and not re.search(r"\d\d|\b\d", heading)


def _name_column(table: TextTable, filled: list[int], labels: list[int], names: Sequence[str]) -> int:
    """The column that has the wanted names; or else that of ages, that headed as names, or the first of words."""
    top = table.only(slice(20_000))
    texts = {k: top.cells.coded([k])[0] for k in (labels or filled[:1])[:30]}
    texts |= {k: top.cells.coded([k])[0] for k in filled[:1]}
    wanted = {loosely(name) for name in names}
    matches = {k: len(wanted.intersection(map(loosely, own))) for k, own in texts.items()}
    ages = [
        k
        for k, own in texts.items()
        if len(own) > 1 and (mentions(table.heading(k), vocabulary.AGE) or (len(own) < 300 and are_ages(own)))
    ]
    ages.sort(key=lambda k: (-len(texts[k]), table.holds_numbers(k)))
    if ages and (not max(matches.values()) or are_ages(names)):
        return ages[0]
    if max(matches.values()):
        return max(matches, key=matches.__getitem__)
    worded = [k for k in labels if not table.holds_numbers(k)]
    varied = [k for k in worded if len(texts.get(k, ())) > 1] or worded
    named = table.find(*_NAMES, *PLACES, taken=set(range(table.width)) - set(varied or filled))
    return next(k for k in (named, *varied, *labels, *filled) if k is not None)


def _value_columns(table: TextTable, numeric: list[int], ages: list[int], stated: str | None) -> list[int]:
    """The columns that add up to a row's people: the total, the two sexes, or all ages."""
    if stated is not None:
        return (
            numeric
            if stated.casefold() == ALL and table.find(ALL) is None
            else [column_headed(table, stated, numeric, "column")]
        )
    if not numeric:
        raise InputError("Expected rows with a name and a number.")
    people = [
        k for k in numeric if not mentions(table.heading(k), _NO_PEOPLE) and "%" not in table.heading(k)
    ] or numeric
    males, females = (
        [k for k in people if mentions(table.heading(k), sex) and k not in ages] for sex in (MALE, FEMALE)
    )
    whole = [k for k in people if k not in (*males, *females, *ages)]
    totals = [k for k in whole if is_total(table.heading(k)) or mentions(table.heading(k), vocabulary.TOTALS)]
    headed = [k for k in whole if mentions(table.heading(k), _VALUES)]
    found = [k for k in totals if k in headed] or headed or totals
    if not found and ages:
        tiles = without_overlaps([table.heading(k) for k in ages])
        return [k for k in ages if table.heading(k) in tiles]
    if not found and len(males) == len(females) == 1:
        table.notes.append(f"“{table.heading(males[0])}” and “{table.heading(females[0])}” were added up.")
        return males + females
    found = found or whole or people
    # “Population” wins over “Urban population”, but not where the columns are of different years.
    plain = [k for k in found if vocabulary.key_of(table.heading(k)) in _VALUES]
    if len(plain) == 1 and not any(re.search(r"\d{4}", table.heading(k)) for k in found):
        found = plain
    if len(found) > 1:
        headings = [table.heading(k) for k in found]
        if all(re.search(r"\d{4}", heading) for heading in headings):
            headings.sort(reverse=True)  # the latest year first
        message = f"There are several columns of numbers: {some_of(headings, 8)}. Say which to read."
        raise Ambiguous(message, "column", {heading: heading for heading in headings})
    if len(numeric) > 1:
        table.notes.append(f"The numbers were taken from “{table.heading(found[0])}”.")
    return found


def _refuse_faults(table: TextTable, name: int, labels: list[int], block: Floats, columns: list[int]) -> None:
    if (row := first_true(~table.cells.filled(name))) is not None:
        raise table.error(row, "the name is missing.")
    if len(gaps := np.argwhere(np.isnan(block))):
        raise table.error(gaps[0, 0], f"a number is missing ({table.heading(columns[gaps[0, 1]])}).")
    if repeat := first_repeat(table.cells.coded([name, *labels])[1]):
        raise table.error(repeat[0], f"“{table.text(name)[repeat[0]]}” is given twice.")
    table.refuse_error_cells([name])


def _scale(table: TextTable, columns: list[int], block: Floats, stated: float | None) -> float:
    if stated:
        return stated
    above = [*map(table.heading, columns), *(cell for row in table.titles for cell in row)]
    if any(map(_THOUSANDS.search, above)):
        table.notes.append("The table says that it counts in thousands, so its numbers were multiplied by 1,000.")
        return 1000
    if (block % 1).any() and any(mentions(heading, _VALUES[:6]) for heading in above):
        table.notes.append("The populations are not whole numbers. If they are thousands, state a scale of 1000.")
    return 1


def _under_node_names(values: dict[str, float], names: Sequence[str], notes: list[str]) -> dict[str, float]:
    """Under the nodes' own names, and without any row that is the sum of the others."""
    if set(values) == set(names):
        return values
    everyone = sum(values.values())
    for k, (label, value) in enumerate(list(values.items())):
        # A first or last row that equals all the others, but for rounding, is their total whatever it is called.
        sums_up = (
            bool(names) and len(values) > 2 and abs(everyone - 2 * value) <= 0.001 * value and k in (0, len(values) - 1)
        )
        if label not in names and len(values) > 1 and (is_total(label) or (sums_up and not band_of(label))):
            notes.append(f"Left out “{label}”, which is a total.")
            del values[label]
    if set(values) != set(names) and (summed := summed_into(names, values, notes)):
        return summed
    from_birth = any(band.first == 0 for band in map(band_of, values) if band)
    if not names and from_birth and are_ages(list(values)):
        return summed_into(list(without_overlaps(list(values))), values, notes) or values
    spelled = {loosely(name): name for name in names if name not in values}
    known = set(names)
    return {label if label in known else spelled.pop(loosely(label), label): value for label, value in values.items()}
