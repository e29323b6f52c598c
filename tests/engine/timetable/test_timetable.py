"""The timetable model and its planner, against a plain simulation of each half minute."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import contagraph
from contagraph import InputError, Study, examples
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import percent
from contagraph.engine.formats.text.clocks import minutes
from contagraph.engine.models.timetable.lessons import COLUMNS
from contagraph.engine.models.timetable.outbreaks import outbreaks
from contagraph.engine.models.timetable.school import SchoolWeek

LINKS = [["R1", "Hall", 2], ["R2", "Hall", 3], ["Annex", "Yard", 1]]
CROSSING = [
    ("A", "Mon", "08:00", "09:00", "R1"),
    ("B", "Mon", "08:00", "09:00", "R2"),
    ("A", "Mon", "09:10", "10:00", "R2"),
    ("B", "Mon", "09:10", "10:30", "R1"),
]


def study_of(rows, links=LINKS, **model):
    lessons = [dict(zip(COLUMNS, row, strict=True)) for row in rows]
    keys = {"kind": "timetable", "sizes": {row[0]: 20 for row in rows}, "lambda": 1e-4, "lessons": lessons}
    return Study(network={"links": links}, model=keys | model)


def figure(result, title):
    return next(each for each in result.figures if each.title == title)


def minutes_together(study, day):
    """Where each group is in each half minute, with NetworkX for the ways."""
    network, groups = study.network, list(study.model.sizes)
    building = nx.Graph()
    for a, b, weight in zip(network.source, network.target, network.weight, strict=True):
        building.add_edge(network.names[a], network.names[b], weight=weight)
    where, places = np.full((len(groups), 2 * 1440), -1), {}
    for k, group in enumerate(groups):
        own = sorted((x for x in study.model.lessons if (x.group, x.day) == (group, day)), key=lambda x: x.start)
        for before, lesson in pairwise([*own[:1], *own]):
            now = 2 * minutes(lesson.start if before is lesson else before.end)
            for a, b in pairwise(nx.shortest_path(building, before.room, lesson.room, "weight")):
                halves = round(2 * building[a][b]["weight"])
                where[k, now : now + halves] = places.setdefault(frozenset((a, b)), len(places))
                now += halves
            where[k, now : 2 * minutes(lesson.end)] = places.setdefault(lesson.room, len(places))
    return ((where[:, None] == where) & (where >= 0)).sum(axis=2) / 2


def outbreak_matrix(study):
    model = study.model
    days = [minutes_together(study, day) for day in dict.fromkeys(lesson.day for lesson in model.lessons)]
    sizes = np.array(list(model.sizes.values()))
    i = np.diag(1 / sizes)
    s = 1 - i
    for step in range(model.steps):
        p = 1 - np.exp(-model.rate * days[step % len(days)])
        after = s * ((1 - p * i[:, None, :]) ** (sizes - np.eye(len(sizes)))).prod(axis=2)
        s, i = after, (1 - model.gamma) * i + s - after
    return 1 - s


def test_groups_that_cross_meet_for_as_long_as_they_share_a_corridor():
    result = contagraph.run(study_of(CROSSING))
    assert figure(result, "Contact matrix").values[0, 1] == 1  # A enters R2's corridor at 9:02, and B leaves it at 9:03
    assert figure(result, "Corridors and rooms that matter").columns["Place"] == ["corridor Hall – R2"]
    assert figure(result, "Hours that matter").values[:, 0] == pytest.approx([0, 1, 0])


@pytest.mark.parametrize("name", ["timetable-small", "timetable-school"])
def test_the_outbreak_matrix_agrees_with_a_plain_simulation(name):
    study = contagraph.load(examples.FOLDER / f"{name}.json")
    result = contagraph.run(study)
    assert figure(result, "Outbreak matrix").values == pytest.approx(outbreak_matrix(study), abs=1e-10)
    assert result.methods["condensed"].totals.sum(axis=1) == pytest.approx(sum(study.model.sizes.values()))


def test_the_slopes_are_those_of_the_mean_risk():
    study = contagraph.load(examples.FOLDER / "timetable-small.json")
    school = SchoolWeek.checked(study.model, study.network)
    slopes = outbreaks(school, study.model, Job()).slopes
    by_rate = sum(np.triu(slopes[k] * school.together(day)).sum() for k, day in enumerate(school.meetings))
    rate = study.model.rate
    low, high = (outbreak_matrix(study.with_model({"lambda": rate * f})).mean() for f in (0.9999, 1.0001))
    assert by_rate == pytest.approx((high - low) / (0.0002 * rate), rel=1e-5)


def sharing(lessons, breaks):
    rooms = {}
    for k, lesson in enumerate(lessons):
        rooms.setdefault((lesson.day, lesson.room), []).append(k)
    pairs = (pair for (_, room), held in rooms.items() if room not in breaks for pair in combinations(held, 2))
    return {(j, k) for j, k in pairs if lessons[j].start < lessons[k].end and lessons[k].start < lessons[j].end}


@pytest.mark.parametrize(("name", "share"), [("timetable-small", 0.9), ("timetable-school", 0.5)])
def test_the_safer_timetable_is_valid_and_safer(name, share):
    given = contagraph.load(examples.FOLDER / f"{name}.json")
    result = contagraph.run(given.with_model({"safer": True}))
    safer = given.accepting(figure(result, "Safer timetable: the changes").buttons[0])
    before, after = outbreak_matrix(given).mean(), outbreak_matrix(safer).mean()
    assert after < share * before
    assert (result.summary["safer"]["risk_before"], result.summary["safer"]["risk_after"]) == pytest.approx(
        (before, after)
    )

    old, new, kept = given.model.lessons, safer.model.lessons, {*given.model.fixed_rooms, *given.model.break_rooms}
    for a, b in zip(old, new, strict=True):
        shift = minutes(b.start) - minutes(a.start)
        assert (a.group, a.day, minutes(a.end) + shift) == (b.group, b.day, minutes(b.end))
        assert abs(shift) <= given.model.stagger
        assert a.room == b.room or not kept & {a.room, b.room}
    for a, b in pairwise(sorted(new, key=lambda lesson: lesson.cells)):
        assert (a.group, a.day) != (b.group, b.day) or a.end <= b.start
    assert sharing(new, given.model.break_rooms) == sharing(old, given.model.break_rooms)
    assert not contagraph.run(safer).notes  # nobody is late


def test_days_take_the_order_of_the_week():
    rows = [("A", "tues", "8:00", "9:00", "R1"), ("B", "Tuesday", "8:00", "9:00", "R1"), ("A", "Mon", "8", "9", "R1")]
    reached = [figure(contagraph.run(study_of(rows, steps=n)), "Outbreak matrix").values[0, 1] > 0 for n in (1, 2)]
    assert reached == [False, True]


def test_a_change_holds_in_its_rooms_only():
    aired = study_of(CROSSING, changes=[{"time": 0, "set": {"lambda": 0}, "nodes": ["R2", "Hall"]}])
    matrix = figure(contagraph.run(aired), "Outbreak matrix").values
    assert matrix[0, 1] == 0
    assert matrix[0, 0] > 1 / 20


def test_a_walk_longer_than_the_break_is_noted():
    rows = [CROSSING[0], ("A", "Mon", "09:00", "10:00", "R2")]
    assert "Row 2" in contagraph.run(study_of(rows)).notes[0].text


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("A", "Monday", "08:30", "09:05", "R2"), "Row 5 .* clash with row 1"),
        (("A", "Mon", "11:00", "12:00", "R3"), "Row 5 .* no room “R3”"),
        (("A", "Mon", "11:00", "12:00", "Annex"), "Row 5 .* “Annex” cannot be reached from “R2”"),
        (("A", "Mon", "11:00", "10:00", "R1"), r"lessons\[4\].* not after its start"),
        (("A", "Mon", "8.5", "10:00", "R1"), "not a time of day"),
    ],
)
def test_faults_are_named_by_row(row, message):
    with pytest.raises(InputError, match=message):
        contagraph.run(study_of([*CROSSING, row]))


def test_a_missing_size_comes_with_its_fix():
    study = study_of(CROSSING, sizes={"A": 20})
    with pytest.raises(InputError, match="“B” has no size") as refusal:
        contagraph.run(study)
    assert contagraph.run(study.accepting(refusal.value.fix)).summary["mean_risk"] > 0


CLOCKWORK = {
    "S": {"on_infection": "E"},
    "E": {"days": 2, "next": {"I": 0.6, "A": 0.4}},
    "I": {"days": 3, "infectious": 1, "next": "R"},
    "A": {"days": 1, "infectious": 0.5, "next": "R"},
    "R": {},
}


def test_stages_follow_the_renewal_equation_and_their_slopes_are_true():
    study = study_of(CROSSING, disease={"stages": CLOCKWORK, "groups": {"B": {"S": {"susceptible": 2}}}}, steps=20)
    together, others = minutes_together(study, "Mon"), 20 - np.eye(2)

    def attack(rate):
        susceptible, new = 1 - np.eye(2) / 20, [np.zeros((2, 2))] * 4 + [np.eye(2) / 20]  # seeded × group
        for _ in range(20):
            by_stage = ((0.6 * sum(new[-5:-2]), 1), (0.4 * new[-3], 0.5))
            exposure = sum(share[:, None] * (1 - np.exp(-rate * together * factor)) for share, factor in by_stage)
            new.append(susceptible * (1 - ((1 - exposure) ** others).prod(axis=2) ** [1, 2]))
            susceptible = susceptible - new[-1]
        return 1 - susceptible

    school = SchoolWeek.checked(study.model, study.network)
    found = outbreaks(school, study.model, Job())
    assert found.attack == pytest.approx(attack(1e-4), abs=1e-12)
    by_rate = (attack(1.0001e-4) - attack(0.9999e-4)).mean() / 2e-8
    assert np.triu(found.slopes[0] * together).sum() == pytest.approx(by_rate, rel=1e-6)


def test_r0_sets_the_rate_or_is_refused_with_the_highest():
    keys = {"disease": {"stages": CLOCKWORK}, "lambda": None}
    dose = 120 * contagraph.run(study_of(CROSSING[::2], R0=4, **keys)).summary["lambda"]
    assert 19 * (1 - 0.6 * np.exp(-3 * dose) - 0.4 * np.exp(-0.5 * dose)) == pytest.approx(4)
    with pytest.raises(InputError, match="at most 19 people"):
        contagraph.run(study_of(CROSSING[::2], R0=25, **keys))


@pytest.mark.parametrize("keys", [{}, {"disease": "flu"}])
def test_the_headline_the_words_and_a_plan_once_applied_agree(keys):
    study = contagraph.load(examples.FOLDER / "timetable-small.json").with_model(keys | {"safer": True})
    result = contagraph.run(study)
    applied = contagraph.run(study.accepting(figure(result, "Safer timetable: the changes").buttons[0]))
    before, after = (each.summary["methods"]["condensed"]["attack_rate"] for each in (result, applied))
    assert after == pytest.approx(result.summary["safer"]["attack_rate"])
    assert after < before
    assert percent(before) in result.words[0]
    assert f"from {percent(before)} to {percent(after)}" in result.words[-1]


def test_the_immune_are_spared_and_are_no_cases():
    study = study_of(CROSSING[::2], disease={"stages": CLOCKWORK}, immune_share=0.9, **{"lambda": 1})
    attack_rate = contagraph.run(study).summary["methods"]["condensed"]["attack_rate"]
    assert attack_rate == pytest.approx((1 + 19 * 0.1) / 20, abs=1e-3)
