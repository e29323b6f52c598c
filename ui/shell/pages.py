"""What fills the window: the start page, a working page, or a challenge."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QStackedWidget

from contagraph.document import Document
from contagraph.engine.study.study import Study
from contagraph.ui.kit.preferences import PageKind, preferences
from contagraph.ui.kit.view_state import View
from contagraph.ui.page.status import StatusBar

if TYPE_CHECKING:
    from contagraph.classroom.challenges.game import Game
    from contagraph.ui.classroom.challenges.rounds import ChallengeRounds
    from contagraph.ui.classroom.lesson_panel import LessonPanel
    from contagraph.ui.page.working_page import WorkingPage

OPENS_FOLDED = 30_000  # nodes; more are a blur, so a study opens on their groups


class Pages(QStackedWidget):
    """The start page is the first widget. One working page exists at a time, so none is redrawn out of sight.

    That page is made at its first use, stays behind the start page, and is replaced for another kind or theme. A
    challenge lies over both until it is left. Commands get from here the document, the view, the status bar and the
    page, and need no window.
    """

    made = Signal()  # there is a new working page
    turned = Signal()  # another page is in view

    def __init__(self, document: Document, view: View, status: StatusBar) -> None:
        super().__init__()
        self.document = document
        self.view = view
        self.status = status
        self.kind = PageKind.WORKBENCH
        self.existing: WorkingPage | None = None  # the working page, if it has been made
        self.rounds: ChallengeRounds | None = None  # of the challenge that is being played
        document.changed.connect(self._follow_model)

    @property
    def page(self) -> WorkingPage:
        """Imported and made when it is first needed, so that the start page shows at once."""
        if self.existing is None:
            from contagraph.ui.classroom.lesson_panel import LessonPanel

            self._lesson_panel = LessonPanel(self.document, self.view)
            self.existing = self._new_page(self._lesson_panel)
            self.addWidget(self.existing)
            self.made.emit()
        return self.existing

    def _new_page(self, lesson_panel: LessonPanel) -> WorkingPage:
        match self.kind:
            case PageKind.SIMPLE:
                from contagraph.ui.planning.page import SimpleView

                return SimpleView(self.document, self.view, self.status, lesson_panel)
            case PageKind.WORKBENCH:
                from contagraph.ui.workbench.page import Workbench

                return Workbench(self.document, self.view, self.status, lesson_panel)

    @property
    def lesson_panel(self) -> LessonPanel:
        """That of the working page, with which it is made and thrown away."""
        _ = self.page
        return self._lesson_panel

    def page_in_view(self) -> WorkingPage | None:
        return self.existing if self.working else None

    @property
    def working(self) -> bool:
        """Whether the working page is the one in view."""
        return self.existing is not None and self.currentWidget() is self.existing

    def show_game(self, game: Game) -> None:
        """The open study stays as it is, behind it."""
        from contagraph.ui.classroom.challenges.rounds import ChallengeRounds

        if self.existing:
            self.existing.timeline.pause()
        self.end_game()
        self.rounds = ChallengeRounds(game)
        self.rounds.left.connect(self.show_start)
        self.addWidget(self.rounds)
        self.setCurrentWidget(self.rounds)
        self.turned.emit()
        self.rounds.page.board.setFocus()

    def end_game(self) -> None:
        if rounds := self.rounds:
            self.rounds = None
            rounds.page.put_away()
            self.removeWidget(rounds)
            rounds.deleteLater()

    def show_start(self) -> None:
        self.setCurrentIndex(0)
        self.end_game()
        self.turned.emit()

    def show_work(self) -> None:
        self.setCurrentWidget(self.page)
        self.end_game()
        self.turned.emit()
        self.page.canvas.setFocus()

    @property
    def can_be_simple(self) -> bool:
        return self.document.study.model.kind == "contact"

    def choose(self, kind: PageKind) -> None:
        """The user's own choice of a working page, in which outbreaks open from now on."""
        preferences.page = kind
        self.remake(kind)

    def _follow_model(self) -> None:
        """An undo may bring back another model. The page goes later, since it may be handling this very click."""
        if self.kind == PageKind.SIMPLE and not self.can_be_simple:
            QTimer.singleShot(0, self, lambda: self.remake(PageKind.WORKBENCH))

    def open_study(
        self, study: Study, path: Path | None = None, modified: bool = False, kind: PageKind | None = None
    ) -> None:
        """Without a `kind` of page, an outbreak opens in the one last chosen, and all else in the workbench."""
        from contagraph.planning.situation import is_outbreak
        from contagraph.ui.canvas.tools import AddNode, Select

        if kind is None:
            kind = preferences.page if is_outbreak(study) else PageKind.WORKBENCH
        if kind != self.kind:
            self._discard_page()
            self.kind = kind
        self.view.reset()
        network = study.network
        self.view.set(folded=len(network) > OPENS_FOLDED and len(network.partition) < OPENS_FOLDED)
        self.document.open(study, path, modified)
        self.show_work()
        self.lesson_panel.leave()
        self.page.choose_tool(Select if len(network) or not study.model.NEEDS_NETWORK else AddNode)

    def remake(self, kind: PageKind) -> None:
        """Replace the working page by a new one of this kind. The study, the view and a lesson carry on."""
        self.kind = kind
        if self.rounds:
            self.rounds.play(self.rounds.page.game)
        if self.existing is None:
            return
        was_working = self.working
        old_lesson_panel = self.lesson_panel
        self._discard_page()
        self.lesson_panel.take_over(old_lesson_panel)
        if was_working:
            self.show_work()
        elif not self.rounds:
            self.show_start()

    def _discard_page(self) -> None:
        if old := self.existing:
            old.put_away()
            self.existing = None
            self.removeWidget(old)
            old.deleteLater()
