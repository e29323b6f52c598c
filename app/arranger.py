"""Layouts run in the background, and settle in view."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, Signal

from contagraph.document import Document
from contagraph.engine.base.arrays import Floats
from contagraph.engine.network import edit, layout
from contagraph.engine.network.network import Network
from contagraph.jobs import Runner


class Arranger(QObject):
    """Places nodes that have no place, unasked; and runs the layouts that the user asks for.

    Each working page has one. The positions on the way are only shown, and the last go into the study. An edit of the
    network in between stops the layout.
    """

    moved = Signal(object)  # positions on their way, then None

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._network = document.network
        self._positions: Floats | None = None
        self.runner = Runner(self)
        self.runner.produced.connect(self._show)
        self.runner.ended.connect(self._finish)
        document.changed.connect(self._follow)
        self._follow()

    def arrange(self, method: Callable[[Network], Iterator[Floats]]) -> None:
        self._network = self._document.network
        self._positions = None
        network = self._document.shown_network
        if len(network):
            self.runner.start(lambda job: method(network))

    def stop(self) -> None:
        self._positions = None
        self.runner.cancel()

    def _follow(self) -> None:
        network = self._document.network
        if self.runner.busy and network is not self._network:
            self.stop()
        if layout.unplaced(network) and not self.runner.busy:
            self.arrange(layout.automatic)

    def _show(self, positions: Floats) -> None:
        self._positions = positions
        self.moved.emit(positions)

    def _finish(self) -> None:
        positions = self._positions
        self._positions = None
        if positions is not None:
            placed = edit.move(self._network, positions.round(4))
            if layout.unplaced(self._network):
                self._document.settle(placed)
            else:
                self._document.set_network("Arrange", placed)
        self.moved.emit(None)
