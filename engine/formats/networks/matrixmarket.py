"""Matrix Market files, sparse or dense."""

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.networks.pajek import node_numbers
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text.cells import Cells
from contagraph.engine.formats.text.texttable import TextTable


def read_matrix_market(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    found.kind = "Matrix Market"
    cells = Cells.split(data, " ")
    banner = cells.row(0)[0].casefold().split()  # it begins with %%, so it is one cell
    if odd := {"complex", "hermitian", "skew-symmetric"}.intersection(banner):
        raise InputError(f"A {min(odd)} matrix cannot be the weights of a network.")
    cells = cells[cells.lines > 0]
    if not len(cells):
        raise InputError("The file is empty but for comments.")
    dense = "array" in banner
    symmetric = "symmetric" in banner
    sizes = TextTable("", cells[:1])
    table = TextTable("", cells[1:], notes=found.notes)
    rows, columns, *entries = (int(size) for size in sizes.block(range(2 if dense else 3))[0])
    if rows != columns or rows < 0:
        raise sizes.error(0, f"a network's matrix must be square, not {rows:,} by {columns:,}.")
    limits.at_most(rows, limits.NODES, "nodes")
    cell_count = rows * (rows + 1) // 2 if symmetric else rows * rows
    promised = cell_count if dense else entries[0]
    if promised != len(table):
        raise sizes.error(0, f"{promised:,} entries are announced, but {len(table):,} follow.")
    if dense:  # column by column
        target, source = np.triu_indices(rows) if symmetric else np.divmod(np.arange(promised), max(rows, 1))
        weight = table.numbers(0)
    else:
        source, target = node_numbers(table, [0, 1], rows).T
        weight = np.ones(promised) if "pattern" in banner else table.numbers(2)
    names = [str(k + 1) for k in range(rows)]
    links = Links(names, source, target, weight, one_way=not symmetric)
    links = links[weight != 0] if dense else links
    return links if symmetric else links.undirected_if_symmetric(found.notes)
