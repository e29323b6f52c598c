"""Contacts invented for a list of people and their groups.

Each person has so many minutes a day face to face, and spends a share of them in each of four nested pools: their close
friends, their group, their year, and everyone. Time and the number of people met belong to the person, so neither
grows with the size of a class or a school. Time with everyone also falls on one's own group, by its part of the whole.

The defaults follow a few statistics of the SocioPatterns measurements of a primary school (Stehlé et al. 2011), a
secondary school (Fournet and Barrat 2014) and an office (Génois et al. 2015). benchmarks/roster.py compares them.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field, model_validator

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import parameter
from contagraph.engine.network.generators import class_list, mixing
from contagraph.engine.network.generators.class_list import HOME, NOBODY, Teachers
from contagraph.engine.network.generators.mixing import Contacts
from contagraph.engine.network.generators.recipe import Recipe
from contagraph.engine.network.generators.sizes import people_of
from contagraph.engine.network.network import ALWAYS, Network

SMALLEST_FULL_GROUP = 5  # a smaller group fills only a part of its members' time for a group
OUTGOING_NOISE = 3.0  # time outside one's group follows time inside it only loosely: a correlation of about 0.3
STAFF_ACTIVITY = 0.6  # a teacher's minutes, over a pupil's, in the measured primary school
STAFF_ROOM = 0.1  # the share of a teacher's time for a group that goes to other staff, and not to their classes
LARGEST_LESSON = 50  # of a larger group, a teacher meets only so many
SHORTEST = 0.01  # minutes a day


class KindOfPlace(NamedTuple):
    """A value of a roster's `setting`, such as a primary school."""

    defaults: Mapping[str, float]  # where they differ from those declared, which are a primary school's
    classes_taught: int  # by a teacher whose class the list does not give; 0 where nobody teaches
    points_off: int  # the most that benchmarks/roster.py finds the share infected to be off, in percentage points


SECONDARY_SCHOOL = {
    "minutes": 24,
    "met_inside": 15,
    "met_outside": 9,
    "group_share": 0.89,
    "friend_share": 0.8,
    "variation": 0.85,
    "variation_outside": 1.5,
    "variation_groups": 0.6,
    "spread": 1.6,
}
OFFICE = {
    "minutes": 7,
    "met_inside": 9,
    "met_outside": 8,
    "group_share": 0.78,
    "friend_share": 0.7,
    "year_share": 0,
    "variation": 0.8,
    "variation_outside": 1.8,
    "variation_groups": 0.6,
    "spread": 1.6,
}
SETTINGS = {
    "primary school": KindOfPlace({}, classes_taught=1, points_off=4),
    "secondary school": KindOfPlace(SECONDARY_SCHOOL, classes_taught=4, points_off=4),
    "office": KindOfPlace(OFFICE, classes_taught=0, points_off=5),
}


def _variation(default: float, label: str) -> Any:
    return parameter(default, label, "The standard deviation of their minutes, over the mean.", low=0, high=3)


def _share(default: float, label: str, help: str) -> Any:
    return parameter(default, label, help, low=0, high=1, slider=(0, 1))


class Roster(Recipe):
    """The one recipe that can keep given people: `link` invents contacts for them, and `build` for its own `sizes`."""

    TITLE = "Class or staff list"
    HELP = "Keeps people and their groups, and invents who meets whom, in minutes a day face to face."

    setting: str = parameter(
        "primary school", "Kind of place", "It sets the other numbers.", choices={s: s.capitalize() for s in SETTINGS}
    )
    sizes: dict[Annotated[str, Field(min_length=1)], Annotated[int, Field(ge=0, strict=True)]] | None = None
    minutes: float = parameter(
        170.0, "Minutes a day with others", "A person's mean, over all whom they meet.", low=0.1, high=1e4
    )
    met_inside: float = parameter(25.0, "People met in one's group", "All, in a smaller group.", low=0, high=1000)
    met_outside: float = parameter(55.0, "People met at large", "In one's year, or anywhere.", low=0, high=1000)
    group_share: float = _share(0.67, "Time for one's group", "The share of one's minutes that is kept for it.")
    friend_share: float = _share(0.35, "Of that, for close friends", "They are also friends of each other.")
    year_share: float = _share(0.55, "Of the rest, for one's year", "What then remains is spent with anyone.")
    friends: int = parameter(5, "People in a circle of friends", "Each group splits into such circles.", low=2, high=50)
    variation: float = _variation(0.45, "How much people differ inside a group")
    variation_outside: float = _variation(0.9, "How much people differ at large")
    variation_groups: float = _variation(0.35, "How much groups differ")
    spread: float = parameter(
        1.3, "How much links differ", "The standard deviation of the logarithm of their minutes.", low=0, high=5
    )
    home_share: float = parameter(
        0.25, "Time with each person at home", "As a share of the minutes a day, and added to them.", low=0, high=100
    )

    @classmethod
    def defaults(cls, recipe: Mapping[str, Any]) -> dict[str, Any]:
        setting = SETTINGS.get(str(recipe.get("setting")))
        return super().defaults(recipe) | dict(setting.defaults if setting else {})

    @model_validator(mode="before")
    @classmethod
    def _defaults_of_the_setting(cls, data: Any) -> Any:
        return cls.defaults(data) | data if isinstance(data, dict) else data

    def extent(self) -> tuple[float, float]:
        size = sum((self.sizes or {}).values())
        return size, self._most_links(size)

    def _most_links(self, size: int) -> float:
        return size * min(self.friends + self.met_inside + self.met_outside, size) / 2

    def build(self, rng: np.random.Generator) -> Network:
        return self.link(people_of(self.sizes or {}), rng)

    def link(self, people: Network, rng: np.random.Generator) -> Network:
        """The same people, with invented links in place of any that they had."""
        if not len(people):
            raise InputError("A roster needs people. Give its “sizes”, or the network's “groups_file” or “groups”.")
        limits.at_most(self._most_links(len(people)), limits.LINKS, "links")
        home, notes = class_list.households(people)
        at_home = mixing.meetings(home, class_list.LARGEST_HOUSEHOLD, rng)
        parts = [Contacts(at_home, np.full(at_home.shape[1], self.home_share * self.minutes))]
        pairs, minutes = mixing.added_up(parts + self._by_day(people, rng))
        attributes = {key: values for key, values in people.attributes.items() if key != HOME}
        if at_home.size:
            attributes[HOME] = tuple(None if k == NOBODY else f"Home {k + 1}" for k in home.tolist())
        return replace(
            people,
            source=pairs[0].astype(np.int32),
            target=pairs[1].astype(np.int32),
            weight=np.maximum(minutes.round(2), SHORTEST) * self.weight,
            step=np.full(len(minutes), ALWAYS, np.int32),
            directed=False,
            period=None,
            attributes=attributes,
            notes=tuple(dict.fromkeys(people.notes + notes)),
            invented=self.setting,
        )

    def _by_day(self, people: Network, rng: np.random.Generator) -> list[Contacts]:
        """The contacts away from home.

        First each person's minutes are split among the pools. Then pairs are drawn in each pool, and its members'
        minutes are shared out over their pairs. Teachers' time with their pupils comes last.
        """
        size = len(people)
        classes_taught = SETTINGS[self.setting].classes_taught
        teachers = Teachers(np.zeros(size, bool), np.full(size, NOBODY))
        if classes_taught:
            teachers = class_list.teachers(people)
        staff = teachers.staff
        # Pupils in no group mix as one more group, or one for each teacher; all staff mix as another.
        group = np.where(people.group >= 0, people.group, len(people.group_names) + 2 + teachers.named)
        group = np.where(staff, len(people.group_names), group).astype(np.int64)
        others = mixing.pool_sizes(group) - 1

        sociable = rng.normal(size=size)
        activity = mixing.activities(group, sociable, self.variation, rng)
        outgoing = mixing.activities(group, sociable + rng.normal(0, OUTGOING_NOISE, size), self.variation_outside, rng)
        minutes = self.minutes * np.where(staff, STAFF_ACTIVITY, 1)
        filled = np.where(staff, 1, np.minimum(others / (SMALLEST_FULL_GROUP - 1), 1))
        group_activity = mixing.group_activities(group, self.variation_groups, rng)
        for_group = minutes * self.group_share * filled * activity * group_activity
        at_large = minutes * (1 - self.group_share * filled) * outgoing
        for_classes = np.where(staff, for_group * (1 - STAFF_ROOM), 0)
        for_friends = np.where(staff, 0, for_group * self.friend_share)
        for_year = np.where(staff, 0, at_large * self.year_share)
        # Whoever has few to meet in their group meets more outside it.
        met_outside = self.met_outside + np.maximum(self.met_inside - others, 0).mean()
        pools = (  # who can meet, how many of them each person meets, and for how long in all
            (mixing.circles(group, self.friends, activity, rng), 2 * self.friends, for_friends),
            (group, self.met_inside, for_group - for_friends - for_classes),
            (_year_pools(people, group), met_outside * self.year_share / 2, for_year),
            (np.zeros(size, np.int64), met_outside * (1 - self.year_share / 2), at_large - for_year),
        )
        parts = [mixing.share_out(mixing.meetings(pool, met, rng), time, self.spread, rng) for pool, met, time in pools]
        if staff.any():
            lessons = _lessons(people, teachers, group, classes_taught, rng)
            parts.append(self._teaching(lessons, for_classes, activity, rng))
        return parts

    def _teaching(self, lessons: Ints, minutes: Floats, activity: Floats, rng: np.random.Generator) -> Contacts:
        """Each teacher's minutes are shared unevenly among their pupils."""
        teacher, pupil = lessons
        claim = activity[pupil] * rng.lognormal(0, self.spread, len(pupil))
        return Contacts(lessons, minutes[teacher] * claim / np.bincount(teacher, claim)[teacher])


def _year_pools(people: Network, group: Ints) -> Ints:
    """Classes that have no other in their year, or no known year, make one pool together."""
    year = class_list.years(people) + 1
    classes_in_year = np.bincount(np.unique([year, group], axis=1)[0])
    return np.where(classes_in_year[year] > 1, year, 0)


def _lessons(people: Network, teachers: Teachers, group: Ints, classes_taught: int, rng: np.random.Generator) -> Ints:
    """Pairs of a teacher and a pupil.

    A teacher has the pupils who name them, or else the class that they are listed in. The other staff are dealt out
    to the classes in turn, first to those that have no teacher yet.
    """
    pupils = np.flatnonzero(teachers.named != NOBODY)
    pairs = [np.array([teachers.named[pupils], pupils])]
    classes = {
        int(group[members[0]]): members for members in mixing.members_of(np.where(teachers.staff, NOBODY, group))
    }
    free = np.setdiff1d(np.flatnonzero(teachers.staff), teachers.named)
    listed_in = dict(zip(free.tolist(), people.group[free].tolist(), strict=True))
    with_teacher = {*group[pupils].tolist(), *listed_in.values()}
    in_turn = sorted(classes, key=lambda k: k in with_teacher)
    dealt = 0
    for teacher, own in listed_in.items():
        taught = [own]
        if own not in classes:
            taught = [in_turn[(dealt + k) % len(in_turn)] for k in range(min(classes_taught, len(in_turn)))]
            dealt += len(taught)
        for k in taught:
            met = rng.choice(classes[k], min(len(classes[k]), LARGEST_LESSON), replace=False)
            pairs.append(np.array([np.full(len(met), teacher), met]))
    return np.hstack(pairs)


def invented_sentence(network: Network) -> str | None:
    """What to tell anyone who sees results on a roster's contacts. None for any other network."""
    name = network.invented
    if name not in SETTINGS:
        return None
    return (
        f"These contacts are invented, not measured: in the one measured {name} to which the usual settings were "
        f"tuned, the share who caught a flu-like illness was off by up to {SETTINGS[name].points_off} in 100 people, "
        "and anywhere else it is likely to be further off."
    )


def home_attribute(network: Network) -> str | None:
    """What the model's `home` should be, if the roster found people who live together."""
    return HOME if HOME in network.attributes else None
