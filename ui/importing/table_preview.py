"""The first rows of a table, under a choice of each column's role."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from contagraph.engine.formats.networks.column_roles import IGNORE, REPEATED
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.network.network import Network
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import Dropdown

ROWS = 40
COLUMNS = 30
LINK_ROLES = {
    "source": "From",
    "target": "To",
    "weight": "Weight",
    "time": "Time",
    "end": "End time",
    "step": "Step",
    "direction": "Direction",
    "source_group": "From’s group",
    "target_group": "To’s group",
    "infector": "Infected by",
    REPEATED: "Also to",
    "source_household": "From’s home",
    "target_household": "To’s home",
    "signal": "Signal",
    IGNORE: "Not used",
}
ROSTER_ROLES = {
    "name": "Name",
    "surname": "Surname",
    "group": "Group",
    "year": "Group’s year",
    "x": "Position x",
    "y": "Position y",
    IGNORE: "Attribute",
}


class TablePreview(QTableWidget):
    """Where columns have roles, the first row holds a dropdown for each. A choice is emitted, and shown at the next
    reading.
    """

    roles_chosen = Signal(list)

    def __init__(self, name: str, words: Mapping[str, str]) -> None:
        super().__init__()
        self._words = dict(words)
        self.choices: list[Dropdown] = []
        self._roles: list[str] = []
        self.setAccessibleName(name)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)

    def show_table(self, table: TextTable, roles: Sequence[str] | None) -> None:
        """`roles` is None for a matrix, whose columns have none."""
        width = min(table.width, COLUMNS)
        headings = ["".join(table.header[k : k + 1]) if table.header else f"Column {k + 1}" for k in range(width)]
        self._roles = [] if roles is None else [*roles, *[IGNORE] * table.width][: table.width]
        self._fill(headings, table.rows(ROWS), [str(line) for line in table.lines[:ROWS]])

    def show_links(self, network: Network | None) -> None:
        rows = []
        if network is not None:
            links = zip(network.source[:ROWS], network.target, network.weight, strict=False)
            rows = [[network.names[a], network.names[b], f"{weight:g}"] for a, b, weight in links]
        self._roles = []
        self._fill(["From", "To", "Weight"] if rows else [], rows, [""] * len(rows))

    def _fill(self, headings: list[str], rows: list[list[str]], lines: list[str]) -> None:
        top = 1 if self._roles else 0  # rows above the data
        if len(self.choices) != top * len(headings):  # otherwise they stay, and keep the keyboard's focus
            self.setRowCount(0)
            self.choices = []
        self.setColumnCount(len(headings))
        self.setRowCount(top + len(rows))
        self.setHorizontalHeaderLabels([heading[:40] for heading in headings])
        self.setVerticalHeaderLabels([""] * top + lines)
        self.verticalHeader().setVisible(any(lines))
        for k in range(len(headings)):
            for r, cells in enumerate(rows):
                item = QTableWidgetItem("".join(cells[k : k + 1])[:100])
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                if top and self._roles[k] == IGNORE:
                    item.setForeground(theme.faded(theme.current().muted, 0.8))
                self.setItem(top + r, k, item)
            if top:
                self._offer_roles(k)
        room = self.fontMetrics().horizontalAdvance("From’s group") + 28 if top else 56
        self.resizeColumnsToContents()
        for k in range(len(headings)):
            self.setColumnWidth(k, min(max(self.columnWidth(k), room), 240))

    def _offer_roles(self, column: int) -> None:
        if column == len(self.choices):
            choice = Dropdown(f"Role of column {column + 1}", self._words)
            choice.on_choice(partial(self._choose, column))
            self.choices.append(choice)
            self.setCellWidget(0, column, choice)
            self.setRowHeight(0, choice.sizeHint().height() + 4)
        self.choices[column].offer(self._words, self._roles[column])

    def _choose(self, column: int, role: str) -> None:
        """The column that had this role gets the other's in exchange."""
        old = self._roles[column]
        rivals = {"source", "infector"} if role in ("source", "infector") else {role} - {IGNORE, REPEATED}
        self._roles = [old if other in rivals else other for other in self._roles]
        self._roles[column] = role
        self.roles_chosen.emit(self._roles)
