"""The widget that draws the network at the chosen time."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEasingCurve, Qt, QTimer, QVariantAnimation
from PySide6.QtGui import (
    QColor,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QWidget

from contagraph.document import Document
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.network import edit
from contagraph.engine.network.layout import unplaced
from contagraph.engine.network.network import Network
from contagraph.engine.results.result import Result
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.backdrop import Backdrop
from contagraph.ui.canvas.geometry import NetworkGeometry
from contagraph.ui.canvas.lettering import margins
from contagraph.ui.canvas.look import Look, folded, look_of, playbacks
from contagraph.ui.canvas.picture import Picture
from contagraph.ui.canvas.viewport import Viewport
from contagraph.ui.kit import theme
from contagraph.ui.kit.view_state import NOBODY, View

FOLD_MS = 750
MANY_NODES = 3000
LATE_REDRAW_MS = 60
EMPTY = (
    "Choose Add above, and click here to place nodes.\nThen choose Link, and drag from one to another.\n\n"
    "Or drop a network file anywhere in this window."
)


class Surface(QWidget):
    """Draws the document's network as the view says. `Canvas` adds the mouse and keys; the tools know only this class.

    A frame is a `Picture` of three parts, each kept for as long as it holds: `network_geometry` until the network
    changes, the `Look` until the result, the time or the colouring does, and `viewport` until a pan or a zoom. The
    surface listens to the document and the view, drops the part that has gone stale, and asks Qt for a repaint. It is
    made by a page, and goes with it.
    """

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self.document = document
        self.view = view
        self.painting_groups = False
        self.badges: Mapping[str, str] = {}
        self.moved: Floats | None = None  # positions during a drag
        self.viewport = Viewport(600, 500)
        self.network_geometry = NetworkGeometry(Network.build())
        self._fitted = True  # until the user pans or zooms, the view follows the window's size
        self._fold = float(view.folded)
        self._margins = margins(Look(self.network.group), self.viewport.width)
        self._looks: tuple[Look, Look | None] | None = None
        self._result: Result | None = None  # the one that is drawn
        self._backdrop = Backdrop(self)
        self._folding = QVariantAnimation(
            self, duration=FOLD_MS, easingCurve=QEasingCurve(QEasingCurve.Type.InOutCubic)
        )
        self._folding.valueChanged.connect(self._set_fold)
        self._late_redraw = QTimer(self, interval=LATE_REDRAW_MS, singleShot=True)
        self._late_redraw.timeout.connect(self._redraw)
        self.setAccessibleName("The network")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 200)
        document.opened.connect(self._start_over)
        document.changed.connect(self._redraw)
        document.result_changed.connect(self._follow_result)
        view.changed.connect(self._follow_view)
        self._redraw()
        self.fit()

    @property
    def network(self) -> Network:
        return self.network_geometry.network

    @property
    def usual_weight(self) -> float:
        """For a new link: one like the others."""
        return float(f"{np.median(self.network.weight):.2g}") if len(self.network.weight) else 1.0

    @property
    def _held(self) -> bool:
        """Whether the mouse is at work, so that the view must not move under it."""
        return False

    def pin(self, badges: Mapping[str, str]) -> None:
        """Show a short text on some nodes, by their names."""
        if badges != self.badges:
            self.badges = badges
            self.update()

    def fit(self) -> None:
        self._margins = self._margins_needed()
        self.look_through(
            self.viewport.fitting(self.network_geometry.positions, self.network_geometry.spacing, *self._margins)
        )
        self._fitted = True

    def _margins_needed(self) -> tuple[float, float]:
        """Between two results there is no key, and the network should not jump for that."""
        if self.document.result is None:
            return self._margins
        return margins(self.picture().look, self.viewport.width)

    def _look_anew(self) -> None:
        """Another look may have a longer key, for which a fitted view makes room."""
        self._looks = None
        if self._fitted and not self._held and self._margins_needed() != self._margins:
            self.fit()

    def look_through(self, viewport: Viewport) -> None:
        self.viewport = viewport
        self._fitted = False
        self.update()

    def zoom(self, factor: float, about: Floats | None = None) -> None:
        """It stops when neighbours are a screen apart, or less than a pixel."""
        unit = self.network_geometry.spacing * self.viewport.scale
        if (factor > 1 and unit < 3000) or (factor < 1 and unit > 0.3):
            centre = np.array([self.width() / 2, self.height() / 2])
            self.look_through(self.viewport.zoomed(factor, centre if about is None else about))

    def centre_on(self, node: int) -> None:
        """Close enough to read its name."""
        x, y = self.network_geometry.positions[node]
        scale = max(self.viewport.scale, 50 / self.network_geometry.spacing)
        self.look_through(replace(self.viewport, x=x, y=y, scale=scale))

    def remove(self, nodes: Ints, link: int | None) -> None:
        """These nodes; or with none, the link and its repeats."""
        network = self.document.network
        self.view.set(selection=NOBODY, link=None)
        if len(nodes):
            self.document.set_network("Remove", edit.keep_nodes(network, ~np.isin(np.arange(len(network)), nodes)))
        elif link is not None:
            pair = edit.links_between(network, network.source[link], network.target[link])
            self.document.set_network("Remove a link", edit.keep_links(network, ~pair))

    # Following the document

    def _follow_result(self) -> None:
        """A large network is drawn a moment after the plots, so that the mouse and keys get a turn in between."""
        if len(self.network) < MANY_NODES:
            self._redraw()
        elif not self._late_redraw.isActive():
            self._late_redraw.start()

    def _start_over(self) -> None:
        self.network_geometry = NetworkGeometry(Network.build())
        self._folding.stop()
        self._fold = float(self.view.folded)
        self._redraw()
        self.fit()

    def _redraw(self) -> None:
        """Take up the document's network and result, if either is another than the one that is drawn."""
        network = self.document.shown_network
        before = self.network
        arranging = self.view.arranging
        if arranging is not None and len(arranging) != len(network):
            arranging = None  # of the network before this one
        if arranging is not None:
            network = edit.move(network, arranging)
        elif unplaced(network):
            network = Network.build()
        if network is before and self.document.result is self._result:
            return
        self._result = self.document.result
        self._looks = None
        if network is not before:
            self.network_geometry = NetworkGeometry(network, self.network_geometry, in_motion=arranging is not None)
            if len(network) != len(before):
                self.view.set(selection=NOBODY)
            if len(network.source) != len(before.source):
                self.view.set(link=None)
            if not self._held and (arranging is not None or self._out_of_sight(before)):
                self.fit()
        self._look_anew()
        self.update()

    def _out_of_sight(self, before: Network) -> bool:
        """Whether the view should be fitted again: a new node lies outside it, every node has moved, as in a layout or
        its undoing, or the canvas was empty.
        """
        now = self.network_geometry.positions
        then = before.positions
        if now is then or not len(now):
            return False
        count = min(len(now), len(then))
        points = self.viewport.to_screen(now[count:])
        new_outside = ((points < 0) | (points > (self.width(), self.height()))).any()
        all_moved = count > 2 and (now[:count] != then[:count]).all()
        filled_at_once = count == 0 and len(now) > 1
        return bool(new_outside or all_moved or filled_at_once)

    def _follow_view(self, name: str) -> None:
        if name == "folded":
            self._folding.stop()
            start = self._fold
            end = float(self.view.folded)
            self._folding.setKeyValues([(0.0, start), (1.0, end)])
            self._folding.start()
        if name == "arranging":
            self._redraw()
        if name in ("time", "folded"):
            self._looks = None
        if name in ("method", "colouring"):
            self._look_anew()
        self.update()

    def _set_fold(self, fold: float) -> None:
        self._fold = fold
        self.update()

    def picture(self) -> Picture:
        """What is on screen."""
        if self._looks is None or (self._fold and self._looks[1] is None):
            self._looks = self._looks_at(self.view.time)
        return self._picture_of(*self._looks)

    def picture_at(self, time: float) -> Picture:
        return self._picture_of(*self._looks_at(time))

    def _picture_of(self, look: Look, groups: Look | None) -> Picture:
        fold = self._fold if len(self.network) else 0.0
        return Picture(
            self.network_geometry,
            look,
            self.viewport,
            fold,
            groups,
            self.moved,
            self.view.names,
            self.badges,
            self.painting_groups,
        )

    def _looks_at(self, time: float) -> tuple[Look, Look | None]:
        """That of the people; and that of the groups, if any of them shows."""
        view = self.view
        result = self.document.result
        look = look_of(self.network, result, time, view.method, view.colouring)
        if not self._fold or not len(self.network):
            return look, None
        # Folded, the groups show their own model, unless one outbreak is being watched.
        condensed = not view.method and not look.moment and "condensed" in playbacks(result)
        source = look_of(self.network, result, time, "condensed", view.colouring) if condensed else look
        return look, folded(source, self.network)

    # Drawing

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        picture = self.picture()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            if not len(self.network):
                words = "Arranging the network…" if len(self.document.network) else EMPTY
                painter.setPen(QColor(colours.muted))
                painter.drawText(
                    self.rect().adjusted(40, 0, -40, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, words
                )
                return
            if picture.fold < 1:
                painter.setOpacity(1 - picture.fold)
                self._backdrop.draw(painter, picture)
                painter.setOpacity(1)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if (link := self.view.link) is not None and not picture.fold:
                ends = picture.points[[self.network.source[link], self.network.target[link]]]
                strokes.lines(painter, ends[:1], ends[1:], theme.pen(colours.accent, 4))
            picture.draw_front(painter, self._backdrop.complete)
            picture.ring(painter, self.view.selection, QColor(colours.ink))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.viewport = replace(self.viewport, width=self.width(), height=self.height())
        if self._fitted:
            self.fit()
