"""Numbers as people spell them: 1,234.5 and 1.234,5 and 1 234,5."""

import math
import re
import unicodedata
from collections.abc import Iterable

from contagraph.engine.formats.options import Ambiguous


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    """The pattern of a number with these marks. Digits may be grouped in threes, or as in India: 12,34,567."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def to_number(text: str, decimal: str = ".") -> float:
    """NaN for anything but a finite number."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if len(text) > 400 or not _SPELLINGS[decimal].fullmatch(text):
        return math.nan
    value = float(text.translate(_TO_PLAIN[decimal]))
    return value if math.isfinite(value) else math.nan


def is_number(text: str) -> bool:
    return any(not math.isnan(to_number(text, decimal)) for decimal in ".,")


def guess_decimal(texts: Iterable[str], separator: str, notes: list[str]) -> str:
    """The decimal mark that some number proves. Where all read both ways, as 1,234 does, the separator may tell.

    Between semicolons a comma is decimal, since spreadsheets use semicolons where it is. Between commas it parts
    thousands. A point is decimal, except between semicolons. In all other cases the user is asked.
    """
    unsure = ""
    for text in texts:
        if "," in text or "." in text:
            fits = [decimal for decimal in ".," if not math.isnan(to_number(text, decimal))]
            if fits == [","]:
                notes.append(f"Numbers have a decimal comma, so “{text}” is {to_number(text, ','):.12g}.")
            if len(fits) == 1:
                return fits[0]
            if fits and "," not in unsure:  # one with a comma is the more doubtful, and is kept
                unsure = text
    if not unsure or ("." in unsure and separator != ";"):
        return "."
    readings = {f"{to_number(unsure, decimal):.12g}": decimal for decimal in ".,"}
    if "," in unsure and separator in ",;":
        decimal = "," if separator == ";" else "."
        notes.append(f"“{unsure}” was read as {to_number(unsure, decimal):.12g}, and other numbers likewise.")
        return decimal
    raise Ambiguous(
        f"“{unsure}” may be {' or '.join(readings)}. State the decimal mark, or write numbers without thousands marks.",
        "decimal",
        {f"It is {value}": decimal for value, decimal in readings.items()},
    )
