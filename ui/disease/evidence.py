"""Where each number of a named disease comes from."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from contagraph.engine.disease.named import Evidence, NamedDisease
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.widgets import STRETCH, button, column, frame, label, row, scrolled


@explained_in("diseases.md")
class EvidenceDialog(QDialog):
    def __init__(self, parent: QWidget, disease: NamedDisease) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{disease.name}: where its numbers come from")
        self.resize(700, 600)
        cards = scrolled(frame(column(*map(_card, disease.evidence), STRETCH, spacing=8)))
        cards.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that the keys scroll it
        close = row(STRETCH, button("Close", self.accept, "primary"))
        self.setLayout(column(label(disease.name, "large"), label(disease.about), cards, close, spacing=10, margin=14))


def _card(evidence: Evidence) -> QWidget:
    source = f"{evidence.source}\n" if evidence.source else ""
    lines = [
        label(evidence.what, "heading"),
        label(f"Used here: {evidence.used}"),
        label(f"Published: {evidence.published}"),
        label(source + evidence.checked, "muted"),
    ]
    for line in lines:
        line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return frame(column(*lines, spacing=4, margin=10), "card")
