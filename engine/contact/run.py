"""Runs the methods of a contact study."""

from collections.abc import Iterator

import numpy as np

from contagraph.engine.contact import microscopic
from contagraph.engine.contact.epidemic import prepare
from contagraph.engine.contact.model import Contact
from contagraph.engine.contact.record import Plan, Recorder
from contagraph.engine.job import Job
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition
from contagraph.engine.results.curves import outbreak, percent
from contagraph.engine.results.result import Result


def results(model: Contact, network: Network, job: Job) -> Iterator[Result]:
    epidemic = prepare(model, network, job)
    plan = Plan.of(network, model.steps)
    rows = {
        "microscopic": None,
        "condensed": network.partition,
        "panmictic": Partition.numbered(np.zeros(len(network), int)),
    }
    methods = {}
    for name in (name for name in model.methods if name in rows):
        groups = rows[name]
        recorder = Recorder(plan, groups)
        for state in microscopic.states(epidemic.condensed(groups) if groups else epidemic):
            job.check()
            recorder.add(state)
        methods[name] = recorder.curves(model.METHODS[name].label)
    found = {name: outbreak(c, 1 - c.totals[-1, 0] - c.totals[0, 2]) for name, c in methods.items()}
    words = tuple(f"{methods[name].label}: {percent(f['attack_rate'])} are infected." for name, f in found.items())
    yield Result(network=network, methods=methods, summary={"methods": found}, words=words, shares=True)
