"""Closing: a class, a year or the whole place goes home when it has had enough known cases."""

from typing import ClassVar, NamedTuple

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import kernel_part
from contagraph.engine.base.language import tr_count
from contagraph.engine.base.spec import parameter
from contagraph.engine.base.wording import counted
from contagraph.engine.disease.blanks import MOST_CHOICES, Blank, ChoiceBlank, Keys
from contagraph.engine.disease.costs import Cost
from contagraph.engine.disease.measures import Measure, days_at_home, days_in_words
from contagraph.engine.models.contact.measures.actions import is_active, send_home, whole_steps
from contagraph.engine.models.contact.measures.hooks import Hooks, Setup
from contagraph.engine.models.contact.sets import sets_by
from contagraph.engine.models.contact.world import (
    CLOSED,
    Index,
    Records,
    Run,
    World,
    note_event,
    record_type,
    stay_awake,
)
from contagraph.engine.network.network import Network
from contagraph.engine.results.clock import Clock

CLOSURES = Cost(
    "closures",
    "Closures",
    "How often a class, or the whole place, closes.",
    lambda closures: tr_count("{count} closure", "{count} closures", closures),
)


class Close(Measure):
    """When a set of `by` has had `cases` known cases `within` so many days, its set of `closes` is at home."""

    TITLE = "Close a class"
    USUAL: ClassVar = {"cases": 2, "days": 5}
    FORMS: ClassVar = {"cases": [1, 2, 3], "days": [3, 7]}
    VARIED: ClassVar = Measure.VARIED | {"cases": "at {} cases"}
    COST = CLOSURES
    COMPLIANCE = None

    kind: str = "close"
    cases: int = parameter(1, "Cases that close it", "So many known cases in a short time.", low=1, slider=(1, 10))
    within: float = parameter(
        7.0, "Within", "How far back cases count.", unit="days", low=1e-9, high=limits.STEPS, slider=(1, 21)
    )
    days: float = days_at_home()
    by: str = parameter("group", "Count cases in", "“group”, “all”, or something known of people, such as their year.")
    closes: str | None = parameter(None, "What closes", "The same choices. Left out, it is where cases are counted.")

    @property
    def closed(self) -> str:
        return self.closes or self.by

    @property
    def rule(self) -> str:
        where = "it has" if self.closed == self.by else f"{_set_in_words(self.by)} has"
        span = "a week" if self.within == 7 else days_in_words(self.within)
        when = f"when {where} {counted(self.cases, 'known case')} in {span}"
        return f"Close {_set_in_words(self.closed)} for {days_in_words(self.days)} {when}"

    @property
    def brief(self) -> str:
        return f"close {_set_in_words(self.closed)} {days_in_words(self.days)} at {counted(self.cases, 'case')}"

    def card(self, network: Network) -> tuple[str, ...]:
        return "Close {closes} for {days} day|days at {cases} case|cases in {within} day|days", "Count cases in {by}"

    def blank(self, key: str, network: Network, clock: Clock) -> Blank:
        if key not in ("by", "closes"):
            return super().blank(key, network, clock)
        chosen = self.by if key == "by" else self.closed
        options = {chosen: _set_in_words(chosen)} | _sets_of_people(network)
        return ChoiceBlank(
            self.parameters()[key].label, options, [chosen], self._counting_in if key == "by" else self._closing
        )

    def _counting_in(self, choice: str) -> Keys:
        """What closes stays as it is."""
        return {"by": choice, "closes": None if choice == self.closed else self.closed}

    def _closing(self, choice: str) -> Keys:
        """Cases that were counted in the set that closes still are."""
        return {"by": choice, "closes": None} if self.closed == self.by else {"closes": choice}

    def is_unusual(self, key: str) -> bool:
        return self.by != self.closed if key == "by" else super().is_unusual(key)

    @property
    def needs_known_cases(self) -> bool:
        return True

    @property
    def sets_used(self) -> tuple[str, ...]:
        return self.by, self.closed


def _set_in_words(key: str) -> str:
    return {"group": "a class", "all": "the whole place"}.get(key, f"a {key}")


def _sets_of_people(network: Network) -> dict[str, str]:
    """What can be closed: a class, everything, or what a column with a few values tells, such as a year."""
    few = [key for key, values in network.attributes.items() if 1 < len(set(values)) <= MOST_CHOICES]
    return {"group": _set_in_words("group"), **{key: f"a whole “{key}”" for key in few}, "all": _set_in_words("all")}


# Three tables in one, since none is longer than the people. Row x tells person x's two sets; where the members of set x
# stand in the list of all members; and who stands at place x of that list.
SETS = record_type(counted_in="i4", closes="i4", first_member="i4", members="i4", member="i4")
SET_STATE = record_type(recent="i4", closed_at="i4", reopens="i4")


class Closing(NamedTuple):
    rules: Records
    sets: Records  # rules × people. Someone whom the measure does not apply to is counted in set −1
    states: Records  # rules × sets, in this run


def lay_out(setup: Setup[Close]) -> Closing:
    closures, network = setup.measures, setup.problem.network
    sets = np.zeros((len(closures), len(network)), SETS)
    for row, close, targeted in zip(sets, closures, setup.targets() > 0, strict=True):
        row["counted_in"] = np.where(targeted, sets_by(network, close.by, "model.measures").labels, -1)
        row["closes"] = sets_by(network, close.closed, "model.measures").labels
        members = np.flatnonzero(targeted)
        row["member"][: len(members)] = members[np.argsort(row["closes"][members], kind="stable")]
        row["members"] = np.bincount(row["closes"][members], minlength=len(row))
        row["first_member"] = np.cumsum(row["members"]) - row["members"]
    rules = setup.rules(
        cases=[min(close.cases, 2**52) for close in closures],
        within=[max(round(setup.in_steps(close.within)), 1) for close in closures],
        length=[setup.stay(close.days) for close in closures],
    )
    most_sets = max(sets["counted_in"].max(initial=0), sets["closes"].max(initial=0)) + 1
    return Closing(rules, sets, np.zeros((len(closures), most_sets), SET_STATE))


def for_one_thread(closing: Closing) -> Closing:
    return closing._replace(states=closing.states.copy())


@kernel_part
def open_all(closing: Closing, k: int) -> None:
    for state in closing.states[k]:
        state["closed_at"] = -1
        state["reopens"] = 0


@kernel_part
def close_sets(closing: Closing, k: int, world: World, run: Run, step: int) -> None:
    """Go over the recent known cases three times: to count them by set, to close, and to clear the counts.

    A case counts only if it was found after the step in which the set that it would close last closed.
    """
    rule = closing.rules[k]
    sets = closing.sets[k]
    states = closing.states[k]
    last = first = run.score["known_cases"]
    while first and world.known[first - 1]["step"] > step - rule["within"]:
        first -= 1
    if first == last:
        return
    stay_awake(run, step + 1)  # a set may reopen, and close again
    if not is_active(rule, run, step):
        return
    for case in world.known[first:last]:
        own = sets[case["person"]]
        if own["counted_in"] >= 0 and case["step"] > states[own["closes"]]["closed_at"]:
            states[own["counted_in"]]["recent"] += 1
    for case in world.known[first:last]:
        own = sets[case["person"]]
        state = states[own["closes"]]
        counts = own["counted_in"] >= 0 and case["step"] > state["closed_at"]
        if counts and states[own["counted_in"]]["recent"] >= rule["cases"] and step >= state["reopens"]:
            _close(closing, k, world, run, own["closes"], step)
    for case in world.known[first:last]:
        states[max(sets[case["person"]]["counted_in"], 0)]["recent"] = 0


@kernel_part
def _close(closing: Closing, k: int, world: World, run: Run, which: Index, step: int) -> None:
    """All members stay for the same number of steps."""
    rule = closing.rules[k]
    sets = closing.sets[k]
    state = closing.states[k, which]
    length = whole_steps(rule["length"], rule, run, which, step)
    state["closed_at"] = step
    state["reopens"] = step + length
    run.score["closures"] += 1
    first = sets[which]["first_member"]
    for place in range(first, first + sets[which]["members"]):
        send_home(world, run, sets[place]["member"], step, length)
        note_event(world, run, CLOSED, step, sets[place]["member"], step + length)


HOOKS = Hooks(lay_out=lay_out, for_one_thread=for_one_thread, on_new_run=open_all, after_cases=close_sets)
