"""What can be stated about a file, where it would otherwise be guessed."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.spec import Spec
from contagraph.engine.formats.errors import FileError

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
ALL = "all"  # of the columns, rows or places, added up
Positive = Annotated[float, Field(gt=0)]


class Ambiguous(FileError):
    """A file that can be read in several ways. `choices` gives, for each way in words, the value of `key`.

    The window shows a button for each choice, and reads the file again with `TableOptions.stating(key, value)`.
    """

    def __init__(self, message: str, key: str, choices: Mapping[str, Any], *, named: bool = False) -> None:
        super().__init__(message, key, named=named)
        self.choices = choices


class TableOptions(Spec):
    """How to get from a file's bytes to its cells. In all options, None means that it is to be guessed."""

    member: str | None = None  # of an archive
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    skip: Annotated[int, Field(ge=0)] | None = None  # lines above the table
    header: bool | None = None

    def stating(self, key: str, value: Any) -> Self:
        """With one more thing stated, such as the answer to a question. Choices of rows add to the earlier ones."""
        return self.edited({key: self.value(key) | value if key == "rows" else value})

    @field_validator("separator", "groups_separator", check_fields=False)
    @classmethod
    def _one_character(cls, word: str | None) -> str | None:
        mark = SEPARATORS.get(word or "", word)
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark in '"\r\n'):
            raise InputError(f"A separator is one character, or one of: {', '.join(SEPARATORS)}.")
        return mark


class ReadOptions(TableOptions):
    """What can be stated about a network file. These are also keys of a study's `network`.

    The keys that begin with `groups_` are about the roster that goes with it.
    """

    directed: bool | None = None
    scale: Positive = 1.0
    shape: Literal["list", "matrix", "people"] | None = None
    columns: tuple[str, ...] | None = None
    blank_weight: Annotated[float, Field(ge=0)] | None = None
    split: str | None = None  # the mark between several names in a cell; "" for none
    weakest_signal: float | None = None  # of a Bluetooth scan that counts as a contact, in dBm
    time_unit: Literal["seconds", "minutes", "hours", "days"] | None = None  # of times that are plain numbers
    tick: Positive | None = None  # the seconds of contact that one row of a timed list stands for
    step_seconds: Positive | None = None  # cuts a timed list into steps of this length
    each_contact: bool = False  # repeats between two people stay separate links
    name_attribute: str | None = None
    group_attribute: str | None = None
    weight_attribute: str | None = None
    groups_file: str | None = None
    groups_columns: tuple[str, ...] | None = None
    groups_member: str | None = None
    groups_sheet: str | None = None
    groups_encoding: str | None = None
    groups_separator: str | None = None
    groups_header: bool | None = None
    groups_layout: Literal["rows", "columns"] | None = None  # a row for each person, or a column for each class
    groups_fill_down: bool | None = None  # an empty group is that of the row above

    @property
    def for_roster(self) -> TableOptions:
        """The `groups_` keys without their prefix. Where the file itself is the roster, its own keys hold too."""
        of_file = {key: self.value(key) for key in TableOptions.fields() if self.shape == "people"}
        of_roster = {
            "member": self.groups_member,
            "sheet": self.groups_sheet,
            "encoding": self.groups_encoding,
            "separator": self.groups_separator,
            "header": self.groups_header,
        }
        return TableOptions.parse(of_file | {key: value for key, value in of_roster.items() if value is not None})


class ValuesOptions(TableOptions):
    """What can be stated about a table of populations or a contact matrix. These are keys beside its `file`."""

    column: str | None = None  # the heading of the numbers, or ALL
    rows: dict[str, str] = Field(default_factory=dict)  # for a heading, the value of the rows to read, or ALL
    scale: Positive | None = None


class CountsOptions(ValuesOptions):
    """What can be stated about a file of counts. These are also keys of `fit`."""

    place: str | None = None  # or ALL
    time_column: str | None = None
    dates: Literal["day first", "month first"] | None = None
    weeks: Literal["iso", "mmwr"] | None = None
    each_row: Literal["count", "case"] | None = None  # stated as "count", rows of the same date add up
    cumulative: bool | None = None
    minus: tuple[str, ...] = ()  # files of the same layout: active cases are those confirmed minus those recovered

    @field_validator("minus", mode="before")
    @classmethod
    def _one_or_many(cls, files: Any) -> Any:
        return [files] if isinstance(files, str) else files


class TimetableOptions(TableOptions):
    """What can be stated about a timetable file. These are keys of `lessons`, beside its `file`."""

    clock: Literal[12, 24] | None = None  # for times without am or pm
    periods: tuple[str, ...] | None = None  # the times of each, from the first on: "08:30-09:25"
    joint: bool | None = None  # whether “7A+7B” is two groups
    dates: Literal["day first", "month first"] | None = None
    week: str | None = None  # of a calendar, by any of its dates


def file_named(value: Any) -> tuple[str, dict[str, Any]] | None:
    """The path and the options, where a setting is "people.csv" or {"file": "people.csv", "column": "2021"}.

    None for any other value, and for a number in quotes, such as "1.5".
    """
    keys = dict(value) if isinstance(value, dict) else {"file": value}
    path = keys.pop("file", None)
    return (path, keys) if isinstance(path, str) and not path.replace(".", "", 1).isdigit() else None
