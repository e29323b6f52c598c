"""What the result means, in words; and what is wrong, with the fix as a button."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from contagraph.document import Document, Status
from contagraph.engine.results.result import Note
from contagraph.ui.kit.widgets import STRETCH, button, clear, column, frame, label, row
from contagraph.ui.plots.headline import AttackRates

MOST_NOTES = 8


class Summary(QFrame):
    """It follows the document's result. The cards of notes are made again only when their texts change, or they would
    flicker.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setProperty("role", "paper")
        self._document = document
        self.attack_rates = AttackRates(document)
        self._notes: list[Note] = []
        self._warnings = column(spacing=4)
        self._remarks = column(spacing=4)
        self.words = label()
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._about = label(role="muted")
        self.setLayout(
            column(
                self.attack_rates, self._warnings, self.words, self._remarks, self._about, STRETCH, spacing=8, margin=10
            )
        )
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        result = self._document.result
        self._about.setText(document.study.description)
        self.words.setText(" ".join(result.words) if result else "")
        self.words.setVisible(bool(self.words.text()))
        notes = list(result.notes[:MOST_NOTES]) if result else []
        failed = document.status is Status.FAILED
        if failed and document.problem:
            notes.insert(0, Note(document.problem.message, document.problem.fix))
        before = self._notes
        self._notes = notes
        if [note.text for note in notes] != [note.text for note in before]:
            clear(self._warnings)
            clear(self._remarks)
            for place, note in enumerate(notes):  # what asks for action stands before the answer, and the rest after
                (self._warnings if note.fix or failed else self._remarks).addWidget(self._card(note, place))

    def _card(self, note: Note, place: int) -> QWidget:
        fixes = [row(button(note.fix.label, partial(self._mend, place)), STRETCH)] if note.fix else []
        return frame(column(label(note.text), *fixes, margin=8), "note")

    def _mend(self, place: int) -> None:
        if fix := self._notes[place].fix:
            self._document.accept(fix)
