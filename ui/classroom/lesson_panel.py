"""A lesson, one step at a time, beside the real window."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QRadioButton

from contagraph.classroom.lessons import Lesson, Step
from contagraph.document import Document
from contagraph.engine.base.wording import listed
from contagraph.ui.kit import theme
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import (
    STRETCH,
    button,
    clear,
    column,
    frame,
    icon_button,
    label,
    named,
    order_tabs,
    row,
    scrolled,
)
from contagraph.ui.page.lesson_base import LessonPanelBase

BAND_LINES = 6


@explained_in("lessons.md")
class LessonPanel(LessonPanelBase):
    """Shows a lesson's step, sets the study and the view for it, and watches the document for its task to be done.

    Next waits for a guess, and for the task. The shell makes a panel with each working page, and a presentation makes
    its own, `presenting`, for a screen that has few controls. The progress lives in the panel, so a new one must
    `take_over` from the old.
    """

    worksheet_asked = Signal()

    def __init__(self, document: Document, view: View, presenting: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "paper")
        self.setMinimumWidth(round(200 * theme.current().scale))
        self._document = document
        self._view = view
        self.place = 0
        self._furthest = 0
        self.answers: list[QRadioButton] = []
        self._guesses: dict[int, str] = {}
        self._watched: list[int] = []  # the cases of each outbreak that was played in this step
        self._title = label(role="large")
        self._kind = label(role="muted")
        self.text = label()
        self.verdict = label(role="heading")
        self._choices = column(spacing=8)
        words, role = ("Do it now (D)", "") if presenting else ("Stuck? Do it for me", "link")
        self.do_it = button(words, self.do_task, role)
        self.back = button("Back", lambda: self._go(self.place - 1))
        self.next = button("Next", lambda: self._go(self.place + 1), "primary")
        if presenting:
            self._lay_out_as_band()
        else:
            self._lay_out_as_column()
        document.changed.connect(self._check)
        document.run_shown.connect(self._count_outbreak)

    def _lay_out_as_column(self) -> None:
        printer = icon_button("printer-outline", "Print the worksheet", self.worksheet_asked.emit)
        head = row(self._title, printer, icon_button("close", "Leave the lesson", self.leave), spacing=0)
        head.setStretch(0, 1)
        page = column(self._kind, self.verdict, self.text, self._choices, row(self.do_it, STRETCH), STRETCH, spacing=8)
        self.page = scrolled(frame(page, "paper"))
        self.setLayout(column(head, self.page, row(self.back, STRETCH, self.next), margin=12))

    def _lay_out_as_band(self) -> None:
        """Across the top of the screen, where long lines leave most room for the rest."""
        self.setProperty("role", "card")
        self._title.setParent(self)
        self._title.hide()
        self._kind.setWordWrap(False)
        self.page = scrolled(frame(column(self.verdict, self.text, self._choices, STRETCH, spacing=2), "paper"))
        self._choices.setSpacing(0)
        side = column(self._kind, STRETCH, self.do_it, row(self.back, self.next))
        self.setLayout(row(self.page, side, spacing=12, margin=10))
        self.setFixedHeight(BAND_LINES * QFontMetrics(theme.font()).lineSpacing() + 32)

    def begin(self, lesson: Lesson) -> None:
        self.lesson = lesson
        self._guesses = {}
        self._furthest = 0
        self._title.setText(lesson.title)
        self.show()
        self.begun.emit()
        self._go(0)

    def take_over(self, other: "LessonPanel") -> None:
        if other.lesson:
            self.lesson = other.lesson
            self.place = other.place
            self._guesses = other._guesses
            self._furthest = other._furthest
            self._watched = list(other._watched)
            self._title.setText(other.lesson.title)
            self.show()
            self.begun.emit()
            self._show_step(other.lesson.steps[other.place])
        else:
            self.leave()

    def leave(self) -> None:
        self.lesson = self._document.baseline = None
        self.hide()
        self.left.emit()

    def do_task(self) -> None:
        if not self.lesson:
            return
        if self.lesson.steps[self.place].again:
            self._document.show_another_run()
        elif self.lesson.steps[self.place].is_task:
            self._reach(self.place + 1)

    def _count_outbreak(self) -> None:
        if self.lesson and self._document.result and self._document.result.outbreak:
            self._watched.append(self._document.result.outbreak.cases)
            self._check()

    def _reach(self, place: int) -> None:
        """The numbers in the text are those of the lesson's own study, so each step starts from it.

        Nodes stay where the user has moved them. Stepping alone does not count as unsaved work.
        """
        assert self.lesson is not None
        wanted = self.lesson.studies[place]
        network = self._document.study.network
        if wanted.network.behaves_like(network):
            wanted = wanted.edited({"network": network})
        untouched = not self._document.modified
        self._document.edit("Lesson step", wanted)
        if untouched:
            self._document.undo.setClean()

    def _go(self, place: int) -> None:
        assert self.lesson is not None
        if place == len(self.lesson.steps):
            self.leave()
            return
        self.place = place
        step = self.lesson.steps[place]
        self._furthest = max(self._furthest, place)
        self._watched = []
        self._reach(place)
        if step.set or step.numbers:  # its effect is seen against the curve before it, even if it takes several clicks
            self._document.baseline = self._document.study
        self._view.set(**step.show.model_dump(exclude={"tab", "figure"}, exclude_none=True))
        if step.show.tab:
            self.figure_asked.emit(step.show.tab, step.show.figure)
        self._show_step(step)

    def _show_step(self, step: Step) -> None:
        assert self.lesson is not None
        count = len(self.lesson.steps)
        self._kind.setText(f"Step {self.place + 1} of {count} · {self.lesson.title_of(self.place)}")
        self.text.setText(step.text)
        clear(self._choices)
        self.answers = [named(QRadioButton(), choice) for choice in step.choices]
        for answer, choice in zip(self.answers, step.choices, strict=True):
            answer.setChecked(self._guesses.get(self.place) == choice)
            answer.clicked.connect(partial(self._guess, choice))
            words = label(choice)
            words.mousePressEvent = lambda event, answer=answer: answer.click()  # type: ignore[method-assign,misc]
            line = row(answer, words)
            line.setStretch(1, 1)
            self._choices.addLayout(line)
        self.back.setEnabled(self.place > 0)
        self.next.setText("Finish" if self.place == count - 1 else "Next")
        self._check()
        if keys := [*step.set, *step.numbers]:
            self.task_posed.emit(keys[0])
        order_tabs(self)
        self.page.verticalScrollBar().setValue(0)
        (self.next if self.next.isEnabled() else self.answers[0] if self.answers else self.text).setFocus()

    def _guess(self, choice: str, *_: object) -> None:
        self._guesses[self.place] = choice
        self._check()

    def choose_answer(self, number: int) -> None:
        if self.lesson and number < len(self.answers):
            self.answers[number].click()

    def go_on(self) -> None:
        if self.lesson:
            self.next.click()

    def _check(self) -> None:
        """Enable Next if the step allows it, and say how the task or the guess stands."""
        if not self.lesson:
            return
        steps = self.lesson.steps
        step = self.lesson.steps[self.place]
        done = step.is_task and step.is_done_in(self._document.study) and len(self._watched) >= step.again
        self.do_it.setVisible(step.is_task and not done)
        guessed = not step.choices or self.place in self._guesses
        self.next.setEnabled(self.place < self._furthest or (guessed and (done or not step.is_task)))
        # A guess is judged at the first explanation after it, once it has been tried.
        asked = next((k for k in reversed(range(self.place)) if not steps[k].is_task), None)
        verdict = "✓ Done. Look at what changed." if done else ""
        if step.again and done:
            verdict = f"✓ Done. The last ones end with {listed(map(str, self._watched[-step.again :]))} cases."
        elif step.again:
            verdict = f"{len(self._watched)} of {step.again} watched"
        if not step.is_task and not step.choices and asked in self._guesses:
            right = self._guesses[asked] == steps[asked].answer
            verdict = f"{'✓ You were right' if right else 'The answer is'}: {steps[asked].answer}"
        self.verdict.setText(verdict)
        self.verdict.setVisible(bool(verdict))
