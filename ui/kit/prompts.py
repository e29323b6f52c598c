"""Short exchanges with the user: a message, a question, a file, a wait."""

import html
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import (
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QWidget,
)

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.jobs import Runner
from contagraph.ui.kit.glossary import Glossary
from contagraph.ui.kit.help import offer_help
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.kit.widgets import column, label, order_tabs

T = TypeVar("T")
P = ParamSpec("P")
Dialog = TypeVar("Dialog", bound=QDialog)
PATIENCE_MS = 400  # shorter waits show no dialog


def tell(parent: QWidget | None, title: str, text: str) -> None:
    ask(parent, title, text, "OK")


def ask(parent: QWidget | None, title: str, text: str, *answers: str, default: str = "") -> str:
    """The answer that was clicked. Return gives the `default`, or else the first, and Escape gives the last."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[answers.index(default) if default else 0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((answer for answer, each in zip(answers, buttons, strict=True) if each is clicked), answers[-1])


def ask_text(parent: QWidget, title: str, prompt: str, text: str, names: Sequence[str] = ()) -> str | None:
    """What was typed, trimmed; None on Cancel. It completes to one of `names`."""
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLabelText(f"<p>{html.escape(prompt)}</p>")
    dialog.setTextValue(text)
    if names and (line := dialog.findChild(QLineEdit)):
        completer = QCompleter(list(names[:50_000]), dialog)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        line.setCompleter(completer)
    dialog.resize(340, 10)
    typed = dialog.textValue().strip() if dialog.exec() else None
    dialog.deleteLater()
    return typed


def open_dialog(
    dialog_class: Callable[Concatenate[QWidget, P], Dialog], parent: QWidget, *arguments: P.args, **keywords: P.kwargs
) -> Dialog | None:
    """Make a dialog over the window of `parent`, with F1 and the glossary, and wait for it. None if it is rejected.

    Qt deletes the dialog once the caller is back in the event loop, so read its answer at once. Callers import the
    class inside their function, which keeps it and its libraries out of the launch.
    """
    dialog = dialog_class(parent.window(), *arguments, **keywords)
    order_tabs(dialog)
    offer_help(dialog)
    Glossary(dialog)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog if accepted else None


def file_name(title: str) -> str:
    return " ".join("".join(c if c.isalnum() or c in "-_" else " " for c in title[:80]).split()) or "Untitled"


def file_to_open(parent: QWidget, title: str, kinds: str = "All files (*)") -> Path | None:
    dialog = QFileDialog(parent, title, str(preferences.folder), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """`kinds` maps suffixes to words, as {".csv": "Table"}. The path that comes back has one of those suffixes."""
    filters = {f"{words} (*{suffix})": suffix for suffix, words in kinds.items()}
    dialog = QFileDialog(parent, title, str(preferences.folder), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.selectFile(file_name(name))
    path = _chosen(dialog)
    if path and path.suffix.lower() not in kinds:
        path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
        if path.exists() and ask(parent, title, f"{path.name} exists already.", "Replace", "Cancel") != "Replace":
            return None
    return path


def folder_to_fill(parent: QWidget, title: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(preferences.folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        preferences.folder = path.parent
    return path


def wait_for(parent: QWidget, title: str, work: Callable[[Job], T], cancellable: bool = True) -> list[T]:
    """Do `work` in the background while the window stays alive.

    Returns [its value]; or [] if it was cancelled, or failed with an InputError, which is then shown.
    """
    values: list[T] = []
    errors: list[InputError] = []
    dialog, loop = _Waiting(parent, title, cancellable), QEventLoop()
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
    for error in errors:
        tell(parent, title, str(error))
    return values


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
