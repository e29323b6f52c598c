"""What is shown of a grouping, whatever the model."""

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.network.partition import Partition
from contagraph.engine.results.figures import HeatMap, Tab, Table

MATRIX_GROUPS = 60  # a heat map of more cannot be read
TABLE_ROWS = 10_000
ERROR_MAP = "Error of grouping"


def largest(groups: Partition) -> Ints:
    """The groups that a heat map has room for."""
    return np.sort(np.argsort(-groups.sizes, kind="stable")[:MATRIX_GROUPS])


def ranking(groups: Partition, squares: Floats, nodes: str, shares: bool) -> Table:
    """From each node's mean squared error."""
    group_squares = groups.sums(squares)
    order = np.argsort(-group_squares, kind="stable")[:TABLE_ROWS]
    return Table(
        title="Groups, worst first",
        tab=Tab.GROUPS,
        columns={
            "Group": [groups.names[k] for k in order.tolist()],
            nodes.capitalize(): groups.sizes[order].tolist(),
            "Typical error": np.sqrt(group_squares / groups.sizes)[order].round(12),
            "Part of total": group_squares[order] / group_squares.sum()
            if group_squares.sum() > 1e-24
            else np.zeros(len(order)),
        },
        percent=("Part of total", "Typical error") if shares else ("Part of total",),
        caption="How far members stray from their group, and each group's part of all the squared error.",
    )


def matrix(groups: Partition, values: Floats, title: str, labels: tuple[str, str, str], caption: str) -> HeatMap:
    """`values` are between the largest groups. `labels` are those of the rows, the columns and the values."""
    names = [groups.names[k] for k in largest(groups).tolist()]
    cut = f" The {len(names)} largest of {len(groups):,} groups." if len(names) < len(groups) else ""
    row, column, value = labels
    return HeatMap(
        title=title,
        tab=Tab.GROUPS,
        rows=names,
        columns=names,
        values=values,
        row_label=row,
        column_label=column,
        value_label=value,
        caption=caption + cut,
    )
