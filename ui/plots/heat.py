"""Draws a HeatMap."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFontMetrics, QHelpEvent, QResizeEvent
from PySide6.QtWidgets import QToolTip

from contagraph.engine.base.wording import number, percent
from contagraph.engine.results.figures import HeatMap
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import tip
from contagraph.ui.plots.chart import Axis, Chart


class HeatChart(Chart):
    """The cells are one image, with a colour bar beside it. Their names and values are written anew at each resize.

    A click on a cell emits `offered`, if the figure has an offer for it.
    """

    figure: HeatMap | None = None

    def __init__(self) -> None:
        super().__init__()
        self._cells = pg.ImageItem(axisOrder="row-major")
        self._texts: list[Any] = []
        self.plot.addItem(self._cells)
        self.plot.invertY()
        self.x_axis.setStyle(hideOverlappingLabels=False)  # _ticks leaves room for each
        self.plot.setMouseEnabled(False, False)
        self._scale = Axis("right")
        self._ramp = pg.ImageItem(theme.ramp(np.linspace(0, 1, 64))[:, None].astype(np.uint8), axisOrder="row-major")
        self._bar = pg.ViewBox(enableMouse=False, enableMenu=False)
        self._bar.setFixedWidth(10)
        self._bar.addItem(self._ramp)
        self._scale.linkToView(self._bar)
        self.plot.layout.setColumnFixedWidth(2, 8)
        self.plot.layout.addItem(self._bar, 2, 3)
        self.plot.layout.addItem(self._scale, 2, 4)
        self.ci.setContentsMargins(4, 10, 4, 2)
        self.scene().sigMouseClicked.connect(self._click)

    def show_figure(self, figure: HeatMap) -> None:
        self.figure = figure
        self.setAccessibleName(f"Heat map: {figure.title}")
        values = np.asarray(figure.values, float)
        known = np.isfinite(values)
        low, high = (float(values[known].min()), float(values[known].max())) if known.any() else (0.0, 1.0)
        high = high if high > low else low + (abs(low) or 1.0)
        self._shares = (values - low) / (high - low)
        self._cells.setImage(np.dstack([theme.ramp(self._shares), 255 * known]).astype(np.uint8), levels=(0, 255))
        self._ramp.setRect(0, low, 1, high - low)
        self._bar.setRange(xRange=(0, 1), yRange=(low, high), padding=0)
        self._scale.percent = figure.percent
        self._scale.name(figure.value_label)
        self.x_axis.name(figure.column_label)
        self.y_axis.name(figure.row_label)
        self.plot.vb.setRange(xRange=(0, values.shape[1]), yRange=(0, values.shape[0]), padding=0)
        self.setCursor(Qt.CursorShape.PointingHandCursor if figure.offer else Qt.CursorShape.ArrowCursor)
        self._letter()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._letter()

    def _letter(self) -> None:
        """As many names and values as there is room for. The room of a cell is estimated, as the axes are not laid out
        yet.
        """
        if not (figure := self.figure):
            return
        metrics = QFontMetrics(theme.font(11))
        width = (self.width() - 170) / len(figure.columns)
        height = (self.height() - 60) / len(figure.rows)
        self.x_axis.setTicks([_ticks(figure.columns, metrics, width, 34 if len(figure.columns) <= 16 else 50)])
        self.y_axis.setTicks([_ticks(figure.rows, metrics, height, 0)])
        while self._texts:
            self.plot.removeItem(self._texts.pop())
        if width < metrics.horizontalAdvance("0.000") or height < metrics.height():
            return
        for row, column in np.argwhere(np.isfinite(self._shares)).tolist():
            ink = "#ffffff" if self._shares[row, column] > 0.55 else theme.LIGHT.ink
            text = pg.TextItem(self._say(row, column), ink, anchor=(0.5, 0.5))
            text.setFont(theme.font(11))
            text.setPos(column + 0.5, row + 0.5)
            self.plot.addItem(text, ignoreBounds=True)
            self._texts.append(text)

    def _say(self, row: int, column: int) -> str:
        assert self.figure is not None
        return (percent if self.figure.percent else number)(float(self.figure.values[row, column]))

    def _cell_at(self, place: QPointF) -> tuple[int, int] | None:
        point = self.plot.vb.mapSceneToView(place)
        rows, columns = self._shares.shape if self.figure else (0, 0)
        return (int(point.y()), int(point.x())) if 0 <= point.y() < rows and 0 <= point.x() < columns else None

    def _click(self, event: Any) -> None:
        if self.figure and self.figure.offer and (cell := self._cell_at(event.scenePos())):
            self.offered.emit(self.figure.offer(*cell), None)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.figure and (cell := self._cell_at(self.mapToScene(event.pos()))):
            figure = self.figure
            row, column = cell
            lines = (
                (figure.row_label, figure.rows[row]),
                (figure.column_label, figure.columns[column]),
                (figure.value_label, self._say(*cell)),
            )
            QToolTip.showText(event.globalPos(), tip("\n".join(f"{name}: {value}" for name, value in lines)), self)
            return True
        return bool(super().viewportEvent(event))


def _ticks(names: Sequence[str], metrics: QFontMetrics, cell: float, least: int) -> list[tuple[float, str]]:
    """Every name if they fit, else every second or third. `least` is 0 for names stacked above each other."""
    room = int(max(cell - 2, least * theme.current().scale) if least else 90 * theme.current().scale)
    texts = [metrics.elidedText(str(name), Qt.TextElideMode.ElideRight, room) for name in names]
    widths = sorted(map(metrics.horizontalAdvance, texts))
    need = (widths[-1] + widths[len(widths) // 2]) / 2 + 2 if least else metrics.height() - 2
    return [(k + 0.5, texts[k]) for k in range(0, len(names), int(need // max(cell, 0.01)) + 1)]
