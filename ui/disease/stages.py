"""The editor of a disease's stages, for any model that takes them. Each edit is a step of the study's own undo."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QDialog, QLabel, QLineEdit, QWidget

from contagraph import stage_edits
from contagraph.document import Document, Status
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter
from contagraph.engine.disease.stages import Stage, StagedDisease
from contagraph.ui.disease.stage_lanes import StageLanes
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.numbers import NumberBox, NumberField
from contagraph.ui.kit.stage_colours import StageColours
from contagraph.ui.kit.widgets import (
    STRETCH,
    Dropdown,
    OkCancel,
    ProblemLabel,
    button,
    clear,
    column,
    describe,
    frame,
    icon_button,
    label,
    named,
    order_tabs,
    row,
    scrolled,
)
from contagraph.ui.plots.headline import AttackRates

HOW_TO = "Drag the end of a stage to change its length. The solid band is how contagious it is, the whisker its spread."
LAWS = {
    "exact": "The same for everyone",
    "spread": "Varies from case to case",
    "memoryless": "May end on any day alike",
}
DAYS = Parameter("Days it lasts, on average", "The mean length of this stage.", low=0)
SPREAD = Parameter("Give or take, in days", "The standard deviation: 2 cases in 3 lie about this near the mean.", low=0)
SHARE = Parameter("Share, %", "The share of people who take this way.", low=0, high=100, whole=True)
IMMUNE_DAYS = 180  # a first value, when immunity is made to wear off


@explained_in("change-the-disease.md")
class StagesDialog(QDialog):
    """A picture of the stages, above a form for the selected one.

    It has no draft: each edit goes to the document, so the answer at its foot follows, and the dialog redraws from the
    document's `changed`. Its Undo reaches back only to where it was opened, and Cancel undoes all the way there.
    """

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.resize(940, 610)
        self._document = document
        self._opened_on = document.study.model
        self.name = self.disease.first_infected or self.disease.names[0]  # the selected stage
        self.group = ""  # whose stages are shown; by default everyone's

        self.whose = Dropdown("Whose stages", help="A group can differ: in children it may show less often.")
        self.whose.setMinimumContentsLength(18)
        self.whose.on_choice(self._choose_group)
        self.same = button("Make them like everyone", self._forget_differences, "link")
        self.undo = icon_button("undo", "Undo", self._undo)
        self.redo = icon_button("redo", "Redo", self._redo)
        self._undone = 0  # steps that were undone here, and so may be redone
        QShortcut(QKeySequence.StandardKey.Undo, self, self.undo.click)
        QShortcut(QKeySequence.StandardKey.Redo, self, self.redo.click)
        self.lanes = StageLanes()
        self.lanes.picked.connect(self._choose_stage)
        self.lanes.stretched.connect(self._stretch)
        self.failure = ProblemLabel()  # of the run
        form = row(self._length_part(), self._effect_part(), self._ways_part(), spacing=24)
        for place, stretch in enumerate((4, 4, 5)):
            form.setStretch(place, stretch)
        foot = row(AttackRates(document, with_others=False), self.failure, OkCancel(self, self.accept, "Done"))
        foot.setStretch(0, 1)
        foot.setStretch(1, 1)
        head = row(label("Stages of", wrap=False), self.whose, self.same, STRETCH, self.undo, self.redo)
        picture = frame(column(scrolled(self.lanes), margin=2), "card")
        layout = column(head, picture, label(HOW_TO, "muted"), form, foot, spacing=10, margin=14)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._show_failure)
        self._refresh()
        self._show_failure()
        self.lanes.setFocus()

    def _length_part(self) -> QWidget:
        self.words = named(QLineEdit(maxLength=60), "Name of the stage")
        self.words.editingFinished.connect(self._rename)
        self.wanes = QCheckBox("Immunity wears off")
        describe(self.wanes, self.wanes.text(), "After a time, people can catch it again.")
        self.wanes.clicked.connect(self._set_waning)
        self.days = NumberField(DAYS, lambda days, gesture: self._stretch(self.name, days or 0.0, gesture))
        self.law = Dropdown("How its length varies", LAWS)
        self.law.on_choice(self._choose_law)
        self.spread = NumberField(SPREAD, self._set_spread)
        self.length_problem = ProblemLabel(self._refresh)
        parts = (self.words, self.wanes, self.days, self.law, self.spread, self.length_problem)
        part = frame(column(label("This stage", "heading"), *parts, STRETCH))
        part.setMinimumHeight(150)  # so that the picture stays put from stage to stage
        return part

    def _effect_part(self) -> QWidget:
        declared = Stage.parameters()
        self.effect_problem = ProblemLabel(self._refresh)
        self.factors = {
            key: NumberField(declared[key], partial(self._set_effect, key)) for key in ("infectious", "susceptible")
        }
        self.shows = QCheckBox(declared["symptoms"].label)
        describe(self.shows, self.shows.text(), declared["symptoms"].help)
        self.shows.clicked.connect(lambda shows: self._set_effect("symptoms", shows))
        note = label("These count against the other stages: 0.5 is half as much as 1.", "muted")
        parts = (*self.factors.values(), note, self.shows, self.effect_problem)
        return frame(column(label("What it does", "heading"), *parts, STRETCH))

    def _ways_part(self) -> QWidget:
        self.ways: list[tuple[Dropdown, NumberBox, QLabel]] = []
        self._ways = column(spacing=4)
        self.ways_problem = ProblemLabel(self._refresh)
        self.add = button("Add a stage", partial(self._add, stage_edits.with_stage_after), help="Right after this one.")
        self.branch = button("Add a branch", partial(self._add, stage_edits.with_branch), help="A way that some take.")
        self.remove = button("Remove", self._remove, help="Remove this stage.")
        self._then = label(role="heading")
        buttons = row(self.add, self.branch, self.remove, STRETCH, spacing=4)
        return frame(column(self._then, self._ways, buttons, self.ways_problem, STRETCH))

    @property
    def disease(self) -> StagedDisease:
        disease = self._document.study.model.disease_used()
        assert isinstance(disease, StagedDisease)
        return disease

    @property
    def stage(self) -> Stage:
        return stage_edits.stages_of(self.disease, self.group)[self.name]

    # Showing

    def _refresh(self) -> None:
        disease = self.disease
        if self.name not in disease.names:
            self.name = disease.first_infected or disease.names[0]
        colours = StageColours(disease.names, disease.roles)
        stage = self.stage
        self.setWindowTitle(f"Stages: {disease.title}")
        self._show_groups()
        self.lanes.show_stages(stage_edits.stages_of(disease, self.group), colours, self.name)
        self.words.setText(colours.words(self.name))
        self.words.setEnabled(not self.group)
        length = stage.length
        ways = stage_edits.ways_on(stage)
        is_immune = self.name not in disease.roles.infected + disease.roles.susceptible
        self.wanes.setVisible(is_immune and set(ways) <= set(disease.roles.susceptible))
        self.wanes.setChecked(length is not None)
        self.days.setVisible(length is not None)
        self.days.show_value(length.mean if length else None)
        self.law.setVisible(length is not None)
        self.law.offer(LAWS, _law_of(stage))
        self.spread.setVisible(bool(length and length.sd))
        self.spread.show_value(length.sd if length else None)
        for key, field in self.factors.items():
            field.setVisible((key == "susceptible") == bool(stage.on_infection))
            field.show_value(stage.value(key))
        self.shows.setVisible(not stage.on_infection)
        self.shows.setChecked(stage.symptoms)
        self._show_ways({stage.on_infection: 1.0} if stage.on_infection else ways, colours)
        for problem in (self.length_problem, self.effect_problem, self.ways_problem):
            problem.hide()
        self.undo.setEnabled(self._document.study.model != self._opened_on)
        self.redo.setEnabled(self._undone > 0)

    def _show_groups(self) -> None:
        differing = self.disease.groups or {}
        groups = stage_edits.groups_of_people(self._document.study)
        options = {group: f"{group} (differs)" if group in differing else group for group in (*differing, *groups)}
        self.whose.offer({"": "Everyone else" if differing else "Everyone", **options}, self.group)
        self.whose.setEnabled(bool(options))
        self.same.setVisible(self.group in differing)

    def _show_ways(self, ways: Mapping[str, float], colours: StageColours) -> None:
        stage = self.stage
        self._then.setText("Once infected" if stage.on_infection else "Then" if ways else "People stay in it")
        if len(ways) != len(self.ways):
            clear(self._ways)
            self.ways = [self._way_row(place) for place in range(len(ways))]
            order_tabs(self)
        options = {name: colours.words(name) for name in self.disease.names if name != self.name or name in ways}
        for (choice, box, unit), (after, share) in zip(self.ways, ways.items(), strict=True):
            choice.offer(options, after)
            box.set_value(100 * share)
            for widget in (box, unit):
                widget.setVisible(len(ways) > 1)
        self.add.setEnabled(bool(ways) and not self.group)
        self.branch.setEnabled(bool(ways) and not stage.on_infection and not self.group)
        self.remove.setEnabled(self.name != self.disease.names[0] and not self.group)

    def _way_row(self, place: int) -> tuple[Dropdown, NumberBox, QLabel]:
        choice = Dropdown(f"Way on {place + 1}")
        unit = label("%", wrap=False)
        box = NumberBox(replace(SHARE, label=f"Share who take way {place + 1}"))
        choice.on_choice(partial(self._redirect, place))
        box.entered.connect(partial(self._set_share, place))
        box.mistyped.connect(self.ways_problem.refuse)
        line = row(choice, box, unit, spacing=4)
        line.setStretch(0, 1)
        self._ways.addLayout(line)
        return choice, box, unit

    def _show_failure(self) -> None:
        problem = self._document.problem if self._document.status is Status.FAILED else None
        self.failure.say(problem.message if problem else "")

    # Editing

    def _edit(self, make: Callable[[], StagedDisease], beside: ProblemLabel, gesture: Hashable = None) -> bool:
        try:
            study = stage_edits.with_disease(self._document.study, make())
        except InputError as error:
            beside.refuse(error.message)
            return False
        self._undone = 0
        return self._document.edit("Change the stages", study, gesture)

    def _set(self, keys: Mapping[str, Any], beside: ProblemLabel, gesture: Hashable = None) -> None:
        self._edit(lambda: stage_edits.with_keys(self.disease, self.name, keys, self.group), beside, gesture)

    def _choose_stage(self, name: str) -> None:
        self.name = name
        self._refresh()

    def _choose_group(self, group: str) -> None:
        self.group = group
        self._refresh()

    def _forget_differences(self) -> None:
        self._edit(lambda: stage_edits.without_differences(self.disease, self.group), self.ways_problem)

    def _rename(self) -> None:
        words = self.words.text().strip()
        if words != StageColours(self.disease.names, self.disease.roles).words(self.name):
            self._set({"label": words or None}, self.length_problem)

    def _stretch(self, name: str, days: float, gesture: Hashable) -> None:
        self.name = name
        if days <= 0:
            self.length_problem.refuse("A stage lasts more than 0 days. To do without it, remove it.")
        else:
            self._set({"days": stage_edits.lasting(self.stage, days)}, self.length_problem, gesture)

    def _choose_law(self, law: str) -> None:
        """A new spread begins at a third of the mean."""
        if length := self.stage.length:
            usual = float(f"{length.mean / 3:.2g}")
            self._set_spread({"exact": 0.0, "spread": length.sd or usual, "memoryless": None}[law])

    def _set_spread(self, sd: float | None, gesture: Hashable = None) -> None:
        if length := self.stage.length:
            days = length.mean if sd == 0 else {"mean": length.mean} | ({} if sd is None else {"sd": sd})
            self._set({"days": days}, self.length_problem, gesture)

    def _set_waning(self, wanes: bool) -> None:
        keys = {"days": {"mean": IMMUNE_DAYS}, "next": self.disease.names[0]}
        self._set(keys if wanes else dict.fromkeys(keys), self.length_problem)

    def _set_effect(self, key: str, value: float | None, gesture: Hashable = None) -> None:
        self._set({key: value}, self.effect_problem, gesture)

    def _redirect(self, place: int, after: str) -> None:
        if self.stage.on_infection:
            self._set({"on_infection": after}, self.ways_problem)
        elif (ways := stage_edits.ways_on(self.stage)) and after != list(ways)[place]:
            self._set({"next": stage_edits.redirected(ways, list(ways)[place], {after: 1.0})}, self.ways_problem)

    def _set_share(self, place: int, percent: float) -> None:
        def reshared() -> StagedDisease:
            ways = stage_edits.ways_on(self.stage)
            keys = {"next": stage_edits.reshared(ways, list(ways)[place], percent / 100)}
            return stage_edits.with_keys(self.disease, self.name, keys, self.group)

        self._edit(reshared, self.ways_problem)

    def _add(self, adding: Callable[[StagedDisease, str], StagedDisease]) -> None:
        new = stage_edits.unused_name(self.disease)
        if self._edit(lambda: adding(self.disease, self.name), self.ways_problem):
            self._choose_stage(new)
            self.words.setFocus()
            self.words.selectAll()

    def _remove(self) -> None:
        self._edit(lambda: stage_edits.without_stage(self.disease, self.name), self.ways_problem)

    def _undo(self) -> None:
        self._undone += 1
        self._document.undo.undo()

    def _redo(self) -> None:
        self._undone -= 1
        self._document.undo.redo()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Return in a box enters what was typed. It must not also close the dialog."""
        typing = isinstance(self.focusWidget(), QLineEdit | NumberBox)
        if not (typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        """The edits are in the study already, and only Cancel takes them back."""
        self.accept()

    def done(self, outcome: int) -> None:
        self.lanes.setFocus()  # enters what is half typed
        self._document.changed.disconnect(self._refresh)
        while not outcome and self._document.study.model != self._opened_on and self._document.undo.canUndo():
            self._document.undo.undo()
        super().done(outcome)


def _law_of(stage: Stage) -> str:
    """A key of LAWS."""
    if stage.length is None or stage.length.sd == 0:
        return "exact"
    return "memoryless" if stage.length.sd is None else "spread"
