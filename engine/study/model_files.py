"""The files that a model's settings name, read with the study's network at hand.

Ages must be added up into the network's or the matrix's bands, and a matrix may bring the nodes. What was guessed on
the way joins the network's notes.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from contagraph.engine.base.errors import located_in
from contagraph.engine.base.spec import beside_study
from contagraph.engine.formats.options import ValuesOptions, file_named
from contagraph.engine.network.network import Network

FILE_KEYS = {"communities": ("contacts", "population"), "timetable": ("lessons",)}


def names_files(model: Any) -> bool:
    return isinstance(model, dict) and any(
        file_named(model.get(key)) for key in FILE_KEYS.get(str(model.get("kind")), ())
    )


def with_files_read(model: dict[str, Any], network: Network) -> tuple[dict[str, Any], Network]:
    """The model's keys with the files' contents in place of their names, and the network that goes with them."""
    from contagraph.engine.formats.tables.matrices import read_contacts
    from contagraph.engine.formats.tables.populations import read_values
    from contagraph.engine.models.timetable.files import with_lessons_read

    model = dict(model)
    names = list(network.names)
    notes = list(network.notes)
    if file_named(model.get("lessons")):
        with located_in("model.lessons"):
            model = with_lessons_read(model, notes)
    if named := file_named(model.get("contacts")):
        with located_in("model.contacts"):
            path = beside_study(named[0])
            guesses: list[str] = []
            groups, model["contacts"] = read_contacts(path, ValuesOptions.parse(named[1]), names, guesses)
        notes += [f"{path.name}: {guess}" for guess in guesses]
        names = names or groups
    if named := file_named(model.get("population")):
        with located_in("model.population"):
            names = names or list(model["contacts"] if isinstance(model.get("contacts"), dict) else ())
            path = beside_study(named[0])
            guesses = []
            model["population"] = read_values(path, ValuesOptions.parse(named[1]), names, guesses)
        notes += [f"{path.name}: {guess}" for guess in guesses]
        names = names or list(model["population"])
    return model, replace(network if len(network) else in_a_ring(names), notes=tuple(notes))


def in_a_ring(names: Sequence[str]) -> Network:
    """Nodes without links, placed on a circle."""
    angles = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
    return Network.build(names, positions=np.column_stack([np.sin(angles), np.cos(angles)]) * max(1, len(names) / 5))
