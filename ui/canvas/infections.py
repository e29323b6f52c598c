"""Drawing one outbreak: its people, and an arrow for each infection."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.results.outbreak import NOBODY
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.moment import Moment
from contagraph.ui.kit import theme

FRESH_DAYS = 4.0  # an arrow fades over this long, and then stays as a trace
MOST_ARROWS = 1200  # the newest
MOST_BOLD = 80  # wide lines are slow to draw, and many would hide the people
MOST_CURVED = 500  # in a larger outbreak the arrows are straight
BEND = 0.16  # of an arrow's length
PIECES = 10  # straight ones to a curve
SHADES = 5  # steps of fading; arrows of one shade are drawn together
INFECTED_SIZE = 1.25  # times the usual radius
IMMUNE_SIZE = 0.72  # where most are immune, those who can catch it must stand out


def draw_people(painter: QPainter, moment: Moment, rows: Ints, points: Floats, radii: Floats) -> None:
    """The infected are larger, and on top. Someone at home is a grey house, with a dot in their stage's colour."""
    if not len(rows):
        return
    roomy = radii[rows].max() >= 3.5  # pixels; a smaller dot has no room for a rim or a shape
    no_rim = QPen(Qt.PenStyle.NoPen)
    paper = theme.colour(theme.current().paper)
    ink = theme.colour(theme.current().ink)
    home = moment.at_home[rows]
    infected = moment.infected[rows]
    crowded = len(rows) > strokes.ONE_BY_ONE

    def draw(chosen: Ints, size: float, rim: QColor) -> None:
        colours = moment.palette[moment.kind[chosen]]
        pen = QPen(rim, 1) if roomy else no_rim
        strokes.dots(painter, points[chosen], size * radii[chosen], colours, pen, crowded)

    spared = moment.immune_already[rows]
    draw(rows[~home & spared], IMMUNE_SIZE, paper)
    draw(rows[~home & ~infected & ~spared], 1.0, paper)
    if roomy:
        ringed = rows[~home & moment.vaccinated[rows]]
        holes = np.tile(theme.rgb(paper), (len(ringed), 1))
        strokes.dots(painter, points[ringed], 0.4 * radii[ringed], holes, no_rim, crowded)
    draw(rows[~home & infected], INFECTED_SIZE, ink if theme.current().dark else paper)
    away = rows[home]
    if roomy and not crowded:
        strokes.houses(painter, points[away], INFECTED_SIZE * radii[away], theme.home_colour())
    else:
        grey = np.tile(theme.rgb(theme.home_colour()), (len(away), 1))
        strokes.dots(painter, points[away], INFECTED_SIZE * radii[away], grey, no_rim, crowded)
    sick = rows[home & infected]
    strokes.dots(painter, points[sick], 0.68 * radii[sick], moment.palette[moment.kind[sick]], no_rim, crowded)


def draw_infections(painter: QPainter, moment: Moment, points: Floats, radii: Floats, labels: Ints | None) -> None:
    """An arrow grows during the step before its infection, and arrives as the person changes colour.

    With `labels`, the points are groups, and each pair of them shows its newest infection.
    """
    infections = moment.outbreak.infections
    begun = int(np.searchsorted(infections.time, np.ceil(moment.time), side="right"))
    rows = np.arange(begun - 1, max(begun - MOST_ARROWS, 0) - 1, -1)  # the newest first
    source, target = infections.infector[rows], infections.node[rows]
    age = moment.time - infections.time[rows]
    fresh = np.clip(1 - age / (FRESH_DAYS * moment.result.clock.steps_per_day), 0, 1)
    passed = np.flatnonzero(source != NOBODY)
    if labels is None:
        from_outside = np.flatnonzero((source == NOBODY) & (age >= 0) & (fresh > 0))[:MOST_BOLD]
        _ring_first_cases(painter, points[target[from_outside]], radii[target[from_outside]], fresh[from_outside])
    else:
        source, target = labels[source], labels[target]
        passed = passed[source[passed] != target[passed]]
        passed = passed[np.sort(np.unique(source[passed] * len(points) + target[passed], return_index=True)[1])]
    source = source[passed]
    target = target[passed]
    fresh = fresh[passed]
    curved = labels is not None or len(infections.node) <= MOST_CURVED
    paths = _paths(points[source], points[target], radii[source], radii[target], np.minimum(1 + age[passed], 1), curved)
    boldness = float(np.clip(np.median(radii) / 3.2, 1.3, 3.2))
    _draw_arrows(painter, paths, fresh, boldness)


def _paths(start: Floats, end: Floats, after: Floats, before: Floats, grown: Floats, curved: bool) -> Floats:
    """arrows × points × 2: quadratic Bézier curves, from `after` pixels past the start to `before` the end."""
    length = np.hypot(*(end - start).T) + 1e-9
    control = (start + end) / 2 + (BEND if curved else 0) * (end - start)[:, ::-1] * (1, -1)
    first = np.minimum(after / length, 0.3)
    last = 1 - np.minimum((INFECTED_SIZE * before + 1) / length, 0.4)
    steps = np.linspace(0, 1, PIECES + 1 if curved else 2)
    t = (first[:, None] + ((last - first) * grown)[:, None] * steps)[:, :, None]
    return np.asarray((1 - t) ** 2 * start[:, None] + 2 * t * (1 - t) * control[:, None] + t**2 * end[:, None])


def _draw_arrows(painter: QPainter, paths: Floats, fresh: Floats, boldness: float) -> None:
    """The paths come newest first. They are drawn oldest first, those of one shade in one call."""
    colours = theme.current()
    shade = np.ceil(fresh * SHADES).astype(int)
    shade[MOST_BOLD:] = 0
    heading = paths[:, -1] - paths[:, -2]
    heading /= np.hypot(*heading.T)[:, None] + 1e-9
    # The opacity of old arrows. It falls as they grow many, or they would black out the people.
    trace = 0.42 * min(1.0, (40 / (len(paths) + 1)) ** 0.35)
    for level in np.unique(shade).tolist():
        chosen = shade == level
        share = level / SHADES
        ink = theme.faded(colours.ink, trace + (0.95 - trace) * share)
        width = 1 + (boldness - 1) * share
        pen = QPen(ink, width if level else 0, c=Qt.PenCapStyle.FlatCap)
        own = paths[chosen]
        head = 3.5 + 2.2 * width
        tips = own[:, -1].copy()
        if level or len(paths) <= MOST_CURVED / 2:
            strokes.arrowheads(painter, tips, heading[chosen], head, ink)
            own[:, -1] -= heading[chosen] * np.minimum(head, np.hypot(*(tips - own[:, -2]).T))[:, None]
        if level:  # the pieces of a wide line would show their seams
            painter.setPen(pen)
            for path in own:
                painter.drawPolyline(strokes.polygon(path))
        else:
            strokes.lines(painter, own[:, :-1].reshape(-1, 2), own[:, 1:].reshape(-1, 2), pen)


def _ring_first_cases(painter: QPainter, points: Floats, radii: Floats, fresh: Floats) -> None:
    """Infections from outside have no arrow, and must still be found in a crowd."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for (x, y), radius, share in zip(points.tolist(), radii.tolist(), fresh.tolist(), strict=True):
        painter.setPen(theme.pen(theme.faded(theme.current().ink, 0.9 * share), 2))
        reach = INFECTED_SIZE * radius + 3 + 8 * (1 - share)
        painter.drawEllipse(QPointF(x, y), reach, reach)
