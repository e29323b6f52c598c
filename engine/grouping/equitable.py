"""Equitable partitions: all members of a group have the same total weight to each group."""

from collections.abc import Iterable

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints, Sparse
from contagraph.engine.base.job import Job
from contagraph.engine.network.partition import Partition

ROUNDING = 1e-12  # numbers this close, relative to their size, are equal: 0.1 + 0.2 is 0.3
CHECKS = 3  # rounds without a split before a partition is believed


def split(labels: Ints, values: Floats) -> Ints:
    """New labels from 0, that also tell apart nodes with different values."""
    order = np.lexsort((values, labels))
    ranked = values[order]
    apart = (np.diff(labels[order]) != 0) | (np.diff(ranked) > ROUNDING * np.abs(ranked[1:]))
    new = np.zeros(len(labels), np.int64)
    new[order[1:]] = np.cumsum(apart)
    return new


def coarsest(weights: Sparse, traits: Iterable[Floats], job: Job) -> Partition:
    """The fewest equitable groups whose members share all `traits`, by colour refinement.

    Each group is given a random number. Two nodes whose neighbours' numbers add up differently must part.
    """
    rng = np.random.default_rng(0)
    labels = np.zeros(weights.shape[0], np.int64)
    for trait in traits:
        labels = split(labels, trait) if np.ptp(trait) else labels
    rounds_unsplit = 0
    while rounds_unsplit < CHECKS and (count := int(labels.max()) + 1) < len(labels):
        job.tick(0, 0, "looking for exact groups")
        labels = split(labels, weights @ rng.uniform(1, 2, count)[labels])
        rounds_unsplit = rounds_unsplit + 1 if labels.max() < count else 0
    return Partition.numbered(labels)


def unevenness(weights: Sparse, groups: Partition) -> float:
    """The largest Σ_Y |K_xY − K̄_XY| of any node x: 0 for an equitable partition."""
    own = weights @ groups.members.T
    mean = (groups.members @ own).multiply(1 / groups.sizes[:, None]).tocsr()
    own = own.tocoo()
    if not own.nnz:
        return 0.0
    expected = mean[groups.labels[own.row], own.col]
    # Groups that x has no link to count in full, so start from the whole row of K̄ and mend the others.
    mended = np.bincount(own.row, np.abs(own.data - expected) - expected, len(groups.labels))
    return max(float((mean.sum(axis=1)[groups.labels] + mended).max()), 0.0)
