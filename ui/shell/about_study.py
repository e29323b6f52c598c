"""A study's title, description and seed."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.ui.kit.widgets import OkCancel, column, label


class StudyDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Title and seed")
        self.resize(480, 300)
        self._document = document
        study = document.study
        self.title = QLineEdit(study.title)
        self.seed = QLineEdit(str(study.seed))
        self.description = QPlainTextEdit(study.description, tabChangesFocus=True)
        self.problem = label(role="error")
        form = QFormLayout()
        for name, field in {"Title": self.title, "Description": self.description, "Seed": self.seed}.items():
            field.setAccessibleName(name)
            form.addRow(name, field)
        form.addRow("", label("The seed fixes every random draw: the same seed gives the same results.", "muted"))
        buttons = OkCancel(self, self._save)
        self.setLayout(column(form, self.problem, buttons, margin=14))

    def _save(self) -> None:
        keys = {"title": self.title.text(), "description": self.description.toPlainText(), "seed": self.seed.text()}
        try:
            self._document.edit("Change the title or seed", self._document.study.edited(keys))
        except InputError as error:
            self.problem.setText(str(error))
        else:
            self.accept()
