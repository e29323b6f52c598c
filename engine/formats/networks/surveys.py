"""The columns of lists that were kept about people, and not about links: tracing lists, nominations and diaries."""

import re

from contagraph.engine.formats.networks.column_roles import REPEATED, ColumnRoles
from contagraph.engine.formats.text import vocabulary
from contagraph.engine.formats.text.texttable import TextTable
from contagraph.engine.formats.text.vocabulary import mentions, words_of

# What people write where they know of no infector, or name no further friend.
NOBODY = vocabulary.MISSING | {
    *str.split(". 0 -1 ?? n.a. nd nil no nobody unknown unk index seed imported import community travel primary"),
    *str.split("unbekannt keine inconnu aucun desconocido ninguno"),
    *("not known", "no one", "index case", "<na>"),
}
# Matched against a heading's key, which has no spaces: “Infected by” is infectedby.
_INFECTOR = re.compile(
    r"infect(or|eur|edby|edfrom|epar|ionsource)|(exposed|transmitted)(by|to|from)|contactof|linkedto|epilink|transmitter"
    r"|(source|index|parent|primary)(case|patient)|sourceofinfection|infiziertvon|angesteckt|(contagi|infect)adopor"
)
_CASE = str.split("infectee case id patient name person cas caso fall no number")
_NOMINATED = str.split("friend friends nomination nominee nom choice alter contact contacts freund ami amigo named")
_HOUSEHOLD = str.split("h hh hhid household house home family compound haushalt menage hogar")
_ORDINALS = str.split("first second third fourth fifth best st nd rd th")
# The words of a heading that say which of a row's two people it is about.
_SIDES = {
    **dict.fromkeys(["1", "a", "i", "ego", *vocabulary.SOURCE], 0),
    **dict.fromkeys(["2", "b", "j", "contact", *vocabulary.TARGET], 1),
}


def _texts(table: TextTable, column: int) -> list[str]:
    return table.only(slice(5000)).text(column)


def _names_in(table: TextTable, column: int) -> set[str]:
    """The people whom a column names, also among several in one cell."""
    parts = (part.strip() for text in _texts(table, column) for part in (text, *re.split("[;,|]", text)))
    return {part for part in parts if part.casefold() not in NOBODY}


def _each_once(table: TextTable, column: int) -> bool:
    """Whether nearly every row has a value, and one of its own, as cases have ids."""
    texts = [text for text in _texts(table, column) if text]
    return len(set(texts)) >= 0.9 * len(texts) >= 0.8 * min(len(table), 5000)


def tracing_roles(table: TextTable, used: list[int]) -> ColumnRoles:
    """A row for each case, with a column that says who infected them.

    That column is known by its heading. Under a vaguer one, such as “source”, it must name other cases of the list.
    """
    sure = [k for k in range(min(table.width, 200)) if _INFECTOR.search(vocabulary.key_of(table.heading(k)))]
    vague = [k for k in used if mentions(table.heading(k), (*vocabulary.SOURCE, "parent", "by"))]
    if table.find(*vocabulary.TARGET, taken=sure) is not None and (not sure or sure[0] in vague):
        return {}  # a list of links, with its weights and times
    candidates = []
    for infector in sure or vague:
        named = _names_in(table, infector)
        for k in used:
            headed = mentions(table.heading(k), (*_CASE, *vocabulary.TARGET))
            if k in (*sure, infector) or not (headed or _each_once(table, k)):
                continue
            shared = len(named & set(_texts(table, k)))
            fits_sure = sure and (headed or shared or len(used) == 2)
            fits_vague = headed and _each_once(table, k) and 2 * shared > len(named)
            if fits_sure or fits_vague:
                candidates.append((shared, headed, -k, infector))
    if not candidates:
        return {}
    # The cases are in the column that has most of the infectors; then in one headed as cases; then in the leftmost.
    _, _, negated, infector = max(candidates)
    case = -negated
    table.notes.append(
        f"Read as a tracing list: links go from “{table.heading(infector)}” to “{table.heading(case)}”. "
        "They count both ways, unless they are stated to be directed."
    )
    return {"infector": infector, "target": case}


def is_infector(table: TextTable, source: int, target: int) -> bool:
    """In a list of links: by its heading, or because each case has one row, and only sources are NA among ids."""
    if _INFECTOR.search(vocabulary.key_of(table.heading(source))):
        return True
    sources = _texts(table, source)
    targets = _texts(table, target)
    numbered = all(re.search(r"\d", name) for name in {*sources, *targets} - {"NA"})
    return "NA" in sources and "NA" not in targets and numbered and len(set(targets)) == len(targets)


def nomination_roles(table: TextTable, used: list[int]) -> ColumnRoles:
    """A person, and columns such as “friend 1”, “friend 2” and “friend 3” for those whom they name.

    Columns whose headings differ only by a number or a letter are a family. The person, or ego, is the column before
    them that has most of the same names. Two full columns may just be the two ends of a link, so a heading alone takes
    three, or a last one with gaps.
    """
    families: dict[tuple[str, ...], list[int]] = {}
    for k in used:
        words = [word for word in words_of(table.heading(k)) if word not in _ORDINALS and not word.isdigit()]
        families.setdefault(tuple(word for word in words if len(word) > 1) or tuple(words), []).append(k)
    for stem, family in families.items():
        if len(family) < 2 or not (before := [k for k in used if k < family[0]]):
            continue
        named = set().union(*(_names_in(table, k) for k in family))
        ego = max(
            before, key=lambda k: (len(named & _names_in(table, k)), mentions(table.heading(k), vocabulary.PERSON))
        )
        headed = not set(stem).isdisjoint(_NOMINATED)
        ragged = not table.cells.filled(family[-1]).all()
        shares_names = bool(named & _names_in(table, ego))
        if table.holds_numbers(ego):  # a row's number before two people is no third person
            fits = headed and shares_names and (ragged or len(family) > 2 or "contact" not in stem)
        else:
            fits = shares_names or (
                headed and mentions(table.heading(ego), vocabulary.PERSON) and (ragged or len(family) > 2)
            )
        if fits and table.find(*vocabulary.TARGET, taken=family) is None:
            table.notes.append(
                f"Each “{table.heading(ego)}” is linked to those in the columns from “{table.heading(family[0])}” on."
            )
            return {"source": ego, "target": family[0]} | {f"{REPEATED} {k}": k for k in family[1:]}
    return {}


def household_roles(table: TextTable, used: list[int]) -> ColumnRoles:
    """Two people, each a household and a number within it, as in “h1, m1, h2, m2”."""
    sided: dict[str, dict[int, int]] = {}  # for a heading less its side, the column of each side
    for k in used:
        words = words_of(table.heading(k))
        if len(words) > 1 and (side := next((word for word in reversed(words) if word in _SIDES), None)):
            sided.setdefault(" ".join(word for word in words if word != side), {})[_SIDES[side]] = k
    for k in used:  # “member” beside “contact member”
        sided.get(" ".join(words_of(table.heading(k))), {}).setdefault(0, k)
    pairs = {stem: [columns[0], columns[1]] for stem, columns in sided.items() if len(columns) == 2}
    members = [
        stem for stem in pairs if mentions(stem, ("m", "p", "no", "nr", "line", "ind", "pid", *vocabulary.PERSON))
    ]
    homes = [stem for stem in pairs if mentions(stem, _HOUSEHOLD) and not mentions(stem, ("member", "size"))]
    if not homes or not (members := [stem for stem in members if stem != homes[0]]):
        return {}
    home, member = pairs[homes[0]], pairs[members[0]]
    people = {
        person
        for h, m in zip(home, member, strict=True)
        for person in zip(_texts(table, h), _texts(table, m), strict=True)
    }
    if len(people) < 1.25 * len({number for _, number in people}):  # the numbers tell people apart by themselves
        return {"source": member[0], "target": member[1], "source_group": home[0], "target_group": home[1]}
    table.notes.append("A person is a household and a number within it. Households are the groups.")
    return {"source": member[0], "target": member[1], "source_household": home[0], "target_household": home[1]}
