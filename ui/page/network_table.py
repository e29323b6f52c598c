"""The nodes and links as tables. They edit the same study as the canvas."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from contagraph.document import Document
from contagraph.engine.base.arrays import Ints
from contagraph.engine.network import edit
from contagraph.engine.network.network import ALWAYS
from contagraph.ui.canvas.look import usual_method
from contagraph.ui.kit.grids import Column, ColumnsView
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import parse_number
from contagraph.ui.kit.view_state import NOBODY, View
from contagraph.ui.kit.widgets import Dropdown, button, column, row

# The titles of the columns that can be edited.
NAME = "Name"
GROUP = "Group"
SOURCE = "From"
TARGET = "To"
WEIGHT = "Weight"
STEP = "Only at step"


@explained_in("draw.md")
class NetworkTable(QWidget):
    """It follows the document while in view, and catches up when it is shown. Its selection is the view's."""

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self._document = document
        self._view = view
        self.which = Dropdown("Nodes or links", {"nodes": "Nodes", "links": "Links"})
        self.which.on_choice(lambda _: self._refresh())
        self.table = ColumnsView("Nodes and links")
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.add = button("Add", self._add)
        self.remove = button("Remove", self._remove)
        head = row(self.which, self.add, self.remove)
        head.setStretch(0, 1)
        self.setLayout(column(head, self.table, margin=6))
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._refresh)

    @property
    def _links(self) -> bool:
        return bool(self.which.currentData() == "links")

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            if self._links:
                self._fill_links()
            else:
                self._fill_nodes()
            self.remove.setEnabled(self.table.selectionModel().hasSelection())

    def _fill_nodes(self) -> None:
        document = self._document
        network = self._document.shown_network
        result = self._document.result
        columns: dict[str, Column] = {
            NAME: network.names,
            GROUP: _looked_up((*network.group_names, ""), network.group),
        }
        shares = []
        if result and result.methods and len(result.network) == len(network):
            method = self._view.method if self._view.method in result.methods else usual_method(result)
            curves = result.methods.get(method) or next(iter(result.methods.values()))
            for key, values in curves.nodes.items():
                title = f"{key} at the end" if key in curves.compartments and len(curves.times) > 1 else key
                columns[title] = values
                if result.shares:
                    shares.append(title)
        columns |= {key: values for key, values in network.attributes.items() if key not in columns}
        setters = {
            NAME: lambda x, name: rename_node(document, x, name),
            GROUP: lambda x, name: document.regroup("Change a group", edit.paint(network, np.array([x]), name or None)),
        }
        self.table.fill(columns, shares, setters)

    def _fill_links(self) -> None:
        network = self._document.network
        columns: dict[str, Column] = {
            SOURCE: _looked_up(network.names, network.source),
            TARGET: _looked_up(network.names, network.target),
            WEIGHT: network.weight,
            STEP: np.where(network.step == ALWAYS, np.nan, network.step),
        }
        setters: dict[str, Callable[[int, str], object]] = {
            SOURCE: lambda k, name: self._change(
                lambda: edit.set_ends(network, k, network.find([name])[0], network.target[k])
            ),
            TARGET: lambda k, name: self._change(
                lambda: edit.set_ends(network, k, network.source[k], network.find([name])[0])
            ),
            WEIGHT: lambda k, text: self._change(lambda: edit.set_weight(network, np.array([k]), parse_number(text))),
            STEP: lambda k, text: self._change(
                lambda: edit.set_step(network, k, parse_number(text) if text else ALWAYS)
            ),
        }
        self.table.fill(columns, setters=setters)

    def _change(self, make: Callable[[], Any]) -> None:
        self._document.edit("Edit a link", lambda: self._document.study.with_network(make()))

    def _select(self) -> None:
        rows = self.table.selected_rows()
        self.remove.setEnabled(bool(len(rows)))
        self._view.set(
            selection=NOBODY if self._links else rows, link=int(rows[0]) if self._links and len(rows) else None
        )

    def _add(self) -> None:
        network = self._document.network
        if not self._links:
            self._document.set_network("Add a node", edit.add_node(network, np.full(2, np.nan)))
        else:
            self._change(lambda: edit.add_links(network, [edit.unlinked_pair(network)]))
        self.table.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.table.setCurrentIndex(self.table.columns.index(self.table.columns.rowCount() - 1, 0))

    def _remove(self) -> None:
        network = self._document.network
        rows = self.table.selected_rows()
        kept = ~np.isin(np.arange(self.table.columns.rowCount()), rows)
        self._document.set_network("Remove", (edit.keep_links if self._links else edit.keep_nodes)(network, kept))


def rename_node(document: Document, node: int, name: str) -> None:
    network = document.network
    moved = {network.names[node]: name}
    document.edit("Rename", lambda: document.study.with_network(edit.rename_node(network, node, name), nodes=moved))


def _looked_up(names: Sequence[str], places: Ints) -> Column:
    return np.array(names, object)[places]
