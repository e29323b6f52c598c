"""The named diseases: data files in resources/diseases, with the published source of each number.

Saved studies refer to them by name, so the stages and R₀ of a released disease never change.
"""

import json
from functools import cache
from importlib import resources
from typing import Any

from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.spec import Spec


class Evidence(Spec):
    """Where one number of a named disease comes from."""

    what: str  # in plain words: "Days from infection to symptoms"
    used: str  # the value here
    brief: str | None = None  # the same in a few words, if the handout lists it
    for_R0: bool = False  # the handout cites it for the range of R₀
    published: str  # its published estimate and range
    source: str | None = None  # a full reference; without one, the number is assumed
    citation: str | None = None  # the source in a few words: "Lessler et al. 2009"
    checked: str  # against what it was checked, or that it could not be


class NamedDisease(Spec):
    name: str
    about: str  # a sentence or two for someone who picks it
    aliases: tuple[str, ...] = ()
    R0: float
    R0_range: tuple[float, float]
    days: int  # long enough for an outbreak in a school to end
    stay_home: float  # the days at home that are usually advised
    stages: dict[str, dict[str, Any]]
    evidence: tuple[Evidence, ...]


@cache
def named_diseases() -> dict[str, NamedDisease]:
    """By the value of `preset`."""
    files = sorted((resources.files("contagraph.resources") / "diseases").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".json").replace("_", " "): NamedDisease.parse(json.loads(file.read_text("utf-8")))
        for file in files
        if file.name.endswith(".json")
    }


def preset_called(word: str) -> str | None:
    """The preset that goes by this name, however it is spelled.

    >>> preset_called("Flu"), preset_called("SIR")
    ('influenza', None)
    """
    for preset, disease in named_diseases().items():
        if _letters(word) in map(_letters, (preset, disease.name, *disease.aliases)):
            return preset
    return None


def known_preset(word: str) -> str:
    if preset := preset_called(word):
        return preset
    known = named_diseases()
    hint = suggest(word, known) or f" The named diseases are: {', '.join(known)}."
    raise InputError(f"There is no disease “{word}”.{hint}", "preset")


def _letters(word: str) -> str:
    return "".join(filter(str.isalnum, word.casefold()))
