"""Finding groups: cluster the nodes by their own curves, and keep what has the least measured error."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.offer import Offer
from contagraph.engine.grouping.judge import Judge
from contagraph.engine.grouping.kmeans import cluster, nearest
from contagraph.engine.grouping.ways import Condense, Search
from contagraph.engine.network.partition import Partition

MOST_GROUPS = 2000  # past this only the exact partition is sought
NO_ERROR = 1e-12
EFFORT = 1e8  # values touched in one search. Work is counted, not timed, so that the seed fixes the outcome
RESTARTS = 40  # of k-means, at most
QUICK_RESTARTS = 8  # where many numbers of groups are tried
MOVES = 200  # of single nodes, that are tried on the best grouping


class JudgedGrouping(NamedTuple):
    groups: Partition
    error: float


def find(judge: Judge, way: Condense) -> Partition:
    if not isinstance(way, Search):
        return judge.exact()
    return (best(judge, way.best) if way.best else within(judge, way.within or 0.0)).groups


def best(judge: Judge, count: int, quick: bool = False) -> JudgedGrouping:
    """The best that can be found with at most `count` groups.

    k-means only proposes: near curves need not make a good group, so each restart is judged by the model's own error.
    There are as many restarts as EFFORT pays for.
    """
    if count < (least := _fewest(judge)):
        raise InputError(
            f"Each fixed node is a group of its own, so there are at least {least} groups, not {count}.",
            "model.condense",
            Offer(f"Find {least + 4} groups", {"condense": {"best": least + 4}}),
        )
    free = np.flatnonzero(~judge.pinned)
    clusters = count - int(judge.pinned.sum())
    if clusters >= len(free):
        return _judged(judge, judge.exact().labels)
    clusters = min(clusters, MOST_GROUPS)
    points = judge.points[free]
    tries = int(EFFORT / (judge.cost + 20 * clusters * min(len(free), 8000)))
    restarts = 1 if clusters == 1 else min(max(tries, 2), QUICK_RESTARTS if quick else RESTARTS)

    def attempt(rng: np.random.Generator) -> JudgedGrouping:
        labels = clusters + np.arange(len(judge.pinned))  # a group of its own for each pinned node
        labels[free] = cluster(points, clusters, rng)
        return _judged(judge, labels)

    found = []
    for one in replace(judge.job, scheduler=None).map(attempt, judge.job.rng(f"{count} groups").spawn(restarts)):
        found.append(one)
        judge.job.tick(len(found), restarts, f"tries at {count} groups")
    chosen = min(found, key=lambda one: one.error)
    return chosen if quick or clusters == 1 else _refined_by_moves(judge, chosen, min(int(EFFORT / judge.cost), MOVES))


def within(judge: Judge, limit: float) -> JudgedGrouping:
    """The fewest groups found whose error is within the limit.

    The number of groups is doubled until it is enough, and then bisected.
    """
    limit = max(limit, NO_ERROR)
    failed = _fewest(judge) - 1
    count = _fewest(judge)
    while (good := best(judge, count, quick=True)).error > limit:
        if count >= min(len(judge.pinned), MOST_GROUPS):
            return _judged(judge, judge.exact().labels)
        failed = count
        count = 2 * count
    while len(good.groups) - failed > 1:
        count = (len(good.groups) + failed) // 2
        if (found := best(judge, count, quick=True)).error <= limit:
            good = found
        else:
            failed = count
    # The error does not fall steadily with the number of groups, so look harder just below.
    count = len(good.groups) - 1
    misses = 0
    while count >= _fewest(judge) and misses < 2:
        found = best(judge, count)
        if found.error <= limit:
            good = found
            misses = 0
        else:
            misses += 1
        count = min(count, len(good.groups)) - 1
    return good


def ladder(judge: Judge) -> Iterator[JudgedGrouping]:
    """Good groupings with ever more groups: each number at first, and then steps of about a quarter."""
    count = _fewest(judge)
    last = 0
    while count <= min(len(judge.pinned), _fewest(judge) + 60):
        found = best(judge, count, quick=True)
        if len(found.groups) > last:
            yield found
        if found.error <= NO_ERROR:
            return
        count = count + max(1, (count - _fewest(judge)) // 4)
        last = len(found.groups)


def split_worst(judge: Judge, groups: Partition) -> Partition:
    """Split in two the group that adds most to the error."""
    group_squares = groups.sums(judge.squares(groups) * ~judge.pinned)
    for worst in np.argsort(-group_squares, kind="stable")[: int((group_squares > NO_ERROR**2).sum())].tolist():
        judge.job.check()
        members = np.flatnonzero((groups.labels == worst) & ~judge.pinned)
        halves = [cluster(judge.points[members], 2, rng) for rng in judge.job.rng("split").spawn(QUICK_RESTARTS)]
        distinct = {(half != half[0]).tobytes(): half != half[0] for half in halves if np.ptp(half)}
        if distinct:
            return min((_halved(groups, worst, members[half]) for half in distinct.values()), key=judge.error)
    raise InputError("No split would help: the members of each group already behave alike.")


def _halved(groups: Partition, worst: int, leaving: Ints) -> Partition:
    labels = groups.labels + (groups.labels > worst)
    names = groups.names
    labels[leaving] = worst + 1
    unused = (name for k in range(1, len(names) + 3) if (name := f"{names[worst]}.{k}") not in names)
    return Partition(labels, (*names[:worst], next(unused), next(unused), *names[worst + 1 :]))


def _fewest(judge: Judge) -> int:
    """A group for each pinned node, and one for all the others."""
    pinned = int(judge.pinned.sum())
    return pinned if judge.pinned.all() else pinned + 1


def _judged(judge: Judge, labels: Ints) -> JudgedGrouping:
    groups = Partition.numbered(labels)
    return JudgedGrouping(groups, judge.error(groups))


def _refined_by_moves(judge: Judge, found: JudgedGrouping, moves: int) -> JudgedGrouping:
    """Try nodes near a border on its other side, and keep each move that lowers the measured error."""
    improved = True
    while improved and moves > 0 and found.error > NO_ERROR:
        groups, improved = found.groups, False
        centres = groups.means(judge.points)
        own = ((judge.points - centres[groups.labels]) ** 2).sum(axis=1)
        centres[groups.labels[judge.pinned]] = np.inf  # nobody may join a pinned node
        other, distance = nearest(judge.points, centres, groups.labels.astype(np.int64))
        margin = np.where(judge.pinned, np.inf, distance - own)
        for x in np.argsort(margin, kind="stable")[: min(moves, MOVES // 3, int(np.isfinite(margin).sum()))]:
            judge.job.tick(0, 0, "refining the groups")
            moves -= 1
            if found.groups.sizes[found.groups.labels[x]] > 1:
                labels = found.groups.labels.copy()
                labels[x] = other[x]
                moved = Partition(labels, groups.names)
                if (error := judge.error(moved)) < found.error:
                    found = JudgedGrouping(moved, error)
                    improved = True
    return JudgedGrouping(Partition.numbered(found.groups.labels), found.error)
