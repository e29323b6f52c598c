"""What the columns of a list of links hold, where no header says."""

import numpy as np

from contagraph.engine.formats.networks.column_roles import (
    ColumnRoles,
    ask_roles,
    codes_of,
    holds_moments,
    is_amount,
    overlap,
    sampled_texts,
)
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.numerals import is_number
from contagraph.engine.formats.text.texttable import TextTable

ENOUGH_ROWS = 30  # to trust or doubt a reading on statistical grounds


def from_content(table: TextTable, used: list[int]) -> ColumnRoles:
    """Either “a b weight”, or SocioPatterns' “t i j” with perhaps two classes after it.

    `used` are the filled columns.
    """
    plain = dict(zip(("source", "target", "weight"), used, strict=False))
    if len(used) < 3:
        return plain
    timed = dict(zip(("time", "source", "target"), used, strict=False))
    if len(used) >= 5 and (overlap(codes_of(table, used[3:5])) > 0 or not table.holds_numbers(used[3])):
        timed |= {"source_group": used[3], "target_group": used[4]}
    numeric = [table.holds_numbers(k) for k in used[:3]]
    if holds_moments(table, used[0]) or numeric == [True, False, False]:
        return _names_second(table, used, timed)
    if not any(map(is_amount, sampled_texts(table, used[2]))):
        return _three_words(table, used)
    if all(numeric) and _times_come_first(table, plain, timed):
        return timed
    if all(cell.isdecimal() and len(cell) == 10 and cell[0] == "1" for cell in sampled_texts(table, used[2])):
        dated = {"source": used[0], "target": used[1], "time": used[2]}
        raise ask_roles(table, "The third column may be weights or Unix times.", plain, dated)
    table.notes.append("There is no header: the columns were read as source, target and weight.")
    return plain


def _names_second(table: TextTable, used: list[int], timed: ColumnRoles) -> ColumnRoles:
    """A time, a row's number or a weight, and then two names."""
    ends = {"source": used[1], "target": used[2]}
    if len(used) == 4 and table.holds_numbers(used[3]):
        return timed | {"weight": used[3]}
    if holds_moments(table, used[0]):
        return timed
    gaps = np.diff(table.numbers(used[0]))
    if (gaps < 0).any():
        raise ask_roles(table, "The first column may be weights or times.", ends | {"weight": used[0]}, timed)
    numbers_the_rows = len(gaps) > 0 and (gaps == 1).all()
    return ends if numbers_the_rows else timed


def _three_words(table: TextTable, used: list[int]) -> ColumnRoles:
    """“a b friend”, or “a -> b”; anything else is a name that was split, or several links to a row."""
    first, second, third = (sampled_texts(table, k) for k in used[:3])
    complete = table.cells.filled(used[2])
    # The middle word joins the two if it is always the same, and is a mere sign or stands between the same people.
    always_same = len(second) == 1 and not second & first
    if always_same and (first & third or not vocabulary.key_of(min(second))) and complete.all():
        weighed = len(used) == 4 and table.holds_numbers(used[3])
        return {"source": used[0], "target": used[2]} | ({"weight": used[3]} if weighed else {})
    weight_after_split_name = table.separator == " " and any(map(is_amount, sampled_texts(table, used[-1])))
    if weight_after_split_name or not complete.all() or third & (first | second):
        row = int(complete.argmax())
        problem = f"“{table.shown(row)}” has more than two names. Put quotes around a name that holds the separator"
        raise table.error(row, f"{problem}, or state the columns.", "columns")
    return {"source": used[0], "target": used[1]}


def _times_come_first(table: TextTable, plain: ColumnRoles, timed: ColumnRoles) -> bool:
    """Three numbers are `t i j` when the first never falls, and it is the last two that draw on the same names."""
    if not all(cell.isdecimal() for cell in sampled_texts(table, timed["target"])):
        return False
    columns = [timed[role] for role in ("time", "source", "target")]
    texts, codes = table.cells[:: max(1, len(table) // 100_000)].coded(columns)
    # Front is the first two columns, and back the last two.
    front = overlap(codes[:, :2])
    back = overlap(codes[:, 1:])
    # Nobody meets themselves, so two columns of names are seldom equal.
    front_loops, back_loops = (codes[:, :2] == codes[:, 1:]).mean(axis=0)
    if back <= front or back_loops > 0.02 or not all(is_number(texts[code]) for code in np.unique(codes[:, 0])):
        return False
    gaps = np.diff(table.numbers(columns[0]))
    many = len(table) >= ENOUGH_ROWS
    evenly_ticking = np.gcd.reduce(np.clip(gaps, -1e15, 1e15).astype(np.int64)) >= 5  # as a badge's 20 seconds are
    far_more_shared = front <= back / 5 and back >= 0.2
    only_back_is_pairs = not back_loops and ((many and back >= 0.8) or (front_loops and back >= 0.5))
    clear = evenly_ticking or far_more_shared or only_back_is_pairs
    if clear and (gaps >= 0).all():
        return True
    if many and back >= 0.5 and (clear or (gaps >= 0).all()):
        raise ask_roles(table, "The three numbers may be “a b weight” or “time a b”.", plain, timed)
    return False
