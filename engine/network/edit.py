"""Edits of a network. Each returns a new one that shares the arrays it did not touch.

An edit of the links drops the `generator`, since its recipe would not give this network again.
"""

from collections.abc import Container, Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.network.network import ALWAYS, UNGROUPED, Network, first_wrong_weight


def unused(stem: str, taken: Container[str], start: int = 1) -> str:
    """The first of `stem` + 1, 2, 3, ... that is free."""
    return next(name for k in count(start) if (name := f"{stem}{k}") not in taken)


def add_node(network: Network, position: Floats) -> Network:
    return join(network, Network.build([unused("", network.index, len(network) + 1)], positions=position))


def join(network: Network, other: Network) -> Network:
    """Both networks side by side. Groups of the same name merge; nodes of the same name get a number."""
    taken = set(network.names) | set(other.names)
    names = list(network.names)
    for name in other.names:
        names.append(unused(f"{name} ", taken, 2) if name in network.index else name)
        taken.add(names[-1])
    group_names = tuple(dict.fromkeys(network.group_names + other.group_names))
    # UNGROUPED is −1, so it picks the last.
    numbers = np.array([*map(group_names.index, other.group_names), UNGROUPED], np.int32)
    blank = (None,) * len(network)
    other_blank = (None,) * len(other)
    return replace(
        _with_links(network, other.source + len(network), other.target + len(network), other.weight, other.step),
        names=tuple(names),
        group=np.concatenate([network.group, numbers[other.group]]),
        group_names=group_names,
        positions=np.vstack([network.positions, other.positions]),
        attributes={
            key: network.attributes.get(key, blank) + other.attributes.get(key, other_blank)
            for key in {**network.attributes, **other.attributes}
        },
        period=network.period if network.stepped else other.period or network.period,
    )


def links_between(network: Network, a: int, b: int) -> Bools:
    found = (network.source == a) & (network.target == b)
    return np.asarray(found if network.directed else found | ((network.source == b) & (network.target == a)))


def add_links(network: Network, pairs: Iterable[tuple[int, int]], weight: float = 1.0) -> Network:
    """Link each pair that is not linked yet."""
    a, b = np.array([pair for pair in pairs if pair[0] != pair[1]], np.int64).reshape(-1, 2).T
    size = len(network)
    present = network.source.astype(np.int64) * len(network) + network.target
    new = ~np.isin(a * size + b, present) & (network.directed | ~np.isin(b * size + a, present))
    if not new.any():
        return network
    return _with_links(network, a[new], b[new], np.full(new.sum(), weight), np.full(new.sum(), ALWAYS))


def _with_links(network: Network, source: Ints, target: Ints, weight: Floats, step: Ints) -> Network:
    return replace(
        network,
        source=np.concatenate([network.source, source], dtype=np.int32),
        target=np.concatenate([network.target, target], dtype=np.int32),
        weight=np.concatenate([network.weight, weight]),
        step=np.concatenate([network.step, step], dtype=np.int32),
        generator=None,
    )


def keep_links(network: Network, kept: Bools) -> Network:
    return replace(
        network,
        source=network.source[kept],
        target=network.target[kept],
        weight=network.weight[kept],
        step=network.step[kept],
        generator=None,
    )


def keep_nodes(network: Network, kept: Bools) -> Network:
    """The part of the network on these nodes. Groups that lose all their members go."""
    inner = keep_links(network, kept[network.source] & kept[network.target])
    numbers = (np.cumsum(kept) - 1).astype(np.int32)
    rows = np.flatnonzero(kept).tolist()
    attributes = {key: tuple(values[x] for x in rows) for key, values in network.attributes.items()}
    part = replace(
        inner,
        names=tuple(network.names[x] for x in rows),
        source=numbers[inner.source],
        target=numbers[inner.target],
        group=network.group[kept],
        positions=network.positions[kept],
        attributes={key: values for key, values in attributes.items() if any(v is not None for v in values)},
    )
    return remove_groups(part, set(network.group.tolist()) - set(part.group.tolist()))


def move(network: Network, positions: Floats) -> Network:
    return replace(network, positions=positions)


def set_weight(network: Network, links: Ints, weight: float | Floats) -> Network:
    weights = network.weight.copy()
    weights[links] = weight
    if (wrong := first_wrong_weight(weights)) is not None:
        raise InputError(f"A weight is a number, 0 or more, not {weights[wrong]:g}.")
    return replace(network, weight=weights, generator=None)


def set_ends(network: Network, link: int, a: int, b: int) -> Network:
    if a == b:
        raise InputError("A link joins two different nodes.")
    source = network.source.copy()
    target = network.target.copy()
    source[link], target[link] = a, b
    return replace(network, source=source, target=target, generator=None)


def unlinked_pair(network: Network) -> tuple[int, int]:
    """The newest node that can take another link, and a partner for it."""
    for a in reversed(range(len(network))):
        taken = np.r_[a, network.target[network.source == a], network.source[network.target == a]]
        if len(free := np.setdiff1d(np.arange(len(network)), taken)):
            return a, int(free[-1])
    raise InputError("There are no two nodes left to link. Add a node first.")


def set_step(network: Network, link: int, step: float) -> Network:
    steps_in_all = network.period or limits.STEPS
    if step != ALWAYS and step not in range(steps_in_all):
        raise InputError(f"A step is a whole number from 0 to {steps_in_all - 1:,}, not {step:g}.")
    steps = network.step.copy()
    steps[link] = step
    return replace(network, step=steps, generator=None)


def rename_node(network: Network, node: int, name: str) -> Network:
    return replace(network, names=_renamed(network.names, node, name), generator=None)


def rename_group(network: Network, group: int, name: str) -> Network:
    return replace(network, group_names=_renamed(network.group_names, group, name))


def _renamed(names: tuple[str, ...], place: int, name: str) -> tuple[str, ...]:
    if not name:
        raise InputError("A name cannot be empty.")
    if name != names[place] and name in names:
        raise InputError(f"The name “{name}” is already taken.")
    return (*names[:place], name, *names[place + 1 :])


def paint(network: Network, nodes: Ints, group: str | None) -> Network:
    """Put nodes in a group, made if it is new, or in none."""
    names = tuple(dict.fromkeys([*network.group_names, group])) if group else network.group_names
    groups = network.group.copy()
    groups[nodes] = names.index(group) if group else UNGROUPED
    return replace(network, group=groups, group_names=tuple(map(str, names)))


def remove_groups(network: Network, groups: Container[int]) -> Network:
    """Their members stay, in no group."""
    kept = [k for k in range(len(network.group_names)) if k not in groups]
    numbers = np.full(len(network.group_names) + 1, UNGROUPED, np.int32)  # the spare last one is what UNGROUPED picks
    numbers[kept] = np.arange(len(kept))
    return replace(network, group=numbers[network.group], group_names=tuple(network.group_names[k] for k in kept))
