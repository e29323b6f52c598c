"""The network of a challenge, drawn from what the player may see, and touched by mouse or keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from contagraph.classroom.challenges.puzzle import Sight
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.wording import counted, rounded
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.backdrop import Backdrop
from contagraph.ui.canvas.canvas import ARROWS
from contagraph.ui.canvas.geometry import NetworkGeometry
from contagraph.ui.canvas.lettering import Labeller, margins
from contagraph.ui.canvas.look import Look
from contagraph.ui.canvas.moment import Swatch
from contagraph.ui.canvas.picking import nodes_along, point_of
from contagraph.ui.canvas.picture import Picture, render
from contagraph.ui.canvas.tools import CLICK_PIXELS
from contagraph.ui.canvas.viewport import Viewport
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import describe, tip

BRUSH_PIXELS = 3.0
AIM_PIXELS = 8.0  # by how much a click may miss


def role_colour(role: str) -> QColor:
    """As in an outbreak that is played."""
    if role == "immune":
        return theme.mixed(QColor(theme.RECOVERED), QColor(theme.current().paper), 0.3)
    return theme.colour({"well": "S", "ill": "I", "chosen": "V"}[role])


@dataclass(frozen=True, eq=False)
class RoleLook(Look):
    """A look whose colours come from each person's role in the puzzle, or, without roles, from the groups."""

    roles: tuple[str, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)

    @property
    def key(self) -> list[Swatch]:
        return [Swatch(words, role_colour(role)) for role, words in self.words.items()]

    def colours(self, rows: Ints) -> Floats:
        if not self.roles:
            return super().colours(rows)
        colours = {role: theme.rgb(role_colour(role)) for role in set(self.roles)}
        return np.array([colours[self.roles[row]] for row in rows])


def picture_of(sight: Sight, geometry: NetworkGeometry, width: int, height: int) -> Picture:
    look = RoleLook(sight.network.group, roles=sight.roles, words=sight.key)
    viewport = Viewport(width, height).fitting(geometry.positions, geometry.spacing, *margins(look, width))
    return Picture(geometry, look, viewport)


def board_image(sight: Sight, width: int, height: int) -> QImage:
    """Without words, for a card of the start page. It has two pixels to a point."""
    geometry = NetworkGeometry(sight.network)
    look = RoleLook(sight.network.group, roles=sight.roles)
    viewport = Viewport(2 * width, 2 * height).fitting(geometry.positions, geometry.spacing, 0, 0)
    return render(Picture(geometry, look, viewport, lettered=False))


class Board(QWidget):
    """It knows no document and no rules. It draws the `Sight` that its page hands it, and emits the nodes that are
    touched.
    """

    touched = Signal(object, bool)  # nodes, and whether the mouse was dragged over them

    def __init__(self, sight: Sight) -> None:
        super().__init__()
        describe(self, "The board", "The arrow keys go from person to person, and Space does what a click does.")
        self.setToolTip("")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(240, 200)
        self._backdrop = Backdrop(self)
        self._pointed: int | None = None
        self._stroke: list[Floats] = []
        self.sight = sight
        self.picture = picture_of(sight, NetworkGeometry(sight.network), self.width(), self.height())

    def show_sight(self, sight: Sight) -> None:
        self.sight = sight
        self.picture = picture_of(
            sight, NetworkGeometry(sight.network, self.picture.geometry), self.width(), self.height()
        )
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_sight(self.sight)

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self.picture
        colours = theme.current()
        with QPainter(self) as painter:
            self._backdrop.draw(painter, picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._pointed is not None:
                ends = picture.points[self._contacts(self._pointed)]
                starts = np.broadcast_to(picture.points[self._pointed], ends.shape)
                strokes.lines(painter, starts, ends, theme.pen(colours.accent, 1.4))
            picture.draw_front(painter)
            chosen = np.flatnonzero([role == "chosen" for role in self.sight.roles])
            picture.ring(painter, chosen, QColor(colours.ink))  # so that it does not rest on colour alone
            if self._pointed is not None:
                picture.ring(painter, np.array([self._pointed]), QColor(colours.accent))
            labeller = Labeller(painter)
            labeller.style(11, bold=True)
            for name, text in self.sight.badges.items():  # on the person: in a dense grid, above is ambiguous
                labeller.write(
                    text, [tuple(picture.points[self.sight.network.index[name]])], colours.paper, colours.ink
                )

    def _contacts(self, node: int) -> Ints:
        links = self.picture.geometry.links
        return np.concatenate([links.b[links.a == node], links.a[links.b == node]])

    def _point_at(self, node: int | None) -> None:
        if node != self._pointed:
            self._pointed = node
            self.update()

    def _near(self, point: Floats) -> Ints:
        return nodes_along(self.picture, point, point, AIM_PIXELS, nearest=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._stroke = [point_of(event.position())]

    @property
    def _dragged(self) -> bool:
        return bool(np.abs(np.subtract(self._stroke, self._stroke[0])).max() > CLICK_PIXELS)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = point_of(event.position())
        under = self._near(point)
        self._point_at(int(under[0]) if len(under) else None)
        self.setCursor(Qt.CursorShape.PointingHandCursor if len(under) else Qt.CursorShape.ArrowCursor)
        if self._stroke:
            self._stroke.append(point)
            if self._dragged and len(nodes := nodes_along(self.picture, self._stroke[-2], point, BRUSH_PIXELS)):
                self.touched.emit(nodes, True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._stroke and not self._dragged and len(nodes := self._near(self._stroke[0])):
            self.touched.emit(nodes, False)
        self._stroke = []

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if direction := ARROWS.get(Qt.Key(event.key())):
            self._point_at(0 if self._pointed is None else self._next_towards(self._pointed, np.array(direction)))
        elif event.key() == Qt.Key.Key_Space and self._pointed is not None:
            self.touched.emit(np.array([self._pointed]), False)
        else:
            super().keyPressEvent(event)

    def _next_towards(self, node: int, direction: Floats) -> int:
        """The nearest node in that direction, where a step to the side counts double."""
        offsets = self.picture.points - self.picture.points[node]
        ahead = offsets @ direction
        aside = np.abs(offsets @ direction[::-1])
        costs = np.where(ahead > 1, ahead + 2 * aside, np.inf)
        return int(costs.argmin()) if np.isfinite(costs.min()) else node

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = [self._about(node) for node in self._near(point_of(QPointF(event.pos())))]
            QToolTip.showText(event.globalPos(), tip("".join(lines)), self)
            return True
        return super().event(event)

    def _about(self, node: int) -> str:
        sight = self.sight
        role = [sight.key[sight.roles[node]]] if sight.roles else []
        links = self.picture.geometry.links
        weights = links.weight[(links.a == node) | (links.b == node)]
        contact = counted(len(weights), "line")
        if (weights != 1).any():
            contact += f"\nContact in all: {rounded(weights.sum())}"
        return "\n".join([sight.network.names[node], *role, contact])
