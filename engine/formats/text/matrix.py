"""A table whose rows and columns both have names, or neither."""

from contagraph.engine.base.arrays import Floats
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.headers import same_label
from contagraph.engine.formats.text.texttable import TextTable

_GAPS = ("", "-", "–", "na", "n/a", "nan")
Matrix = tuple[list[str] | None, list[str] | None, Floats]


def matrix_of(table: TextTable, blank: float = 0.0) -> Matrix:
    """Row names or None, column names or None, and the numbers. `blank` stands for an empty cell or a dash.

    Columns named like the rows come in their order.
    """
    if not len(table):
        raise FileError(f"{table.name}: there are no rows below the header.", named=True)
    width = table.width - 1 if vocabulary.key_of(table.heading(table.width - 1)) in vocabulary.TOTALS else table.width
    # Rows may be named by numbers. Then an empty corner shows it, or one column more than there are rows.
    has_corner = bool(table.header) and (not table.header[0] or width == len(table) + 1)
    has_row_names = has_corner or (table.cells.filled(0).any() and not table.holds_numbers(0))
    numeric = range(1 if has_row_names else 0, width)
    rows = table.text(0) if has_row_names else None
    columns = [table.heading(k) for k in numeric] if table.header else None
    for names in (rows or [], columns or []):
        if len(set(names)) < len(names) or "" in names:
            twice = next(name for k, name in enumerate(names) if not name or name in names[:k])
            problem = f"“{twice}” is given twice." if twice else "a row or column has no name."
            raise FileError(f"{table.name}: {problem}", named=True)
    values = table.block(numeric, blank, _GAPS)
    if rows and columns and len(rows) == len(columns):
        places = {name: k for k, name in enumerate(columns)}
        if set(rows) == set(columns):
            return rows, rows, values[:, [places[name] for name in rows]]
        if all(map(same_label, columns, rows)):
            return rows, rows, values
    return rows, columns, values
