"""Potentials against dense algebra and NetworkX, and the paper's identities and bounds."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

import contagraph
from contagraph.engine.base.errors import InputError
from contagraph.engine.models.resistive import heat, linear_system
from contagraph.engine.network.generators import generate
from contagraph.engine.network.network import Network

SEEDS = st.integers(0, 10**6)
NAMES = "abcdefgh"
PATH = {"links": [["0", "1"], ["1", "2"], ["2", "3"]], "groups": {"middle": ["1", "2"]}}


def study(network, **model):
    return contagraph.Study(network=network, model={"kind": "resistive", **model})


def run(network, **model):
    return contagraph.run(study(network, **model))


def potentials(result):
    return [curves.nodes["potential"] for curves in result.methods.values()]


def random_circuit(rng):
    """Connected, and grouped at random: so fixed nodes fall inside groups."""
    near, far = np.hstack([[range(7), range(1, 8)], rng.integers(8, size=(2, 6))])
    return Network.build(NAMES, near, far, rng.lognormal(0, 1.5, 13), groups=rng.choice(list("xyz"), 8).tolist())


def laplacian(network):
    weights = network.matrix().toarray()
    return np.diag(weights.sum(axis=1)) - weights


def test_the_path_whose_bound_is_no_equality():
    result = run(PATH, fixed={"0": 0}, sources={"3": 1})
    assert np.array(potentials(result)) == pytest.approx(np.array([[0, 1, 2, 3], [0, 1, 1, 2]]))
    found = result.summary["errors"]["condensation"]
    assert (found["energy"], found["variance_bound"], found["bound"]) == (pytest.approx(1), pytest.approx(2**0.5), None)


@given(SEEDS)
def test_the_projection_identity_and_the_variance_bound(seed):
    rng = np.random.default_rng(seed)
    network, sources = random_circuit(rng), rng.normal(size=8)
    result = run(network, fixed={"a": 0, "e": 0}, sources=dict(zip(NAMES, sources.tolist(), strict=True)))
    fine, coarse = potentials(result)
    found = result.summary["errors"]["condensation"]
    assert np.delete(laplacian(network) @ fine - sources, [0, 4]) == pytest.approx(0, abs=1e-9)
    assert found["energy"] ** 2 == pytest.approx(sources @ fine - sources @ coarse, abs=1e-9)
    assert found["energy"] <= found["variance_bound"] + 1e-12


@given(SEEDS)
def test_resistance_and_the_laplace_bound(seed):
    network = random_circuit(np.random.default_rng(seed))
    result = run(network, fixed={"a": -2, "e": 5})
    found, methods = result.summary["errors"]["condensation"], result.summary["methods"]
    graph = nx.from_scipy_sparse_array(network.matrix())
    resistance = nx.resistance_distance(graph, 0, 4, weight="weight", invert_weight=False)
    assert methods["microscopic"]["effective_resistance"] == pytest.approx(resistance)
    assert methods["condensed"]["effective_resistance"] <= resistance + 1e-12
    assert found["distance"] <= found["bound"] + 1e-12 and found["energy"] <= found["variance_bound"] + 1e-12


@pytest.mark.parametrize("more", [{}, {"sources": {"1": 3}}, {"duration": 1}])
def test_resistance_does_not_depend_on_what_drives_the_circuit(more):
    methods = run(PATH, fixed={"0": 1, "3": 1}, **more).summary["methods"]
    assert [found["effective_resistance"] for found in methods.values()] == pytest.approx([3, 2])


@given(SEEDS)
def test_potentials_are_defined_just_where_a_fixed_node_is_connected(seed):
    network = Network.build(map(str, range(40)), *np.random.default_rng(seed).integers(40, size=(2, 30)))
    reached = nx.node_connected_component(nx.from_scipy_sparse_array(network.matrix()), 17)
    for found in potentials(run(network, fixed={"17": 1})):
        assert set(np.flatnonzero(np.isfinite(found))) == reached


def test_a_part_with_no_fixed_node_is_named_and_the_rest_is_solved():
    network = {"links": [["a", "b"], ["x", "y"], ["b", "x", 0]], "groups": {"g": ["b", "x"]}}
    one = study(network, fixed={"a": 0}, sources={"b": 2, "x": 5}, stiffen=True, tradeoff=True)
    result = contagraph.run(one)
    for found in potentials(result):
        assert found == pytest.approx([0, 2, np.nan, np.nan], nan_ok=True)
    assert "“x” and “y”" in result.notes[0].text
    grounded = contagraph.run(one.accepting(result.notes[0].fix))
    assert grounded.summary["methods"]["microscopic"]["effective_resistance"] is None


@pytest.mark.parametrize(
    ("network", "model", "words"),
    [
        (PATH, {}, "No node is fixed"),
        (PATH | {"directed": True}, {"fixed": {"0": 0}}, "directed"),
        (PATH, {"fixed": {"0": 0, "3": 1}, "condense": {"best": 2}}, "at least 3 groups"),
    ],
)
def test_refusals_offer_a_fix_that_works(network, model, words):
    with pytest.raises(InputError, match=words) as refusal:
        run(network, **model)
    assert contagraph.run(study(network, **model).accepting(refusal.value.fix)).words


@pytest.mark.parametrize("condense", ["groups", "exact", {"best": 2}, {"within": 0}])
@pytest.mark.parametrize("more", [{}, {"duration": 0}, {"duration": 1}])
@pytest.mark.parametrize("nodes", [["a"], ["a", "b"]])
def test_networks_with_no_links_run(nodes, more, condense):
    result = run({"nodes": nodes}, fixed={"a": 3}, condense=condense, stiffen=True, tradeoff=True, **more)
    assert [found[0] for found in potentials(result)] == [3, 3]


@pytest.mark.parametrize("dense", [0, 100])
def test_heat_follows_the_matrix_exponential_through_a_change(monkeypatch, dense):
    monkeypatch.setattr(heat, "DENSE", dense)
    network = random_circuit(np.random.default_rng(1))
    changes = [{"time": 0.777, "set": {"kappa": 30}}, {"time": 0.777, "set": {"source": -1}, "nodes": ["c"]}]
    model = {"fixed": {"a": 2}, "initial": {"b": 1}, "sources": {"c": 0.5}, "kappa": 0.2, "changes": changes}
    state = np.array([2, 1, 0, 0, 0, 0, 0, 0, 1.0])
    for length, kappa, source in (0.777, 0.2, 0.5), (0.223, 30, -1):
        rates = np.zeros((9, 9))
        rates[1:8, :8], rates[2, 8] = -kappa * laplacian(network)[1:], source
        state = linalg.expm(length * rates) @ state
    assert potentials(run(network, duration=1, **model))[0] == pytest.approx(state[:8], abs=1e-10)


def test_conductances_far_apart_are_warned_of():
    network = {"links": [["a", "b", 1e-7], ["b", "c", 1e7], ["c", "d", 1e-7]], "groups": {"g": ["b", "c"]}}
    assert "rounding" in run(network, fixed={"a": 0, "d": 1}, stiffen=True).notes[0].text


def test_groups_keep_the_total_heat():
    result = run(random_circuit(np.random.default_rng(2)), duration=3, initial={"a": 4}, sources={"h": 1})
    assert [found.sum() for found in potentials(result)] == pytest.approx([7, 7])


def test_stiffening_converges_at_first_order_unless_a_group_is_loose():
    result = run(
        {"generator": {"kind": "grid", "rows": 4, "columns": 4, "tile": 2}}, fixed={"1": 0, "16": 1}, stiffen=True
    )
    *_, earlier, _, later = result.summary["stiffening"]["energy"]
    assert earlier / later == pytest.approx(10, rel=0.01) and not result.notes
    loose = run(PATH | {"groups": {"ends": ["1", "3"]}}, fixed={"0": 0}, sources={"3": 1}, stiffen=True)
    assert "“ends”" in loose.notes[0].text and loose.summary["stiffening"]["energy"][-1] > 1


@pytest.mark.parametrize(
    ("recipe", "patience", "way"),
    [
        ({"kind": "grid", "rows": 40, "columns": 40}, 500, "_factorised"),
        ({"kind": "scale_free", "size": 3000, "links": 3}, 500, "_jacobi"),
        ({"kind": "small_world", "size": 6000, "rewire": 0.05}, 90, "_multigrid"),
    ],
)
def test_each_shape_gets_its_solver(monkeypatch, recipe, patience, way):
    used, original = [], getattr(linear_system, way)
    monkeypatch.setattr(linear_system, "MOST_ITERATIONS", patience)
    monkeypatch.setattr(linear_system, way, lambda *arguments: used.append(way) or original(*arguments))
    network = generate(recipe)
    (found,) = potentials(run(network, fixed={"1": 0}, sources={"900": 1}, methods=["microscopic"]))
    currents = network.matrix() @ found - network.matrix().sum(axis=1) * found
    assert used and currents[0] == pytest.approx(1) and np.abs(np.delete(currents, [0, 899])).max() < 1e-9


def test_found_groups_beat_the_tiles():
    network, model = {"generator": {"kind": "grid", "rows": 6, "columns": 6, "tile": 3}}, {"fixed": {"1": 0, "36": 1}}
    tiles, best, within = (
        run(network, **model, condense=way).summary["errors"]["condensation"]
        for way in ("groups", {"best": 6}, {"within": 0.01})
    )
    assert best["groups"] == tiles["groups"] == 6 and best["rms"] < tiles["rms"]
    assert within["rms"] <= 0.01 and within["groups"] < 20
