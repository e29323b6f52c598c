"""The question that a new arrow asks: what kind of flow is it?"""

from functools import partial

from PySide6.QtWidgets import QDialog, QGridLayout, QWidget

from contagraph.engine.disease.formulas.draft import DiseaseDraft, FlowKind
from contagraph.ui.kit import theme
from contagraph.ui.kit.widgets import STRETCH, Dropdown, button, clear, column, label, row


class ArrowDialog(QDialog):
    """Once accepted, `ends` and `kind` are the answer."""

    def __init__(self, parent: QWidget, draft: DiseaseDraft, source: str | None, target: str | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("A new arrow")
        self._draft = draft
        self.kind: FlowKind | None = None
        self.source = Dropdown("From")
        self.target = Dropdown("To")
        for choice, end in ((self.source, source), (self.target, target)):
            choice.offer({name: name for name in draft.compartments} | {"": "outside"}, end or "")
            choice.activated.connect(self._list_kinds)
        self._kinds = QGridLayout()
        self._kinds.setSpacing(10)
        self._kinds.setColumnStretch(1, 1)
        question = label("What kind of arrow is it?", "heading", wrap=False)
        top = row(question, STRETCH, self.source, label("→", wrap=False), self.target)
        self.setLayout(
            column(top, self._kinds, STRETCH, row(STRETCH, button("Cancel", self.reject)), spacing=12, margin=14)
        )
        self.setMinimumWidth(round(560 * theme.current().scale))
        self._list_kinds()

    @property
    def ends(self) -> tuple[str | None, str | None]:
        return self.source.currentData() or None, self.target.currentData() or None

    def _list_kinds(self) -> None:
        clear(self._kinds)
        kinds = self._draft.kinds_of_flow(*self.ends)
        for line, (name, kind) in enumerate(kinds.items()):
            self._kinds.addWidget(button(name, partial(self._choose, kind), help=kind.rate), line, 0)
            self._kinds.addWidget(label(kind.about), line, 1)
        if not kinds:
            self._kinds.addWidget(label("The two ends must differ.", "error"), 0, 1)

    def _choose(self, kind: FlowKind) -> None:
        self.kind = kind
        self.accept()
