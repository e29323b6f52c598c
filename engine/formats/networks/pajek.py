"""Pajek networks: *Vertices, then *Edges, *Arcs, their lists, or a *Matrix."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.attributed import chosen_relations, distinct
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text.cells import Cells
from contagraph.engine.formats.text.numerals import is_number, to_number
from contagraph.engine.formats.text.texttable import TextTable

Part = tuple[Ints, Floats]  # links × (source, target), and their weights


class _RelationLinks(NamedTuple):
    """The links of one relation in one section. A file may have several kinds of link, and numbers them."""

    relation: str
    ends: Ints
    weights: Floats
    one_way: bool


def read_pajek(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    """Each section has a title, such as *Arcs :2 "likes": its kind, and perhaps a relation's number and name."""
    found.kind = "Pajek"
    nodes: Links | None = None
    first_mode = 0  # in a two-mode network, how many nodes are of the first kind
    kinds = set()
    named: dict[str, str] = {}  # each relation's number, and its name
    parts: list[_RelationLinks] = []
    for title, table in _sections(data, found.notes):
        kind, _, relation = " ".join(title[:3]).partition(":")
        kind = kind.split()[0].casefold()
        if kind == "*vertices" and nodes is None:
            nodes = _vertices(title, table, found.notes)
            first_mode = int(title[2]) if title[2:] and re.fullmatch("[0-9]{1,9}", title[2]) else 0
        elif kind in _LINKS and nodes is not None:
            number, _, name = relation.strip().partition(" ")
            if name:
                named[number] = name
            two_mode = kind == "*matrix" and 0 < first_mode < len(nodes.names) and len(table) == first_mode
            read, one_way = (partial(_matrix, first_mode=first_mode), False) if two_mode else _LINKS[kind]
            for own, rows in _by_relation(table):
                ends, weights = read(rows, len(nodes.names))
                parts.append(_RelationLinks(own or number or "1", ends, weights, one_way))
            kinds.add("two modes" if two_mode else kind)
        elif nodes is not None:
            found.notes.append(f"Left out “{' '.join(title)[:40]}” and all that follows it.")
            break
    if nodes is None:
        raise InputError("There is no *Vertices line.")
    relations = [named.get(part.relation, part.relation) for part in parts]
    wanted = chosen_relations(list(dict.fromkeys(relations)), options, found)
    parts = [part for part, name in zip(parts, relations, strict=True) if name in wanted]
    if not parts:
        return nodes
    ends = np.concatenate([part.ends for part in parts])
    weight = np.concatenate([part.weights for part in parts])
    ways = np.concatenate([np.full(len(part.weights), part.one_way) for part in parts])
    links = replace(nodes, source=ends[:, 0], target=ends[:, 1], weight=weight, one_way=ways)
    return links.merged(directed=True).undirected_if_symmetric(found.notes) if kinds == {"*matrix"} else links


def _by_relation(table: TextTable) -> Iterator[tuple[str, TextTable]]:
    """A link's line may begin with the number of its relation, as in “2: 1 3”."""
    spans = table.cells.places([0])
    marked = np.frombuffer(table.cells.data, np.uint8)[spans[:, 1] - 1] == ord(":")
    if not marked.all():
        yield "", table.only(~marked)
    cells = table.cells[marked]
    texts, codes = cells.coded([0])
    rest = replace(table, cells=replace(cells, first=cells.first + 1, widths=cells.widths - 1))
    for code, text in enumerate(texts):
        yield text.rstrip(":"), rest.only(codes[:, 0] == code)


def _sections(data: bytes, notes: list[str]) -> Iterator[tuple[list[str], TextTable]]:
    """The words of each line that begins with a *, and the rows below it."""
    cells = Cells.split(data, " ")
    cells = cells[cells.lines > 0]
    starts = np.flatnonzero(np.frombuffer(data, np.uint8)[cells.places([0])[:, 0]] == ord("*")).tolist()
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=False):
        yield cells.row(start), TextTable("", cells[start + 1 : end], notes=notes)


def node_numbers(table: TextTable, columns: list[int], count: int) -> Ints:
    """Columns that number the nodes from 1, as indices."""
    numbers = table.block(columns)
    if len(wrong := np.argwhere((numbers < 1) | (numbers > count) | (numbers % 1 > 0))):
        row, k = wrong[0]
        raise table.error(row, f"there is no node {numbers[row, k]:.12g}: they are numbered from 1 to {count:,}.")
    return numbers.astype(np.int32) - 1


def _vertices(title: list[str], table: TextTable, notes: list[str]) -> Links:
    """The nodes, with no links yet.

    A row is a number, a label, x and y; a node without a row is named by its number.
    """
    if len(title) < 2 or not re.fullmatch("[0-9]{1,18}", title[1]):
        raise InputError("*Vertices must be followed by their number.")
    count = int(title[1])
    limits.at_most(count, limits.NODES, "nodes")
    keys = [str(k + 1) for k in range(count)]
    labels = keys.copy()
    positions = np.full((count, 2), np.nan)
    listed = node_numbers(table, [0], count)[:, 0].tolist()
    for node, label, x, y in zip(listed, table.text(1), table.text(2), table.text(3), strict=True):
        labels[node] = html.unescape(label) or keys[node]
        if is_number(x) and is_number(y):
            positions[node] = to_number(x), 1 - to_number(y)  # Pajek's y runs downwards
    if count > 1 and (positions == positions[0]).all():  # writers put zeros where they have no layout
        positions[:] = np.nan
    nothing = np.empty(0, np.int32)
    return Links(distinct(labels, keys, notes), nothing, nothing, np.empty(0), positions=positions)


def _pairs(table: TextTable, count: int) -> Part:
    drawing: tuple[str, ...] = ("", "c", "l", "w", "p", "s", "a")  # what may follow a link that has no weight
    if b"[" in table.cells.data:  # the times at which it exists may too
        drawing += tuple(text for text in table.cells.coded([2])[0] if text.startswith("["))
    return node_numbers(table, [0, 1], count), table.block([2], 1.0, drawing)[:, 0]


def _lists(table: TextTable, count: int) -> Part:
    """A row is a node and all its neighbours."""
    pairs: list[Ints] = [np.empty((0, 2), np.int32)]
    for k in range(1, table.width):
        table = table.only(table.cells.widths > k)
        pairs.append(node_numbers(table, [0, k], count))
    ends = np.concatenate(pairs)
    return ends, np.ones(len(ends))


def _matrix(table: TextTable, count: int, first_mode: int = 0) -> Part:
    """With two modes, the rows are the nodes of the first, and the columns all the others."""
    height = first_mode or count
    width = count - first_mode
    if len(table) != height or table.width != width:
        raise InputError(f"The *Matrix must have {height:,} rows of {width:,} numbers.")
    values = table.block(range(width))
    return np.argwhere(values) + np.array([0, first_mode]), values[values != 0]


# For each kind of section, its reader and whether its links are one way.
_LINKS = {
    "*edges": (_pairs, False),
    "*arcs": (_pairs, True),
    "*edgeslist": (_lists, False),
    "*arcslist": (_lists, True),
    "*matrix": (_matrix, True),
}
