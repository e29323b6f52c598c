"""Work that the user has to wait for, such as reading a file. It runs in the background, so the window stays alive."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.jobs import Runner
from contagraph.ui.kit.prompts import tell
from contagraph.ui.kit.widgets import column, label

T = TypeVar("T")
PATIENCE_MS = 400  # shorter waits show no dialog


def wait_for(parent: QWidget, title: str, work: Callable[[Job], T], cancellable: bool = True) -> T | None:
    """What `work` returns. None if it was cancelled, or failed with an InputError, which is then shown.

    The call blocks, but in an event loop of its own. Clicks and keys are held back until the dialog shows, so the
    study cannot change under the caller.
    """
    values: list[T] = []
    errors: list[InputError] = []
    dialog = _Waiting(parent, title, cancellable)
    loop = QEventLoop()
    runner = Runner(dialog)
    runner.produced.connect(lambda box: values.extend(box))
    runner.failed.connect(lambda error: errors.append(error))
    runner.progressed.connect(lambda progress: dialog.show_progress(progress.done, progress.total))
    runner.ended.connect(loop.quit)
    runner.ended.connect(dialog.accept)
    runner.start(lambda job: [[work(job)]])
    QTimer.singleShot(PATIENCE_MS, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if runner.busy:
        dialog.exec()
    runner.cancel()
    dialog.deleteLater()
    if errors:
        tell(parent, title, str(errors[0]))
    return values[0] if values else None


def wait_until_done(parent: QWidget, title: str, work: Callable[[Job], object], cancellable: bool = True) -> bool:
    """As `wait_for`, for work that has no value: whether it came to its end."""

    def to_its_end(job: Job) -> bool:
        work(job)
        return True

    return wait_for(parent, title, to_its_end, cancellable) is not None


class _Waiting(QDialog):
    def __init__(self, parent: QWidget, title: str, cancellable: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Contagraph")
        self.setMinimumWidth(340)
        self._cancellable = cancellable
        self._bar = QProgressBar(maximum=0)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(label(f"{title}…"), self._bar, buttons, spacing=12, margin=16))
        buttons.setVisible(cancellable)

    def show_progress(self, done: int, total: int) -> None:
        self._bar.setMaximum(total)
        self._bar.setValue(done)

    def reject(self) -> None:
        if self._cancellable:
            super().reject()
