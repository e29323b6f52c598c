"""Risk and dangerosity of 2,000 people on one thread, beside one plain SciPy run for each."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import Row, timed
from microscopic import GAMMA, STEPS, P, networks, plain

from contagraph.engine.contact import risk
from contagraph.engine.contact.epidemic import prepare
from contagraph.engine.contact.model import Contact
from contagraph.engine.job import Job

SIZE = 2000


def batched(network):
    job = Job(workers=1)
    epidemic = prepare(Contact.parse({"p": P, "gamma": GAMMA, "steps": STEPS}), network, job)
    return risk.assess("microscopic", epidemic, 0, None, network.partition, job)


def one_by_one(network):
    matrix = network.matrix()
    return np.array([1 - plain(matrix, first) for first in np.eye(SIZE)])


def rows() -> Iterator[Row]:
    for name, network in networks(SIZE):
        ours, found = timed(partial(batched, network), 2)
        theirs, ever = timed(partial(one_by_one, network), 1)
        gap = max(np.abs(found.risk - ever.mean(axis=0)).max(), np.abs(found.dangerosity - ever.mean(axis=1)).max())
        yield Row(f"Risk, 2,000 people, {name}", ours, "one run for each", theirs, 5, gap < 1e-9, f"within {gap:.0e}")
