"""Random runs of a disease in stages among many people, where an event for each part of each chain would take long.

A step of length h is split (Strang 1968): h/2 of progress through the stages, h of infection and travel alone, then
h/2 of progress again. Progress is exact however many parts it passes: with Q the rates per head between the parts,
those in a part spread over the others by a multinomial draw with the chances exp(Q h/2). The error is of order h².
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from contagraph.engine.base.arrays import Floats, Ints, kernel
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.models.communities.gillespie import RandomRun, move_people, record_state, simulate
from contagraph.engine.models.communities.settings import DAYS_IN
from contagraph.engine.models.communities.towns import towns_chains
from contagraph.engine.network.network import Network
from contagraph.engine.ode.rates import Equations

STEPS_IN_A_STAGE = 8  # in the mean length of the shortest infected one
FEW = 10  # up to so many people are drawn one by one


class HalfStep(NamedTuple):
    """Half a step of progress. The arrays are variants × parts × the parts reached, with the likeliest first."""

    variant: Ints  # of each node
    targets: Ints
    chances: Floats


class Splitting:
    """Takes the place of `gillespie.simulate` for all runs of a study.

    It holds Q for each variant of the disease, and keeps exp(Q h/2) for each length of step that has come up.
    """

    def __init__(self, disease: StagedDisease, unit: str, network: Network) -> None:
        scheme, values, self.infections = towns_chains(disease, unit)
        self.variant = disease.variant_of(network)
        self.rates = np.zeros((len(disease.variants), len(scheme.compartments), len(scheme.compartments)))  # Q
        for source, target, key in scheme.flows[self.infections :]:
            a = scheme.compartments.index(str(source))
            b = scheme.compartments.index(str(target))
            self.rates[:, a, b] += values[key]
            self.rates[:, a, a] -= values[key]
        lengths = (variant[name].length for variant in disease.variants for name in disease.roles.infected)
        shortest = min((length.mean for length in lengths if length), default=math.inf)
        self.longest_step = shortest / DAYS_IN[unit] / STEPS_IN_A_STAGE
        self._halves: dict[float, HalfStep] = {}

    def without_progress(self, equations: Equations) -> Equations:
        """Infections come first among the flows, and so do the instructions that work out their rates."""
        flows = equations.flows[: self.infections]
        return equations._replace(flows=flows, code=equations.code[equations.code[:, 1] <= flows[:, 2].max(initial=0)])

    def advance(
        self, eq: Equations, run: RandomRun, rng: np.random.Generator, t: float, end: float, most: int
    ) -> float:
        """As `simulate`, for equations `without_progress`, in at `most` so many steps."""
        until = min(end, run.times[run.filled[0]], t + most * self.longest_step)
        steps = max(1, math.ceil((until - t) / self.longest_step - 1e-9))
        half = float(f"{(until - t) / steps / 2:.9g}")  # rounded, so that equal steps find their chances again
        if half not in self._halves:
            chances = np.maximum(expm(self.rates * half), 0)
            targets = np.argsort(-chances, axis=2)
            self._halves[half] = HalfStep(self.variant, targets, np.take_along_axis(chances, targets, 2))
        reached = _split_steps(eq, run._replace(times=_NEVER, filled=_FIRST), self._halves[half], rng, t, until, steps)
        if reached >= run.times[run.filled[0]]:
            record_state(run)
        return reached


# Output times for `simulate` within a step, where none may fall.
_NEVER = np.array([np.inf])
_FIRST = np.zeros(1, np.int64)


@kernel
def _split_steps(
    eq: Equations, run: RandomRun, progress: HalfStep, rng: np.random.Generator, t: float, end: float, steps: int
) -> float:
    """From `t` to `end` in equal steps. Returns `end`, or NaN where the rates are too large to follow."""
    for left in range(steps, 0, -1):
        stop = end - (end - t) * (left - 1) / left
        _progress(run, progress, rng)
        t = simulate(eq, run, rng, t, stop, np.inf, 1_000_000)
        if not t >= stop:
            return np.nan
        _progress(run, progress, rng)
    return t


@kernel
def _progress(run: RandomRun, progress: HalfStep, rng: np.random.Generator) -> None:
    """Half a step of progress: spread the people of each part over the parts that they reach.

    The multinomial draw is one binomial after another, each with its share of the chance that is `left`. The likeliest
    parts come first, so the people are soon used up.
    """
    variant, targets, chances = progress
    before = run.state.copy()
    nodes = len(variant)
    parts = chances.shape[1]
    for part in range(parts):
        for node in range(nodes):
            people = before[part * nodes + node]
            if not people:
                continue
            v = variant[node]
            left = 1.0
            for k in range(parts):
                chance = chances[v, part, k] / left if chances[v, part, k] < left else 1.0
                if chance == 1:
                    moved = people
                elif people > FEW:
                    moved = float(rng.binomial(np.int64(people), chance))
                else:
                    moved = 0.0
                    for _ in range(int(people)):
                        moved += rng.random() < chance
                if moved and targets[v, part, k] != part:
                    move_people(run, part, targets[v, part, k], node, moved)
                people = people - moved
                left = left - chances[v, part, k]
                if not people:
                    break
