"""How far one method strays from another, and what Bourdin (2022) proves about it."""

from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.grouping.equitable import ROUNDING, unevenness
from contagraph.engine.models.contact.arrays.epidemic import Epidemic
from contagraph.engine.network.partition import Partition

SMALL = 0.1  # of steps × p × contacts, for the linear form of the bound
HUGE = 690  # the logarithm of about the largest number that can be written


class Gap:
    """The differences in each person's susceptible and infectious shares between two methods, taken step by step."""

    def __init__(self, people: int) -> None:
        self.sums = np.zeros(people)
        self.worst: list[float] = []  # of each step
        self.typical: list[float] = []

    def add(self, state: Floats, other: Floats) -> None:
        """Each is those two rows × people."""
        squares = np.square(state - other, dtype=float)
        self.worst.append(float(np.sqrt(squares.max())))
        self.typical.append(float(np.sqrt(squares.mean())))
        self.sums += squares[0]
        self.sums += squares[1]

    @property
    def squares(self) -> Floats:
        """Each person's mean squared difference."""
        return self.sums / (2 * len(self.worst))

    @property
    def max(self) -> float:
        return max(self.worst)

    @property
    def rms(self) -> float:
        return float(np.sqrt(self.squares.mean()))


class Bounds(NamedTuple):
    """Bounds on the largest error at each step t, where they are proved, and a sentence on what they are worth.

    With M the most contacts that anyone has and δ the groups' unevenness, they are ((1 + 2pM)ᵗ − 1) δ / M and 2tpδ.
    """

    proved: Floats | None
    linear: Floats | None
    verdict: str
    exact: bool = False


def bounds(epidemic: Epidemic, groups: Partition, measured: float) -> Bounds:
    steps = np.arange(epidemic.steps + 1.0)
    if not _alike(epidemic.start.T, groups):
        return Bounds(None, None, "No bound is proved here: it needs all members of a group to start alike.")
    if measured < 1e-9 and _equitable(epidemic, groups):
        verdict = "The groups are exact: all members of a group start alike and have the same contacts with each group."
        return Bounds(0 * steps, None, verdict, exact=True)
    if not epidemic.is_sir or epidemic.imports:
        return Bounds(None, None, "No bound is proved here: it needs plain SIR, with no cases from outside.")
    phases = epidemic.schedule.phases
    if len(phases) != 1 or not phases[0].plain or np.ptp(phases[0].recovery):
        return Bounds(None, None, "No bound is proved here: it needs one p, one γ, and links that never change.")
    contacts = phases[0].contacts
    p = float(phases[0].chance[0])
    most = float(contacts.sum(axis=1).max())
    uneven = unevenness(contacts, groups)
    formula = np.expm1(np.minimum(steps * np.log1p(2 * p * most), HUGE)) * (uneven / most if most else 0.0)
    empty = np.flatnonzero(formula >= 1)
    if np.abs(contacts.data - contacts.data.round()).max(initial=0) > ROUNDING:
        anyway = f" Its formula would pass 100% at step {empty[0]} anyway." if len(empty) else ""
        return Bounds(None, None, f"No bound is proved here: it needs whole numbers of contacts.{anyway}")
    verdict = f"The bound passes 100% at step {empty[0]}, and says nothing from there on." if len(empty) else ""
    if epidemic.steps * p * most <= SMALL:
        return Bounds(formula, 2 * steps * p * uneven, verdict or "The bound holds at every step.")
    return Bounds(formula, None, f"{verdict or 'The bound holds at every step.'} Its linear form needs a smaller p.")


def _alike(values: Floats, groups: Partition) -> bool:
    return bool(np.abs(groups.means(values)[groups.labels] - values).max() <= 1e-10)


def _equitable(epidemic: Epidemic, groups: Partition) -> bool:
    """With any numbers for the groups' infected, members would be exposed alike."""
    rng = np.random.default_rng(0)
    for phase in epidemic.distinct():
        infected = rng.uniform(0.1, 0.9, (len(groups), 3))[groups.labels[phase.source]]
        exposure = phase.contacts @ -np.log1p(-phase.chance[:, None] * infected)
        if not _alike(np.column_stack([exposure / (exposure.max() or 1), *phase.leaving]), groups):
            return False
    return True
