"""A model's panel: a form made from its declared parameters. A subclass adds what a form cannot know."""

import re
import types
from collections.abc import Callable, Mapping
from functools import partial
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.offer import Offer
from contagraph.engine.disease.start import Start
from contagraph.ui.canvas.tools import Immunise, Infect, Tool
from contagraph.ui.forms import editors
from contagraph.ui.forms.changes import ChangesEditor
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import FoldingSection, button, column, label, literal

MakeEditor = Callable[[Document, str], Editor]


class ModelPanel(QWidget):
    """An editor for each key of the model, chosen by the key's type, and folded under its declared section.

    As it is, it gives a whole form. A subclass names editors of its own in EDITORS, hides those without use in
    `wanted`, and may add canvas tools. The sidebar makes the panel, calls `follow` once and `refresh` after each edit,
    and deletes it when the study gets another model.
    """

    plan_asked = Signal()  # the user wants to find the best plan

    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {}  # by key, in place of the usual one; None for no editor
    LAST: ClassVar[tuple[str, ...]] = ("methods", "changes")  # the keys whose editors follow all others
    SECTIONS: ClassVar[Mapping[str, str]] = {}  # by key, for those that declare none
    CANVAS: ClassVar[bool] = True  # False for a model that has no use for a network
    GROUPS: ClassVar[bool] = True  # False for a model that has no use for painted groups

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        model = document.study.model
        self.editors: dict[str, Editor] = {}
        self._sections: dict[str, FoldingSection] = {}  # by their titles
        self._homes: dict[str, FoldingSection] = {}  # the section of each key that is in one
        self.problem = label(role="error")
        self._offer: Offer | None = None
        self.fix = button("", self._mend)
        self._main = column(spacing=7)
        folded = column(spacing=2)
        self.setLayout(column(self._main, folded, spacing=6))
        for key in [*(k for k in model.fields() if k not in ("kind", *self.LAST)), *self.LAST]:
            make = self.EDITORS[key] if key in self.EDITORS else self._usual_editor(key)
            if make is None:
                continue
            self.editors[key] = make(document, key)
            title = self._section_title(key)
            if title and title not in self._sections:
                self._sections[title] = FoldingSection(title)
                folded.addWidget(self._sections[title])
            if title:
                self._homes[key] = self._sections[title]
                self._homes[key].body.addWidget(self.editors[key])
            else:
                self._main.addWidget(self.editors[key])
        for widget in (self.problem, self.fix):
            self._main.addWidget(widget)
            widget.hide()
        document.opened.connect(self._unfold_changes)
        self._unfold_changes()

    def _section_title(self, key: str) -> str:
        """Empty for a key that is always in view."""
        if key in self.SECTIONS:
            return self.SECTIONS[key]
        if key == "changes":
            return "Changes in time"
        declared = self.document.study.model.parameters().get(key)
        return declared.section if declared else ""

    def _unfold_changes(self) -> None:
        if "changes" in self._homes:
            self._homes["changes"].header.setChecked(bool(self.document.study.model.changes))

    def follow(self, view: View) -> None:
        """Called once, for a panel with parts that go by what is selected on the canvas."""

    def add_before(self, key: str, part: QLayout) -> None:
        self._main.insertLayout(self._main.indexOf(self.editors[key]), part)

    def place_of(self, key: str) -> QWidget | None:
        """A key's editor, or the heading that it is folded under."""
        if key in self._homes and not self._homes[key].header.isChecked():
            return self._homes[key].header
        return self.editors.get(key)

    def tools(self) -> list[Tool]:
        """Canvas tools besides those that draw the network."""
        brushes = {brush.setting: brush for brush in (Infect(), Immunise())}
        return [brushes[key] for key in self.editors if key in brushes]

    def badges(self) -> Mapping[str, str]:
        """A short text to pin on some nodes, by their names."""
        return {}

    def wanted(self, key: str) -> bool:
        """Whether a key's editor has any use with the present settings."""
        return True

    def refresh(self) -> None:
        """Redraw from the study. Called after each edit, for as long as the study has this model."""
        self.problem.hide()
        self.fix.hide()
        for key, editor in self.editors.items():
            editor.setVisible(self.wanted(key))
            editor.show_value()
        for section in self._sections.values():
            section.setVisible(any(self.wanted(key) for key, home in self._homes.items() if home is section))

    def show_problem(self, error: InputError) -> QWidget | None:
        """Show a message under the setting that it concerns, if that is one of this panel's.

        Returns the widget to scroll to, or None if it is not.
        """
        key = re.split(r"[.\[]", error.key.removeprefix("model."))[0]
        if key not in self.editors:
            return None
        layout = self._homes[key].body if key in self._homes else self._main
        if key in self._homes:
            self._homes[key].header.setChecked(True)
        self.problem.hide()
        self.problem.deleteLater()
        self.problem = label(error.message, "error")
        layout.insertWidget(layout.indexOf(self.editors[key]) + 1, self.problem)
        self.problem.show()
        self._offer = error.fix
        self._main.removeWidget(self.fix)
        layout.removeWidget(self.fix)
        layout.insertWidget(layout.indexOf(self.problem) + 1, self.fix)
        self.fix.setText(literal(error.fix.label) if error.fix else "")
        self.fix.setVisible(error.fix is not None)
        return self.fix if error.fix else self.problem

    def _mend(self) -> None:
        if self._offer:
            self.document.accept(self._offer)

    def _usual_editor(self, key: str) -> MakeEditor | None:
        model = self.document.study.model
        if key == "methods":
            return editors.MethodsEditor if len(model.METHODS) > 1 else None
        if key == "changes":
            return ChangesEditor if model.changeable() else None
        if key not in model.parameters():
            return None
        if model.parameters()[key].choices:
            return editors.ChoiceEditor
        kinds = model.types_of(key)
        if kinds & {int, float}:
            editor = editors.PerNodeEditor if dict in kinds else editors.NumberEditor
            return partial(editor, optional=types.NoneType in kinds)
        if bool in kinds:
            return editors.SwitchEditor
        return editors.StartEditor if Start in kinds else None
