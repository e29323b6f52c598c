"""Dynamic message passing (Karrer and Newman 2010; Lokhov et al. 2014). It is exact on trees.

Along each link y → x, in a world where x infects nobody: `withheld` is the chance that y has not yet passed the disease
to x, `pending` that y is infected and has not yet passed it, and `healthy` that y is still susceptible. In a step,

    withheld' = withheld − c × pending                 c is the link's chance of infection
    healthy' = S_y(0) × Π withheld'               over the links into y, but for that from x
    pending' = (1 − c)(1 − γ) pending + healthy − healthy'
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints, kernel
from contagraph.engine.models.contact.arrays.epidemic import Epidemic, I, R, S
from contagraph.engine.models.contact.arrays.phases import Phase


def states(epidemic: Epidemic) -> Iterator[Floats]:
    """S, I, R × people at steps 0, 1, 2, … The one array is overwritten by each step."""
    size, start = len(epidemic), epidemic.start
    links = {phase: _links(phase, size) for phase in epidemic.distinct()}
    keys = np.sort(np.concatenate([np.zeros(0, np.int64), *(keys for keys, _ in links.values())]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    target, source = np.divmod(keys, size)
    first = np.searchsorted(target, np.arange(size + 1))
    back = np.searchsorted(keys, source * size + target).clip(max=len(keys) - 1)
    back[keys[back] != source * size + target] = -1

    @lru_cache(8)
    def chances(phase: Phase) -> Floats:
        spread = np.zeros(len(keys))
        spread[np.searchsorted(keys, links[phase][0])] = links[phase][1]
        return spread

    messages = np.array([np.ones(len(keys)), start[I, source], start[S, source], np.empty(len(keys))])
    state = start.copy()
    yield state
    for step, phase in enumerate(epidemic, 1):
        unimported = start[S] * np.exp(-epidemic.imports * step)
        _advance(first, source, back, chances(phase), phase.recovery, unimported, messages, state)
        yield state


def _links(phase: Phase, size: int) -> tuple[Ints, Floats]:
    hazards = phase.hazards().T.tocsr().tocoo()
    return hazards.row.astype(np.int64) * size + hazards.col, -np.expm1(-hazards.data)


@kernel
def _advance(
    first: Ints, source: Ints, back: Ints, chance: Floats, gamma: Floats, start: Floats, messages: Floats, state: Floats
) -> None:
    """Links are sorted by their target x, from `first[x]` on. `back` is each one's reverse, or −1."""
    withheld = messages[0]
    pending = messages[1]
    healthy = messages[2]
    others = messages[3]
    for x in range(len(start)):
        # Products from both ends leave each link out in turn, with no division by a `withheld` of 0.
        product = start[x]
        for link in range(first[x], first[x + 1]):
            withheld[link] = max(withheld[link] - chance[link] * pending[link], 0.0)
            others[link] = product
            product *= withheld[link]
        after = 1.0
        for link in range(first[x + 1] - 1, first[x] - 1, -1):
            others[link] *= after
            after *= withheld[link]
        healed = gamma[x] * state[I, x]
        state[I, x] += state[S, x] - product - healed
        state[S, x] = product
        state[R, x] += healed
    for link, y in enumerate(source):
        now = others[back[link]] if back[link] >= 0 else state[S, y]
        pending[link] = (1 - chance[link]) * (1 - gamma[y]) * pending[link] + healthy[link] - now
        healthy[link] = now
