"""The reduction model's panel: SIR with its sliders, or a linear system with its matrix."""

from collections.abc import Mapping
from functools import partial
from typing import ClassVar

from PySide6.QtWidgets import QGridLayout

from contagraph.document import Document
from contagraph.engine.base.spec import Parameter
from contagraph.engine.models.reduction.settings import SIR_KEYS, Reduction
from contagraph.ui.forms.editors import Editor, MethodsEditor
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberBox
from contagraph.ui.kit.widgets import Dropdown, ProblemLabel, column, frame, label
from contagraph.ui.workbench.models.panel import MakeEditor, ModelPanel

SYSTEMS = {"sir": "The SIR epidemic", "linear": "Two linear equations"}
FIRST_MATRIX = ((-0.1, -1.0), (1.0, -0.5))


class SystemEditor(Editor):
    """Which system; and for the linear one, L with the start below it."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.system = Dropdown("What to reduce")
        self.system.on_choice(self._choose)
        self.problem = ProblemLabel()
        self.boxes: dict[tuple[int, int], NumberBox] = {}
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for j, variable in enumerate("xy"):
            grid.addWidget(label(variable, "muted"), 0, j + 1)
            for i, title in enumerate(("dx/dt", "dy/dt", "At the start")):
                box = self.boxes[i, j] = NumberBox(
                    Parameter(f"L{i + 1}{j + 1}" if i < 2 else f"{variable} at the start", "")
                )
                box.entered.connect(partial(self._set, i, j))
                box.mistyped.connect(self.problem.say)
                grid.addWidget(box, i + 1, j + 1)
                if not j:
                    grid.addWidget(label(title, wrap=False), i + 1, 0)
        self._grid = frame(grid)
        self.setLayout(column(self.system, self._grid, self.problem))

    def _rows(self) -> list[list[float]]:
        return [list(pair) for pair in (*(self.value or FIRST_MATRIX), self.document.model_as(Reduction).x0)]

    def _choose(self, system: str) -> None:
        if (system == "sir") != (self.value is None):
            self.document.set_model(
                "Change the system", {"L": None if system == "sir" else FIRST_MATRIX, "methods": None}
            )

    def _set(self, i: int, j: int, value: float) -> None:
        rows = self._rows()
        rows[i][j] = value
        self.document.set_model("Change the linear system", {"L": rows[:2], "x0": rows[2]})

    def show_value(self) -> None:
        self.system.offer(SYSTEMS, "sir" if self.value is None else "linear")
        self._grid.setVisible(self.value is not None)
        self.problem.hide()
        for (i, j), box in self.boxes.items():
            box.set_value(self._rows()[i][j])


class UsableMethods(MethodsEditor):
    def show_value(self) -> None:
        super().show_value()
        for name, box in self.boxes.items():
            box.setVisible(name in (*self.document.model_as(Reduction).usable, *self.value))


@explained_in("reduction.md")
class ReductionPanel(ModelPanel):
    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {"L": SystemEditor, "methods": UsableMethods}
    CANVAS = False

    def wanted(self, key: str) -> bool:
        if self.document.model_as(Reduction).L is None:
            return key != "order"
        return key not in SIR_KEYS
