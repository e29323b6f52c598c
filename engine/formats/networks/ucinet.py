"""UCINET's DL files: a header of keywords, perhaps labels, and then a matrix, a list of links or a list of nodes."""

import math
import re
from dataclasses import replace

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.attributed import chosen_relations, distinct
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.options import ReadOptions
from contagraph.engine.formats.text.numerals import to_number

_SECTION = re.compile(r"(?i)\b((?:(?:row|col|column|matrix|level) +)?labels(?: +embedded)?|data) *:")
_FORMATS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el": "edgelist", "nl": "nodelist"}
Entry = tuple[int, int, int, float]  # which matrix, the row, the column and the value


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in re.findall(r'"([^"]*)"|([^\s,]+)', text)]


def _value(word: str) -> float:
    if math.isnan(value := to_number(word)):
        raise InputError(f"“{word[:40]}” is not a number.")
    return value


class _Side:
    """The rows or the columns. They are numbered from 1, or named where labels are embedded in the data.

    It starts with the labels that the header lists. `find` gives each new one the next free place.
    """

    def __init__(self, count: int, labels: list[str], embedded: bool) -> None:
        limits.at_most(count, limits.NODES, "nodes")
        self.count = count
        self.labels = labels[:count]
        self.embedded = embedded
        self._index = {label.casefold(): k for k, label in enumerate(self.labels)}

    def find(self, word: str) -> int:
        if not self.embedded and word.isdecimal() and len(word) < 10:
            place = int(word) - 1
        elif (place := self._index.setdefault(word.casefold(), len(self.labels))) == len(self.labels):
            self.labels.append(word)
        if not 0 <= place < self.count:
            raise InputError(f"There is no room for the node “{word[:40]}”: the header announces {self.count:,}.")
        return place

    def names(self, prefix: str) -> list[str]:
        return self.labels + [f"{prefix}{k + 1}" for k in range(len(self.labels), self.count)]


def _split_sections(text: str) -> tuple[str, dict[str, str]]:
    """The header's keywords in lower case, and the text under each title, such as “row labels” or “data”."""
    head, *rest = _SECTION.split(text)
    sections = {
        " ".join(title.lower().split()).replace("column", "col"): body
        for title, body in zip(rest[::2], rest[1::2], strict=True)
    }
    if "data" not in sections:
        raise InputError("There is no line “data:”.")
    # “labels embedded:” has a colon like a title, but is a keyword, and more may follow it.
    keywords = [head, *(f"{title} {body}" for title, body in sections.items() if "embedded" in title)]
    return " ".join(keywords).lower(), sections


def _side(side: str, count: int, head: str, sections: dict[str, str]) -> _Side:
    """`side` is "row" or "col". What the file says of plain “labels” holds for both."""
    labels = _words(sections.get(f"{side} labels", sections.get("labels", "")))
    embedded = re.search(rf"(?<!row )(?<!col )(?<!column )labels?[\s=]+embedded|{side}\w* labels?[\s=]+embedded", head)
    return _Side(count, labels, bool(embedded))


def read_ucinet(data: bytes, options: ReadOptions, found: ImportDetails) -> Links:
    """The header counts the nodes (n), or the rows and the columns (nr, nc), and the matrices (nm).

    In a two-mode network the rows and the columns are different nodes, such as people and the events that they attend.
    """
    found.kind = "UCINET DL"
    head, sections = _split_sections(data.decode(errors="replace"))
    sizes = {key: int(size) for key, size in re.findall(r"\b(n|nr|nc|nm)\b[\s=,]*(\d{1,9})", head)}
    if "n" not in sizes and not {"nr", "nc"} <= sizes.keys():
        raise InputError("The header must give the number of nodes, as in “dl n=5”.")
    stated = re.search(r"format[\s=]*([a-z]+)(\d?)", head)
    form = _FORMATS.get(stated[1], stated[1]) if stated else "fullmatrix"
    if form not in _FORMATS.values():
        raise InputError(f"The format “{form}” cannot be read. These can: {', '.join(_FORMATS.values())}.")
    rows = _side("row", sizes.get("nr", sizes.get("n", 0)), head, sections)
    columns = _side("col", sizes.get("nc", sizes.get("n", 0)), head, sections)
    is_list = form in ("edgelist", "nodelist")
    two_mode = "n" not in sizes and (rows.count != columns.count or rows.labels != columns.labels or is_list)
    if is_list:
        entries = _list_entries(sections["data"], form, rows, columns if two_mode else rows)
    else:
        no_diagonal = bool(re.search(r"diagonal[\s=]*absent", head))
        entries = _matrix_entries(_words(sections["data"]), form, rows, columns, sizes.get("nm", 1), no_diagonal)
        if not two_mode and rows.embedded and columns.embedded:  # the rows may come in another order
            entries = [
                (matrix, columns.find(rows.labels[row]), column, value) for matrix, row, column, value in entries
            ]
            rows = columns
    table = np.array(entries, float).reshape(-1, 4)
    relations = _words(sections.get("matrix labels", sections.get("level labels", "")))
    relations += [str(k + 1) for k in range(len(relations), int(table[:, 0].max(initial=0)) + 1)]
    table = table[np.isin(table[:, 0], [relations.index(name) for name in chosen_relations(relations, options, found)])]
    if two_mode:
        names = rows.names("L") + columns.names("R")
    else:
        names = (columns if len(columns.labels) > len(rows.labels) else rows).names("")
    source = table[:, 1].astype(np.int32)
    target = table[:, 2].astype(np.int32) + (rows.count if two_mode else 0)
    links = Links(distinct(names, [str(k + 1) for k in range(len(names))], found.notes), source, target, table[:, 3])
    if two_mode or form.endswith("half"):
        return replace(links, one_way=False)
    return links.merged(directed=True).undirected_if_symmetric(found.notes)


def _list_entries(text: str, form: str, rows: _Side, columns: _Side) -> list[Entry]:
    """A line is “a b weight”, or a node and all its neighbours. A line with ! begins the next relation."""
    entries: list[Entry] = []
    relation = 0
    for first, *others in filter(None, map(_words, text.splitlines())):
        if first == "!":
            relation += 1
            continue
        row = rows.find(first)
        if form == "nodelist":
            entries += [(relation, row, columns.find(other), 1.0) for other in others]
        elif others:
            entries.append((relation, row, columns.find(others[0]), _value(others[1]) if others[1:] else 1.0))
    return entries


def _matrix_entries(
    words: list[str], form: str, rows: _Side, columns: _Side, count: int, no_diagonal: bool
) -> list[Entry]:
    """Line breaks mean nothing here: the numbers fill the matrices row by row."""
    stream = iter(word for word in words if word != "!")
    entries: list[Entry] = []
    limits.at_most(count * max(rows.count, 1), limits.NODES, "rows")
    try:
        for relation in range(count):
            order = [columns.find(next(stream)) if columns.embedded else k for k in range(columns.count)]
            for k in range(rows.count):
                row = rows.find(next(stream)) if rows.embedded else k
                span = range(k if form == "upperhalf" else 0, k + 1 if form == "lowerhalf" else columns.count)
                values = [(order[j], _value(next(stream))) for j in span if j != k or not no_diagonal]
                entries += [(relation, row, column, value) for column, value in values if value]
    except StopIteration:
        raise InputError("The data end before the matrix is full.") from None
    if next(stream, None) is not None:
        raise InputError("There are more numbers than the matrix has room for.")
    return entries
