"""Where a table begins, and whether its first row names the columns."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.numerals import is_number
from contagraph.engine.formats.text.vocabulary import key_of, stem_of, words_of

TITLE_ROWS = 25  # a header is looked for this far down
_SURE = {"name", "id", "source", "target", "from", "to"}  # one of these is enough to mark a header
_YEAR = re.compile(r"(19|20)\d\d")
_DATE = re.compile(r"\d{1,4}([-/.:])\d{1,2}(\1\d|$)|\d{1,2}[ -][^\W\d]{3,9}[ -]\d\d")


def is_value(cell: str) -> bool:
    """Whether a cell is a number, or begins as a date or a time does."""
    return is_number(cell) or bool(_DATE.match(cell))


def same_label(column: str, row: str) -> bool:
    """Whether a matrix's column is named like a row.

    R puts an X before a column's name that starts with a digit, and points in place of spaces.
    """
    return key_of(column) in (key_of(row), f"x{key_of(row)}") if key_of(row) else column == row


@dataclass(frozen=True)
class TopRows:
    """The first rows of a file, among which to find its header.

    A row heads the table if it holds words that are known as headings, labels a matrix, or stands as words above
    numbers and does not come again below. Only titles may stand above it. Of several such rows, the one that is as wide
    as the table and has most known words wins.
    """

    rows: list[list[str]]
    lines: list[int]
    known: Collection[str]  # words that head columns
    spaced: bool  # spaces part the cells, so a title has many

    def start(self, titles: bool = True) -> tuple[int, bool]:
        """The first row of the table, and whether it is a header. Without `titles`, the table starts at the top."""
        reach = range(min(len(self.rows), TITLE_ROWS if titles else 1))
        headers = (k for k in reach if self._could_follow_titles(k) and self._heads(k))
        best = max(headers, key=lambda k: (_filled(self.rows[k]) >= self._width - 1, self._known(k)), default=None)
        if best is not None:
            return best, True
        return next((k for k in reach if not titles or not self._is_title(k)), 0), False

    @cached_property
    def _width(self) -> int:
        """The usual number of filled cells in a row, below the first third of the rows, which may be titles."""
        counts = Counter(map(_filled, self.rows[len(self.rows) // 3 :]))
        return max(counts, key=lambda width: (counts[width], width))

    def _known(self, k: int) -> int:
        """How many cells of a row are known as headings."""

        def heads(cell: str) -> bool:
            stem = stem_of(cell)
            numbered = stem != key_of(cell)  # “Person 1” heads a column, but “Room 1” may well be a node
            return stem in vocabulary.PERSON if numbered else stem in self.known or self._compound(cell)

        return sum(map(heads, self.rows[k][:50]))

    def _compound(self, cell: str) -> bool:
        """As “source_id” and “Start date” are. Names have no underscores, so with one a single known word will do."""
        parts = words_of(cell)
        return len(parts) > 1 and sum(part in self.known for part in parts) >= (1 if "_" in cell else 2)

    def _recurs(self, k: int, by_stem: bool = False) -> bool:
        """Whether a cell of the row comes again further down, as names do and headings do not.

        `by_stem`, “Person 1” counts as coming again in “Person 2”.
        """
        form = stem_of if by_stem else str
        own = {form(cell) for cell in self.rows[k][:8] if cell and not (by_stem and is_number(cell))} - {""}
        return any(form(cell) in own for row in self._below(k) for cell in row[:8])

    def _below(self, k: int) -> list[list[str]]:
        """The rows under one, less its copies: files that were joined repeat their header."""
        return [row for row in self.rows[k + 1 :] if row != self.rows[k]]

    def _is_title(self, k: int) -> bool:
        """A lone cell, a label such as “School:”, or a row of another width that stands apart from the data."""
        row = self.rows[k]
        filled = _filled(self.rows[k])
        if (filled == 1 and self._width > 1) or row[0].endswith(":"):
            return True
        blank_line_follows = any(b - a > 1 for a, b in pairwise(self.lines[k : k + 7]))
        odd = filled != self._width and (blank_line_follows or (self.spaced and filled > self._width))
        return odd and not is_number(row[0]) and not self._recurs(k)

    def _could_follow_titles(self, k: int) -> bool:
        """Whether all the rows above one could be left out, were it the header, without losing data."""

        def can_be_left_out(above: int) -> bool:
            if self._is_title(above):
                return True
            if _filled(self.rows[above]) < _filled(self.rows[k]):
                return not self._recurs(above)
            # A full row looks like data, and gives way only to a plain header.
            return self._known(k) >= 2 and not self._recurs(above, by_stem=True)

        return all(map(can_be_left_out, range(k)))

    def _heads(self, k: int) -> bool:
        """Whether a row could be the header. The signs are tried from the surest to the weakest."""
        row = self.rows[k]
        body = self._below(k)
        if (_filled(row) == 1 and self._width > 1) or row[0].endswith(":"):
            return False
        keys = [key_of(cell) for cell in row[:50]]
        if sum(key in self.known for key in keys) >= 2 or self._labels_a_matrix(row, body) or _dates_head(row, body):
            return True
        if _years_or_ages_head(row, body, keys[0] in self.known):
            return True
        if self._known(k) >= min(2, _filled(row)) or _SURE.intersection(keys) or set(keys) in ({"i", "j"}, {"u", "v"}):
            # Among people who are called a, b and c, “i” and “j” are two more.
            short = len(keys[0]) == 1 and any(len(other[0]) == 1 and other[0].isalpha() for other in body)
            if not short and not self._recurs(k, by_stem=True):
                return True
        # The weakest sign is a word, known or not, above a column of values.
        if any(is_value(cell) for cell in row[:3]) or (self.spaced and len(row) > self._width):
            return False
        worded = (
            c for c, cell in enumerate(row[:50]) if cell.casefold() not in vocabulary.MISSING and not is_value(cell)
        )
        over_values = [c for c in worded if _valued(body, c)]
        return bool(over_values) and (any(keys[c] in self.known for c in over_values) or not self._recurs(k))

    @staticmethod
    def _labels_a_matrix(row: list[str], body: list[list[str]]) -> bool:
        """Above numbers or ticks, a row that has an empty corner, or that repeats the labels of the rows."""
        cornerless = all(len(other) == len(row) + 1 for other in body)  # as R writes it
        if len(body) < 2 or (is_number(row[0]) and not cornerless):
            return False
        if not row[0] and row[1:] == [str(k) for k in range(len(row) - 1)]:  # as pandas numbers columns
            return True
        row_labels = [other[0] for other in body[:10] if key_of(other[0]) not in vocabulary.TOTALS]
        values = [cell for other in body[:10] for cell in other[1:10] if cell.casefold() not in vocabulary.MISSING]
        mostly_numbers = 2 * sum(is_number(cell) or cell in "xX" for cell in values) > len(values)
        if not mostly_numbers or len(set(row_labels)) < len(row_labels):
            return False
        empty_corner = not row[0] and len(row) > 3 and all(row[1:]) and all(row_labels)
        shared = sum(any(same_label(label, side) for label in row) for side in row_labels)
        return empty_corner or 3 * shared > 2 * len(row_labels)


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _dates_head(row: list[str], body: list[list[str]]) -> bool:
    """As in “Country,3/1/20,3/2/20,3/3/20”, above counts."""
    dated = [c for c, cell in enumerate(row[:50]) if _DATE.match(cell) and not is_number(cell)]
    return len(dated) >= 3 and sum(_valued(body, c, is_number) for c in dated) >= 3


def _years_or_ages_head(row: list[str], body: list[list[str]], known_first: bool) -> bool:
    """As in “Town,2011,2021” and “Date,0-17,18+”, above numbers of another kind."""
    if not body or len(row) < (2 if known_first else 3):
        return False
    if all(re.fullmatch(r"\d+ ?([-–] ?\d+|\+)", cell) for cell in row[1:]):
        return _valued(body, 1, is_number)
    if is_value(row[0]):
        return False
    years = [int(cell) for cell in row[1:] if _YEAR.fullmatch(cell)]
    steps = {b - a for a, b in pairwise(years)}
    regular = len(years) == len(row) - 1 and len(steps) <= 1 and 0 not in steps
    like_years = _valued(body, 1, lambda cell: bool(_YEAR.fullmatch(cell)))
    return regular and (known_first or len(years) > 2 or not row[0]) and _valued(body, 1, is_number) and not like_years


def _valued(body: list[list[str]], column: int, test: Callable[[str], bool] = is_value) -> bool:
    """Whether two thirds of the cells that a column has pass the test."""
    cells = [row[column] for row in body if column < len(row) and row[column].casefold() not in vocabulary.MISSING]
    return bool(cells) and 3 * sum(map(test, cells)) >= 2 * len(cells)
