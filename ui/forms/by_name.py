"""A number for each node or group, typed or read from a file."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QDialog, QWidget

from contagraph.engine.base.errors import suggest
from contagraph.engine.formats.options import ValuesOptions
from contagraph.ui.kit.grids import ColumnsView
from contagraph.ui.kit.numbers import parse_number
from contagraph.ui.kit.prompts import file_to_open
from contagraph.ui.kit.widgets import STRETCH, OkCancel, button, column, label, row


def edit_by_name(
    parent: QWidget,
    title: str,
    names: Sequence[str],
    values: Mapping[str, float],
    save: Callable[[dict[str, float]], object],
) -> None:
    """`save` is given the names that have a number."""
    dialog = ByNameDialog(parent, title, names, values)
    if dialog.exec():
        save(dialog.values())
    dialog.deleteLater()


class ByNameDialog(QDialog):
    """It edits a copy, and once accepted `values` gives the names that have a number."""

    def __init__(self, parent: QWidget, title: str, names: Sequence[str], values: Mapping[str, float]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(420, 460)
        self._title = title
        self._names = names
        self._values = [values.get(name) for name in names]
        self.table = ColumnsView(title)
        self.table.setEditTriggers(self.table.EditTrigger.AllEditTriggers)
        self.problem = label(role="error")
        buttons = OkCancel(self, self.accept)
        foot = row(button("Read from a file…", self._read), STRETCH, buttons)
        self.setLayout(
            column(label("Click beside a name and type.", "muted"), self.table, self.problem, foot, margin=12)
        )
        self._fill()

    def values(self) -> dict[str, float]:
        return {name: value for name, value in zip(self._names, self._values, strict=True) if value is not None}

    def _fill(self) -> None:
        self.table.fill({"Name": self._names, self._title: self._values}, setters={self._title: self._type})

    def _type(self, place: int, text: str) -> None:
        try:
            self._values[place] = parse_number(text) if text else None
            self.problem.clear()
        except ValueError as error:
            self.problem.setText(str(error))

    def _read(self) -> None:
        from contagraph.engine.formats.tables.populations import read_values
        from contagraph.ui.forms.file_questions import read_asking

        if not (path := file_to_open(self, "A table of names and numbers")):
            return
        found = read_asking(self, path, ValuesOptions(), lambda stated: read_values(path, stated, self._names))
        if found is None:
            return
        read, _ = found
        self._values = [read.get(name, old) for name, old in zip(self._names, self._values, strict=True)]
        unknown = sorted(read.keys() - set(self._names))
        self.problem.clear()
        if unknown:
            hint = suggest(unknown[0], self._names)
            self.problem.setText(f"Left out {len(unknown):,} unknown names, such as “{unknown[0]}”.{hint}")
        self._fill()
