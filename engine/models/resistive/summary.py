"""What a run of the resistive model means, in plain words."""

from collections.abc import Iterator

import numpy as np

from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import groups_and_singles, listed, number
from contagraph.engine.models.resistive.bounds import loose_groups
from contagraph.engine.models.resistive.potentials import Potentials
from contagraph.engine.results.result import Note

CONTRAST = 1e10
MOST_NAMES = 4


def words(found: Potentials, named_groups: int) -> Iterator[str]:
    problem, errors = found.problem, found.errors
    method = "microscopic" if "microscopic" in found.methods else "condensed"
    own = found.methods[method]
    grouped = found.methods.get("condensed", {})
    span = f"from {number(round(own['lowest'], 12))} to {number(round(own['highest'], 12))}"
    now = problem.times[len(found.potentials[method]) - 1]
    yield f"Potentials run {span}." if problem.steady else f"At time {number(now)}, temperatures run {span}."
    if "effective_resistance" in own:
        ends = _named(list(problem.model.fixed))
        if own["effective_resistance"] is None:
            yield f"No path joins {ends}, so no current flows between them."
        else:
            other = grouped.get("effective_resistance") if grouped is not own else None
            lowered = f", and {number(other)} with the groups wired together" if other else ""
            yield f"The resistance between {ends} is {number(own['effective_resistance'])}{lowered}."
    if not errors:
        return
    groups = groups_and_singles(errors["groups"], named_groups, "node", "nodes")
    if errors["exact"]:
        yield f"These {groups} are exact: they lose nothing."
        return
    yield f"In {groups}, a node is off by {number(errors['rms'])} typically and {number(errors['max'])} at worst."
    if problem.steady:
        yield f"The energy error is {number(errors['energy'])}, and its bound {number(errors['variance_bound'])}."


def notes(found: Potentials) -> Iterator[Note]:
    problem, model = found.problem, found.problem.model
    if unconnected := [problem.network.names[x] for x in np.flatnonzero(~problem.defined).tolist()]:
        yield Note(
            f"No path leads from {_named(unconnected)} to a fixed node, so no potential is defined there. "
            "The rest is solved.",
            Offer(f"Ground {unconnected[0]}", {"fixed": model.fixed | {unconnected[0]: 0}}),
        )
    if idle := [name for name, current in model.sources.items() if current and name in model.fixed]:
        yield Note(f"A source does nothing at a fixed node: {_named(idle)}.")
    if problem.steady and (model.initial or model.changes):
        unused = "Initial heat counts" if model.initial else "Changes in time count"
        yield Note(
            f"{unused} only in heat flow, and this is the steady state.", Offer("Let heat flow", {"duration": 10})
        )
    conductances = problem.circuit.conductance
    if len(conductances) and conductances.max() > CONTRAST * conductances.min():
        yield Note("The conductances differ over ten billion times, so rounding may have spoiled the potentials.")
    if problem.network.stepped:
        yield Note("The links of all steps are added up: conductances do not change from step to step.")
    if model.stiffen and not problem.steady:
        yield Note("Stiffening is worked out for the steady state only.")
    elif model.stiffen and len(loose := loose_groups(problem.epochs[0][1], found.groups)):
        names = _named([found.groups.names[k] for k in loose.tolist()])
        yield Note(f"Not connected by their own links: {names}. Stiffening cannot pull such a group together.")


def _named(names: list[str]) -> str:
    """The first few, and a count of the rest.

    >>> _named(list("abcdef"))
    '“a”, “b”, “c”, “d” and 2 more'
    """
    rest = [f"{len(names) - MOST_NAMES:,} more"] if len(names) > MOST_NAMES else []
    return listed([*(f"“{name}”" for name in names[:MOST_NAMES]), *rest])
