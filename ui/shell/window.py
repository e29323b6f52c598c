"""The main window. It makes the parts and joins them; none of them knows it."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QWidget

from contagraph.autosave import Autosave
from contagraph.document import Document
from contagraph.ui.kit import theme
from contagraph.ui.kit.glossary import Glossary
from contagraph.ui.kit.preferences import Geometry, preferences
from contagraph.ui.kit.view_state import View
from contagraph.ui.page.status import StatusBar
from contagraph.ui.shell.editing import Editing
from contagraph.ui.shell.exporting import Exporter
from contagraph.ui.shell.menus import Menus
from contagraph.ui.shell.opening import Opener
from contagraph.ui.shell.pages import Pages
from contagraph.ui.shell.saving import Saver
from contagraph.ui.shell.start import StartPage

TITLE_BAR = 30  # pixels, about


class Window(QMainWindow):
    """Owns what lasts as long as the program: the document, the view, the status bar, the autosave and the commands.

    Working pages come and go inside `pages`. Each new one is joined to the menus and the dialogs here, which is the
    only place where features meet.
    """

    def __init__(self) -> None:
        super().__init__()
        theme.apply(preferences.theme)
        self.setWindowIcon(QIcon(str(theme.RESOURCES / "icons" / "contagraph.svg")))
        self.setAcceptDrops(True)
        Glossary(self)
        self.document = Document(parent=self)
        self.document.scheduler = preferences.scheduler
        self.view = View(self)
        self.status = StatusBar(self.document)
        self.setStatusBar(self.status)
        self.pages = Pages(self.document, self.view, self.status)
        self.setCentralWidget(self.pages)
        self.autosave = Autosave(self.document)
        self.autosave.runner.failed.connect(lambda error: self.status.warn(f"Autosave failed. {error}"))
        self.saver = Saver(self.pages)
        self.exporter = Exporter(self.pages)
        self.opener = Opener(self.pages, self.autosave, self.saver.may_discard)
        self.editing = Editing(self.pages, self.opener.begin, self.opener.plan_if_roster)
        self.start = StartPage(self.pages, self.opener, self.editing)
        self.pages.addWidget(self.start)
        self.menus = Menus(self.menuBar(), self.pages, self.opener, self.saver, self.exporter, self.editing)
        self.menus.theme_chosen.connect(self._set_theme)
        self.menus.topic_asked.connect(self.start.turn_to)
        self.menus.lesson_maker_asked.connect(self._make_lesson)
        self.menus.presentation_asked.connect(self._present)
        self.toolbar: QToolBar | None = None
        self.presentation: QWidget | None = None
        self.lesson_maker: QWidget | None = None
        self.pages.made.connect(self._join_page)
        self.pages.turned.connect(self._follow_page)
        for signal in (self.document.changed, self.document.saved, self.document.undo.cleanChanged):
            signal.connect(self._show_title)
        self.resize(1280, 720)
        if (geometry := preferences.geometry(Geometry.WINDOW)) is not None:
            self.restoreGeometry(geometry)
        self.pages.show_start()

    def show_whole(self) -> None:
        """On a projector or a small laptop, the usual size would reach past the screen's edge."""
        room = self.screen().availableGeometry()
        if self.width() > room.width() or self.height() + TITLE_BAR > room.height():
            self.showMaximized()
        else:
            self.show()

    def _join_page(self) -> None:
        """Give a new working page its toolbar, and connect what it asks for."""
        if self.toolbar:
            self.removeToolBar(self.toolbar)
            self.toolbar.deleteLater()
        page = self.pages.page
        self.toolbar = page.make_toolbar(self.menus.commands)
        self.addToolBar(self.toolbar)
        page.plan_asked.connect(self.menus.find_plan)
        self.pages.lesson_panel.worksheet_asked.connect(self.exporter.worksheet)
        page.lesson.begun.connect(self.menus.refresh)
        page.lesson.left.connect(self.menus.refresh)
        if page.edits_network:
            page.canvas.rename_asked.connect(self.editing.rename)
            page.canvas.menu_asked.connect(self.menus.context.popup)

    def _follow_page(self) -> None:
        for bar in filter(None, (self.status, self.toolbar)):
            bar.setVisible(self.pages.working)
        self._show_title()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name}[*] – Contagraph" if self.pages.working else "Contagraph[*]")
        self.setWindowModified(self.document.modified)

    def _set_theme(self, choice: theme.ThemeChoice) -> None:
        """Widgets take their colours when they are made, so the page is made again."""
        preferences.theme = choice
        theme.apply(choice)
        self.pages.remake(self.pages.kind)

    def _present(self) -> None:
        from contagraph.ui.classroom.presentation import present

        if self.pages.rounds:
            self.pages.rounds.present()
        else:
            self.presentation = present(self.pages.page, self.pages.lesson_panel)

    def _make_lesson(self) -> None:
        from contagraph.ui.classroom.lesson_maker import LessonMaker

        if self.lesson_maker is None or not self.lesson_maker.isVisible():
            if self.lesson_maker:
                self.lesson_maker.deleteLater()
            lesson = self.pages.lesson_panel.lesson
            self.lesson_maker = LessonMaker(
                self, self.document, lesson, self.pages.page_in_view, self.opener.begin_lesson
            )
        self.lesson_maker.show()
        self.lesson_maker.activateWindow()

    def createPopupMenu(self) -> QMenu:
        return QMenu(self)  # the toolbar is not for hiding

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        QTimer.singleShot(0, self, lambda: self.opener.open(paths[0]))  # the file manager waits until this returns

    def closeEvent(self, event: QCloseEvent) -> None:
        if (self.lesson_maker and not self.lesson_maker.close()) or not self.saver.may_discard():
            event.ignore()
            return
        preferences.remember_geometry(Geometry.WINDOW, self.saveGeometry())
        if self.pages.existing:
            self.pages.existing.put_away()
        self.pages.end_game()
        self.document.cancel()
        self.autosave.close()
        self.editing.release_clipboard()
        self.document.undo.blockSignals(True)  # it reports one last change as it is destroyed
