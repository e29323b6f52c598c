"""What the nodes look like at one moment of a result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.wording import number, percent
from contagraph.engine.network.network import UNGROUPED, Network
from contagraph.engine.results.curves import Playback
from contagraph.engine.results.outbreak import Outbreak
from contagraph.engine.results.result import NodeMap, Result
from contagraph.ui.canvas.moment import Moment, Swatch
from contagraph.ui.kit import theme
from contagraph.ui.kit.stage_colours import StageColours

POTENTIAL = "potential"
BY_GROUP = "group"
DOTS = 500  # that stand for a lone population
GREY = (150.0, 160.0, 172.0)  # for no group, and for no value


class Crowd(NamedTuple):
    """Walkers on their way from one room to the next."""

    leaving: Ints
    entering: Ints
    progress: float
    colours: Floats
    remark: str = ""


class Scale(NamedTuple):
    """A colour scale, from the lowest value to the highest."""

    title: str
    low: float
    high: float
    percent: bool

    def text(self, value: float) -> str:
        return "none" if np.isnan(value) else percent(value) if self.percent else number(value)

    def colours(self, values: Floats) -> Floats:
        colours = theme.ramp((values - self.low) / (self.high - self.low or 1.0))
        colours[np.isnan(values)] = GREY
        return colours


@dataclass(frozen=True, eq=False)
class Look:
    """The colours and sizes of the nodes in one frame, whatever the model. `look_of` makes it from a result.

    It is one of four kinds: a colour scale (`values`), one outbreak (`moment`), the states of a method (`states`), or,
    with none of those, the groups.
    """

    group: Ints  # gives the colours where there is nothing else to show
    compartments: tuple[str, ...] = ()
    states: Floats | None = None  # nodes × compartments, drawn as pies where there is room
    people: Floats | None = None  # the size of each node, where nodes are not single people
    values: Floats | None = None  # what a colour scale shows
    scale: Scale | None = None
    currents: bool = False  # the values are potentials
    crowd: Crowd | None = None
    stages: StageColours = field(default_factory=StageColours)
    moment: Moment | None = None  # of one outbreak. Its kinds take the place of the compartments

    @property
    def key(self) -> list[Swatch]:
        if self.moment:
            return self.moment.key
        return [Swatch(self.stages.words(name), self.stages.colour(name)) for name in self.compartments]

    @property
    def slice_colours(self) -> list[QColor]:
        """For each column of `states`."""
        return [swatch.colour for swatch in (self.moment.kinds if self.moment else self.key)]

    def colours(self, rows: Ints) -> Floats:
        """Red, green and blue, worked out only for the rows that are drawn."""
        if self.values is not None and self.scale:
            return self.scale.colours(self.values[rows])
        if self.moment and self.states is not None:
            return np.asarray(self.states[rows] @ self.moment.palette)
        return (
            group_colours(self.group[rows])
            if self.states is None
            else _blended(self.states[rows], self.compartments, self.stages)
        )

    def describe(self, row: int) -> str:
        if self.values is not None and self.scale:
            return f"{self.scale.title}: {self.scale.text(float(self.values[row]))}"
        if self.moment:
            return self.moment.describe(row)
        if self.states is None:
            return ""
        say = percent if self.people is None else number
        return "   ".join(
            f"{name} {say(value)}" for name, value in zip(self.compartments, self.states[row], strict=True)
        )


def playbacks(result: Result | None) -> dict[str, Playback]:
    return {name: curves.playback for name, curves in result.methods.items() if curves.playback} if result else {}


def usual_method(result: Result | None) -> str:
    """The one with walkers to watch, or else the first."""
    played = playbacks(result)
    return next((name for name, playback in played.items() if playback.walkers), next(iter(played), ""))


def watched(result: Result | None, method: str = "", colouring: str = "") -> Outbreak | None:
    """The outbreak that is shown person by person, which it is until something else is chosen."""
    if result is None or method in playbacks(result) or colouring == BY_GROUP or colouring in result.maps:
        return None
    return result.outbreak


def usual_map(result: Result | None) -> str:
    """Where there are no states to play, the result's first map colours the nodes."""
    return next(iter(result.maps), "") if result and not playbacks(result) and not result.outbreak else ""


def look_of(network: Network, result: Result | None, time: float, method: str = "", colouring: str = "") -> Look:
    """`method` and `colouring` are those of the `View`.

    A result stays in view for a moment after an edit, so it may be of other nodes. The groups then give the colours.
    """
    plain = Look(network.group)
    if result is None or (result.network.names is not network.names and result.network.names != network.names):
        return plain
    if outbreak := watched(result, method, colouring):
        return replace(plain, moment=Moment(result, outbreak, time))
    played = playbacks(result)
    method = method if method in played else usual_method(result)
    look = _playing(plain, played[method], result, method, time) if method else plain
    colouring = colouring or usual_map(result)
    if colouring in result.maps:
        return _mapped(replace(plain, people=look.people), colouring, result.maps[colouring])
    return replace(plain, people=look.people) if colouring == BY_GROUP else look


def folded(look: Look, network: Network) -> Look:
    """The same look, with a row for each group."""
    partition = network.partition
    group = np.empty(len(partition), network.group.dtype)
    group[partition.labels] = network.group
    if look.moment:
        return replace(look, group=group, states=look.moment.shares_in(partition.labels))
    merge = partition.means if look.people is None else partition.sums
    return replace(
        look,
        group=group,
        states=None if look.states is None else merge(look.states),
        people=None if look.people is None else partition.sums(look.people),
        values=None if look.values is None else partition.means(look.values),
        crowd=None,
    )


def _playing(plain: Look, playback: Playback, result: Result, method: str, time: float) -> Look:
    """One method at one time. A potential is no share of people, so it gets a colour scale in place of pies."""
    compartments = result.methods[method].compartments
    states = playback.at(time)
    if compartments == (POTENTIAL,):
        first = next(iter(playbacks(result).values())).states  # one scale for all methods and times
        look = _mapped(plain, "Potential", NodeMap(states[:, 0]), first[:: len(first) // 8 + 1])
        return replace(look, currents=True)
    crowd = None
    stages = StageColours.of(result)
    if walkers := playback.walkers:
        place = float(np.interp(time, playback.times, np.arange(len(playback.times))))
        now = int(place)
        soon = min(int(place) + 1, len(playback.times) - 1)
        colours = _rgb(compartments, stages)[walkers.compartment[round(place)]]
        crowd = Crowd(walkers.node[now], walkers.node[soon], place - now, colours)
    people = None if result.shares else states.sum(axis=1)
    if crowd is None and people is not None and len(people) == 1 and people[0] > 0:
        crowd = _sample_of(states[0], compartments, stages)
    return Look(plain.group, compartments, states, people, crowd=crowd, stages=stages)


def _sample_of(amounts: Floats, compartments: tuple[str, ...], stages: StageColours) -> Crowd:
    """A lone population as equal dots. As a pie it would fill the canvas with one colour."""
    people = np.maximum(amounts, 0) * [name not in stages.roles.not_people for name in compartments]
    places = (np.arange(DOTS) + 0.5) / DOTS * people.sum()
    compartment = np.searchsorted(np.cumsum(people), places)
    here = np.zeros(DOTS, int)
    return Crowd(here, here, 0.0, _rgb(compartments, stages)[compartment], f"A dot is 1 in {DOTS} of the people")


def _mapped(plain: Look, title: str, shown: NodeMap, span: Floats | None = None) -> Look:
    span = shown.values if span is None else span
    known = span[np.isfinite(span)]
    scale = Scale(title, *((float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)), shown.percent)
    return replace(plain, values=shown.values, scale=scale)


def _blended(states: Floats, compartments: tuple[str, ...], stages: StageColours) -> Floats:
    """For dots too small to be pies. The infected count for more, or a wave would pass unseen."""
    emphasis = [5.0 if name in stages.roles.infectious else 1.0 for name in compartments]
    weights = np.maximum(states, 0) * emphasis + 1e-300  # never all 0
    return np.asarray(weights @ _rgb(compartments, stages) / weights.sum(axis=1, keepdims=True))


def group_colours(group: Ints) -> Floats:
    colours = _rgb(theme.PALETTE, StageColours())[group % len(theme.PALETTE)]
    colours[group == UNGROUPED] = GREY
    return colours


@cache
def _rgb(keys: Sequence[str | int], stages: StageColours) -> Floats:
    return np.array([theme.rgb(stages.colour(key)) for key in keys])


def telling_time(result: Result | None) -> float:
    """The moment for a still picture: the peak, or else a third of the way."""
    if result and result.outbreak and len(times := result.outbreak.infections.time):
        return float(times[len(times) * 3 // 5])  # well under way, with fresh arrows
    if not result or not (method := usual_method(result)):
        return 0.0
    curves = result.methods[method]
    if not curves.roles.ill:
        return float(curves.times[len(curves.times) // 3])
    return float(curves.times[curves.ill(curves.totals).argmax()])
