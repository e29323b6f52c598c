"""Groups from the network alone: by an attribute of the nodes, or by who is linked with whom."""

from itertools import pairwise

import numpy as np

from contagraph.engine.base.errors import InputError, suggest
from contagraph.engine.base.job import Job
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition

DISTINCT_NUMBERS = 12  # an attribute with more numbers than this is cut into bands
BANDS = 5
DETECTION_LINKS = 500_000


def by_attribute(network: Network, attribute: str) -> Partition:
    if attribute not in network.attributes:
        raise InputError(f"The nodes have no attribute “{attribute}”.{suggest(attribute, network.attributes)}")
    values = network.attributes[attribute]
    # NaN is not equal to itself.
    known = {value for value in values if value is not None and value != "" and value == value}
    numbers = sorted(value for value in known if not isinstance(value, str))
    names: dict[str | float | None, str] = {number: f"{attribute} {number:.12g}" for number in numbers}
    if len(numbers) > DISTINCT_NUMBERS:
        for first, after in pairwise(np.linspace(0, len(numbers), BANDS + 1).astype(int).tolist()):
            names |= dict.fromkeys(numbers[first:after], f"{attribute} {numbers[first]:g} to {numbers[after - 1]:g}")
    names |= {word: word for word in sorted(value for value in known if isinstance(value, str))}
    given = [names.get(value, f"No {attribute}") for value in values]
    order = {name: k for k, name in enumerate(dict.fromkeys([*names.values(), *given]))}
    return Partition(np.array([order[name] for name in given]), tuple(order))


def communities(network: Network, job: Job) -> Partition:
    """Groups that are linked mostly among themselves, by the Louvain method (Blondel et al. 2008)."""
    import networkx as nx

    if network.pairs > DETECTION_LINKS:
        raise InputError(f"Community detection takes up to {DETECTION_LINKS:,} linked pairs, not {network.pairs:,}.")
    if not network.total_weight:
        raise InputError("There are no links to find communities by.")
    weights = network.matrix()
    graph = nx.from_scipy_sparse_array(weights + weights.T)
    labels = np.arange(len(network))
    job.tick(0, 0, "finding communities")
    for level in nx.community.louvain_partitions(graph, seed=job.seed):
        job.check()
        for k, members in enumerate(level):
            labels[list(members)] = k
    return Partition.numbered(labels, "Community")
