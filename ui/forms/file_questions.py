"""Reading a table that may be meant in several ways: asking where it is unclear, and letting any guess be changed."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QListWidget, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.formats.options import ALL, Ambiguous, TableOptions, ValuesOptions
from contagraph.engine.formats.tables.strata import ADDED_UP, table_contents
from contagraph.engine.formats.text.charsets import ENCODINGS
from contagraph.ui.kit.prompts import open_dialog
from contagraph.ui.kit.waiting import wait_for
from contagraph.ui.kit.widgets import Dropdown, OkCancel, column, describe, label, named

T = TypeVar("T")
Options = TypeVar("Options", bound=TableOptions)
DATE_ORDERS = {"day first": "Day first: 31/03/2020", "month first": "Month first: 03/31/2020"}


class Offered(NamedTuple):
    """One thing that can be stated about a file. The key "rows" is followed by a dot and the column's heading."""

    key: str
    label: str
    values: Mapping[Any, str]  # in words


def read_asking(
    parent: QWidget, path: Path, options: Options, read: Callable[[Options], T]
) -> tuple[T, Options] | None:
    """What was read, and the options with the user's answers. None if it was refused or cancelled.

    A reader that cannot tell how a file is meant raises `Ambiguous`. The user's answer is stated in the options, and
    reading begins again.
    """

    def work(job: Job) -> T | Ambiguous:
        try:
            return read(options)
        except Ambiguous as question:
            if not question.choices:
                raise
            return question

    found = wait_for(parent, f"Reading {path.name}", work)
    if found is None:
        return None
    if not isinstance(found, Ambiguous):
        return found, options
    dialog = open_dialog(WhichDialog, parent, path.name, found)
    return read_asking(parent, path, options.stating(found.key, dialog.answer), read) if dialog else None


def restated_values(parent: QWidget, path: Path, options: Options, *more: Offered) -> Options | None:
    """The options after the user has looked over the sheets, columns and rows of a table. None if cancelled."""
    assert isinstance(options, ValuesOptions)
    contents = wait_for(parent, f"Reading {path.name}", lambda job: table_contents(path, options))
    if contents is None:
        return None
    offered = [
        Offered("sheet", "Sheet", {name: name for name in contents.sheets}),
        Offered("column", "Column", {name: name for name in contents.columns}),
        *(
            Offered(f"rows.{heading}", heading[:30], {ALL: ADDED_UP} | {each: each for each in labels})
            for heading, labels in contents.labels.items()
        ),
        *more,
        Offered("scale", "Numbers are in", {1: "Ones", 1000: "Thousands", 1_000_000: "Millions"}),
        Offered("decimal", "Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
        Offered("encoding", "Encoding", {} if contents.sheets else ENCODINGS),
    ]
    if dialog := open_dialog(RestateDialog, parent, path.name, options, offered):
        return dialog.options
    return None


class WhichDialog(QDialog):
    """Once accepted, `answer` is the value of the question's key."""

    def __init__(self, parent: QWidget, name: str, question: Ambiguous) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Reading {name}")
        self._answers = list(question.choices.values())
        self.choices = named(QListWidget(), "Ways to read the file")
        self.choices.addItems(list(question.choices))
        self.choices.setCurrentRow(0)
        self.choices.itemDoubleClicked.connect(self.accept)
        self.setLayout(
            column(label(question.message), self.choices, OkCancel(self, self.accept, "Read"), margin=14, spacing=10)
        )
        self.resize(440, min(150 + 24 * len(self._answers), 460))

    @property
    def answer(self) -> Any:
        return self._answers[self.choices.currentRow()]


class RestateDialog(QDialog, Generic[Options]):
    """A choice for each thing that is offered with several values. Once accepted, `options` has them stated.

    `periods` are the times of a timetable's periods, which then get a box too. A dropdown's keys are places among the
    values, since those need not be text.
    """

    def __init__(self, parent: QWidget, name: str, options: Options, offered: list[Offered], periods: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(f"How {name} is read")
        self.options = options
        self._offered = [each for each in offered if len(each.values) > 1]
        self.fields: dict[str, Dropdown] = {}
        form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for key, words, values in self._offered:
            own, _, heading = key.partition(".")
            stated = options.value(own).get(heading) if heading else options.value(own)
            choice = self.fields[key] = Dropdown(words)
            chosen = str(list(values).index(stated)) if stated in values else ""
            choice.offer({"": "Automatic"} | {str(k): text for k, text in enumerate(values.values())}, chosen)
            form.addRow(label(words, wrap=False), choice)
        self.periods = QLineEdit(periods, self)
        self.periods.setVisible(bool(periods))
        self.periods.setCursorPosition(0)
        describe(
            self.periods, "Times of the periods", "From the first on, with commas between: 08:30-09:25, 09:35-10:30"
        )
        if periods:
            form.addRow("Periods", self.periods)
        self.problem = label(role="error")
        self.setLayout(column(form, self.problem, OkCancel(self, self.accept, "Read again"), margin=14))
        self.setMinimumWidth(560 if periods else 420)

    def accept(self) -> None:
        changes: dict[str, Any] = {"rows": {}} if isinstance(self.options, ValuesOptions) else {}
        for key, _, values in self._offered:
            place = self.fields[key].currentData()
            value = list(values)[int(place)] if place else None
            own, _, heading = key.partition(".")
            if not heading:
                changes[key] = value
            elif value is not None:
                changes[own][heading] = value
        if self.periods.text():
            changes["periods"] = [text.strip() for text in self.periods.text().split(",") if text.strip()]
        try:
            if changes.get("sheet", self.options.sheet) != self.options.sheet:  # its columns and rows are others
                self.options = self.options.parse({"sheet": changes["sheet"]})
            else:
                self.options = self.options.edited(changes)
        except InputError as error:
            self.problem.setText(error.message)
            return
        super().accept()
