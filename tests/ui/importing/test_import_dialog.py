import gzip

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from contagraph.ui.importing.network import ImportDialog

TWO_DAYS = "30000 1 2\n30020 1 2\n30020 2 3\n117000 1 2\n"


@pytest.fixture
def opened(qtbot):
    def opened(**source):
        dialog = ImportDialog(None, **source)
        qtbot.addWidget(dialog)
        dialog.show()
        settle(qtbot, dialog)
        return dialog

    return opened


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=60_000)


def pick(qtbot, dialog, choice, words):
    assert choice.isVisible()
    choice.showPopup()
    view = choice.view()
    index = view.model().index(choice.findText(words), 0)
    assert index.isValid()
    view.setCurrentIndex(index)
    qtbot.keyClick(view, Qt.Key.Key_Return)
    settle(qtbot, dialog)


def test_a_timed_list_opens_with_its_roster_in_minutes_a_day(qtbot, opened, tmp_path):
    (tmp_path / "school.csv.gz").write_bytes(gzip.compress(TWO_DAYS.encode()))
    (tmp_path / "school_metadata.txt").write_text("1\tA\tF\n2\tA\tM\n3\tB\tF\n4\tB\tF\n")
    (tmp_path / "office_metadata.txt").write_text("1\tX\n")
    dialog = opened(path=tmp_path / "school.csv.gz")
    fields = dialog.form.fields
    assert (fields["roster"].currentText(), fields["days"].value()) == ("school_metadata.txt", 2)
    assert dialog.network.weight.tolist() == pytest.approx([60 / 120, 20 / 120])
    assert dialog.counts.text().startswith("4 nodes  ·  2 links  ·  2 groups")
    assert "no contact: 4" in dialog.notes.text()

    qtbot.keyClick(fields["days"], Qt.Key.Key_Up)
    pick(qtbot, dialog, fields["unit"], "Seconds a day")
    assert dialog.network.total_weight == pytest.approx(80 / 3)
    pick(qtbot, dialog, fields["step_seconds"], "A step for each day")
    assert (dialog.network.period, dialog.network.total_weight, fields["days"].isVisible()) == (2, 80, False)

    dialog.tabs.setCurrentIndex(1)
    pick(qtbot, dialog, dialog.roster.choices[2], "Group")
    assert dialog.network.group_names == ("F", "M")
    pick(qtbot, dialog, fields["roster"], "None")
    qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    assert (dialog.result(), len(dialog.network)) == (dialog.DialogCode.Accepted, 3)


def test_roles_direction_and_a_pasted_roster(qtbot, opened):
    dialog = opened(text="Ada\tBen\t2\nBen\tCy\t3\n")
    pick(qtbot, dialog, dialog.links.choices[0], "To")
    pick(qtbot, dialog, dialog.form.fields["directed"], "Links go one way")
    QApplication.clipboard().setText("Ada\tA\nBen\tA\nCy\tB\n")
    pick(qtbot, dialog, dialog.form.fields["roster"], "Paste from the clipboard")
    scale = dialog.form.fields["scale"]
    scale.selectAll()
    qtbot.keyClicks(scale, "1/2")
    qtbot.keyClick(scale, Qt.Key.Key_Return)
    settle(qtbot, dialog)
    network = dialog.network
    assert network.matrix()[network.index["Cy"], network.index["Ben"]] == 1.5
    assert (network.directed, network.group_names, dialog.isVisible()) == (True, ("A", "B"), True)


def test_a_doubt_is_asked_and_answered_with_a_click(qtbot, opened):
    dialog = opened(text="from\tto\tpeople\nA\tB\t1,200\n")
    assert not dialog.open_button.isEnabled()
    answer = next(each for each in dialog.findChildren(QPushButton) if each.text() == "It is 1200")
    qtbot.mouseClick(answer, Qt.MouseButton.LeftButton)
    settle(qtbot, dialog)
    assert (dialog.network.total_weight, dialog.problem.isVisible()) == (1200, False)


def test_an_error_shows_beside_the_preview_and_can_be_mended(qtbot, opened):
    dialog = opened(text="from,to,weight\nA,B,1\nB,C,<b>lots</b>\n")
    assert "line 3: “<b>lots</b>”" in dialog.problem.text()
    assert (dialog.network, dialog.links.item(2, 2).text()) == (None, "<b>lots</b>")
    pick(qtbot, dialog, dialog.links.choices[2], "Not used")
    assert dialog.network.total_weight == 2


def test_a_graph_files_attributes_can_be_chosen(qtbot, opened):
    dialog = opened(text='graph [ node [ id 1 sex "F" ] node [ id 2 sex "M" ] edge [ source 1 target 2 km 7 ] ]')
    pick(qtbot, dialog, dialog.form.fields["group_attribute"], "sex")
    pick(qtbot, dialog, dialog.form.fields["weight_attribute"], "km")
    assert (dialog.network.group_names, dialog.network.total_weight) == (("F", "M"), 7)


def test_a_missing_file_is_named(opened, tmp_path):
    dialog = opened(path=tmp_path / "gone.csv")
    assert "gone.csv: There is no such file" in dialog.problem.text()
    assert not dialog.open_button.isEnabled()


def test_a_class_list_is_opened_as_people(qtbot, opened):
    dialog = opened(text="First name,Surname,Class\nAnn,Lee,4A\nBen,Ray,4A\nCy,Fox,4B\n")
    assert dialog.network is None
    answer = next(each for each in dialog.findChildren(QPushButton) if each.text() == "A list of people")
    qtbot.mouseClick(answer, Qt.MouseButton.LeftButton)
    settle(qtbot, dialog)
    assert (dialog.network.names[0], dialog.counts.text()[:8]) == ("Ann Lee", "3 people")
    pick(qtbot, dialog, dialog.roster.choices[1], "Attribute")
    assert dialog.network.names[0] == "Ann"


def test_a_column_is_made_the_infector(qtbot, opened):
    dialog = opened(text="from,to\nNA,a\na,b\nNA,c\n")
    assert dialog.network.pairs == 3
    pick(qtbot, dialog, dialog.links.choices[0], "Infected by")
    assert (dialog.network.names, dialog.network.pairs) == (("a", "b", "c"), 1)
