"""A table whose cells are still text, and the ways to take names and numbers from it."""

import re
from collections.abc import Collection, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.errors import FileError, naming
from contagraph.engine.formats.text.cells import Cells
from contagraph.engine.formats.text.numerals import guess_decimal, is_number, to_number
from contagraph.engine.formats.text.vocabulary import MISSING, find_heading

_ERROR_CELL = re.compile(r"#(?:[A-ZÄÖÜ¡¿/0]{3,12}[!?]|N/A|NV)|Err:5\d\d")  # as spreadsheets show them, in any language


def first_true(flags: Bools) -> int | None:
    return int(flags.argmax()) if flags.any() else None


@dataclass(frozen=True, eq=False)
class TextTable:
    """The cells of a file under their header, as `table_reader` found them. Every reader of a table starts from one.

    Columns and rows count from 0, below the header. A cell that a short row lacks is empty. Narrowing a table (`only`,
    `without`) or rearranging it (`laid_out`) gives a new one, in which each row keeps its line for messages. All of
    them share the one list of `notes`, so a guess about any is reported for the file.
    """

    name: str
    cells: Cells
    header: tuple[str, ...] = ()  # empty where there is none
    separator: str = " "
    decimal: str | None = None  # as stated
    notes: list[str] = field(default_factory=list)  # each guess and each row left out; reading numbers adds to them
    comments: Sequence[str] = ()
    sheets: Sequence[str] = ()  # of its workbook
    titles: Sequence[Sequence[str]] = ()  # the rows above it
    # Two of the notes, for readers to which they are no news. Each is empty if it was not made.
    titles_note: str = ""  # that the titles were left out
    header_note: str = ""  # that a row of unknown words was taken for the header

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def width(self) -> int:
        return max(len(self.header), int(self.cells.widths.max(initial=0)))

    @property
    def lines(self) -> Ints:
        """Each row's line in the file."""
        return self.cells.lines

    def drop_header_note(self) -> None:
        """For a kind of table that nearly always has a header, whatever its words."""
        self.notes[:] = [note for note in self.notes if note != self.header_note]

    def find(self, *synonyms: str, taken: Collection[int | None] = ()) -> int | None:
        """The column headed by one of these words, whatever its case, accents and spaces, or with one among others."""
        return find_heading(self.header, synonyms, taken)

    def heading(self, column: int) -> str:
        """A column's heading, or “column 3” if it has none. A study may name a column so, which makes that a key."""
        return self.header[column] if column < len(self.header) and self.header[column] else f"column {column + 1}"

    def lacks_heading(self, column: int) -> bool:
        """Whether the header is empty above a column, as above the row numbers that R and pandas write."""
        return column < len(self.header) and not self.header[column]

    def text(self, column: int) -> list[str]:
        return self.cells.texts(self.cells.places([column]))

    def rows(self, count: int | None = None) -> list[list[str]]:
        """The first rows, or all, each up to its last filled cell."""
        return [self.cells.row(k) for k in range(len(self))[:count]]

    def holds_numbers(self, column: int) -> bool:
        """Whether at least half of the column's first cells are numbers, leaving aside those that are missing."""
        top = self.cells[:200]
        cells = [cell for cell in top.texts(top.places([column])) if cell.casefold() not in MISSING]
        cells = [cell for cell in cells if not _ERROR_CELL.fullmatch(cell)]
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    def numbers(self, column: int, blank: float | None = None) -> Floats:
        """A column of finite numbers. An empty cell is refused, unless `blank` stands for it."""
        return self.block([column], blank)[:, 0]

    def block(self, columns: Sequence[int], blank: float | None = None, gaps: Collection[str] = ("",)) -> Floats:
        """Rows × columns of numbers. `blank` stands for each of the `gaps`."""
        if (plain := self._plain_numbers(columns)) is not None:
            return plain
        texts, codes = self.cells.coded(columns)
        with naming(self.name) if self.name else nullcontext():
            decimal = self.decimal or guess_decimal(texts, self.separator, self.notes)
        values = np.array([to_number(text, decimal) for text in texts])
        empty = np.array([blank is not None and text.casefold() in gaps for text in texts], bool)
        if (code := first_true(np.isnan(values) & ~empty)) is not None:
            row, k = np.argwhere(codes == code)[0]
            found = f"“{texts[code][:60]}” is not a number" if texts[code] else "a number is missing"
            raise self.error(row, f"{found} ({self.heading(columns[k])}).")
        values[empty] = blank
        return values[codes]

    def _plain_numbers(self, columns: Sequence[int]) -> Floats | None:
        """The quick way, for numbers as programs write them. None if any cell needs more care."""
        likely_decimal = self.decimal or ("," if self.separator == ";" else ".")
        point = b"." if likely_decimal == "." else b""  # beside decimal commas, 1.234 may be thousands
        parts = [np.empty(0)]
        for batch in self.cells.batches(self.cells.places(columns)):
            if batch.translate(None, b"0123456789eE+-\n" + point):
                return None
            try:
                parts.append(np.fromiter(map(float, batch.split(b"\n")), float))
            except ValueError:
                return None
        values = np.concatenate(parts).reshape(len(self), len(columns))
        return values if np.isfinite(values).all() else None

    def error(self, row: int, message: str, key: str = "") -> FileError:
        """An error that names the row's line, and the file if the table knows it."""
        error = FileError(message, key, line=int(self.lines[row]))
        if self.name:
            error.name_file(self.name)
        return error

    def shown(self, row: int) -> str:
        """A row as it was typed, short enough for a message."""
        text = self.separator.replace("\t", " ").join(self.cells.row(row))
        return text if len(text) <= 50 else f"{text[:49]}…"

    def listed(self, rows: Bools) -> str:
        """The first few of these rows, for a note."""
        found = np.flatnonzero(rows)
        more = f", and {len(found) - 5:,} more" if len(found) > 5 else ""
        return ", ".join(f"line {self.lines[k]} “{self.shown(k)}”" for k in found[:5]) + more

    def refuse_error_cells(self, columns: Sequence[int]) -> None:
        """For columns of names, where #REF! would otherwise pass for one."""
        if b"#" not in self.cells.data and b"Err:" not in self.cells.data:
            return
        texts, codes = self.cells.coded(columns)
        for code, text in enumerate(texts):
            if _ERROR_CELL.fullmatch(text):
                row, k = np.argwhere(codes == code)[0]
                raise self.error(row, f"a formula gave the error {text} ({self.heading(columns[k])}). Mend it first.")

    def full_rows(self) -> list[list[str]]:
        """All rows, each as wide as the table."""
        texts = self.cells.texts(self.cells.places(range(self.width)))
        return [texts[k : k + self.width] for k in range(0, len(texts), self.width)]

    def laid_out(self, header: Sequence[str], rows: Sequence[tuple[int, Sequence[str]]]) -> Self:
        """Another table from the same file. Each row comes with its line."""
        cells = Cells.of([row for _, row in rows], [line for line, _ in rows])
        return replace(self, header=tuple(header), cells=cells, separator=self.separator.replace(" ", "\t"))

    def only(self, rows: slice | Ints | Bools) -> Self:
        return replace(self, cells=self.cells[rows])

    def without(self, rows: Bools, why: str) -> Self:
        """The table less these rows, with a note: “Left out 2 rows {why}”."""
        if not (count := int(rows.sum())):
            return self
        self.notes.append(f"Left out {counted(count, 'row')} {why}: {self.listed(rows)}.")
        return self.only(~rows)
