"""Nodes and links with named attributes, as GraphML, GEXF and GML hold them, and what those attributes mean."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.networks.roster import attribute_name
from contagraph.engine.formats.options import Ambiguous, ReadOptions
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.network.network import ALWAYS, Attribute


class AttributedGraph:
    """What all readers of graph files share: they parse, and this decides what the attributes mean.

    A reader calls `add_node` and `add_link` as it meets them, in any order, and `links` once at the end. That picks the
    attributes that are the names, groups, positions, weights and steps: as stated, or else by their names.
    """

    def __init__(self) -> None:
        self.index: dict[str, int] = {}  # from a node's id to its number
        self.declared: set[str] = set()  # the ids that have an entry of their own, and are not only named by links
        self.ends = array("i")  # each link's source and target in turn
        self.one_way = array("b")
        # For each attribute, its value by the number of the node or link.
        self.node_values: defaultdict[str, dict[int, Any]] = defaultdict(dict)
        self.link_values: defaultdict[str, dict[int, Any]] = defaultdict(dict)
        self.period: Any = None  # the steps after which links repeat, in the files that we write

    def add_node(self, key: str | None, values: Mapping[str, Any]) -> None:
        if not key or key in self.declared:
            raise InputError(f"Two nodes have the id “{key}”." if key else "A node has no id.")
        self.declared.add(key)
        node = self.index.setdefault(key, len(self.index))
        limits.at_most(len(self.index), limits.NODES, "nodes")
        for name, value in values.items():
            if (value := _plain(value)) is not None:
                self.node_values[name][node] = value

    def add_link(self, source: str | None, target: str | None, one_way: bool, values: Mapping[str, Any]) -> None:
        if not source or not target:
            raise InputError(f"Link number {len(self.one_way) + 1:,} lacks its source or its target.")
        for name, value in values.items():
            if value is not None and value != "":
                self.link_values[name][len(self.one_way)] = value
        self.ends.extend([self.index.setdefault(end, len(self.index)) for end in (source, target)])
        self.one_way.append(one_way)
        limits.at_most(len(self.one_way), limits.LINKS, "links")

    def links(self, options: ReadOptions, found: ImportDetails) -> Links:
        values, notes = self.node_values, found.notes
        found.node_attributes = list(values)
        found.link_attributes = list(self.link_values)
        if self.declared and (undeclared := [key for key in self.index if key not in self.declared]):
            notes.append(f"Nodes named only by links ({len(undeclared):,}, such as “{undeclared[0]}”) were added.")
        label = _stated(options.name_attribute, values, "name_attribute")
        label = _first(values, ("label", "name")) if label is None else label
        group = _stated(options.group_attribute, values, "group_attribute")
        group = self._likely_group(notes) if group is None else group
        axes = [_first(values, (axis,)) for axis in "xy"]
        placed = all(axis and all(_number(v) is not None for v in values[axis].values()) for axis in axes)
        nodes = range(len(self.index))
        ends = np.array(self.ends, np.int32).reshape(-1, 2)
        rest = [key for key in values if key not in (label, group, *(axes if placed else ()))]
        limits.at_most(len(rest) * len(nodes), limits.CELLS, "values of attributes")
        labels = values[label] if label else {}
        step = self._steps()
        period = _number(self.period) or 0
        return Links(
            distinct([_text(labels.get(x, "")) or key for key, x in self.index.items()], list(self.index), notes),
            ends[:, 0],
            ends[:, 1],
            self._weights(options, notes),
            one_way=np.array(self.one_way, bool),
            step=step,
            period=int(period) if step is not None and max(step.max(), 0) < period <= limits.STEPS else None,
            groups=[_text(values[group].get(x, "")) for x in nodes] if group else None,
            positions=np.array([[_number(values[a].get(x)) for a in axes] for x in nodes], float) if placed else np.nan,
            attributes={attribute_name(key): tuple(map(values[key].get, nodes)) for key in rest},
        )

    def _likely_group(self, notes: list[str]) -> str:
        """An attribute that is named like a group, and whose values nodes share. "" if there is none."""
        if "group" in self.node_values:
            return "group"
        shared = [key for key, values in self.node_values.items() if len(set(values.values())) < len(values)]
        named = vocabulary.find_heading(shared, (*vocabulary.GROUP, "gt"))  # gt is short for ground truth
        key = shared[named] if named is not None else _first(shared, ("value",))
        if not key:
            return ""
        groups = set(self.node_values[key].values())
        # Newman's files keep the groups in “value”. It may be anything, so its groups must average three nodes or more.
        if named is None and 3 * len(groups) > len(self.index):
            return ""
        if any(value % 1 for value in groups if type(value) is float):  # a measurement
            return ""
        notes.append(f"The groups were taken from the attribute “{key}”.")
        return key

    def _weights(self, options: ReadOptions, notes: list[str]) -> Floats:
        """From the stated attribute, or “weight”, or a numeric one that is named like a weight. Otherwise all are 1."""
        key = _stated(options.weight_attribute, self.link_values, "weight_attribute")
        if key is None:
            numeric = [k for k, given in self.link_values.items() if _number(next(iter(given.values()))) is not None]
            key = _first(self.link_values, ("weight",)) or _first(numeric, vocabulary.WEIGHT)
            if key and key.casefold() != "weight":
                notes.append(f"The weights were taken from the attribute “{key}”.")
            if not key and (unused := [k for k in numeric if k not in ("id", "step", "key", "label", "root_index")]):
                notes.append(f"Every link weighs 1. Attributes that could be stated instead: {', '.join(unused[:6])}.")
        weights = np.full(len(self.one_way), 1.0 if options.blank_weight is None or not key else options.blank_weight)
        given = self.link_values[key] if key else {}
        if 0 < len(given) < len(weights):
            notes.append(f"Links without a weight ({len(weights) - len(given):,}) count as {weights[0]:g}.")
        for k, value in given.items():
            if (number := _number(value)) is None:
                a, b = (list(self.index)[x] for x in self.ends[2 * k : 2 * k + 2])
                raise InputError(f"The link from “{a}” to “{b}” has the weight “{value!s:.40}”, which is not a number.")
            weights[k] = number
        return weights

    def _steps(self) -> Ints | None:
        """Each link's step.

        None if there are none, or if some “step” is no whole number in range, and so means more.
        """
        stated = {k: _number(value) for k, value in self.link_values.get("step", {}).items()}
        given = {k: step for k, step in stated.items() if step is not None and step != ALWAYS}
        if not given or any(step % 1 or not 0 <= step <= limits.STEPS for step in given.values()):
            return None
        return np.array([given.get(k, ALWAYS) for k in range(len(self.one_way))], np.int32)


def distinct(labels: list[str], keys: Sequence[str], notes: list[str]) -> list[str]:
    """Different nodes stay different: a label that several have is followed by each one's id."""
    counts = Counter(labels)
    if len(counts) == len(labels):
        return labels
    notes.append(f"Several nodes have the same label, such as “{counts.most_common(1)[0][0]}”. Their ids were added.")
    names = [f"{label} ({key})" if counts[label] > 1 else label for label, key in zip(labels, keys, strict=True)]
    return names if len(set(names)) == len(names) else list(keys)


def chosen_relations(names: Sequence[str], options: ReadOptions, found: ImportDetails) -> Sequence[str]:
    """Of a file with several kinds of link, the one that is stated as the weight, or else all."""
    if len(names) < 2:
        return names
    found.link_attributes = names
    if stated := _stated(options.weight_attribute, names, "weight_attribute"):
        return [stated]
    found.notes.append(
        f"The relations {vocabulary.some_of(names)} were added up. State one as the weight to read it alone."
    )
    return names


def _stated(name: str | None, known: Collection[str], key: str) -> str | None:
    """An empty name states that no attribute is to be used."""
    if name and name not in known:
        message = f"There is no attribute “{name}”. There are: {', '.join(list(known)[:12]) or 'none'}."
        raise Ambiguous(message, key, {other: other for other in list(known)[:6]})
    return name


def _first(keys: Collection[str], wanted: Sequence[str]) -> str:
    """The key that is the earliest of the wanted words, in any case, or ""."""
    return next((key for word in wanted for key in keys if str(key).casefold() == word), "")


def _number(value: Any) -> float | None:
    try:
        return number if math.isfinite(number := float(value)) else None
    except (TypeError, ValueError, OverflowError):
        return None


def _plain(value: Any) -> Attribute:
    if isinstance(value, str):
        return value or None
    if isinstance(value, bool):
        return str(value).lower()
    return _number(value) if isinstance(value, Real) else None


def _text(value: Attribute) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else (value or "").strip()
