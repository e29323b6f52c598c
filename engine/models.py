"""The table of models. Each is imported when it is first asked for."""

import pkgutil

from contagraph.engine.errors import InputError, suggest
from contagraph.engine.study.model import Model

MODELS = {
    "contact": "contagraph.engine.contact.model:Contact",
    "resistive": "contagraph.engine.resistive.model:Resistive",
    "communities": "contagraph.engine.communities.model:Communities",
    "rooms": "contagraph.engine.rooms.model:Rooms",
    "timetable": "contagraph.engine.timetable.model:Timetable",
    "reduction": "contagraph.engine.reduction.model:Reduction",
}
USUAL_MODEL = "contact"


def model_class(kind: str) -> type[Model]:
    if kind not in MODELS:
        hint = suggest(kind, MODELS) or f" The kinds are: {', '.join(MODELS)}."
        raise InputError(f"Unknown model “{kind}”.{hint}", "kind")
    found: type[Model] = pkgutil.resolve_name(MODELS[kind])
    return found
