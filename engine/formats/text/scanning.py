"""The loops that touch every byte of a table. They are compiled only for a file large enough to repay it."""

# ruff: noqa: SIM109 (plain comparisons compile to the tightest code)

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Ints, kernel

COMPILE_FROM = 150_000  # bytes
TAB, LF, CR, SPACE, QUOTE, HASH, PERCENT = b'\t\n\r "#%'
_compiled = cache(kernel)


def run(loop: Callable[..., Any], data: bytes, *arguments: Any) -> Any:
    """Call one of the loops below, each of which works both as plain Python and compiled."""
    if len(data) < COMPILE_FROM:
        return loop(data, *arguments)
    return _compiled(loop)(np.frombuffer(data, np.uint8), *arguments)


def split(data: Any, separator: int, spans: Ints, rows: Ints) -> tuple[int, int, int]:
    """Fill `spans` with each cell's start and end, and `rows` with each row's first cell and line, as far as they go.

    One pass over the bytes, a row at a time and within it a cell at a time: skip blanks; run to the end of a comment or
    to a closing quote; run to the next separator or line end; and trim. Quotes stay in the span, for `cells.tidy` to
    remove. A space as the separator stands for any run of spaces and tabs.

    Empty rows and empty cells at the end of a row are dropped. A comment is a row of one cell with a negative line.
    Returns the counts of cells and rows, and the line of a quote that is not properly closed, or 0.
    """
    size = len(data)
    at = 0
    line = 1
    cells = 0
    count = 0
    spaced = separator == SPACE
    other = TAB if spaced else separator
    while at < size:
        first = cells
        filled = cells
        row_line = line
        while True:
            while at < size and (data[at] == SPACE or (data[at] == TAB and separator != TAB)):
                at += 1
            start = at
            byte = data[at] if at < size else LF
            # “# text” and “##” begin a comment. “#REF!”, or “#” as a heading, is a cell unless spaces part cells.
            if (byte == HASH or byte == PERCENT) and (cells == first or spaced):
                after = data[at + 1] if at + 1 < size else LF
                if (
                    (after <= SPACE and after != separator)
                    or after == byte
                    or (spaced and (cells == first or after == SPACE))
                ):
                    while at < size and data[at] != LF and data[at] != CR:
                        at += 1
                    if cells > first:  # a comment after data is dropped
                        break
                    row_line = -line
            elif byte == QUOTE:
                opened = line
                at += 1
                while at < size and (data[at] != QUOTE or (at + 1 < size and data[at + 1] == QUOTE)):
                    line += data[at] == LF
                    at += 2 if data[at] == QUOTE else 1
                after = data[at + 1] if at + 1 < size else LF
                # A quote that spans lines and ends in the middle of a cell has run into another's opening quote.
                if at >= size or (line > opened and after > SPACE and after != separator):
                    return cells, count, opened
            while at < size:
                byte = data[at]
                if byte == separator or byte == other or byte == LF or byte == CR:
                    break
                at += 1
            end = at
            while end > start and data[end - 1] <= SPACE:
                end -= 1
            if end - start == 2 and data[start] == QUOTE:  # "" is empty
                end = start
            if cells < len(spans):
                spans[cells, 0], spans[cells, 1] = start, end
            cells += 1
            if end > start:
                filled = cells
            if at >= size or data[at] == LF or data[at] == CR:
                break
            at += 1
        cells = filled  # without the empty cells at the end
        if filled > first:
            if count < len(rows):
                rows[count, 0], rows[count, 1] = first, row_line
            count += 1
        at += 2 if at + 1 < size and data[at] == CR and data[at + 1] == LF else 1
        line += 1
    return cells, count, 0


def join(data: Any, spans: Ints, out: Ints) -> None:
    """Copy the cells to `out`, each followed by a line feed. Control characters inside them become spaces."""
    at = 0
    for cell in range(len(spans)):
        for k in range(spans[cell, 0], spans[cell, 1]):
            out[at] = max(data[k], SPACE)
            at += 1
        out[at] = LF
        at += 1


def number(data: Any, spans: Ints, slots: Ints, codes: Ints, firsts: Ints) -> int:
    """Give equal cells equal `codes`, in order of appearance. `firsts` gets the first cell that has each code.

    `slots` is a hash table (open addressing, linear probing) of zeros, whose rows become a key and a code + 1.
    A cell of under 8 bytes is its own key; a longer one has a negative hash, and is compared byte by byte.
    Returns the count of codes, or -1 if the table is too small.
    """
    count = 0
    mask = len(slots) - 1
    for cell in range(len(spans)):
        start = int(spans[cell, 0])
        length = int(spans[cell, 1] - spans[cell, 0])
        key = 1
        for k in range(start, start + length):
            # The remainder keeps the key within 63 bits, so Python's integers and numba's give the same.
            key = ((key if key < 1 << 54 else key % 9007199254740881) << 8) | int(data[k])
        mixed = (key % 2147483629) * 2654435761  # Knuth's multiplicative hash
        slot = (mixed ^ (mixed >> 29)) & mask
        while slots[slot, 1]:
            if slots[slot, 0] == (key if length < 8 else -key):
                if length < 8:
                    break
                known = spans[firsts[slots[slot, 1] - 1]]
                same = 0
                while same < length == known[1] - known[0] and data[known[0] + same] == data[start + same]:
                    same += 1
                if same == length:
                    break
            slot = (slot + 1) & mask
        if not slots[slot, 1]:
            if 2 * count > mask:  # half full
                return -1
            firsts[count] = cell
            count += 1
            slots[slot, 0] = key if length < 8 else -key
            slots[slot, 1] = count
        codes[cell] = slots[slot, 1] - 1
    return count
