"""GraphML and GEXF. They are read as a stream, and XML entities are never expanded."""

import io
import math
from collections.abc import Iterator
from contextlib import suppress
from statistics import fmean
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, iterparse

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.networks.attributed import AttributedGraph
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text.dates import seconds_of
from contagraph.engine.formats.text.numerals import is_number, to_number

_NUMERIC = {"int", "integer", "long", "float", "double", "short", "byte", "bigdecimal", "biginteger"}
Closed = Iterator[tuple[Element, list[Element]]]


def read_markup(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    graph = AttributedGraph()
    try:
        parser = DefusedXMLParser(target=TreeBuilder(), encoding="utf-8")
        events = iterparse(io.BytesIO(data.lstrip()), ("start", "end"), parser)
        _, root = next(events)
        root.tag = root.tag.rpartition("}")[2]
        if root.tag not in _READERS:
            raise InputError(f"This is XML or a web page (<{root.tag[:40]}>), but neither GraphML nor GEXF.")
        found.kind, read = _READERS[root.tag]
        read(_closed_elements(events, root), graph, found.notes)
    except ParseError as error:
        raise FileError(f"the XML is broken: {str(error).split(':')[0]}.", line=error.position[0]) from None
    except DefusedXmlException:
        raise InputError("The file declares XML entities, which are not expanded. Remove its DOCTYPE.") from None
    return graph.links(options, found)


def _closed_elements(events: Iterator[tuple[str, Element]], root: Element) -> Closed:
    """Each element once whole, with those around it. Tags lose their namespaces; nodes and links are then freed."""
    around = [root]
    for event, element in events:
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            around.append(element)
            if len(around) > limits.NESTING:
                raise InputError(f"Elements are nested more than {limits.NESTING} deep.")
        elif element is not root:
            around.pop()
            yield element, around
            if element.tag in ("node", "edge"):
                around[-1].remove(element)


class _Keys:
    """The attributes that a file declares for its nodes, links or graphs, before it gives their values by id."""

    def __init__(self) -> None:
        self.declared: dict[str | None, tuple[str, bool]] = {}  # by id: its name, and whether it is a number
        self.defaults: dict[str, Any] = {}

    def declare(self, element: Element, name: str | None, kind: str | None) -> None:
        self.declared[element.get("id")] = (name or element.get("id") or "", kind in _NUMERIC)
        if default := element.findtext("default", "").strip():
            self.defaults.update([self.value(element.get("id"), default)])

    def value(self, key: str | None, text: str | None) -> tuple[str, Any]:
        """An attribute's name and value. One that was not declared is text, and is named by its id."""
        name, numeric = self.declared.get(key, (key or "", False))
        text = (text or "").strip()
        with suppress(ValueError):
            return name, float(text) if numeric else text
        return name, text


def _read_graphml(closed: Closed, graph: AttributedGraph, notes: list[str]) -> None:
    keys = {owner: _Keys() for owner in ("node", "edge", "graph")}
    first_graph_done = False
    for element, around in closed:
        if element.tag == "key":
            for owner in keys:
                if element.get("for", "all") in (owner, "all"):
                    keys[owner].declare(element, element.get("attr.name"), element.get("attr.type"))
        elif element.tag == "hyperedge":
            notes.append("Left out hyperedges, which join more than two nodes.")
        elif element.tag in keys and not first_graph_done:
            own = keys[element.tag]
            values = own.defaults | dict(own.value(d.get("key"), d.text) for d in element.findall("data"))
            if element.tag == "node":
                graph.add_node(element.get("id"), _drawn_by_yed(element) | values)
            elif element.tag == "edge":
                one_way = element.get("directed", str(around[-1].get("edgedefault") == "directed"))
                graph.add_link(element.get("source"), element.get("target"), one_way.lower() in ("true", "1"), values)
            elif len(around) == 1:  # a graph at the top, and not one inside a node
                graph.period = values.get("period")
                first_graph_done = True
        elif element.tag == "graph" and len(around) == 1:
            notes.append("The file holds several graphs. The first was read.")


def _drawn_by_yed(node: Element) -> dict[str, Any]:
    """yEd keeps a node's label and place in its drawing: a box, given by its corner, with y running downwards."""
    values: dict[str, Any] = {"label": " ".join(node.findtext("data//NodeLabel", "").split())}
    if (box := node.find("data//Geometry")) is not None:
        with suppress(ValueError):
            x, y, width, height = (float(box.get(key, 0)) for key in ("x", "y", "width", "height"))
            values |= {"x": x + width / 2, "y": -y - height / 2}
    return values


def _read_gexf(closed: Closed, graph: AttributedGraph, notes: list[str]) -> None:
    keys = {owner: _Keys() for owner in ("node", "edge")}
    for element, around in closed:
        if element.tag == "attribute" and (owner := around[-1].get("class", "node")) in keys:
            keys[owner].declare(element, element.get("title"), element.get("type"))
        elif element.tag == "graph" and element.get("mode") == "dynamic":
            notes.append("The graph changes with time. All its links were read as lasting, and a weight as its mean.")
        elif element.tag in keys:
            own = keys[element.tag]
            given = dict(own.value(v.get("for", v.get("id")), v.get("value")) for v in element.iter("attvalue"))
            if element.tag == "node":
                place = {axis: p.get(axis) for p in element.findall("position") for axis in "xy"}
                graph.add_node(element.get("id"), {"label": element.get("label")} | own.defaults | given | place)
            else:
                usual = next((e.get("defaultedgetype") for e in around if e.tag == "graph"), None)
                values = own.defaults | {"weight": element.get("weight", own.defaults.get("weight"))} | given
                values |= _means_over_time(element, own)
                graph.period = values.pop("period", graph.period)
                one_way = element.get("type", usual) == "directed"
                graph.add_link(element.get("source"), element.get("target"), one_way, values)


def _means_over_time(edge: Element, keys: _Keys) -> dict[str, float]:
    """The mean of each number that a link has at several times, weighted by how long each holds if all say so."""
    spells: dict[str, list[tuple[float, float]]] = {}
    for given in edge.iter("attvalue"):
        name, value = keys.value(given.get("for", given.get("id")), given.get("value"))
        with suppress(ValueError):
            start, end = (_moment(given.get(side, given.get(f"{side}open", ""))) for side in ("start", "end"))
            spells.setdefault(name, []).append((float(value), end - start))
    means = {}
    for name, pairs in spells.items():
        if len(pairs) > 1:
            values, lengths = zip(*pairs, strict=True)
            means[name] = fmean(values, lengths if all(0 < length < math.inf for length in lengths) else None)
    return means


def _moment(text: str) -> float:
    return to_number(text) if is_number(text) else seconds_of(text, "day first")


_READERS = {"graphml": ("GraphML", _read_graphml), "gexf": ("GEXF", _read_gexf)}
