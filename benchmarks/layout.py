"""Laying out 1,000 nodes by their links, beside NetworkX's spring layout."""

from collections import deque
from collections.abc import Iterator

import networkx as nx
import numpy as np
from measure import Row, timed

from contagraph.engine.network.generators import generate
from contagraph.engine.network.layout import by_links


def link_length(network, positions) -> float:
    """The mean length of a link, as a share of the mean distance between any two nodes. Less is better."""
    shuffled = np.random.default_rng(0).permutation(network.target)
    linked, anyone = (np.hypot(*(positions[network.source] - positions[ends]).T) for ends in (network.target, shuffled))
    return linked.mean() / anyone.mean()


def rows() -> Iterator[Row]:
    network = generate({"kind": "blocks", "groups": 20, "members": 50, "inside": 0.15, "between": 0.001})
    graph = nx.from_scipy_sparse_array(network.matrix())
    ours, positions = timed(lambda: deque(by_links(network), 1)[0])
    theirs, places = timed(lambda: nx.spring_layout(graph, seed=1), 1)
    lengths = link_length(network, positions), link_length(network, np.array(list(places.values())))
    check = f"links span {lengths[0]:.2f} and {lengths[1]:.2f} of the mean distance"
    yield Row("Layout, 1,000 nodes", ours, "NetworkX", theirs, 10, lengths[0] < 1.5 * lengths[1], check)
