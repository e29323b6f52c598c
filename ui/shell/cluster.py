"""Where sweeps and random runs are computed."""

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from contagraph.document import Document
from contagraph.engine.base.cluster import cores_at
from contagraph.engine.base.job import cores
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.preferences import preferences
from contagraph.ui.kit.waiting import wait_for
from contagraph.ui.kit.widgets import STRETCH, button, column, describe, label, row


@explained_in("command.md#other-machines")
class ClusterDialog(QDialog):
    """The address belongs to this computer's settings: a study from someone else can never choose it."""

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Cluster")
        self.setMinimumWidth(480)
        self._document = document
        self.address = QLineEdit(document.scheduler or "", placeholderText="tcp://name:8786", clearButtonEnabled=True)
        describe(self.address, "Address of the scheduler")
        self.state = label(role="muted")
        self.test = button("Test", self._test)
        self.save = button("OK", self.accept, "primary")
        self.address.textChanged.connect(self._describe)
        self.address.returnPressed.connect(self.accept)
        intro = label(
            "Sweeps and random runs can be shared out by a Dask scheduler. The results are the same. "
            "Use only a scheduler that you trust: it receives your study, and can run code on this computer."
        )
        foot = row(STRETCH, button("Cancel", self.reject), self.save)
        self.setLayout(column(intro, row(self.address, self.test), self.state, STRETCH, foot, spacing=10, margin=14))
        self._describe()

    def _describe(self) -> None:
        stated = bool(self.address.text().strip())
        self.test.setEnabled(stated)
        here = f"With no address, this computer does the work, on {_cores(cores())}."
        self.state.setText("While an address is set, each study waits for Run." if stated else here)

    def _test(self) -> None:
        address = self.address.text().strip()
        count = wait_for(self, "Reaching the scheduler", lambda job: cores_at(address, job))
        if count is not None:
            self.state.setText(f"It answers, and its workers have {_cores(count)}.")

    def accept(self) -> None:
        self._document.scheduler = self.address.text().strip() or None
        preferences.scheduler = self._document.scheduler
        super().accept()


def _cores(count: int) -> str:
    return f"{count:,} cores" if count > 1 else f"{count} core"
