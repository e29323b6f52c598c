"""Automatic layouts. Each yields ever better positions, with neighbours about one unit apart."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from contagraph.engine.base.arrays import Floats, Sparse
from contagraph.engine.network.network import UNGROUPED, Network
from contagraph.engine.network.springs import settle

MOST_DISCS = 600  # with more groups than this, the links decide
MOST_ASSIGNED = 400  # in a larger group, members take their seats in order


def by_links(network: Network) -> Iterator[Floats]:
    """A force layout, turned to lie along the screen. At the end overlapping nodes are parted, unless very many."""
    for positions in settle(_symmetric(network)):
        yield positions
    positions = _lying_flat(positions) / spacing(positions)
    yield separated(positions, np.full(len(network), 0.4), rounds=10) if len(network) < 20_000 else positions


def by_groups(network: Network) -> Iterator[Floats]:
    """Each group fills a disc of its own. Groups that meet lie near, and members sit towards those they meet."""
    partition = network.partition
    matrix = _symmetric(network)
    # A disc of n seats one unit apart has the radius √(n/π), and this leaves a margin around it.
    radii = 0.56 * np.sqrt(partition.sizes) + 1.05
    between = partition.between(matrix) / np.sqrt(partition.sizes)[:, None] / np.sqrt(partition.sizes)
    centres = _lying_flat(deque(settle(between.tocsr()), 1)[0])
    centres *= 1.5 * radii.mean() / spacing(centres)
    # Pull the discs towards the middle and push them apart in turn, until they are packed.
    for _ in range(60):
        centres = separated(0.97 * centres, radii, rounds=3)
    centres = separated(centres, radii)
    # Where each node's links pull it.
    towards = matrix @ centres[partition.labels] - matrix.sum(axis=1)[:, None] * centres[partition.labels]
    positions = np.empty((len(network), 2))
    order = np.argsort(partition.labels, kind="stable")
    for centre, members in zip(centres, np.split(order, np.cumsum(partition.sizes)[:-1]), strict=True):
        seats = sunflower(len(members))
        if len(members) <= MOST_ASSIGNED:
            seats = seats[linear_sum_assignment(cdist(towards[members], seats, "sqeuclidean"))[1]]
        positions[members] = centre + seats
    yield positions


def in_a_circle(network: Network) -> Iterator[Floats]:
    """The nodes on a circle, each group in one arc."""
    rank = np.argsort(np.argsort(network.partition.labels, kind="stable"))
    angle = 2 * np.pi * rank / len(network)
    yield max(1.0, len(network) / (2 * np.pi)) * np.column_stack([np.sin(angle), np.cos(angle)])


def automatic(network: Network) -> Iterator[Floats]:
    """Positions for the nodes that have none. Where most have one, the others join them in a row below."""
    unplaced_nodes = np.isnan(network.positions).any(axis=1)
    if unplaced_nodes.mean() < 0.5:
        known = network.positions[~unplaced_nodes]
        positions = network.positions.copy()
        step = spacing(known)
        place = np.arange(unplaced_nodes.sum())
        across = max(4, int(np.ptp(known[:, 0]) / step))
        positions[unplaced_nodes] = known.min(axis=0) + step * np.column_stack([place % across, -1.5 - place // across])
        return iter([positions])
    grouped = (network.group != UNGROUPED).mean() > 0.5 and 1 < len(network.partition) <= MOST_DISCS
    return by_groups(network) if grouped and len(network) > 3 else by_links(network)


def unplaced(network: Network) -> bool:
    return bool(np.isnan(network.positions).any())


def laid_out(network: Network) -> Network:
    return replace(network, positions=deque(automatic(network), 1)[0].round(4)) if unplaced(network) else network


def sunflower(count: int) -> Floats:
    """Evenly spread points in a disc, about one unit apart."""
    k = np.arange(count)
    if count <= 6:
        radius = np.full(count, 0.5 / np.sin(np.pi / count) if count > 1 else 0.0)
        angle = 2 * np.pi * k / count
    else:
        radius = 0.58 * np.sqrt(k + 0.5)
        angle = k * np.pi * (3 - np.sqrt(5))  # the golden angle
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def spacing(positions: Floats) -> float:
    """The usual distance from a node to its nearest neighbour."""
    stride = -(-len(positions) // 20_000) or 1
    sample = positions[::stride]
    if len(sample) < 2:
        return 1.0
    nearest = KDTree(sample).query(sample[:: len(sample) // 1000 + 1], 2)[0][:, 1]
    # In a plane, one node in `stride` lies √stride times as far from the next.
    return float(np.median(nearest[nearest > 0]) / np.sqrt(stride)) if nearest.any() else 1.0


def separated(centres: Floats, radii: Floats, rounds: int = 100) -> Floats:
    """Push discs apart until none overlap."""
    centres = centres + 1e-6 * radii.mean() * sunflower(len(centres))  # discs at one point need a way to go
    for _ in range(rounds):
        a, b = KDTree(centres).query_pairs(2 * radii.max(), output_type="ndarray").T
        gap = centres[b] - centres[a]
        distance = np.hypot(*gap.T) + 1e-300
        overlap = np.maximum(radii[a] + radii[b] - distance, 0)
        if not (overlap > 0.01 * radii.mean()).any():
            break
        shift = gap / distance[:, None] * overlap[:, None] / 2
        np.subtract.at(centres, a, shift)
        np.add.at(centres, b, shift)
    return np.asarray(centres)


def _symmetric(network: Network) -> Sparse:
    matrix = network.matrix()
    return matrix + matrix.T if network.directed else matrix


def _lying_flat(positions: Floats) -> Floats:
    """Centred, with the long axis level."""
    centred = positions - positions.mean(axis=0)
    return np.asarray(centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1])
