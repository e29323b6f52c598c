"""A challenge: the task on the left, the board on the right, and the score under it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QIcon, QPixmap
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QFrame, QLayout, QPushButton, QStackedWidget, QWidget

from contagraph.classroom.challenges.game import Game, Score
from contagraph.classroom.challenges.groups import PaintGroups
from contagraph.classroom.challenges.measures import NOT_TAKEN, ChooseMeasures
from contagraph.document import Document, Status
from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError
from contagraph.jobs import Runner
from contagraph.ui.canvas.canvas import Canvas
from contagraph.ui.canvas.timeline import Timeline
from contagraph.ui.canvas.tools import Pan
from contagraph.ui.classroom.challenges.board import Board
from contagraph.ui.classroom.challenges.score import ScoreCard
from contagraph.ui.kit import theme
from contagraph.ui.kit.sentences import FlowLayout
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import (
    STRETCH,
    Dropdown,
    ProblemLabel,
    button,
    column,
    frame,
    label,
    order_tabs,
    row,
    scrolled,
)

SIDE_WIDTH = 310
PRESENTED_SIDE_WIDTH = 370
CODE = "Whoever types this code under Challenges gets the very same round, so that scores can be compared."


class ChallengePage(QFrame):
    """One round. All that counts is in the game, so the page can be made again, in larger type, at any moment.

    Each move changes the game and is followed by `refresh`, which redraws everything from it. Scoring runs in the
    background. Call `put_away` before the page goes.
    """

    left = Signal()
    round_asked = Signal()
    presentation_asked = Signal()

    def __init__(self, game: Game, presenting: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "paper")
        self.game = game
        self.runner = Runner(self)
        self.runner.produced.connect(self._take_score)
        self.runner.failed.connect(lambda error: self.problem.say(error.message))
        self.runner.ended.connect(self.refresh)
        self._computer = Runner(self)  # the computer plays while the player thinks
        self._computer.start(lambda job: [game.yardstick(job)])
        self.board = Board(game.puzzle.sight(game.puzzle.answer))
        self.board.touched.connect(self._touch)
        self.watched = Document(parent=self)  # the study that is watched; the window's own is left alone
        view = View(self)
        self.canvas = Canvas(self.watched, view)
        self.canvas.use(Pan())
        self.timeline = Timeline(self.watched, view)
        self.watched.result_changed.connect(self._play_the_true_outbreak)
        self._awaited_run: int | None = None
        self._stack = QStackedWidget()
        self._stack.addWidget(self.board)
        player = column(self.canvas, self.timeline, spacing=0)
        player.setStretch(0, 1)
        self._stack.addWidget(frame(player))
        self.card = ScoreCard(game)
        self.watch = button("Watch it", self._toggle_watching, help="Play outbreaks with the answer that was scored.")
        self.reveal = button("Computer’s answer", self._toggle_best, help="This ends your tries in this round.")
        for each in (self.watch, self.reveal):
            each.setCheckable(True)
        again = button("New round", self.round_asked.emit, help="The same challenge, with another code.")
        foot = column(self.card, row(self.watch, self.reveal, STRETCH, again), margin=10)
        right = column(self._stack, frame(foot, "foot"), spacing=0)
        right.setStretch(0, 1)
        middle = row(self._side(presenting), right, spacing=0)
        whole = column(self._head(presenting), frame(middle, "foot"), spacing=0)
        whole.setStretch(1, 1)
        self.setLayout(whole)
        order_tabs(self)
        self.refresh()

    def _head(self, presenting: bool) -> QLayout:
        self.code = label(f"Code: {self.game.code}", "step", wrap=False)
        self.code.setToolTip(CODE)
        self.code.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        head = row(label(self.game.challenge.title, "number"), self.code, spacing=14, margin=10)
        head.setStretch(0, 1)
        if not presenting:
            head.addWidget(button("Present", self.presentation_asked.emit, help="Fill the screen, in large type."))
        head.addWidget(button("Leave", self.left.emit))
        return head

    def _side(self, presenting: bool) -> QWidget:
        challenge = self.game.challenge
        puzzle = self.game.puzzle
        self.budget = label(role="step")
        self.problem = ProblemLabel()
        self.hint = label(challenge.hint)
        self._ask_hint = button("Give me a hint", self._show_hint, "link")
        self._controls = frame(self._measures(puzzle) if isinstance(puzzle, ChooseMeasures) else self._brushes())
        self.tries = label(role="muted")
        self.score = button("", self._score, "primary")
        self.score.setMinimumHeight(round(34 * theme.current().scale))
        task = column(
            label(challenge.description),
            label(f"Goal: {self.game.goal}", "heading"),
            label(puzzle.HOW, "muted"),
            self._controls,
            row(self._ask_hint, STRETCH),
            self.hint,
            STRETCH,
            spacing=8,
            margin=12,
        )
        self._task = scrolled(frame(task))
        side = frame(
            column(self._task, column(self.problem, self.budget, self.score, self.tries, margin=12), spacing=0)
        )
        side.setAutoFillBackground(True)
        side.setFixedWidth(PRESENTED_SIDE_WIDTH if presenting else SIDE_WIDTH)
        self.hint.hide()
        self._ask_hint.setVisible(bool(challenge.hint))
        return side

    def _brushes(self) -> QLayout:
        puzzle = self.game.puzzle
        self.brushes: list[QPushButton] = []
        group = QButtonGroup(self)
        for place, name in enumerate(puzzle.brushes):
            brush = button(name, partial(self._take_brush, place), "chip")
            brush.setCheckable(True)
            if isinstance(puzzle, PaintGroups):
                swatch = QPixmap(32, 32)
                swatch.fill(theme.colour(place))
                brush.setIcon(QIcon(swatch))
            group.addButton(brush)
            self.brushes.append(brush)
        return row(FlowLayout(*self.brushes, gap=5, leading=5)) if self.brushes else row()

    def _measures(self, puzzle: ChooseMeasures) -> QLayout:
        self.brushes = []
        self.options: list[tuple[QCheckBox, Dropdown]] = []
        lines = column(spacing=3)
        for option, forms in enumerate(puzzle.forms):
            title = forms[0].measure.TITLE
            tick = QCheckBox(title)
            choice = Dropdown(f"{title}: which way", {str(k): form.label.capitalize() for k, form in enumerate(forms)})
            for k, form in enumerate(forms):
                choice.setItemData(k, form.measure.sentence, Qt.ItemDataRole.ToolTipRole)
            tick.clicked.connect(partial(self._choose, puzzle, option))
            choice.activated.connect(partial(self._choose, puzzle, option))
            self.options.append((tick, choice))
            lines.addWidget(tick)
            lines.addWidget(choice)
        return lines

    # Playing

    def _take_brush(self, place: int) -> None:
        self.game.puzzle.brush = place
        self.refresh()

    def _choose(self, puzzle: ChooseMeasures, option: int, *_: object) -> None:
        tick, choice = self.options[option]
        puzzle.choose(option, choice.currentIndex() if tick.isChecked() else NOT_TAKEN)
        self.watch.setChecked(False)
        self.refresh()

    def _touch(self, nodes: Ints, dragged: bool) -> None:
        if self.game.over:
            self.problem.say("This round is over. Press “New round” to play again.")
        elif not self.runner.busy:
            try:
                self.game.puzzle.touch(nodes, dragged)
            except InputError as error:
                self.problem.say(error.message)
            else:
                self.problem.say("")
        self.refresh()

    def _show_hint(self) -> None:
        self._ask_hint.hide()
        self.hint.show()
        self._task.ensureWidgetVisible(self.hint)

    def _score(self) -> None:
        game = self.game
        answer = self.game.puzzle.answer
        self.runner.start(lambda job: [game.score(answer, job)])
        self.problem.say("")
        self.refresh()

    def _take_score(self, score: Score) -> None:
        self.game.keep(score)

    def _toggle_best(self) -> None:
        self.game.gave_up = True
        self.watch.setChecked(False)
        self.problem.say("")
        self.refresh()

    @property
    def _shown_answer(self) -> tuple[int, ...]:
        game = self.game
        return game.scores[-1].yardstick.best_answer if self.reveal.isChecked() else game.puzzle.answer

    def _toggle_watching(self) -> None:
        if self.watch.isChecked():
            self.watched.open(self.game.puzzle.study_with(self._shown_answer))
            self._awaited_run = self.game.puzzle.run
            self.canvas.view.reset()
            self.watched.run()
            if self._awaited_run is None:
                self.timeline.play_outbreak()
        self.refresh()

    def _play_the_true_outbreak(self) -> None:
        """Where the round is about one outbreak, that is the one to watch."""
        if self._awaited_run is not None and self.watched.status is Status.DONE:
            run = self._awaited_run
            self._awaited_run = None
            self.watched.show_run(run)

    def refresh(self) -> None:
        game = self.game
        puzzle = self.game.puzzle
        busy = self.runner.busy
        self.board.show_sight(puzzle.sight(self._shown_answer))
        self._stack.setCurrentIndex(1 if self.watch.isChecked() else 0)
        if not self.watch.isChecked():
            self.timeline.pause()
        self.watch.setText("Back to the board" if self.watch.isChecked() else "Watch it")
        self.watch.setVisible(puzzle.WATCHABLE)
        self.watch.setEnabled(self.reveal.isChecked() or game.score_of(puzzle.answer) is not None)
        self.reveal.setEnabled(bool(game.scores) and not busy)
        self.budget.setText("This is the computer’s answer" if self.reveal.isChecked() else puzzle.budget)
        self.score.setText("Scoring…" if busy else "Score it")
        self.score.setEnabled(game.can_score and not busy)
        self.tries.setText(game.standing)
        self._controls.setEnabled(not game.over and not busy)
        for place, brush in enumerate(self.brushes):
            brush.setChecked(place == puzzle.brush)
        if isinstance(puzzle, ChooseMeasures):
            for (tick, choice), form in zip(self.options, self._shown_answer, strict=True):
                tick.setChecked(form != NOT_TAKEN)
                choice.setVisible(form != NOT_TAKEN)
                if form != NOT_TAKEN:
                    choice.setCurrentIndex(form)
        self.card.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.timeline.pause()

    def put_away(self) -> None:
        """Stop all work, before the page goes."""
        for runner in (self.runner, self._computer, self.watched.runner, self.watched.replayer):
            runner.abandon()
        self.timeline.pause()
