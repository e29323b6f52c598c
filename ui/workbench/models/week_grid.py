"""One group's week: a row for each period, a column for each day, and a room in each cell."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem, QWidget

from contagraph.engine.models.timetable.draft import Period, TimetableDraft
from contagraph.ui.kit import theme
from contagraph.ui.kit.grids import Index

TIMES = ("From", "To")
Attempt = Callable[[Callable[[], object]], None]


class WeekGrid(QTableWidget):
    """`attempt` makes an edit of the draft, says why if it is refused, and has the grid filled again."""

    def __init__(self, draft: TimetableDraft, rooms: Callable[[], Sequence[str]], attempt: Attempt) -> None:
        super().__init__()
        self.setAccessibleName("The group's week")
        self._draft = draft
        self._attempt = attempt
        self._group = ""
        self._periods: list[Period] = []
        self.setItemDelegate(_Rooms(rooms, self))
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(60)
        self.setEditTriggers(self.editTriggers() | self.EditTrigger.SelectedClicked)
        self.setTabKeyNavigation(False)
        self.itemChanged.connect(self._typed)

    def fill(self, group: str, faulty: Collection[int]) -> None:
        draft = self._draft
        self._group = group
        self._periods = draft.periods(group) if group else []
        self.blockSignals(True)
        self.setColumnCount(len(TIMES) + len(draft.days))
        self.setRowCount(len(self._periods))
        self.setHorizontalHeaderLabels([*TIMES, *draft.days])
        for line, period in enumerate(self._periods):
            cells = [draft.in_cell(group, day, period) for day in draft.days]
            texts = [*period, *(" / ".join(draft.lessons[k].room for k in cell) for cell in cells)]
            for place, (text, lessons) in enumerate(zip(texts, [[], [], *cells], strict=True)):
                if (item := self.item(line, place)) is None:
                    self.setItem(line, place, item := QTableWidgetItem())
                wrong = any(k in faulty for k in lessons)
                colours = theme.current()
                item.setText(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                item.setForeground(QColor(colours.error if wrong else colours.ink))
                plain = colours.window if place < len(TIMES) else colours.paper
                item.setBackground(QColor(colours.warning if wrong else plain))
        self.blockSignals(False)

    def _typed(self, item: QTableWidgetItem) -> None:
        period = self._periods[item.row()]
        place = item.column()
        text = item.text().strip()
        if place < len(TIMES):
            times = (period[0], text) if place else (text, period[1])
            self._attempt(partial(self._draft.retime, self._group, period, times))
        else:
            self._attempt(partial(self._draft.put, self._group, self._draft.days[place - len(TIMES)], period, text))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            super().keyPressEvent(event)
            return
        for item in self.selectedItems():
            if item.column() >= len(TIMES):
                item.setText("")


class _Rooms(QStyledItemDelegate):
    """A room is picked from a list, or typed."""

    def __init__(self, rooms: Callable[[], Sequence[str]], parent: QWidget) -> None:
        super().__init__(parent)
        self._rooms = rooms

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        if index.column() < len(TIMES):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=20)
        box.addItems(["", *sorted(self._rooms())])
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QComboBox) and (line := editor.lineEdit()):
            editor.setCurrentIndex(max(editor.findText(index.data()), 0))
            line.setText(index.data())
            line.selectAll()
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())
        else:
            super().setModelData(editor, model, index)
