"""A disease as boxes and arrows. Dragging draws a flow."""

import math
from collections import Counter

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QStaticText
from PySide6.QtWidgets import QWidget

from contagraph.engine.disease.formulas.draft import DiseaseDraft, DraftFlow
from contagraph.engine.disease.formulas.formula import parse
from contagraph.engine.disease.formulas.typeset import typeset
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import describe

BOX = (54, 38)
STUB = 46  # the length of the arrow for a birth or a death
HELP = "Drag for an arrow: from box to box, out of a box, or into one. "
HELP += "Double-click to add or rename; Delete removes."


class Diagram(QWidget):
    """It draws the dialog's draft and never changes it: gestures come out as signals, and the dialog calls `update`.

    Boxes have no places of their own. They are laid out from the flows at each paint.
    """

    drawn = Signal(object, object)  # the two ends of a new flow; None is the outside
    picked = Signal(object)  # a flow
    opened = Signal(object)  # a compartment, or None for empty space
    deleted = Signal(object)  # a compartment or a flow

    def __init__(self, draft: DiseaseDraft) -> None:
        super().__init__()
        self.draft = draft
        self.chosen: DraftFlow | str | None = None
        self._drag: tuple[QPointF, QPointF] | None = None
        self.setMinimumSize(420, 230)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        describe(self, "Diagram of the disease", HELP)

    def boxes(self) -> dict[str, QRectF]:
        """A column for each step away from the first compartment."""
        names = self.draft.compartments
        depth = {self.draft.compartments[0]: 0}
        for name in names:
            depth.setdefault(name, max(depth.values()) + 1)
            while more := {
                f.target: depth[f.source] + 1
                for f in self.draft.flows
                if f.source in depth and f.target and f.target not in depth
            }:
                depth |= more
        heights = Counter(depth.values())
        placed = Counter[int]()
        pitch = min(230, (self.width() - 110) / max(len(heights) - 1, 1))
        drop = min(120, (self.height() - 150) / max(max(heights.values()) - 1, 1))
        boxes = {}
        for name in names:
            column = depth[name]
            x = self.width() / 2 + (column - (len(heights) - 1) / 2) * pitch
            y = self.height() / 2 + (placed[column] - (max(heights.values()) - 1) / 2) * drop
            width = max(BOX[0], self.fontMetrics().horizontalAdvance(name) * 1.3 + 14)
            boxes[name] = QRectF(x - width / 2, y - BOX[1] / 2, width, BOX[1])
            placed[column] += 1
        return boxes

    def arrows(self) -> dict[DraftFlow, QPainterPath]:
        """Births come from above and deaths go below. Flows between the same ends stand apart."""
        boxes = self.boxes()
        arrows = {}
        seen = Counter[tuple[str | None, str | None]]()
        for flow in self.draft.flows:
            repeat = seen[flow.source, flow.target]
            seen[flow.source, flow.target] += 1
            if flow.source and flow.target and flow.source != flow.target:
                arrows[flow] = _between(boxes[flow.source], boxes[flow.target], list(boxes.values()), repeat)
            elif name := flow.source or flow.target:
                box = boxes[name]
                down = 1 if flow.source else -1
                edge = box.center() + QPointF(-14 + 22 * repeat, down * BOX[1] / 2)
                outside = edge + QPointF(0, down * min(STUB - 14 * repeat, self.height() / 8))
                arrows[flow] = QPainterPath(edge if flow.source else outside)
                arrows[flow].lineTo(outside if flow.source else edge)
        return arrows

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.pen(colours.rule))
            painter.setBrush(QColor(colours.paper))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            for flow, path in self.arrows().items():
                ink = colours.accent if flow is self.chosen else colours.muted
                if self.draft.mistake(flow):
                    ink = colours.error
                _draw_arrow(painter, path, ink, 2.5 if flow is self.chosen else 1.5)
                self._draw_rate(painter, flow, path, ink if ink != colours.muted else colours.ink)
            painter.setFont(theme.font(16, bold=True))
            for name, box in self.boxes().items():
                pen = theme.pen(colours.accent, 3) if name == self.chosen else theme.pen(theme.colour(name), 2)
                pen.setStyle(Qt.PenStyle.DotLine if name in self.draft.not_people else Qt.PenStyle.SolidLine)
                painter.setPen(pen)
                painter.setBrush(theme.mixed(theme.colour(name), QColor(colours.paper), 0.22))
                painter.drawRoundedRect(box, 7, 7)
                painter.setPen(QColor(colours.ink))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)
            if self._drag and (self._drag[1] - self._drag[0]).manhattanLength() > 6:
                path = QPainterPath(self._drag[0])
                path.lineTo(self._drag[1])
                _draw_arrow(painter, path, colours.accent, 2)

    def _draw_rate(self, painter: QPainter, flow: DraftFlow, path: QPainterPath, ink: str) -> None:
        """A rate too long for its arrow shows its first name only."""
        painter.setFont(theme.font(13))
        painter.setPen(QColor(ink))
        term = None if self.draft.mistake(flow) else parse(flow.rate)
        text = _rich(typeset(term) if term else "?", painter)
        if term and text.size().width() > max(path.boundingRect().width() - 6, 70):
            text = _rich(typeset(next(t for t in term.walk() if not t.args)) + " …", painter)
        middle = path.pointAtPercent(0.5)
        size = text.size()
        start = path.pointAtPercent(0)
        end = path.pointAtPercent(1)
        if abs(end.y() - start.y()) > 0.25 * abs(end.x() - start.x()):
            outside = middle.x() < (start.x() + end.x()) / 2 - 3  # of a bow to the left
            shift = QPointF(-size.width() - 9, -3) if outside else QPointF(9, -size.height() * 0.75)
            painter.drawStaticText(middle + shift, text)
        else:
            below = middle.y() > start.y() + 8
            painter.drawStaticText(middle + QPointF(-size.width() / 2, 3 if below else -size.height() - 3), text)

    def _box_at(self, point: QPointF) -> str | None:
        return next((name for name, box in self.boxes().items() if box.adjusted(-3, -3, 3, 3).contains(point)), None)

    def _flow_at(self, point: QPointF) -> DraftFlow | None:
        def gap(path: QPainterPath) -> float:
            return min((path.pointAtPercent(k / 40) - point).manhattanLength() for k in range(41))

        gaps = {flow: gap(path) for flow, path in self.arrows().items()}
        return min((flow for flow in gaps if gaps[flow] < 20), key=gaps.__getitem__, default=None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = event.position(), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self._drag = self._drag[0], event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        self._drag = None
        if drag:
            source = self._box_at(drag[0])
            target = self._box_at(event.position())
            if source != target and (event.position() - drag[0]).manhattanLength() > 12:
                self.drawn.emit(source, target)
            else:
                self.chosen = source or self._flow_at(event.position())
                if isinstance(self.chosen, DraftFlow):
                    self.picked.emit(self.chosen)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._drag = None
        if (name := self._box_at(event.position())) or not self._flow_at(event.position()):
            self.opened.emit(name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.chosen and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.deleted.emit(self.chosen)
        else:
            super().keyPressEvent(event)


def _rich(html: str, painter: QPainter) -> QStaticText:
    text = QStaticText(f"<nobr>{html}</nobr>")
    text.setTextFormat(Qt.TextFormat.RichText)
    text.prepare(font=painter.font())
    return text


def _between(source: QRectF, target: QRectF, boxes: list[QRectF], repeat: int) -> QPainterPath:
    """Straight where the way is clear and forward, and bowed otherwise. It ends at the rims of the two boxes.

    `repeat` counts the earlier arrows between them.
    """
    a = source.center()
    b = target.center()
    blocked = any(
        box.contains(a + (b - a) * (k / 20)) for box in boxes if box not in (source, target) for k in range(20)
    )
    level = a.y() == b.y()
    bow = 60 * repeat  # pixels to the side, of the curve's control point
    if blocked or b.x() < a.x():
        bow += 85 if blocked or level else -50
    if b.x() == a.x():
        bow += 40
    if not level and a.y() < b.y() and b.x() < a.x():
        bow = -bow
    along = (b - a) / math.hypot((b - a).x(), (b - a).y())
    whole = QPainterPath(a)
    whole.quadTo((a + b) / 2 + QPointF(-along.y(), along.x()) * bow, b)
    points = [whole.pointAtPercent(k / 100) for k in range(101)]
    outside = [
        p for p in points if not any(box.adjusted(-2, -2, 2, 2).contains(p) for box in (source, target))
    ] or points
    path = QPainterPath(outside[0])
    for point in outside[1:]:
        path.lineTo(point)
    return path


def _draw_arrow(painter: QPainter, path: QPainterPath, ink: str, width: float) -> None:
    painter.strokePath(path, theme.pen(ink, width))
    tip = path.pointAtPercent(1)
    angle = math.radians(path.angleAtPercent(1))
    head = QPainterPath(tip)
    for side in (0.4, -0.4):
        head.lineTo(tip - QPointF(math.cos(angle + side), -math.sin(angle + side)) * 11)
    painter.fillPath(head, QColor(ink))
