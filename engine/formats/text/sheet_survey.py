"""What must be known of a sheet besides its values: how far it reaches, and its error cells and merged ranges.

The library that reads values fills the whole rectangle up to the farthest cell, and aborts the process when memory
runs out. It also gives an error cell as an empty one. So a sheet's XML is first walked here, keeping no values.
"""

import re
import struct
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.parsers import expat
from zipfile import ZipFile

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError

Place = tuple[int, int]  # row and column, from 0
Range = tuple[Place, Place]  # the first cell and the last
_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")


@dataclass
class Survey:
    """What the walk found in one sheet. It refuses the sheet as soon as a filled cell lies too far out."""

    height: int = 0
    width: int = 0
    errors: dict[Range, str] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        """Take note of a filled cell."""
        if row >= self.height or column >= self.width:
            self.height = max(self.height, row + 1)
            self.width = max(self.width, column + 1)
            if self.height * self.width > limits.SHEET_CELLS:
                raise InputError(
                    f"A sheet reaches row {self.height:,} and column {self.width:,}. These cells are too many: the "
                    f"limit is {limits.SHEET_CELLS:,}. Delete any stray cell far from the table."
                )


def _walk(
    archive: ZipFile,
    part: str,
    opened: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Call `opened` for each element, with its tag less the prefix, and `text` for what stands between the tags."""

    def refuse(*declaration: object) -> None:
        raise InputError("The workbook declares XML entities, which are not expanded.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, attributes: opened(tag.rpartition(":")[2], attributes)
    parser.CharacterDataHandler = text
    with archive.open(part) as file:
        parser.ParseFile(file)


def _unprefixed(attributes: dict[str, str]) -> dict[str, str]:
    return {key.rpartition(":")[2]: value for key, value in attributes.items()}


class _XlsxWalker:
    """Fills a Survey from the elements of one sheet, which `_walk` hands to `opened` and `text`.

    A cell is <c r="B7">, with t="e" for an error, and holds its value in <v> or its text in <is>. A row or a cell
    without a reference follows the one before.
    """

    def __init__(self) -> None:
        self.survey = Survey()
        self._row = self._column = -1
        self._in_error = self._in_value = False

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        self._in_value = tag == "v"
        if tag == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
        elif tag == "c":
            self._in_error = attributes.get("t") == "e"
            self._column += 1
            if reference := _REFERENCE.match(attributes.get("r", "")):
                self._row = int(reference[2]) - 1
                self._column = -1
                for letter in reference[1].upper()[:8]:  # A to Z, then AA
                    self._column = 26 * (self._column + 1) + ord(letter) - ord("A")
        elif tag in ("v", "is"):
            self.survey.reach(self._row, self._column)

    def text(self, text: str) -> None:
        if self._in_error and self._in_value and text.strip():
            place = (self._row, self._column)
            self.survey.errors[place, place] = text.strip()


def survey_xlsx(archive: ZipFile, sheet: str) -> Survey:
    """One sheet, whose part is found through the workbook's relationships."""
    listed: list[dict[str, str]] = []
    parts = {name.casefold().replace("\\", "/"): name for name in archive.namelist()}
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _walk(archive, parts[part], lambda tag, attributes: listed.append(_unprefixed(attributes)))
    relation = next(each["id"] for each in listed if each.get("name") == sheet and "id" in each)
    target = next(each["Target"] for each in listed if each.get("Id") == relation).casefold()
    walker = _XlsxWalker()
    _walk(archive, parts.get(target.lstrip("/")) or parts[str(PurePosixPath("xl", target))], walker.opened, walker.text)
    return walker.survey


class _OdsWalker:
    """Fills a Survey for each sheet from the elements of content.xml, which `_walk` hands to `opened` and `text`.

    Rows and cells have no references, and one element may stand for many that are alike. The library writes each repeat
    out, so a tiny file could fill the memory: the letters are counted as it would hold them.
    """

    def __init__(self) -> None:
        self.surveys: defaultdict[str, Survey] = defaultdict(Survey)
        self._sheet = ""
        self._rows = self._columns = range(0)  # those of the element that is open
        self._error: Range | None = None
        self._letters = 0

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        given = _unprefixed(attributes)
        if tag == "table":
            self._sheet = given.get("name", "")
            self._rows = range(0)
        elif tag == "table-row":
            self._rows = range(self._rows.stop, self._rows.stop + _count(given, "number-rows-repeated"))
            self._columns = range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            self._columns = range(self._columns.stop, self._columns.stop + _count(given, "number-columns-repeated"))
            self._cell(given)
        elif tag == "s":  # a run of spaces
            self._add_letters(_count(given, "c"))

    def _cell(self, given: dict[str, str]) -> None:
        survey = self.surveys[self._sheet]
        first = (self._rows.start, self._columns.start)
        last = (self._rows.stop - 1, self._columns.stop - 1)
        self._error = (first, last) if given.get("value-type") == "error" else None
        if any(key.endswith(("value", "value-type", "formula")) for key in given):
            survey.reach(*last)
            self._add_letters(len(given.get("string-value", "")))
        down = _count(given, "number-rows-spanned")
        across = _count(given, "number-columns-spanned")
        if down * across > 1:
            survey.merged.append((first, (first[0] + down - 1, first[1] + across - 1)))

    def text(self, text: str) -> None:
        if text.strip():
            self._add_letters(len(text))
            if self._error:
                self.surveys[self._sheet].errors.setdefault(self._error, text.strip())

    def _add_letters(self, count: int) -> None:
        self._letters += count * len(self._rows) * len(self._columns)
        limits.at_most(self._letters, limits.SHEET_LETTERS, "letters in a workbook")


def _count(attributes: dict[str, str], key: str) -> int:
    return min(max(int(attributes.get(key, 1)), 1), 1 << 40)


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """All sheets, because the library reads them all when it opens the file."""
    walker = _OdsWalker()
    _walk(archive, "content.xml", walker.opened, walker.text)
    cells = sum(survey.height * survey.width for survey in walker.surveys.values())
    limits.at_most(cells, limits.SHEET_CELLS, "cells, up to the farthest one of each sheet,")
    return walker.surveys


def check_xlsb(archive: ZipFile) -> None:
    """A binary sheet is a list of records: a type and a length, both of 7 bits to the byte, and then the content.

    Type 0 begins with the number of a row, and types 2 to 11, the filled cells, with that of a column ([MS-XLSB] 2.3).
    """
    for name in filter(re.compile(r"xl/worksheets/[^/]+\.bin", re.I).fullmatch, archive.namelist()):
        data = archive.read(name)
        survey = Survey()
        at = row = 0
        while head := _RECORD.match(data, at):
            kind, length = (sum((byte & 127) << 7 * k for k, byte in enumerate(part)) for part in head.groups())
            if kind == 0:
                (row,) = struct.unpack_from("<I", data, head.end())
            elif 2 <= kind <= 11:
                survey.reach(row, *struct.unpack_from("<I", data, head.end()))
            at = head.end() + length


_RECORD = re.compile(rb"([\x80-\xff]?[\x00-\x7f])([\x80-\xff]{0,3}[\x00-\x7f])")
