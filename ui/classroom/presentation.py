"""Presentation mode: the whole screen, large type, a few sliders, and keys that a clicker can send."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial

from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from contagraph.document import Document
from contagraph.ui.canvas.canvas import Canvas
from contagraph.ui.canvas.timeline import Timeline
from contagraph.ui.classroom.full_screen import Projectable, fill_screen
from contagraph.ui.classroom.lesson_panel import LessonPanel
from contagraph.ui.kit.glossary import Glossary
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.kit.widgets import OkCancel, button, column, frame, label, literal, row
from contagraph.ui.page.figure_tabs import FigureTabs
from contagraph.ui.page.working_page import WorkingPage

MOST_SLIDERS = 4
KEYS = "Space play · ← → step · Tab next slider · ↑ ↓ move it · G fold · N next figure · R again · Esc leave"
LESSON_KEYS = "Return next step · 1, 2, 3 answer · D do the task · Space play · R again · N next figure"


def present(page: WorkingPage, lesson: LessonPanel) -> Presentation | None:
    """Ask for the sliders, then show the page's study in place of its window."""
    window = page.window()
    keys: list[str] = []
    if not page.lesson.lesson:  # a lesson needs their room, and has its tasks
        chooser = SliderChoice(window, page.document)
        accepted = chooser.exec()
        chooser.deleteLater()
        if not accepted:
            return None
        keys = chooser.chosen()
    page.timeline.pause()

    def make() -> Presentation:
        shown = Presentation(page, keys)
        shown.lesson.take_over(lesson)
        shown.canvas.pin(page.canvas.badges)
        if figure := page.figures.figure:
            shown.figures.turn_to(figure.tab, figure.id)
        return shown

    def restore(shown: Presentation) -> None:
        for figures in page.findChildren(FigureTabs):
            figures.redraw()
        if figure := shown.figures.figure:
            page.figures.turn_to(figure.tab, figure.id)

    presentation = fill_screen(window, make, restore)
    presentation.left.connect(lambda: lesson.take_over(presentation.lesson))
    return presentation


class SliderChoice(QDialog):
    """Which settings get a slider. The choice is remembered for each model; at first it is the first two."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Present")
        model = document.study.model
        self._model_kind = model.kind
        sliders = {key: declared for key, (declared, _) in model.numbers().items() if declared.slider}
        usual = [key for key in preferences.sliders(model.kind) if key in sliders] or list(sliders)[:2]
        self.boxes = {key: QCheckBox(literal(declared.label)) for key, declared in sliders.items()}
        for key, box in self.boxes.items():
            box.setChecked(key in usual)
            box.toggled.connect(self._limit)
        buttons = OkCancel(self, self._start, "Present")
        heading = label(f"Sliders to show, up to {MOST_SLIDERS}", "heading")
        self.setLayout(column(heading, *self.boxes.values(), label(KEYS, "muted"), buttons, spacing=8, margin=16))
        self._limit()

    def chosen(self) -> list[str]:
        return [key for key, box in self.boxes.items() if box.isChecked()]

    def _limit(self) -> None:
        for box in self.boxes.values():
            box.setEnabled(box.isChecked() or len(self.chosen()) < MOST_SLIDERS)

    def _start(self) -> None:
        preferences.remember_sliders(self._model_kind, self.chosen())
        self.accept()


class Presentation(Projectable):
    """A second view of the page's document and view, with its own canvas, plot and lesson panel in large type.

    `present` makes it, and it is deleted when it is closed. Its edits are steps of the same undo stack.
    """

    def __init__(self, page: WorkingPage, keys: list[str]) -> None:
        super().__init__()
        document = page.document
        view = page.view
        self.setProperty("role", "paper")
        self.setWindowTitle(document.name)
        Glossary(self)
        self._document = document
        self.canvas = Canvas(document, view)
        self.timeline = Timeline(document, view)
        self.figures = FigureTabs(document, view, bare=True)
        numbers = document.study.model.numbers()
        self.fields = {key: NumberField(numbers[key][0], partial(self._set, key)) for key in keys}
        self._active = 0
        network = frame(column(self.canvas, self.timeline, spacing=0))
        self.canvas.setSizePolicy(self.figures.lines.sizePolicy())
        self.lesson = LessonPanel(document, view, presenting=True)
        self.lesson.figure_asked.connect(self.figures.turn_to)
        self.answer = page.make_projected_answer()
        self._figure_title = label(role="heading")
        self.figures.turned.connect(self._name_figure)
        results = column(self._figure_title, self.figures, self.answer, spacing=2)
        results.setStretch(1, 1)
        middle = row(network, results, spacing=10)
        for place in range(2):
            middle.setStretch(place, 1)
        title = label(document.name, "number")
        foot = row(label(LESSON_KEYS if page.lesson.lesson else KEYS, "muted"), button("Leave", self.close, "link"))
        foot.setStretch(0, 1)
        layout = column(
            title,
            self.lesson,
            middle,
            row(*self.fields.values(), spacing=36),
            foot,
            spacing=6,
            margin=12,
        )
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.lesson.begun.connect(title.hide)  # the step takes its place
        self.lesson.left.connect(title.show)
        network.setVisible(page.shows_network)
        commands: dict[str, Callable[[], object]] = {
            "Space F5 Shift+F5 B .": self.timeline.toggle,
            "Right PgDown": partial(self.timeline.step, 1),
            "Left PgUp": partial(self.timeline.step, -1),
            "Home": lambda: view.set(time=0.0),
            "Tab": self._next_slider,
            "Up": partial(self._nudge, 1),
            "Down": partial(self._nudge, -1),
            "G": lambda: view.set(folded=not view.folded),
            "N": partial(self.figures.turn, 1),
            "R": self._run_again,
            "D": self.lesson.do_task,
            "Return Enter": self.lesson.go_on,
            **{str(number + 1): partial(self.lesson.choose_answer, number) for number in range(9)},
            "Ctrl+Z": document.undo.undo,
            "Esc F11": self.close,
        }
        for names, command in commands.items():
            shortcut = QShortcut(self)
            shortcut.setKeys([QKeySequence(name) for name in names.split()])
            shortcut.activated.connect(command)
        document.changed.connect(self._refresh)
        document.refused.connect(self._refresh)
        self._refresh()
        self._name_figure()
        self._next_slider(0)

    def _name_figure(self) -> None:
        self._figure_title.setText(self.figures.figure.title if self.figures.figure else "")

    def _run_again(self) -> None:
        """With new random numbers, or it would be the same outbreak."""
        if self._document.result and self._document.result.outbreak:
            self._document.show_another_run()
            return
        self._document.reseed()
        self._document.run()

    def _set(self, key: str, value: float | None, gesture: Hashable) -> None:
        self._document.set_numbers("Move a slider", {key: value or 0.0}, gesture)

    def _refresh(self) -> None:
        numbers = self._document.study.model.numbers()
        for key, field in self.fields.items():
            field.setEnabled(key in numbers)
            field.show_value(numbers[key][1] if key in numbers else None)

    def _next_slider(self, steps: int = 1) -> None:
        if self.fields:
            self._active = (self._active + steps) % len(self.fields)
            list(self.fields.values())[self._active].slider.setFocus()

    def _nudge(self, direction: int) -> None:
        sliders = [field.slider for field in self.fields.values()]
        if slider := next(
            (slider for slider in sliders if slider.hasFocus()), sliders[self._active] if sliders else None
        ):
            slider.setValue(slider.value() + 3 * direction)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.timeline.pause()
        self.left.emit()
