"""The hulls and links, kept as a picture between frames."""

import time

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QTimer
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from contagraph.ui.canvas.picture import Picture
from contagraph.ui.kit import theme

QUICK_SECONDS = 0.014  # fits within a frame at 60 a second
REST_MS = 120  # without a change, after which things count as at rest


class Backdrop:
    """Keeps the slowest part of a frame as a pixmap. A canvas or a board makes one, and calls `draw` in each paint.

    Playing an outbreak changes only what is in front, so the pixmap is reused. When the geometry or the viewport
    changes, a backdrop that was quick to draw is drawn again. A slow one is only shifted and stretched while things
    move, and drawn anew once they rest.
    """

    def __init__(self, canvas: QWidget) -> None:
        self._canvas = canvas
        self._pixmap = QPixmap()
        self._of: Picture | None = None  # what the pixmap shows
        self._seen: Picture | None = None  # the last frame
        self._slow = False
        self.complete = True  # no link in view was left out
        self._rest = QTimer(canvas, interval=REST_MS, singleShot=True)
        self._rest.timeout.connect(self._catch_up)

    def _catch_up(self) -> None:
        self._slow = False
        self._canvas.update()

    def draw(self, painter: QPainter, picture: Picture) -> None:
        if self._of is None or _differ(self._of, picture):
            if self._of is None or not self._slow or len(self._of.points) != len(picture.points):
                self._render(picture)
            elif self._seen is None or _differ(self._seen, picture):
                self._rest.start()
        self._seen = picture
        assert self._of is not None
        then = self._of.viewport
        corners = picture.viewport.to_screen(then.to_world(np.array([(0, 0), (then.width, then.height)])))
        painter.drawPixmap(
            QRectF(QPointF(*corners[0]), QPointF(*corners[1])), self._pixmap, QRectF(self._pixmap.rect())
        )

    def _render(self, picture: Picture) -> None:
        ratio = self._canvas.devicePixelRatioF()
        _ = picture.geometry.hulls, picture.geometry.links  # worked out once, so not part of the time to draw
        began = time.thread_time()
        self._pixmap = QPixmap(self._canvas.size() * ratio)
        self._pixmap.setDevicePixelRatio(ratio)
        self._pixmap.fill(theme.current().paper)
        with QPainter(self._pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.complete = picture.draw_backdrop(painter)
        self._of = picture
        self._slow = time.thread_time() - began > QUICK_SECONDS


def _differ(a: Picture, b: Picture) -> bool:
    """Whether the two need different backdrops. Arrows end at the rims of nodes, so the radii count too."""
    if a.geometry is not b.geometry or a.viewport != b.viewport or a.fold != b.fold or a.moved is not b.moved:
        return True
    if (a.look.moment is None) != (b.look.moment is None) or a.rimmed != b.rimmed:
        return True
    if a.look.currents or b.look.currents:
        return a.look is not b.look
    return not np.allclose(a.radii[:50], b.radii[:50], atol=1)
