"""Starts, refusals, offers and large runs of the contact model."""

import numpy as np
import pytest

import contagraph
from contagraph.engine.base import limits
from contagraph.engine.base.errors import Cancelled, InputError
from contagraph.engine.base.job import Job
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.network.generators import generate
from contagraph.engine.run import finish

RING = {"generator": {"kind": "ring", "size": 10, "groups": 2}}
ALL = list(Contact.METHODS)


def study(network=RING, **model):
    return contagraph.Study(network=network, model={"kind": "contact", **model})


def start(method="microscopic", **model):
    nodes = contagraph.run(study(steps=0, methods=[method], **model)).methods[method].nodes
    return nodes["I"].tolist(), nodes["R"].tolist()


def test_a_named_person_wins_over_a_share():
    assert start(infected={"fraction": 0.5}, immune={"nodes": ["1"]}) == ([0] + [0.5] * 9, [1] + [0] * 9)
    assert start(infected={"nodes": ["1"]}, immune={"fraction": 0.5}) == ([1] + [0] * 9, [0] + [0.5] * 9)


def test_the_immune_share_is_cut_to_fit():
    assert start(infected={"fraction": 0.25}, immune={"fraction": 1}) == ([0.25] * 10, [0.75] * 10)


def test_a_count_is_the_same_people_in_every_method_and_spares_the_immune():
    model = {"infected": {"count": 3}, "immune": {"nodes": list("123456")}}
    infected, _ = start(**model)
    assert sum(infected) == 3 and not any(infected[:6])
    assert start("stochastic", **model)[0] == infected
    both = np.array(start(infected={"count": 4}, immune={"count": 6}))
    assert both.sum(axis=0).tolist() == [1] * 10


@pytest.mark.parametrize("steps_per_day", [1, 4])
def test_plain_sir_is_the_same_as_its_stages_spelled_out(steps_per_day):
    keys = {"p": 0.3, "gamma": 0.25, "steps": 12, "runs": 50, "methods": ALL, "infected": {"count": 1}}
    plain = study({"generator": {"kind": "ring", "size": 6}}, **keys, steps_per_day=steps_per_day)
    staged = plain.with_model({"disease": plain.model.disease_used().spelled_out()})
    assert staged.model.disease.common["I"].length.mean == 4 / steps_per_day
    assert contagraph.run(staged).summary["methods"] == contagraph.run(plain).summary["methods"]


def test_a_flat_curve_peaks_at_its_first_step():
    flat = study({"nodes": list("abc")}, gamma=0, steps=6, infected={"fraction": 0.1}, methods=["exact"])
    assert contagraph.run(flat).summary["methods"]["exact"]["peak_time"] == 0


def test_the_attack_rate_never_counts_the_immune():
    network = {"generator": {"kind": "complete", "size": 4}}
    result = contagraph.run(study(network, p=1, infected={"nodes": ["1"]}, immune={"nodes": ["2"]}, methods=ALL))
    assert [found["attack_rate"] for found in result.summary["methods"].values()] == pytest.approx([0.75] * 7, abs=0.01)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"infected": {"nodes": ["1"]}, "immune": {"nodes": ["1"]}}, "both infected and immune"),
        ({"infected": {"nodes": {"1": 2}}}, "one person"),
        ({"infected": {"count": 11}}, "Cannot draw 11"),
        ({"changes": [{"time": 1, "set": {"contacts": 2}}]}, "at most 1"),
        ({"lambda": 0.1, "changes": [{"time": 1, "set": {"p": 0.1}}]}, "cannot change"),
        ({"condense": "exakt"}, "Did you mean “exact”"),
        ({"condense": {"best": 0}}, "condense.best"),
        ({"condense": {"bets": 3}}, "Did you mean “best”"),
        ({"condense": {}}, "one of best and within"),
    ],
)
def test_refusals(model, words):
    with pytest.raises(InputError, match=words):
        contagraph.run(study(**model))


def test_too_many_for_the_exact_chain_offers_random_runs():
    large = study({"generator": {"kind": "ring", "size": 13}}, methods=["exact"])
    with pytest.raises(InputError, match="up to 12 people") as refusal:
        contagraph.run(large)
    assert list(contagraph.run(large.accepting(refusal.value.fix)).methods) == ["stochastic"]


@pytest.mark.parametrize("condense", ["groups", "exact", {"best": 2}, {"within": 0}])
@pytest.mark.parametrize("network", [{"nodes": ["a"]}, {"nodes": ["a", "b", "c"]}, {"links": [["a", "b", 0]]}])
@pytest.mark.parametrize("steps", [0, 3])
def test_half_drawn_networks_run_and_offer_a_first_case(network, condense, steps):
    empty = study(network, methods=ALL, risk=True, tradeoff=True, runs=5, condense=condense, steps=steps)
    result = contagraph.run(empty)
    assert "Nobody is infected" in result.words[0]
    seeded = contagraph.run(empty.accepting(result.notes[0].fix))
    rates = [found["attack_rate"] for found in seeded.summary["methods"].values()]
    assert rates == pytest.approx([1 / len(result.network)] * 7)


def test_links_that_end_offer_to_repeat():
    once = study({"links": [["b", "c", 1, 0], ["a", "b", 1, 1]]}, p=1, gamma=0, steps=4, infected={"nodes": ["a"]})
    result = contagraph.run(once)
    assert result.methods["microscopic"].nodes["S"][1] == 1
    assert contagraph.run(once.accepting(result.notes[0].fix)).methods["microscopic"].nodes["S"][1] == 0


@pytest.mark.parametrize(
    ("infected", "immune"), [({"fraction": 0.05}, {}), ({"count": 2}, {"fraction": 0.1}), ({"nodes": ["1"]}, {})]
)
def test_the_best_doses_give_what_was_promised(infected, immune):
    network = {"generator": {"kind": "scale_free", "size": 50}}
    before = study(network, p=0.1, infected=infected, immune=immune, risk=True, protect=5)
    result = contagraph.run(before)
    promised = result.summary["protection"]
    assert promised["before"] == pytest.approx(result.summary["methods"]["microscopic"]["attack_rate"])
    assert promised["most_dangerous"] < promised["at_random"] < promised["before"]
    (offer,) = next(figure for figure in result.figures if figure.title == "Whom to vaccinate").buttons
    after = finish(before.accepting(offer), Job(brief=True))
    vaccination = result.summary["vaccination"]
    assert after.summary["methods"]["stochastic"]["attack_rate"] == pytest.approx(vaccination["best"])
    assert vaccination["best"] < vaccination["random"] < vaccination["before"]


def test_a_large_run_keeps_fewer_frames_and_the_same_numbers(monkeypatch):
    network = {"generator": {"kind": "blocks"}}
    one = study(network, infected={"fraction": 0.05}, methods=["microscopic", "condensed", "stochastic"], runs=200)
    whole = contagraph.run(one)
    monkeypatch.setattr(limits, "KEPT_VALUES", 3000)
    sampled = contagraph.run(one)
    assert sampled.summary["methods"] == whole.summary["methods"]
    assert sampled.summary["errors"]["condensation"] == whole.summary["errors"]["condensation"]
    for name, curves in sampled.methods.items():
        assert len(curves.playback.times) == 10
        assert curves.playback.at(20) == pytest.approx(whole.methods[name].playback.at(20))
        assert curves.series == pytest.approx(whole.methods[name].series)
    assert "10 of its 61 times" in sampled.summary["notes"][0]


def test_cancel_stops_endless_runs():
    seen = []
    job = Job(on_progress=seen.append, cancelled=lambda: bool(seen) and seen[-1].what == "runs")
    with pytest.raises(Cancelled):
        finish(study(infected={"count": 1}, methods=["stochastic"], runs=10**7), job)
    assert seen[-1].done < 10**5


def test_the_starter_shows_an_outbreak_whatever_the_weights():
    for weight in (1, 3000):
        network = generate({"kind": "school", "classes": 4, "weight": weight})
        result = contagraph.run(contagraph.Study(network=network, model=Contact.starter(network)))
        assert 0.5 < result.summary["methods"]["microscopic"]["attack_rate"] < 0.98
