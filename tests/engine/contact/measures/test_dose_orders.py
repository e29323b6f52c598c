"""The search for the best doses, on networks where the answer can be seen, and against NetworkX's dominators."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contagraph import Study
from contagraph.engine.base.job import Job
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.disease.steps import Course
from contagraph.engine.models.contact.measures import dose_orders
from contagraph.engine.models.contact.problem import ContactProblem

# a is the first case. Behind b, e and g stand 2, 1 and 0 others, whom nobody else reaches.
BRANCHES = {"links": [list(pair) for pair in ("ab", "bc", "cd", "ae", "ef", "ag")]}


@pytest.fixture(autouse=True)
def few_outbreaks(monkeypatch):
    monkeypatch.setattr(dose_orders, "MOST_OUTBREAKS", 32)


def problem_of(network, job=None, **keys):
    """Unless the keys say otherwise, a case is contagious for one step, in which every contact infects."""
    study = Study(network=network, model={"p": 1, "gamma": 1, "infected": {"nodes": ["a"]}} | keys)
    return ContactProblem(study.model, study.network, job or Job(workers=1))


def saved_by(problem, outbreaks, protected=()):
    names = problem.network.names
    protection = np.array([dict(protected).get(name, 0.0) for name in names])
    saved, _ = dose_orders._savings(dose_orders._spread(problem), protection, 0, outbreaks)
    return dict(zip(names, saved / outbreaks, strict=True))


def order_of(problem, doses, efficacy=1.0, among="abcdefgh"):
    names = problem.network.names
    order = dose_orders.best_order(problem, doses, efficacy, np.array([name in among for name in names]))
    assert sorted(order) == list(range(len(names)))
    return "".join(names[x] for x in order)


@given(st.sets(st.tuples(st.sampled_from("abcdefg"), st.sampled_from("bcdefg")), min_size=4, max_size=14))
def test_a_dose_saves_those_whom_its_taker_dominates(arrows):
    graph = nx.DiGraph(sorted(arrow for arrow in arrows if len(set(arrow)) == 2))
    graph.add_nodes_from("abcdefg")
    tree = nx.DiGraph((above, name) for name, above in nx.immediate_dominators(graph, "a").items() if name != "a")
    expected = {name: 1 + len(nx.descendants(tree, name)) if name in tree and name != "a" else 0 for name in graph}
    network = {"nodes": list("abcdefg"), "links": list(map(list, graph.edges)), "directed": True}
    assert saved_by(problem_of(network), 2) == expected


def test_a_way_in_that_is_found_late_is_passed_on():
    """At first b seems to stand before d. Only the long way by e, f and g to c, and so to d, shows that it does not."""
    network = {"links": [list(pair) for pair in ("ab", "bc", "bd", "cd", "ae", "ef", "fg", "gc")], "directed": True}
    assert saved_by(problem_of(network), 1) == {"a": 0, "b": 1, "c": 1, "d": 1, "e": 3, "f": 2, "g": 1}


def test_two_first_cases_have_no_dominator_between_them():
    saved = saved_by(problem_of(BRANCHES, infected={"nodes": ["b", "d"]}), 2)
    assert saved == {"a": 4, "b": 0, "c": 1, "d": 0, "e": 2, "f": 1, "g": 1}
    line = {"links": [list(pair) for pair in ("ab", "bc", "cd", "de")], "directed": True}
    assert saved_by(problem_of(line, infected={"nodes": ["a", "d"]}), 1) == {"a": 0, "b": 2, "c": 1, "d": 0, "e": 1}


@pytest.mark.parametrize("p", [0.1, 0.5], ids=["by attempts", "link by link"])
def test_a_dose_is_worth_the_chance_that_its_taker_would_catch_it(p):
    network = {"links": [["a", "b", 1], ["a", "c", 2], ["a", "d", 1]], "groups": {"tough": ["d"]}}
    stages = {"S": {"on_infection": "I"}, "I": {"days": 2, "infectious": 0.75, "next": "R"}, "R": {}}
    disease = {"stages": stages, "groups": {"tough": {"S": {"susceptible": 0.2}}}}
    saved = saved_by(problem_of(network, p=p, disease=disease), 1500)
    assert [saved[name] for name in "bcd"] == pytest.approx(1 - (1 - p) ** (1.5 * np.array([1, 2, 0.2])), abs=0.04)


def test_a_case_with_many_weak_links_reaches_several():
    star = {"links": [["a", str(k)] for k in range(60)]}
    assert sum(saved_by(problem_of(star, p=0.1), 200).values()) == pytest.approx(6, abs=0.6)


def test_each_piece_of_a_pass_has_outbreaks_of_its_own():
    spread, nobody = dose_orders._spread(problem_of(BRANCHES, p=0.5)), np.zeros(7)
    whole, first, second = (dose_orders._savings(spread, nobody, *piece) for piece in ((0, 20), (0, 10), (10, 10)))
    assert (whole[0].tolist(), whole[1]) == ((first[0] + second[0]).tolist(), first[1] + second[1])


def test_immunity_and_earlier_doses_both_stop_the_outbreak():
    saved = saved_by(problem_of(BRANCHES, immune={"nodes": {"b": 0.5, "e": 1}}), 600, {"b": 0.6})
    assert saved == pytest.approx({"a": 0, "b": 0.6, "c": 0.4, "d": 0.2, "e": 0, "f": 0, "g": 1}, abs=0.15)


@pytest.mark.parametrize("start", [{"infected": {"fraction": 0.1}}, {"infected": {}, "imports": 0.1}])
def test_where_nobody_is_named_anyone_may_be_the_one_first_case(start):
    saved = saved_by(problem_of({"links": [["a", "b"], ["b", "c"]]}, **start), 300)
    assert saved == pytest.approx({"a": 2 / 3, "b": 4 / 3, "c": 2 / 3}, abs=0.15)


def test_the_immune_are_no_first_cases():
    problem = problem_of({"links": [["a", "b"], ["c", "d"]]}, infected={}, imports=0.1, immune={"nodes": ["a", "d"]})
    assert not any(saved_by(problem, 20).values())


def test_each_case_draws_its_own_lengths():
    stages = {"S": {"on_infection": "I"}, "I": {"days": 1.5, "infectious": 1, "next": "R"}, "R": {}}
    course = Course.of(StagedDisease.parse({"stages": stages}))
    assert dose_orders._strengths(course, 0, 9, np.random.default_rng(0)).mean() == pytest.approx(1.5, abs=0.06)


def test_a_case_is_as_strong_as_its_stages_add_up_to_within_the_run():
    stages = {
        "S": {"on_infection": "E"},
        "E": {"days": 2, "next": {"I": 0.75, "A": 0.25}},
        "I": {"days": 3, "infectious": 2, "next": "A"},
        "A": {"days": 4, "infectious": 0.5, "next": "R"},
        "R": {"days": 1, "next": "S"},
    }
    course = Course.of(StagedDisease.parse({"stages": stages}))
    for steps, weak, strong in ((50, 2, 8), (6, 2, 6.5), (3, 0.5, 2)):
        strengths = dose_orders._strengths(course, 0, steps, np.random.default_rng(0))
        assert set(strengths) == {weak, strong}
        assert (strengths == strong).mean() == pytest.approx(0.75, abs=0.05)


def test_each_dose_goes_where_it_saves_most_given_the_others():
    problem = problem_of(BRANCHES)
    assert [set(order_of(problem, doses)[:doses]) for doses in (1, 2, 3)] == [{"b"}, {"b", "e"}, {"b", "e", "g"}]
    assert order_of(problem, 1, among="cdfg")[0] == "c"


def test_a_dose_that_mostly_fails_is_backed_up_by_the_next():
    longer = {"links": [list(pair) for pair in ("ab", "bc", "cd", "df", "ag")]}
    problem = problem_of(longer)
    assert [set(order_of(problem, 2, efficacy)[:2]) for efficacy in (1, 0.1)] == [{"b", "g"}, {"b", "c"}]


def test_the_immune_take_no_dose_and_someone_who_may_be_takes_part_of_one():
    first, *_, last = order_of(problem_of(BRANCHES, immune={"nodes": ["b"]}), 1)
    assert (first, last) == ("e", "b")
    assert order_of(problem_of(BRANCHES, immune={"nodes": {"b": 0.5}}), 1)[:2] == "be"


def test_many_doses_are_placed_several_at_a_time(monkeypatch):
    monkeypatch.setattr(dose_orders, "ROUNDS", 2)
    seen = []
    network = {"links": [list(pair) for pair in ("ab", "bc", "ad", "de", "af", "ag", "ch")]}
    problem = problem_of(network, Job(workers=1, on_progress=seen.append))
    assert set(order_of(problem, 4, among="bdfgh")[:4]) == set("bdfg")
    order_of(problem, 4, among="bdfgh")  # it is remembered
    assert seen == [(done, 4, "rounds of placing doses") for done in range(4)]


def test_with_nothing_to_place_the_best_connected_come_first():
    problem = problem_of(BRANCHES)
    assert order_of(problem, 0) == order_of(problem, 2, among="") == "abcedfg"
