"""Drawing many things at once: a call into Qt for each would be too slow."""

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from contagraph.engine.base.arrays import Floats

ONE_BY_ONE = 600  # more dots than this are set pixel by pixel
FULL_TURN = 360 * 16  # Qt counts angles in sixteenths of a degree, anticlockwise from three o'clock
HOUSE = np.array([(0, -1.3), (1.2, -0.25), (0.85, -0.25), (0.85, 0.85), (-0.85, 0.85), (-0.85, -0.25), (-1.2, -0.25)])


def polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def lines(painter: QPainter, start: Floats, end: Floats, pen: QPen) -> None:
    """In one call. pyqtgraph's array lets NumPy fill the memory of Qt's lines, without a Python object for each."""
    if len(start):
        batch = PrimitiveArray(QLineF, 4)
        batch.resize(len(start))
        batch.ndarray()[:] = np.hstack([start, end])
        painter.setPen(pen)
        painter.drawLines(*batch.drawargs())


def dots(painter: QPainter, centres: Floats, radii: Floats, colours: Floats, rim: QPen, crowded: bool = False) -> None:
    """`crowded` says that these are part of a crowd, and must look like the rest of it."""
    if len(centres) > ONE_BY_ONE or (crowded and len(centres)):
        _stamp(painter, centres, float(np.median(radii)), colours)
        return
    painter.setPen(rim)
    for (x, y), radius, colour in zip(centres.tolist(), radii.tolist(), colours.astype(int).tolist(), strict=True):
        painter.setBrush(QColor(*colour))
        painter.drawEllipse(QPointF(x, y), radius, radius)


def houses(painter: QPainter, centres: Floats, radii: Floats, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for corners in centres[:, None] + radii[:, None, None] * HOUSE:
        painter.drawPolygon(polygon(corners))


def arrowheads(painter: QPainter, tips: Floats, along: Floats, size: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    back = tips - size * along
    aside = 0.45 * size * along[:, ::-1] * (-1, 1)
    for corners in np.stack([tips, back + aside, back - aside], axis=1):
        painter.drawPolygon(polygon(corners))


def pies(painter: QPainter, centres: Floats, radii: Floats, amounts: Floats, colours: list[QColor], rim: QPen) -> None:
    """`amounts` is pies × slices. The largest slice is drawn as the whole disc, so most pies need few calls."""
    amounts = np.maximum(amounts, 0)
    ends = np.rint(FULL_TURN * np.cumsum(amounts, axis=1) / (amounts.sum(axis=1, keepdims=True) + 1e-300)).astype(int)
    spans = np.diff(ends, axis=1, prepend=0)
    for (x, y), r, stops, parts in zip(centres.tolist(), radii.tolist(), ends.tolist(), spans.tolist(), strict=True):
        box = QRectF(x - r, y - r, 2 * r, 2 * r)
        widest = parts.index(max(parts))
        painter.setPen(rim)
        painter.setBrush(colours[widest] if stops[-1] else Qt.GlobalColor.gray)
        painter.drawEllipse(box)
        painter.setPen(Qt.PenStyle.NoPen)
        for k, (stop, span) in enumerate(zip(stops, parts, strict=True)):
            if k != widest and span * r > 250:  # thinner than a quarter of a pixel cannot be seen
                painter.setBrush(colours[k])
                painter.drawPie(box, FULL_TURN // 4 - stop, span)


def _stamp(painter: QPainter, centres: Floats, radius: float, colours: Floats) -> None:
    """Dots of one size, written by NumPy into a transparent image that is then drawn once.

    The image has a margin, so that a dot at the edge cannot wrap round to the next row. Pixels at a dot's rim are half
    covered, which is a cheap antialiasing.
    """
    ratio = painter.device().devicePixelRatioF()
    window = painter.window()
    radius = min(radius, 12.0) * ratio
    reach = int(radius + 1)
    width = int(window.width() * ratio) + 4 * reach
    height = int(window.height() * ratio) + 4 * reach
    x, y = np.rint(centres * ratio).astype(np.int64).T + 2 * reach
    inside = (x >= reach) & (x < width - reach) & (y >= reach) & (y < height - reach)
    places = (y * width + x)[inside]
    rgb = colours[inside]
    dy, dx = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    cover = np.clip(np.rint(2 * (radius + 0.5 - np.hypot(dx, dy))), 0, 2)
    pixels = np.zeros(width * height, np.uint32)
    for level in (1, 2):  # half-covered pixels at the rim first, then the solid ones over them
        packed = ((rgb * (level / 2)).astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)) | np.uint32(
            (128 * level - 1) << 24
        )
        pixels[places[:, None] + (dy * width + dx)[cover == level]] = packed[:, None]
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRectF(-2 * reach / ratio, -2 * reach / ratio, width / ratio, height / ratio), image)
