"""Every method against a plain reading of its equations, or against the exact chain."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import contagraph
from contagraph.engine.ensemble import draws
from contagraph.engine.models.contact.deterministic import compiled_sir, microscopic
from contagraph.engine.network.network import Network
from contagraph.examples import examples

THREE = {"links": [["1", "2", 1], ["1", "3", 1], ["2", "3", 2]], "groups": {"pair": ["2", "3"]}}


def run(network, jobs=1, **model):
    return contagraph.run(contagraph.Study(network=network, model={"kind": "contact", **model}), jobs=jobs)


def last(result, method):
    return np.array([result.methods[method].nodes[name] for name in "SIR"])


@st.composite
def studies(draw, tree=False):
    """Small studies that mix directions, steps, durations, changes, fractions and immunity."""
    size = draw(st.integers(2, 5))
    names = [str(k) for k in range(size)]
    if tree:
        pairs = [(draw(st.integers(0, k - 1)), k) for k in range(1, size)]
    else:
        pairs = list(itertools.permutations(range(size), 2))
    links = [
        [str(a), str(b), draw(st.sampled_from([0, 0.5, 1, 2, 7])), *draw(st.sampled_from([[], [], [0], [1]]))]
        for a, b in draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=8))
    ]
    key = draw(st.sampled_from(["p", "lambda"]))
    change = st.fixed_dictionaries(
        {
            "time": st.sampled_from([0, 1, 2.5]),
            "set": st.dictionaries(st.sampled_from([key, "gamma", "contacts"]), st.sampled_from([0, 0.4, 1])),
        },
        optional={"nodes": st.lists(st.sampled_from(names), max_size=2)},
    )
    network = {"nodes": names, "links": links, "directed": draw(st.booleans()), "period": 2}
    return network, {
        key: draw(st.sampled_from([0.1, 0.5, 1])),
        "gamma": draw(st.sampled_from([0, 0.3, 1])),
        "steps": draw(st.integers(0, 5)),
        "infected": draw(st.sampled_from([{"nodes": ["0"]}, {"fraction": 0.3}, {"nodes": {"0": 0.5}}, {"count": 1}])),
        "immune": draw(st.sampled_from([{}, {"nodes": ["1"]}, {"fraction": 0.2}])),
        "imports": draw(st.sampled_from([0, 0, 0.2])),
        "changes": draw(st.lists(change, max_size=2)),
    }


def by_hand(network, model, start):
    """The microscopic model, one contact at a time."""
    s, i, r = start.astype(float)
    key = "p" if "p" in model else "lambda"
    for step in range(model["steps"]):
        now = [{key: model[key], "gamma": model["gamma"], "contacts": 1} for _ in s]
        for change in sorted(model["changes"], key=lambda change: change["time"]):
            for name in change.get("nodes", network["nodes"]) if change["time"] <= step else ():
                now[int(name)] |= change["set"]
        new = s * (1 - model["imports"])
        for a, b, weight, *when in network["links"]:
            for y, x in [(int(a), int(b)), (int(b), int(a))][: 1 if network["directed"] else 2]:
                kept = min(now[x]["contacts"], now[y]["contacts"]) * (when in ([], [step % 2]))
                if key == "p":
                    new[x] *= max(1 - now[x]["p"] * i[y], 0) ** (weight * kept)
                else:
                    new[x] *= (1 - (1 - math.exp(-now[x]["lambda"] * weight)) * i[y]) ** kept
        gamma = np.array([values["gamma"] for values in now])
        s, i, r = new, (1 - gamma) * i + s - new, r + gamma * i
    return np.array([s, i, r])


@pytest.mark.parametrize("compiled_from", [0, 10**9])
@given(studies())
def test_microscopic_follows_its_equations(compiled_from, study):
    network, model = study
    start = last(run(network, **model | {"steps": 0}), "microscopic")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(microscopic, "COMPILED_FROM", compiled_from)
        result = run(network, **model)
    assert last(result, "microscopic") == pytest.approx(by_hand(network, model, start), abs=1e-6)
    assert last(result, "condensed") == pytest.approx(last(result, "microscopic"), abs=1e-6)


@given(studies())
def test_random_runs_follow_the_exact_chain(study):
    result = run(study[0], **study[1], methods=["stochastic", "exact"], runs=40_000)
    assert result.methods["stochastic"].series == pytest.approx(result.methods["exact"].series, abs=0.012)
    assert result.methods["stochastic"].totals == pytest.approx(result.methods["exact"].totals, abs=0.012)


@given(studies(tree=True))
def test_message_passing_is_exact_on_trees(study):
    result = run(study[0], **study[1], methods=["message_passing", "exact"])
    assert result.methods["message_passing"].series == pytest.approx(result.methods["exact"].series, abs=1e-12)


def test_exact_chain_on_two_people_is_a_geometric_series():
    escape, stay = 0.9**2, 0.7
    result = run({"links": [["a", "b", 2]]}, p=0.1, gamma=0.3, steps=6, infected={"nodes": ["a"]}, methods=["exact"])
    caught = (1 - escape) * (1 - (escape * stay) ** 6) / (1 - escape * stay)
    assert last(result, "exact")[0, 1] == pytest.approx(1 - caught)


def test_three_people():
    result = run(THREE, p=0.05, steps=5, infected={"nodes": ["1"]}, methods=["microscopic", "exact"])
    assert last(result, "microscopic")[:, 2] == pytest.approx([0.813, 0.116, 0.069], abs=1e-3)
    assert last(result, "exact")[:, 2] == pytest.approx([0.821368, 0.110095, 0.068537], abs=1e-6)


def test_one_group_is_the_classic_model():
    result = run(THREE, p=0.1, steps=1, infected={"fraction": 0.3}, methods=["panmictic"])
    assert last(result, "panmictic")[0] == pytest.approx(0.7 * 0.97 ** (8 / 3))


def test_each_contact_keeps_its_own_duration_in_a_group():
    network = {"links": [["s", "a", 1], ["s", "a", 1], ["s", "b", 2]], "groups": {"g": ["a", "b"]}}
    result = run(network, steps=1, infected={"nodes": {"s": 0.5}}, **{"lambda": 0.4})
    short, long = (1 - 0.5 * (1 - math.exp(-0.4 * length)) for length in (1, 2))
    assert last(result, "microscopic")[0, 1:] == pytest.approx([short**2, long])
    assert last(result, "condensed")[0, 1] == pytest.approx(short * long**0.5)


def test_many_uneven_links_each_transmit_with_their_own_chance():
    weights = np.random.default_rng(0).uniform(0, 6, 1500) ** 2  # more attempts in a step than one block holds
    network = {"links": [["hub", str(k), weight] for k, weight in enumerate(weights.tolist())]}
    result = run(network, p=0.05, steps=1, infected={"nodes": ["hub"]}, methods=["stochastic"], runs=4000)
    assert last(result, "stochastic")[0, 1:] == pytest.approx(0.95**weights, abs=0.035)
    assert last(result, "stochastic")[0, 1:].mean() == pytest.approx((0.95**weights).mean(), abs=1e-3)


def test_many_infected_at_once():
    network = {"links": [[f"a{k}", f"b{k}", 1 + k % 2] for k in range(1400)], "directed": True}
    infected = {"nodes": [f"a{k}" for k in range(1400)]}
    result = run(network, p=0.2, steps=1, infected=infected, methods=["stochastic"], runs=3000)
    assert last(result, "stochastic")[0, 1::2] == pytest.approx(np.tile([0.8, 0.64], 700), abs=0.04)


def test_a_network_too_large_for_the_cache():
    size = 300_002
    network = Network.build(map(str, range(size)), range(0, size, 2), range(1, size, 2))
    result = run(network, p=0.3, gamma=1, steps=2, infected={"fraction": 0.2}, methods=["stochastic"], runs=1)
    assert result.methods["stochastic"].totals[:, 1] == pytest.approx([0.2, 0.8 * 0.2 * 0.3, 0], abs=0.003)


def test_waiting_times_are_exponential():
    streams = np.arange(1, 60_001, dtype=np.uint64) * draws.STRIDE
    waits = [draws.exponential(np.uint64(draws.scramble(stream))) for stream in streams]
    assert stats.kstest(waits, "expon").pvalue > 0.01


@pytest.mark.parametrize(("trials", "chance"), [(0, 0.5), (7, 0.3), (64, 0.5), (1000, 0.013), (200, 1), (200, 0)])
def test_binomial_draws_have_their_law(trials, chance):
    counts = [
        draws.binomial(trials, float(chance), stream)
        for stream in np.random.default_rng(0).integers(2**63, size=20_000, dtype=np.uint64)
    ]
    law = stats.binom(trials, chance).cdf(np.arange(trials + 1))
    assert np.bincount(counts, minlength=trials + 1).cumsum() / len(counts) == pytest.approx(law, abs=0.012)


def test_the_compiled_series_agree_with_the_library():
    small = -np.geomspace(1e-300, 0.25, 6400)
    for ours, theirs, values in ((compiled_sir._log1p, np.log1p, small), (compiled_sir._expm1, np.expm1, 8 * small)):
        values = np.append(values, -0.9)
        found = values.copy()
        ours(found)
        assert found == pytest.approx(theirs(values), rel=2e-15, abs=0)


def test_random_runs_depend_on_the_seed_alone():
    network = {"generator": {"kind": "school", "classes": 4}}
    model = {"p": 0.003, "infected": {"fraction": 0.02}, "methods": ["microscopic", "stochastic"], "runs": 6000}
    one, three = run(network, 1, **model), run(network, 3, **model)
    assert one.summary == three.summary
    assert np.array_equal(one.methods["stochastic"].series, three.methods["stochastic"].series)
    other = contagraph.run(contagraph.Study(seed=2, network=network, model={"kind": "contact", **model}))
    assert other.summary["methods"]["stochastic"] != one.summary["methods"]["stochastic"]


def test_spread_and_early_extinction():
    """One step decides: with chance 0.3 the hub infects its one neighbour."""
    network = {"links": [["a", "b"]]}
    result = run(network, p=0.3, gamma=1, steps=4, infected={"nodes": ["a"]}, methods=["stochastic"], runs=20_000)
    found = result.summary["methods"]["stochastic"]
    assert found["dies_out"] == pytest.approx(0.7, abs=0.01)
    assert found["spread"]["attack_rate"]["sd"] == pytest.approx(0.5 * math.sqrt(0.21), abs=0.005)
    assert (found["spread"]["attack_rate"]["low"], found["spread"]["attack_rate"]["high"]) == (0.5, 1)
    assert found["spread"]["below_tenth"]["mean"] == pytest.approx(1.3, abs=0.01)
    assert found["spread"]["peak"]["mean"] == 0.5


def test_risk_is_one_run_from_each_person():
    network = {"links": [["a", "b", 3], ["b", "c", 1], ["c", "a", 0.5], ["c", "d", 2]], "directed": True}
    network["groups"] = {"g": ["a", "b"]}
    model = {"p": 0.2, "steps": 6, "methods": list(contagraph.Study(model={}).model.METHODS), "runs": 500}
    result = run(network, **model, risk=True)
    assert len(result.methods) == 7
    singly = [run(network, **model, infected={"nodes": [name]}) for name in "abcd"]
    for method in model["methods"]:
        ever = np.array([1 - last(one, method)[0] for one in singly])
        assert result.methods[method].nodes["dangerosity"] == pytest.approx(ever.mean(axis=1))
        assert result.methods[method].nodes["risk"] == pytest.approx(ever.mean(axis=0))


def test_bubbles_have_the_lowest_peak_and_the_regular_graph_the_highest():
    studies = {one.name: contagraph.load(one.path) for one in examples() if one.name.startswith("contact-report-")}
    brief = {"methods": ["stochastic"], "runs": 100}
    peaks = {
        name: contagraph.run(study.with_model(brief)).summary["methods"]["stochastic"]["spread"]["peak"]["mean"]
        for name, study in studies.items()
    }
    order = [name.removeprefix("contact-report-") for name in sorted(peaks, key=peaks.get)]
    assert (len(order), *order[:2], order[-1]) == (5, "bubbles", "bubble-ring", "regular")
