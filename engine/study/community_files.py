"""Populations, flows and contact matrices from files. Everything is matched by name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np

from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.networks.network_reader import read_network
from contagraph.engine.formats.options import ReadOptions, ValuesOptions
from contagraph.engine.formats.tables.ages import summed_into
from contagraph.engine.formats.tables.matrices import read_contacts
from contagraph.engine.formats.tables.populations import read_values
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.network.network import UNGROUPED, Network
from contagraph.engine.study.model_files import in_a_ring
from contagraph.engine.study.study import Study

Loaded = tuple[Study, str]  # the new study, and what was done to make it


def _communities(study: Study) -> Communities:
    assert isinstance(study.model, Communities)
    return study.model


def with_populations(study: Study, path: Path, options: ValuesOptions | None = None) -> Loaded:
    """Names that the network lacks become nodes. Nodes that have links or contacts are never given up for them."""
    names = study.network.names
    notes = list[str]()
    values = read_values(path, options, names, notes)
    if missing := [name for name in names if name not in values]:
        if len(missing) < len(names) or len(study.network.source) or _communities(study).contacts:
            more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
            raise InputError(f"{path.name} has no population for “{missing[0]}”{more}.{suggest(missing[0], values)}")
        study = study.with_network(Network.build())
    new = [name for name in values if name not in study.network.index]
    done = f"Read {counted(len(values), 'population')}"
    done += f", {len(new):,} of them for places with no link." if new else "."
    return _on_network(study, _with_nodes(study.network, new), {"population": values}), " ".join([done, *notes])


def lists_returns(path: Path) -> bool:
    """Whether a table of journeys lists some pair both ways. Read as two-way links, those would count double."""
    try:
        flows = read_network(path, ReadOptions(directed=True))
    except InputError:  # the import dialog will say why
        return False
    there, back = (a.astype(np.int64) * len(flows) + b for a, b in permutations((flows.source, flows.target)))
    return bool(np.isin(back, there).any())


def with_flows(study: Study, flows: Network) -> Loaded:
    """The links are replaced. Places that have a population stay, and keep their positions."""
    old = study.network
    population = _communities(study).population
    known = isinstance(population, dict) and any(name in population for name in flows.names)
    network = _with_nodes(flows, [name for name in old.names if name not in flows.index] if known else [])
    if known and len(old.source):
        positions = network.positions.copy()
        positions[network.find(old.names)] = old.positions
        network = replace(network, positions=positions)
    edits = {} if known or not isinstance(population, dict) else {"population": None}
    done = f"Read {len(flows.source):,} {'one' if flows.directed else 'two'}-way flows between {len(flows):,} places."
    return _on_network(study, network, edits), done


def with_contacts(study: Study, path: Path, options: ValuesOptions | None = None) -> Loaded:
    """Where the matrix is about other groups than the network's, those become the nodes."""
    notes: list[str] = []
    names, contacts = read_contacts(path, options, study.network.names, notes)
    edits: dict[str, Any] = {"contacts": contacts}
    done = f"Read the contacts between {counted(len(names), 'group')}."
    if set(names) <= set(study.network.names):
        return study.with_model(edits), " ".join([done, *notes])
    population = _communities(study).population
    if isinstance(population, dict):
        try:
            edits["population"] = summed_into(names, population, notes)
        except InputError as error:
            edits["population"] = None
            notes.append(error.message)
        if edits["population"] is None:
            notes.append("The earlier populations do not fit these groups: read the people again.")
    return _on_network(study, in_a_ring(names), edits), " ".join([done, *notes])


def _with_nodes(network: Network, names: Sequence[str]) -> Network:
    if not len(network):
        return in_a_ring(names)
    return replace(
        network,
        names=(*network.names, *names),
        group=np.append(network.group, np.full(len(names), UNGROUPED, np.int32)),
        positions=np.vstack([network.positions, np.full((len(names), 2), np.nan)]),
        attributes={key: values + (None,) * len(names) for key, values in network.attributes.items()},
        generator=None if names else network.generator,
    )


def _on_network(study: Study, network: Network, edits: Mapping[str, Any]) -> Study:
    """The study on a new network. If its first cases were in a place that is gone, the first node has one."""
    moved = study.with_network(network).with_model(edits)
    if _communities(study).infected.named and not _communities(moved).infected.named:
        return moved.with_model({"infected": {"nodes": {network.names[0]: 1}}})
    return moved
