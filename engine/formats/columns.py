"""What each column of a list of links holds."""

from collections.abc import Sequence

import numpy as np

from contagraph.engine.formats import words
from contagraph.engine.formats.headerless import from_content
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.roles import Roles, as_list, codes_of, holds_moments, is_amount, overlap, sample, which
from contagraph.engine.formats.texttable import TextTable
from contagraph.engine.formats.values import mostly_numbers


def guess_roles(table: TextTable) -> Roles:
    used = [k for k in range(min(table.width, 200)) if table.cells[:1].filled(k).any() or table.cells.filled(k).any()]
    if table.header and not table.header[0]:  # row numbers, from R or pandas
        used = used[1:]
    roles = _from_header(table, used) if table.header else from_content(table, used)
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
    timing = [k for k in used if holds_moments(table, k) or words.key_of(table.heading(k)) in ("t", *words.TIME)]
    naming = [k for k in used if k not in timing and (k not in grouping or len(used) < 4)]
    claim("source", words.SOURCE, naming)
    claim("target", words.TARGET, naming)
    if len(roles) < 2 and (twins := _twins(table, naming)):
        roles = {"source": twins[0], "target": twins[1]}
    claim("weight", ("weight", "w"), [k for k in used if words.key_of(table.heading(k)) in ("weight", "w")])
    claim("weight", words.WEIGHT, [] if "weight" in roles else [k for k in used if mostly_numbers(table, k)])
    claim("step", ("step",), [k for k in used if mostly_numbers(table, k)])
    claim("time", ("t", *words.TIME), [k for k in timing if holds_moments(table, k) or mostly_numbers(table, k)])
    claim("direction", ("type", "direction"), [k for k in used if sample(table, k) <= {"directed", "undirected", ""}])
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
        _claim_unnamed_weight(table, roles, [k for k in free() if any(map(is_amount, sample(table, k)))])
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
        pairs.sort(key=lambda p: (sum(mostly_numbers(table, k) for k in p), -round(overlap(codes_of(table, p)), 1)))
    for a, b in pairs[:1]:
        roles |= {"source": b, "target": a} if "target" in roles else {"source": a, "target": b}
        table.notes.append(f"Links join “{table.heading(roles['source'])}” and “{table.heading(roles['target'])}”.")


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
            raise which(table, f"“{table.heading(time)}” may say how long or when.", weighed, roles)
        return
    numeric = [
        k
        for k in numeric
        if words.find_heading([table.heading(k)], words.NOT_AMOUNTS + words.GROUP) is None and table.heading(k) != "#"
    ]
    if len(numeric) == 1:
        roles["weight"] = numeric[0]
        table.notes.append(f"“{table.heading(numeric[0])}” was taken for the weight.")
    elif numeric:
        choices = {table.heading(k): as_list(roles | {"weight": k}, table.width) for k in numeric[:5]}
        message = f"Several columns could be the weight: {', '.join(choices)}. State each column's role."
        raise Ambiguous(message, "columns", choices | {"None of them": as_list(roles, table.width)})
