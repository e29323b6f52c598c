"""Make a network from a recipe, with a live preview."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import counted
from contagraph.engine.network.generators import GENERATORS, generate
from contagraph.engine.network.generators.roster import Roster
from contagraph.engine.network.generators.sizes import people_of, sizes_from_text
from contagraph.engine.network.layout import laid_out
from contagraph.engine.network.network import Network
from contagraph.ui.canvas.preview import PreviewDialog, drawable
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberField
from contagraph.ui.kit.widgets import STRETCH, Dropdown, button, clear, column, frame, label, named

ROSTER_KEYS = ("minutes", "group_share", "met_outside")  # the others are for a study file


@explained_in("generators.md")
class GenerateDialog(PreviewDialog):
    """Once it is accepted, `network` is what was made. A roster keeps `people`, unless others are typed."""

    def __init__(self, parent: QWidget, people: Network | None = None) -> None:
        super().__init__(parent, "Generate a network", "Use this network")
        self.network = Network.build()
        self.kind = Dropdown("Kind of network", {kind: recipe.TITLE for kind, recipe in GENERATORS.items()})
        self.kind.on_choice(self._choose)
        self.fields: dict[str, NumberField] = {}
        self._recipe: dict[str, Any] = {}
        self._help = label(role="muted")
        self._form = column(spacing=7)
        self._again = button("Draw another", self._reseed, help="Another random network with the same settings.")
        self._people = people
        self.setting = Dropdown("Kind of place", dict(Roster.parameters()["setting"].choices))
        self.setting.on_choice(lambda _: self._choose("roster"))
        self.who = named(QLineEdit("" if people else "8 classes of 25"), "Who is there")
        if people:
            self.who.setPlaceholderText(f"This study's {counted(len(people), 'person', 'people')}")
        self.who.textEdited.connect(lambda _: self._make())
        self._roster = frame(column(self.setting, label("Who, such as “8 classes of 25”"), self.who))
        self.arrange(column(self.kind, self._help, self._roster, self._form, self._again, STRETCH, spacing=9), lines=1)
        self._choose(self.kind.currentData())

    def _choose(self, kind: str) -> None:
        recipe = GENERATORS[kind]
        self._recipe = recipe.parse({"kind": kind}).to_json()
        self._roster.setVisible(recipe is Roster)
        self._help.setText(recipe.HELP)
        self._again.setVisible(recipe.RANDOM)
        clear(self._form)
        declared = recipe.parameters()
        keys = [*(key for key in declared if key not in ("seed", "weight")), "weight"]
        shown = self._recipe
        if recipe is Roster:  # it records only what was changed, so that a sweep of its setting changes the rest
            self._recipe = {"kind": kind, "setting": self.setting.currentData(), "seed": 1}
            shown = recipe.defaults(self._recipe)
            keys = list(ROSTER_KEYS)
        self.fields = {key: NumberField(declared[key], partial(self._set, key)) for key in keys}
        before: QWidget = self.who
        for key, field in self.fields.items():
            field.show_value(shown[key])
            self._form.addWidget(field)
            for widget in (field.slider, field.box) if declared[key].slider else (field.box,):
                self.setTabOrder(before, widget)
                before = widget
        self._make()

    def _set(self, key: str, value: float | None, gesture: object = None) -> None:
        whole = value is not None and value % 1 == 0
        self._recipe[key] = int(value or 0) if whole else value
        self.fields[key].show_value(value)
        self._make()

    def _reseed(self) -> None:
        self._recipe["seed"] += 1
        self._make()

    def _make(self) -> None:
        recipe = dict(self._recipe)
        typed = self.who.text().strip()

        def make(job: Job) -> Network:
            people = self._people
            if recipe["kind"] == "roster" and (typed or not people):
                people = people_of(sizes_from_text(typed, recipe["setting"]))
            made = generate(recipe, people)
            return laid_out(made) if drawable(made) else made

        self.work_out(make)

    def take(self, outcome: Network) -> None:
        self.network = outcome
        self.preview.show_network(outcome)
        counts = (len(outcome), "node"), (len(outcome.source), "link"), (len(outcome.group_names), "group")
        self.words.setText(" · ".join(counted(*count) for count in counts))
