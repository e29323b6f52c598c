"""Rows of cells, held as places in the file's bytes: ten million rows make no Python objects until asked."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Bools, Ints
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.text import scanning

BATCH = 50_000  # cells made into objects in one go
_UNSEEN = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")  # spaces of no width, and marks of direction
# '=1+1 and ="007": how programs keep a spreadsheet from taking text for a formula or a number.
_GUARDED = re.compile(r"""'[=@+\- ]|="(.*)"$""")


@dataclass(frozen=True, eq=False)
class Cells:
    """Where each cell of a file begins and ends, and which cells make up each row.

    `data` and `spans` are made once, by `split`, and shared. Choosing rows, as in `cells[flags]`, only picks from the
    three arrays that have an entry for each row. Text is made on request: by `texts` for each cell, or by `coded` once
    for each distinct cell, which is far quicker for names that repeat.
    """

    data: bytes
    spans: Ints  # cells × (start, end); the last is an empty one, which stands for any that a row lacks
    first: Ints  # each row's first cell
    widths: Ints  # each row's number of cells
    lines: Ints  # each row's line in the file, from 1; negative for a comment

    @classmethod
    def split(cls, data: bytes, separator: str) -> Self:
        """From UTF-8. A first pass only counts, so that a file past the limits is refused before memory is taken."""
        nothing = np.empty((0, 2), np.int32)
        cells, count, unclosed = scanning.run(scanning.split, data, ord(separator), nothing, nothing)
        if unclosed:
            raise FileError('a quote (") is opened and not closed.', line=unclosed)
        limits.at_most(count, limits.LINKS, "rows")
        limits.at_most(cells, limits.CELLS, "cells")
        spans = np.zeros((cells + 1, 2), np.int32)
        rows = np.empty((count, 2), np.int32)
        scanning.run(scanning.split, data, ord(separator), spans[:-1], rows)
        limits.at_most(int(np.diff(spans).max()), limits.CELL_BYTES, "bytes in one cell")
        return cls(data, spans, rows[:, 0], np.diff(rows[:, 0], append=np.int32(cells)), rows[:, 1])

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> Self:
        """From rows of text, for a table that was laid out anew."""
        encoded = [cell.encode(errors="replace") for row in rows for cell in row]
        lengths = np.array([len(cell) for cell in encoded] + [0], np.int32)
        ends = np.cumsum(lengths, dtype=np.int32)
        widths = np.array([len(row) for row in rows], np.int32)
        first = np.cumsum(widths, dtype=np.int32) - widths
        return cls(b"".join(encoded), np.column_stack([ends - lengths, ends]), first, widths, np.array(lines, np.int32))

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: slice | Ints | Bools) -> Self:
        return replace(self, first=self.first[rows], widths=self.widths[rows], lines=self.lines[rows])

    def places(self, columns: Sequence[int]) -> Ints:
        """The spans of these columns, row by row."""
        limits.at_most(len(self) * len(columns), limits.CELLS, "cells")
        index = np.empty((len(self), len(columns)), np.int32)
        for k, column in enumerate(columns):
            index[:, k] = np.where(column < self.widths, self.first + column, -1)
        return self.spans.take(index.ravel(), axis=0)

    def filled(self, column: int) -> Bools:
        spans = self.places([column])
        return spans[:, 1] > spans[:, 0]

    def row(self, k: int) -> list[str]:
        return self.texts(self.spans[self.first[k] : self.first[k] + min(self.widths[k], limits.COLUMNS)])

    def batches(self, spans: Ints) -> Iterator[bytes]:
        """The cells as they were typed, one to a line."""
        for k in range(0, len(spans), BATCH):
            batch = spans[k : k + BATCH]
            out = np.empty(int((batch[:, 1] - batch[:, 0]).sum()) + len(batch), np.uint8)
            scanning.run(scanning.join, self.data, batch, out)
            yield out[:-1].tobytes()

    def texts(self, spans: Ints) -> list[str]:
        """The cells as tidied text. Only a batch with quotes or letters outside ASCII has anything to tidy."""
        texts: list[str] = []
        for batch in self.batches(spans):
            cells = batch.decode(errors="replace").split("\n")
            plain = batch.isascii() and b'"' not in batch and b"'" not in batch
            texts += cells if plain else [tidy(cell) for cell in cells]
        return texts

    def coded(self, columns: Sequence[int]) -> tuple[list[str], Ints]:
        """The distinct texts of these columns in order of appearance, and rows × columns indices into them."""
        spans = self.places(columns)
        codes, firsts = np.empty((2, len(spans)), np.int32)
        # The hash table starts small, since most columns have few distinct cells, and grows until they fit.
        size = 1 << min(18, len(spans).bit_length() + 1)
        count = -1
        while count < 0:
            slots = np.zeros((size, 2), np.int64)
            count = scanning.run(scanning.number, self.data, spans, slots, codes, firsts)
            size *= 4
        texts = self.texts(spans[firsts[:count]])
        index: dict[str, int] = {}
        tidied = [index.setdefault(text, len(index)) for text in texts]
        if len(index) < count:  # cells that differ in their bytes, as "a" and a do, are equal once tidied
            texts = list(index)
            codes = np.array(tidied, np.int32)[codes]
        return texts, codes.reshape(len(self), len(columns))


def tidy(cell: str) -> str:
    """A cell as its writer meant it: without quotes, stray spaces, or the marks that keep a spreadsheet off it."""
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        cell = cell[1:-1].replace('""', '"')
    if guard := _GUARDED.match(cell):
        cell = cell[1:] if guard[1] is None else guard[1]
    if not cell.isascii():
        cell = _UNSEEN.sub("", unicodedata.normalize("NFC", cell)).replace("\xa0", " ")
    return cell.strip()
