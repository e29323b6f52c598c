"""Judges groupings by each person's curves of the susceptible and the infectious."""

import numpy as np
from scipy import sparse

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import points
from contagraph.engine.grouping.equitable import coarsest
from contagraph.engine.grouping.judge import KEPT_VALUES, Judge
from contagraph.engine.models.contact.arrays.epidemic import Epidemic
from contagraph.engine.models.contact.arrays.record import frame_times
from contagraph.engine.models.contact.deterministic import microscopic
from contagraph.engine.models.contact.problem import ContactProblem
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


class ContactJudge(Judge):
    """It steps everyone once, as it is made, and keeps their curves. Each grouping then takes one condensed run."""

    def __init__(self, epidemic: Epidemic, job: Job) -> None:
        self.epidemic = epidemic
        self.job = job
        self.frames = frame_times(2 * len(epidemic), epidemic.steps, KEPT_VALUES).tolist()
        self.curves = self._curves(epidemic)
        self.pinned = np.zeros(len(epidemic), bool)
        contacts = sum(50_000 + 5 * phase.contacts.nnz for phase in epidemic.schedule.phases)
        # Each phase and each step has an overhead, however small the network.
        self.cost = self.curves.size + contacts + 3000 * epidemic.steps

    def squares(self, groups: Partition) -> Floats:
        groups = self.epidemic.alike_in_disease(groups)
        gaps = self._curves(self.epidemic.condensed(groups))[groups.labels]
        gaps -= self.curves
        return np.asarray(np.einsum("xk,xk->x", gaps, gaps) / gaps.shape[1])

    def spoken(self, error: float) -> str:
        return points(error)

    def exact(self) -> Partition:
        return exact_groups(self.epidemic, self.job)

    def elsewhere(self) -> "ContactJudge | None":
        """About as many cases, in people drawn among those who were least infected at the start."""
        infected, immune = self.epidemic.first.infected, self.epidemic.first.immune
        order = self.job.rng("elsewhere").permutation(np.flatnonzero((immune < 1) & (infected < 1)))
        if not infected.any() or not len(order):
            return None
        chosen = order[np.argsort(infected[order], kind="stable")[: max(1, round(infected.sum()))]]
        moved = np.zeros(len(infected))
        moved[chosen] = 1 - immune[chosen]
        return ContactJudge(self.epidemic.starting(moved, immune), self.job)

    def _curves(self, epidemic: Epidemic) -> Floats:
        curves = np.empty((len(self.frames), 2, len(epidemic)))
        kept = 0
        for step, state in enumerate(microscopic.states(epidemic)):
            if step == self.frames[kept]:
                curves[kept] = epidemic.compared(state)
                kept += 1
        return np.ascontiguousarray(curves.reshape(-1, len(epidemic)).T)


def judge(model: Contact, network: Network, job: Job) -> ContactJudge:
    return ContactJudge(ContactProblem(model, network, job).epidemic, job)


def exact_groups(epidemic: Epidemic, job: Job) -> Partition:
    """Equitable for every phase and every chance of infection at once: each has a random factor in one matrix."""
    rng = np.random.default_rng(0)
    size = len(epidemic)
    weights = sparse.csr_array((size, size))
    for phase in epidemic.distinct():
        levels, level = np.unique(phase.chance, return_inverse=True)
        factors = (rng.uniform(1, 2, len(levels)) * (levels > 0))[level]
        kinds = sparse.csr_array((factors, (np.arange(len(level)), phase.source)), shape=(len(level), size))
        weights = weights + phase.contacts @ kinds
    variant = epidemic.variant.astype(float)
    leaving = (chances for phase in epidemic.schedule.phases for chances in phase.leaving)
    return coarsest(weights, [*epidemic.start[1:], variant, *leaving], job)
