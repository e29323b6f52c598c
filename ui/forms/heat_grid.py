"""A matrix of numbers, 0 or more, that is edited as a heat map."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QTableView, QWidget

from contagraph.engine.base.arrays import Bools, Floats
from contagraph.engine.base.errors import InputError
from contagraph.ui.kit import theme
from contagraph.ui.kit.grids import Index, Role
from contagraph.ui.kit.numbers import parse_number
from contagraph.ui.kit.widgets import STRETCH, OkCancel, ProblemLabel, button, column, label, row, tip


class _Cells(QAbstractTableModel):
    """Qt's model of the dialog's array. What is typed goes to the dialog, which puts it in all the selected cells."""

    typed = Signal(object, str)

    def __init__(self, rows: Sequence[str], columns: Sequence[str], values: Floats) -> None:
        super().__init__()
        self.names = {Qt.Orientation.Vertical: rows, Qt.Orientation.Horizontal: columns}
        self.values = values
        self._top = values.max(initial=0)

    def recolour(self) -> None:
        self._top = self.values.max(initial=0)
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.values)

    def columnCount(self, parent: Index | None = None) -> int:
        return int(self.values.shape[1])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        value = float(self.values[index.row(), index.column()])
        heat = np.sqrt(value / self._top) if value else 0.0  # the root keeps weak entries apart
        if role == Role.EditRole:
            return f"{value:.12g}"
        if role == Role.DisplayRole:
            return f"{value:.2f}" if 0.01 <= value < 1 else f"{value:.3g}"
        if role == Role.BackgroundRole and value:
            return QColor(*theme.ramp(np.array(heat)).round().astype(int).tolist())
        if role == Role.ForegroundRole:
            if not value:
                return QColor(theme.current().muted)
            return QColor("white" if heat > 0.6 else theme.LIGHT.ink)  # the ramp is the same in both themes
        if role == Role.ToolTipRole:
            rows, columns = self.names.values()
            return tip(f"{rows[index.row()]}, {columns[index.column()]}: {value:.6g}")
        return Qt.AlignmentFlag.AlignCenter if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.names[orientation][section] if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed.emit(index, str(value))
        return True


class HeatGridDialog(QDialog):
    """Once accepted, `values` is the edited matrix."""

    def __init__(
        self, parent: QWidget, title: str, help: str, rows: Sequence[str], columns: Sequence[str], values: Floats
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.values = values.astype(float)
        self._cells = _Cells(rows, columns, self.values)
        self._cells.typed.connect(self._type)
        self.table = table = QTableView()
        table.setModel(self._cells)
        table.setAccessibleName(title)
        metrics = self.fontMetrics()
        width = min(110, max(44, *(metrics.horizontalAdvance(name) + 16 for name in columns)))
        width = max(width, 370 // len(columns))
        height = max(metrics.height() + 10, min(48, 240 // len(rows)))
        table.horizontalHeader().setDefaultSectionSize(width)
        table.verticalHeader().setDefaultSectionSize(height)
        self.problem = ProblemLabel()
        buttons = OkCancel(self, self.accept)
        tools = {"Halve": 0.5, "Double": 2.0, "Clear": 0.0}
        scalers = (button(name, partial(self._scale, by), help="The selected cells.") for name, by in tools.items())
        how = label("Select one cell or many, then type a number or use the buttons.", "muted")
        self.setLayout(column(label(help), table, self.problem, how, row(*scalers, STRETCH, buttons), margin=12))
        table.setCurrentIndex(self._cells.index(0, 0))
        side = max(map(metrics.horizontalAdvance, rows)) + 52
        self.resize(min(1150, max(480, side + width * len(columns))), min(660, 170 + height * len(rows)))

    def _selected(self) -> Bools:
        selection = self.table.selectionModel().selection()
        chosen = np.zeros(self.values.shape, bool)
        for span in map(selection.at, range(selection.count())):
            chosen[span.top() : span.bottom() + 1, span.left() : span.right() + 1] = True
        return chosen

    def _put(self, chosen: Bools, values: Floats) -> None:
        self.values[chosen] = values[chosen]

    def _scale(self, factor: float) -> None:
        self._put(self._selected(), self.values * factor)
        self._cells.recolour()

    def _type(self, index: Index, text: str) -> None:
        chosen = self._selected()
        cell = (index.row(), index.column())
        if not chosen[cell]:
            chosen[:] = False
            chosen[cell] = True
        try:
            if (value := parse_number(text.removesuffix("%") or "0")) < 0:
                raise InputError("The numbers here are 0 or more.")
            self._put(chosen, np.full(chosen.shape, value))
            self.problem.hide()
        except InputError as error:
            self.problem.say(error.message)
        self._cells.recolour()


class PercentGridDialog(HeatGridDialog):
    """Each column always adds up to 100."""

    def _put(self, chosen: Bools, values: Floats) -> None:
        """The cells that were not chosen share what is left, in their present proportions, or evenly if all are 0."""
        super()._put(chosen, values)
        for shares, mine in zip(self.values.T, chosen.T, strict=True):
            if mine.any():
                others = shares[~mine] if shares[~mine].any() else np.ones((~mine).sum())
                shares[~mine] = max(100 - shares[mine].sum(), 0) * others / others.sum()
                shares[:] = 100 * shares / shares.sum() if shares.any() else 100 / len(shares)
