import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from contagraph.engine.network import layout
from contagraph.engine.network.network import Network


def network_of(graph, groups=None):
    graph = nx.convert_node_labels_to_integers(graph)
    a, b = np.array(graph.edges, int).reshape(-1, 2).T
    return Network.build(map(str, graph), a, b, groups=groups)


def test_groups_stand_apart_even_in_a_hairball():
    network = network_of(nx.gnp_random_graph(200, 0.4, seed=1), [f"g{k % 9}" for k in range(200)])
    distance = cdist(*[layout.laid_out(network).positions] * 2)
    assert distance[network.group[:, None] != network.group].min() > 1.5


@pytest.mark.parametrize("side", [8, 25])
def test_a_grid_comes_out_flat(side):
    graph = nx.grid_2d_graph(side, side)
    positions = layout.laid_out(network_of(graph)).positions
    assert np.corrcoef(pdist(positions), pdist(np.array(graph.nodes)))[0, 1] > 0.97


@pytest.mark.parametrize("graph", [*map(nx.empty_graph, (1, 2, 3, 200)), nx.complete_graph(30), nx.star_graph(170)])
@pytest.mark.parametrize("method", [layout.by_links, layout.by_groups, layout.in_a_circle])
def test_no_two_nodes_share_a_place(graph, method):
    *_, positions = method(network_of(graph))
    assert np.isfinite(positions).all()
    assert pdist(positions).min(initial=1) > 0.3


def test_placed_nodes_stay_where_they_are():
    network = Network.build("abc", [0], [2], positions=[(0, 0), (5, 1), (np.nan, np.nan)])
    positions = layout.laid_out(network).positions
    assert positions[:2].tolist() == [[0, 0], [5, 1]]
    assert np.isfinite(positions).all()
