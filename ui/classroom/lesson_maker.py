"""Making a lesson. It stays open beside the window, in which the teacher does what the students will do."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QListWidget, QPlainTextEdit, QWidget

from contagraph.classroom.lesson_draft import save_lesson, task_between
from contagraph.classroom.lessons import Lesson, Show, Step, checked_lesson
from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.study.study import Study
from contagraph.ui.kit.help import explained_in, offer_help
from contagraph.ui.kit.prompts import file_to_save, may_drop
from contagraph.ui.kit.widgets import (
    STRETCH,
    Dropdown,
    button,
    column,
    frame,
    icon_button,
    label,
    named,
    order_tabs,
    row,
)
from contagraph.ui.page.working_page import WorkingPage

HOW = (
    "For a task, first change the settings in the main window as your students should, then press “Task”. "
    "The file will hold the whole study, with its names."
)
OUTBREAKS_TO_WATCH = 3


@explained_in("lessons.md#make-your-own")
class LessonMaker(QDialog):
    """It begins from the open study; or from the open lesson, to change a copy of that.

    It is not modal, and the window keeps at most one. It does not follow the document: it looks at the study when a
    task is added, and at `page_in_view` when words are. Once the lesson is saved, `begin` opens it.
    """

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        lesson: Lesson | None,
        page_in_view: Callable[[], WorkingPage | None],
        begin: Callable[[Lesson], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Make a lesson")
        self._document = document
        self._page_in_view = page_in_view
        self._begin = begin
        self._start = lesson.studies[0] if lesson else document.study
        self._description = lesson.description if lesson else ""
        # Keys of steps, which need not be valid yet.
        self._steps: list[dict[str, Any]] = [
            step.model_dump(exclude={"facts"}) for step in (lesson.steps if lesson else ())
        ]
        self.title = named(QLineEdit(lesson.title if lesson else document.name), "Title")
        self.aims = _box("Aims", "What students should learn, one aim on a line", 2)
        self.aims.setPlainText("\n".join(lesson.aims) if lesson else "")
        self.steps = named(QListWidget(), "Steps")
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text = _box("Text", "What students read", 4)
        self.choices = _box("Choices", "One choice on a line", 3)
        self.answer = Dropdown("Right answer")
        self.note = named(QLineEdit(placeholderText="For the teacher’s page only"), "Note")
        self.problem = label(role="error")
        self._form = QFormLayout()
        self._form.setContentsMargins(0, 0, 0, 0)
        for box in (self.text, self.choices, self.answer, self.note):
            self._form.addRow(box.accessibleName(), box)
        self._editor = frame(self._form)
        about = QFormLayout()
        about.addRow("Title", self.title)
        about.addRow("Aims", self.aims)
        adding = row(
            label("Add:", wrap=False),
            button("Words", self._add_words, help="Something to read. After a task, it explains what happened."),
            button("Question", self._add_question, help="A prediction. It is judged at the next words."),
            button("Task", self._add_task, help="What you have changed in the main window since the step before."),
            button("Watch", self._add_watching, help="Students press Again, and watch some outbreaks."),
            STRETCH,
            icon_button("arrow-up", "Move the step up", partial(self._move, -1)),
            icon_button("arrow-down", "Move the step down", partial(self._move, 1)),
            icon_button("delete-outline", "Remove the step", self._remove),
            spacing=4,
        )
        foot = row(STRETCH, button("Close", self.reject), button("Save and try it…", self._save, "primary"))
        self.setLayout(
            column(about, label(HOW, "muted"), adding, self.steps, self._editor, self.problem, foot, margin=14)
        )
        self.resize(470, 600)
        self.move(parent.geometry().right() - self.width(), parent.geometry().top())  # clear of the settings
        self._loading = False
        self.steps.currentRowChanged.connect(self._show_step)
        for signal in (self.text.textChanged, self.choices.textChanged, self.note.textChanged, self.answer.activated):
            signal.connect(self._read_step)
        self._list(0)
        self._saved = self._keys()
        order_tabs(self)
        offer_help(self)

    def _list(self, current: int) -> None:
        self.steps.clear()
        self.steps.addItems([_summary(place, step) for place, step in enumerate(self._steps)])
        self.steps.setCurrentRow(min(current, len(self._steps) - 1))
        self._show_step()
        self.problem.clear()

    def _show_step(self) -> None:
        place = self.steps.currentRow()
        step = self._steps[place] if 0 <= place < len(self._steps) else {}
        self._editor.setEnabled(bool(step))
        self._loading = True
        self.text.setPlainText(step.get("text", ""))
        self.note.setText(step.get("note", ""))
        self.choices.setPlainText("\n".join(step.get("choices", ())))
        self._offer_answers(step.get("answer") or "")
        self._loading = False
        for box in (self.choices, self.answer):
            self._form.setRowVisible(box, step.get("answer") is not None)

    def _offer_answers(self, chosen: str) -> None:
        self.answer.offer({"": "Choose it…"} | {choice: choice for choice in _lines(self.choices)}, chosen)

    def _read_step(self) -> None:
        if self._loading or (place := self.steps.currentRow()) < 0:
            return
        step = self._steps[place]
        step |= {"text": self.text.toPlainText().strip(), "note": self.note.text().strip()}
        if step.get("answer") is not None:
            self._offer_answers(self.answer.currentData())
            step |= {"choices": _lines(self.choices), "answer": self.answer.currentData()}
        self.steps.item(place).setText(_summary(place, step))

    def _add(self, step: dict[str, Any]) -> None:
        """After the chosen step."""
        place = self.steps.currentRow() + 1
        self._steps.insert(place, step)
        self._list(place)
        self.text.setFocus()

    def _add_words(self) -> None:
        """The step will turn to the figure that is in view now."""
        show = Show()
        page = self._page_in_view()
        if page and page.edits_network and (figure := page.figures.figure):
            show = Show(
                tab=figure.tab.value, figure=str(figure.id), folded=page.view.folded, colouring=page.view.colouring
            )
        self._add({"text": "", "show": show})

    def _add_question(self) -> None:
        self._add({"text": "", "choices": [], "answer": ""})

    def _add_watching(self) -> None:
        text = f"Press “Again” under the network {OUTBREAKS_TO_WATCH} times, and watch each outbreak."
        self._add({"text": text, "again": OUTBREAKS_TO_WATCH})

    def _add_task(self) -> None:
        try:
            task = task_between(self._study_after(self.steps.currentRow()), self._document.study)
        except InputError as error:
            self.problem.setText(error.message)
        else:
            self._add(task.model_dump())

    def _study_after(self, place: int) -> Study:
        study = self._start
        for step in self._steps[: place + 1]:
            study = Step(text="", set=step.get("set", {}), numbers=step.get("numbers", {})).done_to(study)
        return study

    def _move(self, by: int) -> None:
        place = self.steps.currentRow()
        if place >= 0 and 0 <= place + by < len(self._steps):
            self._steps.insert(place + by, self._steps.pop(place))
            self._list(place + by)

    def _remove(self) -> None:
        if (place := self.steps.currentRow()) >= 0:
            del self._steps[place]
            self._list(place)

    def _keys(self) -> dict[str, Any]:
        steps = [dict(step) for step in self._steps]
        return {"title": self.title.text().strip(), "aims": _lines(self.aims), "steps": steps}

    def _lesson(self) -> Lesson:
        """Raises InputError, having turned to the step at fault."""
        keys = self._keys()
        if not keys["title"] or not self._steps:
            raise InputError("A lesson needs a title, and at least one step.")
        for place, step in enumerate(self._steps):
            if lack := _lack(step):
                self.steps.setCurrentRow(place)
                raise InputError(f"Step {place + 1} needs {lack}.")
        study = self._start.edited({"title": keys["title"], "description": ""}).to_json()
        return checked_lesson(keys | {"description": self._description, "study": study})

    def _save(self) -> bool:
        try:
            lesson = self._lesson()
            if not (path := file_to_save(self, "Save the lesson", lesson.title, {".json": "Lesson"})):
                return False
            save_lesson(lesson, path)
        except InputError as error:
            self.problem.setText(error.message)
            return False
        self._saved = self._keys()
        self.accept()
        self._begin(lesson)
        return True

    def reject(self) -> None:
        saved = self._keys() == self._saved
        if saved or may_drop(self, "Unsaved lesson", "This lesson is not saved.", "Discard it", self._save):
            super().reject()


def _box(name: str, placeholder: str, lines: int) -> QPlainTextEdit:
    box = named(QPlainTextEdit(placeholderText=placeholder, tabChangesFocus=True), name)
    box.setProperty("role", "box")
    box.setFixedHeight(lines * box.fontMetrics().lineSpacing() + 18)
    return box


def _lines(box: QPlainTextEdit) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, box.toPlainText().splitlines()))))


def _summary(place: int, step: dict[str, Any]) -> str:
    is_task = step.get("set") or step.get("numbers") or step.get("again")
    kind = "Question" if step.get("answer") is not None else "Task" if is_task else "Words"
    return f"{place + 1}. {kind}: {' '.join(step['text'].split())}"


def _lack(step: dict[str, Any]) -> str:
    """What a step still needs, in words; empty if nothing."""
    if not step["text"]:
        return "a text"
    if step.get("answer") is not None and len(step["choices"]) < 2:
        return "at least two choices"
    return "its right answer" if step.get("answer") == "" else ""
