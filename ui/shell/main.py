"""Starts Qt, for the window or for a report."""

import gc
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from contagraph.document import Status
from contagraph.engine.results.result import Result
from contagraph.engine.study.study import Study
from contagraph.jobs import Runner
from contagraph.ui.kit import theme
from contagraph.ui.shell.crash import catch_errors
from contagraph.ui.shell.window import Window
from contagraph.warmup import compile_kernels

ECHO_MS = 3000  # for how long after the start a file event may be an echo of the arguments


def application() -> QApplication:
    app = QApplication.instance() or QApplication(["contagraph"])
    assert isinstance(app, QApplication)
    app.setApplicationName("Contagraph")
    app.setDesktopFileName("contagraph")
    return app


def switch_interval(platform: str) -> float:
    """Seconds. Each call into Qt gives up the GIL, and by default would wait 5 ms to get it back.

    Windows waits in whole milliseconds, so there anything shorter is 0, and the waiting thread spins.
    """
    return 0.001 if platform == "win32" else 0.0005


def share_the_interpreter(owner: QObject) -> None:
    """Let background threads run without harming the GUI thread.

    Python collects garbage on whichever thread happens to allocate, so that is turned off, and a timer does it here:
    the young objects twice a second, and all of them about every 40th time.
    """
    sys.setswitchinterval(switch_interval(sys.platform))
    gc.disable()  # a widget that is collected on another thread crashes Qt
    modules = 0

    def collect() -> None:
        nonlocal modules
        gc.collect(2 if gc.get_count()[2] > 40 else 1)
        if modules != len(sys.modules):  # libraries live for ever, and searching them each time stalls the window
            modules = len(sys.modules)
            gc.freeze()

    timer = QTimer(owner, interval=500)
    timer.timeout.connect(collect)
    timer.start()


def show_window(path: Path | None, screenshot: Path | None) -> int:
    app = application()
    share_the_interpreter(app)
    window = Window()
    if screenshot:
        from contagraph.ui.shell.screenshot import photograph

        photograph(window, path, screenshot)
        return 0
    catch_errors(window)
    window.show_whole()
    if sys.platform == "darwin":
        app.installEventFilter(FinderEvents(window, window.opener.open, sys.argv))
    warming = Runner(window)
    document = window.document

    def begin() -> None:
        warming.start(partial(compile_kernels, lambda: document.status is Status.RUNNING))
        window.opener.offer_recovery()
        if path:
            window.opener.open(path)

    QTimer.singleShot(50, window, begin)  # the start page is painted first
    status = app.exec()
    warming.cancel()
    return status


class FinderEvents(QObject):
    """macOS hands over a double-clicked file as an event. At the start it also echoes the command's arguments so."""

    def __init__(self, parent: QObject, open_file: Callable[[Path], object], arguments: list[str]) -> None:
        super().__init__(parent)
        self._open_file = open_file
        self._echoes = {Path(argument).resolve() for argument in arguments}
        QTimer.singleShot(ECHO_MS, self, lambda: self._echoes.clear())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and Path(event.file()).resolve() not in self._echoes:
            self._open_file(Path(event.file()))
        return False


def save_report(study: Study, result: Result, path: Path) -> None:
    application()
    theme.apply(theme.ThemeChoice.LIGHT)
    from contagraph.ui.documents.report import write_report

    write_report(study, result, path)
