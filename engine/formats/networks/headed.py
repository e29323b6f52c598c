"""What each column of a list of links holds, by its heading."""

from collections.abc import Sequence

import numpy as np

from contagraph.engine.formats.networks.column_roles import (
    ColumnRoles,
    ask_roles,
    codes_of,
    holds_moments,
    is_amount,
    overlap,
    role_list,
    sampled_texts,
)
from contagraph.engine.formats.networks.headerless import from_content
from contagraph.engine.formats.networks.surveys import household_roles, is_infector, nomination_roles, tracing_roles
from contagraph.engine.formats.options import Ambiguous
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.formats.text.vocabulary import some_of

_UNIX_TIMES = 1e8  # seconds since 1970 passed this in 1973


def guess_roles(table: TextTable) -> ColumnRoles:
    """The roles of a table's columns: by its header if it has one, and otherwise by their content."""
    used = [k for k in range(min(table.width, 200)) if table.cells[:1].filled(k).any() or table.cells.filled(k).any()]
    if table.header and not table.header[0]:  # row numbers, from R or pandas
        used = used[1:]
    roles = _from_header(table, used) if table.header else from_content(table, used)
    if {"source", "target"} <= roles.keys() and is_infector(table, roles["source"], roles["target"]):
        roles["infector"] = roles.pop("source")
    if unused := [f"“{table.heading(k)}”" for k in used if k not in roles.values()]:
        table.notes.append(f"Not used: {some_of(unused, 8)}.")
    return roles


def _from_header(table: TextTable, used: list[int]) -> ColumnRoles:
    """Roles claim columns in turn, the surest first: each takes a free one that is headed by a word for it."""
    roles = household_roles(table, used) or tracing_roles(table, used) or nomination_roles(table, used)
    if roles and "source_household" not in roles and "source_group" not in roles:
        return roles | _of_own_person(table, roles)

    def claim(role: str, synonyms: Sequence[str], among: Sequence[int]) -> None:
        column = table.find(*synonyms, taken=(set(range(table.width)) - set(among)) | set(roles.values()))
        if column is not None:
            roles[role] = column

    def free() -> list[int]:
        return [k for k in used if k not in roles.values()]

    # What each column could hold. “Ci” and “Cj” are SocioPatterns' headings for the two classes.
    headings = {k: table.heading(k) for k in used}
    numeric = [k for k in used if table.holds_numbers(k)]
    grouping = [k for k in used if vocabulary.find_heading([headings[k]], ("ci", "cj", *vocabulary.GROUP)) is not None]
    timing = [k for k in used if holds_moments(table, k) or vocabulary.key_of(headings[k]) in ("t", *vocabulary.TIME)]
    timing += [k for k in used if k not in timing and _is_clock(table, k)]
    # “Work mainly at or from home” heads a count, whatever small words it has.
    brief = [k for k in used if len(vocabulary.words_of(headings[k])) < 5 or k not in numeric]
    # In a narrow table, “group 1” and “group 2” are themselves the ends of the links.
    naming = [k for k in brief if k not in timing and (k not in grouping or len(used) < 4)]

    if not roles:
        claim("source", (*vocabulary.SOURCE, "residence", "wohnort"), naming)
        claim("target", (*vocabulary.TARGET, "workplace", "arbeitsort"), naming)
    if len(roles) < 2 and (paired := _paired_headings(table, naming)):
        roles = {"source": paired[0], "target": paired[1]}
    negative = [k for k in numeric if any(text.startswith("-") for text in sampled_texts(table, k))]
    claim("signal", ("rssi", "dbm", "signal"), negative)
    # A column headed just “weight” is one even if it holds words, which are then refused and not passed over.
    claim("weight", ("weight", "w"), [k for k in used if vocabulary.key_of(headings[k]) in ("weight", "w")])
    if "weight" not in roles:
        claim("weight", vocabulary.WEIGHT, [k for k in numeric if k not in timing])
    claim("step", ("step",), numeric)
    claim("time", ("t", *vocabulary.TIME), [k for k in timing if holds_moments(table, k) or k in numeric])
    directions = [k for k in used if sampled_texts(table, k) <= {"directed", "undirected", ""}]
    claim("direction", ("type", "direction"), directions)
    _claim_ends(table, roles, [k for k in free() if k not in timing and k not in grouping] or free())
    if len(pair := [k for k in grouping if k in free()]) == 2 and "source" in roles and "target" in roles:
        pair.sort(reverse=roles["source"] > roles["target"])  # in the order of the two ends
        roles |= {"source_group": pair[0], "target_group": pair[1]}

    # Without a weight, a row's length may follow from a start and an end. An end alone is of no use.
    if "weight" not in roles:
        moments = [k for k in brief if k in timing or k in numeric]
        claim("end", ("end", "stop", "until", "to"), moments)
        if "end" in roles and "time" not in roles:
            claim("time", ("start", "begin", "from"), moments)
        if "time" not in roles:
            roles.pop("end", None)
            claim("weight", vocabulary.WEIGHT, used)
    if "weight" not in roles and "time" in roles:
        _ask_if_time_is_length(table, roles)
    elif "weight" not in roles:
        _claim_unnamed_weight(table, roles, [k for k in free() if any(map(is_amount, sampled_texts(table, k)))])
    return roles


def _of_own_person(table: TextTable, roles: ColumnRoles) -> ColumnRoles:
    """In a list of people, other columns describe the person: their age, or their weight, is not a link's."""
    own = "target_group" if "infector" in roles else "source_group"
    found = {own: table.find(*vocabulary.GROUP[:-3], taken=roles.values())}  # not role, status or category
    if "infector" in roles and (table.width == 3 or vocabulary.key_of(table.heading(roles["target"])) == "contact"):
        found["weight"] = table.find(*vocabulary.WEIGHT, taken=roles.values())
    return {role: k for role, k in found.items() if k is not None and (role != "weight" or table.holds_numbers(k))}


def _is_clock(table: TextTable, column: int) -> bool:
    """A “contact time” says when, and not how long, if it never falls, and starts from 0 or is as large as a date."""
    heading = table.heading(column)
    if not vocabulary.mentions(heading, vocabulary.TIME) or not table.holds_numbers(column) or len(table) < 3:
        return False
    if vocabulary.mentions(heading, {*vocabulary.WEIGHT, "total", "spent", "travel"} - {"s", "secs", "seconds"}):
        return False
    times = table.numbers(column, blank=np.nan)
    # 20,000 seconds are over five hours, which is long for one contact.
    return bool(times.min() > _UNIX_TIMES or ((np.diff(times) >= 0).all() and (times[0] == 0 or times[-1] > 20_000)))


def _paired_headings(table: TextTable, among: list[int]) -> list[int]:
    """Two headings such as “Person 1” and “Person 2”, or i and j. Words for people win, and then the leftmost pair."""
    by_stem: dict[str, list[int]] = {}
    for k in sorted(among, key=lambda k: vocabulary.words_of(table.heading(k))):
        stem = vocabulary.stem_of(table.heading(k))
        by_stem.setdefault({"j": "i", "b": "a", "u": "uv"}.get(stem, stem), []).append(k)
    if "uv" in by_stem:
        by_stem["uv"] += by_stem.get("v", [])

    def rank(pair: list[int]) -> tuple[bool, int]:
        return vocabulary.stem_of(table.heading(pair[0])) not in vocabulary.PERSON, min(pair)

    return min((pair for pair in by_stem.values() if len(pair) == 2), key=rank, default=[])


def _claim_ends(table: TextTable, roles: ColumnRoles, free: list[int]) -> None:
    """Where the header does not tell: the two columns that share most names, and text before numbers."""
    if "source" in roles and "target" in roles:
        return
    named = [roles[end] for end in ("source", "target") if end in roles]
    pairs = [(a, b) for a in named or free[:8] for b in free[:8] if b > a or named]
    if len(free) > 2 - len(named):
        # The overlap is rounded, so that of pairs that are about as good the leftmost wins.
        pairs.sort(key=lambda p: (sum(table.holds_numbers(k) for k in p), -round(overlap(codes_of(table, p)), 1)))
    if pairs:
        a, b = pairs[0]
        roles |= {"source": b, "target": a} if "target" in roles else {"source": a, "target": b}
        table.notes.append(f"Links join “{table.heading(roles['source'])}” and “{table.heading(roles['target'])}”.")


def _ask_if_time_is_length(table: TextTable, roles: ColumnRoles) -> None:
    """In “a, b, time”, small numbers that are out of order may as well be how long the two met."""
    time = roles["time"]
    heading = table.heading(time)
    if time <= roles.get("source", 0) or "end" in roles or vocabulary.key_of(heading) == "timestamp":
        return
    if not table.holds_numbers(time):
        return
    values = table.numbers(time)
    if (np.diff(values) < 0).any() and values.max() < _UNIX_TIMES:
        as_weight = {("weight" if role == "time" else role): k for role, k in roles.items()}
        raise ask_roles(table, f"“{heading}” may say how long or when.", as_weight, roles)


def _claim_unnamed_weight(table: TextTable, roles: ColumnRoles, numeric: list[int]) -> None:
    """The one free column of amounts is the weight, or of several their total. Otherwise the user is asked."""
    numeric = [
        k
        for k in numeric
        if vocabulary.find_heading([table.heading(k)], vocabulary.NOT_AMOUNTS + vocabulary.GROUP) is None
        and table.heading(k) != "#"
    ]
    totals = [k for k in numeric if vocabulary.mentions(table.heading(k), {"all", *vocabulary.TOTALS})]
    if len(totals) == 1 and (table.block(numeric, 0.0).max(axis=1) <= table.numbers(totals[0], 0.0)).all():
        numeric = totals
    if len(numeric) == 1:
        roles["weight"] = numeric[0]
        table.notes.append(f"“{table.heading(numeric[0])}” was taken for the weight.")
    elif numeric:
        choices = {table.heading(k): role_list(roles | {"weight": k}, table.width) for k in numeric[:5]}
        message = f"Several columns could be the weight: {', '.join(choices)}. State each column's role."
        raise Ambiguous(message, "columns", choices | {"None of them": role_list(roles, table.width)})
