import numpy as np
import pytest

from contagraph import InputError
from contagraph.engine.disease.named import named_diseases, preset_called
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.disease.steps import Course

# Saved studies name these diseases, so a change here changes their results.
# For each stage: its mean days, their standard deviation, how contagious it is, and where it leads.
RELEASED = {
    "influenza": (
        1.8,
        {
            "E": (1, 0, 0, {"P": 0.67, "A": 0.33}),
            "P": (1, 0, 0.5, "I"),
            "I": (2.5, 1, 1, "R"),
            "A": (3.5, 1, 0.5, "R"),
        },
    ),
    "covid-19": (
        4.2,
        {"E": (2, 0.8, 0, {"P": 0.6, "A": 0.4}), "P": (1.5, 0, 2, "I"), "I": (3.5, 2, 1, "R"), "A": (5, 2, 0.4, "R")},
    ),
    "measles": (15, {"E": (10, 2.5, 0, "P"), "P": (4, 0, 1, "I"), "I": (4, 0, 0.3, "R")}),
    "chickenpox": (7.5, {"E": (12.5, 2, 0, "P"), "P": (2, 0, 1, "I"), "I": (5, 1, 0.3, "R")}),
    "norovirus": (
        2.4,
        {
            "E": (1.35, 0.4, 0, {"I": 0.68, "A": 0.32}),
            "I": (1.8, 0.6, 1, "C"),
            "C": (2, 0, 0.25, "R"),
            "A": (3.8, 1, 0.25, "R"),
        },
    ),
    "whooping cough": (5.5, {"E": (9, 3, 0, "P"), "P": (10, 3, 1, "I"), "I": (21, 5, 0.5, "R")}),
    "mumps": (
        5.5,
        {"E": (15, 2.5, 0, {"P": 0.8, "A": 0.2}), "P": (2, 0, 1, "I"), "I": (5, 0, 0.5, "R"), "A": (7, 0, 0.3, "R")},
    ),
}
# From the papers in each disease's evidence: the days until it shows, and from one case to the next.
PUBLISHED = {
    "influenza": (1.9, 3.4),
    "covid-19": (3.49, (2.99 + 6.84) / 2),
    "measles": (14, 11.7),
    "chickenpox": (15, 14.0),
    "norovirus": (32.8 / 24, 3.6),
    "whooping cough": (8.5 + 10.5, 22.8),
    "mumps": (17, 18.0),
}


def incubation_and_generation_time(course):
    """Follow one infection day by day. Whoever it infects on day t starts their own on day t + 1."""
    days = np.arange(200)
    chain = course.chain(len(days))
    moves = chain.matrix(course, 0).toarray()
    states = [np.eye(len(moves))[chain.first[course.on_infection[0, 0]]]]
    for _ in days[1:]:
        states.append(states[-1] @ moves)
    onsets = np.array(states)[:, chain.first[course.symptoms[0].argmax()]]
    infectiousness = np.array(states) @ course.infectious[0, chain.stage]
    return np.average(days, weights=onsets), np.average(days + 1, weights=infectiousness)


@pytest.mark.parametrize("preset", named_diseases())
def test_a_released_disease_never_changes(preset):
    disease = StagedDisease.parse(preset)
    timed = {
        name: (stage.length.mean, stage.length.sd, stage.infectious, stage.next)
        for name, stage in disease.common.items()
        if stage.length
    }
    assert (disease.named.R0, timed) == RELEASED[preset]
    assert (disease.roles.susceptible, disease.first_infected, disease.roles.symptomatic) == (("S",), "E", ("I",))


@pytest.mark.parametrize("preset", named_diseases())
def test_at_one_step_a_day_it_keeps_the_published_times(preset):
    course = Course.of(StagedDisease.parse(preset))
    incubation, generation = incubation_and_generation_time(course)
    assert not list(course.lengthened())
    assert incubation == pytest.approx(PUBLISHED[preset][0], rel=0.06)
    assert generation == pytest.approx(PUBLISHED[preset][1], rel=0.15)
    (stated,) = (e.used for e in named_diseases()[preset].evidence if e.what == "Days from one infection to the next")
    assert generation == pytest.approx(float(stated.split(",")[0]), abs=0.06)


@pytest.mark.parametrize("preset", named_diseases())
def test_the_evidence_states_the_numbers_in_use(preset):
    disease = named_diseases()[preset]
    used = {entry.what: entry.used for entry in disease.evidence}
    low, high = disease.R0_range
    assert low < disease.R0 < high
    assert used["People that one case infects (R₀)"].startswith(f"{disease.R0:g}, from {low:g} to {high:g}")
    assert used["Days at home"].startswith(f"{disease.stay_home:g}")
    for entry in disease.evidence:
        assert "checked against" in entry.checked.lower() or (entry.checked, entry.source) == ("Assumed.", None)
        assert (entry.source is None) == (entry.citation is None)
        assert entry.citation is None or entry.source.startswith(entry.citation.split()[0])


def test_every_name_leads_to_its_own_disease():
    for preset, disease in named_diseases().items():
        assert {preset_called(word.upper()) for word in (disease.name, *disease.aliases)} == {preset}
    words = ["flu", "Covid 19", "sars-cov-2", "chicken pox", "varicella", "pertussis"]
    found = ["influenza", "covid-19", "covid-19", "chickenpox", "chickenpox", "whooping cough"]
    assert list(map(preset_called, words)) == found


def test_a_number_for_a_disease_is_refused_in_words():
    with pytest.raises(InputError, match="no disease “19”"):
        StagedDisease.parse({"preset": 19})
