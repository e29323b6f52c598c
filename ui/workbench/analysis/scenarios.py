"""Keeping settings under a name, to compare them with others."""

from PySide6.QtWidgets import QDialog, QLayout, QLineEdit, QWidget

from contagraph.document import Document
from contagraph.engine.analysis.comparison import scenario_study
from contagraph.engine.base.errors import InputError
from contagraph.engine.network.network import Network
from contagraph.engine.study.scenario import Scenario
from contagraph.engine.study.study import Study
from contagraph.ui.kit.grids import ColumnsView
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.widgets import STRETCH, Dropdown, button, column, describe, label, row


@explained_in("compare.md")
class ScenariosDialog(QDialog):
    """Each button edits the study at once, as one undo step."""

    def __init__(self, parent: QWidget | None, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare scenarios")
        self.resize(600, 400)
        self._document = document
        self.name = QLineEdit(placeholderText="A name, such as No masks")
        describe(self.name, "Name of the scenario")
        self.keep = button("Keep the present settings", self._keep, "primary")
        self.name.returnPressed.connect(self._keep)
        self.table = ColumnsView("Scenarios")
        self.table.setSelectionBehavior(self.table.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(self.table.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.restore = button("Make it the present one", self._restore, help="Put its settings back in the window.")
        self.remove = button("Remove", self._remove)
        self.problem = label(role="error")
        groups = document.study.network.group_names
        self.group = Dropdown("Group to close", {name: name for name in groups[:1000]})
        self.close_group = button("Add as a scenario", self._close_group)
        closing = row(
            label("Or see what happens if this group has no contacts:", wrap=False), self.group, self.close_group
        )
        closing.setStretch(1, 1)
        intro = label(
            "Keep the present settings under a name. Then change anything, even the network: "
            "the Compare tab shows the scenarios together.",
            "muted",
        )
        foot = row(self.restore, self.remove, STRETCH, button("Close", self.accept))
        parts: list[QWidget | QLayout] = [
            row(self.name, self.keep),
            *([closing] if groups else []),
            self.table,
            self.problem,
            foot,
        ]
        self.setLayout(column(intro, *parts, spacing=10, margin=14))
        self._refresh()

    @property
    def _scenarios(self) -> dict[str, Scenario]:
        return dict(self._document.study.scenarios or {})

    def _refresh(self) -> None:
        scenarios = self._scenarios
        model = self._document.study.model
        differences = [scenario.described(model) for scenario in scenarios.values()]
        columns = {"Name (double-click to rename)": list(scenarios), "How it differs from the present": differences}
        self.table.fill(columns, setters={next(iter(columns)): self._rename})
        self._enable()

    def _chosen(self) -> str | None:
        return next((list(self._scenarios)[k] for k in self.table.selected_rows()), None)

    def _enable(self) -> None:
        for each in (self.restore, self.remove):
            each.setEnabled(self._chosen() is not None)

    def _save(self, label: str, scenarios: dict[str, Scenario]) -> None:
        self.problem.clear()
        self._document.edit(label, self._document.study.edited({"scenarios": scenarios}))
        self._refresh()

    def _is_free(self, name: str) -> bool:
        self.problem.setText(f"There is a scenario “{name}” already." if name in self._scenarios else "")
        return name not in self._scenarios

    def _keep(self) -> None:
        numbered = (f"Scenario {k + 1}" for k in range(len(self._scenarios) + 1))
        name = self.name.text().strip() or next(name for name in numbered if name not in self._scenarios)
        if self._is_free(name):
            self._save("Keep a scenario", self._scenarios | {name: Scenario.keeping(self._document.study.model)})
            self.accept()

    def _close_group(self) -> None:
        group = self.group.currentData()
        if self._is_free(name := self.name.text().strip() or f"{group} closed"):
            self._save("Add a scenario", self._scenarios | {name: Scenario.parse({"network": {"close": [group]}})})
            self.name.clear()

    def _rename(self, place: int, name: str) -> None:
        if name and self._is_free(name):
            named = enumerate(self._scenarios.items())
            self._save("Rename a scenario", {name if k == place else old: each for k, (old, each) in named})

    def _remove(self) -> None:
        self._save(
            "Remove a scenario", {name: each for name, each in self._scenarios.items() if name != self._chosen()}
        )

    def _restore(self) -> None:
        study = self._document.study
        name = self._chosen() or ""
        try:
            other = scenario_study(study, name)
            scenarios = {key: _frozen(scenario_study(study, key), other.network) for key in self._scenarios}
            restored = study.edited({"model": other.model, "network": other.network, "scenarios": scenarios})
        except InputError as error:
            self.problem.setText(str(error))
            return
        self._document.edit(f"Go back to “{name}”", restored)
        self.accept()


def _frozen(study: Study, network: Network) -> Scenario:
    """A scenario that stays what it is when the present settings are replaced."""
    return Scenario(study.model.to_json(), None if study.network.behaves_like(network) else study.network, kept=True)
