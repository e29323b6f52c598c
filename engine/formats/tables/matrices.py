"""Contact matrices: how often one person of the row's group meets people of the column's."""

import re
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import naming
from contagraph.engine.formats.options import Ambiguous, ValuesOptions
from contagraph.engine.formats.tables.ages import are_ages, band_of, bands, first_ages, restore_age_bands
from contagraph.engine.formats.tables.strata import PLACES, YEARS, Strata, column_headed, first_repeat
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.headers import same_label
from contagraph.engine.formats.text.matrix import Matrix, matrix_of
from contagraph.engine.formats.text.table_reader import read_table
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.formats.text.vocabulary import mentions, some_of

# Headings of the group whose contacts are counted, and of the group that it meets.
_OWN = str.split("from participant participants part respondent ego contactor individual row exposed i")
_MET = str.split("to contact contacts contactee cotactee cnt alter column col j")
_RATES = str.split("contacts mean rate value m n")
Contacts = dict[str, dict[str, float]]


def as_contacts(rows: Sequence[str], columns: Sequence[str], matrix: Floats) -> Contacts:
    return {
        a: {b: rate for b, rate in zip(columns, row, strict=True) if rate}
        for a, row in zip(rows, matrix.tolist(), strict=True)
    }


def read_contacts(
    path: Path, options: ValuesOptions | None = None, present: Sequence[str] = (), notes: list[str] | None = None
) -> tuple[list[str], Contacts]:
    """The groups, and the contacts between them. Age bands take the spelling of the `present` nodes that they equal."""
    options = options or ValuesOptions()
    table = read_table(path, options, (*vocabulary.AGE, *PLACES, "setting", "contact", "participant"))
    with naming(table.name):
        if len(table.sheets) > 2 and options.sheet is None:
            message = f"There are several sheets: {some_of(table.sheets)}. Say which to read."
            raise Ambiguous(message, "sheet", {name: name for name in table.sheets})
        rows, columns, matrix = (
            _from_row_per_cell(table, options) or _from_stacked_matrices(table, options) or matrix_of(table)
        )
        rows, columns = _group_names(rows, columns, matrix.shape, present, table.notes)
    if notes is not None:
        table.drop_header_note()
        notes += dict.fromkeys(table.notes)
    return list(dict.fromkeys([*rows, *columns])), as_contacts(rows, columns, matrix * (options.scale or 1))


def _label_columns(table: TextTable) -> list[int]:
    """The columns that say what a row is about: those of words, and those of numbers that are headed as ages or groups.

    A heading with a number in it, such as “age 5-9”, is over one column of the matrix.
    """
    about = (*vocabulary.AGE, *YEARS, "group", "from", "to", "i", "j", "id")
    headed = [
        k
        for k, heading in enumerate(table.header)
        if mentions(heading, about) and not re.search(r"\d\d|\b\d", heading) and not mentions(heading, _RATES[:4])
    ]
    return [
        k
        for k in range(min(table.width, 30))
        if k in headed or (table.cells.filled(k).any() and not table.holds_numbers(k))
    ]


def _from_row_per_cell(table: TextTable, options: ValuesOptions) -> Matrix | None:
    """A row for each cell: two columns that draw on the same groups, and a number."""
    labels = _label_columns(table)
    texts = {k: set(table.cells.coded([k])[0]) for k in labels}
    ages = {k for k in labels if len(texts[k]) < 300 and are_ages(list(texts[k]))}
    pairs = [
        (a, b)
        for a, b in combinations(labels, 2)
        if len(texts[a]) > 1 and (2 * len(texts[a] & texts[b]) >= len(texts[a] | texts[b]) or {a, b} <= ages)
    ]
    numeric = [k for k in range(table.width) if k not in labels and not table.lacks_heading(k)]
    if not pairs or not numeric:
        return None
    own, met = max(pairs, key=lambda pair: len(texts[pair[0]]))
    if _is_own(table.heading(met)) > _is_own(table.heading(own)):
        own, met = met, own
    headed = [k for k in numeric if mentions(table.heading(k), _RATES)] or numeric
    if options.column is None and len(headed) > 1:
        choices = {table.heading(k): table.heading(k) for k in headed}
        raise Ambiguous(
            f"There are several columns of numbers: {some_of(list(choices))}. Say which to read.", "column", choices
        )
    values = table.numbers(column_headed(table, options.column, numeric, "column") if options.column else headed[0])
    (rows, row), (columns, column) = (table.cells.coded([k]) for k in (own, met))
    limits.at_most(len(rows) * len(columns), limits.KEPT_VALUES, "cells of a matrix")
    cells = row[:, 0] * len(columns) + column[:, 0]
    kept = _chosen_rows(table, [k for k in labels if k not in (own, met)], cells, values, options)
    table.notes.append(
        f"Each row gives the contacts of one person of “{table.heading(own)}” with those of “{table.heading(met)}”."
    )
    matrix = np.bincount(cells[kept], values[kept], len(rows) * len(columns)).reshape(len(rows), -1)
    used_rows = np.unique(row[kept])
    used_columns = np.unique(column[kept])
    return [rows[k] for k in used_rows], [columns[k] for k in used_columns], matrix[np.ix_(used_rows, used_columns)]


def _is_own(heading: str) -> int:
    """1 for a heading of those whose contacts are counted, −1 for one of those whom they meet, or 0."""
    return int(mentions(heading, _OWN)) - int(mentions(heading, _MET))


def _from_stacked_matrices(table: TextTable, options: ValuesOptions) -> Matrix | None:
    """A matrix for each country, year or setting, one below the other."""
    labels = [k for k in _label_columns(table) if k < 6]
    if len(labels) < 2 or not table.header:
        return None
    numeric = range(max(labels) + 1, table.width)
    columns = [table.heading(k) for k in numeric]
    # The rows are named in the column whose labels are most like the headings of the numbers.
    own = max(
        labels,
        key=lambda k: (sum(any(same_label(name, text) for name in columns) for text in set(table.text(k)[:200])), k),
    )
    rows, codes = table.cells.coded([own])
    values = table.block(numeric)
    kept = _chosen_rows(table, [k for k in labels if k != own], codes[:, 0], values, options)
    matrix = np.zeros((len(rows), len(columns)))
    np.add.at(matrix, codes[kept, 0], values[kept])
    used = np.unique(codes[kept])
    return [rows[k] for k in used], columns, matrix[used]


def _chosen_rows(table: TextTable, labels: list[int], cells: Ints, values: Floats, options: ValuesOptions) -> Bools:
    """The rows of the one country, year or setting that is read. `cells` numbers each row's place in the matrix."""
    strata = Strata(table, labels, cells, values)
    strata.state(options.rows)
    strata.settle(personal=False)
    kept = table.only(strata.kept)
    keys = np.column_stack([cells[strata.kept], kept.cells.coded(labels)[1]])
    if repeat := first_repeat(keys):
        raise kept.error(repeat[0], f"these groups are on line {kept.lines[repeat[1]]} too.")
    return strata.kept


def _group_names(
    rows: list[str] | None, columns: list[str] | None, shape: tuple[int, ...], present: Sequence[str], notes: list[str]
) -> tuple[list[str], list[str]]:
    """The names of the rows and the columns: the file's own, or the `present` age bands, or bands of equal width."""
    count = shape[0]
    # R and pandas number the rows and columns of a matrix that has no names.
    if count >= 7 and not set(rows or columns or ()) <= set(present):
        rows, columns = (None if _is_numbering(names) else names for names in (rows, columns))
    if shape != (count, count) and not (rows and columns):
        raise InputError(f"A contact matrix must be square, not {count} × {shape[1]}.")
    if names := rows or columns:
        rows = _spelled_like(restore_age_bands(rows or names, notes), present)
        return rows, _spelled_like(restore_age_bands(columns or names, notes), [*rows, *present])
    ages = first_ages(present)
    if ages and len(ages) == count:
        names = [name for _, name in sorted(zip(ages, present, strict=True))]
    elif count >= 7:  # published matrices reach old age in bands of 1, 5 or 10 years
        years = 5 if count > 11 else 10
        names = bands(count, 1 if count > 30 else years)
    else:
        raise InputError("The matrix does not name its groups. Add their names as a first row and a first column.")
    notes.append(f"The matrix has no labels: read as ages {names[0]}, {names[1]}, … {names[-1]}.")
    return names, names


def _is_numbering(names: list[str] | None) -> bool:
    """0, 1, 2, … or 1, 2, 3, …, perhaps after R's X or V."""
    numbers = [name.lstrip("XV") for name in names or ()]
    return any(numbers == [str(k + first) for k in range(len(numbers))] for first in (0, 1))


def _spelled_like(names: list[str], others: Sequence[str]) -> list[str]:
    """The names as the `others` spell them, if each has a match: “[0,5)” and R's “X0.4” are “0-4”.

    The last band matches by its start alone, since one table's “75-79” is another's “75+”.
    """
    if set(names) <= set(others):
        return names
    if are_ages(names):
        spelled = {band_of(other): other for other in reversed(others)}
        starts = {band.first: other for band, other in spelled.items() if band}
        found = [
            spelled.get(band) or (starts.get(band.first) if name == names[-1] else None)
            for name in names
            if (band := band_of(name))
        ]
    else:
        found = [next((other for other in others if same_label(name, other)), None) for name in names[:200]]
    matched = [name for name in found if name]
    return matched if len(set(matched)) == len(names) else names
