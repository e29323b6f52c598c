import pytest

from contagraph.ui.importing.counts import CountsBox
from contagraph.ui.plots.lines import LineChart

AGES = ["0-4", "5+"]


def test_each_reading_of_unclear_counts_is_plotted(user, qtbot, tmp_path):
    totals = [1, 3, 9, 25, 50, 70, 80, 84, 83, 86]
    rows = (f"2021-03-{k + 11},{sex},{total}\n" for k, total in enumerate(totals) for sex in "FM")
    (tmp_path / "cases.csv").write_text("date,sex,cases\n" + "".join(rows))
    box = CountsBox(None)
    qtbot.addWidget(box)
    box.show()
    box.open(tmp_path / "cases.csv")
    qtbot.wait(1)
    plotted = [chart.figure.lines[0].y[:3].tolist() for chart in box.findChildren(LineChart) if chart.isVisible()]
    assert (plotted, box.keys()) == ([[2, 4, 12], [2, 6, 18]], {})
    user.press("Running totals", box)
    assert (box.keys()["values"][-1], box.keys()["cumulative"]) == (172, True)

    def only_women(dialog):
        assert not user.clipped(dialog)
        user.choose(dialog.fields["rows.sex"], "F")
        user.press("Read again", dialog)

    user.answer(only_women)
    user.click(box.restate)
    assert box.keys()["values"] == totals


def test_people_are_asked_about_and_read_again(user, tmp_path):
    (tmp_path / "people.csv").write_text("age,2011,2021\n0-4,1,2\n5-9,3,4\n10+,5,6\n")
    contacts = {a: dict.fromkeys(AGES, 1) for a in AGES}
    user.open({"network": {"nodes": AGES}, "model": {"kind": "communities", "contacts": contacts}})
    user.pick_file(tmp_path / "people.csv")

    def read(dialog):
        assert not user.clipped(dialog)
        user.press("Read", dialog)

    user.answer(read)
    user.press("People…")
    assert user.document.study.model.population == {"0-4": 2, "5+": 10}

    def in_thousands(dialog):
        assert not user.clipped(dialog)
        user.choose(dialog.fields["column"], "2011")
        user.choose(dialog.fields["scale"], "Thousands")
        user.press("Read again", dialog)

    user.answer(in_thousands)
    user.press("Read it differently…")
    assert user.document.study.model.population == pytest.approx({"0-4": 1000, "5+": 8000})
    assert user.document.study.model.contacts == contacts


def test_the_times_of_periods_are_typed_in(user, tmp_path):
    (tmp_path / "week.csv").write_text("class,day,period,room\n7A,Mon,1,Lab\n7A,Mon,2,Gym\n")
    user.open({"network": {"links": [["Lab", "Gym", 2]]}, "model": {"kind": "timetable"}})

    def edit(dialog):
        user.pick_file(tmp_path / "week.csv")
        user.press("Import…", dialog)
        assert "periods and no times" in dialog.note.text()
        user.answer(lambda times: user.type(times.periods, "9:00-9:50, 10:00-10:50"))
        user.click(dialog.differently)
        user.click(dialog.save)

    user.answer(edit)
    user.press("Edit or import the timetable…")
    assert [lesson.start for lesson in user.document.study.model.lessons] == ["09:00", "10:00"]
