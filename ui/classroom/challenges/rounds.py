"""Holds one round of a challenge after another, in the window or on the whole screen."""

import random

from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from contagraph.classroom.challenges.challenge import Challenge
from contagraph.classroom.challenges.game import Game
from contagraph.ui.classroom.challenges.page import ChallengePage
from contagraph.ui.classroom.full_screen import Projectable, fill_screen
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.waiting import wait_for
from contagraph.ui.kit.widgets import clear, column

ROUNDS = range(100, 1000)  # those that are drawn; short enough to call out


def new_game(parent: QWidget, challenge: Challenge, round_number: int | None = None) -> Game | None:
    """Of that round, or of any. None if it cannot be played, which is then explained."""
    chosen = random.choice(ROUNDS) if round_number is None else round_number
    return wait_for(parent, "Setting up the challenge", lambda job: Game(challenge, chosen, job))


@explained_in("challenges.md")
class ChallengeRounds(Projectable):
    """The shell makes one for a challenge, and deletes it when that is left. Its `page` is made anew for each round."""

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
        if game := new_game(self, self.page.game.challenge):
            self.play(game)

    def present(self) -> None:
        """A second holder plays the same game on the whole screen. This one takes up whichever round it ends on."""
        self.page.put_away()
        self.shown = fill_screen(self.window(), self._make_projected, self._take_back)

    def _make_projected(self) -> "ChallengeRounds":
        shown = ChallengeRounds(self.page.game, presenting=True)
        shown.setWindowTitle(self.page.game.challenge.title)
        escape = QShortcut(shown)
        escape.setKeys([QKeySequence("Esc"), QKeySequence("F11")])
        escape.activated.connect(shown.close)
        return shown

    def _take_back(self, shown: "ChallengeRounds") -> None:
        self.play(shown.page.game)
        self.shown = None

    def closeEvent(self, event: QCloseEvent) -> None:
        self.page.put_away()
        self.left.emit()
