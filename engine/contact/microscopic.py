"""The deterministic model: Bourdin's (38) on people, and (36) on a condensed epidemic."""

from collections.abc import Iterator

import numpy as np

from contagraph.engine.arrays import Floats
from contagraph.engine.contact.epidemic import Epidemic


def states(epidemic: Epidemic) -> Iterator[Floats]:
    """S, I, R × people at steps 0, 1, 2, … The one array is overwritten by each step."""
    state = epidemic.start.copy()
    susceptible, infected, recovered = state
    yield state
    for phase in epidemic:
        with np.errstate(divide="ignore"):
            escape = np.log1p(-np.minimum(phase.chance * infected[phase.source], 1))
        caught = -susceptible * np.expm1(phase.contacts @ escape)
        healed = phase.gamma * infected
        susceptible -= caught
        infected += caught - healed
        recovered += healed
        yield state
