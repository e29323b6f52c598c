"""The left side: which model, its settings, the groups, and the questions to ask."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from contagraph.document import Document, Status
from contagraph.engine.base.errors import InputError
from contagraph.engine.models.table import MODELS, model_class
from contagraph.ui.kit.prompts import open_dialog
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import (
    STRETCH,
    Dropdown,
    button,
    clear,
    column,
    frame,
    row,
    scroll_into_view,
    scrolled,
    tip,
)
from contagraph.ui.workbench.groups import GroupsPanel
from contagraph.ui.workbench.models.panel import ModelPanel
from contagraph.ui.workbench.models.table import PANELS


class Sidebar(QWidget):
    """Holds the panel of the study's model, and replaces it when the model is of another class.

    It listens to the document for the panel: it has it refreshed after each edit, and hands it each refusal and
    failure.
    """

    panel_changed = Signal()
    plan_asked = Signal()
    unplaced_problem = Signal(str)  # a refusal that concerns no setting here

    def __init__(self, document: Document, view: View) -> None:
        super().__init__()
        self._document = document
        self._view = view
        self.kind = Dropdown("Model", {kind: model_class(kind).TITLE for kind in MODELS})
        self.kind.on_choice(document.switch_model)
        self._holder = column()
        self.panel: ModelPanel = self._new_panel()
        self.groups = GroupsPanel(document, view)
        self._scroll = scrolled(frame(column(self._holder, STRETCH, margin=10)))
        asks = [
            button("Compare…", self._compare, help="Keep these settings under a name, and compare them with others."),
            button("Vary…", self._sweep, help="Vary one or two settings, and see what changes: a sweep."),
            button("Fit…", self._fit, help="Estimate settings from case counts."),
        ]
        top = column(self.kind, margin=10)
        self._foot = frame(column(self.groups, row(*asks, spacing=4), margin=10))
        top.setContentsMargins(10, 8, 10, 0)
        self._foot.setProperty("role", "foot")
        layout = column(top, self._scroll, self._foot, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._show_problem)
        document.refused.connect(self._refuse)
        self._refresh()

    def scroll_to(self, key: str) -> None:
        if part := self.panel.place_of(key):
            scroll_into_view(self._scroll, part)

    def _compare(self) -> None:
        from contagraph.ui.workbench.analysis.scenarios import ScenariosDialog

        open_dialog(ScenariosDialog, self, self._document)

    def _sweep(self) -> None:
        from contagraph.ui.workbench.analysis.sweep import SweepDialog

        open_dialog(SweepDialog, self, self._document)

    def _fit(self) -> None:
        from contagraph.ui.workbench.analysis.fit import FitDialog

        open_dialog(FitDialog, self, self._document)

    def _new_panel(self) -> ModelPanel:
        clear(self._holder)
        self._built_for = type(self._document.study.model)
        panel = PANELS[self._built_for](self._document)
        panel.plan_asked.connect(self.plan_asked)
        panel.follow(self._view)
        self._holder.addWidget(panel)
        return panel

    def _rebuild(self) -> None:
        self.panel = self._new_panel()
        self.panel_changed.emit()

    def _refresh(self) -> None:
        model = self._document.study.model
        if type(model) is not self._built_for:
            self._rebuild()
        self.kind.setCurrentIndex(self.kind.findData(model.kind))
        self.kind.setToolTip(tip(model.HELP))
        self.groups.setVisible(self.panel.GROUPS and self.panel.CANVAS)
        self.panel.refresh()

    def _show_problem(self) -> None:
        if self._document.status is Status.FAILED and self._document.problem:
            self._show_beside_its_setting(self._document.problem)

    def _refuse(self, error: InputError) -> None:
        self._refresh()
        if not self._show_beside_its_setting(error):
            self.unplaced_problem.emit(error.message)

    def _show_beside_its_setting(self, error: InputError) -> bool:
        if message := self.panel.show_problem(error):
            scroll_into_view(self._scroll, message)
        return message is not None
