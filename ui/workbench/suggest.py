"""Suggest groups, show what they would cost, and adopt them as one undo step."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QRadioButton, QWidget

from contagraph.document import Document
from contagraph.engine.analysis.suggestions import WAYS, Suggestion, suggestion
from contagraph.engine.base.job import Job
from contagraph.engine.grouping.ways import BEST, WITHIN
from contagraph.engine.models.condensable import Condensable
from contagraph.engine.models.resistive.settings import Resistive
from contagraph.engine.network import layout
from contagraph.engine.study.study import Study
from contagraph.ui.canvas.preview import PreviewDialog, drawable
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.widgets import STRETCH, Dropdown, column, describe, label

CROWDED = 100  # among more nodes than this, groups can be seen only when they are laid out apart


@explained_in("groups.md#finding-groups")
class SuggestDialog(PreviewDialog):
    """Each choice finds groups in the background. A model that cannot be condensed gets only the ways that go by the
    network.
    """

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Suggest groups", "Use these groups")
        self._document = document
        network = document.network
        self._found: Suggestion | None = None
        measured = isinstance(document.study.model, Condensable)
        self.ways = {key: QRadioButton(way.label) for key, way in WAYS.items() if measured or way.by_network}
        model = document.study.model
        fixed = len(model.fixed) if isinstance(model, Resistive) else 0  # each such node is a group of its own
        self._settings: dict[str, Any] = {
            "best": fixed + min(max(len(network.group_names), 3), 20),
            "within": 0.03,
            "attribute": next(iter(network.attributes), ""),
        }
        self.best = NumberField(BEST, partial(self._set, "best"))
        self.within = NumberField(WITHIN, partial(self._set, "within"))
        self.attribute = Dropdown("Attribute", {name: name for name in network.attributes})
        self.attribute.on_choice(partial(self._set, "attribute"))
        self._help = label(role="muted")
        self.rearrange = QCheckBox("Move each group together")
        self.rearrange.setEnabled(drawable(network))
        self.rearrange.setChecked(len(network) > CROWDED and drawable(network))
        self.rearrange.clicked.connect(self._suggest)
        next(iter(self.ways.values())).setChecked(True)
        for key, choice in self.ways.items():
            describe(choice, WAYS[key].label, WAYS[key].help)
            choice.toggled.connect(lambda checked: self._suggest() if checked else None)
        if not network.attributes:
            self.ways["attribute"].setEnabled(False)
            describe(
                self.ways["attribute"], WAYS["attribute"].label, "Read a roster with more columns to get attributes."
            )
        ways = column(*self.ways.values(), spacing=7)
        settings = self.best, self.within, self.attribute
        self.arrange(column(ways, self._help, *settings, STRETCH, self.rearrange, spacing=12), lines=3)
        self._suggest()

    def _set(self, way: str, value: Any, gesture: object = None) -> None:
        self._settings[way] = value
        self._suggest()

    def _suggest(self) -> None:
        way = next(key for key, choice in self.ways.items() if choice.isChecked())
        self._help.setText(WAYS[way].help)
        self.attribute.setVisible(way == "attribute")
        for key, field in ("best", self.best), ("within", self.within):
            field.setVisible(way == key)
            field.show_value(self._settings[key])
        study = self._document.study
        self.work_out(
            partial(_placed, study, way, self._settings.get(way), self.rearrange.isChecked()), Job(study.seed)
        )

    def take(self, outcome: Suggestion) -> None:
        self._found = outcome
        self.preview.show_network(outcome.network)
        self.words.setText("\n".join(outcome.words))

    def accept(self) -> None:
        if found := self._found:
            self._document.edit(found.offer.label, partial(self._adopted, found))
        super().accept()

    def _adopted(self, found: Suggestion) -> Study:
        study = self._document.study.accepting(found.offer)
        return study.with_network(found.network) if self.rearrange.isChecked() else study


def _placed(study: Study, way: str, setting: Any, rearrange: bool, job: Job) -> Suggestion:
    found = suggestion(study.model, study.used_network, way, setting, job)
    if not rearrange:
        return found
    unplaced = replace(found.network, positions=found.network.positions * float("nan"))
    return found._replace(network=layout.laid_out(unplaced))
