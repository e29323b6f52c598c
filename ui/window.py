"""The main window: the start page, or the workbench with its tools."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from contagraph.autosave import Autosave
from contagraph.document import Document
from contagraph.engine.study.study import Study
from contagraph.ui import theme
from contagraph.ui.editing import Editing
from contagraph.ui.files import Files
from contagraph.ui.menus import Menus
from contagraph.ui.settings import settings
from contagraph.ui.start import StartPage
from contagraph.ui.state import View
from contagraph.ui.status import StatusBar

if TYPE_CHECKING:
    from contagraph.ui.presentation import Presentation
    from contagraph.ui.toolbar import Toolbar
    from contagraph.ui.workbench import Workbench

OPENS_FOLDED = 30_000  # nodes


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        theme.apply(str(settings().value("theme", "system")))
        self.setWindowIcon(QIcon(str(theme.RESOURCES / "icons" / "contagraph.svg")))
        self.setAcceptDrops(True)
        self.document, self.view = Document(parent=self), View(self)
        self.document.scheduler = str(settings().value("scheduler", "")) or None
        self.autosave = Autosave(self.document)
        self.files, self.editing = Files(self), Editing(self)
        self.presentation: Presentation | None = None
        self._bench: Workbench | None = None
        self._pages = QStackedWidget()
        self.setCentralWidget(self._pages)
        self.status = StatusBar(self.document)
        self.setStatusBar(self.status)
        self.autosave.runner.failed.connect(lambda error: self.status.warn(f"Autosave failed. {error}"))
        self.menus = Menus(self)
        self.start = StartPage(self)
        self._pages.addWidget(self.start)
        self.document.changed.connect(self.show_title)
        self.document.undo.cleanChanged.connect(self.show_title)
        self.resize(1280, 720)
        if isinstance(geometry := settings().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.show_start()

    @property
    def bench(self) -> Workbench:
        """Made when it is first needed, so that the start page shows at once."""
        if self._bench is None:
            from contagraph.ui.toolbar import Toolbar
            from contagraph.ui.workbench import Workbench

            self._bench = bench = Workbench(self.document, self.view)
            self._pages.addWidget(bench)
            self.toolbar: Toolbar = Toolbar(self, bench)
            self.addToolBar(self.toolbar)
            bench.sidebar.unplaced_problem.connect(self.status.warn)
            bench.canvas.rename_asked.connect(self.editing.rename)
            bench.canvas.menu_asked.connect(self.menus.context.popup)
        return self._bench

    @property
    def working(self) -> bool:
        return self._bench is not None and self._pages.currentWidget() is self._bench

    def show_start(self, topic: str = "") -> None:
        if topic:
            self.start.show_topic(topic)
        self.start.refresh(resumable=self._bench is not None)
        self._pages.setCurrentWidget(self.start)
        self._follow_page()

    def show_bench(self) -> None:
        self._pages.setCurrentWidget(self.bench)
        self._follow_page()
        self.bench.canvas.setFocus()

    def _follow_page(self) -> None:
        self.status.setVisible(self.working)
        if self._bench:
            self.toolbar.setVisible(self.working)
        self.menus.refresh()
        self.show_title()

    def show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name}[*] – Contagraph" if self.working else "Contagraph[*]")
        self.setWindowModified(self.document.modified)

    def open_study(self, study: Study, path: Path | None = None, modified: bool = False) -> None:
        self.view.reset()
        network = study.network
        self.view.set(folded=len(network) > OPENS_FOLDED and len(network.partition) < OPENS_FOLDED)
        self.document.open(study, path, modified)
        self.show_bench()
        self.bench.lesson.leave()
        self.toolbar.choose("Select" if len(network) or not study.model.NEEDS_NETWORK else "Add")

    def set_theme(self, choice: str) -> None:
        """Widgets take their colours when they are made, and hold no state, so they are simply made again."""
        settings().setValue("theme", choice)
        theme.apply(choice)
        working = self.working
        if bench := self._bench:
            bench.remember()
            bench.arranger.stop()
            self.removeToolBar(self.toolbar)
            self._pages.removeWidget(bench)
            self._bench = None
            self.toolbar.deleteLater()
            bench.deleteLater()
            self.bench.lesson.take_over(bench.lesson)
        self.show_bench() if working else self.show_start()

    def present(self) -> None:
        from contagraph.ui.presentation import present

        self.presentation = present(self)

    def createPopupMenu(self) -> QMenu:
        return QMenu(self)  # the toolbar is not for hiding

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        QTimer.singleShot(0, self, lambda: self.files.open(paths[0]))  # the file manager waits until this returns

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        settings().setValue("geometry", self.saveGeometry())
        if self._bench:
            self._bench.remember()
            self._bench.arranger.stop()
            self._bench.timeline.pause()
        self.document.cancel()
        self.autosave.close()
        self.editing.release_clipboard()
        self.document.undo.blockSignals(True)  # it reports one last change as it is destroyed
