"""What each column of a list of links holds."""

from collections.abc import Sequence

import numpy as np

from contagraph.engine.arrays import Ints
from contagraph.engine.errors import InputError, suggest
from contagraph.engine.formats import words
from contagraph.engine.formats.headers import is_value
from contagraph.engine.formats.numerals import is_number
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.texttable import TextTable
from contagraph.engine.formats.values import mostly_numbers

IGNORE = "ignore"
ROLES = ("source", "target", "weight", "time", "end", "step", "direction", "source_group", "target_group", IGNORE)
ENOUGH_ROWS = 30  # to doubt a reading on statistical grounds
Roles = dict[str, int]


def stated_roles(table: TextTable, stated: Sequence[str], known: Sequence[str], key: str) -> Roles:
    roles: Roles = {}
    for column, role in enumerate(word.strip().casefold() or IGNORE for word in stated):
        if role not in known:
            hint = suggest(role, known) or f" The roles are: {', '.join(known)}."
            raise InputError(f"“{role}” is not a column's role.{hint}", key)
        if role != IGNORE and column >= table.width:
            raise InputError(f"There is no column {column + 1} for the {role}: the table has {table.width}.", key)
        if role != IGNORE and roles.setdefault(role, column) != column:
            raise InputError(f"Only one column can be the {role}.", key)
    return roles


def as_list(roles: Roles, width: int) -> list[str]:
    named = {column: role for role, column in roles.items()}
    return [named.get(column, IGNORE) for column in range(width)]


def guess_roles(table: TextTable) -> Roles:
    used = [k for k in range(min(table.width, 200)) if table.cells[:1].filled(k).any() or table.cells.filled(k).any()]
    if table.header and not table.header[0]:  # row numbers, from R or pandas
        used = used[1:]
    roles = _from_header(table, used) if table.header else _from_content(table, used)
    if unused := [f"“{table.heading(k)}”" for k in used if k not in roles.values()]:
        table.notes.append(f"Not used: {', '.join(unused[:8])}{'…' * (len(unused) > 8)}.")
    return roles


def _from_header(table: TextTable, used: list[int]) -> Roles:
    roles: Roles = {}

    def claim(role: str, synonyms: Sequence[str], among: Sequence[int]) -> None:
        column = table.find(*synonyms, taken=(set(range(table.width)) - set(among)) | set(roles.values()))
        if column is not None:
            roles[role] = column

    def free() -> list[int]:
        return [k for k in used if k not in roles.values()]

    grouping = [k for k in used if words.find_heading([table.heading(k)], ("ci", "cj", *words.GROUP)) is not None]
    timing = [k for k in used if _holds_moments(table, k) or words.key_of(table.heading(k)) in ("t", *words.TIME)]
    naming = [k for k in used if k not in timing and (k not in grouping or len(used) < 4)]
    claim("source", words.SOURCE, naming)
    claim("target", words.TARGET, naming)
    if len(roles) < 2 and (twins := _twins(table, naming)):
        roles = {"source": twins[0], "target": twins[1]}
    claim("weight", ("weight", "w"), [k for k in used if words.key_of(table.heading(k)) in ("weight", "w")])
    claim("weight", words.WEIGHT, [] if "weight" in roles else [k for k in used if mostly_numbers(table, k)])
    claim("step", ("step",), [k for k in used if mostly_numbers(table, k)])
    claim("time", ("t", *words.TIME), [k for k in timing if _holds_moments(table, k) or mostly_numbers(table, k)])
    claim("direction", ("type", "direction"), [k for k in used if _sample(table, k) <= {"directed", "undirected", ""}])
    _claim_ends(table, roles, [k for k in free() if k not in timing and k not in grouping] or free())
    if len(pair := [k for k in grouping if k in free()]) == 2 and "source" in roles and "target" in roles:
        pair.sort(reverse=roles["source"] > roles["target"])
        roles |= {"source_group": pair[0], "target_group": pair[1]}
    if "weight" not in roles:
        claim(
            "end", ("end", "stop", "until", "to"), timed := [k for k in used if k in timing or mostly_numbers(table, k)]
        )
        if "end" in roles and "time" not in roles:
            claim("time", ("start", "begin", "from"), timed)
        if "time" not in roles:
            roles.pop("end", None)
        claim("weight", words.WEIGHT, [] if "time" in roles else used)
    if "weight" not in roles:
        _claim_unnamed_weight(table, roles, [k for k in free() if mostly_numbers(table, k)])
    return roles


def _twins(table: TextTable, among: list[int]) -> list[int]:
    """Two headings such as “Person 1” and “Person 2”, or i and j."""
    pairs: dict[str, list[int]] = {}
    for k in sorted(among, key=lambda k: words.words_of(table.heading(k))):
        stem = words.stem_of(table.heading(k))
        pairs.setdefault({"j": "i", "b": "a"}.get(stem, "uv" if stem == "u" else stem), []).append(k)
    pairs["uv"] = pairs.get("uv", []) + pairs.get("v", []) if "uv" in pairs else []
    found = [pair for pair in pairs.values() if len(pair) == 2]
    return min(found, key=lambda p: (words.stem_of(table.heading(p[0])) not in words.PERSON, min(p)), default=[])


def _claim_ends(table: TextTable, roles: Roles, free: list[int]) -> None:
    """Where the header does not tell: the two columns that share most names, and text before numbers."""
    if "source" in roles and "target" in roles:
        return
    named = [roles[end] for end in ("source", "target") if end in roles]
    pairs = [(a, b) for a in named or free[:8] for b in free[:8] if b > a or named]
    if len(free) > 2 - len(named):
        pairs.sort(key=lambda p: (sum(mostly_numbers(table, k) for k in p), -round(_overlap(_codes(table, p)), 1)))
    for a, b in pairs[:1]:
        roles |= {"source": b, "target": a} if "target" in roles else {"source": a, "target": b}
        table.notes.append(f"Links join “{table.heading(roles['source'])}” and “{table.heading(roles['target'])}”.")
        if not named and words.key_of(table.heading(b)) in words.GROUP and not _overlap(_codes(table, (a, b))):
            table.notes.append("This looks like a roster, not a list of contacts: each group has become a node.")


def _claim_unnamed_weight(table: TextTable, roles: Roles, numeric: list[int]) -> None:
    if "time" in roles:
        time = roles["time"]
        last = time > roles.get("source", 0) and "end" not in roles and words.key_of(table.heading(time)) != "timestamp"
        if (
            last
            and mostly_numbers(table, time)
            and (np.diff(values := table.numbers(time)) < 0).any()
            and values.max() < 1e8
        ):
            weighed = {("weight" if role == "time" else role): k for role, k in roles.items()}
            raise _which(table, f"“{table.heading(time)}” may say how long or when.", weighed, roles)
        return
    other = ("id", "key", "year", "day", "date", "week", "age", "row", "no", "number", "index", "code", "lat", "lon")
    numeric = [k for k in numeric if words.find_heading([table.heading(k)], other) is None and table.heading(k) != "#"]
    if len(numeric) == 1:
        roles["weight"] = numeric[0]
        table.notes.append(f"“{table.heading(numeric[0])}” was taken for the weight.")
    elif numeric:
        choices = {table.heading(k): as_list(roles | {"weight": k}, table.width) for k in numeric[:5]}
        message = f"Several columns could be the weight: {', '.join(choices)}. State each column's role."
        raise Ambiguous(message, "columns", choices | {"None of them": as_list(roles, table.width)})


def _from_content(table: TextTable, used: list[int]) -> Roles:
    plain = dict(zip(("source", "target", "weight"), used, strict=False))
    if len(used) < 3:
        return plain
    timed = dict(zip(("time", "source", "target"), used, strict=False))
    if (len(used) >= 5 and _overlap(_codes(table, used[3:5])) > 0) or (
        len(used) == 5 and not mostly_numbers(table, used[3])
    ):
        timed |= {"source_group": used[3], "target_group": used[4]}
    numeric = [mostly_numbers(table, k) for k in used[:3]]
    if _holds_moments(table, used[0]) or (numeric[0] and not numeric[1] and not numeric[2]):
        if len(used) == 4 and mostly_numbers(table, used[3]):
            timed["weight"] = used[3]
        return timed
    if not any(map(is_number, _sample(table, used[2]))):
        if not (third := table.cells.filled(plain.pop("weight"))).all():
            row = int(third.argmax())
            problem = f"“{table.shown(row)}” has more than two names. Put quotes around a name that holds the separator"
            raise table.error(row, f"{problem}, or state the columns.", "columns")
        return plain
    if all(numeric) and _times_come_first(table, plain, timed):
        return timed
    if all(cell.isdecimal() and len(cell) == 10 and cell[0] == "1" for cell in _sample(table, used[2])):
        dated = {"source": used[0], "target": used[1], "time": used[2]}
        raise _which(table, "The third column may be weights or Unix times.", plain, dated)
    table.notes.append("There is no header: the columns were read as source, target and weight.")
    return plain


def _times_come_first(table: TextTable, plain: Roles, timed: Roles) -> bool:
    """Three numbers are `t i j` when the first never falls, and it is the last two that draw on the same names."""
    if not all(cell.isdecimal() for cell in _sample(table, timed["target"])):
        return False
    columns = [timed[role] for role in ("time", "source", "target")]
    top = table.cells[:: max(1, len(table) // 100_000)]
    texts, codes = top.coded(columns)
    front, back = _overlap(codes[:, :2]), _overlap(codes[:, 1:])
    if back <= front or (codes[:, 1] == codes[:, 2]).mean() > 0.02:
        return False
    if not all(is_number(texts[code]) for code in np.unique(codes[:, 0])):
        return False
    gaps = np.diff(table.numbers(columns[0]))
    regular = np.gcd.reduce(np.clip(gaps, -1e15, 1e15).astype(np.int64)) >= 5
    clear = regular or (front <= back / 5 and back >= 0.2)
    if clear and (gaps >= 0).all():
        return True
    if len(table) >= ENOUGH_ROWS and back >= 0.5 and (clear or (gaps >= 0).all()):
        raise _which(table, "The three numbers may be “a b weight” or “time a b”.", plain, timed)
    return False


def _which(table: TextTable, doubt: str, *readings: Roles) -> Ambiguous:
    lists = [as_list(roles, table.width) for roles in readings]
    choices = {", ".join(roles).capitalize(): roles for roles in lists}
    return Ambiguous(f"{doubt} State the columns: {' or '.join(map(','.join, lists))}.", "columns", choices)


def _codes(table: TextTable, columns: Sequence[int]) -> Ints:
    return table.cells[:5000].coded(columns)[1]


def _overlap(codes: Ints) -> float:
    """The share of all names that are in both of two columns."""
    size = int(codes.max(initial=0)) + 1
    a, b = (np.bincount(column, minlength=size) > 0 for column in codes.T)
    return float((a & b).sum() / max((a | b).sum(), 1))


def _sample(table: TextTable, column: int) -> set[str]:
    return {text.casefold() for text in table.cells[:200].coded([column])[0]}


def _holds_moments(table: TextTable, column: int) -> bool:
    cells = _sample(table, column) - {""}
    return bool(cells) and all(
        is_value(c) and (":" in c or sum(map(c.count, "-/. ")) == 2) and not is_number(c) for c in cells
    )
