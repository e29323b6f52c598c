"""Text on the canvas: labels that keep clear of each other, and the key to the colours."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QLinearGradient, QPainter

from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.look import Look
from contagraph.ui.canvas.moment import Moment, Swatch
from contagraph.ui.kit import theme

CENTRED = Qt.AlignmentFlag.AlignCenter


class Labeller:
    """Draws each label at the first of its places that is free, or not at all.

    Make one for each frame, and write the labels that matter most first.
    """

    def __init__(self, painter: QPainter) -> None:
        self._painter = painter
        self._taken: list[QRectF] = []

    def style(self, pixels: float, bold: bool = False) -> float:
        """Returns half the height of a label."""
        self._painter.setFont(theme.font(pixels, bold))
        return self._painter.fontMetrics().height() / 2

    def write(self, text: str, places: list[tuple[float, float]], ink: QColor | str, fill: str = "") -> None:
        painter = self._painter
        metrics = self._painter.fontMetrics()
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, round(140 * theme.current().scale))
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 7, metrics.height())
        for x, y in places:
            box.moveCenter(QPointF(x, y))
            if not any(map(box.intersects, self._taken)):
                self._taken.append(box)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(fill) if fill else theme.faded(theme.current().paper, 0.72))
                painter.drawRoundedRect(box, 4, 4)
                painter.setPen(QColor(ink))
                painter.drawText(box, CENTRED, text)
                return


def margins(look: Look, width: float) -> tuple[float, float]:
    """The pixels to keep free of the network, above it and below."""
    line = _key_line()
    return line * (3.4 if look.moment else 1), line * (len(_key_rows(look.key, width)) + 1)


def _key_line() -> float:
    """The height of a line of the key, in pixels."""
    return QFontMetricsF(theme.font(12)).height() + 4


def _key_rows(key: list[Swatch], width: float) -> list[list[Swatch]]:
    """As many entries to a row as fit, in whole words."""
    metrics = QFontMetricsF(theme.font(12))
    rows: list[list[Swatch]] = [[]]
    used = 10.0
    for swatch in key:
        needed = metrics.horizontalAdvance(swatch.words) + 0.7 * _key_line() + 12
        if rows[-1] and used + needed > width:
            rows.append([])
            used = 10.0
        rows[-1].append(swatch)
        used += needed
    return rows


def draw_heading(painter: QPainter, moment: Moment, width: float) -> None:
    """Along the top edge: the day, the count, and that this is only one of many outbreaks."""
    colours = theme.current()
    line = _key_line()
    painter.fillRect(QRectF(0, 0, width, 2.4 * line), theme.faded(colours.paper, 0.8))
    first = QRectF(12, 2, width - 24, 1.3 * line)
    painter.setFont(theme.font(17, bold=True))
    painter.setPen(QColor(colours.ink))
    painter.drawText(first, Qt.AlignmentFlag.AlignVCenter, moment.day)
    room = first.width() - painter.fontMetrics().horizontalAdvance(moment.day) - 8
    painter.setFont(theme.font(13))
    painter.drawText(QRectF(12, first.bottom(), width - 24, line), Qt.AlignmentFlag.AlignVCenter, moment.count)
    painter.setFont(theme.font(12))
    painter.setPen(QColor(colours.muted))
    if painter.fontMetrics().horizontalAdvance(moment.caption) > room:
        first.translate(0, 2 * line)
    painter.drawText(first, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, moment.caption)


def _draw_swatch(painter: QPainter, swatch: Swatch, x: float, y: float, radius: float) -> None:
    centre = np.array([(x, y)])
    if swatch.shape == "house":
        strokes.houses(painter, centre, np.array([radius]), swatch.colour)
    elif swatch.shape == "arrow":
        right = np.array([(1.0, 0.0)])
        strokes.lines(painter, centre - radius * right, centre, theme.pen(swatch.colour, 1.6))
        strokes.arrowheads(painter, centre + 1.5 * radius * right, right, 1.5 * radius, swatch.colour)
    else:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(swatch.colour)
        painter.drawEllipse(QPointF(x, y), radius, radius)
    if swatch.shape == "ring":
        painter.setBrush(QColor(theme.current().paper))
        painter.drawEllipse(QPointF(x, y), 0.4 * radius, 0.4 * radius)


def draw_key(painter: QPainter, look: Look, width: float, height: float, remark: str) -> None:
    """Along the bottom edge: what the colours mean, and a remark on what is left out."""
    colours = theme.current()
    painter.setFont(theme.font(12))
    line = _key_line()
    rows = _key_rows(look.key, width)
    x = 10.0
    top = height - line * len(rows) - 3

    def write(text: str) -> None:
        nonlocal x
        box = QRectF(x, top, painter.fontMetrics().horizontalAdvance(text) + 10, line)
        painter.fillRect(box, theme.faded(colours.paper, 0.8))
        painter.setPen(QColor(colours.muted))
        painter.drawText(box, CENTRED, text)
        x = box.right()

    if scale := look.scale:
        write(f"{scale.title}:  {scale.text(scale.low)}")
        room = width - x - painter.fontMetrics().horizontalAdvance(scale.text(scale.high)) - 10
        bar = QRectF(x, top + line / 2 - 4, min(max(room, 24), 90), 8)
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        for place, stop in zip(np.linspace(0, 1, len(theme.RAMP)), theme.RAMP, strict=True):
            gradient.setColorAt(place, QColor(stop))
        painter.fillRect(bar, gradient)
        x = bar.right()
        write(scale.text(scale.high))
    for place, swatches in enumerate(rows):
        if place:
            x = 10.0
            top = top + line
        for swatch in swatches:
            _draw_swatch(painter, swatch, x + 0.35 * line, top + line / 2, 0.26 * line)
            x += 0.7 * line
            write(swatch.words)
            x += 2
    start = width - painter.fontMetrics().horizontalAdvance(remark) - 16
    if remark:
        if start <= x:
            top -= line * len(rows)
        x = max(start, 0)
        write(remark)
