"""The generator and suggestion dialogs, and the panels of the contact and resistive models."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

PATH = {
    "nodes": [{"name": name, "x": 2 * k, "y": 0, "side": "LLRR"[k]} for k, name in enumerate("abcd")],
    "links": [["a", "b"], ["b", "c"], ["c", "d"]],
}


def settled(user, dialog):
    user.qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=120_000)


def typed(user, text):
    def answer(dialog):
        user.type(dialog.findChild(QLineEdit), text)

    return answer


def error(user):
    return user.result().summary["errors"]["condensation"]["rms"]


def test_generating_a_network(user):
    user.open("contact-first-outbreak")

    def generate(dialog):
        user.choose(dialog.kind, "Random regular")
        user.type(dialog.fields["size"].box, "15")
        settled(user, dialog)
        assert "must be even" in dialog.problem.text() and not dialog.ok.isEnabled()
        user.type(dialog.fields["degree"].box, "4")
        settled(user, dialog)
        first = dialog.preview.network
        user.press("Draw another", dialog)
        settled(user, dialog)
        assert dialog.words.text() == "15 nodes · 30 links · 1 group" and not dialog.network.behaves_like(first)
        user.click(dialog.ok)

    user.answer(generate)
    user.menu(next(name for name in user.commands if name.startswith("Generate")))
    assert (len(user.document.network), user.document.network.generator["seed"]) == (15, 2)


def test_generating_a_roster_keeps_the_people_unless_others_are_typed(user):
    user.open("contact-first-outbreak")
    before = user.document.network

    def generate(dialog):
        user.choose(dialog.kind, "Class or staff list")
        user.choose(dialog.setting, "Office")
        user.type(dialog.who, "3 teams")
        settled(user, dialog)
        assert "How many people are in each?" in dialog.problem.text()
        user.type(dialog.who, "3 teams of 12")
        settled(user, dialog)
        assert dialog.network.partition.sizes.tolist() == [12, 12, 12]
        user.type(dialog.who, " ")
        settled(user, dialog)
        user.click(dialog.ok)

    user.answer(generate)
    user.menu(next(name for name in user.commands if name.startswith("Generate")))
    after = user.document.network
    assert (after.names, after.group_names, after.generator["setting"]) == (before.names, before.group_names, "office")
    assert "invented" in user.result().notes[0].text


@pytest.mark.parametrize(
    "way", ["The best so many", "The fewest within an error", "Exact groups", "Split the worst group"]
)
def test_suggested_groups_lower_the_error_in_one_undo_step(user, way):
    user.open("contact-first-outbreak")
    before, study = error(user), user.document.study

    def suggest(dialog):
        user.press(way, dialog)
        if way == "The best so many":
            user.type(dialog.best.box, "5")
            user.click(dialog.rearrange)
        settled(user, dialog)
        assert "Typical error" in dialog.words.text() and "elsewhere" in dialog.words.text()
        user.click(dialog.ok)

    user.answer(suggest)
    user.press("Suggest…")
    assert error(user) < before
    assert np.array_equal(user.document.network.positions, study.network.positions) == (way != "The best so many")
    user.document.undo.undo()
    assert user.document.study == study


def test_groups_by_attribute_need_no_solvable_model(user):
    user.open({"network": PATH, "model": {"kind": "resistive"}})

    def suggest(dialog):
        settled(user, dialog)
        assert "No node is fixed" in dialog.problem.text()
        user.press("By attribute", dialog)
        settled(user, dialog)
        user.click(dialog.ok)

    user.answer(suggest)
    user.press("Suggest…")
    assert user.document.network.group_names == ("L", "R")


def test_found_groups_can_be_kept(user):
    user.open("contact-first-outbreak")
    editor = user.bench.sidebar.panel.editors["condense"]
    user.choose(editor.way, "The best so many groups")
    user.type(editor.best.box, "4")
    found = error(user)
    assert len(user.document.network.group_names) == 3 and len(user.document.shown_network.group_names) == 4
    user.click(editor.keep)
    assert error(user) == pytest.approx(found)
    assert user.document.study.model.condense == "groups" and len(user.document.network.group_names) == 4


def test_a_circuit_is_set_up_on_the_canvas(user):
    user.open({"network": PATH, "model": {"kind": "resistive"}})
    user.stroke("a", tool="Ground")
    user.answer(typed(user, "two"), typed(user, "2"))
    user.stroke("d", tool="Source")
    assert user.result().methods["microscopic"].nodes["potential"] == pytest.approx([0, 2, 4, 6])
    assert user.bench.canvas.badges == {"a": "ground", "d": "2 in"}
    user.stroke("d", keys=Qt.KeyboardModifier.ShiftModifier)
    user.answer(typed(user, "3"))
    user.stroke("d", tool="Fix")
    assert user.result().summary["methods"]["microscopic"]["effective_resistance"] == pytest.approx(3)
    user.stroke("a", tool="Ground")
    user.answer(typed(user, "5"))
    user.stroke("b", tool="Heat")
    assert user.result().methods["microscopic"].playback.at(0)[:, 0].tolist() == [0, 5, 0, 3]
