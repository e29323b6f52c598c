"""Between the network's coordinates (y upwards) and the screen's."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from contagraph.engine.base.arrays import Floats


@dataclass(frozen=True)
class Viewport:
    """The size of the widget, with its pan and zoom. It is frozen, so two can be compared to see whether the view
    moved.
    """

    width: float
    height: float
    x: float = 0.0  # the point of the network at the centre
    y: float = 0.0
    scale: float = 70.0  # pixels for one unit

    def to_screen(self, points: Floats) -> Floats:
        return (points - (self.x, self.y)) * (self.scale, -self.scale) + (self.width / 2, self.height / 2)

    def to_world(self, points: Floats) -> Floats:
        return (points - (self.width / 2, self.height / 2)) / (self.scale, -self.scale) + (self.x, self.y)

    def panned(self, pixels: Floats) -> Self:
        return replace(self, x=self.x - pixels[0] / self.scale, y=self.y + pixels[1] / self.scale)

    def zoomed(self, factor: float, about: Floats) -> Self:
        """The point `about`, in pixels, stays where it is."""
        zoomed = replace(self, scale=self.scale * factor)
        return zoomed.panned(about - zoomed.to_screen(self.to_world(about)))

    def fitting(self, points: Floats, spacing: float, top: float = 0.0, bottom: float = 0.0) -> Self:
        """All the points in view, clear of `top` and `bottom` pixels. A tiny network is not blown up."""
        if not len(points):
            return type(self)(self.width, self.height)
        low = points.min(axis=0)
        high = points.max(axis=0)
        room = np.maximum((self.width - 24, self.height - top - bottom - 16), 20)
        scale = min(float((room / (high - low + 1.2 * spacing)).min()), 0.42 * float(room.min()) / spacing)
        x, y = (low + high) / 2
        return replace(self, x=x, y=y + (top - bottom) / 2 / scale, scale=scale)
