"""Holds one round of a challenge after another, in the window or on the whole screen."""

import random

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QWidget

from contagraph.classroom.challenges.challenge import Challenge
from contagraph.classroom.challenges.game import Game
from contagraph.ui.classroom.challenges.page import ChallengePage
from contagraph.ui.kit import theme
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.kit.prompts import wait_for
from contagraph.ui.kit.widgets import clear, column

ROUNDS = range(100, 1000)  # those that are drawn; short enough to call out


def new_game(parent: QWidget, challenge: Challenge, round_number: int | None = None) -> list[Game]:
    """Of that round, or of any. Empty if it cannot be played, which is then explained."""
    chosen = random.choice(ROUNDS) if round_number is None else round_number
    return wait_for(parent, "Setting up the challenge", lambda job: Game(challenge, chosen, job))


@explained_in("challenges.md")
class ChallengeRounds(QFrame):
    left = Signal()

    def __init__(self, game: Game, presenting: bool = False) -> None:
        super().__init__()
        self._presenting = presenting
        self._holder = column()
        self.setLayout(self._holder)
        self.shown: ChallengeRounds | None = None  # on the whole screen
        self.page = self._new_page(game)

    def _new_page(self, game: Game) -> ChallengePage:
        page = ChallengePage(game, self._presenting)
        page.left.connect(self.close if self._presenting else self.left)
        page.round_asked.connect(self._new_round)
        page.presentation_asked.connect(self.present)
        self._holder.addWidget(page)
        return page

    def play(self, game: Game) -> None:
        self.page.put_away()
        clear(self._holder)
        self.page = self._new_page(game)
        self.page.show()
        self.page.board.setFocus()

    def _new_round(self) -> None:
        for game in new_game(self, self.page.game.challenge):
            self.play(game)

    def present(self) -> None:
        window = self.window()
        choice = preferences.theme
        self.page.put_away()
        theme.apply(choice, theme.PROJECTED)
        shown = self.shown = ChallengeRounds(self.page.game, presenting=True)
        shown.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        shown.setWindowTitle(self.page.game.challenge.title)
        escape = QShortcut(shown)
        escape.setKeys([QKeySequence("Esc"), QKeySequence("F11")])
        escape.activated.connect(shown.close)

        def leave() -> None:
            theme.apply(choice)
            self.play(shown.page.game)
            self.shown = None
            window.show()

        shown.left.connect(leave)
        shown.setGeometry(window.screen().geometry())
        shown.showFullScreen()
        shown.activateWindow()
        window.hide()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.page.put_away()
        self.left.emit()
