"""The working page with everything on show: settings, canvas and results side by side."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from contagraph.document import Document
from contagraph.ui.canvas.colour_choice import ColourChoice
from contagraph.ui.canvas.tools import Tool
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.preferences import Geometry, preferences
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import STRETCH, column, frame, icon_button, label, order_tabs, row, scrolled
from contagraph.ui.page.command_bar import Command
from contagraph.ui.page.lesson_base import LessonPanelBase
from contagraph.ui.page.status import StatusBar
from contagraph.ui.page.working_page import WorkingPage
from contagraph.ui.plots.headline import AttackRates
from contagraph.ui.workbench.sidebar import Sidebar
from contagraph.ui.workbench.summary import Summary
from contagraph.ui.workbench.toolbar import NARROW, Toolbar

SIDEBAR_WIDTH = 282  # with its scroll bar. All four columns must fit a projector of 1024 pixels
FIVE_TABS = 298  # the width of the results at which that many are in view


@explained_in("draw.md")
class Workbench(WorkingPage):
    """Four columns: a lesson if there is one, the settings, the canvas if the model has a use for it, and the results.

    The user's widths are remembered, unless a lesson or a model without a canvas has changed them.
    """

    def __init__(self, document: Document, view: View, status: StatusBar, lesson: LessonPanelBase) -> None:
        super().__init__(document, view, status, lesson)
        self.sidebar = Sidebar(document, view)
        self.sidebar.setMinimumWidth(SIDEBAR_WIDTH)
        self.sidebar.unplaced_problem.connect(status.warn)
        self.sidebar.plan_asked.connect(self.plan_asked)
        self.colours = ColourChoice(document, view)
        self.summary = Summary(document)

        self._colour_by = label("Colour by", "muted", wrap=False)
        self._zoomers = (
            icon_button("magnify-minus-outline", "Zoom out", lambda: self.canvas.zoom(0.8)),
            icon_button("magnify-plus-outline", "Zoom in", lambda: self.canvas.zoom(1.25)),
        )
        head = row(
            self._colour_by,
            self.colours,
            STRETCH,
            *self._zoomers,
            icon_button("fit-to-screen-outline", "Fit the network to the window (F)", self.canvas.fit),
            spacing=4,
        )
        head.setStretch(1, 20)
        head.setContentsMargins(10, 4, 6, 0)
        middle = column(head, self.canvas, self.timeline, spacing=0)
        middle.setStretch(1, 1)
        self._middle = frame(middle, "paper")
        self.results = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self.results.addWidget(self.figures)
        self.results.addWidget(scrolled(self.summary))
        self.results.setMinimumWidth(270)
        for place, (widget, stretch) in enumerate(
            [(self.lesson, 0), (self.sidebar, 0), (self._middle, 5), (self.results, 4)]
        ):
            self.addWidget(widget)
            self.setStretchFactor(place, stretch)
        self.setSizes([250, 288, 520, 470])
        self.results.setSizes([430, 210])
        for key, splitter in self._splitters().items():
            if (state := preferences.geometry(key)) is not None:
                splitter.restoreState(state)
        self.lesson.hide()
        self.lesson.begun.connect(self._make_room)
        self.lesson.task_posed.connect(self.sidebar.scroll_to)
        self.lesson.left.connect(self._save_room)
        document.changed.connect(self._follow)
        self.sidebar.panel_changed.connect(self._order_tabs)
        self._order_tabs()
        self._follow()

    def make_toolbar(self, commands: Mapping[Command, QAction]) -> Toolbar:
        self._toolbar = Toolbar(commands, self.canvas, self.sidebar, self.status)
        return self._toolbar

    def make_projected_answer(self) -> QWidget:
        return AttackRates(self.document)

    def choose_tool(self, tool: type[Tool]) -> None:
        self._toolbar.choose(tool.id)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._save_room()
        super().resizeEvent(event)

    def _save_room(self) -> None:
        """In a narrow window, the bar above the canvas gives up what it can spare."""
        narrow = self.width() < NARROW
        self._colour_by.setVisible(not narrow)
        for zoomer in self._zoomers:  # the wheel and the menu remain
            zoomer.setVisible(not (narrow and self.lesson.lesson))

    def _order_tabs(self) -> None:
        order_tabs(self)

    def _make_room(self) -> None:
        """For a lesson that begins."""
        self._save_room()
        lesson = min(240, self.width() // 5 - 4)
        rest = self.width() - lesson - SIDEBAR_WIDTH
        results = max(rest // 2, FIVE_TABS)
        self.setSizes([lesson, SIDEBAR_WIDTH, rest - results, results])

    def _splitters(self) -> dict[Geometry, QSplitter]:
        return {Geometry.WORKBENCH_COLUMNS: self, Geometry.WORKBENCH_ROWS: self.results}

    def put_away(self) -> None:
        super().put_away()
        if self._middle.isVisible() and not self.lesson.isVisible():
            for key, splitter in self._splitters().items():
                preferences.remember_geometry(key, splitter.saveState())

    def _follow(self) -> None:
        self.shows_network = self.figures.with_network = self.sidebar.panel.CANVAS
        self.shows_groups = self.sidebar.panel.GROUPS
        self._middle.setVisible(self.shows_network)
        self.canvas.pin(self.sidebar.panel.badges())
