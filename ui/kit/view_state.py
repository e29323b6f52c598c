"""How the study is being looked at. None of this is saved or undone."""

from typing import Any, TypedDict, Unpack

import numpy as np
from PySide6.QtCore import QObject, Signal

from contagraph.engine.base.arrays import Floats, Ints

NOBODY: Ints = np.arange(0)


class ViewChanges(TypedDict, total=False):
    """The attributes of `View`, as the keywords of its `set`."""

    time: float
    folded: bool
    method: str
    colouring: str
    names: bool
    selection: Ints
    link: int | None
    group: str | None
    arranging: Floats | None


class View(QObject):
    """The state that the canvas, the timeline, the plots and the panels share. Change it by `set`, and follow
    `changed`.

    The window has one, which outlives its pages, and is `reset` for each study that is opened.
    """

    changed = Signal(str)  # the name of the attribute

    time: float = 0.0
    folded: bool = False  # groups are drawn, not people
    method: str = ""  # whose states colour the canvas; by default one outbreak, or else the first
    colouring: str = ""  # "group", the label of a result's map, or by default the state
    names: bool = True
    selection: Ints = NOBODY
    link: int | None = None  # the selected link
    group: str | None = None  # what the brush paints
    arranging: Floats | None = None  # positions on their way to a layout

    def set(self, **changes: Unpack[ViewChanges]) -> None:
        """`changed` is emitted for each attribute that really changes."""
        values: dict[str, Any] = dict(changes)
        for name, value in values.items():
            old = getattr(self, name)
            if value is not old and not np.array_equal(old, value):
                setattr(self, name, value)
                self.changed.emit(name)

    def reset(self) -> None:
        self.set(
            time=0.0, folded=False, method="", colouring="", selection=NOBODY, link=None, group=None, arranging=None
        )
