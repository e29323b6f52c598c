"""A chart that is tied to the document: to its time, its shown outbreak and its previous answer."""

from collections.abc import Hashable

import numpy as np
from PySide6.QtCore import QTimer

from contagraph.document import Document
from contagraph.engine.base.offer import Offer
from contagraph.engine.results.figures import Plot, Tab
from contagraph.engine.results.result import Result
from contagraph.ui.kit.view_state import View
from contagraph.ui.plots.lines import LineChart

TABS_WITH_PREVIOUS_ANSWER = (Tab.OUTBREAK, Tab.CURVES)  # elsewhere a plot is itself a comparison


def plot_with_id(figure_id: str, result: Result | None) -> Plot | None:
    figures = result.figures if result else ()
    return next((figure for figure in figures if isinstance(figure, Plot) and figure.id == figure_id), None)


class LiveChart(LineChart):
    """A click sets the time, plays an outbreak of that size, or adopts an offer.

    It follows the view's time by itself. Its owner, the tabs of figures, tells it which plot to show.
    """

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self._document = document
        self._view = view
        self.time_picked.connect(lambda time: view.set(time=time))
        self.size_picked.connect(self._play_one_of_size)
        self.offered.connect(self.accept_later)
        view.changed.connect(self._follow_time)

    def show_plot(self, plot: Plot, log_y: bool | None = None) -> None:
        """One of the present result's."""
        self.legend.follow(self._document.result)
        ghost = plot_with_id(plot.id, self._document.previous) if plot.tab in TABS_WITH_PREVIOUS_ANSWER else None
        self.show_figure(plot, log_y, ghost)
        self._follow_time()

    def _follow_time(self) -> None:
        self.show_time(self._view.time)

    def _play_one_of_size(self, size: float) -> None:
        """Another click on the same bar plays the next of its runs."""
        result = self._document.result
        if result and result.outbreak and self.figure and self.figure.runs_near:
            runs = self.figure.runs_near(size)
            following = np.searchsorted(runs, result.outbreak.run, side="right") % len(runs)
            self._document.show_run(int(runs[following]))

    def accept_later(self, offer: Offer, gesture: Hashable) -> None:
        """Later, because the edit redraws the very item that is handling this click."""
        QTimer.singleShot(0, self, lambda: self._document.accept(offer, gesture))
