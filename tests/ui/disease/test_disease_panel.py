"""Choosing a disease in the workbench, and editing its stages."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel

import contagraph
from contagraph.engine.disease.named import named_diseases

LEFT = Qt.MouseButton.LeftButton
BLOCKS = {"generator": {"kind": "blocks", "groups": 2, "members": 15, "inside": 0.6}}
SIR = {"network": BLOCKS, "model": {"kind": "contact", "p": 0.05, "infected": {"nodes": ["1"]}, "runs": 50}}
FLU = {"network": BLOCKS, "model": {"kind": "contact", "disease": "influenza", "infected": {"count": 1}, "runs": 50}}


def editors(user):
    return user.bench.sidebar.panel.editors


def pick(combo, text):
    """From the open list, without passing through the entries on the way."""
    combo.setCurrentIndex(combo.findText(text))
    combo.activated.emit(combo.currentIndex())


def test_a_named_disease_brings_its_companions_in_one_step(user):
    user.open(SIR)
    before = user.document.study
    pick(editors(user)["disease"].preset, "Norovirus")
    summary, model, named = user.result().summary, user.document.study.model, named_diseases()["norovirus"]
    assert (summary["R0"], model.steps, model.infected.each_run) == (named.R0, named.days, True)
    assert "stochastic" in summary["methods"]
    assert editors(user)["p"].field.box.value() == pytest.approx(summary["p"], rel=0.005)

    def read(dialog):
        text = " ".join(each.text() for each in dialog.findChildren(QLabel))
        assert all(evidence.published in text for evidence in named.evidence)
        dialog.accept()

    user.answer(read)
    user.press("Where its numbers come from…")
    user.menu("Undo")
    assert user.document.study == before


def test_r0_and_p_each_follow_from_the_other_and_a_refusal_offers_its_fix(user):
    user.open(FLU)
    user.type(editors(user)["R0"].field.box, "2")
    p = user.result().summary["p"]
    user.type(editors(user)["p"].field.box, f"{p:.6f}")
    user.result()
    assert user.document.study.model.R0 is None
    assert editors(user)["R0"].field.box.value() == 2
    user.type(editors(user)["R0"].field.box, "500")
    assert user.result() is None
    user.click(user.bench.sidebar.panel.fix)
    assert 2 < user.result().summary["R0"] < 500


def test_weekends_households_steps_and_those_ill_already(user):
    nodes = [{"name": name, "family": name[0]} for name in ("A1", "A2", "B1")]
    network = {"nodes": nodes, "links": [["A1", "A2"], ["A2", "B1"]]}
    user.open({"network": network, "model": FLU["model"] | {"p": 0.2}})
    user.choose(editors(user)["week"].choice, "Off; it starts on a Thursday")
    user.press("More", user.bench.sidebar)
    user.choose(editors(user)["home"].choice, "Those with the same “family”")
    user.type(editors(user)["steps_per_day"].field.box, "2")
    user.choose(editors(user)["infected"].way, "People who are ill already")
    user.result()
    user.stroke("B1", tool="Infect")
    result, model = user.result(), user.document.study.model
    assert (model.home, model.steps, model.infected.ill_since) == ("family", 120, {"B1": 0})
    assert result.clock.label(4) == "Sat, day 2"
    assert not result.clock.is_open(4)


def test_the_best_plan_is_found_from_the_panel(user):
    user.open(FLU)

    def find(dialog):
        for kind, tick in dialog.ticks.items():
            if tick.isChecked() != (kind == "isolate"):
                user.click(tick)
        user.press("Find it", dialog)

    user.answer(find)
    user.press("Find the best plan…")
    assert "advice" in user.result().summary
    assert user.bench.figures.figure.tab == "Plan"


def test_stages_are_dragged_typed_and_undone(user, qtbot):
    user.open(FLU)

    def edit(dialog):
        lanes = dialog.lanes
        y = round(lanes.box("I").center().y())
        qtbot.mousePress(lanes, LEFT, pos=QPoint(round(lanes.box("I").right()), y))
        for day in (4.8, 5.0):
            qtbot.mouseMove(lanes, QPoint(round(lanes.x_of(day)), y))
        qtbot.mouseRelease(lanes, LEFT)
        assert dialog.disease.common["I"].length.to_json() == {"mean": 3, "sd": 1.2}
        assert user.document.undo.count() == 1
        qtbot.keyClick(lanes, Qt.Key.Key_Left)
        qtbot.keyClick(lanes, Qt.Key.Key_Plus)
        assert dialog.disease.common["P"].days == 1.1
        user.click(dialog.undo)
        qtbot.keyClick(lanes, Qt.Key.Key_Left)
        user.type(dialog.ways[0][1], "150")
        assert dialog.ways_problem.isVisible()
        user.choose(dialog.whose, user.document.network.group_names[0])
        user.type(dialog.ways[0][1], "20")
        user.choose(dialog.whose, "Everyone else")
        qtbot.mouseClick(lanes, LEFT, pos=lanes.box("R").center().toPoint())
        user.click(dialog.wanes)
        user.press("Done", dialog)

    user.answer(edit)
    user.press("Stages…")
    disease = user.document.study.model.disease
    assert [stages["E"].branches["P"] for stages in disease.variants] == pytest.approx([0.67, 0.2])
    assert (disease.common["P"].days, disease.reinfects, disease.preset) == (1, True, "influenza")
    assert user.result().outbreak


@pytest.mark.parametrize("example", ["contact-three-people", "communities-ring", "rooms-two", "timetable-small"])
def test_every_model_takes_a_new_stage_and_cancel_takes_it_back(user, example):
    study = contagraph.load(contagraph.examples.FOLDER / f"{example}.json")
    user.window.pages.open_study(study)
    user.qtbot.waitUntil(lambda: not user.bench.arranger.runner.busy)
    pick(editors(user)["disease"].preset, "Influenza")
    before = user.document.study.model

    def edit(dialog):
        user.press("Add a stage", dialog)
        user.type(dialog.words, "Tired")
        model = user.document.study.model
        assert model.disease.common["Stage 1"].label == "Tired"
        assert model.R0 == named_diseases()["influenza"].R0
        user.press("Cancel", dialog)

    user.answer(edit)
    user.press("Stages…")
    assert user.document.study.model == before
