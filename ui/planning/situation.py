"""The left of the simple view, above the measures: the disease, who is immune, and who is ill already."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QStringListModel, Qt, QTimer
from PySide6.QtWidgets import QCompleter, QFrame, QLineEdit, QSizePolicy, QWidget

from contagraph.document import Document
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.spec import Parameter, check_range
from contagraph.engine.base.wording import counted, number
from contagraph.engine.disease.named import named_diseases
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.network.generators.class_list import vaccinated
from contagraph.planning import situation
from contagraph.ui.kit.help import explained_in
from contagraph.ui.kit.sentences import InlineNumber, InlinePick, Sentence
from contagraph.ui.kit.widgets import (
    Dropdown,
    ProblemLabel,
    clear,
    column,
    describe,
    frame,
    icon_button,
    label,
    order_tabs,
    row,
    tip,
)

IMMUNE = Parameter("Share immune", "Vaccinated, or has had it: in percent.", low=0, high=100, whole=True)
SINCE = Parameter("Days ill", "How many days ago the illness showed. 0 is today.", low=0, high=60, whole=True)
MOST_ILL_SHOWN = 60


class _Settings(QFrame):
    """Some settings of the contact model. What is refused is explained right here.

    It follows the document by itself. A subclass lays out its widgets and `problem`, and fills them in `_show`.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.problem = ProblemLabel(self.refresh)
        document.changed.connect(self.refresh)

    @property
    def _model(self) -> Contact:
        return self._document.model_as(Contact)

    def refresh(self) -> None:
        self.problem.hide()
        if isinstance(self._document.study.model, Contact):  # an undo may bring another model; the page then goes
            self._show(self._model)

    def _show(self, model: Contact) -> None:
        raise NotImplementedError

    def _set(self, text: str, changes: Mapping[str, Any]) -> None:
        try:
            self._document.edit(text, self._document.study.with_model(changes))
        except InputError as error:
            self.problem.refuse(error.message)

    def _in_range(self, value: float, declared: Parameter) -> bool:
        try:
            check_range("", value, declared)
        except InputError as error:
            self.problem.refuse(error.message)
            return False
        return True


@explained_in("diseases.md")
class DiseaseSettings(_Settings):
    """The disease, how many each case infects, who is immune, and the weekday on which it starts."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.disease = Dropdown("Disease")
        self.disease.on_choice(self._choose_disease)
        infects = replace(Contact.parameters()["R0"], label="Each case infects")
        self.infects = InlineNumber(infects)
        self.infects.entered.connect(lambda value: self._set("Each case infects", {"R0": value}))
        self.share = InlineNumber(IMMUNE)
        self.share.entered.connect(self._set_share)
        for box in (self.infects, self.share):
            box.mistyped.connect(self.problem.refuse)
        self.immune = InlinePick("Who is immune", self._choose_immune)
        self.today = InlinePick("Today", lambda day: self._set("Today", situation.starting_on(int(day), self._model)))
        boxes: dict[str, QWidget] = {"R0": self.infects, "share": self.share, "who": self.immune, "day": self.today}
        self._infects = Sentence("Each case infects {R0} other|others", boxes.__getitem__)
        immune = Sentence("Immune: {share}% {who}", boxes.__getitem__)
        today = Sentence("It starts on {day}", boxes.__getitem__)
        self.setLayout(column(self.disease, self._infects, immune, today, self.problem, spacing=4))
        document.result_changed.connect(self._show_worked_out)
        self.refresh()

    def _show(self, model: Contact) -> None:
        named = model.disease.named if model.disease else None
        options = {preset: disease.name for preset, disease in named_diseases().items()}
        own = {} if named else {"": (model.disease and model.disease.name) or "A disease of your own"}
        self.disease.offer(own | options, (model.disease and model.disease.preset) or "")
        self.disease.setToolTip(tip(named.about if named else ""))
        self.infects.set_value(model.wanted_R0, "?")
        help = "If nobody is immune and nothing is done."
        if named:
            help += f" Published estimates run from {' to '.join(map(number, named.R0_range))}."
        describe(self.infects, "Each case infects", help)
        self._infects.agree()
        self._show_immune(model)
        weekday = situation.first_weekday(model)
        days = {str(k): day for k, day in enumerate(situation.WORKDAYS)}
        self.today.offer(days, [str(weekday)], "any day" if weekday is None else "")

    def _show_worked_out(self) -> None:
        """Where the study states a chance for each contact, the empty box tells what that comes to."""
        result = self._document.result
        if result and (R0 := result.summary.get("R0")) is not None:
            self.infects.lineEdit().setPlaceholderText(number(R0))
            self.infects.updateGeometry()

    def _show_immune(self, model: Contact) -> None:
        network = self._document.network
        share = situation.immune_share(model)
        column = situation.immune_column(model, network)
        options = {"": "a share of everyone"}
        options |= {each.heading: f"{len(each.names):,} marked “{each.heading}”" for each in vaccinated(network)}
        if share is not None:
            self.immune.offer(options, [""], "of everyone")
        elif column:
            self.immune.offer(options, [column.heading])
        else:
            named = model.immune.named
            self.immune.offer(options, (), counted(len(named), "person", "people") if named else "as set under More")
        self.immune.setVisible(len(options) > 1 or share is None)
        if with_unit := self.share.parentWidget():
            with_unit.setVisible(share is not None)
        self.share.set_value(round(100 * (share or 0), 8))

    def _choose_disease(self, preset: str) -> None:
        if preset and not (self._model.disease and self._model.disease.preset == preset):
            self._set("Disease", situation.with_disease(preset, self._model))

    def _set_share(self, percent: float) -> None:
        if self._in_range(percent, IMMUNE):
            self._set("Share immune", {"immune": {"fraction": round(percent / 100, 10)} if percent else None})

    def _choose_immune(self, heading: str) -> None:
        network = self._document.network
        if column := next((each for each in vaccinated(network) if each.heading == heading), None):
            self._set("Who is immune", {"immune": situation.immune_by(column, self._model)})
        elif situation.immune_share(self._model) is None:
            self._set_share(round(100 * len(self._model.immune.named) / len(network)))


class IllAlready(_Settings):
    """A row for each person who is ill today, and a box to find another."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.since: dict[str, InlineNumber] = {}
        self._names: tuple[str, ...] = ()
        self._rows = column(spacing=2)
        self._rest = label(role="muted")
        self.search = QLineEdit(placeholderText="Ill already? Click them, or type a name")
        describe(self.search, "Who is ill already", "Type a part of a name, or click the person in the picture.")
        self._known = QStringListModel(self)
        completer = QCompleter(self._known, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.search.setCompleter(completer)
        # Later, because the completer writes its choice into the box after it has told us.
        completer.activated.connect(lambda: QTimer.singleShot(0, self, self._find))
        self.search.returnPressed.connect(self._find)
        self.setLayout(column(self._rows, self._rest, self.search, self.problem, spacing=3))
        self.refresh()

    @property
    def _ill(self) -> dict[str, float]:
        return dict(self._model.infected.ill_since or {})

    def toggle(self, name: str) -> None:
        ill = self._ill
        if ill.pop(name, None) is None:
            ill[name] = 0
        self._keep(ill)

    def _keep(self, ill: Mapping[str, float]) -> None:
        self._set("Who is ill", situation.with_ill(ill, self._model, self._document.network))

    def _find(self) -> None:
        """A whole name; or else the only name in which each typed word begins a word."""
        typed = self.search.text().strip()
        if not typed:
            return
        words = typed.casefold().split()
        found = [name for name in self._names if name.casefold() == typed.casefold()]
        found = found or [name for name in self._names if all(f" {word}" in f" {name.casefold()}" for word in words)]
        if len(found) == 1:
            self.search.clear()
            self._keep(self._ill | {found[0]: self._ill.get(found[0], 0)})
        elif found:
            self.problem.refuse(f"{len(found):,} names have “{typed}” in them. Type more, or pick one.")
        else:
            self.problem.refuse(f"Nobody is called “{typed}”.{suggest(typed, self._names)}")

    def _set_days(self, name: str, days: float) -> None:
        if self._in_range(days, SINCE):
            self._keep(self._ill | {name: days})

    def _show(self, model: Contact) -> None:
        if self._names != self._document.network.names:
            self._names = self._document.network.names
            self._known.setStringList(self._names[:50_000])
        ill = self._ill
        shown = list(ill)[-MOST_ILL_SHOWN:]
        if shown != list(self.since):
            clear(self._rows)
            self.since = {}
            for name in shown:
                self._add_row(name)
            order_tabs(self)
        for name, box in self.since.items():
            box.set_value(ill[name])
        for sentence in self.findChildren(Sentence):
            sentence.agree()
        self._rest.setText(f"and {len(ill) - len(shown):,} more")
        self._rest.setVisible(len(ill) > len(shown))

    def _add_row(self, name: str) -> None:
        box = self.since[name] = InlineNumber(replace(SINCE, label=f"Days that {name} has been ill"))
        box.entered.connect(partial(self._set_days, name))
        box.mistyped.connect(self.problem.refuse)
        who = label(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 112), wrap=False)
        who.setToolTip(tip(name))
        who.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        since = Sentence("ill for {days} day|days", lambda key: box)
        since.setFixedWidth(self.fontMetrics().horizontalAdvance("ill for 00 days") + 16)
        remove = icon_button("close", f"{name} is not ill", partial(self.toggle, name))
        remove.setProperty("role", "small")
        line = frame(row(who, since, remove, spacing=2))
        self._rows.addWidget(line)
        line.show()
