"""Where each group is through a day, and whom it meets there."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse.csgraph import dijkstra

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Bools, Floats, Ints, kernel
from contagraph.engine.network.network import Network

# The columns of a table of meetings. PLACE is as `ends_of` reads it, and the times are minutes after midnight.
GROUP_X, GROUP_Y, PLACE, SINCE, UNTIL = range(5)


class WalkingRoutes(NamedTuple):
    """The shortest ways from every node to each room that is used."""

    row: Ints  # of each used room, in the two tables
    minutes: Floats  # used rooms × nodes
    onward: Ints  # the next node on the way

    @classmethod
    def to(cls, rooms: Ints, building: Network) -> Self:
        rooms = np.unique(rooms)
        limits.at_most(len(rooms) * len(building), limits.KEPT_VALUES, "routes between rooms")
        minutes, onward = dijkstra(building.matrix().T, indices=rooms, return_predecessors=True)
        return cls(np.searchsorted(rooms, np.arange(len(building))), minutes, onward)

    def walk(self, origin: int, room: int) -> float:
        return float(self.minutes[self.row[room], origin])


@dataclass(frozen=True, eq=False)
class Day:
    """One day's lessons, sorted by group and then by time. Times are minutes after midnight."""

    name: str
    lesson: Ints  # the place of each in the model's list
    group: Ints
    start: Floats
    end: Floats
    room: Ints

    def meetings(self, routes: WalkingRoutes, of: Bools) -> Floats:
        """Rows of group X, group Y, place, from, until, where X or Y is among `of`. A group meets itself all day."""
        stays, first = _stays(self.group, self.start, self.end, self.room, routes, len(of))
        return _overlaps(stays, first, of)


def ends_of(places: Floats, nodes: int) -> tuple[Ints, Ints]:
    """A place is a pair of nodes: a corridor's two ends, or one room twice."""
    a, b = np.divmod(places.astype(np.int64), nodes)
    return a, b


@kernel
def _stays(
    group: Ints, start: Floats, end: Floats, room: Ints, routes: WalkingRoutes, groups: int
) -> tuple[Floats, Ints]:
    """Where each group is through a day: rows of place, from, until. Those of group X begin at `first[X]`.

    A group starts in the room of its first lesson. When a lesson ends it walks to the next at once, one corridor after
    another along the shortest way, and waits there. A long walk eats into that lesson.
    """
    row, minutes, onward = routes
    nodes = minutes.shape[1]
    stays = [(0.0, 0.0, 0.0) for _ in range(0)]  # empty, in a form from which numba can tell its type
    first = np.zeros(groups + 1, np.int64)
    k = 0
    for x in range(groups):
        after, home_time = k, 0.0
        while after < len(group) and group[after] == x:
            home_time = max(home_time, end[after])
            after += 1
        here, now = (room[k], start[k]) if after > k else (0, 0.0)
        for lesson in range(k, after):
            way = row[room[lesson]]
            while here != room[lesson]:
                there = onward[way, here]
                until = min(now + minutes[way, here] - minutes[way, there], home_time)
                stays.append((float(min(here, there) * nodes + max(here, there)), now, until))
                here, now = there, until
            until = max(now, end[lesson])
            stays.append((float(here * nodes + here), now, until))
            now = until
        first[x + 1] = len(stays)
        k = after
    table = np.empty((len(stays), 3))
    for k, stay in enumerate(stays):
        table[k, 0], table[k, 1], table[k, 2] = stay
    return table, first


@kernel
def _overlaps(stays: Floats, first: Ints, of: Bools) -> Floats:
    """The table of meetings, from `_stays`: for each pair of groups once, if one of them is among `of`."""
    rows = np.empty((256, 5))
    count = 0
    for x in np.flatnonzero(of):
        for y in range(len(of)):
            if of[y] and y < x:
                continue
            # Two groups have no more meetings than stays.
            while count + first[x + 1] - first[x] + first[y + 1] - first[y] > len(rows):
                rows = np.concatenate((rows, rows))
            count = _merge(stays, first, int(x), y, rows, count)
    return rows[:count]


@kernel
def _merge(stays: Floats, first: Ints, x: int, y: int, rows: Floats, count: int) -> int:
    """Write the meetings of two groups into `rows`, from row `count` on, and return the new count.

    Both lists of stays are in order of time. As in a merge sort, the one whose stay ends first moves on.
    """
    i, j = first[x], first[y]
    while i < first[x + 1] and j < first[y + 1]:
        if stays[i, 0] == stays[j, 0]:
            since = max(stays[i, 1], stays[j, 1])
            until = min(stays[i, 2], stays[j, 2])
            if until - since > 1e-9:
                rows[count, GROUP_X] = x
                rows[count, GROUP_Y] = y
                rows[count, PLACE] = stays[i, 0]
                rows[count, SINCE] = since
                rows[count, UNTIL] = until
                count += 1
        if stays[i, 2] < stays[j, 2]:
            i += 1
        else:
            j += 1
    return count
