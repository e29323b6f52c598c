"""The one job runner: work goes to a background thread, and its results come back on the GUI thread."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from contagraph.engine.base.errors import Cancelled, InputError
from contagraph.engine.base.job import Job, Progress
from contagraph.warmup import is_compiling

Work = Callable[[Job], Iterable[Any]]
WORKING = Progress(0, 0, "Working…")
COMPILING = Progress(0, 0, "Getting ready for this computer, just this once…")
SILENT_SECONDS = 0.5  # a job that says nothing for so long, while a kernel is compiled, is waiting for it


class Runner(QObject):
    """Runs one job at a time. Starting another drops the first one's mailbox, so nothing stale is delivered.

    Whatever has background work makes its own runner, and should `cancel` or `abandon` it before it goes. The thread
    never touches Qt: it writes into a dict, the mailbox, which a timer empties on the GUI thread. Results that come
    faster than they are drawn are skipped, but never the last.
    """

    produced = Signal(object)
    progressed = Signal(object)  # a Progress
    failed = Signal(object)  # an InputError; any other error goes to the exception hook
    ended = Signal()  # after the last result, a failure or a cancel

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._mail: dict[str, Any] = {}
        self._stop = threading.Event()
        self._heard_at = 0.0
        self._waiting = False
        self._timer = QTimer(self, interval=8)  # twice a frame
        self._timer.timeout.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(self, work: Work, job: Job | None = None) -> None:
        """`work` is called on a new thread, and each value that it yields is a result. `job` has its settings."""
        self.abandon()
        self._stop = threading.Event()
        self._heard_at = time.monotonic()
        mail = self._mail
        job = replace(job or Job(), cancelled=self._stop.is_set, on_progress=lambda p: mail.update(progress=p))
        threading.Thread(target=_perform, args=(work, job, mail), name="contagraph job", daemon=True).start()
        self._timer.start()

    def abandon(self) -> None:
        """Stop the job, and tell nobody."""
        self._stop.set()
        self._mail = {}
        self._timer.stop()

    def cancel(self) -> None:
        was_busy = self.busy
        self.abandon()
        if was_busy:
            self.ended.emit()

    def _deliver(self) -> None:
        """The end is looked for first, so that the last result is never missed. A slot may start another job."""
        mail = self._mail
        over = "end" in mail
        self._tell_progress(mail.pop("progress", None))
        if "result" in mail:
            self.produced.emit(mail.pop("result"))
        if over and mail is self._mail:
            self._timer.stop()
            error = mail.pop("end")
            if isinstance(error, InputError):
                self.failed.emit(error)
            self.ended.emit()
            if error and not isinstance(error, InputError):
                raise error

    def _tell_progress(self, progress: Progress | None) -> None:
        if progress:
            self._heard_at = time.monotonic()
        waited = self._waiting
        self._waiting = is_compiling() and time.monotonic() - self._heard_at > SILENT_SECONDS
        if self._waiting:
            self.progressed.emit(COMPILING)
        elif progress or waited:
            self.progressed.emit(progress or WORKING)


def _perform(work: Work, job: Job, mail: dict[str, Any]) -> None:
    """On the thread. It leaves "result" as often as there is one, and at last "end": None, or the error."""
    if sys.platform == "linux":  # there it holds for this thread and those it starts, so the window goes first
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
    try:
        for result in work(job):
            job.check()
            mail["result"] = result
        mail["end"] = None
    except Cancelled:
        mail["end"] = None
    except MemoryError:
        mail["end"] = InputError("There is not enough memory for this.")
    except Exception as error:
        mail["end"] = error
