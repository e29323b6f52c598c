"""Lists of links, one to a row: plain, from Gephi, SNAP or KONECT, or with times."""

import re

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Bools, Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.formats.networks.column_roles import ROLES, ColumnRoles, role_list, stated_roles
from contagraph.engine.formats.networks.headed import guess_roles
from contagraph.engine.formats.networks.import_details import ImportDetails
from contagraph.engine.formats.networks.link_ends import link_ends
from contagraph.engine.formats.networks.links import Links
from contagraph.engine.formats.networks.timed import over_time, scan_interval
from contagraph.engine.formats.options import Ambiguous, ReadOptions
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.numerals import is_number
from contagraph.engine.formats.text.texttable import TextTable, first_true
from contagraph.engine.formats.text.vocabulary import some_of
from contagraph.engine.network.network import ALWAYS

_KONECT = re.compile(r"% *(sym|asym|bip)\b")  # its first line: undirected, directed or bipartite
# A lone cell that looks like a whole row: it has another separator in it, or is “a b 3” or “1 2”.
_UNSPLIT = re.compile(rb'(?!")(.*[,;|\t]|\S+ +\S+ +[\d.]+$|\d+ +\d+$)')
_SNAP = re.compile(r"# *(un)?directed graph", re.I)


def read_edge_list(table: TextTable, options: ReadOptions, found: ImportDetails) -> Links:
    found.kind = "Edge list"
    if not len(table):
        raise InputError("The table is empty below its header.")
    konect = _KONECT.match("".join(table.comments[:1]))
    roles = _roles(table, options, bool(konect))
    found.roles = role_list(roles, table.width)
    if "target" not in roles or ("source" in roles) == ("infector" in roles):
        problem = f"two columns of names are needed, a source and a target, and “{table.shown(0)}” does not give both."
        raise table.error(0, problem, "columns")
    table = _without_remarks(table)
    if "signal" in roles and options.weakest_signal is not None:
        weak = table.numbers(roles["signal"], blank=0) < options.weakest_signal
        table = table.without(weak, f"with a signal below {options.weakest_signal:g}")
    all_scans = table  # also the scans that saw nobody tell how often scans were made
    table, names, ends = link_ends(table, roles, options.split)
    if konect and konect[1] == "bip":
        names, ends = _two_sides(names, ends, found.notes)
    _note_lookalikes(table, names, ends)
    links = Links(
        names,
        ends[:, 0],
        ends[:, 1],
        _weights(table, roles, options),
        one_way=konect[1] == "asym" if konect else _directions(table, roles),
        step=_steps(table, roles["step"]) if "step" in roles else None,
        groups=_groups(table, roles, names, ends),
    )
    if "signal" in roles and "time" in roles and options.tick is None:
        options = options.edited({"tick": scan_interval(all_scans, roles["time"])})
    return over_time(links, table, roles, options, found) if "time" in roles else links


def _roles(table: TextTable, options: ReadOptions, konect: bool) -> ColumnRoles:
    """As stated, as KONECT has them, or guessed."""
    if options.columns is not None:
        return stated_roles(table, options.columns, ROLES, "columns")
    if konect:
        return dict(zip(("source", "target", "weight"), range(table.width), strict=False))
    widths = table.cells.widths
    usual = max(int(np.bincount(widths).argmax()), 2)
    if not table.header and table.width > max(usual, 3):
        row = int((widths > usual).argmax())
        problem = f"there are {widths[row]} cells where other rows have {usual}: “{table.shown(row)}”."
        raise table.error(row, f"{problem} Put quotes around a name that holds the separator, or state the columns.")
    return guess_roles(table)


def with_tabs_for_spaces(table: TextTable) -> bytes | None:
    """The text of a table of tabs, with any row mended that was typed with spaces. None where there is no such row.

    The other rows must have no spaces in them, and the mended one must have as many cells, and a known name or numbers.
    """
    widths = table.cells.widths
    usual = int(np.bincount(widths).argmax()) if len(table) else 0
    short = table.only(widths < usual)
    if table.separator != "\t" or table.sheets or not 0 < len(short) <= 10_000:
        return None
    known = set(table.only(widths >= usual).cells[:50_000].coded(range(min(usual, 10)))[0])
    if any(" " in name for name in known):
        return None
    data = bytearray(table.cells.data)
    for k, row in enumerate(short.rows()):
        words = " ".join(row).split()
        if len(words) == usual and (known.intersection(words) or all(map(is_number, words))):
            for start, end in short.cells[k : k + 1].places(range(len(row))).tolist():
                data[start:end] = b"\t".join(data[start:end].split()).ljust(end - start)
            table.notes.append(f"Line {short.lines[k]} has spaces where other rows have tabs, and was read like them.")
    return None if data == table.cells.data else bytes(data)


def _without_remarks(table: TextTable) -> TextTable:
    """A lone cell is someone without contacts, unless it is a sentence, or a row with another separator."""
    remarks = np.zeros(len(table), bool)
    lone = np.flatnonzero(table.cells.widths == 1)
    for row, text in zip(lone.tolist(), table.cells[lone].texts(table.cells[lone].places([0])), strict=True):
        remarks[row] = text.startswith(("#", "%", "*")) or ": " in text or text.count(" ") > 3
        raw = table.cells.data[slice(*table.cells.spans[table.cells.first[row]])]
        if not remarks[row] and _UNSPLIT.match(raw.replace(b"\xc2\xa0", b" ")):
            raise table.error(row, f"“{text[:60]}” does not have the separator of the other rows.", "separator")
    return table.without(remarks, "of remarks")


def _two_sides(names: list[str], ends: Ints, notes: list[str]) -> tuple[list[str], Ints]:
    notes.append("The network has two sides, each numbered from 1. Their names begin with L and R.")
    # Numbers on the right side are moved past those on the left, so that the two never meet.
    keys, codes = np.unique(ends + np.array([0, len(names)]), return_inverse=True)
    return ["LR"[key // len(names)] + names[key % len(names)] for key in keys.tolist()], codes.reshape(ends.shape)


def _note_lookalikes(table: TextTable, names: list[str], ends: Ints) -> None:
    """Point out names that may be one person, and a first row that may be a header."""
    if len(names) > 20_000:
        return
    seen: dict[str, str] = {}
    lookalikes = [(other, name) for name in names if (other := seen.setdefault(vocabulary.loosely(name), name)) != name]
    if lookalikes:
        shown = some_of([f"“{a}” and “{b}”" for a, b in lookalikes], 4, "; ")
        table.notes.append(f"Names that look alike were kept as different nodes: {shown}.")
    # Names are numbered in order of appearance, so 0 and 1 are those of the first row: neither comes again.
    if not table.header and len(ends) > 2 and ends[1:].min() > 1 and not names[0].isdecimal():
        table.notes.append(f"Line {table.lines[0]}, “{table.shown(0)}”, was read as a link and not as a header.")


def _weights(table: TextTable, roles: ColumnRoles, options: ReadOptions) -> Floats:
    """Without a header, “a b” among rows of “a b 3” plainly weighs 1. Under one, an empty weight gets a question."""
    if "weight" not in roles:
        return np.ones(len(table))
    weights = table.numbers(roles["weight"], blank=np.nan)
    if (row := first_true(weights < 0)) is not None:
        raise table.error(row, f"the weight {table.cells.row(row)[roles['weight']]} is negative. It must be 0 or more.")
    if (blank := np.isnan(weights)).any():
        if options.blank_weight is None and table.header:
            row = int(blank.argmax())
            error = table.error(row, f"the weight is empty in “{table.shown(row)}”. Fill it in, or state its value.")
            choices = {"Count it as 1": 1, "Leave such rows out": 0}
            raise Ambiguous(error.message, "blank_weight", choices, named=error.named)
        value = 1 if options.blank_weight is None else options.blank_weight
        weights[blank] = value
        table.notes.append(f"Rows without a weight count as {value:g}: {table.listed(blank)}.")
    return weights


def _directions(table: TextTable, roles: ColumnRoles) -> Bools | bool | None:
    """Whether each link is one way, or all are. None where the file does not say."""
    if "direction" in roles:
        texts, codes = table.cells.coded([roles["direction"]])
        return np.array([text.casefold() == "directed" for text in texts], bool)[codes[:, 0]]
    # SNAP lists some undirected graphs both ways, so only “directed” tells how to read the rows.
    return True if any((told := _SNAP.match(line)) and not told[1] for line in table.comments) else None


def _steps(table: TextTable, column: int) -> Ints:
    steps = table.numbers(column, blank=np.nan)
    if (row := first_true((steps < 0) | (steps > limits.STEPS) | (steps % 1 > 0))) is not None:
        raise table.error(row, f"a step is a whole number from 0 to {limits.STEPS:,}, not {steps[row]:.12g}.")
    return np.nan_to_num(steps, nan=ALWAYS).astype(np.int32)


def _groups(table: TextTable, roles: ColumnRoles, names: list[str], ends: Ints) -> list[str | None] | None:
    """Each person's group, from the columns of groups or households beside their name."""
    columns = [roles.get(f"{end}_group", roles.get(f"{end}_household", -1)) for end in ("source", "target")]
    sides = [k for k, column in enumerate(columns) if column >= 0]
    if not sides:
        return None
    texts, codes = table.cells.coded([columns[k] for k in sides])
    given = codes.ravel() != (texts.index("") if "" in texts else -1)
    people = ends[:, sides].ravel()[given]
    labels = codes.ravel()[given]
    group = np.full(len(names), -1)
    group[people[::-1]] = labels[::-1]  # backwards, so that each person's first group is written last
    if len(in_several := np.unique(people[group[people] != labels])):
        table.notes.append(
            f"Those with several groups ({len(in_several):,}, such as “{names[in_several[0]]}”) keep their first."
        )
    return [texts[k] if k >= 0 else None for k in group.tolist()]
