"""Node-link JSON, as NetworkX, D3, vis.js and Cytoscape write it."""

import json
from typing import Any

from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.networks.attributed import AttributedGraph
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions


def read_node_link(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    found.kind = "Node-link JSON"
    try:
        whole = json.loads(data)
    except json.JSONDecodeError as error:
        raise FileError(f"the JSON is broken: {error.msg}.", line=error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deep, or has a number with too many digits.") from None
    for wrapper in ("elements", "graph"):
        if isinstance(whole.get(wrapper), dict) and "nodes" in whole[wrapper] and "nodes" not in whole:
            whole = whole | whole[wrapper]
    if "links" not in whole and "edges" not in whole:
        raise InputError('This JSON is not a network: it needs "nodes", and "links" or "edges".')
    nodes = [_flat(node) for node in _listed(whole.get("nodes", []), "nodes")]
    keys = [_key(node.pop("id", node.get("key", node.get("name", k)))) for k, node in enumerate(nodes)]
    graph = AttributedGraph()
    for key, node in zip(keys, nodes, strict=True):
        graph.add_node(key, node)
    links = [_flat(link) for link in _listed(whole.get("links", whole.get("edges")), "links")]
    ends = [[link.pop("source", link.pop("from", None)), link.pop("target", link.pop("to", None))] for link in links]
    # Older files of D3 give an end as a place in the list of nodes.
    numbers = [end for pair in ends for end in pair if type(end) is int and 0 <= end < len(keys)]
    by_place = len(numbers) == 2 * len(ends) and not graph.declared.issuperset(map(str, numbers))
    for link, pair in zip(links, ends, strict=True):
        source, target = (keys[end] if by_place else _key(end) for end in pair)
        graph.add_link(source, target, whole.get("directed") is True, link)
    return graph.links(options, found)


def _listed(items: Any, what: str) -> list[Any]:
    if not isinstance(items, list):
        raise InputError(f"The {what} must be a list in [ ].")
    return items


def _flat(item: Any) -> dict[str, Any]:
    """A node or a link as keys and values, however it is written or wrapped."""
    if isinstance(item, list):
        return dict(zip(("source", "target", "weight"), item, strict=False))
    if not isinstance(item, dict):
        return {"id": item}
    flat = dict(item)
    for wrapper in ("data", "attributes", "position"):
        if isinstance(flat.get(wrapper), dict):
            flat |= flat.pop(wrapper)
    return flat


def _key(value: Any) -> str | None:
    """After a layout, D3 has put the whole node in place of its id."""
    if isinstance(value, dict):
        value = value.get("id", value.get("name"))
    return None if value is None else str(value).strip()
