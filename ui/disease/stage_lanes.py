"""The course of a disease as a picture: a bar for each stage along the days, and a lane for each branch."""

from collections.abc import Hashable
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QWidget

from contagraph.engine.base.wording import number, percent
from contagraph.engine.disease.disease import reachable
from contagraph.engine.disease.stages import Stage, Stages
from contagraph.stage_edits import ways_on
from contagraph.ui.kit import theme
from contagraph.ui.kit.stage_colours import StageColours
from contagraph.ui.kit.widgets import describe

# In pixels:
LANE = 86  # from one lane to the next
BAR = 70  # the height of a stage
CAP = 104  # the width of a stage that stands beside the days
GAP = 30  # between such a stage and the days
AXIS = 38  # above the first lane
GRIP = 7  # how near the end of a stage a drag may begin
HEADROOM = 1.12  # of the days in view to those of the illness: room to drag into
TICKS = (0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)  # days


class Lanes(NamedTuple):
    """Stages before an infection stand to the left of the days, and those after the illness to the right."""

    before: list[str]
    starts: dict[str, float]  # the mean day on which each stage of the illness begins, by its longest way
    lanes: dict[str, int]
    after: list[str]


def lanes_of(stages: Stages, infected: tuple[str, ...]) -> Lanes:
    """A walk in depth from each stage that an infection begins in, through the stages that have a length.

    The first way on keeps its lane, and each other opens a new one.
    """
    entries = list(dict.fromkeys(stage.on_infection for stage in stages.values() if stage.on_infection))
    met = reachable(entries, [(name, after) for name, stage in stages.items() for after in ways_on(stage)])

    def is_timed(name: str) -> bool:
        """Immunity that wanes lasts too long to share a scale with the illness."""
        stage = stages[name]
        wanes = name not in infected and any(stages[after].on_infection for after in ways_on(stage))
        return bool(stage.days) and not stage.on_infection and not wanes

    lanes: dict[str, int] = {}
    finished: list[str] = []

    def visit(name: str, lane: int) -> None:
        lanes[name] = lane
        is_first = True
        for after in ways_on(stages[name]):
            if is_timed(after) and after not in lanes:
                visit(after, lane if is_first else max(lanes.values()) + 1)
                is_first = False
        finished.append(name)

    for entry in entries:
        if is_timed(entry) and entry not in lanes:
            visit(entry, max(lanes.values(), default=-1) + 1)
    order = finished[::-1]  # each stage before those that it leads to, loops apart
    starts = dict.fromkeys(lanes, 0.0)
    for place, name in enumerate(order):
        for after in set(ways_on(stages[name])).intersection(order[place + 1 :]):
            starts[after] = max(starts[after], starts[name] + _mean(stages[name]))
    rest = [name for name in stages if name not in lanes]
    before = [name for name in rest if name not in met or stages[name].on_infection]
    return Lanes(before, starts, lanes, [name for name in rest if name not in before])


def _mean(stage: Stage) -> float:
    return stage.length.mean if stage.length else 0.0


def length_in_words(stage: Stage) -> str:
    if (length := stage.length) is None:
        return ""
    spread = f" ± {number(length.sd)}" if length.sd else ""
    days = "day" if length.mean == 1 and not spread else "days"
    return f"{'about ' if length.sd is None else ''}{number(length.mean)}{spread} {days}"


class StageLanes(QWidget):
    """It draws what `show_stages` last gave it, and changes nothing: a click or a drag is a signal to the dialog."""

    picked = Signal(str)
    stretched = Signal(str, float, object)  # a stage, its new mean length, and the gesture that this is part of

    def __init__(self) -> None:
        super().__init__()
        self.selected = ""
        self._stages: Stages = {}
        self._colours = StageColours()
        self._lanes = Lanes([], {}, {}, [])
        self._span = 1.0  # the days in view. It is held during a drag, or the bar would slip from under the mouse
        self._gesture: Hashable = None
        describe(self, "The stages", "Arrow keys choose a stage. + and − change its length.")
        self.setToolTip("")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)

    def show_stages(self, stages: Stages, colours: StageColours, selected: str) -> None:
        self._stages = stages
        self._colours = colours
        self.selected = selected
        self._lanes = lanes = lanes_of(stages, colours.roles.infected)
        if self._gesture is None:
            ends = (start + _mean(stages[name]) for name, start in lanes.starts.items())
            self._span = HEADROOM * max(ends, default=1.0)
        rows = max(len(lanes.before), len(lanes.after), max(lanes.lanes.values(), default=0) + 1)
        self.setMinimumHeight(AXIS + rows * LANE)
        self.update()

    def x_of(self, day: float) -> float:
        left = 10 + CAP + GAP
        return left + day / self._span * (self.width() - 2 * left)

    def box(self, name: str) -> QRectF:
        lanes = self._lanes
        if name in lanes.starts:
            left = self.x_of(lanes.starts[name])
            right = self.x_of(lanes.starts[name] + _mean(self._stages[name]))
            return QRectF(left, AXIS + lanes.lanes[name] * LANE, max(right - left, 4), BAR)
        if name in lanes.before:
            return QRectF(10, AXIS + lanes.before.index(name) * LANE, CAP, BAR)
        return QRectF(self.width() - 10 - CAP, AXIS + lanes.after.index(name) * LANE, CAP, BAR)

    # Drawing

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(theme.current().paper))
            self._draw_days(painter)
            for name, stage in self._stages.items():
                for after in filter(None, (stage.on_infection, *ways_on(stage))):
                    self._draw_way(painter, self.box(name), self.box(after))
            for name in sorted(self._stages, key=lambda name: name == self.selected):
                self._draw_stage(painter, name)

    def _draw_days(self, painter: QPainter) -> None:
        colours = theme.current()
        tick = next((tick for tick in TICKS if self._span / tick <= 9), self._span / 5)
        painter.setFont(theme.font(11))
        for k in range(int(self._span / tick) + 1):
            x = self.x_of(k * tick)
            painter.setPen(theme.pen(theme.faded(colours.rule, 0.6)))
            painter.drawLine(QPointF(x, AXIS - 12), QPointF(x, self.height()))
            painter.setPen(QColor(colours.muted))
            text = f"day {number(k * tick)}" if k else "Infection"
            painter.drawText(QRectF(x - 50, 6, 100, 20), Qt.AlignmentFlag.AlignCenter, text)

    def _draw_way(self, painter: QPainter, start: QRectF, end: QRectF) -> None:
        """Only forwards: a way back is told in words on its stage."""
        if end.left() < start.right() - 5:
            return
        a = QPointF(start.right(), start.center().y())
        b = QPointF(end.left(), end.center().y())
        path = QPainterPath(a)
        if b.x() - a.x() < 12 and b.y() > a.y():  # a branch drops from its stage into its lane
            path = QPainterPath(QPointF(a.x() - 26, start.bottom()))
            path.quadTo(QPointF(a.x() - 26, b.y()), b)
        else:
            bend = max(a.x(), b.x() - 2 * GAP)
            path.lineTo(bend, a.y())
            path.cubicTo(QPointF((bend + b.x()) / 2, a.y()), QPointF((bend + b.x()) / 2, b.y()), b)
        painter.strokePath(path, theme.pen(theme.current().muted, 1.5))

    def _draw_stage(self, painter: QPainter, name: str) -> None:
        colours = theme.current()
        stage = self._stages[name]
        colour = self._colours.colour(name)
        box = self.box(name).adjusted(1, 0, -1, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.mixed(colour, QColor(colours.paper), 0.3 if colours.dark else 0.2))
        painter.drawRoundedRect(box, 5, 5)
        if stage.infectious:
            height = 3 + 11 * stage.infectious / max(other.infectious for other in self._stages.values())
            painter.setBrush(colour)
            painter.drawRoundedRect(QRectF(box.left(), box.bottom() - height, box.width(), height), 3, 3)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        chosen = colours.accent if self.hasFocus() else colours.ink
        painter.setPen(theme.pen(chosen, 2.5) if name == self.selected else theme.pen(colour, 1.2))
        painter.drawRoundedRect(box, 5, 5)
        self._write_on(painter, name, box.adjusted(7, 4, -7, -14 if stage.infectious else -2))
        if name in self._lanes.starts:
            self._draw_end(painter, stage, box)

    def _write_on(self, painter: QPainter, name: str, room: QRectF) -> None:
        stage = self._stages[name]
        shares = [ways[name] for ways in map(ways_on, self._stages.values()) if name in ways and len(ways) > 1]
        facts = [f"{percent(shares[0])} ·"] if len(shares) == 1 else []
        facts.append(length_in_words(stage))
        if back := [after for after in ways_on(stage) if self.box(after).left() < self.box(name).right() - 5]:
            facts.append(f"→ {self._colours.words(back[0])}")
        wrapped = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
        words = self._colours.words(name)
        painter.setFont(theme.font(12))
        needed = painter.boundingRect(room, wrapped, words)
        if needed.width() > room.width() or needed.height() > room.height() - 14:
            words = painter.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, int(room.width()))
        painter.setPen(QColor(theme.current().ink))
        painter.drawText(room, wrapped, words)
        below = room.adjusted(0, painter.boundingRect(room, wrapped, words).height() + 1, 0, 0)
        painter.setFont(theme.font(11))
        painter.setPen(theme.faded(theme.current().ink, 0.75))
        painter.drawText(below, wrapped, " ".join(facts).strip(" ·"))

    def _draw_end(self, painter: QPainter, stage: Stage, box: QRectF) -> None:
        """The grip, and under it a whisker of one standard deviation each way."""
        colours = theme.current()
        painter.setPen(theme.pen(colours.muted, 1.2))
        painter.setBrush(QColor(colours.paper))
        painter.drawRoundedRect(QRectF(box.right() - 5, box.center().y() - 11, 7, 22), 3, 3)
        if stage.length and stage.length.sd != 0:
            reach = self.x_of(stage.length.sd or stage.length.mean) - self.x_of(0)
            left = max(box.right() - reach, box.left())
            right = min(box.right() + reach, self.x_of(self._span))
            y = box.bottom() + 7
            painter.drawLine(QPointF(left, y), QPointF(right, y))
            for x in (left, right):
                painter.drawLine(QPointF(x, y - 3), QPointF(x, y + 3))

    # The mouse and the keys

    def _end_at(self, point: QPointF) -> str | None:
        for name in self._lanes.starts:
            box = self.box(name)
            if abs(point.x() - box.right()) <= GRIP and box.top() <= point.y() <= box.bottom():
                return name
        return None

    @property
    def _step(self) -> float:
        """Lengths snap to this many days."""
        return 0.1 if self._span < 12 else 0.5 if self._span < 60 else 1.0

    def _stretch(self, days: float) -> None:
        self.stretched.emit(self.selected, round(max(round(days / self._step), 1) * self._step, 1), self._gesture)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        end = self._end_at(event.position())
        self._gesture = object() if end else None
        if name := end or next((name for name in self._stages if self.box(name).contains(event.position())), None):
            self.picked.emit(name)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._gesture is None:
            self.setCursor(
                Qt.CursorShape.SizeHorCursor if self._end_at(event.position()) else Qt.CursorShape.ArrowCursor
            )
        elif self.selected in self._lanes.starts:
            self._stretch((event.position().x() - self.box(self.selected).left()) / (self.x_of(1) - self.x_of(0)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._gesture = None
        self.show_stages(self._stages, self._colours, self.selected)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        lanes = self._lanes
        turn = {key.Key_Left: -1, key.Key_Up: -1, key.Key_Right: 1, key.Key_Down: 1}.get(key(event.key()))
        change = {key.Key_Plus: 1, key.Key_Equal: 1, key.Key_Minus: -1}.get(key(event.key()))
        if turn:
            names = [*lanes.before, *lanes.lanes, *lanes.after]
            self.picked.emit(names[(names.index(self.selected) + turn) % len(names)])
        elif change and self.selected in lanes.starts:
            self._stretch(_mean(self._stages[self.selected]) + change * self._step)
        else:
            super().keyPressEvent(event)
