"""Changes in time: masks from day 8, a class sent home."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QListWidget, QListWidgetItem, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter
from contagraph.engine.disease.changes import Change
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.numbers import NumberBox
from contagraph.ui.kit.widgets import Dropdown, OkCancel, button, clear, column, icon_button, label, named, row

MOST_LISTED = 5000


class ChangesEditor(Editor):
    """A line for each of the model's changes. The lines are made again only when the changes are others."""

    def __init__(self, document: Document, key: str = "changes") -> None:
        super().__init__(document, key)
        self._rows = column(spacing=0)
        self._shown: object = None
        self.setLayout(column(self._rows, button("Add a change…", self._edit)))

    def show_value(self) -> None:
        if self.value == self._shown:
            return
        self._shown = self.value
        clear(self._rows)
        for place, change in enumerate(self.value):
            whom = ", ".join([*(change.groups or ()), *(change.nodes or ())][:3])
            line = row(
                label(f"From {change.time:g}: {change.label}" + (f" for {whom}" if whom else "")),
                icon_button("pencil-outline", "Edit this change", partial(self._edit, place)),
                icon_button("close", "Remove this change", partial(self._remove, place)),
                spacing=0,
            )
            line.setStretch(0, 1)
            self._rows.addLayout(line)

    def _remove(self, place: int) -> None:
        self.set_value(self.value[:place] + self.value[place + 1 :])

    def _edit(self, place: int | None = None) -> None:
        dialog = ChangeDialog(self, self.document, len(self.value) if place is None else place)
        dialog.exec()
        dialog.deleteLater()


class ChangeDialog(QDialog):
    """Edits the change at `place` in the model's list, or adds one if that is past its end. OK is one undo step."""

    def __init__(self, parent: QWidget, document: Document, place: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("A change in time")
        self._document = document
        self._place = place
        model = document.study.model
        change = model.changes[place] if place < len(model.changes) else Change(time=10, set={})
        self.time = NumberBox(Parameter("From time", "The change holds from this time on.", low=0))
        self.time.set_value(change.time)
        form = QFormLayout()
        form.addRow("From time", self.time)
        self.boxes = {key: NumberBox(declared, optional=True) for key, declared in model.changeable().items()}
        self.problem = label(role="error")
        for key, box in self.boxes.items():
            box.set_value(change.set.get(key), "as before")
            box.setMinimumWidth(110)
            box.mistyped.connect(self.problem.setText)
            form.addRow(label(box.accessibleName(), wrap=False), box)
        self._lists = {"groups": document.network.group_names, "nodes": document.network.names}
        self._change = change
        self.whom = Dropdown("For whom")
        ways = {"": "Everyone", "groups": "Chosen groups", "nodes": f"Chosen {model.NODE[1]}"}
        self.whom.offer(ways, next((way for way in self._lists if change.value(way) is not None), ""))
        self.whom.on_choice(self._list)
        form.addRow("For", self.whom)
        self.names = named(QListWidget(), "Those chosen")
        buttons = OkCancel(self, self._save)
        self.setLayout(column(form, self.names, self.problem, buttons, margin=14))
        self._list(self.whom.currentData())

    def _list(self, way: str) -> None:
        self.names.clear()
        self.names.setVisible(bool(way))
        chosen = set(self._change.value(way) or ()) if way else set()
        for name in dict.fromkeys([*self._lists.get(way, ())[:MOST_LISTED], *sorted(chosen)]):
            item = QListWidgetItem(name, self.names)
            item.setCheckState(Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
        self.adjustSize()

    def _save(self) -> None:
        values = {key: box.value() for key, box in self.boxes.items() if box.value() is not None}
        change: dict[str, object] = {"time": self.time.value(), "set": values}
        items = map(self.names.item, range(self.names.count()))
        if way := self.whom.currentData():
            change[way] = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        changes = self._document.study.model.changes
        try:
            if not values or (way and not change[way]):
                raise InputError("Tick at least one name." if values else "Give a new value to at least one setting.")
            study = self._document.study.with_model(
                {"changes": [*changes[: self._place], change, *changes[self._place + 1 :]]}
            )
        except InputError as error:
            self.problem.setText(error.message)
            return
        self._document.edit("Change in time", study)
        self.accept()
