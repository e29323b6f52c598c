"""Unsaved work is copied aside every few seconds, and found again after a crash."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from contagraph.document import Document
from contagraph.engine.base.job import Job
from contagraph.engine.base.output import explained
from contagraph.engine.study.files import SUFFIX, save_study
from contagraph.folders import data_folder
from contagraph.jobs import Runner

DELAY_MS = 3000
HEARTBEAT_MS = 30_000  # how often a window touches its lock
SILENT_SECONDS = 120  # a lock that was not touched for so long has no window
LINKS_A_MS = 50  # a large network takes long to write, so it is written less often


@dataclass
class Draft:
    """An autosaved study. Its lock tells whether the window that wrote it still lives."""

    path: Path

    def __post_init__(self) -> None:
        self.lock = QLockFile(str(self.path.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)  # Qt frees it only for a dead process of this computer
        self._note = self.path.with_suffix(".origin")

    @property
    def origin(self) -> Path | None:
        """Where the user last saved this study."""
        text = self._note.read_text("utf-8", "surrogateescape") if self._note.exists() else ""
        return Path(text) if text else None

    def claim(self) -> bool:
        """Take the lock, unless a window still has it. A power cut leaves it empty; or another computer left it."""
        if self.lock.tryLock(0):
            return True
        with suppress(OSError):
            status = Path(self.lock.fileName()).stat()
            if not status.st_size or abs(time.time() - status.st_mtime) > SILENT_SECONDS:
                self.lock.removeStaleLockFile()  # the system refuses while a process holds it, even a sleeping one
        return self.lock.tryLock(0)

    def touch_lock(self) -> None:
        with suppress(OSError):
            os.utime(self.lock.fileName())

    def note_origin(self, origin: Path | None) -> None:
        self._note.write_text(str(origin or ""), "utf-8", "surrogateescape")

    def discard(self) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()


def abandoned_drafts() -> Iterator[Draft]:
    """Those of windows that crashed, newest first, each locked while it is in hand."""
    paths = (data_folder() / "autosave").glob(f"*{SUFFIX}")
    for draft in map(Draft, sorted(paths, key=lambda path: -path.stat().st_mtime)):
        if draft.claim():
            yield draft
            draft.lock.unlock()


class Autosave(QObject):
    """Writes the document's study to this window's own draft, in the background, a few seconds after a change.

    The window makes one, and calls `close` when it ends properly, which removes the draft. So does saving. A draft that
    is still there, and whose lock can be claimed, was therefore left by a crash.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.draft = Draft(data_folder() / "autosave" / f"{uuid.uuid4().hex}{SUFFIX}")
        self.runner = Runner(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.save)
        heartbeat = QTimer(self, interval=HEARTBEAT_MS)
        heartbeat.timeout.connect(lambda: self.draft.touch_lock())
        heartbeat.start()
        document.changed.connect(self._schedule)
        document.undo.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start(DELAY_MS + len(self._document.study.network.source) // LINKS_A_MS)

    def save(self) -> None:
        if self.runner.busy:
            self._schedule()
            return
        draft = self.draft
        study = self._document.study
        origin = self._document.path
        if not self._document.modified:
            draft.discard()
            return
        with suppress(OSError):  # writing fails next, and says why
            draft.path.parent.mkdir(parents=True, exist_ok=True)
        if not draft.lock.isLocked():
            draft.lock.tryLock(0)

        def write(job: Job) -> list[None]:
            with explained(draft.path):
                draft.note_origin(origin)
            save_study(study, draft.path)
            if job.cancelled():  # the window was closed meanwhile
                draft.discard()
            return []

        self.runner.start(write)

    def take_over(self, draft: Draft) -> None:
        """A recovered draft becomes this window's own, so the work is on disk at every moment."""
        self.draft.lock.tryLock(0)
        self.draft.note_origin(draft.origin)
        draft.path.replace(self.draft.path)
        draft.discard()

    def close(self) -> None:
        self._timer.stop()
        self.runner.cancel()
        self.draft.discard()
        self.draft.lock.unlock()
