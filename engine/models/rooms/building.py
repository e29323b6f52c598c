"""The rooms model on its network, as arrays: who starts where, and the chances in force at each step."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Sparse
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.offer import Offer
from contagraph.engine.disease.changes import values_at
from contagraph.engine.disease.states import state_table
from contagraph.engine.disease.steps import Course
from contagraph.engine.models.rooms import movement
from contagraph.engine.models.rooms.settings import Rooms
from contagraph.engine.models.rooms.steps import StepChances
from contagraph.engine.models.staged import immune_stage
from contagraph.engine.network.network import Network
from contagraph.engine.network.per_node import per_node

MOST_UPDATES = 10**10


class Building:
    """All that the methods share: the disease's states, where each group starts, and how it moves.

    It is made once for a run, from a model whose R0 has been turned into λ, and refuses what is too large or cannot be
    walked. A place is one group in one room: group × rooms + room.
    """

    def __init__(self, model: Rooms, network: Network) -> None:
        self.model, self.network = model, network
        if not any(group.size for group in model.walkers):
            fix = Offer("Add some walkers", {"walkers": Rooms.starter(network).walkers})
            raise InputError("There are no walkers yet.", "model.walkers", fix)
        self.times = np.round(np.arange(model.steps + 1) * model.h, 12 - int(np.log10(model.h)))
        self.disease = model.disease_used()
        self.compartments, self.roles = self.disease.names, self.disease.roles
        self.course = Course.of(self.disease, model.steps_per_day)
        self.variants = self.disease.variants_of([group.name for group in model.walkers])
        self.states = state_table(self.course, self.variants, model.steps)
        first = str(self.disease.first_infected) if model.staged else self.roles.infectious[0]
        self.first_case = self.states.first_case(self.compartments.index(first))
        limits.at_most(
            len(self.times) * len(network) * max(len(self.compartments), 4),
            limits.KEPT_VALUES,
            "values (steps × rooms)",
        )
        size = len(model.walkers) * (len(network) * (len(self.states.stage) + len(model.walkers)) + len(network.source))
        limits.at_most(size, limits.KEPT_VALUES // 5, "values (groups × rooms × steps of illness)")
        limits.at_most(size * model.steps, MOST_UPDATES, "updates in a run (steps × groups × rooms × steps of illness)")
        self.stay = np.array([movement.shares(group, network) for group in model.walkers])
        tries = movement.proposals(network, model.self_loops)
        blocks = [movement.metropolis(tries, stay) for stay in self.stay]
        self.entry = self.stay.copy()  # where each group starts, as shares
        for group, stay, moves, entry in zip(model.walkers, self.stay, blocks, self.entry, strict=True):
            movement.check_connected(group, network, stay, moves)
            if group.start is not None:
                entry[:] = np.arange(len(network)) == network.index[group.start]
        self.metropolis = sparse.block_diag(blocks, format="csr")  # places × places, without the diagonal
        self.sizes = np.array([group.size for group in model.walkers], np.int64)
        self.infected = np.array([group.infected for group in model.walkers], np.int64)
        immune = np.round((self.sizes - self.infected) * (model.immune_share or 0)).astype(np.int64)
        self.starts = [(0, self.sizes - self.infected - immune), (self.first_case, self.infected)]  # state, people
        if stage := immune_stage(model.staged, model.immune_share):
            self.starts.append((self.states.first_state(stage), immune))
        self.values = {key: self._per_room(key) for key in ("lambda", "gamma")}
        self.speed = 1 / model.h if model.movement is None else model.movement
        self.values["movement"] = np.full(len(network), self.speed)

    def _per_room(self, key: str) -> Floats:
        return per_node(self.model.value(key), self.network, f"value of {key}", f"model.{key}", lambda v: {key: v})

    def values_at(self, time: float) -> dict[str, Floats]:
        """Each room's λ, γ and movement. A change that rounding puts just after a step still counts for it."""
        return values_at(time + 1e-9 * self.model.h, self.values, self.model.changes, self.network)

    def step_matrix(self, time: float) -> Sparse:
        """Q for all groups. A door is used at the slower speed of its two rooms, which keeps the shares of time."""
        speed = np.tile(self.values_at(time)["movement"], len(self.sizes))
        moves = self.metropolis.tocoo(copy=True)
        moves.data *= self.model.h * np.minimum(speed[moves.row], speed[moves.col])
        leaving = moves.sum(axis=1)
        if leaving.max() > 1 + 1e-12:
            raise self._too_fast(int(leaving.argmax()), leaving.max())
        matrix = (moves + sparse.diags_array(np.where(leaving < 1 - 1e-14, 1 - leaving, 0))).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def _too_fast(self, place: int, chance: float) -> InputError:
        fastest = 1 / (self.model.h * self.metropolis.sum(axis=1).max())
        # Rounded down to three digits, so that the speed that is offered is allowed.
        digit = 10.0 ** (math.floor(math.log10(fastest)) - 2)
        fastest = float(f"{math.floor(fastest / digit) * digit:.3g}")
        return InputError(
            f"The movement is too fast for steps of h = {self.model.h:g}: the chance of leaving "
            f"“{self.network.names[place % len(self.network)]}” would be {chance:.3g}, and that of staying negative. "
            f"Keep movement at or below {fastest:g}, or shorten h.",
            "model.movement",
            Offer(f"Slow down to {fastest:g}", {"movement": fastest}) if self.speed > fastest else None,
        )

    @cached_property
    def spans(self) -> list[tuple[int, int, StepChances]]:
        """The stretches of steps in which nothing is changed from outside."""
        steps, h = self.model.steps, self.model.h
        firsts = sorted({0, steps, *(math.ceil(min(change.time / h - 1e-9, steps)) for change in self.model.changes)})
        return [(first, last, self._chances(first * h)) for first, last in pairwise(firsts)]

    def pieces(self, work: int) -> Iterator[tuple[int, int, StepChances]]:
        """The spans, cut so that none takes long where one step is this much `work`."""
        length = max(1, 200_000 // work)
        for first, last, chances in self.spans:
            yield from ((start, min(start + length, last), chances) for start in range(first, last, length))

    def _chances(self, time: float) -> StepChances:
        values = self.values_at(time)
        matrix = self.step_matrix(time)
        h = self.model.h
        recovery = -np.expm1(-values["gamma"] * h) if self.model.disease == "SIR" else np.zeros(len(self.network))
        rooms = matrix.indices.astype(np.int64) % len(self.network)
        return StepChances(
            values["lambda"] * h, self.model.saturation, recovery, matrix.indptr.astype(np.int64), rooms, matrix.data
        )
