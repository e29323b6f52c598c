"""An error that nobody foresaw: say so, keep the study, and hand over the details."""

import platform
import sys
import traceback
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from contagraph import __version__
from contagraph.ui.kit.widgets import STRETCH, button, column, label, row


class CrashDialog(QDialog):
    def __init__(self, parent: QWidget, error: BaseException) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self.resize(620, 380)
        about = f"Contagraph {__version__}, Python {platform.python_version()}, {platform.platform()}\n\n"
        self.details = QPlainTextEdit(about + "".join(traceback.format_exception(error)), readOnly=True)
        self.details.setAccessibleName("Details")
        copy = button("Copy the details", lambda: QApplication.clipboard().setText(self.details.toPlainText()))
        text = "This is a fault in Contagraph, not in your work. Your study is still open, and you can save it."
        foot = row(copy, STRETCH, button("Carry on", self.accept, "primary"))
        self.setLayout(column(label(text), self.details, foot, spacing=10, margin=14))


def catch_errors(window: QWidget) -> None:
    """Let an uncaught error open a dialog over the window: once for each error, and one at a time."""
    seen: set[tuple[type[BaseException], str]] = set()

    def show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if sys.stderr:
            traceback.print_exception(error)
        # A fault in drawing comes back with every frame, and must not keep the user from saving.
        repeated = (kind, str(error)) in seen
        showing = any(d.isVisible() for d in window.findChildren(CrashDialog))
        seen.add((kind, str(error)))
        if not repeated and not showing:
            QTimer.singleShot(0, window, CrashDialog(window, error).show)

    sys.excepthook = show
