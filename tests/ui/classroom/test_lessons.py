"""Plays every lesson to its end in the real window, and checks each number in its text."""

import html
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QApplication

from contagraph import InputError
from contagraph.classroom.lessons import lessons, load_lesson
from contagraph.engine.base.wording import percent
from contagraph.engine.results.figures import FigureId
from contagraph.ui.page.figure_tabs import FigureTabs
from contagraph.ui.plots.live import plot_with_id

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


def set_number(label, text):
    def do(user):
        boxes = user.window.findChildren(QAbstractSpinBox)
        (box,) = [box for box in boxes if box.isVisible() and box.accessibleName().startswith(label)]
        user.type(box, text)

    return do


def tick(*texts):
    def do(user):
        boxes = [box for box in user.bench.findChildren(QAbstractButton) if box.text() == texts[0]]
        user.qtbot.waitUntil(lambda: any(not box.visibleRegion().isEmpty() for box in boxes))  # with no scrolling
        for text in texts:
            user.press(text, user.bench)

    return do


def watch(times):
    def do(user):
        for _ in range(times):
            assert not user.bench.lesson.next.isEnabled()
            with user.qtbot.waitSignal(user.document.run_shown, timeout=60_000):
                user.press("Again")

    return do


def move_the_first_case(user):
    for name in ("Nurse", "A1"):
        user.stroke(name, tool="Infect")


def choose_exact_groups(user):
    user.choose(user.bench.sidebar.panel.editors["condense"].way, "Exact groups, that lose nothing")


BY_HAND = {  # each task, done as its text says
    "01-first-outbreak": [watch(2), set_number("Each case infects", "1"), tick("The ill stay at home")],
    "02-same-start": [watch(4), set_number("Each case infects", "3")],
    "03-herd-immunity": [watch(1), set_number("Share immune", "50"), set_number("Share immune", "70")],
    "04-silent-spread": [tick("The ill stay at home"), tick("Test regularly")],
    "05-closing-a-class": [tick("Close a class"), set_number("Cases that close it", "1")],
    "06-chance": [tick("Random runs"), set_number("Infected at the start", "5")],
    "07-bubbles": [set_number("Infected at the start", "10")],
    "08-whom-to-vaccinate": [tick("Also work out", "Who catches and spreads it")],
    "09-exact-groups": [move_the_first_case, choose_exact_groups],
    "10-misleading-groups": [tick("Groups")],
    "11-circuit": [tick("Groups")],
    "12-travel": [set_number("Travel, times the usual", "0.1")],
    "13-two-peaks": [set_number("Speed of movement", "0.05")],
    "14-fitting": [set_number("Transmission rate", "0.9")],
}
SAVED = sorted((Path(__file__).parent / "saved_lessons").glob("*.json"))  # as a release had them; never edited


def answer_rightly(user, step):
    panel = user.bench.lesson
    assert not panel.next.isEnabled()
    QApplication.processEvents()
    user.click(panel.answers[step.choices.index(step.answer)])


def assert_turned_as_asked(user, step, result):
    if step.show.figure:
        charts = [chart for chart in user.bench.findChildren(FigureTabs) if chart.isVisible()]
        assert step.show.figure in [chart.figure.title for chart in charts]
    if step.show.colouring:
        assert step.show.colouring in {"group", *result.maps}


@pytest.mark.parametrize("card", lessons(), ids=lambda card: card.name)
def test_a_lesson_is_played_by_hand_and_its_numbers_are_true(user, card):
    assert card.picture.exists()
    user.use_projector()
    user.open_card("Lessons", card.title)
    assert user.window.pages.kind == ("simple" if card.name < "06" else "workbench")
    panel, judged, tasks = user.bench.lesson, 0, list(BY_HAND[card.name])
    assert panel.lesson.aims
    first = user.result(), user.document.study
    for step in panel.lesson.steps:
        assert panel.text.text() == step.text
        judged += "You were right" in panel.verdict.text()
        if step.choices:
            answer_rightly(user, step)
        if step.is_task:
            user.result()
            assert not panel.next.isEnabled()
            tasks.pop(0)(user)
            assert "Done" in panel.verdict.text()
        result = user.result()
        assert set(re.findall(NUMBER, " ".join([step.text, *step.choices]))) == set(step.facts)
        for stated, path in step.facts.items():
            of, study = first if path.startswith("first.") else (result, user.document.study)
            assert agrees(stated, value := look_up(path.removeprefix("first."), study, of)), f"{stated} is {value}"
            if "%" in stated and not path.startswith("study."):
                assert stated == percent(value)  # rounded as the rest of the screen is
            if panel.lesson.is_simple and path == "methods.stochastic.infections":
                assert stated == user.bench.answer.cases.number.text()
        assert_turned_as_asked(user, step, result)
        assert not user.clipped()
        user.click(panel.next)
    assert judged == sum(bool(step.choices) for step in load_lesson(card.path).steps) > 0
    assert not panel.isVisible()


def test_the_lessons_of_earlier_releases_still_play(user):
    assert "Whom to protect" in SAVED[6].read_text("utf-8")
    # The test above finds these in their results, which need not be waited for twice.
    checked = [step.show for card in lessons() for step in load_lesson(card.path).steps]
    for path in SAVED:
        user.document.undo.setClean()
        user.window.opener.open(path)
        panel = user.bench.lesson
        for step in panel.lesson.steps:
            assert panel.text.text() == step.text
            if step.choices:
                answer_rightly(user, step)
            if step.is_task:
                user.click(panel.do_it)
            if (step.show.figure or step.show.colouring) and step.show not in checked:
                assert_turned_as_asked(user, step, user.result())
            user.click(panel.next)
        assert not panel.isVisible()


def test_a_task_waits_for_the_student_and_is_seen_against_the_curve_before_it(user):
    user.open_card("Start here", "Lesson: A first outbreak")
    page, panel = user.bench, user.bench.lesson
    before = user.result()
    watch(2)(user)
    user.menu("Next step of the lesson")
    QApplication.processEvents()
    user.click(panel.answers[0])
    user.click(panel.next)
    user.menu("Next step of the lesson")
    assert (panel.place, user.document.study.model.R0) == (2, 2)
    for attempt in ("1.5", "1"):
        assert not panel.next.isEnabled()
        set_number("Each case infects", attempt)(user)
        user.result()
    user.click(panel.next)
    assert panel.verdict.text() == "The answer is: About half as many"
    assert page.answer.cases.before.text() == "was 6.4"
    (ghost,) = page.figures.lines.ghosts
    assert any(np.array_equal(ghost.y, line.y) for line in plot_with_id(FigureId.NEW_CASES, before).lines)
    user.click(panel.back)
    assert panel.next.isEnabled()  # it was done once


def test_the_worksheet_keeps_the_answers_for_the_teacher(user, tmp_path):
    user.open_card("Lessons", "Closing a class")
    user.result()
    lesson = user.bench.lesson.lesson
    for name in ("sheet.html", "sheet.pdf"):
        user.pick_file(tmp_path / name)
        user.press("Print the worksheet")
    student, teacher = html.unescape((tmp_path / "sheet.html").read_text("utf-8")).split("For the teacher")
    question, task, explanation, *_ = lesson.steps
    assert all(text in student for text in (question.text, *question.choices, task.text))
    for secret in (f"Answer: {question.answer}", explanation.text, explanation.note, *lesson.aims, "20 minutes"):
        assert secret in teacher
        assert secret not in student
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "sheet.pdf").read_bytes())) == 2


def test_a_teacher_makes_a_lesson_without_writing_json(user, tmp_path):
    user.open_card("Start here", "Flu in a primary school")
    user.menu("Make a lesson…")
    maker = user.window.lesson_maker
    user.type(maker.title, "Home <b>early</b>")
    user.press("Question", maker)
    user.qtbot.keyClicks(maker.text, "Does it help?")
    for choice in ("No", "Yes"):
        user.qtbot.keyClicks(maker.choices, choice)
        user.qtbot.keyClick(maker.choices, Qt.Key.Key_Return)
    user.press("Task", maker)
    assert "First change a setting" in maker.problem.text()
    user.press("The ill stay at home")
    set_number("Each case infects", "2.5")(user)
    user.press("Task", maker)
    assert "to 2.5. Under “The ill stay at home”: 80% of the ill" in maker.text.toPlainText()
    user.press("Words", maker)
    user.qtbot.keyClicks(maker.text, "It does.")
    user.press("Save and try it…", maker)
    assert (maker.problem.text(), maker.steps.currentRow()) == ("Step 1 needs its right answer.", 0)
    user.choose(maker.answer, "Yes")
    assert not user.clipped(maker)
    user.answer("Cancel")
    user.press("Close", maker)
    wanted = user.document.study.model
    user.pick_file(tmp_path / "mine.json")
    user.answer("Discard them")
    user.press("Save and try it…", maker)
    assert load_lesson(tmp_path / "mine.json").studies[-1].model == wanted

    panel = user.bench.lesson
    assert (user.window.pages.kind, user.document.study.model.measures) == ("simple", ())
    answer_rightly(user, panel.lesson.steps[0])
    user.click(panel.next)
    user.press("The ill stay at home")
    set_number("Each case infects", "2.5")(user)
    user.click(panel.next)
    assert (panel.verdict.text(), panel.text.text()) == ("✓ You were right: Yes", "It does.")
    user.pick_file(tmp_path / "sheet.html")
    user.menu("Print the worksheet…")
    assert "<b>early" not in (tmp_path / "sheet.html").read_text("utf-8")


def test_a_copy_of_a_lesson_is_changed(user, tmp_path):
    user.open_card("Lessons", "A first outbreak")
    original = user.bench.lesson.lesson
    user.menu("Make a lesson…")
    maker = user.window.lesson_maker
    user.press("Remove the step", maker)
    user.press("Move the step down", maker)
    user.pick_file(tmp_path / "copy.json")
    user.press("Save and try it…", maker)
    copy = load_lesson(tmp_path / "copy.json")
    assert list(copy.steps) == [original.steps[k].edited({"facts": None}) for k in (2, 1, 3, 4, 5)]
    assert (copy.aims, copy.studies[-1].model) == (original.aims, original.studies[-1].model)


def test_a_mistake_in_a_late_step_is_named_on_opening(tmp_path):
    lesson = {
        "title": "T",
        "example": "contact-first-outbreak",
        "steps": [{"text": "a"}, {"text": "b", "set": {"p": 2}}],
    }
    (tmp_path / "mine.json").write_text(json.dumps(lesson))
    with pytest.raises(InputError, match=r"mine\.json.*at most 1"):
        load_lesson(tmp_path / "mine.json")
