"""k-means, seeded as by Arthur and Vassilvitskii (2007). Compiled, so that many restarts cost little."""

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints, kernel

SAMPLE = 8000  # centres are placed on at most this many points
ROUNDS = 30


def cluster(points: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Labels of at most `count` clusters. Equal points stay together."""
    sample = points if len(points) <= SAMPLE else points[rng.choice(len(points), SAMPLE, replace=False)]
    centres = _lloyd(sample, _first_centres(sample, rng.random(count)))
    return nearest(points, centres, np.full(len(points), -1))[0]


@kernel
def nearest(points: Floats, centres: Floats, barred: Ints) -> tuple[Ints, Floats]:
    """Each point's nearest centre other than its `barred` one, and the squared distance to it."""
    labels = np.zeros(len(points), np.int64)
    least = np.empty(len(points))
    across = np.ascontiguousarray(centres.T)  # axes × centres, so that the innermost loop runs along memory
    distances = np.empty(len(centres))
    for x in range(len(points)):
        distances[:] = 0
        for axis in range(len(across)):
            for k in range(len(distances)):
                distances[k] += (points[x, axis] - across[axis, k]) ** 2
        best = np.inf
        for k in range(len(distances)):
            if distances[k] < best and k != barred[x]:
                labels[x], best = k, distances[k]
        least[x] = best
    return labels, least


@kernel
def _first_centres(points: Floats, draws: Floats) -> Floats:
    """k-means++: a centre for each of the uniform `draws`, or fewer if the points run out.

    The first is any point. Each further one is a point drawn in proportion to its squared distance from the nearest
    centre so far, which `least` keeps.
    """
    chosen = np.empty((len(draws), points.shape[1]))
    least = np.full(len(points), np.inf)
    pick = int(draws[0] * len(points))
    first = 0.0
    for k in range(len(draws)):
        total = 0.0
        for axis in range(points.shape[1]):
            chosen[k, axis] = points[pick, axis]
        for x in range(len(points)):
            distance = 0.0
            for axis in range(points.shape[1]):
                distance += (points[x, axis] - chosen[k, axis]) ** 2
            least[x] = min(least[x], distance)
            total += least[x]
        first = max(first, total)
        if k + 1 == len(draws) or total <= 1e-24 * first + 1e-26:  # only rounding is left to tell apart
            return chosen[: k + 1]
        total = total * draws[k + 1]
        pick = 0
        while pick < len(points) - 1 and total >= least[pick]:
            total -= least[pick]
            pick += 1
    return chosen


@kernel
def _lloyd(points: Floats, centres: Floats) -> Floats:
    """Lloyd's iteration: give each point to its nearest centre, and move each centre to the mean of its points.

    The means are running ones, so the first point replaces the old centre, and a centre without points stays.
    """
    free = np.full(len(points), -1)
    before = np.inf
    for _ in range(ROUNDS):
        labels, least = nearest(points, centres, free)
        if least.sum() >= before:
            break
        before = least.sum()
        sizes = np.zeros(len(centres))
        for x, k in enumerate(labels):
            sizes[k] += 1
            for axis in range(points.shape[1]):
                centres[k, axis] += (points[x, axis] - centres[k, axis]) / sizes[k]
    return centres
