"""One legend above a plot. It wraps, and a click on an entry hides or shows its lines."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from contagraph.engine.results.figures import Line
from contagraph.engine.results.result import Result
from contagraph.ui.kit import theme
from contagraph.ui.kit.stage_colours import StageColours

# A ghost is a line of the previous answer, drawn faintly behind the present one.
GHOST = "Before the change"
GHOST_OPACITY = 0.3
MOST_AT_FIRST = 9  # lines of stages and methods; the others wait for a click on the legend


class Entry(NamedTuple):
    text: str
    colour: str | int | None  # None is the ink
    style: str
    lines: frozenset[str]  # their labels


def entries(lines: Sequence[Line], stages: StageColours) -> list[list[Entry]]:
    """Rows of entries. Where each line is a compartment of a method, there is one for each colour and each style."""
    named = list({line.label: line for line in lines if line.label}.values())
    if not named or not all(line.method for line in named):
        return [[Entry(line.label, line.colour, line.style, frozenset([line.label])) for line in named]]
    styles = {line.method: line.style for line in named}
    by_colour = [
        Entry(stages.words(name), name, "", frozenset(line.label for line in named if line.colour == name))
        for name in dict.fromkeys(str(line.colour) for line in named)
    ]
    by_style = [
        Entry(method, None, style, frozenset(line.label for line in named if line.method == method))
        for method, style in styles.items()
    ]
    return [by_colour, by_style] if len(styles) > 1 else [by_colour]


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    """A line chart makes one, hands it the lines of each plot, and leaves out those that are `hidden`.

    It calls `toggled` after a click. Clicks are remembered by the entry's text, so they outlast a rerun.
    """

    def __init__(self, toggled: Callable[[], None]) -> None:
        super().__init__()
        self._toggled = toggled
        self._sample = 22 * theme.current().scale  # the length of a line's sample
        self._rows: list[list[Entry]] = [[]]
        self.stages = StageColours()
        self.headline = ""  # the truest method
        self._off: set[str] = set()
        self._clicked: set[str] = set()  # the entries that are the other way round from how they began
        self.boxes: list[tuple[QRectF, Entry]] = []

    @property
    def hidden(self) -> set[str]:
        return {label for row in self._rows for entry in row if entry.text in self._off for label in entry.lines}

    @property
    def many_stages(self) -> bool:
        """Whether the lines are of more stages of infection than their bands and ghosts have room for."""
        named = [entry.colour for entry in self._rows[0] if entry.colour in self.stages.roles.infected]
        return len(named) > 2

    def drawn_style(self, style: str) -> str:
        """Dashes tell methods apart. Many stages of a single method read better without."""
        methods = [entry.style for row in self._rows[1:] for entry in row if entry.text not in (*self._off, GHOST)]
        return "" if self.many_stages and methods in ([], [style]) else style

    def follow(self, result: Result | None) -> None:
        self.stages = StageColours.of(result)
        self.headline = result.headline if result else ""

    def show_lines(self, lines: Sequence[Line], with_ghost: bool = False) -> None:
        self._rows = entries(lines, self.stages)
        self._off = self._off_at_first(lines) ^ self._clicked
        if with_ghost:
            self._rows[-1].append(Entry(GHOST, None, "ghost", frozenset([GHOST])))
        self.resizeEvent(None)
        self.update()

    def _off_at_first(self, lines: Sequence[Line]) -> set[str]:
        """Of many stages by many methods: the approximations, and the healthy, beside whom the rest look flat."""
        by_colour, *by_style = self._rows
        off = set()
        if by_style and len(lines) > MOST_AT_FIRST and any(line.style == self.headline for line in lines):
            off = {entry.text for entry in by_style[0] if entry.style != self.headline}
        if self.many_stages:
            off |= {entry.text for entry in by_colour if self.stages.is_uninfected(entry.colour or "")}
        return off

    def resizeEvent(self, event: Any) -> None:
        metrics = QFontMetricsF(theme.font(12))
        self.boxes = []
        y = 0.0
        height = metrics.height() + 2
        for row in filter(None, self._rows):
            x = 6.0
            for entry in row:
                width = min(metrics.horizontalAdvance(entry.text), 200 * theme.current().scale) + self._sample + 17
                if x > 6 and x + width > self.size().width():
                    x, y = 6.0, y + height
                self.boxes.append((QRectF(x, y, width, height), entry))
                x += width
            y += height
        self.setFixedHeight(y + 2)

    def paint(self, painter: QPainter, *_: Any) -> None:
        colours = theme.current()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(theme.font(12))
        for box, entry in self.boxes:
            painter.setOpacity(0.3 if entry.text in self._off else 1.0)
            ink = QColor(colours.ink) if entry.colour is None else self.stages.colour(entry.colour)
            left = box.left()
            middle = box.center().y()
            if entry.style == "ghost":
                painter.setPen(theme.pen(theme.faded(ink, GHOST_OPACITY), 2))
                painter.drawLine(QPointF(left + 1, middle), QPointF(left + self._sample - 1, middle))
            elif entry.style == "bars":
                painter.fillRect(QRectF(left + self._sample / 4, middle - 5, self._sample / 2, 10), ink)
            elif entry.style != "points":
                painter.setPen(theme.pen(ink, 2, self.drawn_style(entry.style)))
                painter.drawLine(QPointF(left, middle), QPointF(left + self._sample, middle))
            if entry.style in ("points", "marked"):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(ink)
                painter.drawEllipse(QPointF(left + self._sample / 2, middle), 3.5, 3.5)
            room = box.adjusted(self._sample + 5, 0, 0, 0)
            painter.setPen(QColor(colours.ink))
            text = painter.fontMetrics().elidedText(entry.text, Qt.TextElideMode.ElideRight, int(room.width()))
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)

    def mouseClickEvent(self, event: Any) -> None:
        for box, entry in self.boxes:
            if box.contains(event.pos()):
                self._off ^= {entry.text}
                self._clicked ^= {entry.text}
                event.accept()
                self._toggled()
