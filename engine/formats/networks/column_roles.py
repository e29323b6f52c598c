"""The roles of a table's columns, and the evidence by which they are guessed.

`source` and `target` are the two ends of a link. A tracing list has an `infector` in place of the source, and a list of
nominations has an `other_target` for each further friend. `signal` is the strength of a Bluetooth scan.
"""

import re
from collections.abc import Sequence

import numpy as np

from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.text.headers import is_value
from contagraph.engine.formats.text.numerals import is_number
from contagraph.engine.formats.text.texttable import TextTable

IGNORE = "ignore"
ROLES = (
    *("source", "target", "weight", "time", "end", "step", "direction", "source_group", "target_group"),
    *("infector", "other_target", "source_household", "target_household", "signal", IGNORE),
)
REPEATED = "other_target"  # the one role that several columns may have
ColumnRoles = dict[str, int]  # the repeated role is followed by a space and its column's number


def stated_roles(table: TextTable, stated: Sequence[str], known: Sequence[str], key: str) -> ColumnRoles:
    """From a role for each column, as the user gave them under `key`."""
    roles: ColumnRoles = {}
    for column, role in enumerate(word.strip().casefold() or IGNORE for word in stated):
        if role not in known:
            hint = suggest(role, known) or f" The roles are: {', '.join(known)}."
            raise InputError(f"“{role}” is not a column's role.{hint}", key)
        if role != IGNORE and column >= table.width:
            raise InputError(f"There is no column {column + 1} for the {role}: the table has {table.width}.", key)
        if role != IGNORE and roles.setdefault(f"{role} {column}" if role == REPEATED else role, column) != column:
            raise InputError(f"Only one column can be the {role}.", key)
    return roles


def role_list(roles: ColumnRoles, width: int) -> list[str]:
    """A role for each column, as the user would state them."""
    named = {column: role.split()[0] for role, column in roles.items()}
    return [named.get(column, IGNORE) for column in range(width)]


def ask_roles(table: TextTable, doubt: str, *readings: ColumnRoles) -> Ambiguous:
    """A question whose answers are these readings of the columns."""
    lists = [role_list(roles, table.width) for roles in readings]
    choices = {", ".join(roles).capitalize(): roles for roles in lists}
    return Ambiguous(f"{doubt} State the columns: {' or '.join(map(','.join, lists))}.", "columns", choices)


def codes_of(table: TextTable, columns: Sequence[int]) -> Ints:
    """The first rows of these columns, with equal numbers for equal texts."""
    return table.cells[:5000].coded(columns)[1]


def overlap(codes: Ints) -> float:
    """The share of all names that are in both of two columns."""
    size = int(codes.max(initial=0)) + 1
    a, b = (np.bincount(column, minlength=size) > 0 for column in codes.T)
    return float((a & b).sum() / max((a | b).sum(), 1))


def sampled_texts(table: TextTable, column: int) -> set[str]:
    return {text.casefold() for text in table.cells[:200].coded([column])[0]}


def holds_moments(table: TextTable, column: int) -> bool:
    """Whether a column holds dates or times of day: values that have a colon, or three parts."""
    cells = sampled_texts(table, column) - {""}
    return bool(cells) and all(
        is_value(c) and (":" in c or sum(map(c.count, "-/. ")) == 2) and not is_number(c) for c in cells
    )


def is_amount(cell: str) -> bool:
    """A number, perhaps with a unit: its column is meant as weights, so it must not be dropped unread."""
    return is_number(cell) or bool(re.fullmatch(r"[\d.,]+ ?(%|s|min|mins|minutes|h|hours)", cell))
