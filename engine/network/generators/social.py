"""Social structures: a school, bubbles, and a town."""

import math
from dataclasses import replace

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.spec import parameter
from contagraph.engine.network.generators.recipe import (
    Recipe,
    circle,
    cliques,
    count,
    disc,
    distinct,
    lattice,
    runs_of,
    some_pairs,
    stretches,
)
from contagraph.engine.network.network import Network


class SchoolRecipe(Recipe):
    TITLE = "School"
    HELP = "Classes, two to a year, and their teachers. Weights are minutes a day face to face."

    classes: int = count(10, "Classes", "How many classes there are, each with one teacher.", usual=30)
    pupils: int = count(23, "Pupils in a class", "The size of each class.", usual=40)

    def extent(self) -> tuple[float, float]:
        return self.classes * (self.pupils + 1), self.classes * self.pupils * (self.pupils + 15)

    def build(self, rng: np.random.Generator) -> Network:
        children = self.classes * self.pupils
        pupil = np.arange(children)
        year = 2 * self.pupils
        years = [some_pairs(min(year, children - first), 0.4, rng) + first for first in range(0, children, year)]
        meetings = (  # who meets, and for how many minutes on average
            (cliques(self.classes, self.pupils), 5.5),
            (self._across_classes(np.hstack(years)), 2.0),
            (self._across_classes(some_pairs(children, 16 / children, rng)), 1.2),
            (np.array([pupil, children + pupil // self.pupils]), 3.0),
            (some_pairs(self.classes, 6 / self.classes, rng) + children, 3.0),
        )
        pairs = np.hstack([who for who, _ in meetings])
        mean = np.concatenate([np.full(who.shape[1], minutes) for who, minutes in meetings])
        # Both factors have the mean 1: one for each person, and one for each link.
        sociable = rng.gamma(5, 1 / 5, children + self.classes)
        minutes = mean * sociable[pairs].prod(axis=0) * rng.lognormal(-0.5, 1, len(mean))
        first = np.unique(pairs[0] * len(sociable) + pairs[1], return_index=True)[1]
        rooms = [f"{k // 2 + 1}{'AB'[k % 2]}" for k in range(self.classes)]
        groups = runs_of([self.pupils] * self.classes + [self.classes], [*rooms, "Teachers"])
        made = self.network(pairs[:, first], groups, weights=minutes[first].clip(0.1, 240).round(1))
        names = [f"{room}-{k + 1}" for room in rooms for k in range(self.pupils)]
        return replace(made, names=(*names, *(f"Teacher {room}" for room in rooms)))

    def _across_classes(self, pairs: Ints) -> Ints:
        return pairs[:, pairs[0] // self.pupils != pairs[1] // self.pupils]


class Bubbles(Recipe):
    TITLE = "Isolated bubbles"
    HELP = "People meet everyone in their own bubble, and nobody else."
    RANDOM = False

    bubbles: int = count(12, "Bubbles", "How many bubbles there are.", usual=100)
    members: int = count(20, "People in a bubble", "The size of each bubble.", 2, 40)

    def extent(self) -> tuple[float, float]:
        return self.bubbles * self.members, self.bubbles * self.members * (self.members + 1) / 2

    def build(self, rng: np.random.Generator) -> Network:
        size = self.bubbles * self.members
        places = self.centres()[:, None] * (1.2 * math.sqrt(self.members) + 2) + disc(self.members)
        groups = stretches(size, self.bubbles, "Bubble")
        return self.network(self.pairs(rng), groups, places.reshape(size, 2).round(3))

    def pairs(self, rng: np.random.Generator) -> Ints:
        return cliques(self.bubbles, self.members)

    def centres(self) -> Floats:
        return lattice(self.bubbles, math.ceil(math.sqrt(self.bubbles)))


class BubbleRing(Bubbles):
    TITLE = "Ring of bubbles"
    HELP = "Bubbles in which one person also meets someone in the next bubble, and another in the one before."

    def pairs(self, rng: np.random.Generator) -> Ints:
        first = self.members * np.arange(self.bubbles)
        return distinct(np.hstack([super().pairs(rng), [first + self.members - 1, np.roll(first, -1)]]))

    def centres(self) -> Floats:
        """Many bubbles would be specks on a circle, so they wind to and fro in rows."""
        if self.bubbles <= 16:
            return circle(self.bubbles)
        columns = math.ceil(math.sqrt(self.bubbles))
        places = lattice(self.bubbles, columns)
        places[:, 0] = np.where(places[:, 1] % 2, columns - 1 - places[:, 0], places[:, 0])
        return places


class LeakyBubbles(Bubbles):
    TITLE = "Leaky bubbles"
    HELP = "Bubbles whose rule is kept unevenly: not all members meet, and some meet outsiders."
    RANDOM = True

    members: int = count(15, "People in a bubble", "The size of each bubble.", 2, 40)
    inside: float = parameter(
        0.8, "Chance of a link inside", "For two people of one bubble.", low=0, high=1, slider=(0, 1)
    )
    leaks: float = parameter(
        0.3, "Outside links of a person", "The mean number of links to anyone at all.", low=0, slider=(0, 3)
    )

    def extent(self) -> tuple[float, float]:
        size, links = super().extent()
        return size, links + size * min(self.leaks, size) / 2

    def pairs(self, rng: np.random.Generator) -> Ints:
        inside = super().pairs(rng)
        size = self.bubbles * self.members
        kept = inside[:, rng.random(inside.shape[1]) < self.inside]
        return distinct(np.hstack([kept, some_pairs(size, self.leaks / size, rng)]))


class Town(Recipe):
    TITLE = "Town"
    HELP = "Schools of 50, young people in bubbles of 10, adults in households of 4, and the elderly in pairs."

    schools: int = count(4, "Schools", "The town has 250 people for each school.", usual=20)

    def extent(self) -> tuple[float, float]:
        return 250 * self.schools, 1500 * self.schools

    def build(self, rng: np.random.Generator) -> Network:
        fifth = 50 * self.schools
        # The first node of each age. Children and young people are a fifth each, adults two, and the elderly one.
        young = fifth
        adults = 2 * fifth
        elderly = 4 * fifth
        homes = np.arange(fifth // 2)
        home = adults + 4 * homes
        pairs = [
            *(some_pairs(50, 35 / 49, rng) + first for first in range(0, fifth, 50)),  # a child meets 35 of its school
            cliques(fifth // 10, 10, young),
            young + rng.integers(fifth, size=(2, fifth // 4)),  # between bubbles
            cliques(len(homes), 4, adults),
            np.array([np.concatenate([home, home + 1]), rng.permutation(fifth)]),  # two of each household have a child
            np.array([home + 2, young + rng.permutation(fifth)[: len(homes)]]),  # the third meets a young person
            cliques(len(homes), 2, elderly),
            np.array([home + 3, elderly + 2 * homes]),  # and the fourth an elderly one
        ]
        names = [*(f"School {k + 1}" for k in range(self.schools)), "Young people", "Adults", "Elderly"]
        return self.network(distinct(np.hstack(pairs)), runs_of([50] * self.schools + [fifth, 2 * fifth, fifth], names))
