"""The `network` of a study: from its keys to arrays, and back."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field, SkipValidation

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.spec import beside_study
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.network.network import ALWAYS, UNGROUPED, Attribute, Network


class NetworkKeys(ReadOptions):
    """What a study may say of its network. With `file`, the other keys add to what the file holds."""

    file: str | None = None
    generator: dict[str, Any] | None = None
    invented: str | None = None
    nodes: tuple[str | dict[str, Attribute], ...] = ()
    links: SkipValidation[Any] = ()  # millions of rows are checked faster by hand
    groups: dict[str, tuple[str, ...]] | None = None
    period: Annotated[int, Field(ge=1, le=limits.STEPS)] | None = None

    @property
    def roster(self) -> dict[str, Any] | None:
        """The recipe that is to invent links for the people. A saved study has its links already."""
        return self.generator if self.generator and self.generator.get("kind") == "roster" and not self.links else None


def network_from_json(data: Any) -> Network:
    """Each of these adds to the one before: the file or generator, stated nodes and links, a roster, stated groups.

    Contacts are invented last, when all the people and their groups are known.
    """
    keys = NetworkKeys.parse(data)
    network = _with_stated_parts(_base(keys), keys)
    if keys.groups_file:
        from contagraph.engine.formats.networks.network_reader import with_roster

        network = with_roster(network, beside_study(keys.groups_file), keys)
    if keys.groups is not None:
        if keys.roster and not (keys.file or keys.groups_file or keys.nodes):  # the groups are the list of people
            members = tuple(_name(member, "groups") for group in keys.groups.values() for member in group)
            network = _with_stated_parts(network, NetworkKeys(nodes=members))
        network = _with_groups(network, keys.groups)
    if keys.roster:
        from contagraph.engine.network.generators import generate

        network = generate(keys.roster, network)
        network = replace(network, weight=network.weight * keys.scale)
    if network.period and len(network.step) and network.step.max() >= network.period:
        raise InputError(
            f"A link has step {network.step.max()}, but steps count from 0 and repeat every {network.period}.",
            "period",
        )
    return network


def _base(keys: NetworkKeys) -> Network:
    """The network of the file or the generator, or an empty one. A saved study keeps its recipe only as a record."""
    if keys.file:
        from contagraph.engine.formats.networks.network_reader import read_network

        return read_network(beside_study(keys.file), keys.model_copy(update={"groups_file": None}))
    if keys.roster:
        from contagraph.engine.network.generators import sized_people

        return sized_people(keys.roster)
    if keys.generator and not keys.links and not keys.nodes:
        from contagraph.engine.network.generators import generate

        made = generate(keys.generator)
        return replace(made, weight=made.weight * keys.scale)
    return Network.build()


def _with_stated_parts(base: Network, keys: NetworkKeys) -> Network:
    index = dict(base.index)
    stated = [{"name": node} if isinstance(node, str) else node for node in keys.nodes]
    rows = [index.setdefault(_name(node.get("name"), f"nodes[{k}]"), len(index)) for k, node in enumerate(stated)]
    source, target, weight, step = _links(keys.links, index)
    added = len(index) - len(base)
    positions = np.vstack([base.positions, np.full((added, 2), np.nan)])
    attributes = {key: [*values, *[None] * added] for key, values in base.attributes.items()}
    for k, (row, node) in enumerate(zip(rows, stated, strict=True)):
        for key, value in node.items():
            if key in ("x", "y"):
                positions[row, "xy".index(key)] = _number(value, f"nodes[{k}].{key}")
            elif key != "name":
                if key not in attributes:
                    attributes[key] = [None] * len(index)
                attributes[key][row] = value
    network = Network.build(
        index,
        np.concatenate([base.source, source]),
        np.concatenate([base.target, target]),
        np.concatenate([base.weight, np.multiply(weight, keys.scale)]),
        np.concatenate([base.step, step]),
        positions=positions,
        attributes={key: tuple(values) for key, values in attributes.items()},
        directed=base.directed if keys.directed is None else keys.directed,
        period=keys.period or base.period,
        notes=base.notes,
    )
    group = np.concatenate([base.group, np.full(added, UNGROUPED, np.int32)])
    generator = base.generator or keys.generator
    return replace(network, group=group, group_names=base.group_names, generator=generator, invented=keys.invented)


def _links(links: Any, index: dict[str, int]) -> tuple[list[int], list[int], list[float], list[int]]:
    """The columns of the links. Names that are new join `index`."""
    if not isinstance(links, list | tuple):
        raise InputError('Expected a list of links, such as [["a", "b", 2]].', "links")
    limits.at_most(len(links), limits.LINKS, "links")
    source = []
    target = []
    weight = []
    step = []
    for k, link in enumerate(links):
        try:
            if not isinstance(link, list | tuple) or not 2 <= len(link) <= 4:
                raise InputError("A link is [a, b], [a, b, weight] or [a, b, weight, step].")
            source.append(index.setdefault(_trimmed(_name(link[0]), index), len(index)))
            target.append(index.setdefault(_trimmed(_name(link[1]), index), len(index)))
            weight.append(_number(link[2]) if len(link) > 2 else 1.0)
            if len(link) > 3 and link[3] not in range(limits.STEPS + 1):
                raise InputError(f"A step is a whole number from 0 to {limits.STEPS:,}, not {link[3]!r}.")
            step.append(int(link[3]) if len(link) > 3 else ALWAYS)
        except InputError as error:
            raise InputError(error.message, f"links[{k}]") from None
    return source, target, weight, step


def _name(value: Any, key: str = "") -> str:
    if isinstance(value, str) and value:
        return value
    if type(value) in (int, float):
        return str(value).removesuffix(".0")
    raise InputError(f"A node needs a name, not {value!r:.40}.", key)


def _trimmed(name: str, listed: Mapping[str, int]) -> str:
    """Spaces around a name are a slip of typing, unless a node is listed with just those."""
    return name if name in listed else name.strip() or name


def _number(value: Any, key: str = "") -> float:
    try:
        if math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"Expected a number, not {value!r:.40}.", key)


def _with_groups(network: Network, groups: Mapping[str, tuple[str, ...]]) -> Network:
    """Stated groups take their members from any group that a file gave them."""
    numbers = {name: k for k, name in enumerate(dict.fromkeys([*network.group_names, *groups]))}
    group = network.group.copy()
    seen = dict[str, str]()
    for name, members in groups.items():
        for member in (_trimmed(typed, network.index) for typed in members):
            if member not in network.index:
                raise InputError(f"“{member}” is not in the network.{suggest(member, network.names)}", f"groups.{name}")
            if seen.setdefault(member, name) != name:
                raise InputError(f"“{member}” is in two groups, “{seen[member]}” and “{name}”.", "groups")
            group[network.index[member]] = numbers[name]
    return replace(network, group=group, group_names=tuple(numbers))


def network_to_json(network: Network) -> dict[str, Any]:
    """The whole network, with no reference to a file."""
    names = network.names
    members: dict[str, list[str]] = {name: [] for name in network.group_names}
    nodes: list[Any] = []
    for x, (name, group) in enumerate(zip(names, network.group.tolist(), strict=True)):
        node = {key: values[x] for key, values in network.attributes.items() if values[x] is not None}
        place = {
            key: value for key, value in zip("xy", network.positions[x].tolist(), strict=True) if math.isfinite(value)
        }
        nodes.append({"name": name, **place, **node} if node or place else name)
        if group != UNGROUPED:
            members[network.group_names[group]].append(name)
    columns = (
        network.source.tolist(),
        network.target.tolist(),
        network.weight.tolist(),
        network.step.tolist(),
    )
    links = [
        (names[a], names[b], weight) if step == ALWAYS else (names[a], names[b], weight, step)
        for a, b, weight, step in zip(*columns, strict=True)
    ]
    data = {
        "directed": network.directed,
        "period": network.period,
        "generator": network.generator,
        "invented": network.invented,
    }
    return {key: value for key, value in data.items() if value is not None} | {
        "groups": members,
        "nodes": nodes,
        "links": links,
    }
