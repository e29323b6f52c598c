"""What the measures' hooks are made of: draws, appointments, sending someone home, and making a case known."""

import numpy as np

from contagraph.engine.base.arrays import kernel_part
from contagraph.engine.ensemble.draws import Bits, uniform
from contagraph.engine.models.contact.world import (
    FOR_MEASURE,
    FOR_ROUNDING,
    FOUND,
    KNOWN,
    SENT_HOME,
    Index,
    Record,
    Run,
    World,
    file_appointment,
    note_event,
    own_draw,
    stay_awake,
)


@kernel_part
def is_active(rule: Record, run: Run, step: int) -> bool:
    return bool(rule["start"] <= step < rule["end"] and run.score["known_before"] >= rule["after_cases"])


@kernel_part
def rule_draw(rule: Record, run: Run, person: Index, step: int) -> Bits:
    """Random bits of this measure for this person and step, which no other measure changes by coming or going."""
    return own_draw(run, person, FOR_MEASURE + rule["purpose"], step)


@kernel_part
def whole_steps(length: float, rule: Record, run: Run, person: Index, step: int) -> int:
    """A length rounded up or down by chance, so that its mean is kept."""
    whole = int(length)
    if whole < length and uniform(own_draw(run, person, FOR_ROUNDING + rule["purpose"], step)) < length - whole:
        return whole + 1
    return whole


@kernel_part
def due_after_delay(rule: Record, run: Run, person: Index, step: int) -> int:
    """The step that is the rule's `delay` later. It is rounded by a draw that no stay at home shares."""
    return step + whole_steps(rule["delay"], rule, run, person, step + run.steps)


@kernel_part
def make_appointment(rule: Record, world: World, run: Run, person: Index, step: int, due: int, detail: int) -> None:
    """At `due`, which may be this very step, the measure's `on_appointment` gets the person and the `detail` back."""
    file_appointment(world, run, person, step, due, rule["kind"], rule["row"], detail)


@kernel_part
def send_home(world: World, run: Run, person: Index, step: int, length: int) -> None:
    """A second reason to stay at home ends at the later of the two ends."""
    since = max(int(world.home_until[person]), step)
    until = min(step + length, run.steps)
    if until > since:
        world.home_until[person] = until
        run.score["absent_steps"] += run.open_steps[until] - run.open_steps[since]
        note_event(world, run, SENT_HOME, since, person, until)


@kernel_part
def stay_home(rule: Record, world: World, run: Run, person: Index, step: int) -> None:
    """For the rule's `length`."""
    send_home(world, run, person, step, whole_steps(rule["length"], rule, run, person, step))


@kernel_part
def find_case(world: World, run: Run, person: Index, step: int) -> None:
    """Someone who is infected becomes a known case, unless this infection is known already."""
    flags = np.uint64(world.people[person])
    if not flags & KNOWN:
        world.people[person] = flags | KNOWN
        note_event(world, run, FOUND, step, person, 0)
        add_known_case(world, run, person, step)


@kernel_part
def add_known_case(world: World, run: Run, person: Index, step: int) -> None:
    """Infected or not. Only `on_appointment` may add one: every measure's `on_known_case` follows upon that hook."""
    if run.score["known_cases"] == len(world.known):
        run.score["overflow"] = 1
        return
    case = world.known[run.score["known_cases"]]
    case["person"] = person
    case["step"] = step
    run.score["known_cases"] += 1
    stay_awake(run, step + 1)  # a measure may be waiting for this case
