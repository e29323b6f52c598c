"""The list of groups. The one chosen here is the one that the brush paints."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from contagraph.document import Document
from contagraph.engine.network import edit
from contagraph.ui.kit import theme
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.prompts import ask_text, open_dialog
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import STRETCH, button, column, icon_button, label, named, row

MOST_LISTED = 300
# In pixels, to guess how many lines the list wraps into before it is laid out:
LINE_WIDTH = 235
BESIDE_NAME = 36  # the chip of colour, and the margins


@explained_in("groups.md")
class GroupsPanel(QWidget):
    """It lists the groups that the model runs on, which may be ones that it found, so it follows the result as well."""

    brush_asked = Signal()

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self._document = document
        self._view = view
        self._shown: list[str] = []
        self.list = named(QListWidget(), "Groups")
        self.list.setFlow(QListWidget.Flow.LeftToRight)
        self.list.setWrapping(True)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setUniformItemSizes(False)
        self.list.setSpacing(1)
        self.list.currentRowChanged.connect(self._choose)
        self.list.itemDoubleClicked.connect(lambda: rename_group(self, document, view))
        self.new = icon_button(
            "plus", "New group: of the selection, or to paint", lambda: add_group(document, view, self.brush_asked.emit)
        )
        self._rename = icon_button("pencil-outline", "Rename the group", lambda: rename_group(self, document, view))
        self._remove = icon_button("close", "Remove the group, and keep its members", self._dissolve)
        self._empty = label("None yet. Paint some on the canvas.", "muted")
        self._suggest = button("Suggest…", self._open_suggestions, "link")
        head = row(label("Groups", "heading"), STRETCH, self._suggest, self.new, self._rename, self._remove, spacing=0)
        self.setLayout(column(head, self.list, self._empty, spacing=2))
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._refresh)
        view.changed.connect(self._follow_view)
        self._refresh()

    def _follow_view(self, name: str) -> None:
        if name == "group":
            self._refresh()

    def _refresh(self) -> None:
        network = self._document.shown_network
        names = network.group_names[:MOST_LISTED]
        sizes = np.bincount(network.group + 1, minlength=MOST_LISTED + 1)[1:]
        texts = [f"{name} ({size:,})" for name, size in zip(names, sizes, strict=False)]
        self.list.blockSignals(True)
        if texts != self._shown:
            self._shown = texts
            self.list.clear()
            for k, text in enumerate(texts):
                chip = QPixmap(11, 11)
                chip.fill(theme.colour(k))
                QListWidgetItem(QIcon(chip), text, self.list)
            width = sum(self.fontMetrics().horizontalAdvance(text) + BESIDE_NAME for text in texts)
            lines = math.ceil(width / LINE_WIDTH)
            self.list.setFixedHeight(min(max(lines, 1), 4) * (self.fontMetrics().height() + 4) + 8)
        if self._view.group not in names:
            self._view.group = names[0] if names else None
        self.list.setCurrentRow(names.index(self._view.group) if self._view.group in names else -1)
        self.list.blockSignals(False)
        self.list.setVisible(bool(names))
        self._empty.setVisible(not names)
        self._suggest.setEnabled(bool(len(network)))
        for tool in (self._rename, self._remove):
            tool.setEnabled(bool(names))

    def _choose(self, place: int) -> None:
        if place >= 0:
            self._view.set(group=self._document.shown_network.group_names[place])

    def _open_suggestions(self) -> None:
        from contagraph.ui.workbench.suggest import SuggestDialog

        open_dialog(SuggestDialog, self, self._document)

    def _dissolve(self) -> None:
        self._document.regroup(
            "Remove a group", edit.remove_groups(self._document.shown_network, [self.list.currentRow()])
        )


def add_group(document: Document, view: View, take_brush: Callable[[], object]) -> None:
    """Of the selection; or with none, an empty group to paint."""
    network = document.shown_network
    name = edit.unused("Group ", network.group_names, len(network.group_names) + 1)
    document.regroup("New group", edit.paint(network, view.selection, name))
    view.set(group=name)
    if not len(view.selection):
        take_brush()


def rename_group(parent: QWidget, document: Document, view: View) -> None:
    network = document.shown_network
    old = view.group
    if old is None or (name := ask_text(parent, "Rename the group", "Name", old)) is None:
        return
    place = network.group_names.index(old)
    study = document.on_shown_groups()
    if document.edit(
        "Rename a group", lambda: study.with_network(edit.rename_group(network, place, name), groups={old: name})
    ):
        view.set(group=name)
