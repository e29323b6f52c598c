"""The canvas tools. Each is a small object that turns one gesture into one undo step."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.disease.start import Start
from contagraph.engine.network import edit
from contagraph.engine.network.network import Network
from contagraph.ui.canvas import strokes
from contagraph.ui.canvas.picking import link_at, nodes_along, nodes_at
from contagraph.ui.canvas.surface import Surface
from contagraph.ui.kit import theme
from contagraph.ui.kit.view_state import NOBODY

CLICK_PIXELS = 4  # a press that moves less than this is a click


class Gesture(NamedTuple):
    """One stroke of the mouse. The canvas appends to `path` as it moves."""

    path: list[Floats]  # points on screen, from the press until now
    nodes: Ints  # under the press: one node, or the members of a folded group
    shift: bool  # or Control

    @property
    def dragged(self) -> bool:
        return bool(np.abs(np.subtract(self.path, self.path[0])).max() > CLICK_PIXELS)


class InToolbar(Enum):
    """When a tool's label stands beside its icon. The bar must fit a small screen."""

    ALWAYS = auto()
    IF_WIDE = auto()
    NEVER = auto()  # its icon says enough


class Tool:
    """What a gesture on the canvas does. The canvas calls `press`, `drag` and `release`, and `draw` in each paint
    between.

    A tool edits the study only in `release`, so Escape can call a gesture off. Until then a drag lives in
    `canvas.moved` or in the tool. The toolbar makes the tools; a model's panel can add its own.
    """

    id: str  # tells tools apart, also those that one class makes
    label: str
    labelled = InToolbar.ALWAYS
    icon: str  # a Material Design icon
    key: str = ""  # its shortcut
    hint: str  # one line on how to use it
    cursor = Qt.CursorShape.CrossCursor
    unfolds = False  # it works on people only

    def press(self, canvas: Surface, gesture: Gesture) -> None: ...

    def drag(self, canvas: Surface, gesture: Gesture) -> None: ...

    def release(self, canvas: Surface, gesture: Gesture) -> None: ...

    def draw(self, canvas: Surface, painter: QPainter, gesture: Gesture) -> None: ...


class Select(Tool):
    """Also the base of the tools that can move nodes and select by an outline."""

    id = "select"
    label = "Select"
    labelled = InToolbar.IF_WIDE
    icon = "cursor-default-outline"
    key = "V"
    hint = "Drag a node to move it, or drag a box to select. Double-click to rename, or to set a weight."
    cursor = Qt.CursorShape.ArrowCursor

    def press(self, canvas: Surface, gesture: Gesture) -> None:
        selection = canvas.view.selection
        if gesture.shift:
            canvas.view.set(selection=np.setxor1d(selection, gesture.nodes), link=None)
        elif not len(gesture.nodes):
            canvas.view.set(selection=NOBODY, link=link_at(canvas.picture(), gesture.path[0]))
        elif not np.isin(gesture.nodes, selection).all():
            canvas.view.set(selection=gesture.nodes, link=None)

    def drag(self, canvas: Surface, gesture: Gesture) -> None:
        if len(gesture.nodes) and gesture.dragged:
            start, now = canvas.viewport.to_world(np.array([gesture.path[0], gesture.path[-1]]))
            canvas.moved = canvas.network.positions.copy()
            canvas.moved[canvas.view.selection] += now - start

    def release(self, canvas: Surface, gesture: Gesture) -> None:
        if canvas.moved is not None:
            canvas.document.set_network("Move", edit.move(canvas.document.network, canvas.moved))
        elif gesture.dragged:
            inside = _inside(canvas.picture().points, self.outline(gesture))
            canvas.view.set(selection=np.union1d(canvas.view.selection, inside), link=None)

    def outline(self, gesture: Gesture) -> Floats:
        left, top = gesture.path[0]
        right, bottom = gesture.path[-1]
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])

    def draw(self, canvas: Surface, painter: QPainter, gesture: Gesture) -> None:
        if not len(gesture.nodes):
            painter.setPen(theme.pen(theme.current().accent))
            painter.setBrush(theme.faded(theme.current().accent, 0.12))
            painter.drawPolygon(strokes.polygon(self.outline(gesture)))


class Lasso(Select):
    id = "lasso"
    label = "Lasso"
    labelled = InToolbar.NEVER
    icon = "lasso"
    key = "O"
    hint = "Draw a loop around the nodes to select. Hold Shift to add to the selection."

    def outline(self, gesture: Gesture) -> Floats:
        return np.array(gesture.path)


def _inside(points: Floats, outline: Floats) -> Ints:
    """A point is inside if a ray from it crosses the outline an odd number of times."""
    x, y = points.T
    odd = np.zeros(len(points), bool)
    for (x0, y0), (x1, y1) in zip(outline, np.roll(outline, 1, axis=0), strict=True):
        if y0 != y1:
            odd ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return np.flatnonzero(odd)


class Pan(Tool):
    id = "pan"
    label = "Pan"
    labelled = InToolbar.NEVER
    icon = "hand-back-right-outline"
    key = "H"
    hint = "Drag to pan, and turn the wheel to zoom. The right mouse button pans with any tool."
    cursor = Qt.CursorShape.OpenHandCursor

    def drag(self, canvas: Surface, gesture: Gesture) -> None:
        canvas.look_through(canvas.viewport.panned(gesture.path[-1] - gesture.path[-2]))


class AddNode(Select):
    id = "add"
    label = "Add"
    labelled = InToolbar.IF_WIDE
    icon = "plus-circle-outline"
    key = "N"
    hint = "Click an empty spot to add a node."
    cursor = Qt.CursorShape.CrossCursor
    unfolds = True

    def release(self, canvas: Surface, gesture: Gesture) -> None:
        if len(gesture.nodes) or gesture.dragged:
            super().release(canvas, gesture)
        else:
            canvas.view.set(link=None)
            canvas.document.set_network("Add a node", _with_node(canvas, gesture.path[0]))


def _with_node(canvas: Surface, point: Floats) -> Network:
    return edit.add_node(canvas.document.network, canvas.viewport.to_world(point))


class AddLink(Tool):
    id = "link"
    label = "Link"
    labelled = InToolbar.IF_WIDE
    icon = "vector-line"
    key = "L"
    hint = "Drag from one node to another. Let go on an empty spot to add a node there too."
    unfolds = True

    def release(self, canvas: Surface, gesture: Gesture) -> None:
        if not len(gesture.nodes) or not gesture.dragged:
            return
        network = canvas.document.network
        under = nodes_at(canvas.picture(), gesture.path[-1])
        target = int(under[0]) if len(under) else len(network)
        if not len(under):
            network = _with_node(canvas, gesture.path[-1])
        canvas.document.set_network(
            "Add a link", edit.add_links(network, [(int(gesture.nodes[0]), target)], canvas.usual_weight)
        )

    def draw(self, canvas: Surface, painter: QPainter, gesture: Gesture) -> None:
        if len(gesture.nodes):
            painter.setPen(theme.pen(theme.current().accent, 2))
            painter.drawLine(QPointF(*canvas.picture().points[gesture.nodes[0]]), QPointF(*gesture.path[-1]))


class Brush(Tool):
    """Collects the nodes that a stroke touches, then calls `apply` once. A click on the selection takes all of it."""

    reach = 5.0  # pixels
    _touched = NOBODY

    def apply(self, canvas: Surface, nodes: Ints, shift: bool) -> None:
        raise NotImplementedError

    def ink(self, canvas: Surface) -> str | int:
        """The colour of the rings: a code, or a number in the palette."""
        return 0

    def press(self, canvas: Surface, gesture: Gesture) -> None:
        selected = len(gesture.nodes) and np.isin(gesture.nodes, canvas.view.selection).all()
        self._touched = canvas.view.selection if selected else gesture.nodes

    def drag(self, canvas: Surface, gesture: Gesture) -> None:
        if gesture.dragged:
            self._touched = np.union1d(
                self._touched, nodes_along(canvas.picture(), gesture.path[-2], gesture.path[-1], self.reach)
            )

    def release(self, canvas: Surface, gesture: Gesture) -> None:
        if len(self._touched):
            self.apply(canvas, self._touched, gesture.shift)

    def draw(self, canvas: Surface, painter: QPainter, gesture: Gesture) -> None:
        canvas.picture().ring(painter, self._touched, theme.colour(self.ink(canvas)))


class PaintGroup(Brush):
    id = "paint group"
    label = "Paint group"
    labelled = InToolbar.IF_WIDE
    icon = "brush"
    key = "B"
    hint = "Brush over nodes to put them in the group chosen on the left. Hold Shift to take them out."

    def _group(self, canvas: Surface) -> str:
        return canvas.view.group or edit.unused("Group ", canvas.network.group_names)

    def ink(self, canvas: Surface) -> int:
        return (*canvas.network.group_names, self._group(canvas)).index(self._group(canvas))

    def apply(self, canvas: Surface, nodes: Ints, shift: bool) -> None:
        group = None if shift else self._group(canvas)
        canvas.document.regroup("Paint a group", edit.paint(canvas.network, nodes, group))
        canvas.view.set(group=group or canvas.view.group)


class StartBrush(Brush):
    """Chooses who is in one state at the start. A second stroke over the same nodes, or one with Shift, undoes it."""

    setting: str  # the model's key, whose value is a `Start`
    rival: str  # the key of the other state, since nobody can start in both
    colour: str

    def ink(self, canvas: Surface) -> str:
        return self.colour

    def apply(self, canvas: Surface, nodes: Ints, shift: bool) -> None:
        model = canvas.document.study.model
        names = dict.fromkeys((canvas.network.names[x] for x in nodes), 1.0)
        start: Start = model.value(self.setting)
        removing = shift or names.keys() <= start.named.keys()
        changes = {self.setting: _restated(start, _without(start.named, names) if removing else names | start.named)}
        if not removing and self.rival in model.fields():
            rivals: Start = model.value(self.rival)
            if names.keys() & rivals.named:
                changes[self.rival] = _restated(rivals, _without(rivals.named, names))
        if canvas.document.set_model(self.label, changes):
            canvas.view.set(time=0.0)


class Infect(StartBrush):
    id = "infect"
    label = "Infect"
    icon = "virus-outline"
    key = "I"
    hint = "Click a node to make it infected at the start, and again to undo that."
    setting = "infected"
    rival = "immune"
    colour = theme.ILL


class Immunise(StartBrush):
    id = "immunise"
    label = "Immunise"
    icon = "shield-outline"
    key = "M"
    hint = "Click a node to make it immune at the start, and again to undo that."
    setting = "immune"
    rival = "infected"
    colour = theme.RECOVERED


def _restated(start: Start, amounts: dict[str, float]) -> dict[str, object]:
    """The keys of a start that names these nodes, in the way that `start` names its own."""
    if start.ill_since is not None:  # those who are added fall ill today
        return {"ill_since": {name: start.ill_since.get(name, 0) for name in amounts}}
    whole = set(amounts.values()) <= {1.0}
    return {"nodes": list(amounts) if whole else amounts}


def _without(amounts: dict[str, float], names: dict[str, float]) -> dict[str, float]:
    return {name: amount for name, amount in amounts.items() if name not in names}


class Erase(Brush):
    id = "erase"
    label = "Erase"
    labelled = InToolbar.NEVER
    icon = "eraser"
    key = "E"
    hint = "Click a node or a link to remove it."

    def ink(self, canvas: Surface) -> str:
        return theme.DEAD

    def release(self, canvas: Surface, gesture: Gesture) -> None:
        link = None if len(self._touched) else link_at(canvas.picture(), gesture.path[0])
        canvas.remove(self._touched, link)
