"""What the dialogs of a sweep and a fit share: they set one key of the study, and run it."""

from typing import Any

from PySide6.QtWidgets import QDialog, QLayout, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.study.study import Study
from contagraph.ui.kit.widgets import STRETCH, button, column, label, row


class QuestionDialog(QDialog):
    """A subclass makes its widgets, hands them to `fill`, and reads them in `question`.

    The study is edited only once `check` has passed, so a mistake is shown here and the dialog stays open.
    """

    def __init__(self, parent: QWidget | None, document: Document, key: str, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.document = document
        self._key = key
        self.problem = label(role="error")
        self.go = button(f"Run the {key}", self.accept, "primary")
        self.remove = button(f"Remove the {key}", self._remove)
        self.remove.setEnabled(document.study.value(key) is not None)

    def fill(self, *content: QWidget | QLayout | None) -> None:
        foot = row(self.remove, STRETCH, button("Cancel", self.reject), self.go)
        self.setLayout(column(*content, self.problem, foot, spacing=10, margin=14))

    def question(self) -> Any:
        """The key's new value. Raises InputError."""
        raise NotImplementedError

    def check(self, study: Study) -> None:
        """Raise InputError if the question cannot be answered."""
        raise NotImplementedError

    def accept(self) -> None:
        self.go.setFocus()  # a number that is still being typed is taken
        try:
            study = self.document.study.edited({self._key: self.question()})
            self.check(study)
        except InputError as error:
            self.problem.setText(error.message)
            return
        self.document.edit(self.windowTitle(), study)
        self.document.run()
        super().accept()

    def _remove(self) -> None:
        self.document.edit(f"Remove the {self._key}", self.document.study.edited({self._key: None}))
        super().accept()
