"""One frame of the network. The canvas, the report and the animation all draw this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen

from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.wording import number
from contagraph.engine.network.layout import laid_out
from contagraph.engine.network.network import Network
from contagraph.engine.results.result import Result
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.geometry import Hull, NetworkGeometry
from contagraph.ui.canvas.infections import draw_infections, draw_people
from contagraph.ui.canvas.lettering import Labeller, draw_heading, draw_key, margins
from contagraph.ui.canvas.links import FEW, draw_links
from contagraph.ui.canvas.look import Crowd, Look, folded, group_colours, look_of
from contagraph.ui.canvas.moment import Moment
from contagraph.ui.canvas.viewport import Viewport
from contagraph.ui.kit import theme

MOST_NAMED = 120  # nodes in view
MOST_NUMBERED = 40  # past this, names that are mere numbers are clutter
MOST_NAMED_HULLS = 40
MOST_NAMED_DISCS = 60  # the largest
MOST_WEIGHED = 30  # links that carry their weight as a label
LINKS_BEHIND_ARROWS = 0.22  # how much of the links shows behind the arrows of an outbreak


@dataclass(eq=False)
class Picture:
    """One frame: where everything is on screen, and how to draw it. Make a new one for each; it caches what it works
    out.

    It is drawn in two layers, so that a widget can keep the slow one: `draw_backdrop`, then `draw_front`. While `fold`
    goes from 0 to 1, people travel to the centres of their groups and fade, and the groups' discs grow. The unnamed
    numbers here are proportions that only affect the look.
    """

    geometry: NetworkGeometry
    look: Look
    viewport: Viewport
    fold: float = 0.0  # 0 shows people, 1 groups
    group_look: Look | None = None  # by default the people's look, summed up
    moved: Floats | None = None  # positions during a drag
    lettered: bool = True
    badges: Mapping[str, str] = field(default_factory=dict)
    rimmed: bool = False  # each node has a rim in its group's colour

    @cached_property
    def unit(self) -> float:
        """Pixels between neighbours."""
        return self.geometry.spacing * self.viewport.scale

    @cached_property
    def points(self) -> Floats:
        """nodes × 2, in pixels."""
        positions = self.geometry.positions if self.moved is None else self.moved
        if self.fold:
            positions = positions + self.fold * (self._group_positions[self.geometry.labels] - positions)
        return self.viewport.to_screen(positions)

    @cached_property
    def radii(self) -> Floats:
        """In pixels. Single people are alike, and leave a gap between neighbours. Populations have areas by their
        sizes.
        """
        people = self.look.people
        scale = theme.current().scale
        least = float(np.clip(100 / np.sqrt(len(self.geometry.network) + 1), 1.1, 2.5))
        if people is not None and len(people) == 1:  # one population has the canvas to itself
            return np.array([0.75 * self.unit])
        if self.look.crowd:
            return np.full(len(self.geometry.network), max(3.0, 0.39 * self.unit))
        if people is None or not len(people):
            return np.full(len(self.geometry.network), np.clip(0.36 * self.unit, least, 16 * scale))
        size = np.sqrt(np.maximum(people, 0) / (people.max() or 1.0))
        largest = min(0.28 / max(float(np.median(size)), 0.35) * self.unit, 90 * scale)
        return np.asarray(np.maximum(largest * size, np.clip(0.15 * self.unit, least, 6)))

    @cached_property
    def _group_positions(self) -> Floats:
        centres = self.geometry.discs[0]
        if self.moved is None:
            return centres
        return centres + self.geometry.network.partition.means(self.moved - self.geometry.positions)

    @cached_property
    def group_points(self) -> Floats:
        return self.viewport.to_screen(self._group_positions)

    @cached_property
    def group_radii(self) -> Floats:
        """A group's disc has the area of all its members."""
        area = np.bincount(self.geometry.labels, self.radii**2)
        return np.maximum(np.minimum(np.sqrt(area), 1.15 * self.geometry.discs[1] * self.viewport.scale), 1.5)

    @cached_property
    def groups(self) -> Look:
        return self.group_look or folded(self.look, self.geometry.network)

    @cached_property
    def visible(self) -> Ints:
        """The nodes in view."""
        drawn = self.geometry.drawn
        points = self.points[drawn]
        reach = self.radii.max(initial=0) + 2
        inside = (points > -reach) & (points < (self.viewport.width + reach, self.viewport.height + reach))
        return np.compress(inside.all(axis=1), drawn)

    @cached_property
    def closed_groups(self) -> Bools:
        """For each group of the network, whether most of it is at home because of a closure."""
        group = self.geometry.network.group
        count = len(self.geometry.network.group_names)
        if self.look.moment is None or not self.look.moment.closed.any():
            return np.zeros(count, bool)
        closed = np.bincount(group[self.look.moment.closed & (group >= 0)], minlength=count)
        return np.asarray(2 * closed > np.bincount(group[group >= 0], minlength=count))

    def draw(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(1 - self.fold)
        complete = self.fold == 1 or self.draw_backdrop(painter)
        painter.setOpacity(1)
        self.draw_front(painter, complete)

    def draw_backdrop(self, painter: QPainter) -> bool:
        """Hulls and links, which the canvas keeps between frames. False if links were left out."""
        colours = theme.current()
        for hull in self.geometry.hulls:
            strength = 0.27 if colours.dark else 0.22
            if self.look.moment and not self.rimmed:  # in an outbreak, the strong colours belong to the disease
                strength /= 2
            tint = theme.mixed(theme.colour(hull.group), QColor(colours.paper), strength)
            self._fill_hull(painter, hull, QBrush(tint))
        potentials = self.look.values if self.look.currents else None
        links = self.geometry.links
        directed = self.geometry.network.directed
        opacity = painter.opacity()
        if self.look.moment:
            painter.setOpacity(opacity * (LINKS_BEHIND_ARROWS if len(links.a) > FEW else 2 * LINKS_BEHIND_ARROWS))
        complete = draw_links(painter, self.viewport, links, self.points, self.radii, directed, potentials)
        painter.setOpacity(opacity)
        return complete or self.look.moment is not None

    @cached_property
    def _hull_pad(self) -> float:
        return float(np.median(self.radii)) + min(0.3 * self.unit, 14.0) + 1

    def _fill_hull(self, painter: QPainter, hull: Hull, brush: QBrush) -> None:
        corners = strokes.polygon(self.points[hull.corners])
        painter.setPen(QPen(brush, 2 * self._hull_pad, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(brush)
        if hull.size > 1:
            painter.drawPolygon(corners)
        else:
            painter.drawPoint(corners.first())

    def _draw_outbreak(self, painter: QPainter, moment: Moment) -> None:
        for hull in self.geometry.hulls:
            if self.closed_groups[hull.group]:
                for brush in _closed_brushes():
                    self._fill_hull(painter, hull, brush)
        draw_people(painter, moment, self.visible, self.points, self.radii * (1 - 0.4 * self.fold))

    def draw_front(self, painter: QPainter, complete: bool = True) -> None:
        if self.fold:
            self._draw_groups(painter)
        if self.fold < 1:
            painter.setOpacity(min(1.0, 3 * (1 - self.fold)))
            if self.look.crowd:
                self._draw_rooms(painter, self.look.crowd)
            else:
                if self.rimmed:
                    shown = self.visible[self.geometry.network.group[self.visible] >= 0]
                    colours = group_colours(self.geometry.network.group[shown])
                    strokes.dots(
                        painter, self.points[shown], 1.2 * self.radii[shown] + 2, colours, QPen(Qt.PenStyle.NoPen)
                    )
                if self.look.moment:
                    self._draw_outbreak(painter, self.look.moment)
                else:
                    _draw_nodes(painter, self.look, self.visible, self.points, self.radii * (1 - 0.4 * self.fold))
            painter.setOpacity(1)
        if self.lettered and self.fold in (0, 1):
            if self.fold:
                self._name_groups(Labeller(painter))
            else:
                self._name_people(Labeller(painter))
        if self.look.moment and self.fold < 1:  # over the names, which would hide an arrow between neighbours
            painter.setOpacity(1 - self.fold)
            draw_infections(painter, self.look.moment, self.points, self.radii, None)
            painter.setOpacity(1)
        if self.lettered:
            remark = "" if complete or self.fold else "Only the strongest links are drawn"
            if self.look.crowd and not self.fold:
                remark = self.look.crowd.remark or remark
            draw_key(painter, self.look, self.viewport.width, self.viewport.height, remark)
            if self.look.moment:
                draw_heading(painter, self.look.moment, self.viewport.width)

    def ring(self, painter: QPainter, nodes: Ints, colour: QColor) -> None:
        """Mark some nodes, or their groups when folded."""
        if not len(nodes):
            return
        if self.fold > 0.5:
            groups = np.unique(self.geometry.labels[nodes])
            points = self.group_points[groups]
            radii = self.group_radii[groups] + 5
        else:
            points = self.points[nodes]
            radii = self.radii[nodes]
        if len(points) > strokes.ONE_BY_ONE:
            strokes.dots(painter, points, radii, np.tile(theme.rgb(colour), (len(points), 1)), theme.pen(colour))
            return
        painter.setPen(theme.pen(colour, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for (x, y), radius in zip(points.tolist(), (radii + 1.5).tolist(), strict=True):
            painter.drawEllipse(QPointF(x, y), radius, radius)

    def _draw_groups(self, painter: QPainter) -> None:
        points = self.group_points
        radii = self.group_radii * self.fold
        look = self.groups
        painter.setOpacity(self.fold**2 * (LINKS_BEHIND_ARROWS if look.moment else 1))
        potentials = look.values if look.currents else None
        links = self.geometry.group_links
        directed = self.geometry.network.directed
        draw_links(painter, self.viewport, links, points, radii, directed, potentials, widest=13)
        painter.setOpacity(min(1.0, 1.5 * self.fold))
        painter.setPen(Qt.PenStyle.NoPen)
        for k in np.flatnonzero(look.group >= 0)[: strokes.ONE_BY_ONE]:
            tint = QColor(theme.current().rule) if look.moment else theme.colour(int(look.group[k]))
            brushes = [QBrush(theme.mixed(tint, QColor(theme.current().paper), 0.4))]
            rim = radii[k] + min(6.0, 0.25 * radii[k])
            if self.closed_groups[look.group[k]]:
                brushes = _closed_brushes()
                rim = rim + 5
            for brush in brushes:
                painter.setBrush(brush)
                painter.drawEllipse(QPointF(*points[k]), rim, rim)
        _draw_nodes(painter, look, np.arange(len(points)), points, radii)
        if look.moment:
            draw_infections(painter, look.moment, points, radii, self.geometry.labels)
        painter.setOpacity(1)

    def _draw_rooms(self, painter: QPainter, crowd: Crowd) -> None:
        """Walkers as dots in their rooms. Seats lie on a sunflower's spiral, which fills a disc evenly."""
        colours = theme.current()
        shown = self.visible
        floor = np.tile(theme.rgb(colours.window), (len(shown), 1))
        strokes.dots(painter, self.points[shown], self.radii[shown], floor, theme.pen(colours.muted, 1.2))
        count = len(crowd.leaving)
        seat = np.random.default_rng(0).permutation(count)  # each walker has a seat of its own, in every room
        angle = seat * np.pi * (3 - np.sqrt(5))
        depth = 0.88 * np.sqrt((seat + 0.5) / count) * self.radii[0]
        ease = crowd.progress**2 * (3 - 2 * crowd.progress)
        places = (1 - ease) * self.points[crowd.leaving] + ease * self.points[crowd.entering]
        places += depth[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
        fullness = 0.95 if len(self.points) > 1 else 0.65  # in a lone room, every seat is taken
        size = np.full(count, np.clip(fullness * self.radii[0] / np.sqrt(count), 1.6, 7 * colours.scale))
        strokes.dots(painter, places, size, crowd.colours, QPen(Qt.PenStyle.NoPen))

    def _name_people(self, labeller: Labeller) -> None:
        """Badges, groups, nodes and weights, in that order, since the first label at a place wins."""
        network = self.geometry.network
        colours = theme.current()
        points = self.points
        radii = self.radii
        half = labeller.style(11, bold=True)
        for name, text in list(self.badges.items())[:MOST_NAMED]:
            if (x := network.index.get(name)) is not None:
                labeller.write(text, [(points[x, 0], points[x, 1] - radii[x] - half)], colours.paper, colours.ink)
        self._name_hulls(labeller)
        if len(self.visible) <= MOST_NAMED and self.unit > (34 if self.look.people is None else 14):
            half = labeller.style(12)
            for x in self.visible[np.argsort(-radii[self.visible], kind="stable")]:
                places = [(points[x, 0], points[x, 1] + side * (radii[x] + half + 1)) for side in (1, -1)]
                if len(self.visible) <= MOST_NUMBERED or not network.names[x].isdigit():
                    labeller.write(network.names[x], places, colours.ink)
        links = self.geometry.links
        if links.total <= MOST_WEIGHED and self.unit > 60 and len(set(links.weight.tolist()) | {1.0}) > 1:
            labeller.style(11)
            for a, b, weight in zip(links.a, links.b, links.weight.tolist(), strict=True):
                along = (points[b] - points[a]) / (np.hypot(*(points[b] - points[a])) + 1e-9)
                start, end = points[a] + radii[a] * along, points[b] - radii[b] * along
                shift = 13 if network.directed or self.look.currents else 0  # clear of the arrow
                aside = shift * along[::-1] * (-1, 1)
                places = [tuple(start + share * (end - start) + aside) for share in (0.5, 0.65, 0.35)]
                labeller.write(number(weight), places, colours.muted)

    def _name_hulls(self, labeller: Labeller) -> None:
        """Above or below a group; in its middle where it would seem to name a neighbour."""
        half = labeller.style(13, bold=True)
        pad = min(0.3 * self.unit, 14.0)
        largest = {hull.group: hull for hull in reversed(self.geometry.hulls)}
        others_x, others_y = np.ascontiguousarray(self.points[self.visible[:: len(self.visible) // 1000 + 1]].T)
        if len(largest) > MOST_NAMED_HULLS:
            return
        under_names = half if len(others_x) <= MOST_NUMBERED else 0  # so few nodes have their names below them
        for hull in largest.values():
            corners = self.points[hull.corners]
            gap = self.radii[hull.corners].max() + pad + half / 2
            left, top = corners.min(axis=0)
            right, bottom = corners.max(axis=0)
            x = (left + right) / 2
            places = [(x, top - gap), (x, bottom + gap + under_names)]
            in_line = others_y[np.abs(others_x - x) < 2 * half + pad]
            free = [place for place in places if not (np.abs(in_line - place[1]) < gap - 1).any()]
            ink = theme.mixed(theme.colour(hull.group), QColor(theme.current().ink), 0.62)
            lift = self.unit if hull.size < 30 else 0  # in a small group, between two rows of nodes
            middle = (x, (top + bottom - lift) / 2)
            name = self.geometry.network.group_names[hull.group]
            self._name_group(
                labeller, hull.group, name, [*free, middle], theme.current().muted if self.look.moment else ink
            )

    def _name_group(
        self, labeller: Labeller, group: int, name: str, places: list[tuple[float, float]], ink: QColor | str
    ) -> None:
        if group >= 0 and self.closed_groups[group]:
            labeller.write(f"{name} closed", places, theme.current().paper, theme.current().ink)
        else:
            labeller.write(name, places, ink)

    def _name_groups(self, labeller: Labeller) -> None:
        half = labeller.style(13, bold=True)
        names = self.geometry.network.partition.names
        for k in np.argsort(-self.group_radii, kind="stable")[:MOST_NAMED_DISCS]:
            x, y = self.group_points[k]
            gap = self.group_radii[k] + half + 6
            self._name_group(
                labeller, self.groups.group[k], names[k], [(x, y + gap), (x, y - gap)], theme.current().ink
            )


def _closed_brushes() -> list[QBrush]:
    """A shade, and hatching over it."""
    muted = QColor(theme.current().muted)
    paper = QColor(theme.current().paper)
    return [QBrush(theme.mixed(muted, paper, 0.2)), QBrush(theme.mixed(muted, paper, 0.36), Qt.BrushStyle.BDiagPattern)]


def _draw_nodes(painter: QPainter, look: Look, rows: Ints, points: Floats, radii: Floats) -> None:
    if not len(rows):
        return
    colours = theme.current()
    roomy = radii[rows].max() >= 4
    rim = (
        theme.pen(theme.faded(colours.ink, 0.45) if look.scale else colours.paper, 1)
        if roomy
        else QPen(Qt.PenStyle.NoPen)
    )
    rim.setWidthF(1.0)
    if look.states is not None and roomy and len(rows) <= strokes.ONE_BY_ONE:
        strokes.pies(painter, points[rows], radii[rows], look.states[rows], look.slice_colours, rim)
    else:
        strokes.dots(painter, points[rows], radii[rows], look.colours(rows), rim)


def render(picture: Picture, ratio: float = 1.0) -> QImage:
    """`ratio` is pixels for each point."""
    size = round(picture.viewport.width * ratio), round(picture.viewport.height * ratio)
    image = QImage(*size, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(theme.current().paper)
    with QPainter(image) as painter:
        picture.draw(painter)
    return image


def network_image(
    network: Network,
    width: int,
    height: int,
    result: Result | None = None,
    time: float = 0.0,
    ratio: float = 1.0,
    lettered: bool = True,
) -> QImage:
    """The whole network, coloured by a result at some time, or else by group. It is laid out first if need be."""
    geometry = NetworkGeometry(laid_out(network))
    look = look_of(network, result, time)
    free = margins(look, width) if lettered else (0, 0)
    viewport = Viewport(width, height).fitting(geometry.positions, geometry.spacing, *free)
    return render(Picture(geometry, look, viewport, lettered=lettered), ratio)
