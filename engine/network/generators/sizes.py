"""People from numbers alone: "8 classes of 25"."""

import math
import re
from collections.abc import Mapping

from contagraph.engine.base import limits
from contagraph.engine.base.errors import InputError
from contagraph.engine.network.network import Network

MOST_GROUPS = 20_000
USUAL_CLASS = 25
USUAL_TEAM = 15
SCHOOL_YEARS = 6
EXAMPLES = "Write, for example, “8 classes of 25”, “200 pupils” or “24, 26, 22”."

_STAFF = re.compile(r"teacher|staff|adult")
_TEAMS = re.compile(r"team|department|office|employee|worker|colleague")
_GROUPS = re.compile(r"(class|form|group|team|department|office|room|year)(e?s)?$")
_SEVERAL = re.compile(r"(\d+) ?([a-z ]*?) ?(?:of|with|x|×|\*) ?(\d+)([a-z ]*)")  # 8 classes of 25
_ONE = re.compile(r"(\d+) ?([a-z ]*)")  # 200 pupils
_NAMED = re.compile(r"(.+?)\s*[:=]\s*(\d{1,9})\D*")  # Oak: 24


def sizes_from_text(text: str, setting: str = "primary school") -> dict[str, int]:
    """The `sizes` of a roster, from what someone typed. A bare total is split into classes or teams of a usual size.

    >>> sizes_from_text("3 teams of 12")
    {'Team 1': 12, 'Team 2': 12, 'Team 3': 12}
    >>> sizes_from_text("50 pupils and 3 teachers")
    {'Class 1': 25, 'Class 2': 25, 'Teachers': 3}
    >>> sizes_from_text("Oak: 24, Elm: 26")
    {'Oak': 24, 'Elm': 26}
    """
    if len(text) > 10_000:
        raise InputError(f"That is too long for a few numbers. {EXAMPLES}")
    text = re.sub(r"(?<![\d,])(\d{1,2}),(\d{3})(?![\d,])", r"\1\2", text)  # 1,200 is one number
    if re.fullmatch(r"[\d\s]+", text):
        text = ",".join(text.split())
    parts = [part.strip(" .\t\r") for part in re.split(r"[,;+\n]|\band(?= +\d)", text) if part.strip(" .\t\r")]
    teams = setting == "office" or bool(_TEAMS.search(text.casefold()))
    named: dict[str, int] = {}
    unnamed: list[int] = []
    for part in parts:
        words = " ".join(part.casefold().split())
        one = _ONE.fullmatch(words) if len(words) < 60 else None
        if match := _NAMED.fullmatch(part[:200]):
            named[match[1]] = named.get(match[1], 0) + int(match[2])
        elif len(words) < 60 and (match := _SEVERAL.fullmatch(words)):
            limits.at_most(len(unnamed) + int(match[1]), MOST_GROUPS, "groups")
            unnamed += [int(match[3])] * int(match[1])
        elif one and _STAFF.search(one[2]) and not teams and len(parts) > 1:
            named["Teachers"] = named.get("Teachers", 0) + int(one[1])
        elif one and _GROUPS.search(one[2]):
            raise InputError(f"How many people are in each? Write, for example, “{part} of {USUAL_CLASS}”.")
        elif one and (one[2] or len(parts) == 1):
            unnamed += _split(int(one[1]), USUAL_TEAM if teams else USUAL_CLASS)
        elif one:
            unnamed.append(int(one[1]))
        else:
            raise InputError(f"“{part[:60]}” was not understood. {EXAMPLES}")
    unnamed = [size for size in unnamed if size]
    sizes = dict(zip(_group_names(len(unnamed), teams), unnamed, strict=True))
    for name, size in named.items():
        if size:
            sizes[name] = sizes.get(name, 0) + size
    if not sizes:
        raise InputError(f"That is nobody. {EXAMPLES}")
    limits.at_most(sum(sizes.values()), limits.NODES, "people")
    return sizes


def _split(total: int, usual: int) -> list[int]:
    """Into groups of about the usual size, which differ by at most one."""
    limits.at_most(total, MOST_GROUPS * usual, "people")
    count = max(round(total / usual), 1)
    return [(total + k) // count for k in reversed(range(count))]


def _group_names(count: int, teams: bool) -> list[str]:
    """Past one class a year they are 1A, 1B, 2A, …, from which a roster reads the years."""
    if teams or count <= SCHOOL_YEARS:
        return [f"{'Team' if teams else 'Class'} {k + 1}" for k in range(count)]
    in_a_year = min(math.ceil(count / SCHOOL_YEARS), 26)
    return [f"{k // in_a_year + 1}{chr(ord('A') + k % in_a_year)}" for k in range(count)]


def people_of(sizes: Mapping[str, int]) -> Network:
    """People without links, named after their groups.

    >>> people_of({"3A": 2, "Teachers": 1}).names
    ('3A-1', '3A-2', 'Teachers-1')
    """
    limits.at_most(sum(sizes.values()), limits.NODES, "people")
    members = [(group, k + 1) for group, size in sizes.items() for k in range(size)]
    return Network.build((f"{group}-{k}" for group, k in members), groups=[group for group, _ in members])
