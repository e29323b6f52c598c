"""The model without chance: each row holds a share in every state of the disease (Bourdin 2022, for SIR).

In a step, the share of x in a stage with susceptibility s escapes infection with chance

    Π_y (1 − A_y)^(s K_xy) × exp(−s × imports),        A_y = Σ_k P_yk (1 − (1 − p)^i_k)

where P_yk is y's share in stage k, and i_k that stage's infectiousness. Those who escape move along the disease's
Markov chain. For SIR this is S' = S Π (1 − p I)^K and I' = (1 − γ) I + S − S'. On groups it is the condensed model.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from contagraph.engine.base.arrays import Floats, Ints, Sparse
from contagraph.engine.disease.steps import Chain, Course
from contagraph.engine.models.contact.arrays.epidemic import EVER, Epidemic
from contagraph.engine.models.contact.arrays.phases import Phase, hazard_of
from contagraph.engine.models.contact.deterministic import compiled_sir

COMPILED_FROM = 50_000  # contacts in a step. Below it SciPy is quick enough, and nothing has to be compiled first


def states(epidemic: Epidemic) -> Iterator[Floats]:
    """(stages, then EVER) × rows at steps 0, 1, 2, … The one array is overwritten by each step."""
    if epidemic.is_sir and any(phase.contacts.nnz >= COMPILED_FROM for phase in epidemic.schedule.phases):
        yield from compiled_sir.states(epidemic)
        return
    step = Stepper(epidemic)
    disease = epidemic.course.disease
    shown = np.empty((len(disease.names) + 1, len(epidemic)))
    shown[EVER] = epidemic.first.infected
    state = epidemic.start.copy()
    # Where people can be infected twice, those who never were are followed on their own.
    untouched = epidemic.first.never_infected(epidemic.chain) if disease.reinfects else None

    shown[:EVER] = step.by_stage(state)
    yield shown
    for phase in epidemic:
        log_escape = step.log_escape(phase, shown)
        caught = step.advance(phase, state, log_escape)
        shown[EVER] += caught if untouched is None else step.advance(phase, untouched, log_escape, drop_caught=True)
        shown[:EVER] = step.by_stage(state)
        yield shown


class _Infection(NamedTuple):
    states: slice  # of a stage that can be infected
    susceptibility: float
    entry: int  # the state that an infection leads to


class _MemorylessEnd(NamedTuple):
    states: slice
    row: int  # of Phase.leaving
    branches: list[tuple[int, float]]  # each state that follows, and its share


class _Moves(NamedTuple):
    """The ways from state to state in one variant of the disease."""

    rows: Ints | slice  # those that have this variant
    infections: list[_Infection]
    memoryless: list[_MemorylessEnd]  # these stand apart, since `changes` may set their chance person by person
    timed: Sparse | None  # to × from: the chain's moves out of the stages whose length has a law, if there are any

    @classmethod
    def of(cls, course: Course, chain: Chain, variant: int, rows: Ints | slice) -> Self:
        laws, first = course.laws[variant], chain.first.tolist()
        states = [slice(*ends) for ends in pairwise(first)]
        infections = [
            _Infection(states[stage], float(factor), first[course.on_infection[variant, stage]])
            for stage, factor in enumerate(course.susceptible[variant])
            if factor
        ]
        memoryless = []
        for row, stage in enumerate(course.memoryless):
            if laws[stage].leaving:
                branches = [
                    (first[k], float(share)) for k, share in enumerate(course.branches[variant, stage]) if share
                ]
                memoryless.append(_MemorylessEnd(states[stage], row, branches))
        has_law = np.array([len(law.chances) > 0 for law in laws], float)[chain.stage]
        if not has_law.any():
            return cls(rows, infections, memoryless, None)
        moves = sparse.diags_array(has_law) @ chain.matrix(course, variant) + sparse.diags_array(1 - has_law)
        return cls(rows, infections, memoryless, moves.T.tocsr())


class Stepper:
    """One step, for a state of chain states × rows."""

    def __init__(self, epidemic: Epidemic) -> None:
        self.epidemic = epidemic
        course, chain = epidemic.course, epidemic.chain
        self._infectious = np.flatnonzero(course.infectious.any(axis=0))
        self._chances = lru_cache(8)(self._chances_by_stage)
        self._sums = None  # where each stage is one state, nothing has to be added up
        if len(chain.stage) > len(course.disease.names):
            self._sums = sparse.csr_array((np.ones(len(chain.stage)), (chain.stage, np.arange(len(chain.stage)))))
        variants = np.unique(epidemic.variant).tolist() if len(course.laws) > 1 else [0]
        self._moves = [
            _Moves.of(course, chain, k, np.flatnonzero(epidemic.variant == k) if len(variants) > 1 else slice(None))
            for k in variants
        ]

    def by_stage(self, state: Floats) -> Floats:
        return state if self._sums is None else np.asarray(self._sums @ state)

    def log_escape(self, phase: Phase, by_stage: Floats) -> Floats:
        """Of each row, for a susceptibility of 1."""
        columns = slice(None) if phase.plain else phase.source
        passing = np.zeros(len(phase.source))
        for stage, chance in zip(self._infectious, self._chances(phase), strict=True):
            passing -= chance * by_stage[stage, columns]
        with np.errstate(divide="ignore"):
            np.log1p(np.maximum(passing, -1, out=passing), out=passing)
        total = phase.contacts @ passing
        return np.asarray(total - self.epidemic.imports if self.epidemic.imports else total)

    def advance(self, phase: Phase, state: Floats, log_escape: Floats, drop_caught: bool = False) -> Floats:
        """Changes `state`, and returns the share of each row that was infected.

        The infected leave first, since an infection wins over the end of a stage. All who leave a stage arrive only at
        the end, so nobody moves twice in a step.
        """
        all_caught = np.zeros(len(log_escape))
        for rows, infections, memoryless, timed in self._moves:
            own = state[:, rows]
            arrivals = []
            for states, susceptibility, entry in infections:
                caught = _take(own[states], -np.expm1(susceptibility * log_escape[rows]))
                all_caught[rows] += caught
                if not drop_caught:
                    arrivals.append((entry, caught))
            for states, row, branches in memoryless:
                left = _take(own[states], phase.leaving[row, rows])
                arrivals += [(entry, share * left) for entry, share in branches]
            if timed is not None:
                own = timed @ own
            for entry, arriving in arrivals:
                own[entry] += arriving
            state[:, rows] = own
        return all_caught

    def _chances_by_stage(self, phase: Phase) -> Floats:
        """1 − (1 − p)^i, as infectious stages × the phase's columns. For i = 1 it is p, to the last digit."""
        factors = self.epidemic.course.infectious[:, self._infectious][self.epidemic.variant[phase.source]].T
        return np.where(factors == 1, phase.chance, -np.expm1(-factors * hazard_of(phase.chance)))


def _take(stage: Floats, chance: Floats) -> Floats:
    """Remove that share from each state of a stage, in place. Gives what was taken from each row."""
    taken = stage * chance
    stage -= taken
    return np.asarray(taken[0] if len(taken) == 1 else taken.sum(axis=0))
