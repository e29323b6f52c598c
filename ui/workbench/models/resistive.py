"""The resistive model's panel, and its canvas tools: ground, fix, source and heat."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from PySide6.QtCore import Qt

from contagraph.document import Document
from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter
from contagraph.engine.models.resistive.settings import Resistive
from contagraph.ui.canvas.surface import Surface
from contagraph.ui.canvas.tools import Brush, Tool
from contagraph.ui.forms.by_name import edit_by_name
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import parse_number
from contagraph.ui.kit.prompts import ask_text
from contagraph.ui.kit.widgets import button, column, label, literal
from contagraph.ui.workbench.models.condense import CondensingPanel
from contagraph.ui.workbench.models.panel import MakeEditor

FIRST_DURATION = 10.0
LISTS = {
    "fixed": Parameter("Fixed potentials", "Nodes that are held at a potential. A ground is held at 0."),
    "sources": Parameter("Sources", "Current, or heat, that enters at a node. A negative one leaves."),
    "initial": Parameter("Heat at the start", "The temperature of a node at time 0. It is 0 elsewhere."),
}


class AtNodesEditor(Editor):
    """A number for some of the nodes."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.declared = LISTS[key]
        self.chosen = button("", self._edit, "link", self.declared.help)
        self.chosen.setAccessibleName(self.declared.label)
        self.setLayout(column(label(self.declared.label), self.chosen, spacing=0))

    def _edit(self) -> None:
        edit_by_name(self, self.declared.label, self.document.network.names, self.value, self.set_value)

    def show_value(self) -> None:
        items = ", ".join(f"{name}: {value:g}" for name, value in list(self.value.items())[:9])
        text = literal(self.fontMetrics().elidedText(items, Qt.TextElideMode.ElideRight, 190))
        self.chosen.setText(f"{text}  (edit…)" if items else "Click them on the canvas, or list…")


class BrushKind(NamedTuple):
    """One of the model's canvas tools. `key` is the setting that it writes."""

    id: str
    label: str
    icon: str
    shortcut: str
    key: str
    hint: str
    question: str = ""  # without one, the value is 0


BRUSHES = (
    BrushKind("ground", "Ground", "earth-box", "0", "fixed", "Click a node to hold it at 0, and again to free it."),
    BrushKind(
        "fix", "Fix", "car-battery", "1", "fixed", "Click a node to hold it at a potential.", "Hold at the potential"
    ),
    BrushKind(
        "source",
        "Source",
        "lightning-bolt-outline",
        "2",
        "sources",
        "Click a node to feed current in.",
        "Current that enters",
    ),
    BrushKind(
        "heat", "Heat", "fire", "3", "initial", "Click a node to warm it at the start.", "Temperature at the start"
    ),
)


class ValueBrush(Brush):
    """Gives the touched nodes a number, which it asks for. Heat needs time to spread, so it also sets a duration."""

    unfolds = True

    def __init__(self, kind: BrushKind) -> None:
        self.id = kind.id
        self.label = kind.label
        self.icon = kind.icon
        self.key = kind.shortcut
        self.hint = f"{kind.hint} Hold Shift to remove."
        self._kind = kind
        self._last = 1.0

    def apply(self, canvas: Surface, nodes: Ints, shift: bool) -> None:
        model = canvas.document.model_as(Resistive)
        key = self._kind.key
        names = [canvas.network.names[x] for x in nodes]
        values = dict(model.value(key))
        changes: dict[str, Any] = {key: values}
        if shift or (not self._kind.question and all(values.get(name) == 0 for name in names)):
            for name in names:
                values.pop(name, None)
        elif (value := self._ask(canvas, values.get(names[0])) if self._kind.question else 0.0) is not None:
            values |= dict.fromkeys(names, value)
            if key == "initial" and model.duration is None:
                changes["duration"] = FIRST_DURATION
        if canvas.document.set_model(self.label, changes):
            canvas.view.set(time=0.0)

    def _ask(self, canvas: Surface, present: float | None) -> float | None:
        prompt = f"{self._kind.question}:"
        text = f"{present or self._last:g}"
        while typed := ask_text(canvas, self.label, prompt, text):
            try:
                self._last = parse_number(typed)
                return self._last
            except InputError as error:
                prompt = f"{error} {self._kind.question}:"
                text = typed
        return None


@explained_in("resistive.md")
class ResistivePanel(CondensingPanel):
    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {
        **CondensingPanel.EDITORS,
        **dict.fromkeys(LISTS, AtNodesEditor),
    }

    def tools(self) -> list[Tool]:
        return [ValueBrush(kind) for kind in BRUSHES]

    def badges(self) -> Mapping[str, str]:
        model = self.document.model_as(Resistive)
        badges = {name: f"{value:g} in" for name, value in model.sources.items() if value > 0}
        badges |= {name: f"{-value:g} out" for name, value in model.sources.items() if value < 0}
        return badges | {name: f"at {value:g}" if value else "ground" for name, value in model.fixed.items()}

    def wanted(self, key: str) -> bool:
        model = self.document.model_as(Resistive)
        heat = model.duration is not None
        needs = {  # a setting that has no effect stays in view while it is set, so that it can be taken back
            "kappa": heat,
            "initial": heat or bool(model.initial),
            "changes": heat or bool(model.changes),
            "stiffen": not heat or model.stiffen,
        }
        return needs.get(key, True)
