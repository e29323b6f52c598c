"""Drawing links: the strongest first, until more would only make a hairball."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen

from contagraph.engine.base.arrays import Floats
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.geometry import MergedLinks
from contagraph.ui.canvas.viewport import Viewport
from contagraph.ui.kit import theme

FEW = 400  # up to here, strength shows as width; beyond, as darkness
MOST = 25_000  # however short they are, since each takes time to draw
INK = 0.45  # all the lines together may be this many times the canvas's area long
MOST_SMOOTHED = 8000  # antialiasing is slow, and among so many lines nobody misses it
LEVELS = 6


def draw_links(
    painter: QPainter,
    viewport: Viewport,
    links: MergedLinks,
    points: Floats,
    radii: Floats,
    directed: bool,
    potentials: Floats | None = None,
    widest: float = 4.5,
) -> bool:
    """With potentials, a link shows its current. False if some links in view were left out.

    Links are taken in order of strength until their lengths use up the INK. They are then sorted into LEVELS of
    strength, each drawn by one call with one pen. The more line there is on the canvas, the fainter every pen, so that
    a dense network stays about as grey as a sparse one. The factors and exponents are a matter of taste.
    """
    a = links.a
    b = links.b
    strength = links.weight
    if potentials is not None:
        current = np.nan_to_num(strength * (potentials[a] - potentials[b]))
        order = np.argsort(-np.abs(current), kind="stable")
        a, b = np.where(current < 0, b, a)[order], np.where(current < 0, a, b)[order]  # the way that the current flows
        strength = np.abs(current)[order]
    if not len(a):
        return True
    even = potentials is None and strength[0] == strength[-1]
    start = points[a]
    end = points[b]
    size = (viewport.width, viewport.height)
    seen = np.flatnonzero(((np.maximum(start, end) > 0) & (np.minimum(start, end) < size)).all(axis=1))
    if not len(seen):
        return True
    length = np.minimum(np.hypot(*(end - start)[seen].T), max(size))
    count = min(MOST, int(np.searchsorted(np.cumsum(length), INK * size[0] * size[1])) + FEW)
    shown = seen[:count]
    few = len(seen) <= FEW
    level = np.full(len(shown), 0.35) if even else np.sqrt(strength[shown] / (strength[0] or 1.0))
    a = a[shown]
    b = b[shown]
    start = start[shown]
    end = end[shown]
    along = (end - start) / (np.hypot(*(end - start).T)[:, None] + 1e-9)
    if directed:
        start, end = side_by_side(start, end)
    crowding = min(0.7, (0.25 * size[0] * size[1] / (length[:count].sum() + 1)) ** 0.6)
    bins = np.minimum((level * LEVELS).astype(int), LEVELS - 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(shown) < MOST_SMOOTHED)
    for k in range(LEVELS):
        chosen = bins == k
        share = (k + 0.5) / LEVELS
        if few:
            opacity = (0.3 + 0.45 * share) * min(1.0, (60 / len(shown)) ** 0.4)
        else:
            opacity = (0.1 + 0.9 * share) * (crowding if even else crowding**0.5)
        pen = theme.pen(theme.faded(theme.current().muted, opacity), 0.9 + (widest - 0.9) * share**1.3)
        if not few:  # a line of one device pixel is drawn many times faster; on a dense screen it must be darker
            pen = QPen(theme.faded(theme.current().muted, opacity * painter.device().devicePixelRatioF() ** 0.8), 0)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        strokes.lines(painter, start[chosen], end[chosen], pen)
        if (directed or potentials is not None) and few:
            chosen &= (level > 1e-3) & (np.hypot(*(end - start).T) > radii[a] + radii[b] + 12)
            tips = end - along * (radii[b, None] + 2) if potentials is None else (start + end) / 2 + 4 * along
            ink = theme.faded(theme.current().muted, 0.9)
            strokes.arrowheads(painter, tips[chosen], along[chosen], 5 + 1.3 * pen.widthF(), ink)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    return len(shown) == len(seen) and len(links.a) == links.total


def side_by_side(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Directed links shifted a little, so that the two ways between a pair do not hide each other."""
    aside = (end - start)[:, ::-1] * (-1, 1)
    aside *= 2.5 / (np.hypot(*aside.T)[:, None] + 1e-9)
    return start + aside, end + aside
