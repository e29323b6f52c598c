"""A dialog whose choices on the left are worked out in the background, and drawn on the right."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QDialog, QLayout, QProgressBar, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.network.network import Network
from contagraph.jobs import Runner
from contagraph.ui.canvas.picture import network_image
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import STRETCH, OkCancel, ProblemLabel, column, frame, label, named, row

MOST_NODES = 10_000
MOST_LINKS = 100_000


def drawable(network: Network) -> bool:
    """Whether it can be laid out and drawn quickly enough to follow a slider."""
    return len(network) <= MOST_NODES and len(network.source) <= MOST_LINKS


class NetworkPreview(QWidget):
    """A still picture of a placed network, drawn again when the network or the size changes."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview")
        self.setMinimumSize(380, 280)
        self.network: Network | None = None
        self._image: QImage | None = None

    def show_network(self, network: Network | None) -> None:
        self.network = network
        self._image = None
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._image = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._image is None and self.network is not None and drawable(self.network):
            self._image = network_image(self.network, self.width(), self.height(), ratio=self.devicePixelRatioF())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().paper))
            if self._image is not None:
                painter.drawImage(0, 0, self._image)
            elif self.network is not None:
                painter.setPen(QColor(theme.current().muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Too large for a preview")


class PreviewDialog(QDialog):
    """A subclass calls `arrange` once, and `work_out` after each choice. It is told the outcome in `take`.

    A new choice abandons the work on the last, and closing the dialog cancels it. OK is enabled only while the picture
    is of the present choices.
    """

    def __init__(self, parent: QWidget, title: str, action: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.preview = NetworkPreview()
        self.words = label()
        self.problem = ProblemLabel()
        self._bar = named(QProgressBar(maximum=0, textVisible=False), "Working")
        self._bar.setFixedWidth(120)
        self._buttons = OkCancel(self, self.accept, action)
        self.ok = self._buttons.ok
        self.runner = Runner(self)
        self.runner.produced.connect(self._succeed)
        self.runner.failed.connect(self._fail)
        self.runner.ended.connect(self._bar.hide)
        self.finished.connect(self.runner.cancel)

    def arrange(self, choices: QLayout, lines: int) -> None:
        """`lines` of words are given room, so that the picture keeps its size."""
        left = frame(choices)
        paper = frame(column(self.preview, margin=1), "card")
        left.setFixedWidth(round(260 * theme.current().scale))
        for text in (self.words, self.problem):
            text.setMinimumHeight(lines * self.fontMetrics().lineSpacing() + 4)
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
        right = column(paper, self.words, self.problem)
        right.setStretch(0, 1)
        self.setLayout(column(row(left, right, spacing=14), row(self._bar, STRETCH, self._buttons), margin=14))
        self.resize(800, 520)

    def work_out(self, work: Callable[[Job], Any], job: Job | None = None) -> None:
        self.ok.setEnabled(False)
        self._bar.show()
        self.runner.start(lambda job: [[work(job)]], job)

    def take(self, outcome: Any) -> None:
        raise NotImplementedError

    def _succeed(self, box: list[Any]) -> None:
        self.take(box[0])
        self.problem.hide()
        self.words.show()
        self.ok.setEnabled(True)

    def _fail(self, error: InputError) -> None:
        self.preview.show_network(None)
        self.words.hide()
        self.problem.say(error.message)
