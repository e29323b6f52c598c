"""The colour and the words for each stage of a disease, from its role and whatever its name."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

from PySide6.QtGui import QColor

from contagraph.engine.results.result import Result
from contagraph.engine.results.roles import Roles
from contagraph.ui.kit import theme


class Family(NamedTuple):
    """The stages of one role share a hue. Its shades differ in lightness, which colour-blind eyes see too."""

    words: str
    shades: tuple[str, ...]


SUSCEPTIBLE = Family("Susceptible", (theme.CUSTOMARY["S"], "#a5d8f7", "#1d5a9e"))
LATENT = Family("Not infectious", (theme.CUSTOMARY["E"], "#f3e26b", "#8a6a00"))
SYMPTOMATIC = Family("Ill", (theme.ILL, "#9c1c1c", "#ffb08f"))
SILENT = Family("No symptoms", ("#5f2480", "#a05ae8", "#f0c6ff"))
OTHER = Family("", (theme.RECOVERED, "#9be0c8", "#0b6650", "#b9bfc7", "#565e69"))
CUSTOMARY_WORDS = dict(
    zip(theme.CUSTOMARY, ("Susceptible", "Exposed", "Infected", "Recovered", "Dead", "Vaccinated"), strict=True)
)
INFECTED_COLOURS = (LATENT.shades[0], SYMPTOMATIC.shades[0])


@dataclass(frozen=True)
class StageColours:
    """The scheme of one disease. It is frozen, so it can be made anew anywhere, and be the key of a cache.

    A customary letter keeps its colour and word unless its role contradicts it, as with an infectious D for "detected".
    Any other stage takes the next free shade of its role's family.
    """

    compartments: tuple[str, ...] = ()
    roles: Roles = field(default_factory=Roles)

    @classmethod
    def of(cls, result: Result | None) -> Self:
        """One scheme for a whole result, so that a colour means the same in each plot and on the canvas."""
        methods = result.methods.values() if result else ()
        fullest = max(methods, key=lambda curves: len(curves.compartments), default=None)
        return cls(fullest.compartments, fullest.roles) if fullest else cls()

    def colour(self, key: str | int) -> QColor:
        return theme.colour(self._shades.get(key, key))

    def words(self, name: str) -> str:
        """For a legend. A name that is a word speaks for itself."""
        if given := dict(self.roles.words).get(name):
            return given
        if self._is_customary(name):
            return CUSTOMARY_WORDS[name]
        words = self._family(name).words
        return f"{words} ({name})" if words and len(name) <= 2 else name

    def is_uninfected(self, key: str | int) -> bool:
        """Whether it is a stage, and one of the healthy. These are many, and are drawn more quietly."""
        return key in self.compartments and self._family(str(key)) in (SUSCEPTIBLE, OTHER)

    def _family(self, name: str) -> Family:
        roles = self.roles
        if name in roles.not_people:
            return OTHER
        if name in roles.symptomatic:
            return SYMPTOMATIC
        if name in roles.infectious:
            return SILENT if roles.symptomatic else SYMPTOMATIC
        if name in roles.infected:
            return LATENT
        return SUSCEPTIBLE if name in roles.susceptible else OTHER

    def _is_customary(self, name: str) -> bool:
        """A customary letter must have the colour of the infected just if it is infected. One without a role passes."""
        if name not in theme.CUSTOMARY:
            return False
        family = self._family(name)
        return family is OTHER or (family is not SUSCEPTIBLE) == (theme.CUSTOMARY[name] in INFECTED_COLOURS)

    @cached_property
    def _shades(self) -> dict[str | int, str]:
        shades: dict[str | int, str] = {n: theme.CUSTOMARY[n] for n in self.compartments if self._is_customary(n)}
        for name in self.compartments:
            if name not in shades:
                family = self._family(name)
                unused = (shade for shade in _all_shades(family) if shade not in shades.values())
                shades[name] = next(unused, family.shades[0])
        return shades


def _all_shades(family: Family) -> Iterator[str]:
    """A family's own shades, and then mixtures of its first two, spread by the golden ratio."""
    yield from family.shades
    for k in range(1, 40):
        yield theme.mixed(QColor(family.shades[0]), QColor(family.shades[1]), k * 0.618034 % 1).name()
