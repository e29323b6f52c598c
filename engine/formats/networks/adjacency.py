"""Adjacency matrices: the number in row a and column b is the weight from a to b."""

import numpy as np

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.headers import same_label
from contagraph.engine.formats.text.matrix import matrix_of
from contagraph.engine.formats.text.texttable import TextTable, first_true


def is_matrix(table: TextTable) -> bool:
    """A square of numbers is a matrix, unless it is so small that it may as well be a list of links."""
    size = len(table)
    width = table.width
    if table.header:
        return size > 0 and _labelled_as_matrix(table)
    if size < 2 or width not in (size, size + 1) or not all(table.holds_numbers(k) for k in range(1, min(width, 6))):
        return False
    if width == size + 1:  # names down the side; two such rows may be links, unless they begin a diagonal of zeros
        return not table.holds_numbers(0) and (size > 2 or table.cells.row(0)[1:2] == ["0"])
    if not table.holds_numbers(0):
        return False
    if size > 5:  # wider than the widest list of links without a header: t i j and two classes
        return True
    values = table.block(range(width), 0.0, vocabulary.MISSING)
    empty_diagonal = not values.diagonal().any()
    fractions_for_names = (values[:, :2] % 1).any()
    if empty_diagonal or fractions_for_names or (size > 3 and (values == values.T).all()):
        return True
    if size > 3 or (size == 3 and (values <= 1).all()):
        message = f"These {size} rows of {size} numbers may be a matrix or a list of links. State the shape."
        raise Ambiguous(message, "shape", {"A matrix": "matrix", "A list of links": "list"})
    return False


def _labelled_as_matrix(table: TextTable) -> bool:
    """The header repeats the rows' names; or it has none of a list's words, and stands above a block of numbers."""
    row_labels = [row[0] for row in table.rows(10)]
    numeric = all(table.holds_numbers(k) or not table.cells.filled(k).any() for k in range(1, min(table.width, 6)))
    shared = sum(any(same_label(label, side) for label in table.header[1:]) for side in row_labels)
    if len(set(row_labels)) == len(row_labels) > 1 and 2 * shared > len(row_labels) and table.width >= len(table):
        return True
    list_headings = sum(
        any(word in vocabulary.HEADINGS or word in "ijuv" for word in vocabulary.words_of(h)) for h in table.header
    )
    if not numeric or (list_headings > 1 and table.width < 8) or table.find(*vocabulary.SOURCE[:3]) not in (None, 0):
        return False
    if table.width == len(table) and table.holds_numbers(0):  # a square with names only above it
        return table.width > 3 or all(row[k : k + 1] == ["0"] for k, row in enumerate(table.rows()))
    return table.width > 3 and not table.holds_numbers(0) and len(set(row_labels)) == len(row_labels)


def read_adjacency(table: TextTable, found: ImportDetails) -> Links:
    found.kind = "Adjacency matrix"
    found.is_matrix = True
    rows, columns, values = matrix_of(table, blank=np.nan)
    if rows and columns and rows != columns:
        odd = next((name for name in (*rows, *columns) if (name in rows) != (name in columns)), "")
        raise InputError(f"A matrix needs the same names on its rows and columns, but “{odd}” is only on one side.")
    if values.shape[0] != values.shape[1]:
        raise InputError(f"A matrix must be square, but this has {len(values):,} rows and {values.shape[1]:,} columns.")
    if (row := first_true(np.count_nonzero(values < 0, axis=1) > 0)) is not None:
        raise table.error(row, f"the weight {np.nanmin(values[row]):g} is negative. It must be 0 or more.")
    blank = np.isnan(values)
    values[blank] = 0
    below = np.tri(len(values), k=-1, dtype=bool)
    source, target = np.nonzero(values)
    names = rows or columns or [str(k + 1) for k in range(len(values))]
    links = Links(names, source, target, values[source, target], one_way=False)
    if blank[below].all() or blank[below.T].all():
        found.notes.append("Half of the matrix is empty: each pair is one undirected link.")
        return links
    return links.undirected_if_symmetric(found.notes)
