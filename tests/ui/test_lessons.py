"""Plays every lesson to its end in the real window, and checks each number in its text."""

import json
import re

import pytest
from PySide6.QtCore import Qt

from contagraph import InputError
from contagraph.lessons import lessons, load_lesson

NUMBER = r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?%?"


def look_up(path, study, result):
    """The paths that docs/lessons.md describes."""
    nodes = {
        method: {key: dict(zip(result.network.names, values, strict=True)) for key, values in curves.nodes.items()}
        for method, curves in result.methods.items()
    }
    value = {**result.summary, "study": study.to_json(), "nodes": nodes}
    for key in path.split("."):
        value = value[int(key) if isinstance(value, list) else key]
    return value


def agrees(stated, value):
    """As closely as it is written."""
    digits = stated.rstrip("%").replace(",", "")
    return abs(float(digits) - value * (100 if "%" in stated else 1)) <= 0.5001 * 10 ** -len(digits.partition(".")[2])


@pytest.mark.parametrize("card", lessons(), ids=lambda card: card.name)
def test_a_lesson_plays_to_its_end_and_its_numbers_are_true(user, card):
    assert card.picture.exists()
    user.press("Lessons")
    cards = user.window.start.cards
    (item,) = cards.findItems(card.title, Qt.MatchFlag.MatchExactly)
    cards.scrollToItem(item)
    user.qtbot.mouseClick(cards.viewport(), Qt.MouseButton.LeftButton, pos=cards.visualItemRect(item).center())
    panel, judged = user.bench.lesson, 0
    first = user.result(), user.document.study
    for step in panel.lesson.steps:
        assert panel.text.text() == step.text
        judged += "You were right" in panel.verdict.text()
        if step.choices:
            assert not panel.next.isEnabled()
            user.qtbot.wait(10)
            user.click(panel.answers[step.choices.index(step.answer)])
        if step.is_task:
            user.click(panel.do_it)
            assert "Done" in panel.verdict.text()
        result = user.result()
        assert set(re.findall(NUMBER, " ".join([step.text, *step.choices]))) == set(step.facts)
        for stated, path in step.facts.items():
            of, study = first if path.startswith("first.") else (result, user.document.study)
            assert agrees(stated, value := look_up(path.removeprefix("first."), study, of)), f"{stated} is {value}"
        if step.show.figure:
            assert user.bench.figures.figure.title == step.show.figure
        if step.show.colouring:
            assert step.show.colouring in {"group", *result.maps}
        user.click(panel.next)
    assert judged == sum(bool(step.choices) for step in load_lesson(card.path).steps) > 0
    assert not panel.isVisible()


def test_a_task_done_by_hand_is_noticed(user):
    user.window.files.open_lesson(lessons()[0].path)
    panel = user.bench.lesson
    user.click(panel.next)
    user.qtbot.wait(10)
    user.click(panel.answers[0])
    user.click(panel.next)
    user.type(user.bench.sidebar.panel.editors["p"].field.box, "0.03")
    assert "Done" in panel.verdict.text()
    user.click(panel.next)
    assert panel.verdict.text().startswith("The answer is")


def test_a_mistake_in_a_late_step_is_named_on_opening(tmp_path):
    lesson = {
        "title": "T",
        "example": "contact-first-outbreak",
        "steps": [{"text": "a"}, {"text": "b", "set": {"p": 2}}],
    }
    (tmp_path / "mine.json").write_text(json.dumps(lesson))
    with pytest.raises(InputError, match=r"mine\.json.*at most 1"):
        load_lesson(tmp_path / "mine.json")
