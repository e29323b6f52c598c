"""The rooms model's panel: groups of walkers, and the share of time that each spends in each room."""

import math
from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any, ClassVar

import numpy as np

from contagraph.document import Document
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.spec import Parameter
from contagraph.engine.disease.named import NamedDisease
from contagraph.engine.models.rooms.settings import Rooms, WalkerGroup
from contagraph.engine.network.edit import unused
from contagraph.ui.disease.choice import DiseaseChoice, wants_strength
from contagraph.ui.forms.editors import Editor, NumberEditor
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.prompts import ask_text, open_dialog
from contagraph.ui.kit.widgets import Dropdown, button, column, frame, icon_button, label, row
from contagraph.ui.workbench.models.panel import MakeEditor, ModelPanel

MOST_LISTED = 2_000  # rooms to start in
MOST_STEPS = 10_000  # to which the choice of a disease lengthens a run
NUMBERS = {
    "size": Parameter("People", "How many walkers the group has.", low=0, whole=True),
    "infected": Parameter("Infected at the start", "How many of them are infectious at first.", low=0, whole=True),
}


class WalkersEditor(Editor):
    """One group of walkers at a time. Which one is shown is its own state, and no part of the study."""

    def __init__(self, document: Document, key: str) -> None:
        super().__init__(document, key)
        self._shown = 0
        self.group = Dropdown("Group of walkers")
        self.group.on_choice(self._pick)
        self._of_one = (
            icon_button("pencil-outline", "Rename this group", self._rename),
            icon_button("close", "Remove this group", self._remove),
        )
        top = row(self.group, icon_button("plus", "Add a group of walkers", self._add), *self._of_one, spacing=1)
        top.setStretch(0, 1)
        self.fields = {key: NumberField(declared, partial(self._set, key)) for key, declared in NUMBERS.items()}
        self.start = Dropdown("Where they start")
        self.start.on_choice(lambda room: self._set("start", room or None))
        self.shares = button(
            "Time in each room…", self._edit_shares, help="The share of time that each group spends there."
        )
        self._details = frame(column(*self.fields.values(), self.start, self.shares, spacing=4))
        self.setLayout(column(label("Walkers", "heading"), top, self._details, spacing=4))

    def _pick(self, place: str) -> None:
        self._shown = int(place)
        self.show_value()

    def _set(self, key: str, value: Any, merge: Hashable = None) -> bool:
        groups = [group.to_json() for group in self.value]
        groups[self._shown][key] = value
        return self.set_value(groups, merge)

    def _add(self) -> None:
        self._shown = len(self.value)
        name = unused("Group ", {group.name for group in self.value})
        self.set_value([*self.value, {"name": name, "size": 50, "infected": 0 if self.value else 1}])

    def _rename(self) -> None:
        if name := ask_text(self, "Rename the group", "Its name:", self.value[self._shown].name):
            self._set("name", name)

    def _remove(self) -> None:
        self.set_value([group for k, group in enumerate(self.value) if k != self._shown])

    def _edit_shares(self) -> None:
        from contagraph.ui.forms.heat_grid import PercentGridDialog

        rooms = self.document.network.names
        groups = self.value
        percents = np.array([100 * _shares(group, rooms) for group in groups]).T
        help = (
            "The percentage of its time that each group spends in each room. Its other rooms make up the rest of 100."
        )
        names = [group.name for group in groups]
        if dialog := open_dialog(PercentGridDialog, self, "Time in each room", help, rooms, names, percents):
            edits = zip(groups, dialog.values.T, percents.T, strict=True)
            self.set_value(
                [g if np.array_equal(new, old) else g.edited({"stay": _stay(rooms, new)}) for g, new, old in edits]
            )

    def show_value(self) -> None:
        groups = self.value
        rooms = self.document.network.names
        self._shown = max(0, min(self._shown, len(groups) - 1))
        self.group.offer({str(k): group.name for k, group in enumerate(groups)} or {"0": "None yet"}, str(self._shown))
        for widget in (self.group, self._details, *self._of_one):
            widget.setEnabled(bool(groups))
        if groups:
            group = groups[self._shown]
            for key, field in self.fields.items():
                field.show_value(group.value(key))
            starts = {room: f"All start in {room}" for room in (*rooms[:MOST_LISTED], group.start) if room}
            self.start.offer({"": "Start spread out"} | starts, group.start or "")
            self.shares.setEnabled(len(rooms) > 1)


def _shares(group: WalkerGroup, rooms: tuple[str, ...]) -> Floats:
    stay = np.array([group.stay.get(room, 0.0) if group.stay else 1.0 for room in rooms])
    return np.asarray(stay / (stay.sum() or 1))


def _stay(rooms: tuple[str, ...], weights: Floats) -> dict[str, float]:
    """Scaled to add up to 1. With no time anywhere, it is even again."""
    return {room: float(weight / weights.sum()) for room, weight in zip(rooms, weights, strict=True) if weight}


class SpeedEditor(NumberEditor):
    """Left out, the speed is one try in each step, and that is where the slider stands."""

    def show_value(self) -> None:
        self.field.show_value(1 / self.document.model_as(Rooms).h if self.value is None else self.value)


class RoomsDiseaseEditor(DiseaseChoice):
    PLAIN = Rooms.parameters()["disease"].choices

    def plain_disease(self, name: str) -> Any:
        return name

    def plain_name(self) -> str:
        return str(self.value)

    def lengthened(self, disease: NamedDisease) -> dict[str, Any]:
        """Where steps are so short that this would take too many, the study is of one event, and stays so."""
        model = self.document.model_as(Rooms)
        steps = math.ceil(disease.days * model.steps_per_day)
        return {"steps": steps} if model.steps < steps <= MOST_STEPS else {}


@explained_in("model-a-building.md#let-people-wander")
class RoomsPanel(ModelPanel):
    EDITORS: ClassVar[Mapping[str, MakeEditor | None]] = {
        "walkers": WalkersEditor,
        "disease": RoomsDiseaseEditor,
        "movement": partial(SpeedEditor, optional=True),
    }
    GROUPS = False

    def wanted(self, key: str) -> bool:
        model = self.document.model_as(Rooms)
        recovers = model.disease == "SIR"
        needs: dict[str, bool] = {
            "runs": "agents" in model.methods,
            "delay": "delay" in model.methods,
            "latency": isinstance(model.disease, str),
            "gamma": recovers,
            "longest": recovers,
        }
        return wants_strength(model, key) if key in ("R0", "lambda", "immune_share") else needs.get(key, True)
