"""Opening a network file: a preview, in which each guess can be seen and corrected."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QTabWidget, QWidget

from contagraph.engine.base.wording import counted
from contagraph.engine.formats.networks.import_request import Reading, Request, fulfil
from contagraph.engine.formats.options import Ambiguous, ReadOptions
from contagraph.engine.network.network import Network
from contagraph.jobs import Runner
from contagraph.ui.importing.network_form import ImportForm
from contagraph.ui.importing.table_preview import LINK_ROLES, ROSTER_ROLES, TablePreview
from contagraph.ui.kit import theme
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.prompts import open_dialog
from contagraph.ui.kit.widgets import (
    STRETCH,
    OkCancel,
    ProblemLabel,
    button,
    clear,
    column,
    frame,
    label,
    row,
    scrolled,
)

MOST_NOTES = 30


def import_network(
    parent: QWidget, path: Path | None = None, text: str | None = None, shape: str | None = None
) -> Network | None:
    """The network in a file or a pasted text, as the user lets it be read. None if they cancel."""
    dialog = open_dialog(ImportDialog, parent, path, text, shape)
    return dialog.network if dialog else None


@explained_in("open.md")
class ImportDialog(QDialog):
    """For a file, or for `text` from the clipboard. Once accepted, `network` is what to open.

    The form holds the request. Each change of it starts a reading in the background, and the reading fills the form,
    the previews and the notes, also if it failed halfway. Open is enabled only while `network` is of the present
    request.
    """

    def __init__(
        self, parent: QWidget | None, path: Path | None = None, text: str | None = None, shape: str | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}" if path else "Import from the clipboard")
        self.network: Network | None = None
        self._last: Reading | None = None
        self.form = ImportForm(Request(path or text or "", options=ReadOptions(shape=shape)))
        self.links = TablePreview("The file", LINK_ROLES)
        self.roster = TablePreview("The roster", ROSTER_ROLES)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.links, "File")
        self.tabs.addTab(self.roster, "Roster")
        self.tabs.setTabVisible(1, False)
        self.counts = label(role="large")
        self.problem = ProblemLabel()
        self.notes = label()
        for message in (self.problem, self.notes):
            message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.answers = row()
        self._busy = QProgressBar(maximum=0)
        buttons = OkCancel(self, self.accept, "Open")
        self.open_button = buttons.ok
        self._arrange(buttons)

        self.runner = Runner(self)
        self.runner.produced.connect(self._show)
        self.runner.failed.connect(lambda error: self.problem.say(str(error)))
        self.runner.ended.connect(self._busy.hide)
        self.finished.connect(self.runner.cancel)
        self.form.changed.connect(self._read)
        self.form.mistyped.connect(self.problem.say)
        self.links.roles_chosen.connect(partial(self.form.state, "columns"))
        self.roster.roles_chosen.connect(partial(self.form.state, "groups_columns"))
        self.counts.setText("Reading…")
        self._read()

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        scale = theme.current().scale
        side = scrolled(self.form)
        side.setFixedWidth(round(300 * scale))
        outcome = scrolled(frame(column(self.counts, self.problem, self.answers, self.notes, STRETCH)))
        left = column(self.tabs, outcome, spacing=10)
        left.setStretch(0, 4)
        left.setStretch(1, 2)
        self._busy.setFixedWidth(160)
        self.setLayout(column(row(left, side, spacing=16), row(self._busy, STRETCH, buttons), margin=14))
        self.resize(round(980 * scale), round(560 * scale))

    def _read(self) -> None:
        request = self.form.request
        last = self._last
        self.network = None
        self.open_button.setEnabled(False)
        self._busy.show()
        self.runner.start(lambda job: [_counted(fulfil(request, last))])

    def _show(self, reading: Reading) -> None:
        self._last = reading
        self.network = reading.network
        self.open_button.setEnabled(self.network is not None)
        self.form.show_reading(reading)
        self._show_previews(reading)
        error = reading.error
        network = reading.network
        doubt = isinstance(error, Ambiguous)
        self.counts.setText(
            _in_words(network) if network is not None else "Which is meant?" if doubt else "This cannot be read yet"
        )
        self.problem.say(error.message if error else "")
        clear(self.answers)
        if isinstance(error, Ambiguous):
            choices = (button(words[:40], partial(self.form.state, error.key, v)) for words, v in error.choices.items())
            self.answers.addLayout(column(*choices) if len(error.choices) > 3 else row(*choices))
            self.answers.addStretch(1)
        notes = list(dict.fromkeys(reading.found.notes if network is None else network.notes))
        self.notes.setText("\n".join(f"•  {note}" for note in notes[:MOST_NOTES]))

    def _show_previews(self, reading: Reading) -> None:
        found = reading.found
        stated = reading.request.options
        self.tabs.setTabText(0, found.kind or "File")
        if found.table is None:
            self.links.show_links(reading.links)
        else:
            roles = found.roles or stated.columns or ()
            self.links.show_table(found.table, None if found.is_matrix else roles)
        self.tabs.setTabVisible(1, found.roster is not None)
        self.tabs.setTabVisible(0, stated.shape != "people" or found.roster is None)
        if found.roster is not None:
            self.roster.show_table(found.roster, found.roster_roles or stated.groups_columns or ())
            if reading.error:
                self.tabs.setCurrentIndex(1)


def _counted(reading: Reading) -> Reading:
    """Counting the pairs sorts every link, so it is done here, in the background, and remembered."""
    if reading.network is not None:
        _ = reading.network.pairs
    return reading


def _in_words(network: Network) -> str:
    if not len(network.source):
        return (
            f"{counted(len(network), 'person', 'people')}  ·  {counted(len(network.group_names), 'group')}  ·  no links"
        )
    links = counted(len(network.source), "one-way link" if network.directed else "link")
    if len(network.source) != network.pairs:
        links += f" between {counted(network.pairs, 'pair')}"
    parts = [counted(len(network), "node"), links, counted(len(network.group_names), "group")]
    return "  ·  ".join([*parts, f"mean weight {network.weight.mean():,.4g}"])
