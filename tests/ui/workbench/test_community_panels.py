"""The panels of the communities, rooms and reduction models, driven by clicks and keys."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit

from contagraph.engine.disease.named import named_diseases

LEFT = Qt.MouseButton.LeftButton
ONE_TOWN = {"model": {"kind": "communities", "infected": {"nodes": {"all": 1}}}}


def editor(user, key):
    return user.bench.sidebar.panel.editors[key]


def naming(user, name):
    return lambda dialog: user.type(dialog.findChild(QLineEdit), name)


def type_in_cell(user, table, row, column, text):
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, column)).center())
    user.qtbot.keyClick(table, Qt.Key.Key_F2)
    user.type(next(line for line in table.findChildren(QLineEdit) if line.isVisible()), text)
    user.qtbot.wait(10)


def test_presets_keep_shared_parameters_and_each_has_a_slider(user):
    user.open({"model": ONE_TOWN["model"] | {"changes": [{"time": 9, "set": {"gamma": 0.2}}]}})
    disease = editor(user, "disease")
    user.type(disease.fields["beta"].box, "50")
    assert disease.fields["beta"].stops[-1] >= 50
    user.click(disease.births)
    assert user.result().summary["R0"] == pytest.approx(50 / 0.101)
    user.choose(disease.preset, "SEI: latent, no recovery")
    assert user.document.study.model.disease.values == {"beta": 50, "sigma": 0.2, "mu": 0.001}
    assert not user.document.study.model.changes
    user.qtbot.keyClick(disease.fields["sigma"].slider, Qt.Key.Key_Right)
    assert user.document.study.model.disease.values["sigma"] > 0.2


def test_a_disease_is_drawn_and_its_mistakes_are_marked(user):
    user.open(ONE_TOWN)

    def draw(dialog):
        user.answer(naming(user, "H"))
        user.qtbot.mouseDClick(dialog.diagram, LEFT, pos=QPoint(20, 20))
        boxes = dialog.diagram.boxes()
        user.answer(lambda question: user.press("After some time", question))
        user.qtbot.mousePress(dialog.diagram, LEFT, pos=boxes["I"].center().toPoint())
        user.qtbot.mouseRelease(dialog.diagram, LEFT, pos=boxes["H"].center().toPoint())
        flow = dialog.rows[-1]
        flow.rate.selectAll()
        user.qtbot.keyClicks(flow.rate, "2 * eta * I")
        assert (flow.rate.wrong, dialog.ok.isEnabled()) == ((4, 7), False)
        user.qtbot.waitUntil(flow.declare.isVisible, timeout=60_000)
        user.press("Make eta a parameter", dialog)
        assert "η" in dialog.equations.text()
        user.press("Waning immunity", dialog)
        user.qtbot.mouseClick(dialog.diagram, LEFT, pos=dialog.diagram.boxes()["R"].center().toPoint())
        user.qtbot.keyClick(dialog.diagram, Qt.Key.Key_Delete)
        user.click(dialog.ok)

    user.answer(draw)
    user.press("Draw…")
    result = user.result()
    assert result.methods["ode"].compartments == ("S", "I", "H")
    assert result.summary["R0"] == pytest.approx(0.3 / 0.2)
    assert list(editor(user, "disease").fields) == ["beta", "eta"]
    user.document.undo.undo()
    assert user.document.study.model.disease.preset == "SIR"


def test_ready_made_flows_run_together(user):
    user.open(ONE_TOWN)

    def add_all(dialog):
        for extra in ("Births and deaths", "Waning immunity", "Vaccination", "Seasons"):
            user.press(extra, dialog)
        user.answer(naming(user, "Immune"))
        user.qtbot.wait(10)
        user.press("Rename R", dialog)
        user.click(dialog.ok)

    user.answer(add_all)
    user.press("Draw…")
    result = user.result()
    assert result.methods["ode"].compartments == ("S", "I", "Immune", "V")
    assert result.methods["ode"].totals.sum(axis=1) == pytest.approx(1000)
    assert "swing" in user.document.study.model.disease.flows[0].rate


def test_spain_is_loaded_by_mouse_and_balanced(user, shared):
    user.open(ONE_TOWN)

    def accept(dialog):
        user.qtbot.waitUntil(dialog.open_button.isEnabled, timeout=20_000)
        user.click(dialog.open_button)

    user.pick_file(shared / "data/spain/mean_fluxes.csv")
    user.answer(accept)
    user.press("Travel…")
    user.pick_file(shared / "data/spain/population.csv")
    user.press("People…")
    result = user.result()
    assert (len(result.network), user.document.study.model.infected.named) == (52, {"Albacete": 1})
    assert "Rioja" in result.notes[0].text  # so the flows were read as one-way
    user.qtbot.wait(50)
    user.press("Balance the flows")
    people = user.result().methods["ode"].series.sum(axis=2)
    assert people[-1] == pytest.approx(people[0])


def test_a_contact_matrix_is_read_edited_and_aged(user, tmp_path):
    user.open(ONE_TOWN)
    (tmp_path / "contacts.csv").write_text(",0-19,20+\n0-19,4,1\n20+,1,2\n")
    user.pick_file(tmp_path / "contacts.csv")
    user.press("Contacts…")

    def edit(dialog):
        type_in_cell(user, dialog.table, 0, 1, "-3")
        assert dialog.problem.isVisible()
        type_in_cell(user, dialog.table, 0, 1, "3")
        user.press("Double", dialog)
        user.press("OK", dialog)

    user.answer(edit)
    user.press("Edit the contact matrix…")
    assert user.result().summary["R0"] == pytest.approx(3 * max(np.linalg.eigvals([[4, 6], [1, 2]])))
    user.press("Let people age")
    assert user.document.network.weight == pytest.approx([1 / 20 / 365.25])


def test_walkers_are_added_and_given_their_shares(user):
    user.open({"network": {"links": [["a", "b"]]}, "model": {"kind": "rooms", "methods": ["forecast"]}})
    walkers = editor(user, "walkers")
    user.press("Add a group of walkers")
    user.type(walkers.fields["size"].box, "80")
    user.choose(walkers.start, "All start in b")

    def edit(dialog):
        type_in_cell(user, dialog.table, 0, 0, "75")
        assert dialog.values[:, 0].tolist() == [75, 25]
        user.press("OK", dialog)

    user.answer(edit)
    user.press("Time in each room…")
    people = user.result().methods["forecast"].series.sum(axis=2)
    assert people[[0, -1]] == pytest.approx(np.array([[0, 80], [60, 20]]))
    user.type(walkers.fields["infected"].box, "99")
    assert "cannot be infected" in user.bench.sidebar.panel.problem.text()
    user.press("Remove this group")
    assert not user.document.study.model.walkers


def test_the_linear_system_is_chosen_and_typed(user):
    user.open("reduction-sir")
    system = editor(user, "L")
    user.choose(system.system, "Two linear equations")
    user.type(system.boxes[1, 1], "-5")
    user.press("Memory form")
    assert not editor(user, "b").isVisible()
    assert [root["imaginary"] for root in user.result().summary["roots"]] == [0, 0]
    assert "memory" in user.result().methods


def drag(user, diagram, source, target):
    def spot(name):
        return diagram.boxes()[name].center().toPoint() if name else QPoint(15, 15)

    user.qtbot.mousePress(diagram, LEFT, pos=spot(source))
    user.qtbot.mouseRelease(diagram, LEFT, pos=spot(target))


def test_a_new_arrow_asks_its_kind_so_an_infection_is_contagious_and_a_count_is_not_people(user):
    disease = {"compartments": list("SIRC"), "flows": [{"from": "I", "to": "R", "rate": "0.1 * I"}]}
    user.open({"model": ONE_TOWN["model"] | {"disease": disease, "duration": 400}})

    def draw(dialog):
        for ends, kind in ((("S", "R"), "Cancel"), (("S", "I"), "Infection"), ((None, "C"), "A count of cases")):
            user.answer(lambda question, kind=kind: user.press(kind, question))
            drag(user, dialog.diagram, *ends)
        assert len(dialog.rows) == 3
        user.click(dialog.ok)

    user.answer(draw)
    user.press("Draw…")
    result = user.result()
    assert (result.summary["R0"], result.notes) == (pytest.approx(3), ())
    assert result.methods["ode"].totals[-1, 3] + 1 == pytest.approx(
        1000 * result.summary["methods"]["ode"]["attack_rate"]
    )


def test_a_compartment_is_marked_as_not_people_by_its_box_or_by_the_warning(user):
    flows = [{"from": "S", "to": "I", "rate": "S * I / N"}, {"to": "C", "rate": "S * I / N"}]
    user.open({"model": ONE_TOWN["model"] | {"disease": {"compartments": list("SIC"), "flows": flows}}})
    user.result()
    user.qtbot.wait(50)
    user.press("Mark C as not people")
    assert user.document.study.model.disease.not_people == ("C",)

    def unmark(dialog):
        user.qtbot.wait(10)
        user.click(next(box for box in dialog.findChildren(QCheckBox) if box.isChecked()))
        user.click(dialog.ok)

    user.answer(unmark)
    user.press("Draw…")
    assert user.document.study.model.disease.not_people is None


@pytest.mark.parametrize(
    "model",
    [
        ONE_TOWN["model"],
        {"kind": "rooms", "walkers": [{"name": "A", "size": 50, "infected": 1}], "unit": "day", "runs": 5},
        {
            "kind": "timetable",
            "sizes": {"A": 30},
            "lessons": [{"group": "A", "day": "Mon", "from": "9:00", "to": "12:00", "room": "all"}],
        },
    ],
    ids=lambda model: model["kind"],
)
def test_a_named_disease_is_picked_with_its_own_r0_and_left_again(user, model):
    user.open({"network": {"nodes": ["all"]}, "model": model})
    user.choose(editor(user, "disease").preset, "Measles")
    assert user.result().summary["R0"] == pytest.approx(named_diseases()["measles"].R0)
    user.type(editor(user, "R0").field.box, "4")
    assert user.result().summary["R0"] == pytest.approx(4)
    disease = editor(user, "disease")
    user.choose(disease.preset, disease.PLAIN["SIR"])
    assert not editor(user, "R0").isVisible()
    assert next(iter(user.result().methods.values())).compartments == ("S", "I", "R")
