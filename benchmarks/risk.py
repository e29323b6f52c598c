"""Risk and dangerosity of 2,000 people, beside one plain SciPy run for each."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import Row, timed
from microscopic import GAMMA, STEPS, P, networks, plain

from contagraph.engine.base.job import Job
from contagraph.engine.models.contact.problem import ContactProblem
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.models.contact.spreaders import risk

SIZE = 2000


def batched(network, threads):
    job = Job(workers=threads)
    epidemic = ContactProblem(Contact.parse({"p": P, "gamma": GAMMA, "steps": STEPS}), network, job).epidemic
    return risk.assess(risk.without_chance("microscopic", epidemic), None, network.partition, job)


def one_by_one(network):
    matrix = network.matrix()
    return np.array([1 - plain(matrix, first) for first in np.eye(SIZE)])


def rows() -> Iterator[Row]:
    for name, network in networks(SIZE):
        theirs, ever = timed(partial(one_by_one, network), 1)
        for threads, words in (1, "one thread"), (2, "two threads"):
            ours, found = timed(partial(batched, network, threads), 2)
            gap = max(np.abs(found.risk - ever.mean(axis=0)).max(), np.abs(found.dangerosity - ever.mean(axis=1)).max())
            work = f"Risk, 2,000 people, {name}, {words}"
            yield Row(work, ours, "one run for each", theirs, 5, gap < 1e-9, f"within {gap:.0e}")
