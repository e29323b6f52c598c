"""The disease editor: a diagram with its equations beside it, and the rates and numbers below."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHBoxLayout, QLabel, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter
from contagraph.engine.disease.formulas.disease import FormulaDisease
from contagraph.engine.disease.formulas.draft import DiseaseDraft, DraftFlow
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.study.ageing import PER_YEAR
from contagraph.ui.disease.arrow import ArrowDialog
from contagraph.ui.disease.diagram import HELP, Diagram
from contagraph.ui.disease.flows import FlowRow
from contagraph.ui.kit import theme
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberBox
from contagraph.ui.kit.prompts import ask_text, open_dialog
from contagraph.ui.kit.widgets import (
    STRETCH,
    OkCancel,
    button,
    clear,
    column,
    describe,
    frame,
    icon_button,
    label,
    row,
    scroll_into_view,
    scrolled,
)

SIDE = 330  # pixels


@explained_in("change-the-disease.md#draw-your-own-equations")
class DiseaseDialog(QDialog):
    """Edits a draft, which may be wrong for a while. The study changes only on OK, in one undo step.

    The diagram and the rows share that draft. After a change of its compartments or flows the rows are made again
    (`_rebuild`); after typing they are only checked (`_check`), so that the keyboard's focus stays.
    """

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Draw the disease")
        model = document.model_as(Communities)
        assert isinstance(model.disease, FormulaDisease)
        self._document = document
        self._model = model
        self._disease = model.disease
        self.draft = draft = DiseaseDraft.of(model.disease)
        self.rows: list[FlowRow] = []
        self.diagram = Diagram(draft)
        self.problem = label(role="error")
        self.equations = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, alignment=Qt.AlignmentFlag.AlignTop)
        self.equations.setFont(theme.font(15))
        self._flows = column(spacing=3)
        self._parameters = column(spacing=3)
        self._compartments = column(spacing=3)
        self._listed: list[str] = []
        buttons = OkCancel(self, self._save)
        self.ok = buttons.ok
        self.diagram.drawn.connect(self._add_flow)
        self.diagram.picked.connect(self._reveal)
        self.diagram.opened.connect(self._name)
        self.diagram.deleted.connect(self._remove)
        self._arrange(buttons)
        self._rebuild()

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        draft = self.draft
        scale = theme.current().scale
        extras: dict[str, Callable[[], None]] = {
            "Births and deaths": draft.add_vital_flows,
            "Waning immunity": draft.add_waning,
            "Vaccination": draft.add_vaccination,
            "Seasons": partial(draft.add_seasons, PER_YEAR[self._model.unit]),
        }
        adders = row(
            label("Add", "heading", wrap=False),
            button("Compartment…", partial(self._name, None)),
            button("Flow", lambda: self._add_flow(draft.compartments[-1], None)),
            *(button(name, partial(self._change, add)) for name, add in extras.items()),
            STRETCH,
        )
        equations = scrolled(frame(column(label("Equations", "heading"), self.equations, STRETCH, margin=4)))
        travel = row(label("Compartments", "heading"), STRETCH, label("travel, times the usual", "muted", wrap=False))
        numbers = column(
            label("Parameters", "heading"), self._parameters, travel, self._compartments, STRETCH, margin=4
        )
        self._flow_area = flows = scrolled(
            frame(column(label("Flows, in people per unit of time", "heading"), self._flows, STRETCH, margin=4))
        )
        top = row(self.diagram, equations, spacing=10)
        bottom = row(flows, side := scrolled(frame(numbers)), spacing=10)
        for widget in (equations, side):
            widget.setFixedWidth(round(SIDE * scale))
        foot = row(self.problem, buttons)
        foot.setStretch(0, 1)
        whole = column(top, label(HELP, "muted"), adders, bottom, foot, margin=12)
        whole.setStretch(0, 1)
        whole.setStretch(3, 1)
        self.setLayout(whole)
        self.resize(round(1020 * scale), round(640 * scale))

    def _change(self, change: Callable[[], object]) -> None:
        try:
            change()
        except InputError as error:
            self.problem.setText(error.message)
        else:
            self._rebuild()

    def _rebuild(self) -> None:
        clear(self._flows)
        self.rows = [FlowRow(self.draft, flow, self._remove) for flow in self.draft.flows]
        for flow_row in self.rows:
            flow_row.edited.connect(self._check)
            self._flows.addWidget(flow_row)
        clear(self._compartments)
        for name in self.draft.compartments:
            line = self._number(self.draft.travels, name, f"Travel of {name}", 0)
            line.insertWidget(2, self._people_box(name))
            line.insertSpacing(3, 8)
            line.addWidget(icon_button("pencil-outline", f"Rename {name}", partial(self._name, name)))
            line.addWidget(icon_button("close", f"Remove {name}", partial(self._remove, name)))
            self._compartments.addLayout(line)
        self._check()

    def _people_box(self, name: str) -> QCheckBox:
        box = QCheckBox("Not people")
        describe(
            box, f"{name} is not people", "A running count, a reservoir or vectors: outside N and the share infected."
        )
        box.setChecked(name in self.draft.not_people)
        box.setEnabled(name != self.draft.compartments[0])
        box.clicked.connect(lambda checked: self._change(partial(self.draft.mark, name, not checked)))
        return box

    def _number(self, values: dict[str, Any], name: str, title: str, low: float | None = None) -> QHBoxLayout:
        box = NumberBox(Parameter(title, "", low=low))
        varies = isinstance(values[name], dict)
        box.set_value(None if varies else values[name], "varies" if varies else "")
        box.entered.connect(partial(values.__setitem__, name))
        box.entered.connect(self._check)
        box.mistyped.connect(self.problem.setText)
        return row(label(name, wrap=False), STRETCH, box, spacing=2)

    def _check(self) -> None:
        if list(self.draft.used) != self._listed:
            self._listed = list(self.draft.used)
            clear(self._parameters)
            for name in self._listed:
                self._parameters.addLayout(self._number(self.draft.parameters, name, name))
        marked = [flow_row for flow_row in self.rows if not flow_row.check()]
        self.diagram.update()
        self.problem.clear()
        try:
            lines = self.draft.disease().equations()
        except InputError as error:
            lines = ()
            self.problem.setText("Mend the marked flow first." if marked else error.message)
        self.ok.setEnabled(bool(lines))
        self.equations.setEnabled(bool(lines))
        if lines:
            self.equations.setText(
                "".join(f"<p style='margin: 4px 0 4px 24px; text-indent: -24px'>{x}</p>" for x in lines)
            )

    def _add_flow(self, source: str | None, target: str | None) -> None:
        dialog = open_dialog(ArrowDialog, self, self.draft, source, target)
        if dialog is None or dialog.kind is None:
            return
        source, target = dialog.ends
        flow = self.draft.add_flow(source, target, dialog.kind)
        self._rebuild()
        self._reveal(flow)
        self.rows[-1].rate.setFocus()
        self.rows[-1].rate.selectAll()

    def _reveal(self, flow: DraftFlow) -> None:
        self.diagram.chosen = flow
        rate = next(flow_row.rate for flow_row in self.rows if flow_row.flow is flow)
        scroll_into_view(self._flow_area, rate)

    def _name(self, old: str | None) -> None:
        name = ask_text(self, "Rename the compartment" if old else "New compartment", "Its name, such as H:", old or "")
        if name:
            self._change(partial(self.draft.rename, old, name) if old else partial(self.draft.add_compartment, name))

    def _remove(self, part: DraftFlow | str) -> None:
        self.diagram.chosen = None
        if part in self.draft.travels or part in self.draft.flows:
            self._change(
                lambda: self.draft.remove_compartment(part) if isinstance(part, str) else self.draft.flows.remove(part)
            )

    def _save(self) -> None:
        before = self._disease
        after = self.draft.disease()
        if after == DiseaseDraft.of(before).disease() or self._document.set_model(
            "Edit the disease", self._model.switched_to(after)
        ):
            self.accept()
