"""The timetable panel and its editor, by clicks and keys."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from contagraph.engine.models.timetable.files import read_timetable

BUILDING = {"network": {"links": [["R1", "Hall"], ["R2", "Hall"]]}, "model": {"kind": "timetable"}}
EDIT = "Edit or import the timetable…"


def type_in(user, table, row, column, text):
    index = table.model().index(row, column)
    spot = table.visualRect(index).center()
    user.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    user.qtbot.mouseDClick(table.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    editor = table.indexWidget(index)
    user.qtbot.keyClicks(editor, text)
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def test_a_week_is_typed_into_the_grid(user):
    def fill(dialog):
        user.click(dialog.add_class)
        type_in(user, dialog.groups, 0, 0, "7A")
        type_in(user, dialog.groups, 0, 1, "30")
        type_in(user, dialog.grid, 0, 2, "R1")
        type_in(user, dialog.grid, 1, 2, "R2")
        type_in(user, dialog.grid, 1, 0, "9h00")
        assert "Row 2 (7A, Mon 09:00) is a clash with row 1" in dialog.problem.text()
        type_in(user, dialog.grid, 1, 0, "soon")
        assert "not a time" in dialog.problem.text()
        type_in(user, dialog.grid, 1, 0, "9:40")
        user.click(dialog.add_teacher)
        type_in(user, dialog.grid, 0, 2, "R1")
        user.click(dialog.save)

    user.open(BUILDING)
    user.answer(fill)
    user.press(EDIT)
    assert user.result().summary["mean_risk"] > 0
    model = user.document.study.model
    assert model.sizes == {"7A": 30, "Teacher 1": 1}
    assert [lesson.cells for lesson in model.lessons] == [
        ("7A", "Mon", "08:30", "09:25", "R1"),
        ("7A", "Mon", "09:40", "10:30", "R2"),
        ("Teacher 1", "Mon", "08:30", "09:25", "R1"),
    ]


def test_the_template_is_filled_in_and_imported_with_a_new_room(user, tmp_path):
    path = tmp_path / "week.csv"

    def work(dialog):
        user.pick_file(path)
        user.press("Save a template…", dialog)
        path.write_text(path.read_text() + "Class B,Tue,8:00,9:00,Gym,\n")
        user.pick_file(path)
        user.press("Import…", dialog)
        user.click(dialog.save)
        assert "no room “Gym”" in dialog.problem.text()
        user.click(dialog.add_rooms)
        user.click(dialog.save)

    user.open(BUILDING)
    user.answer(work)
    user.press(EDIT)
    assert user.result().methods["condensed"].parts == ("Class A", "Teacher 1", "Class B")
    assert "Gym" in user.document.network.names


def test_a_safer_timetable_is_found_applied_exported_and_undone(user, tmp_path):
    before = user.open("timetable-small").summary["mean_risk"]
    given = user.document.study.model.lessons
    user.press("Find a safer timetable")
    promised = user.result().summary["safer"]["risk_after"]
    user.qtbot.wait(1)
    user.press("Apply the safer timetable")
    user.qtbot.waitUntil(lambda: user.document.study.model.lessons != given, timeout=60_000)
    assert user.result().summary["mean_risk"] == promised < before

    user.answer(lambda dialog: (user.pick_file(tmp_path / "new.xlsx"), user.press("Export…", dialog), dialog.reject()))
    user.press(EDIT)
    assert read_timetable(tmp_path / "new.xlsx").lessons == user.document.study.model.lessons
    user.document.undo.undo()
    assert user.document.study.model.lessons == given
