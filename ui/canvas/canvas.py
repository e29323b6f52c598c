"""The widget that shows the network and hands the mouse to the chosen tool."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from contagraph.engine.network import edit
from contagraph.ui.canvas.picking import describe, link_at, nodes_at, point_of
from contagraph.ui.canvas.surface import Surface
from contagraph.ui.canvas.tools import Gesture, PaintGroup, Pan, Select, Tool
from contagraph.ui.kit.view_state import NOBODY
from contagraph.ui.kit.widgets import tip

ZOOM_PER_WHEEL_UNIT = 1.0015  # a notch of the wheel is 120 units, and so zooms by a fifth
NUDGE_PIXELS = 5  # by which an arrow key moves the selection
PAN_PIXELS = 40  # or, with none, the view
ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Canvas(Surface):
    """A surface that the user can work on. A press begins a `Gesture`, which goes to one tool until the release.

    The left button uses the chosen `tool`, and any other pans. The canvas edits nothing itself but by the arrow keys;
    for what needs a dialog or a menu, it emits a signal that the window connects.
    """

    rename_asked = Signal()  # of the selected node, group or link
    menu_asked = Signal(QPoint)

    tool: Tool = Select()
    _gesture: tuple[Tool, Gesture] | None = None

    @property
    def _held(self) -> bool:
        return self._gesture is not None

    @property
    def _ready(self) -> bool:
        """Whether what is drawn is the study's network, and so can be edited. During a layout it can only be panned."""
        return self.view.arranging is None and len(self.network) == len(self.document.network)

    def use(self, tool: Tool) -> None:
        self.tool = tool
        self.painting_groups = isinstance(tool, PaintGroup)
        self.setCursor(tool.cursor)
        self.update()
        if tool.unfolds:
            self.view.set(folded=False)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._gesture and len(self.network):
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._gesture[0].draw(self, painter, self._gesture[1])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._gesture:
            return
        point = point_of(event.position())
        tool = self.tool if event.button() == Qt.MouseButton.LeftButton and self._ready else Pan()
        if tool.unfolds and self.view.folded:
            self.view.set(folded=False)
            return
        shift = bool(event.modifiers() & (Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier))
        self._gesture = tool, Gesture([point], nodes_at(self.picture(), point), shift)
        tool.press(self, self._gesture[1])
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._gesture:
            tool, gesture = self._gesture
            gesture.path.append(point_of(event.position()))
            tool.drag(self, gesture)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._gesture:
            return
        tool, gesture = self._gesture
        try:
            tool.release(self, gesture)
        finally:
            self._gesture = self.moved = None
            self.update()
        if event.button() == Qt.MouseButton.RightButton and not gesture.dragged and self._ready:
            Select().press(self, gesture._replace(shift=False))
            self.menu_asked.emit(event.globalPosition().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = point_of(event.position())
        if not isinstance(self.tool, Select) or event.button() != Qt.MouseButton.LeftButton or not self._ready:
            self.mousePressEvent(event)
            return
        nodes = nodes_at(self.picture(), point)
        self.view.set(selection=nodes, link=None if len(nodes) else link_at(self.picture(), point))
        if len(nodes) or self.view.link is not None:
            self.rename_asked.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_PER_WHEEL_UNIT ** event.angleDelta().y(), point_of(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = np.array(ARROWS.get(Qt.Key(event.key()), (0, 0)), float)
        if event.key() == Qt.Key.Key_Escape:
            self._gesture = self.moved = None
            self.view.set(selection=NOBODY, link=None)
            self.update()
        elif not step.any():
            super().keyPressEvent(event)
        elif len(self.view.selection) and self._ready:
            positions = self.network.positions.copy()
            positions[self.view.selection] += step * (NUDGE_PIXELS, -NUDGE_PIXELS) / self.viewport.scale
            self.document.set_network("Move", edit.move(self.document.network, positions), merge="nudge")
        else:
            self.look_through(self.viewport.panned(-PAN_PIXELS * step))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = describe(self.picture(), point_of(QPointF(event.pos())), self.document.study.model.WEIGHT)
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), point_of(event.position()))
            return True
        return super().event(event)
