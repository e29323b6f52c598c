"""The disease and the start, laid out for the kernel. A state is a stage as one variant of the disease has it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.disease.disease import reachable
from contagraph.engine.disease.steps import Course
from contagraph.engine.ensemble.draws import choice_table
from contagraph.engine.models.contact.arrays.first_cases import Chances, DrawnAnew
from contagraph.engine.models.contact.world import EVER, IMMUNE, LOOK_AHEAD, Records, first_states, record_type

STATE_RULES = record_type(
    stage="u4",
    susceptibility="f4",  # as a share of the largest
    interval="f8",  # the mean steps between attempts, on a link of hazard 1; 0 for a state that does not infect
    mean_wait="f8",  # a memoryless state lasts 1 + ⌊this × an exponential draw⌋ steps
    first_length="u4",  # its list of lengths, in States.choices; the list is empty for a memoryless state
    lengths="u4",
    first_branch="u4",  # its list of next states; the list is empty for a state that never ends
    branches="u4",
    on_infection="u4",
    look_ahead="i4",  # how many steps of it are drawn at a time
    eventful="u1",  # it ends, or infects
    ill="i1",
    infected="i1",
    symptoms="u1",
    can_be_cut_short="u1",  # by an infection or a vaccine
)
# Someone starts in the first of their options that a uniform draw is below, and with none in the first stage.
SEED = record_type(person="u4", first_option="u4", chance="f8")
OPTION = record_type(below="f8", steps="i4", stage="u2", flag="u2")
DRAWN_ANEW = record_type(count="i8", stage="u2", flag="u2")  # stage 0 is wherever an infection leads


class States(NamedTuple):
    rules: Records
    choices: Ints  # a choice_table of lengths and of next states
    first: Ints  # each person's first stage. The others follow it in order
    first_stage_matters: bool  # it ends by itself, infects or shows: so even those who start in it must enter it
    any_end_cut_short: bool  # some stage that ends or infects can be cut short: so World.episode is kept
    # Where `changes` set the chance γ of leaving the memoryless stage: −log(1 − γ) as spans × people, and their ends.
    recovery: Floats
    recovery_ends: Ints


class Seeds(NamedTuple):
    people: Records
    options: Records
    drawn_anew: Records


def lay_states(course: Course, variant: Ints, envelope: float, recovery: list[tuple[int, Floats]]) -> States:
    """Attempts are made `envelope` times as often as on an ordinary day to an ordinary person, and then thinned."""
    variants, stages = course.infectious.shape
    names, roles = course.disease.names, course.disease.roles
    laws = [law for of_variant in course.laws for law in of_variant]
    first_state = np.repeat(np.arange(variants) * stages, stages)
    infectious = course.infectious.ravel() * envelope
    branches = course.branches.reshape(-1, stages)

    rules = np.zeros(variants * stages, STATE_RULES)
    rules["stage"] = np.tile(np.arange(stages), variants)
    rules["susceptibility"] = course.susceptible.ravel() / (course.susceptible.max() or 1)
    rules["interval"] = np.divide(1, infectious, out=np.zeros(len(rules)), where=infectious > 0)
    with np.errstate(divide="ignore"):
        rules["mean_wait"] = 1 / np.abs(np.log1p([-law.leaving for law in laws]))
    rules["on_infection"] = first_state + course.on_infection.ravel()
    rules["ill"] = course.infectious.ravel() > 0
    rules["infected"] = np.tile(np.isin(names, roles.infected), variants)
    rules["symptoms"] = course.symptoms.ravel()
    rules["can_be_cut_short"] = (course.susceptible.ravel() > 0) | (rules["stage"] == 0)
    rules["look_ahead"] = np.where(rules["can_be_cut_short"] & (infectious > 0), 1, LOOK_AHEAD - 1)

    lists = [(np.flatnonzero(law.chances) + 1, law.chances[law.chances > 0]) for law in laws]
    lists += [
        (first + np.flatnonzero(shares), shares[shares > 0])
        for first, shares in zip(first_state, branches, strict=True)
    ]
    sizes = np.array([len(values) for values, _ in lists])
    starts = np.append(0, np.cumsum(sizes))
    rules["first_length"], rules["first_branch"] = starts[:-1].reshape(2, -1)
    rules["lengths"], rules["branches"] = sizes.reshape(2, -1)
    values, weights = (np.concatenate(column) for column in zip(*lists, strict=True))

    eventful = rules["eventful"] = (rules["branches"] > 0) | (infectious > 0)
    with np.errstate(divide="ignore"):
        hazards = -np.log1p(-np.array([chances for _, chances in recovery]).reshape(-1, len(variant)))
    return States(
        rules,
        choice_table(starts, values, weights),
        first_states(course, variant),
        first_stage_matters=bool((eventful | rules["symptoms"])[rules["stage"] == 0].any()),
        any_end_cut_short=bool((eventful & rules["can_be_cut_short"]).any()),
        recovery=np.abs(hazards),
        recovery_ends=np.array([end for end, _ in recovery], np.int64),
    )


def stages_repeat(course: Course) -> bool:
    """Whether someone can enter the same stage twice."""
    transitions = course.disease.transitions
    return any(before in reachable([after], transitions) for before, after in transitions)


def lay_seeds(chances: Chances, drawn_anew: Sequence[DrawnAnew]) -> Seeds:
    order = np.argsort(chances.person, kind="stable")
    people, starts, counts = np.unique(chances.person[order], return_index=True, return_counts=True)
    options = np.zeros(len(order), OPTION)
    options["below"] = chances.chance[order]
    for later in range(1, counts.max(initial=0)):
        rows = starts[counts > later] + later
        options["below"][rows] += options["below"][rows - 1]
    options["steps"] = chances.steps_left[order]
    options["stage"] = chances.stage[order]
    options["flag"] = np.where(chances.infected[order], EVER, IMMUNE)
    seeds = np.zeros(len(people), SEED)
    seeds["person"] = people
    seeds["first_option"] = starts
    seeds["chance"] = options["below"][starts + counts - 1]
    drawn = [(each.people, each.stage, EVER if each.infected else IMMUNE) for each in drawn_anew]
    return Seeds(seeds, options, np.array(drawn, DRAWN_ANEW))
