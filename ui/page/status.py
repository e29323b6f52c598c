"""The status bar: what the network holds, a hint, and the run's progress."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from contagraph.document import Document, Status
from contagraph.engine.base.job import Progress
from contagraph.engine.base.wording import counted
from contagraph.ui.kit.widgets import button, label, named

WARNING_MS = 9000
QUIET_MS = 250  # a run shorter than this shows no progress


class StatusBar(QStatusBar):
    """The window has one, which outlives the pages. It follows the document's network and run by itself.

    Pages and commands write to `hint`. A warning takes the hint's place until the next edit, or for some seconds.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(sizeGripEnabled=False)
        self._document = document
        self.counts = label(wrap=False)
        self.hint = label(role="muted", wrap=False)
        self.warning = label(role="error", wrap=False)
        self.doing = label(wrap=False)
        self._bar = named(QProgressBar(), "Progress")
        self._bar.setFixedWidth(140)
        self.cancel = button("Cancel", document.cancel, "link")
        self.setContentsMargins(8, 0, 6, 0)
        self.counts.setContentsMargins(0, 3, 10, 3)
        self.addWidget(self.counts)
        for text in (self.hint, self.warning):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self.addWidget(text, 1)
        for widget in (self._bar, self.doing, self.cancel):
            self.addPermanentWidget(widget)
        self._fading = QTimer(self, interval=WARNING_MS, singleShot=True)
        self._fading.timeout.connect(self._forget)
        self._slow = QTimer(self, interval=QUIET_MS, singleShot=True)
        self._slow.timeout.connect(self._show_work)
        document.changed.connect(self._forget)
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._refresh)
        document.runner.progressed.connect(self._progress)
        self._forget()
        self._refresh()

    def warn(self, text: str) -> None:
        self.warning.setText(text)
        self.warning.setVisible(bool(text))
        self.hint.setVisible(not text)
        self._fading.start()

    def _forget(self) -> None:
        self.warn("")

    def _refresh(self) -> None:
        network = self._document.shown_network
        model = self._document.study.model
        counts = [counted(len(network), *model.NODE), counted(len(network.source), "link")]
        if network.group_names:
            counts.append(counted(len(network.group_names), "group"))
        self.counts.setText(" · ".join(counts))
        if self._document.status is not Status.RUNNING:
            self._slow.stop()
            self._progress(Progress(0, 0, "Working…"))
            self._show_work()
        elif not self._slow.isActive():
            self._slow.start()

    def _show_work(self) -> None:
        status = self._document.status
        for widget in (self._bar, self.cancel):
            widget.setVisible(status is Status.RUNNING)
        self.doing.setVisible(status in (Status.RUNNING, Status.CANCELLED))
        if status is Status.CANCELLED:
            self.doing.setText("Cancelled: what is shown is not complete" if self._document.result else "Cancelled")

    def _progress(self, progress: Progress) -> None:
        done, total, what = progress
        self._bar.setRange(0, 1000 if total else 0)
        self._bar.setValue(1000 * done // (total or 1))
        self.doing.setText(f"{done:,} of {total:,} {what}" if total else what)
