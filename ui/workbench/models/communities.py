"""The communities model's panel: the disease with a slider for each parameter, and data from files."""

import math
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from contagraph.document import Document
from contagraph.engine.base.errors import InputError
from contagraph.engine.disease.formulas.disease import usual_values
from contagraph.engine.disease.formulas.presets import PRESETS, USUAL
from contagraph.engine.disease.named import NamedDisease
from contagraph.engine.formats.options import ValuesOptions
from contagraph.engine.formats.tables import ages
from contagraph.engine.models.communities.settings import DAYS_IN, Communities
from contagraph.engine.study.ageing import with_ageing
from contagraph.engine.study.study import Study
from contagraph.ui.disease.choice import OWN, DiseaseChoice, wants_strength
from contagraph.ui.forms.by_name import edit_by_name
from contagraph.ui.forms.editors import Editor
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.prompts import file_to_open, open_dialog
from contagraph.ui.kit.waiting import wait_for
from contagraph.ui.kit.widgets import STRETCH, button, clear, column, describe, icon_button, label, literal, row
from contagraph.ui.workbench.models.panel import MakeEditor, ModelPanel

MOST_EDITED = 500  # groups in the heat map


Loader = Callable[[Study, Path, ValuesOptions], tuple[Study, str]]
LastRead = tuple[Loader, Path, Study, ValuesOptions]  # with the study as it was before


class DiseaseEditor(DiseaseChoice):
    """Under the choice, a field for each parameter of a disease of formulas. They are made again when they are
    outgrown.
    """

    PLAIN: ClassVar = {name: f"{name}: {preset.words}" for name, preset in PRESETS.items()}

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.draw = button("Draw…", self._draw, help="Boxes, arrows and rates.")
        self.births = QCheckBox("Births and deaths")
        describe(self.births, "Births and deaths", "At equal rates, with every child born susceptible.")
        self.births.clicked.connect(lambda: self.choose(self.value.preset))
        self.fields: dict[str, NumberField] = {}
        self._fields = column(spacing=7)
        self.top.addWidget(self.draw)
        self.body.addLayout(self._fields)
        self.body.addWidget(self.births)

    @property
    def rates(self) -> dict[str, Any]:
        return self.document.model_as(Communities).rates

    def plain_disease(self, name: str) -> Any:
        """The parameters that both diseases have keep their values."""
        names = [*usual_values(name), *(["mu"] if self.births.isChecked() else [])]
        return {"preset": name, "parameters": {each: self.rates.get(each, USUAL[each].value) for each in names}}

    def plain_name(self) -> str:
        return self.value.preset or OWN

    def lengthened(self, disease: NamedDisease) -> dict[str, Any]:
        model = self.document.model_as(Communities)
        return {"duration": max(model.duration, math.ceil(disease.days / DAYS_IN[model.unit]))}

    def _draw(self) -> None:
        from contagraph.ui.disease.equations import DiseaseDialog

        open_dialog(DiseaseDialog, self, self.document)

    def _set(self, name: str, value: Any, merge: Hashable = None) -> bool:
        disease = self.value.to_json() | {"parameters": self.rates | {name: value}}
        return self.document.set_model(f"Change {name}", {"disease": disease}, merge)

    def _edit_each(self, name: str) -> None:
        names = self.document.network.names
        value = self.rates[name]
        values = value if isinstance(value, dict) else dict.fromkeys(names, value)
        edit_by_name(self, self.value.declared(name).label, names, values, partial(self._set, name))

    def _outgrown(self) -> bool:
        """Whether there are other parameters now, or a value was typed that its slider cannot show."""
        if list(self.fields) != list(self.rates):
            return True
        return any(
            not isinstance(value, dict)
            and value
            and not field.slider.hasFocus()
            and not field.slider.isSliderDown()
            and not field.stops[-1] / 100 <= abs(value) <= field.stops[-1]
            for field, value in zip(self.fields.values(), self.rates.values(), strict=True)
        )

    def show_value(self) -> None:
        disease = self.value
        super().show_value()
        self.draw.setVisible(not self.model.staged)
        self.births.setVisible(not self.model.staged and bool(disease.preset))
        self.births.setChecked("mu" in self.rates)
        if self._outgrown():
            clear(self._fields)
            self.fields = {name: NumberField(disease.declared(name), partial(self._set, name)) for name in self.rates}
            for name, field in self.fields.items():
                field.line.addWidget(
                    icon_button("table-edit", f"{name}, for each community", partial(self._edit_each, name))
                )
                self._fields.addWidget(field)
        for name, field in self.fields.items():
            varies = isinstance(self.rates[name], dict)
            field.show_value(None if varies else self.rates[name], "varies" if varies else "")


class DataEditor(Editor):
    """Populations, flows and contacts from files; the contact matrix; and ageing.

    It remembers the last file with the study as it was before, so that the file can be read differently in its place.
    That is offered only while the model is still the one that the reading gave.
    """

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        readers = (
            button("People…", self._read_people, help="A table of names and populations."),
            button("Travel…", self._read_flows, help="A table with from, to and the number who travel."),
            button("Contacts…", self._read_contacts, help="A contact matrix, with a row for each exposed group."),
        )
        self.done = label(role="muted")
        self.matrix = button("", self._edit_matrix, "link", "Who meets whom, without anyone moving.")
        self.remove = icon_button("close", "Remove the contact matrix", lambda: self.set_value(None))
        self.ageing = button(
            "Let people age", self._age, "link", "Link each age group to the next, in place of other links."
        )
        links = column(row(self.matrix, STRETCH, self.remove), self.ageing, spacing=0)
        self.differently = button(
            "Read it differently…", self._read_differently, "link", "Choose other rows or columns."
        )
        self.setLayout(
            column(
                label("Read from a file", "heading"),
                row(*readers, spacing=4),
                self.done,
                row(self.differently, STRETCH),
                links,
                spacing=3,
            )
        )
        self._loaded: object = None
        self._last_read: LastRead | None = None

    def _load(self, title: str, load: Loader) -> None:
        if path := file_to_open(self, title):
            self._read(load, path, self.document.study, ValuesOptions())

    def _read(self, load: Loader, path: Path, study: Study, options: ValuesOptions) -> None:
        from contagraph.ui.forms.file_questions import read_asking

        if found := read_asking(self, path, options, lambda stated: load(study, path, stated)):
            loaded, stated = found
            self._take(f"Read {path.name}", *loaded, (load, path, study, stated))

    def _read_differently(self) -> None:
        from contagraph.ui.forms.file_questions import restated_values

        assert self._last_read is not None
        load, path, study, options = self._last_read
        if restated := restated_values(self, path, options):
            self._read(load, path, study, restated)

    def _take(self, what: str, study: Study, done: str, how: LastRead | None = None) -> None:
        self._loaded = study.model
        self._last_read = how
        self.done.setText(done)
        self.document.edit(what, study)

    def _read_people(self) -> None:
        from contagraph.engine.study.community_files import with_populations

        self._load("A table of names and populations", with_populations)

    def _read_contacts(self) -> None:
        from contagraph.engine.study.community_files import with_contacts

        self._load("A contact matrix", with_contacts)

    def _read_flows(self) -> None:
        from contagraph.engine.study.community_files import lists_returns, with_flows
        from contagraph.ui.importing.network import ImportDialog

        if not (path := file_to_open(self, "A table of journeys")):
            return
        one_way = wait_for(self, f"Reading {path.name}", lambda job: lists_returns(path))
        if one_way is None:
            return
        dialog = ImportDialog(self.window(), path)
        if one_way:
            dialog.form.state("directed", True)
        if dialog.exec() and dialog.network is not None:
            try:
                self._take(f"Read {path.name}", *with_flows(self.document.study, dialog.network))
            except InputError as error:
                self.document.refused.emit(error)
        dialog.deleteLater()

    def _edit_matrix(self) -> None:
        from contagraph.engine.formats.tables.matrices import as_contacts
        from contagraph.ui.forms.heat_grid import HeatGridDialog

        names = self.document.network.names
        contacts = self.value or {name: {name: 1.0} for name in names}
        matrix = np.array([[contacts.get(a, {}).get(b, 0.0) for b in names] for a in names])
        help = "How often one person of the row's group meets people of the column's group. It multiplies β."
        if dialog := open_dialog(HeatGridDialog, self, "Contacts", help, names, names, matrix):
            self.set_value(as_contacts(names, names, dialog.values))

    def _age(self) -> None:
        self.document.edit("Let people age", lambda: with_ageing(self.document.study))

    def show_value(self) -> None:
        network = self.document.network
        model = self.document.model_as(Communities)
        self.done.setVisible(self._loaded == model)
        self.differently.setVisible(self._loaded == model and self._last_read is not None)
        self.matrix.setText("Add a contact matrix…" if self.value is None else "Edit the contact matrix…")
        self.matrix.setVisible(1 < len(network) <= MOST_EDITED)
        self.remove.setVisible(self.value is not None)
        aged = model.mobility == "rate" and len(network.source)
        self.ageing.setVisible(len(network) <= MOST_EDITED and not aged and ages.first_ages(network.names) is not None)


class InitialEditor(Editor):
    """Amounts at the start in any other compartments, such as the exposed, or mosquitoes."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self.link = button("", self._edit, "link", "Such as those already exposed, or the mosquitoes.")
        self.setLayout(column(self.link))

    def _edit(self) -> None:
        present = self.value or {}
        by_node = {name: value for name, value in present.items() if isinstance(value, dict)}
        names = [name for name in self.document.model_as(Communities).disease.names[1:] if name not in by_node]
        title = "At the start, in each community"
        edit_by_name(self, title, names, present, lambda amounts: self.set_value(by_node | amounts or None))

    def show_value(self) -> None:
        names = self.fontMetrics().elidedText(", ".join(self.value or ()), Qt.TextElideMode.ElideRight, 70)
        self.link.setText(f"Also at the start: {literal(names)} (edit…)" if names else "Others at the start…")


@explained_in("model-towns.md")
class CommunitiesPanel(ModelPanel):
    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {
        "disease": DiseaseEditor,
        "contacts": DataEditor,
        "initial": InitialEditor,
    }

    def wanted(self, key: str) -> bool:
        model = self.document.model_as(Communities)
        linked = bool(len(self.document.network.source))
        needs = {"runs": "stochastic" in model.methods, "window": model.effective, "travel": linked, "mobility": linked}
        return wants_strength(model, key) if key in ("R0", "beta") else needs.get(key, True)
