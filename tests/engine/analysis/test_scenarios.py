import json

import numpy as np
import pytest

import contagraph
from contagraph import InputError, Study
from contagraph.engine.analysis.comparison import scenario_study
from contagraph.engine.network import edit
from contagraph.engine.study.scenario import Scenario

NETWORK = {"links": [["a", "b"], ["b", "c"], ["c", "d"]], "groups": {"far": ["c", "d"]}}
CONTACT = {"kind": "contact", "p": 0.4, "gamma": 0.3, "steps": 30, "infected": {"nodes": ["a"]}}
TOWNS = {"kind": "communities", "disease": {"preset": "SEIR", "parameters": {"beta": 0.5, "gamma": 0.25}}}


def test_a_scenario_is_the_study_with_its_settings():
    changed = {"p": 0.1, "infected": {"fraction": 0.2}}
    summary = contagraph.run(Study(network=NETWORK, model=CONTACT, scenarios={"Masks": changed})).summary
    alone = contagraph.run(Study(network=NETWORK, model=CONTACT | changed)).summary
    differences = summary["scenarios"]["Masks"].pop("differences")
    assert summary["scenarios"]["Masks"] == alone
    rates = [each["methods"]["microscopic"]["attack_rate"] for each in (alone, summary)]
    assert differences["microscopic"]["attack_rate"] == {"change": rates[0] - rates[1], "low": None, "high": None}


def test_a_scenario_may_be_called_what_the_present_settings_are():
    result = contagraph.run(Study(network=NETWORK, model=CONTACT, scenarios={"Present settings": {"p": 0}}))
    rows = result.frame("scenarios").query("method == 'microscopic'")
    assert rows["attack_rate"].tolist() == [result.summary["methods"]["microscopic"]["attack_rate"], 0.25]


def test_parameters_merge_and_another_preset_replaces():
    scenarios = {"Slow": {"disease": {"parameters": {"beta": 0.2}}}, "Plain": {"disease": {"preset": "SIR"}}}
    study = Study(model=TOWNS, scenarios=scenarios)
    slow, plain = (scenario_study(study, name).model.disease for name in scenarios)
    assert (slow.preset, slow.values["beta"], slow.values["gamma"]) == ("SEIR", 0.2, 0.25)
    assert plain.preset == "SIR"


@pytest.mark.parametrize("change", [{"cut": [["c", "b"]]}, {"close": ["far"]}, {"close": ["c"]}])
def test_a_scenario_can_change_the_network(change):
    study = Study(network=NETWORK, model=CONTACT | {"p": 1}, scenarios={"Cut": {"network": change}})
    assert contagraph.run(study).summary["scenarios"]["Cut"]["methods"]["microscopic"]["attack_rate"] == 0.5


def test_random_runs_share_their_draws_and_the_interval_holds_the_exact_difference():
    model = CONTACT | {"methods": ["stochastic", "exact"], "runs": 4000}
    study = Study(network=NETWORK, model=model, scenarios={"Same": {}, "Masks": {"p": 0.3}})
    found = {name: each["differences"] for name, each in contagraph.run(study).summary["scenarios"].items()}
    assert found["Same"]["stochastic"]["attack_rate"] == {"change": 0, "low": 0, "high": 0}
    random, exact = (found["Masks"][method]["attack_rate"] for method in model["methods"])
    assert random["low"] < exact["change"] < random["high"] < random["low"] + 0.03


def test_scenarios_follow_edits_of_the_network():
    scenarios = {
        "Jab": {"immune": {"nodes": ["b", "d"]}, "network": {"cut": [["b", "c"], ["c", "d"]], "close": ["far"]}}
    }
    study = Study(network=NETWORK, model=CONTACT, scenarios=scenarios)
    study = study.with_network(edit.rename_node(study.network, 1, "B"), nodes={"b": "B"})
    study = study.with_network(edit.rename_group(study.network, 0, "Far"), groups={"far": "Far"})
    study = study.with_network(edit.keep_nodes(study.network, np.arange(4) < 3))
    network = {"cut": [["B", "c"]], "close": ["Far"], "scale": 1}
    assert study.scenarios["Jab"].to_json() == {"immune": {"nodes": ["B"]}, "network": network}


def test_a_kept_scenario_holds_its_settings_and_links_through_edits_and_saving(tmp_path):
    first = Study(network=NETWORK, model=CONTACT)
    study = first.edited({"scenarios": {"Before": Scenario.keeping(first.model)}}).with_model({"lambda": 0.1})
    study = study.with_network(edit.keep_nodes(study.network, np.arange(4) > 0))
    contagraph.save(study, tmp_path / "study.json")
    assert contagraph.load(tmp_path / "study.json") == study
    assert scenario_study(study, "Before") == first


def test_a_bad_scenario_blocks_no_edit_and_is_refused_with_its_fix():
    study = Study(network=NETWORK, model=CONTACT, scenarios={"Typo": {"gama": 0.1}}).with_model({"p": 0.2})
    with pytest.raises(InputError, match=r"scenarios\.Typo.*Did you mean “gamma”") as refusal:
        contagraph.run(study)
    assert study.accepting(refusal.value.fix).scenarios is None


def test_a_file_in_a_scenario_is_read_beside_the_study(tmp_path):
    (tmp_path / "people.csv").write_text("town,population\na,10\nb,20\nc,30\nd,40\n")
    keys = {"network": NETWORK, "model": TOWNS, "scenarios": {"Small": {"population": "people.csv"}}}
    (tmp_path / "study.json").write_text(json.dumps(keys))
    assert scenario_study(contagraph.load(tmp_path / "study.json"), "Small").model.population["d"] == 40


def test_swept_and_fitted_numbers_follow_their_nodes():
    fit = {"times": [1], "values": [1], "free": {"population[b]": [1, 9], "beta[d]": [0, 1]}}
    study = Study(network=NETWORK, model=TOWNS, sweep={"population[b]": [5, 6]}, fit=fit)
    study = study.with_network(edit.rename_node(edit.keep_nodes(study.network, np.arange(4) < 3), 1, "B"), {"b": "B"})
    assert list(study.sweep) == list(study.fit.free) == ["population[B]"]


def test_a_parameter_of_the_disease_may_go_by_its_bare_name():
    model = TOWNS | {"infected": {"nodes": ["b"]}}
    study = Study(network=NETWORK, model=model, scenarios={"Slow": {"beta": 0.2, "mu": 0.01, "duration": 5}})
    renamed = study.with_network(edit.rename_node(study.network, 1, "B"), nodes={"b": "B"})
    for slow in (scenario_study(each, "Slow").model for each in (study, renamed)):
        assert slow.disease.values == {"beta": 0.2, "sigma": 0.2, "gamma": 0.25, "mu": 0.01}
        assert slow.duration == 5


def test_fewer_contacts_are_not_undone_by_solving_for_r0_again():
    towns = {"kind": "communities", "disease": "influenza", "R0": 2, "contacts": {"all": {"all": 10}}}
    scenarios = {"Half": {"contacts": {"all": {"all": 5}}}, "Restated": {"contacts": {"all": {"all": 5}}, "R0": 2}}
    found = contagraph.run(Study(network={"nodes": ["all"]}, model=towns, scenarios=scenarios)).summary["scenarios"]
    assert found["Half"]["R0"] == pytest.approx(1)
    assert found["Restated"]["R0"] == pytest.approx(2)
