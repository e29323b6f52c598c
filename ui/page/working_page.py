"""What every working page has, and all that the menus, the files and the presentation may ask of one."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QSplitter, QToolBar, QWidget

from contagraph.arranger import Arranger
from contagraph.document import Document
from contagraph.ui.canvas.canvas import Canvas
from contagraph.ui.canvas.timeline import Timeline
from contagraph.ui.canvas.tools import Tool
from contagraph.ui.kit.view_state import View
from contagraph.ui.page.command_bar import Command
from contagraph.ui.page.figure_tabs import FigureTabs
from contagraph.ui.page.lesson_base import LessonPanelBase
from contagraph.ui.page.status import StatusBar


class WorkingPage(QSplitter):
    """One way to show the document, in columns. A subclass lays these parts out, with its own.

    The shell makes a page when it is first needed, and calls `put_away` before it deletes it. A page keeps nothing that
    is not in the document or the view, so it can be made again at any moment, as it is for another theme. To add one,
    give it a `PageKind` and a case in `shell/pages.py`.
    """

    plan_asked = Signal()  # the user wants to find the best plan

    shows_network = True  # the canvas is in view
    shows_groups = True  # groups can be painted and folded
    edits_network = True  # nodes and links can be changed, and the menus for that are in view

    def __init__(
        self,
        document: Document,
        view: View,
        status: StatusBar,
        lesson: LessonPanelBase,
        figures: FigureTabs | None = None,
    ) -> None:
        super().__init__(handleWidth=1, childrenCollapsible=False)
        self.document = document
        self.view = view
        self.status = status
        self.lesson = lesson
        self.canvas = Canvas(document, view)
        self.timeline = Timeline(document, view)
        self.figures = figures or FigureTabs(document, view)
        self.arranger = Arranger(document, self)
        self.arranger.moved.connect(lambda positions: view.set(arranging=positions))
        self.lesson.figure_asked.connect(self.figures.turn_to)
        space = QShortcut(QKeySequence("Space"), self.canvas, context=Qt.ShortcutContext.WidgetShortcut)
        space.activated.connect(self.timeline.toggle)

    def make_toolbar(self, commands: Mapping[Command, QAction]) -> QToolBar:
        """The bar above this page, from the menus' `commands`. The window calls it once for each page."""
        raise NotImplementedError

    def make_projected_answer(self) -> QWidget:
        """The answer in a few large figures, which a presentation shows under its plot."""
        raise NotImplementedError

    def choose_tool(self, tool: type[Tool]) -> None:
        """Take up a canvas tool, if this page offers it."""

    def put_away(self) -> None:
        """Stop what moves, before the page is replaced or the window closes."""
        self.arranger.stop()
        self.timeline.pause()
