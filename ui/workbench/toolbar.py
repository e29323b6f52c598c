"""The workbench's toolbar: canvas tools, Run, the fold, undo."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QToolButton

from contagraph.ui.canvas import tools
from contagraph.ui.canvas.canvas import Canvas
from contagraph.ui.kit.widgets import button, describe, frame, row, tip
from contagraph.ui.page.command_bar import Command, CommandBar
from contagraph.ui.page.status import StatusBar
from contagraph.ui.workbench.models.panel import ModelPanel
from contagraph.ui.workbench.sidebar import Sidebar

NARROW = 1150  # pixels; in a narrower window, the drawing tools lose their words too


class Toolbar(CommandBar):
    """Its tools depend on the model, so they are made anew with each panel. The chosen one stays, if it is still
    offered.
    """

    def __init__(
        self, commands: Mapping[Command, QAction], canvas: Canvas, sidebar: Sidebar, status: StatusBar
    ) -> None:
        super().__init__()
        self._canvas = canvas
        self._sidebar = sidebar
        self._status = status
        self.tools: dict[str, QAction] = {}  # by their ids
        self._wordless_if_narrow: list[QAction] = []
        self._group = QActionGroup(self)
        self.add(commands[Command.START_PAGE], "home-outline", words=False)
        self.addSeparator()
        self._after_tools = self.addSeparator()
        self.add(commands[Command.RUN], "play")
        self.add(commands[Command.CANCEL_RUN], "stop", words=False)
        self.add_gap()
        self.people = button("People", lambda: self._fold(False), "left")
        self.groups = button("Groups", lambda: self._fold(True), "right")
        describe(self.people, "Show each node", "Unfold the groups into their members (G).")
        describe(self.groups, "Show the groups", "Fold each group into one node (G).")
        for side in (self.people, self.groups):
            side.setCheckable(True)
        self._switch = self.addWidget(frame(row(self.people, self.groups, spacing=0)))
        self.addSeparator()
        self.add(commands[Command.UNDO], "undo", words=False)
        self.add(commands[Command.REDO], "redo", words=False)
        self.add(commands[Command.PRESENT], "presentation-play", words=False)
        self.add(commands[Command.SIMPLE_VIEW], "view-agenda-outline")
        self._way_back = self.widgetForAction(commands[Command.SIMPLE_VIEW])
        sidebar.panel_changed.connect(self._offer_tools)
        sidebar.groups.brush_asked.connect(lambda: self.choose(tools.PaintGroup.id))
        canvas.view.changed.connect(self._follow_fold)
        self._offer_tools()

    def choose(self, tool_id: str) -> None:
        if tool_id in self.tools:
            self.tools[tool_id].trigger()

    def _offer_tools(self) -> None:
        panel = self._sidebar.panel
        chosen = self._canvas.tool.id
        for action in self.tools.values():
            self.removeAction(action)
            self._group.removeAction(action)
            action.deleteLater()
        self.tools = {}
        offered = _tools_for(panel)
        for tool in offered:
            action = self.tools[tool.id] = QAction(tool.label, self._group, checkable=True)
            action.setShortcut(tool.key)
            action.setToolTip(tip(f"{tool.label}{f' ({tool.key})' if tool.key else ''}\n{tool.hint}"))
            action.triggered.connect(partial(self._use, tool))
            self.add(action, tool.icon, tool.labelled is not tools.InToolbar.NEVER, self._after_tools)
        self._wordless_if_narrow = [self.tools[tool.id] for tool in offered if tool.labelled is tools.InToolbar.IF_WIDE]
        self._after_tools.setVisible(panel.CANVAS)
        self._switch.setVisible(panel.CANVAS and panel.GROUPS)
        self.people.setText(self._canvas.document.study.model.NODE[1].capitalize())
        self._status.hint.clear()
        self._status.counts.setVisible(panel.CANVAS)
        self.choose(chosen if chosen in self.tools else tools.Select.id)
        self._follow_fold()
        self._fit_words()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_words()
        super().resizeEvent(event)

    def _fit_words(self) -> None:
        style = Qt.ToolButtonStyle.ToolButtonIconOnly if self.width() < NARROW else self.toolButtonStyle()
        for widget in (*map(self.widgetForAction, self._wordless_if_narrow), self._way_back):
            if isinstance(widget, QToolButton):
                widget.setToolButtonStyle(style)

    def _use(self, tool: tools.Tool, *_: object) -> None:
        self._canvas.use(tool)
        self._status.hint.setText(tool.hint)

    def _fold(self, folded: bool) -> None:
        self._canvas.view.set(folded=folded)
        self._follow_fold()

    def _follow_fold(self) -> None:
        self.people.setChecked(not self._canvas.view.folded)
        self.groups.setChecked(self._canvas.view.folded)


def _tools_for(panel: ModelPanel) -> list[tools.Tool]:
    if not panel.CANVAS:
        return []
    offered = [tools.Select(), tools.Lasso(), tools.Pan(), tools.AddNode(), tools.AddLink()]
    if panel.GROUPS:
        offered.append(tools.PaintGroup())
    return [*offered, *panel.tools(), tools.Erase()]
