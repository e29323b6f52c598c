"""Fixtures that drive the real window with clicks and keys."""

import gc
import os
import threading
import time

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMainWindow,
    QMenu,
    QStyle,
    QStyleOptionComboBox,
    QTabBar,
    QWidget,
)

from contagraph import Study, examples
from contagraph.document import Status
from contagraph.ui.kit.preferences import PageKind, preferences
from contagraph.ui.shell.window import Window

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE = 120_000  # the first run of a method compiles it
DASK_THREADS = ("IO loop", "Dask-", "Profile", "asyncio_")  # Dask keeps these for the life of the process
PROJECTOR = (1024, 700)


def _text_of(widget):
    if isinstance(widget, QComboBox):
        return widget.currentText()
    if isinstance(widget, QTabBar):
        return " ".join(map(widget.tabText, range(widget.count())))
    return widget.text() if isinstance(widget, QLabel | QAbstractButton | QLineEdit) else ""


def _is_cut(widget):
    """Sideways by what it is in, or by being smaller than its words. A panel may scroll up and down."""
    if not widget.height() or isinstance(widget.parent(), QTabBar):
        return False
    outer = widget
    while not outer.isWindow() and (outer := outer.parentWidget()):
        if not outer.height():  # folded away
            return False
        left = widget.mapTo(outer, QPoint()).x()
        if left < -1 or left + widget.width() > outer.width() + 1:
            return True
    width_of = widget.fontMetrics().horizontalAdvance
    if isinstance(widget, QComboBox):
        option = QStyleOptionComboBox()
        widget.initStyleOption(option)
        field = widget.style().subControlRect(QStyle.CC_ComboBox, option, QStyle.SC_ComboBoxEditField, widget)
        return width_of(widget.currentText()) > field.width()
    if isinstance(widget, QLineEdit):  # of a number; other text scrolls as it is typed
        return isinstance(widget.parent(), QAbstractSpinBox) and width_of(widget.text()) > widget.width()
    if isinstance(widget, QLabel) and widget.wordWrap():
        words = widget.text().split() if widget.textFormat() == Qt.TextFormat.PlainText else []
        too_low = widget.heightForWidth(widget.width()) > widget.height() + 1
        return too_low or max(map(width_of, words), default=0) > widget.width()
    return widget.sizeHint().width() > widget.width() + 1


class User:
    """Does what a person would, and nothing else."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document
        self._answers, self._failures, self._answered = [], [], []
        self._watch = QTimer(interval=10)
        self._watch.timeout.connect(self._answer_next)
        self._watch.start()

    @property
    def bench(self):
        return self.window.pages.page

    def open(self, study):
        """An example's name, the keys of a study, or a Study: in the workbench."""
        preferences.page = PageKind.WORKBENCH
        if isinstance(study, str):
            self.window.opener.open_example(examples.FOLDER / f"{study}.json")
        else:
            self.window.pages.open_study(study if isinstance(study, Study) else Study(**study))
        return self.result()

    def result(self):
        """Wait for the layout and the run."""
        self.qtbot.waitUntil(lambda: not self.bench.arranger.runner.busy, timeout=PATIENCE)
        self.qtbot.waitUntil(lambda: self.document.status is not Status.RUNNING, timeout=PATIENCE)
        return self.document.result

    def answer(self, *handlers):
        """Each handler is called with the next dialog that opens, and must close it. Text clicks that button."""
        self._answers += handlers

    def pick_file(self, path):
        def pick(dialog):
            assert isinstance(dialog, QFileDialog)
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        self.answer(pick)

    def _answer_next(self):
        dialog = QApplication.activeModalWidget()
        if not self._answers or dialog is None or dialog in self._answered or type(dialog).__name__ == "_Waiting":
            return
        self._answered.append(dialog)
        handler = self._answers.pop(0)
        QTimer.singleShot(0, lambda: self._handle(handler, dialog))

    def _handle(self, handler, dialog):
        QApplication.processEvents()  # on Windows a timer can come before the dialog has the keyboard's focus
        try:
            self.press(handler, dialog) if isinstance(handler, str) else handler(dialog)
        except BaseException as error:
            self._failures.append(error)
            dialog.reject()

    def click(self, widget):
        assert widget.isEnabled()
        self.qtbot.mouseClick(widget, LEFT, pos=QPoint(min(8, widget.width() // 2), widget.height() // 2))

    def press(self, text, within=None):
        """Click the visible button with this text or accessible name."""
        buttons = (within or self.window).findChildren(QAbstractButton)
        found = [b for b in buttons if b.isVisible() and text in (b.text().replace("&", ""), b.accessibleName())]
        assert found, f"no button “{text}” among {[b.text() for b in buttons if b.isVisible()]}"
        self.click(found[0])

    @property
    def commands(self):
        """The menus' actions by their words, without the step that Undo and Redo name."""
        menus = self.window.menuBar().findChildren(QMenu)
        return {action.text().partition(": ")[0]: action for menu in menus for action in menu.actions()}

    def menu(self, text):
        action = self.commands[text]
        assert action.isEnabled(), f"“{text}” is disabled"
        menu = next(m for m in self.window.menuBar().findChildren(QMenu) if action in m.actions())
        menu.popup(self.window.pos())
        self.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def choose(self, combo, text):
        place = combo.findText(text)
        assert place >= 0, f"no “{text}” among {[combo.itemText(k) for k in range(combo.count())]}"
        while combo.currentIndex() != place:
            before = combo.currentIndex()
            self.qtbot.keyClick(combo, Qt.Key.Key_Down if before < place else Qt.Key.Key_Up)
            assert combo.currentIndex() != before

    def type(self, box, text):
        box.setFocus()
        box.selectAll()
        self.qtbot.keyClick(box, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(box, text)
        self.qtbot.keyClick(box, Qt.Key.Key_Return)

    def spot(self, node):
        """Where a named node is on the canvas; a pair of numbers is a spot already."""
        canvas = self.bench.canvas
        x, y = canvas.picture().points[canvas.network.index[node]] if isinstance(node, str) else np.asarray(node)
        return QPoint(round(x), round(y))

    def stroke(self, *nodes, tool=None, keys=PLAIN):
        """Press on the first, move over the others, and let go."""
        if tool:
            self.press(tool, self.window.toolbar)
        canvas, spots = self.bench.canvas, [self.spot(node) for node in nodes]
        self.qtbot.mousePress(canvas, LEFT, keys, spots[0])
        for spot in spots[1:]:
            self.qtbot.mouseMove(canvas, spot)
        self.qtbot.mouseRelease(canvas, LEFT, keys, spots[-1])

    def open_card(self, topic, title):
        """From the start page."""
        if self.window.pages.currentWidget() is not self.window.start:
            self.menu("Start page")
        self.press(topic)
        cards = self.window.start.cards
        (item,) = cards.findItems(title, Qt.MatchFlag.MatchExactly)
        cards.scrollToItem(item)
        self.qtbot.mouseClick(cards.viewport(), LEFT, pos=cards.visualItemRect(item).center())

    def use_projector(self):
        """1024 by 768 pixels, less a title bar and a task bar."""
        self.window.resize(*PROJECTOR)

    def texts(self, within=None):
        """All that the visible labels, buttons and boxes say."""
        widgets = (within or self.window).findChildren(QWidget)
        return [text for widget in widgets if widget.isVisible() and (text := _text_of(widget))]

    def clipped(self, within=None):
        """The texts that are cut off; and the window itself, if it is too large for a projector."""
        within = within or self.window
        window = within.window()
        presented = not isinstance(window, QMainWindow | QDialog)
        most = (1024, 768) if presented else PROJECTOR
        if presented:  # the screen of the tests has another size
            window.resize(*most)
        for _ in range(3):  # a layout asks its parent's for room only afterwards
            QApplication.processEvents()
        needed = window.size()
        found = [f"the window, {needed.toTuple()}"] if needed.width() > most[0] or needed.height() > most[1] else []
        widgets = [widget for widget in within.findChildren(QWidget) if widget.isVisible() and _text_of(widget)]
        return found + [_text_of(widget) for widget in widgets if _is_cut(widget)]

    def finish(self):
        self._watch.stop()
        if self._failures:
            raise self._failures[0]
        assert not self._answers, "a dialog that was expected never opened"


@pytest.fixture(scope="session", autouse=True)
def text_font(qapp):
    """Off the screen, Qt on Windows takes the first font in the alphabet, which may be one of icons."""
    if os.name == "nt":
        qapp.setFont(QFont(["Segoe UI", "Liberation Sans"]))


@pytest.fixture(autouse=True)
def nothing_leaks(qapp):
    """A test leaves no widget and no thread behind."""
    widgets, threads = set(qapp.topLevelWidgets()), set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - threads:
        if thread.name.startswith(DASK_THREADS):
            continue
        while thread in threading.enumerate() and not thread.is_alive():
            time.sleep(0.001)  # it is listed already, but cannot be joined until it has started
        thread.join(PATIENCE / 1000)  # a cancelled job stops at its next check
        assert not thread.is_alive(), f"the thread “{thread.name}” still runs"

    def leaked():
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        return [repr(widget) for widget in qapp.topLevelWidgets() if widget not in widgets and not widget.parent()]

    if leaked():
        gc.collect()
    assert not leaked(), ", ".join(leaked())


@pytest.fixture
def user(qtbot, nothing_leaks):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    gc.disable()  # as in the program: widgets are collected on this thread only
    window = Window()
    window.show()
    qtbot.waitExposed(window)
    window.activateWindow()
    user = User(qtbot, window)
    yield user
    window.document.undo.setClean()
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    user.finish()
