"""Invented contacts: people spend their minutes in pools, such as a circle of friends, a class or a whole school."""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.network.generators.class_list import NOBODY
from contagraph.engine.network.generators.recipe import some_pairs

FITTING_ROUNDS = 8
GOLDEN_RATIO = (1 + 5**0.5) / 2


class Contacts(NamedTuple):
    pairs: Ints  # 2 × links
    minutes: Floats  # a day


def members_of(pool: Ints) -> list[Ints]:
    """The people of each pool, from each person's pool. NOBODY is no pool."""
    order = np.argsort(pool, kind="stable")
    order = order[pool[order] != NOBODY]
    return np.split(order, np.flatnonzero(np.diff(pool[order])) + 1) if len(order) else []


def pool_sizes(pool: Ints) -> Ints:
    """For each person, the size of their pool."""
    _, inverse, counts = np.unique(pool, return_inverse=True, return_counts=True)
    return np.asarray(counts[inverse])


def ranks_within(pool: Ints, key: Floats) -> Ints:
    """Each person's place in their pool, from 0, in the order of `key`."""
    order = np.lexsort((key, pool))
    ranks = np.empty(len(pool), np.int64)
    ranks[order] = np.arange(len(pool)) - np.searchsorted(pool[order], pool[order])
    return ranks


def gamma_by_rank(key: Floats, variation: float) -> Floats:
    """Evenly spaced quantiles of a gamma law with mean 1 and this coefficient of variation, in the order of `key`."""
    from scipy.special import gammaincinv

    quantiles = gammaincinv(max(variation, 1e-3) ** -2, (np.arange(len(key)) + 0.5) / len(key))
    return np.asarray(quantiles[np.argsort(np.argsort(key))] / quantiles.mean())


def activities(pool: Ints, key: Floats, variation: float, rng: np.random.Generator) -> Floats:
    """A factor on each person's time, with mean 1. Inside a pool it rises with `key`.

    The draw is stratified: each pool gets values from all along the law. So another seed changes who is sociable,
    but hardly how sociable a class is.
    """
    return gamma_by_rank((ranks_within(pool, key) + rng.random(len(pool))) / pool_sizes(pool), variation)


def group_activities(pool: Ints, variation: float, rng: np.random.Generator) -> Floats:
    """A factor that the members of a pool share, with mean 1 over people.

    The pools queue, and each takes the mean of its stretch of the law. So every list has quiet and lively groups, and
    a group that holds nearly everyone is an average one. Steps of the golden ratio scatter large and small pools
    evenly along the queue: a random order would let the seed decide whether the largest is the liveliest.
    """
    _, inverse, sizes = np.unique(pool, return_inverse=True, return_counts=True)
    by_size = np.argsort(np.argsort(rng.random(len(sizes)) - sizes))
    quantiles = gamma_by_rank(((0.5 + by_size * GOLDEN_RATIO) % 1)[inverse], variation)
    return np.asarray((np.bincount(inverse, quantiles) / sizes)[inverse])


def circles(pool: Ints, size: int, activity: Floats, rng: np.random.Generator) -> Ints:
    """Split each pool into circles of about `size` friends. Friends tend to be about as sociable as each other."""
    members = pool_sizes(pool)
    count = np.maximum(np.round(members / size), 1).astype(np.int64)
    rank = ranks_within(pool, activity * rng.lognormal(0, 0.5, len(pool)))
    return np.where(pool == NOBODY, NOBODY, pool * len(pool) + rank * count // members)


def meetings(pool: Ints, met: float, rng: np.random.Generator) -> Ints:
    """Random pairs inside each pool, such that each person meets `met` others on average, or all if there are fewer."""
    pairs: list[Ints] = [np.zeros((2, 0), np.int64)]
    for members in members_of(pool):
        if len(members) > 1:
            pairs.append(members[some_pairs(len(members), met / (len(members) - 1), rng)])
    return np.hstack(pairs)


def share_out(pairs: Ints, wanted: Floats, spread: float, rng: np.random.Generator) -> Contacts:
    """Uneven minutes for these pairs, which add up to about `wanted[x]` for each person x.

    They start log-normal, w_xy = wanted_x wanted_y exp(spread z_xy). Symmetric iterative proportional fitting then
    repeats w_xy ← w_xy √(r_x r_y), where r_x = wanted_x / Σ_y w_xy.
    """
    pairs = pairs[:, (wanted[pairs] > 0).all(axis=0)]
    a, b = pairs
    minutes = wanted[a] * wanted[b] * rng.lognormal(0, spread, len(a))
    for _ in range(FITTING_ROUNDS):
        spent = np.bincount(a, minutes, len(wanted)) + np.bincount(b, minutes, len(wanted))
        factor = np.sqrt(np.divide(wanted, spent, out=np.zeros(len(wanted)), where=spent > 0))
        minutes *= factor[a] * factor[b]
    return Contacts(pairs, minutes)


def added_up(parts: list[Contacts]) -> Contacts:
    """One link for each pair."""
    pairs = np.hstack([part.pairs for part in parts]).astype(np.int64)
    keys, link = np.unique(pairs.min(axis=0) << 32 | pairs.max(axis=0), return_inverse=True)
    minutes = np.bincount(link, np.concatenate([part.minutes for part in parts]), len(keys))
    return Contacts(np.array([keys >> 32, keys & 0xFFFFFFFF]), minutes.astype(float))
