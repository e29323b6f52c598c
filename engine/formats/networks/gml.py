"""GML, as Newman, igraph, NetworkX, yEd and Cytoscape write it.

NetworkX's reader is not used: it refuses repeated links, as in Newman's football.gml, and is four times slower.
"""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.errors import FileError
from contagraph.engine.formats.networks.attributed import AttributedGraph
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions

_TOKEN = re.compile(rb'"[^"]*"|#[^\r\n]*|[\[\]"]|[^\s\[\]"]+')  # a text, a comment, a bracket or lone quote, a word


def read_gml(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    found.kind = "GML"
    graph = AttributedGraph()
    for path, values in _lists(data):
        if path == ["graph", "node"]:
            drawn = values.pop("graphics", None)
            place = {axis: drawn.get(axis) for axis in "xy"} if isinstance(drawn, dict) else {}
            graph.add_node(_id(values.pop("id", None)), place | values)
        elif path == ["graph", "edge"]:
            source, target = (_id(values.pop(end, None)) for end in ("source", "target"))
            graph.add_link(source, target, False, {k: v for k, v in values.items() if not isinstance(v, dict)})
        elif path == ["graph"]:  # `directed` may come after the links
            np.frombuffer(graph.one_way, np.int8)[:] = values.get("directed") in (1, "1", "true")
            break
    return graph.links(options, found)


def _lists(data: bytes) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """Each [ list ] once it is closed, with the keys that lead to it.

    GML is keys and values in turn, where a value may be a list of the same. A list keeps only the last value of each
    key, so the graph never holds more than one node and one link.
    """
    path: list[str] = []
    stack: list[dict[str, Any]] = [{}]
    key = None  # the one that waits for its value
    for match in _TOKEN.finditer(data):
        token = match[0].decode(errors="replace")
        if token[0] == "#":
            continue
        if key is None and token == "]" and path:
            yield path, stack.pop()
            path.pop()
        elif token in ("]", '"') or (key is None and not (token[0].isalpha() or token[0] == "_")):
            line = data.count(b"\n", 0, match.start()) + 1
            expected = f"a value for “{key}”" if key else "a key"
            raise FileError(f"expected {expected}, not “{token[:40]}”.", line=line)
        elif key is None:
            key = token
        elif token == "[":
            if len(path) >= limits.NESTING:
                raise InputError(f"Brackets are nested more than {limits.NESTING} deep.")
            path.append(key)
            stack.append({})
            stack[-2][key], key = stack[-1], None
        else:
            stack[-1][key] = _value(token, key)
            key = None
    raise InputError("The file ends before its graph does: a ] is missing.")


def _value(token: str, key: str) -> str | float:
    if token[0] == '"':
        with suppress(ValueError):
            return html.unescape(token[1:-1])
    elif key not in ("id", "source", "target", "label", "name"):  # these stay text, however many digits they have
        with suppress(ValueError):
            return float(token)
    return token


def _id(value: Any) -> str | None:
    return value if isinstance(value, str) else None
