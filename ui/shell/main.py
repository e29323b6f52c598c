"""Starts Qt, for the window or for a report."""

import gc
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from contagraph.document import Status
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.output import replacing
from contagraph.engine.results.result import Result
from contagraph.engine.study.files import load_study
from contagraph.engine.study.study import Study
from contagraph.jobs import Runner
from contagraph.ui.kit import theme
from contagraph.ui.shell.crash import catch_errors
from contagraph.ui.shell.window import Window
from contagraph.warmup import compile_kernels

ECHO_MS = 3000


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
    """Let background threads run without harming the GUI thread."""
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
        _photograph(window, path, screenshot)
        return 0
    catch_errors(window)
    window.show_whole()
    if sys.platform == "darwin":
        app.installEventFilter(FinderEvents(window, window.opener.open, sys.argv))
    warming, document = Runner(window), window.document

    def begin() -> None:
        warming.start(partial(compile_kernels, lambda: document.status is Status.RUNNING))
        window.opener.offer_recovery()
        if path:
            window.opener.open(path)

    QTimer.singleShot(50, window, begin)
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


def _photograph(window: Window, path: Path | None, out: Path) -> None:
    """No dialog is shown: a network file is read as guessed, and a fault is raised."""
    from contagraph.engine.formats.networks.import_request import Request, fulfil
    from contagraph.engine.formats.networks.network_reader import is_roster, is_study
    from contagraph.engine.network.layout import laid_out
    from contagraph.planning.people import with_contacts
    from contagraph.planning.situation import first_study
    from contagraph.ui.canvas.look import telling_time
    from contagraph.ui.kit.images import png

    window.resize(1280, 720)
    window.show()
    document = window.document
    if path:
        if is_study(path):
            study = load_study(path)
        elif is_roster(path):
            study = first_study(with_contacts(path, "primary school"), path.stem)
        else:
            reading = fulfil(Request(path))
            if (network := reading.network) is None:
                raise InputError(str(reading.error))
            study = Study(title=path.stem, network=network, model=document.study.model.starter(network))
        window.pages.open_study(study.with_network(laid_out(study.network)))
        document.run()
        wait_until(lambda: document.status is not Status.RUNNING)
        if document.problem:
            raise InputError(f"{path.name}: {document.problem}")
        window.view.set(time=telling_time(document.result))
    wait_until(lambda: True, at_least_ms=300)
    with replacing(out) as file:
        file.write(png(window.grab().toImage()))
    window.autosave.close()


def wait_until(condition: Callable[[], bool], at_least_ms: int = 10) -> None:
    loop, timer = QEventLoop(), QTimer(interval=at_least_ms)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()


def save_report(study: Study, result: Result, path: Path) -> None:
    application()
    theme.apply(theme.ThemeChoice.LIGHT)
    from contagraph.ui.documents.report import write_report

    write_report(study, result, path)
