"""The measures, edited as sentences."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from contagraph import Study
from contagraph.document import Document
from contagraph.engine.models.contact.measures.table import MEASURES
from contagraph.ui.disease.measures import MeasuresEditor
from contagraph.ui.kit.widgets import scrolled

SCHOOL = {
    "network": {"generator": {"kind": "roster", "sizes": {"Oak": 20, "Elm & Ash": 20}}},
    "model": {"kind": "contact", "disease": {"preset": "influenza"}, "week": [1, 1, 1, 0, 0, 1, 1], "runs": 1},
}


@pytest.fixture
def editor(user, monkeypatch):
    monkeypatch.setattr(Document, "run", lambda document: None)
    user.document.open(Study(**SCHOOL))
    editor = MeasuresEditor(user.document, user.window.view)
    area = scrolled(editor)
    area.setParent(user.window)
    area.resize(270, 700)
    area.show()
    return editor


def pick(user, box, text):
    user.click(box)
    action = next(action for action in box.choices.actions() if action.text().replace("&&", "&") == text)
    user.qtbot.mouseClick(box.choices, Qt.MouseButton.LeftButton, pos=box.choices.actionGeometry(action).center())


def test_each_tick_adds_the_usual_measure_and_its_sentence_fits(user, editor):
    for kind, each in editor.kinds.items():
        user.click(each.tick)
        user.click(each.unfold)
        assert user.document.study.model.measures[-1].kind == kind
    assert user.document.study.model.measures[0] == MEASURES["isolate"].parse(MEASURES["isolate"].USUAL)
    user.qtbot.wait(30)
    for word in editor.findChildren(QLabel):
        if word.isVisible():
            assert word.mapTo(editor, word.rect().topRight()).x() < 270
            assert word.width() >= word.sizeHint().width() or word.wordWrap()
    for _ in MEASURES:
        user.document.undo.undo()
    assert not any(each.tick.isChecked() for each in editor.kinds.values())


def test_boxes_take_percent_and_refuse_nonsense(user, editor):
    masks = editor.kinds["reduce"]
    user.click(masks.tick)
    card = masks.cards[0]
    user.type(card.boxes["keep"], "45")
    assert user.document.study.model.measures[0].keep == 0.55
    user.type(card.boxes["keep"], "150")
    assert "at most 100" in card.problem.text()
    assert (card.boxes["keep"].text(), user.document.study.model.measures[0].keep) == ("45", 0.55)
    user.click(masks.tick)
    user.click(masks.tick)
    assert user.document.study.model.measures[0].keep == 0.55


def test_rarer_keys_stay_in_view_once_they_are_set(user, editor):
    testing = editor.kinds["test"]
    user.click(testing.tick)
    boxes = testing.cards[0].boxes
    assert not boxes["on"].isVisible()
    user.click(testing.unfold)
    pick(user, boxes["on"], "Mon")  # day 0 is a Wednesday
    pick(user, boxes["who"], "Elm & Ash")
    user.window.view.set(selection=np.array([0]))
    pick(user, boxes["who"], "the 1 selected person")
    user.press("Add another rule", editor)
    user.click(testing.unfold)
    first, second = user.document.study.model.measures
    assert (first.on, first.groups, first.nodes, second.groups) == ((0, 5), ("Elm & Ash",), ("Oak-1",), None)
    boxes = testing.cards[0].boxes
    assert [key for key in ("on", "who", "from", "specificity") if boxes[key].isVisible()] == ["on", "who"]


def test_the_whole_place_can_close_for_cases_in_one_class(user, editor):
    closing = editor.kinds["close"]
    user.click(closing.tick)
    user.click(closing.unfold)
    pick(user, closing.cards[0].boxes["closes"], "the whole place")
    pick(user, closing.cards[0].boxes["by"], "a class")
    assert user.document.study.model.measures[0].sentence == (
        "Close the whole place for 5 days when a class has 2 known cases in a week."
    )
