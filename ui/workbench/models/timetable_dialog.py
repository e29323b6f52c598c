"""The timetable editor: groups on the left, their lessons on the right."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QTabWidget, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.options import TimetableOptions
from contagraph.engine.formats.tables.timetables import LessonRows
from contagraph.engine.models.timetable.draft import TimetableDraft
from contagraph.engine.models.timetable.files import read_timetable, write_template, write_timetable
from contagraph.engine.models.timetable.lessons import COLUMNS, USUAL_CLASS, unknown_rooms
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.network.edit import join
from contagraph.engine.network.network import Network
from contagraph.ui.forms.file_questions import DATE_ORDERS, Offered, RestateDialog, read_asking
from contagraph.ui.kit.grids import ColumnsView
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.prompts import file_to_open, file_to_save, open_dialog
from contagraph.ui.kit.widgets import STRETCH, Dropdown, button, column, frame, label, row, scrolled
from contagraph.ui.workbench.models.week_grid import WeekGrid

TIMETABLES = "Timetables (*.csv *.tsv *.txt *.xlsx *.xls *.ods *.ics);;All files (*)"
KINDS = {".xlsx": "Excel workbook", ".csv": "CSV table"}
GROUP = "Group or teacher"  # the titles of the two columns of groups
PEOPLE = "People"
MOST_FAULTS = 3  # that are spelled out
USES = {
    "": "May be swapped",
    "fixed_rooms": "Keeps its lessons (a laboratory)",
    "break_rooms": "For breaks (a canteen)",
}


@explained_in("model-a-building.md")
class TimetableDialog(QDialog):
    """Edits a draft, which may have faults for a while. OK makes it, and any rooms that were added, one undo step.

    Edits go through `_attempt`, which fills all the tables from the draft again, and says why if one was refused.
    """

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Timetable")
        self.resize(940, 560)
        model = document.model_as(Timetable)
        self._document = document
        self.draft = TimetableDraft(model)
        self._building = document.study.network
        self._uses = dict.fromkeys(model.fixed_rooms, "fixed_rooms") | dict.fromkeys(model.break_rooms, "break_rooms")
        self.groups = ColumnsView("Groups")
        self.rows = ColumnsView("All lessons")
        self.groups.setSortingEnabled(False)
        self.groups.setSelectionMode(self.groups.SelectionMode.SingleSelection)
        self.grid = WeekGrid(self.draft, lambda: self._building.names, self._attempt)
        self.problem = label(role="error")
        self.note = label(role="muted")
        self.add_rooms = button("Add the missing rooms to the building", self._add_rooms)
        self.add_class = button("Add a class", partial(self._add_group, "Class", USUAL_CLASS))
        self.add_teacher = button("Add a teacher", partial(self._add_group, "Teacher", 1))
        self.remove = button("Remove the group", lambda: self._attempt(lambda: self.draft.remove_group(self.group)))
        self.add_period = button("Add a period", lambda: self._attempt(lambda: self.draft.add_period(self.group)))
        self._last_read: tuple[Path, TimetableOptions, LessonRows] | None = None
        self.differently = button(
            "Read it differently…", self._read_differently, help="State the times of periods, or a week."
        )
        self.differently.hide()
        self.save = button("OK", self.accept, "primary")
        left = frame(column(self.groups, row(self.add_class, self.add_teacher), self.remove))
        left.setMaximumWidth(250)
        files = row(
            button("Import…", self._import, help="Replace the lessons by those of a CSV, Excel or calendar file."),
            self.differently,
            button("Export…", self._export),
            button("Save a template…", self._template, help="A file to fill in, and then import."),
        )
        foot = row(files, self.add_rooms, STRETCH, button("Cancel", self.reject), self.save)
        self.setLayout(column(row(left, self._tabs(), spacing=12), self.note, self.problem, foot, margin=14))
        self._refresh()
        self.groups.selectionModel().currentRowChanged.connect(self._show_week)

    def _tabs(self) -> QTabWidget:
        self.tabs = QTabWidget()
        self._rooms = QFormLayout()
        self._whose = label(role="muted")
        week = row(self._whose, self.add_period)
        week.setStretch(0, 1)
        self.tabs.addTab(frame(column(week, self.grid, margin=4)), "Week")
        delete = button("Delete the selected rows", self._delete_rows)
        self.tabs.addTab(frame(column(self.rows, row(STRETCH, delete), margin=4)), "All rows")
        about = label("What the search for a safer timetable may do with each room.", "muted")
        self._rooms_tab = self.tabs.addTab(frame(column(about, scrolled(frame(self._rooms)), margin=4)), "Rooms")
        self.tabs.currentChanged.connect(self._list_rooms)
        return self.tabs

    @property
    def group(self) -> str:
        names = list(self.draft.sizes)
        return names[min(max(self.groups.currentIndex().row(), 0), len(names) - 1)] if names else ""

    def _attempt(self, edit: Callable[[], object]) -> None:
        refusal = ""
        try:
            edit()
        except InputError as error:
            refusal = error.message
        self._refresh()
        if refusal:
            self.problem.setText(refusal)

    def _refresh(self) -> None:
        draft = self.draft
        names = list(self.draft.sizes)
        chosen = max(self.groups.currentIndex().row(), 0)
        faults = draft.faults(self._building.index)
        self._faulty = {k for k, _ in faults}
        self.groups.fill(
            {GROUP: names, PEOPLE: list(draft.sizes.values())},
            setters={
                GROUP: lambda k, text: self._attempt(partial(draft.rename_group, names[k], text)),
                PEOPLE: lambda k, text: self._attempt(partial(draft.resize_group, names[k], text)),
            },
        )
        if not self.groups.currentIndex().isValid():
            self.groups.setCurrentIndex(self.groups.columns.index(min(chosen, len(names) - 1), 0))
        cells = {name: [lesson.cells[k] for lesson in draft.lessons] for k, name in enumerate(COLUMNS)}
        setters = {name: partial(self._retype, k) for k, name in enumerate(COLUMNS)}
        self.rows.fill({"row": range(1, len(draft.lessons) + 1), **cells}, setters=setters)
        lines = [text for _, text in faults[:MOST_FAULTS]]
        if len(faults) > MOST_FAULTS:
            lines.append("There are more such rows: they are marked in each group's week.")
        self.problem.setText("\n".join(lines))
        self.add_rooms.setVisible(bool(self._missing_rooms()))
        self.note.setVisible(bool(self.note.text()))
        self._show_week()

    def _show_week(self) -> None:
        self.grid.fill(self.group, self._faulty)
        hint = f"{self.group}: double-click a cell to pick or type a room. Delete empties it."
        self._whose.setText(hint if self.group else "Add a class, or import a timetable.")
        for each in (self.add_period, self.remove):
            each.setEnabled(bool(self.group))

    def _list_rooms(self) -> None:
        while self._rooms.rowCount():
            self._rooms.removeRow(0)
        in_view = self.tabs.currentIndex() == self._rooms_tab
        rooms = {str(lesson.room) for lesson in self.draft.lessons} if in_view else set()
        for room in sorted(rooms):
            choice = Dropdown(room)
            choice.offer(USES, self._uses.get(room, ""))
            choice.on_choice(partial(self._uses.__setitem__, room))
            self._rooms.addRow(label(room, wrap=False), choice)
        self._rooms.setLabelAlignment(Qt.AlignmentFlag.AlignRight)

    def _retype(self, place: int, line: int, text: str) -> None:
        self._attempt(partial(self.draft.retype, line, place, text))

    def _add_group(self, stem: str, size: int) -> None:
        self._attempt(partial(self.draft.add_group, stem, size))
        self.groups.setCurrentIndex(self.groups.columns.index(len(self.draft.sizes) - 1, 0))

    def _delete_rows(self) -> None:
        gone = set(self.rows.selected_rows().tolist())
        self.draft.lessons = [lesson for k, lesson in enumerate(self.draft.lessons) if k not in gone]
        self._refresh()

    def _missing_rooms(self) -> list[str]:
        return list(
            dict.fromkeys(str(each.room) for each in self.draft.lessons if each.room not in self._building.index)
        )

    def _add_rooms(self) -> None:
        self._building = join(self._building, Network.build(self._missing_rooms()))
        self.note.setText("The rooms were added. Afterwards, link them on the canvas by the corridors between them.")
        self._refresh()

    def _import(self) -> None:
        if path := file_to_open(self, "Import a timetable", TIMETABLES):
            self.open_file(path)

    def _read_differently(self) -> None:
        assert self._last_read is not None
        path, options, guesses = self._last_read
        offered = [
            Offered("sheet", "Sheet", {name: name for name in guesses.sheets}),
            Offered("week", "Week from", {monday: monday for monday in guesses.weeks}),
            Offered("clock", "1:00 is", {12: "In the afternoon", 24: "At night"}),
            Offered("joint", "“A, B” is", {True: "Two groups that share a lesson", False: "The name of one group"}),
            Offered("dates", "Dates", {} if guesses.weeks or guesses.periods else DATE_ORDERS),
        ]
        periods = ", ".join(guesses.periods)
        if dialog := open_dialog(RestateDialog, self, path.name, options, offered, periods):
            self.open_file(path, dialog.options)

    def open_file(self, path: Path, options: TimetableOptions | None = None) -> None:
        found = read_asking(self, path, options or TimetableOptions(), partial(read_timetable, path))
        if found is None:
            return
        imported, stated = found
        self._last_read = (path, stated, imported.guesses or LessonRows())
        self.differently.show()
        guessed = {lesson.group for lesson in imported.lessons} - imported.sizes.keys() - self.draft.sizes.keys()
        sizes = [f"Groups without a size were given {USUAL_CLASS} people: check them."] if guessed else []
        self.draft.take(imported, self.draft.sizes)
        self.note.setText(" ".join([f"Read {counted(len(imported.lessons), 'lesson')}.", *sizes, *imported.notes[:3]]))
        self._refresh()

    def _export(self) -> None:
        if path := file_to_save(self, "Export the timetable", "timetable", KINDS):
            self._attempt(partial(write_timetable, path, self.draft.lessons, self.draft.sizes))

    def _template(self) -> None:
        if path := file_to_save(self, "Save a template", "timetable template", KINDS):
            self._attempt(partial(write_template, path, self._building.names))

    def accept(self) -> None:
        self.save.setFocus()  # a cell that is still being typed is taken
        if fault := next(unknown_rooms(self.draft.lessons, self._building.index), None):
            self.problem.setText(f"{fault[1]} Correct it, or add the room, before you go on.")
            return
        rooms = {room: use for room, use in self._uses.items() if room in self._building.index}
        settings = self.draft.settings() | {key: [room for room in rooms if rooms[room] == key] for key in USES if key}
        study = self._document.study
        if self._document.edit("Edit the timetable", lambda: study.with_network(self._building).with_model(settings)):
            super().accept()
