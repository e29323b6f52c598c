"""One measure as sentences with boxes in them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QFrame, QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Parameter, check_range
from contagraph.engine.base.wording import counted
from contagraph.engine.disease.measures import ORDERS, Close, Measure, Testing, Vaccinate
from contagraph.engine.network.generators.roster import invented_sentence
from contagraph.engine.network.network import Network
from contagraph.engine.results.clock import Clock
from contagraph.ui.kit.sentences import InlineNumber, InlinePick, Sentence
from contagraph.ui.kit.view_state import View
from contagraph.ui.kit.widgets import ProblemLabel, column

RULES = {
    "isolate": "{share}% of the ill stay home for {days} day,|days, {delay} day|days after it shows",
    "close": "Close {closes} for {days} day|days at {cases} case|cases in {within} day|days",
    "test": "Test {share}% of people every {every} day.|days. It finds {sensitivity}% of cases, "
    "who stay home for {days} day|days",
    "trace": "{share}% of a known case’s close contacts stay home for {days} day,|days, {delay} day|days later",
    "vaccinate": "Give {doses} dose|doses {order} to protect {efficacy}% after {delay} day|days",
    "reduce": "Cut {links} by {keep}%",
}
RARER = {
    "close": ("Count cases in {by}",),
    "test": ("Test on {on}", "It clears {specificity}% of the healthy"),
    "trace": ("Close is {weight} UNIT a day or more",),
    "vaccinate": ("Give {per_day} dose|doses a day",),
}
CONDITIONS = ("For {who}", "From day {from} until day {until}", "Once {after_cases} case|cases is|are known")
SHARES = ("share", "sensitivity", "specificity", "efficacy", "keep")  # shown in percent
BLANK = {"until": "last", "per_day": "all"}  # what an empty box means
PICKS = {"who": "Whom it concerns", "on": "Days of testing"}
MOST_CHOICES = 40


class MeasureCard(QFrame):
    """`changed` gets the edited measure. A rarer sentence is in view if it is asked for, or says something unusual."""

    def __init__(self, measure: Measure, network: Network, view: View, changed: Callable[[Measure], object]) -> None:
        super().__init__()
        self._measure = measure
        self._network = network
        self._view = view
        self._changed = changed
        self._clock = Clock()
        self._unfolded = False
        unit = "minute|minutes" if invented_sentence(network) else "contact|contacts"
        self.problem = ProblemLabel(self._redraw)
        self.rule = Sentence(RULES[measure.kind], self._box)
        texts = [text.replace("UNIT", unit) for text in (*RARER.get(measure.kind, ()), *CONDITIONS)]
        self.rarer = [Sentence(text, self._box) for text in texts]
        self.boxes = {key: box for each in (self.rule, *self.rarer) for key, box in each.boxes.items()}
        self.setLayout(column(self.rule, *self.rarer, self.problem, spacing=3))

    def show_measure(self, measure: Measure, network: Network, clock: Clock, unfolded: bool) -> None:
        self._measure = measure
        self._network = network
        self._clock = clock
        self._unfolded = unfolded
        self.problem.hide()
        for key, box in self.boxes.items():
            if isinstance(box, InlinePick):
                self._offer(key, box)
            elif isinstance(box, InlineNumber):
                box.set_value(_as_shown(key, measure.value(key)), BLANK.get(key, ""))
        self.rule.agree()
        for sentence in self.rarer:
            sentence.agree()
            sentence.setVisible(unfolded or any(map(self._is_unusual, sentence.boxes)))

    def _is_unusual(self, key: str) -> bool:
        measure = self._measure
        if key == "who":
            return measure.groups is not None or measure.nodes is not None
        if isinstance(measure, Close) and key == "by":
            return measure.by != measure.closed
        return bool(measure.value(key) != measure.parse(measure.USUAL).value(key))

    def _box(self, key: str) -> QWidget:
        if key in PICKS:
            return InlinePick(PICKS[key], partial(self._pick, key))
        declared = self._measure.parameters()[key]
        if str in self._measure.types_of(key):
            return InlinePick(declared.label, partial(self._pick, key))
        box = InlineNumber(self._declared(key), optional=key in BLANK)
        box.entered.connect(partial(self._enter, key))
        box.mistyped.connect(self.problem.refuse)
        return box

    def _declared(self, key: str) -> Parameter:
        """In the unit of its box. Arrow keys step by one."""
        declared = replace(self._measure.parameters()[key], whole=True)
        if key == "keep":
            declared = replace(declared, label="Share of contact cut", help="How much of the risk is taken away.")
        return replace(declared, high=100) if key in SHARES else declared

    def _enter(self, key: str, value: float | None) -> None:
        try:
            check_range(key, value, self._declared(key))
        except InputError as error:
            self.problem.refuse(error.message)
        else:
            self._edit({key: _as_stored(key, value)})

    def _edit(self, changes: Mapping[str, Any]) -> None:
        try:
            self._changed(self._measure.edited(changes))
        except InputError as error:
            self.problem.refuse(error.message)

    def _redraw(self) -> None:
        self.show_measure(self._measure, self._network, self._clock, self._unfolded)

    def _offer(self, key: str, pick: InlinePick) -> None:
        measure = self._measure
        if key == "who":
            self._offer_people(pick)
        elif isinstance(measure, Close):
            chosen = measure.by if key == "by" else measure.closed
            pick.offer({chosen: f"a {chosen}"} | _sets_of_people(self._network), [chosen])
        elif isinstance(measure, Testing):
            days = [day for day in range(min(measure.every, MOST_CHOICES)) if self._clock.is_open(day)]
            options = {str(day): self._day_name(day, measure.every) for day in sorted({*days, *measure.on})}
            pick.offer(options, [str(day) for day in measure.on])
        elif isinstance(measure, Vaccinate) and not isinstance(measure.order, str):
            pick.offer(ORDERS, (), "to those on a list")
        else:
            pick.offer(measure.parameters()[key].choices, [measure.value(key)])

    def _day_name(self, day: int, every: int) -> str:
        if self._clock.first_weekday is None or every % 7:
            return f"day {day}"
        return self._clock.label(day).partition(",")[0] if every == 7 else self._clock.label(day)

    def _offer_people(self, pick: InlinePick) -> None:
        measure = self._measure
        options = {"all": "everyone"} | {f"group:{name}": name for name in self._network.group_names[:200]}
        chosen = [f"group:{name}" for name in measure.groups or ()]
        if measure.nodes:
            options["named"] = counted(len(measure.nodes), "chosen person", "chosen people")
            chosen.append("named")
        if len(self._view.selection):
            options["selected"] = f"the {counted(len(self._view.selection), 'selected person', 'selected people')}"
        if not self._is_unusual("who"):
            chosen = ["all"]
        pick.offer(options, chosen, "" if chosen else "nobody")

    def _pick(self, key: str, choice: str) -> None:
        measure = self._measure
        if key == "who":
            self._edit(self._aimed_at(choice))
        elif isinstance(measure, Testing):
            self._edit({"on": sorted({*measure.on} ^ {int(choice)})})
        elif isinstance(measure, Close) and key == "by":
            self._edit({"by": choice, "closes": None if choice == measure.closed else measure.closed})
        elif isinstance(measure, Close) and measure.closed == measure.by:
            self._edit({"by": choice, "closes": None})
        else:
            self._edit({key: choice})

    def _aimed_at(self, choice: str) -> dict[str, Any]:
        if choice == "all":
            return {"groups": None, "nodes": None}
        if choice == "named":
            return {"nodes": None}
        if choice == "selected":
            return {"nodes": [self._network.names[x] for x in self._view.selection]}
        groups = {*(self._measure.groups or ())} ^ {choice.removeprefix("group:")}
        return {"groups": [name for name in self._network.group_names if name in groups] or None}


def _as_shown(key: str, value: float | None) -> float | None:
    if value is None or key not in SHARES:
        return value
    return round(100 * (1 - value if key == "keep" else value), 8)


def _as_stored(key: str, value: float | None) -> float | None:
    if value is None or key not in SHARES:
        return value
    return round(1 - value / 100 if key == "keep" else value / 100, 10)


def _sets_of_people(network: Network) -> dict[str, str]:
    """What can be closed: a class, everything, or what a column with a few values tells, such as a year."""
    few = [key for key, values in network.attributes.items() if 1 < len(set(values)) <= MOST_CHOICES]
    return {"group": "a class", **{key: f"a whole “{key}”" for key in few}, "all": "the whole place"}
