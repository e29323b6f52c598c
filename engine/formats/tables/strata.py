"""Tables that are split by place, age, sex, year or anything else: which rows to read, and which to add up.

Ages and sexes add up, unless their total has rows of its own. For anything else the user is asked.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.formats.options import ALL, Ambiguous, TableOptions
from contagraph.engine.formats.tables.ages import are_ages, band_of, restore_age_bands, without_overlaps
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.dates import is_date
from contagraph.engine.formats.text.table_reader import read_table
from contagraph.engine.formats.text.texttable import TextTable, first_true
from contagraph.engine.formats.text.vocabulary import key_of, mentions, some_of

ADDED_UP = "All, added up"
PLACES = str.split(
    "place location country countries region state province area county city town district municipality geo geography "
    "jurisdiction nation land bundesland landkreis kreis gemeinde ort pays departement commune pais provincia regione "
    "estado municipio ccaa fips iso nuts continent"
)
YEARS = str.split("year years time period date jahr annee ano anno jaar ar")
MALE = {*str.split("m male males men man mannlich manner hommes homme hombres maschi masculin masculino boys")}
FEMALE = {
    *str.split("f w female females women woman weiblich frauen femmes femme mujeres femmine feminin femenino girls")
}
_EVERYONE = {*vocabulary.TOTALS, *str.split("all alle both insgesamt ensemble tous todos todas ambos overall persons")}
# Words that may follow “all” or “total” and leave it a total.
_KINDS = str.split("age ages aged sex sexes group groups population people persons areas regions years cases")


def is_total(label: str) -> bool:
    """As “Total”, “All ages” and “Both sexes” are, and “All Saints” is not."""
    words = [word for word in vocabulary.words_of(label) if word not in _KINDS or word == "persons"]
    return (bool(words) and _EVERYONE.issuperset(words)) or band_of(label) == (0, np.inf)


def column_headed(table: TextTable, stated: str, among: Sequence[int], key: str) -> int:
    """The column that the user named. The choices are offered if there is none."""
    for k in range(table.width):
        if table.heading(k).casefold() == stated.strip().casefold():
            return k
    names = [table.heading(k) for k in among]
    hint = suggest(stated, names) or f" The columns are: {some_of(names, 20)}."
    raise Ambiguous(
        f"{table.name} has no column “{stated}”.{hint}",
        key,
        {} if key == "rows" else {name: name for name in names},
        named=True,
    )


def first_repeat(keys: Ints) -> tuple[int, int] | None:
    """The first row of `keys` that equals an earlier one, and that one."""
    _, first, kinds = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    earliest = first[kinds.ravel()]
    row = first_true(earliest != np.arange(len(keys)))
    return None if row is None else (row, int(earliest[row]))


class TableContents(NamedTuple):
    sheets: Sequence[str]
    columns: list[str]  # the headings over numbers
    labels: dict[str, list[str]]  # for the first few columns whose values repeat, those values


def table_contents(path: Path, options: TableOptions) -> TableContents:
    """What there is to choose from in a file."""
    table = read_table(path, options, (*PLACES, *YEARS, *vocabulary.AGE, *vocabulary.SEX))
    numeric = [k for k in range(min(table.width, 300)) if table.holds_numbers(k)]
    labels: dict[str, list[str]] = {}
    for k, heading in enumerate(table.header[:30]):
        if (k not in numeric or key_of(heading) in YEARS or mentions(heading, ("id", "code"))) and len(labels) < 6:
            texts = sorted(filter(None, table.cells.coded([k])[0]))
            if 1 < len(texts) <= 5000 and not is_date(texts[0]) and (len(texts) < len(table) or len(numeric) > 5):
                labels[heading] = texts
    return TableContents(table.sheets, [table.heading(k) for k in numeric if table.heading(k) not in labels], labels)


class Strata:
    """Narrows a table down to the rows that add up. `kept` flags them.

    `cells` numbers what each row is about, such as its date: a column matters only if it splits one such cell.
    `values` are the rows' numbers, by which a total is recognised whatever its name.

    Each of the `columns` starts unsettled, and is settled once: by `state` as the user says, by `keep` or `add_up` as
    the reader sees fit, and by `settle` for all that still split a cell. The reader then sums the kept rows of each
    cell.
    """

    def __init__(self, table: TextTable, columns: Sequence[int], cells: Ints, values: Floats) -> None:
        self._table = table
        self._cells = cells
        self._values = np.nan_to_num(values if values.ndim > 1 else values[:, None])
        self._open = {k: table.cells.coded([k]) for k in columns}  # those that are not yet settled
        self.kept: Bools = np.ones(len(table), bool)

    def labels(self, column: int) -> list[str]:
        """The labels that the kept rows have in an unsettled column."""
        texts, codes = self._open[column]
        return [texts[code] for code in np.unique(codes[self.kept]).tolist()]

    def splitting(self) -> list[int]:
        """The unsettled columns in which two kept rows of one cell differ."""
        cells = self._cells[self.kept].astype(np.int64)
        count = len(np.unique(cells))
        return [
            k
            for k, (texts, codes) in self._open.items()
            if len(np.unique(cells * len(texts) + codes[self.kept, 0])) > count
        ]

    def unsettled(self) -> list[int]:
        return list(self._open)

    def state(self, stated: Mapping[str, str]) -> None:
        """Settle the columns for which the user has named a label, or ALL."""
        for heading, label in stated.items():
            column = column_headed(self._table, heading, list(self._open), "rows")
            self._open.setdefault(column, self._table.cells.coded([column]))
            labels = self.labels(column)
            if match := [each for each in labels if vocabulary.loosely(each) == vocabulary.loosely(label)]:
                self.keep(column, match)
            elif label.casefold() == ALL:
                self.add_up(column)
            else:
                message = f"{self._table.name} has no row whose “{heading}” is “{label}”.{suggest(label, labels)}"
                raise Ambiguous(message, "rows", {each: {heading: each} for each in labels if each}, named=True)

    def keep(self, column: int, labels: Collection[str]) -> None:
        """Settle a column by keeping the rows that have these labels."""
        texts, codes = self._open.pop(column)
        wanted = set(labels)
        self.kept = self.kept & np.array([text in wanted for text in texts])[codes[:, 0]]

    def add_up(self, column: int) -> None:
        """Nothing counts twice: a total stands for its parts, and age bands do not overlap."""
        heading = self._table.heading(column)
        labels = self.labels(column)
        if (total := self._total(column)) is not None:
            self._table.notes.append(f"Of “{heading}”, the rows of “{total}” were read, which are the total.")
            labels = [total]
        elif len(labels) > 1:
            if self._are_ages(column):
                labels = self._each_age_once(labels)
            self._table.notes.append(
                f"The rows of each “{heading}” were added up: {some_of([*filter(None, labels)], 4)}."
            )
        self.keep(column, labels)

    def settle(self, addable: Collection[str] = (), personal: bool = True) -> None:
        """Add up what plainly adds up, or is headed by an `addable` word, and ask about what remains.

        The people of each age and sex add up. Their rates do not: for those, `personal` is false.
        """
        while columns := self.splitting():
            column = next((k for k in columns if self.is_personal(k)), columns[0])
            heading = self._table.heading(column)
            labels = self.labels(column)
            plain = (personal and self.is_personal(column)) or any(map(is_total, labels)) or mentions(heading, addable)
            if not plain:
                # A name says more than the code that goes with it.
                alike = [k for k in columns if len(self.labels(k)) == len(labels)]
                raise self._question(max(alike, key=lambda k: sum(map(len, self.labels(k)))))
            self.add_up(column)

    def is_personal(self, column: int) -> bool:
        """Whether a column is of ages or sexes."""
        keys = {key_of(label) for label in self.labels(column)}
        sexes = mentions(self._table.heading(column), vocabulary.SEX) or bool(keys & MALE and keys & FEMALE)
        return sexes or self._are_ages(column)

    def _are_ages(self, column: int) -> bool:
        heading = self._table.heading(column)
        labels = self.labels(column)
        return mentions(heading, vocabulary.AGE) or (len(labels) < 300 and are_ages(labels))

    def _each_age_once(self, labels: list[str]) -> list[str]:
        """Without the bands that are sums of others. A label that is no band, such as “unknown”, stays."""
        typed = dict(zip(labels, restore_age_bands(labels, []), strict=True))
        try:
            tiles = without_overlaps(list(typed.values()))
        except InputError:  # a list of cases need not have every age
            found = sorted(filter(None, map(band_of, typed.values())))
            if any(b.first < a.end - 1 for a, b in pairwise(found)):
                raise
            return labels
        return [label for label, name in typed.items() if name in tiles or not band_of(name)]

    def _total(self, column: int) -> str | None:
        """The label whose rows are the total of the others', if there is one.

        Its name may say so. Or its numbers do, as a country's among its regions: in nine cells of ten they are within
        2% of the sum of the rest. Two labels may simply be equal, so that takes three.
        """
        texts, codes = self._open[column]
        labels = self.labels(column)
        sexes = mentions(self._table.heading(column), vocabulary.SEX)
        for label in labels:
            if is_total(label) or key_of(label) == "world" or (sexes and key_of(label) in ("t", "b")):
                return label
        own = codes[self.kept, 0]
        cells = self._cells[self.kept]
        values = self._values[self.kept]
        largest = int(np.bincount(own, values.sum(axis=1)).argmax())
        sums = np.zeros((2, cells.max() + 1, values.shape[1]))  # of the others and of the largest, for each cell
        np.add.at(sums, ((own == largest).astype(int), cells), values)
        others, total = sums[:, sums.any(axis=0)]
        if len(labels) > 2 and len(total) > 2 and np.isclose(others, total, rtol=0.02).mean() > 0.9:
            return texts[largest]
        return None

    def _question(self, column: int) -> Ambiguous:
        """Which label to read. Years come latest first, and are not offered added up."""
        heading = self._table.heading(column)
        labels = sorted(filter(None, self.labels(column)))
        dated = mentions(heading, YEARS)
        choices = {label: {heading: label} for label in (labels[::-1] if dated else labels)}
        message = f"{self._table.name} has rows for each “{heading}”: {some_of(list(choices), 8)}. Say which to read."
        return Ambiguous(message, "rows", choices if dated else choices | {ADDED_UP: {heading: ALL}}, named=True)
