"""An editor for each type of setting. Each redraws from the study, and edits it through the document."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from contagraph.document import Document
from contagraph.engine.base.spec import Parameter
from contagraph.ui.forms.by_name import edit_by_name
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.widgets import Dropdown, button, column, describe, icon_button, label, literal


class Editor(QWidget):
    """The editor of one key of the model. A subclass sets its layout, and fills it in `show_value`.

    A model's panel makes it, calls `show_value` after each edit, and takes it along when the model is switched. An
    editor keeps no value and checks none: `set_value` goes to the document, and a refusal comes back through the panel.
    """

    def __init__(self, document: Document, key: str) -> None:
        super().__init__()
        self.document = document
        self.key = key
        self.declared = document.study.model.parameters().get(key) or Parameter(key.capitalize(), "")

    @property
    def value(self) -> Any:
        return self.document.study.model.value(self.key)

    def set_value(self, value: Any, merge: Hashable = None) -> bool:
        """False if it was refused. Edits in a row with the same `merge` are one undo step."""
        return self.document.set_model(f"Change {self.declared.label.lower()}", {self.key: value}, merge)

    def show_value(self) -> None:
        raise NotImplementedError


class NumberEditor(Editor):
    def __init__(self, document: Document, key: str, optional: bool = False) -> None:
        super().__init__(document, key)
        self.field = NumberField(self.declared, self.set_value, optional)
        self.setLayout(column(self.field))

    def show_value(self) -> None:
        varies = isinstance(self.value, dict)
        self.field.show_value(None if varies else self.value, "varies" if varies else "")


class PerNodeEditor(NumberEditor):
    """One number for all, or a table with one for each node."""

    def __init__(self, document: Document, key: str, optional: bool = False) -> None:
        super().__init__(document, key, optional)
        node = document.study.model.NODE[0]
        self.field.line.addWidget(icon_button("table-edit", f"{self.declared.label}, for each {node}", self._edit_each))

    def _edit_each(self) -> None:
        names = self.document.network.names
        value = self.value
        values = value if isinstance(value, dict) else {} if value is None else dict.fromkeys(names, value)
        edit_by_name(self, self.declared.label, names, values, self.set_value)


class SwitchEditor(Editor):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.box = QCheckBox(self.declared.label)
        describe(self.box, self.declared.label, self.declared.help)
        self.box.clicked.connect(lambda checked: self.set_value(checked))
        self.setLayout(column(self.box))

    def show_value(self) -> None:
        self.box.setChecked(bool(self.value))


class ChoiceEditor(Editor):
    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.choice = Dropdown(self.declared.label, help=self.declared.help)
        self.choice.on_choice(self.set_value)
        self.setLayout(column(label(self.declared.label), self.choice, spacing=2))

    def show_value(self) -> None:
        self.choice.offer(dict(self.declared.choices), self.value)


class MethodsEditor(Editor):
    def __init__(self, document: Document, key: str = "methods") -> None:
        super().__init__(document, key)
        methods = document.study.model.METHODS
        self.boxes = {name: QCheckBox(method.label) for name, method in methods.items()}
        across = 2 if max(len(method.label) for method in methods.values()) <= 15 else 1
        grid = QGridLayout()
        grid.setSpacing(3)
        for k, (name, box) in enumerate(self.boxes.items()):
            describe(box, methods[name].label, methods[name].help)
            box.clicked.connect(self._choose)
            grid.addWidget(box, *divmod(k, across))
        self.setLayout(column(label("Run it as", "heading"), grid, spacing=3))

    def _choose(self) -> None:
        self.set_value([name for name, box in self.boxes.items() if box.isChecked()])

    def show_value(self) -> None:
        for name, box in self.boxes.items():
            box.setChecked(name in self.value)


class StartEditor(Editor):
    """Who is infected or immune at first: a share, a number drawn at random, or those chosen.

    A "way" is the key of `Start` that is given, or "" for nobody. Only the field of that way is in view.
    """

    MORE_WAYS: ClassVar[Mapping[str, str]] = {}  # for a model that takes more of the keys of Start

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        nodes = document.study.model.NODE[1]
        ways = {"": "Nobody", "fraction": "A share of everyone", "count": "Some, drawn at random"}
        self._ways = ways | {"nodes": f"Chosen {nodes}", "groups": "A share of some groups", **self.MORE_WAYS}
        self.way = Dropdown(self.declared.label, help=self.declared.help)
        self.way.on_choice(self._choose)
        share = Parameter("Share", self.declared.help, "%", 0, 100, (0, 100), log=True)
        self.share = NumberField(share, lambda value, merge: self.set_value({"fraction": (value or 0) / 100}, merge))
        count = replace(share, label="How many", unit="", high=None, slider=(1, 100), whole=True)
        self.count = NumberField(count, self._set_count)
        for field in (self.share, self.count):
            field.compact(f"{self.declared.label}: {field.box.accessibleName().lower()}")
        self.chosen = button("", self._edit_list, "link")
        self.setLayout(column(label(self.declared.label), self.way, self.share, self.count, self.chosen, spacing=2))

    def _set_count(self, count: float | None, merge: Hashable) -> None:
        self.set_value({"count": count, "each_run": self.value.each_run}, merge)

    def _given(self) -> str:
        """The way in use. "each_run" is a count that is drawn anew, and a way of its own only where that is offered."""
        if self.value.count is not None:
            return "each_run" if self.value.each_run and "each_run" in self._ways else "count"
        return next(
            (way for way in self._ways if way not in ("", "each_run") and self.value.value(way) is not None), ""
        )

    def _choose(self, way: str) -> None:
        network = self.document.network
        first = {"fraction": 0.02, "count": 1, "nodes": [], "groups": dict.fromkeys(network.group_names[:1], 0.1)}
        if way == self._given():
            return
        if way == "each_run":
            self.set_value({"count": self.value.count or 1, "each_run": True})
        elif way == "ill_since":
            self.set_value({way: dict.fromkeys(self.value.named, 0)})
        else:
            self.set_value({way: first[way]} if way else {})

    def _edit_list(self) -> None:
        network = self.document.network
        title = self.declared.label
        if (days := self.value.ill_since) is not None:
            edit_by_name(self, "Days ill so far", network.names, days, lambda v: self.set_value({"ill_since": v}))
            return
        if self.value.groups is None:
            edit_by_name(self, title, network.names, self.value.named, lambda v: self.set_value({"nodes": v}))
            return
        percents = {name: 100 * share for name, share in self.value.groups.items()}

        def save(values: dict[str, float]) -> bool:
            return self.set_value({"groups": {name: value / 100 for name, value in values.items()}})

        edit_by_name(self, f"{title}, %", network.group_names, percents, save)

    def show_value(self) -> None:
        start = self.value
        way = self._given()
        self.way.offer(self._ways, way)
        self.share.setVisible(way == "fraction")
        self.share.show_value(100 * (start.fraction or 0))
        self.count.setVisible(way in ("count", "each_run"))
        self.count.show_value(start.count)
        items = [name if n == 1 else f"{name}: {n:g}" for name, n in list(start.named.items())[:9]]
        if start.ill_since:
            items = [f"{name}: {days:g} d" for name, days in list(start.ill_since.items())[:9]]
        items += [f"{name}: {100 * share:g}%" for name, share in (start.groups or {}).items()]
        text = self.fontMetrics().elidedText(", ".join(items), Qt.TextElideMode.ElideRight, 175)
        how = "Say who, and for how long…" if way == "ill_since" else "Click them on the canvas, or list…"
        self.chosen.setText(f"{literal(text)}  (edit…)" if items else how)
        self.chosen.setVisible(way in ("nodes", "groups", "ill_since"))
