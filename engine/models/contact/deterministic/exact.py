"""The law of the random process itself: a probability for each of the 3ⁿ states of n people, in textbook SIR.

A state is a number whose digit of 3ˣ is person x's stage. A step has two halves. First each state's probability is
shared among the sets of people who can be infected from it, as numbers in base 4. Then each person in turn recovers or
not, which brings their digit back to base 3.
"""

from collections.abc import Iterator

import numpy as np

from contagraph.engine.base.arrays import Floats, kernel
from contagraph.engine.models.contact.arrays.epidemic import Epidemic, I, S
from contagraph.engine.models.contact.arrays.phases import Phase

NEW = 3  # a fourth state within a step: just infected, and so not yet able to recover


def states(epidemic: Epidemic) -> Iterator[Floats]:
    """Each person's chance of S, I and R at steps 0, 1, 2, …"""
    size = len(epidemic)
    law = np.ones(1)
    for person in epidemic.start.T:
        law = np.outer(person, law).ravel()  # person x is the digit of 3ˣ
    yield epidemic.start
    halfway = np.empty(4**size)
    escapes: dict[Phase, Floats] = {}
    for phase in epidemic:
        if phase not in escapes:
            escapes[phase] = np.exp(-phase.hazards().toarray())
        halfway[:] = 0
        _infect(law, escapes[phase], np.exp(-epidemic.imports), halfway)
        for person in reversed(range(size)):
            epidemic.check()
            _recover(halfway, 3 ** (size - 1 - person), 4**person, phase.recovery[person])
        law = halfway[: 3**size].copy()
        yield _marginals(law, size)


def _marginals(law: Floats, size: int) -> Floats:
    state = np.empty((3, size))
    for person in reversed(range(size)):
        rows = law.reshape(3, -1)
        state[:, person], law = rows.sum(axis=1), rows.sum(axis=0)
    return state


@kernel
def _infect(law: Floats, escape: Floats, escape_imports: float, halfway: Floats) -> None:
    """Share each state's probability among the sets of people who can be infected from it, in base 4.

    `escape[y, x]` is the chance that an infected y does not infect x in this step.
    """
    size = len(escape)
    digits = np.empty(size, np.int64)
    places = np.empty(2**size, np.int64)  # the states that can follow, and their chances
    chances = np.empty(2**size)
    for state in range(len(law)):
        if not law[state]:
            continue
        rest = state
        places[0] = 0
        chances[0] = law[state]
        outcomes = 1
        for x in range(size):
            rest, digits[x] = divmod(rest, 3)
            places[0] += digits[x] << 2 * x
        for x in range(size):
            safe = 1.0
            if digits[x] == S:
                safe = escape_imports
                for y in range(size):
                    safe *= escape[y, x] if digits[y] == I else 1.0
            if safe < 1:
                for k in range(outcomes):
                    places[outcomes + k] = places[k] + (NEW << 2 * x)
                    chances[outcomes + k] = chances[k] * (1 - safe)
                    chances[k] *= safe
                outcomes *= 2
        for k in range(outcomes):
            halfway[places[k]] = chances[k]


@kernel
def _recover(law: Floats, above: int, below: int, gamma: float) -> None:
    """Turn one person's digit from base 4 back into base 3, in place."""
    for block in range(above):
        old, new = law[4 * block * below :], law[3 * block * below :]
        for k in range(below):
            s = old[k]
            i = old[below + k]
            r = old[2 * below + k]
            fresh = old[3 * below + k]
            new[k] = s
            new[below + k] = (1 - gamma) * i + fresh
            new[2 * below + k] = r + gamma * i
