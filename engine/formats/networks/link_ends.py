"""Who is at the two ends of each link, where a cell may name nobody, several people, or only part of a name."""

import re

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.wording import counted
from contagraph.engine.formats.networks.column_roles import REPEATED, ColumnRoles
from contagraph.engine.formats.networks.surveys import NOBODY
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.texttable import TextTable

NAME_MARKS = {";": "Semicolon", "|": "Bar", ",": "Comma", "/": "Slash", " and ": "The word “and”", " ": "Space"}
_PLURALS = str.split("contacts friends partners neighbours neighbors colleagues names ids infectees infectors targets")
Ends = tuple[TextTable, list[str], Ints]  # a row for each link, the names, and links × 2 indices into them


def link_ends(table: TextTable, roles: ColumnRoles, split: str | None) -> Ends:
    """Someone who is named without a partner is kept, with no link."""
    source = roles["infector"] if "infector" in roles else roles["source"]
    targets = [roles["target"], *(k for role, k in roles.items() if role.startswith(REPEATED))]
    table.refuse_error_cells([*targets] if "infector" in roles else [source, *targets])
    if "infector" in roles:  # a failed look-up is how a spreadsheet says that there is none
        table.only(np.array([text != "#N/A" for text in table.text(source)])).refuse_error_cells([source])
    # A row is about its `own` person, and names others. In a tracing list, that person is the link's target.
    own, named = (targets[0], source) if "infector" in roles else (source, targets[0])
    mark = _mark_between_names(table, own, named) if split is None else split
    if mark or len(targets) > 1 or "infector" in roles:
        table, names, ends = _link_per_name(table, own, [source] if "infector" in roles else targets, mark)
        return table, names, ends[:, ::-1] if "infector" in roles else ends
    names, ends = table.cells.coded([source, *targets])
    if "source_household" in roles and "target_household" in roles:
        homes, home = table.cells.coded([roles["source_household"], roles["target_household"]])
        # A person is a pair of a household and a member's number, packed into one integer.
        keys, codes = np.unique(home.astype(np.int64) * len(names) + ends, return_inverse=True)
        people = [(homes[key // len(names)], names[key % len(names)]) for key in keys.tolist()]
        if (half := next((person for person in people if not all(person)), None)) is not None:
            raise table.error(
                int(np.argwhere(codes.reshape(ends.shape) == people.index(half))[0, 0]),
                "a household or its member's number is missing.",
            )
        names = ["-".join(person) for person in people]
        ends = codes.reshape(ends.shape)
    limits.at_most(len(names), limits.NODES, "nodes")
    if "signal" in roles:  # a scan that saw nothing, or a device outside the study, has a negative id
        return _without_nobody(
            table, names, ends, [bool(re.fullmatch(r"(-\d+)?", name)) for name in names], "that saw nobody in the study"
        )
    if "NA" in names:
        table.notes.append("“NA” was read as a name. If it means nobody, state that its column is the infector.")
    return _without_nobody(
        table, names, ends, [not name for name in names], "without two names (anyone named there is kept)"
    )


def _without_nobody(table: TextTable, names: list[str], ends: Ints, nobody: list[bool], why: str) -> Ends:
    """Without the names that are flagged as `nobody`, and the rows that have one. The rest are numbered anew."""
    if not any(nobody):
        return table, names, ends
    flags = np.array(nobody)
    halves = flags[ends[:, 0]] | flags[ends[:, 1]]
    numbers = np.cumsum(~flags) - 1
    kept = [name for name, gone in zip(names, nobody, strict=True) if not gone]
    return table.without(halves, why), kept, numbers[ends[~halves]]


def _parts(text: str, mark: str) -> list[str]:
    """The names in a cell."""
    if not mark:
        return [text]
    text = re.sub(r"^\[(.*)\]$", r"\1", text)  # a list as Python or JSON writes it
    between = re.escape(mark) if mark == " " else f"{re.escape(mark)}| and | & "
    return [part.strip(" '\"") for part in re.split(between, text)]


def _mark_between_names(table: TextTable, own: int, named: int) -> str:
    """A mark that only the column of those named has. Its heading must be a plural, or the parts known as names."""
    top = table.only(slice(20_000))
    people, cells = (top.cells.coded([column])[0] for column in (own, named))
    plural = vocabulary.mentions(table.heading(named), _PLURALS)
    for mark in NAME_MARKS:
        lists = [cell for cell in cells if mark in cell and cell.casefold() not in NOBODY]
        if not lists or any(mark in name for name in people):
            continue
        parts = {part for cell in lists for part in _parts(cell, mark)} - {""}
        known = len(parts & {*people, *cells})
        # The likelier a mark is inside one name, as in “Lee, Sam” or “Ann Lee”, the more parts must be known.
        if mark in ";|,":
            fits = plural or (known > 0 if mark != "," else 2 * known >= len(parts))
        else:
            fits = known == len(parts) or (plural and 2 * known >= len(parts))
        if fits:
            table.notes.append(f"Cells such as “{lists[0][:50]}” were read as several names.")
            return mark
    return ""


def _link_per_name(table: TextTable, own: int, columns: list[int], mark: str) -> Ends:
    """A link from each row's own person to everyone whom it names. “NA” is nobody, unless it has a row of its own."""
    people = table.text(own)
    index = {name: k for k, name in enumerate(dict.fromkeys(filter(None, people)))}
    # A column of ids that has gaps is written 1.0, 2.0 by pandas, and an infector's name is often typed less carefully.
    spelled = {vocabulary.loosely(name): name for name in index}
    links = []
    lone = 0
    for row, (person, *cells) in enumerate(zip(people, *map(table.text, columns), strict=True)):
        parts = [
            part for cell in cells if cell in index or cell.casefold() not in NOBODY for part in _parts(cell, mark)
        ]
        parts = [part if part in index else spelled.get(vocabulary.loosely(part), part) for part in parts]
        # A whole cell of 0 is nobody, but in a list such as “0; 4” it is an id.
        others = [
            index.setdefault(part, len(index))
            for part in parts
            if part in index or part.casefold() not in NOBODY - {"0"}
        ]
        if person:
            links += [(row, index[person], other) for other in others]
        if not (person and others):
            lone += 1
        limits.at_most(len(links), limits.LINKS, "links")
    if lone:
        table.notes.append(f"No link is given in {counted(lone, 'row')}. Anyone named there is kept.")
    found = np.array(links, np.int32).reshape(-1, 3)
    return table.only(found[:, 0]), list(index), found[:, 1:]
