"""The sheets of an Excel or OpenDocument workbook, as tab-separated text."""

import csv
import datetime
import io
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.text.sheet_survey import Range, Survey, check_xlsb, survey_ods, survey_xlsx
from contagraph.engine.formats.text.vocabulary import words_of


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in the library is no Exception
        raise InputError(f"The workbook cannot be read: it is damaged or locked by a password ({error}).") from None


class Spreadsheet:
    """An open workbook, which gives any of its sheets as text, so that one reader of tables serves all files.

    python-calamine reads the values. Before it does, `sheet_survey` checks that they will fit in memory: for .ods and
    .xlsb on opening, and for .xlsx as each sheet is asked for.
    """

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with _refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
            self._parts = self._archive.namelist() if self._archive else []
            self._surveys: dict[str, Survey] = {}
            if self._archive and "content.xml" in self._parts:
                self._surveys = survey_ods(self._archive)
            if self._archive and "xl/workbook.bin" in self._parts:
                check_xlsb(self._archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def chosen_text(self, stated: str | None, wanted: Collection[str], notes: list[str]) -> bytes:
        """The stated sheet; or else the first that holds a table, one whose name has a `wanted` word before others."""
        order = sorted(self.names, key=lambda name: (name not in self.visible, set(words_of(name)).isdisjoint(wanted)))
        order = [name for name in order if stated is None or name.casefold() == stated.casefold()]
        if not order:
            message = f"There is no sheet “{stated}”. The sheets are: {', '.join(self.names)}."
            raise Ambiguous(message, "sheet", {name: name for name in self.names})
        for name in [*order, order[0]]:  # if none has two rows and two columns, the first is read after all
            text = self.text(name)
            if text.strip().count(b"\n") and b"\t" in text.strip():
                break
        if len(self.names) > 1 and stated is None:
            notes.append(f"Of the {len(self.names)} sheets, “{name}” was read.")
        return text

    def text(self, name: str) -> bytes:
        """Merged cells fill their range, and an error cell says which error it is."""
        with _refusing_damage():
            survey = self._surveys.get(name, Survey())
            if self._archive and "xl/workbook.xml" in self._parts:
                survey = survey_xlsx(self._archive, name)
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or survey.merged
        for cells, error in survey.errors.items():
            _fill(rows, cells, error)
        _spread_merged(rows, merged)
        text = io.StringIO()
        csv.writer(text, delimiter="\t").writerows(map(_as_typed, row) for row in rows)
        return text.getvalue().encode()


def _spread_merged(rows: list[list[Any]], merged: Sequence[Range]) -> None:
    """Give each cell of a merged range its value. A title, merged across an otherwise empty row, stays one cell."""
    filled = [len(row) - row.count("") for row in rows]
    written = 0
    for (top, left), (bottom, right) in sorted(merged):
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != "":
            if right == left or sum(filled[top : bottom + 1]) > 1:
                written += _fill(rows, ((top, left), (bottom, right)), rows[top][left])
            limits.at_most(written, limits.SHEET_CELLS, "merged cells")


def _fill(rows: list[list[Any]], cells: Range, value: Any) -> int:
    """Write a value in a range, as far as the sheet reaches. Returns the count of cells."""
    (top, left), (bottom, right) = cells
    count = 0
    for row in rows[top : bottom + 1]:
        width = len(row[left : right + 1])
        row[left : left + width] = [value] * width
        count += width
    return count


def _as_typed(value: Any) -> str:
    """A value as its cell shows it. A name such as 7 is stored as 7.0."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(value).splitlines())
