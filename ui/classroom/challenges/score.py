"""A score, beside chance and beside the computer's best."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QFrame, QGridLayout, QProgressBar

from contagraph.classroom.challenges.game import Game
from contagraph.engine.base.wording import counted
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import column, label, named, row

FULL = 1000  # the length of the longest bar, which takes whole numbers


class ScoreCard(QFrame):
    """Three bars on one scale. The page calls `refresh`."""

    def __init__(self, game: Game) -> None:
        super().__init__()
        self._game = game
        self.points = label(role="title", wrap=False)
        self.verdict = label(role="heading")
        two_lines = 2 * QFontMetrics(theme.font(bold=True)).height() + 2
        self.verdict.setMinimumHeight(two_lines)  # or the board would shift under the mouse as the words change
        self._names = [label(name, wrap=False) for name in ("You", game.puzzle.CHANCE, "The computer")]
        self.amounts = [label(wrap=False) for _ in self._names]
        self._bars = [named(QProgressBar(maximum=FULL), name.text()) for name in self._names]
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(12)
        for line, widgets in enumerate(zip(self._names, self._bars, self.amounts, strict=True)):
            for place, widget in enumerate(widgets):
                grid.addWidget(widget, line, place)
            self.amounts[line].setAlignment(Qt.AlignmentFlag.AlignRight)
        grid.setColumnStretch(1, 1)
        head = row(self.points, self.verdict, spacing=14)
        head.setStretch(1, 1)
        self.setLayout(column(head, label(game.puzzle.MEASURE, "muted"), grid, spacing=2))

    def refresh(self) -> None:
        """It shows the last score only while that answer is on the board."""
        game = self._game
        score = game.score_of(game.puzzle.answer)
        self.points.setText(counted(score.points, "point") if score else "? points")
        self.verdict.setText(game.verdict(score) if score else "Chance gets 0 points. " + game.full_marks)
        known = game.scores[-1].yardstick if game.scores else None
        values = [
            score.yours.value if score else None,
            known.chance if known else None,
            known.best.value if known else None,
        ]
        largest = max(value or 0 for value in values) or 1
        for value, bar, amount in zip(values, self._bars, self.amounts, strict=True):
            bar.setValue(round(FULL * (value or 0) / largest))
            amount.setText("?" if value is None else game.puzzle.amount(value))
