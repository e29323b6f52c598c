"""Short exchanges with the user: a message, a question, a dialog, a file."""

import html
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCompleter,
    QDialog,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from contagraph.ui.kit.glossary import Glossary
from contagraph.ui.kit.help import offer_help
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.kit.widgets import order_tabs

T = TypeVar("T")
P = ParamSpec("P")
Dialog = TypeVar("Dialog", bound=QDialog)


def tell(parent: QWidget | None, title: str, text: str) -> None:
    ask(parent, title, text, {None: "OK"})


def ask(parent: QWidget | None, title: str, text: str, answers: Mapping[T, str], default: T | None = None) -> T:
    """Show a button for each answer, with its words, and return the answer that was chosen.

    Return gives the `default`, or else the first answer. Escape gives the last, so that one must do no harm.
    """
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {answer: box.addButton(words, QMessageBox.ButtonRole.ActionRole) for answer, words in answers.items()}
    order = list(answers)
    box.setDefaultButton(buttons[order[0] if default is None else default])
    box.setEscapeButton(buttons[order[-1]])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((answer for answer, button in buttons.items() if button is clicked), order[-1])


def confirm(parent: QWidget | None, title: str, text: str, yes: str, default: bool = True) -> bool:
    """Whether the button with the words `yes` was chosen, and not Cancel."""
    return ask(parent, title, text, {True: yes, False: "Cancel"}, default)


class Unsaved(Enum):
    """What to do with work that is not saved."""

    SAVE = auto()
    DISCARD = auto()
    CANCEL = auto()


def may_drop(parent: QWidget, title: str, text: str, discard: str, save: Callable[[], bool]) -> bool:
    """Ask about unsaved work. True once `save` has succeeded, or the button with the words `discard` was chosen."""
    answer = ask(parent, title, text, {Unsaved.SAVE: "Save", Unsaved.DISCARD: discard, Unsaved.CANCEL: "Cancel"})
    if answer is Unsaved.SAVE:
        return save()
    return answer is Unsaved.DISCARD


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
    """A title as a name that every system takes."""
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
        if path.exists() and not confirm(parent, title, f"{path.name} exists already.", "Replace"):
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
