"""The choices of the import dialog. Each shows only where it has a meaning for the file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QCheckBox, QFormLayout, QSpinBox, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter
from contagraph.engine.formats.networks.import_request import SECONDS_IN, Reading, Request, Source
from contagraph.engine.formats.networks.link_ends import NAME_MARKS
from contagraph.engine.formats.networks.timed import SECONDS_PER
from contagraph.engine.formats.options import SEPARATORS, ReadOptions
from contagraph.engine.formats.text.charsets import ENCODINGS
from contagraph.ui.kit import prompts
from contagraph.ui.kit.numbers import NumberBox
from contagraph.ui.kit.widgets import STRETCH, Dropdown, FoldingSection, column, describe

_SEPARATORS = {mark: word.capitalize() for word, mark in SEPARATORS.items()}
_HEADER = {True: "Names the columns", False: "Is data"}
_STEPS = {None: "Add up all contacts", 86400: "A step for each day", 3600: "A step for each hour"}
_GUESS: dict[Any, str] = {None: "Automatic"}
# key: its label, and its values in words. A key without values gets them from the file.
CHOICES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "directed": ("Direction", {None: "As the file says", False: "Links go both ways", True: "Links go one way"}),
    "step_seconds": ("Time", _STEPS),
    "sheet": ("Sheet", {}),
    "name_attribute": ("Names", {}),
    "group_attribute": ("Groups", {}),
    "weight_attribute": ("Weights", {}),
    "member": ("File in archive", {}),
    "shape": ("Shape", _GUESS | {"list": "A list of links", "matrix": "A matrix", "people": "A list of people"}),
    "header": ("First row", _GUESS | _HEADER),
    "separator": ("Separator", _GUESS | _SEPARATORS),
    "decimal": ("Decimal mark", _GUESS | {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "blank_weight": ("Empty weights", _GUESS | {1: "Count as 1", 0: "Leave the row out"}),
    "split": ("Between names", _GUESS | {"": "A cell is one name"} | NAME_MARKS),
    "time_unit": ("Times are in", _GUESS | {unit: unit.capitalize() for unit in SECONDS_PER}),
    "groups_layout": ("Layout", _GUESS | {"rows": "A row for each person", "columns": "A column for each class"}),
    "groups_fill_down": ("Empty groups", _GUESS | {True: "As in the row above", False: "No group"}),
    "encoding": ("Encoding", _GUESS | ENCODINGS),
    "groups_sheet": ("Sheet", {}),
    "groups_header": ("First row", _GUESS | _HEADER),
    "groups_separator": ("Separator", _GUESS | _SEPARATORS),
    "groups_encoding": ("Encoding", _GUESS | ENCODINGS),
}
NUMBERS = {
    "scale": Parameter("Weights ×", "Multiplies every weight: 1/60 turns seconds into minutes.", low=0),
    "tick": Parameter("Seconds a row", "How long the contact of one row lasts.", low=0),
    "weakest_signal": Parameter("Weakest signal", "In dBm, such as -80. Weaker scans are left out."),
    "skip": Parameter("Lines to skip", "Titles above the table. Leave it empty to have them found.", low=0, whole=True),
}
# The fields of each part of the form, in order.
_MAIN = ("roster", "sheet", "name_attribute", "group_attribute", "weight_attribute", "directed", "step_seconds")
_WEIGHTS = ("unit", "days", "each_contact", "weakest_signal", "scale")
_TEXT = (
    "member",
    "shape",
    "header",
    "skip",
    "separator",
    "decimal",
    "split",
    "blank_weight",
    "time_unit",
    "tick",
    "encoding",
)
_ROSTER = ("groups_sheet", "groups_layout", "groups_fill_down", "groups_header", "groups_separator", "groups_encoding")
# After these, the columns are others.
_RESHAPING = ("member", "sheet", "separator", "shape", "groups_sheet", "groups_separator", "groups_layout")
# Among the rosters, the two entries that fetch another.
_BROWSE = object()
_PASTE = object()


class ImportForm(QWidget):
    """Holds the request, and says when it has changed. The dialog reads the file, and hands the outcome to
    `show_reading`.

    All fields are made at once, by the keys of `ReadOptions`, and each is hidden until a reading shows that it applies.
    Those that begin with "groups_" are of the roster.
    """

    changed = Signal()
    mistyped = Signal(str)

    def __init__(self, request: Request) -> None:
        super().__init__()
        self.request = request
        self.fields: dict[str, Any] = {}
        self._values: dict[str, list[Any]] = {}
        self._rows: dict[str, QFormLayout] = {}
        labels = self._make_fields()
        self._file = FoldingSection("How the file is read")
        self._roster = FoldingSection("How the roster is read")
        self.setLayout(column(self._form(_MAIN + _WEIGHTS, labels), self._file, self._roster, STRETCH, spacing=8))
        self._file.body.addLayout(self._form(_TEXT, labels))
        self._roster.body.addLayout(self._form(_ROSTER, labels))

    def _make_fields(self) -> dict[str, str]:
        for key, (words, _) in CHOICES.items():
            self._add_choice(key, words, partial(self.state, key))
        self._add_choice("roster", "Roster", self._choose_roster, "A table of people and their groups.")
        self._add_choice("unit", "Weights", lambda unit: self._ask(unit=unit))
        for key, declared in NUMBERS.items():
            box = self.fields[key] = NumberBox(declared, optional=True)
            box.entered.connect(partial(self.state, key))
            box.mistyped.connect(self.mistyped)
        days = self.fields["days"] = QSpinBox(minimum=1, maximum=9999)
        days.setKeyboardTracking(False)
        describe(days, "Days", "How many days the contacts were recorded on. The weights are divided by it.")
        days.valueChanged.connect(lambda count: self._ask(days=count))
        apart = self.fields["each_contact"] = QCheckBox("Keep contacts apart")
        describe(apart, apart.text(), "Each unbroken contact is a link of its own, for the model of contact lengths.")
        apart.clicked.connect(lambda: self.state("each_contact", apart.isChecked()))
        labels = {key: field.accessibleName() for key, field in self.fields.items()}
        return labels | {"days": "Over", "each_contact": ""}

    def _add_choice(self, key: str, words: str, chosen: Callable[[Any], None], help: str = "") -> None:
        self.fields[key] = Dropdown(words, help=help)
        self.fields[key].on_choice(lambda index: chosen(self._values[key][int(index)]))

    def _form(self, keys: Sequence[str], labels: Mapping[str, str]) -> QFormLayout:
        form = QFormLayout(fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for key in keys:
            form.addRow(labels[key], self.fields[key])
            form.setRowVisible(self.fields[key], False)
            self._rows[key] = form
        return form

    def state(self, key: str, value: Any) -> None:
        """State one of the ReadOptions."""
        changes = {key: value}
        if key in _RESHAPING:
            changes["groups_columns" if key.startswith("groups_") else "columns"] = None
        if "columns" in changes and "time" not in (changes["columns"] or ()):
            changes |= {"step_seconds": None, "each_contact": None}
        try:
            self._ask(options=self.request.options.edited(changes))
        except InputError as error:
            self.mistyped.emit(error.message)

    def _ask(self, **changes: Any) -> None:
        self.request = replace(self.request, **changes)
        self.changed.emit()

    def _choose_roster(self, roster: Any) -> None:
        if roster is _PASTE:
            roster = QApplication.clipboard().text()
        elif roster is _BROWSE and (roster := prompts.file_to_open(self, "Choose a roster")) is None:
            self._ask()
            return
        fresh = self.request.options.edited({key: None for key in ReadOptions.fields() if key.startswith("groups_")})
        self._ask(roster=roster, options=fresh, suggest=False)

    def show_reading(self, reading: Reading) -> None:
        self.request = request = reading.request
        found = reading.found
        options = request.options
        from_file: dict[str, Sequence[str]] = {
            "sheet": found.sheets,
            "member": [options.member] if options.member else [],
            "groups_sheet": found.roster.sheets if found.roster else (),
            "name_attribute": found.node_attributes,
            "group_attribute": found.node_attributes,
            "weight_attribute": found.link_attributes,
        }
        for key, (_, values) in CHOICES.items():
            none = {"": "The ids" if key == "name_attribute" else "None"} if key.endswith("attribute") else {}
            named: dict[Any, str] = {**_GUESS, **none, **{name: name for name in from_file.get(key, ())}}
            self._offer(key, values or named, options.value(key))
        self._offer("roster", _rosters(reading), request.roster)
        each = " a day" if request.averaged else " a contact" if options.each_contact else " a step"
        self._offer("unit", {unit: unit.capitalize() + each for unit in SECONDS_IN}, request.unit)
        for key in NUMBERS:
            self.fields[key].set_value(options.value(key), "automatic")
        self.fields["each_contact"].setChecked(options.each_contact)
        days = self.fields["days"]
        days.blockSignals(True)
        days.setValue(request.days or found.days)
        days.setSuffix(" days" if days.value() > 1 else " day")
        days.blockSignals(False)
        has_choice = {key: len(names) > 1 if key.endswith("sheet") else bool(names) for key, names in from_file.items()}
        self._show_what_applies(reading, has_choice)

    def _show_what_applies(self, reading: Reading, applies: dict[str, bool]) -> None:
        found = reading.found
        request = reading.request
        tabular = found.table is not None or not found.kind
        timed = "time" in found.roles
        applies |= dict.fromkeys(("shape", "header", "skip", "decimal"), tabular) | {
            "separator": tabular and not found.sheets,
            "encoding": isinstance(request.source, Path) and not found.sheets,
            "groups_encoding": isinstance(request.roster, Path),
            "blank_weight": "weight" in found.roles,
            "split": "target" in found.roles,
            "weakest_signal": "signal" in found.roles,
            "time_unit": timed,
            "step_seconds": timed,
            "each_contact": timed,
            "tick": found.in_seconds and "end" not in found.roles,
            "unit": found.in_seconds,
            "days": found.in_seconds and request.averaged,
            "scale": not found.in_seconds,
        }
        people = request.options.shape == "people"
        if people:
            applies |= dict.fromkeys((*_MAIN, *_WEIGHTS, *_TEXT), False) | {
                "shape": True,
                "groups_encoding": applies["encoding"],
            }
        for key, form in self._rows.items():
            form.setRowVisible(self.fields[key], applies.get(key, True))
        self._roster.setVisible(people or request.roster is not None)
        if people:
            self._roster.header.setChecked(True)
        if reading.error and (reading.error.key in _TEXT or reading.error.key in _ROSTER):
            (self._file if reading.error.key in _TEXT else self._roster).header.setChecked(True)

    def _offer(self, key: str, values: Mapping[Any, str], chosen: Any) -> None:
        """A dropdown's keys are text, so it holds places among the values."""
        self._values[key] = list(values)
        words = {str(k): text for k, text in enumerate(values.values())}
        self.fields[key].offer(words, str(self._values[key].index(chosen)) if chosen in values else "")


def _rosters(reading: Reading) -> dict[Any, str]:
    def named(roster: Source) -> str:
        if roster == reading.request.source:
            return "This workbook"
        return roster.name if isinstance(roster, Path) else "Pasted"

    known = {roster: named(roster) for roster in (*reading.rosters, reading.request.roster) if roster is not None}
    return {None: "None"} | known | {_BROWSE: "Choose a file…", _PASTE: "Paste from the clipboard"}
