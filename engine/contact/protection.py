"""What is gained by making the most dangerous people immune, against as many chosen at random."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from contagraph.engine.arrays import Floats, Ints
from contagraph.engine.contact.epidemic import Epidemic, I, R
from contagraph.engine.contact.model import Contact
from contagraph.engine.contact.risk import deterministic
from contagraph.engine.grouping.figures import counted
from contagraph.engine.job import Job
from contagraph.engine.network.network import Network
from contagraph.engine.results.curves import percent
from contagraph.engine.results.figures import Line, Offer, Plot

DRAWS = 31  # random choices, to average over
POINTS = 10


class Protection(NamedTuple):
    summary: dict[str, float]
    sentence: str
    plot: Plot


def protection(
    model: Contact, network: Network, epidemic: Epidemic, dangerosity: Floats, job: Job
) -> Protection | None:
    """By the microscopic model. Those who are named as infected, or wholly infected or immune, cannot be chosen."""
    infected, immune = epidemic.start[I], epidemic.start[R]
    free = (infected < 1) & (immune < 1)
    free[network.find(model.infected.named)] = False
    people = np.flatnonzero(free)
    if not infected.any() or not len(people):
        return None
    ranked = people[np.argsort(-dangerosity[people].round(12), kind="stable")]
    orders = np.array([ranked, *(rng.permutation(people) for rng in job.rng("protect").spawn(DRAWS))])
    aim = min(model.protect or max(1, round(len(network) / 10)), len(people))
    counts = sorted({aim, *np.linspace(0, max(aim, len(people) // 2), POINTS + 1).round().astype(int).tolist()})

    def attack_rates(count: int) -> tuple[float, float]:
        spared = np.repeat(immune[:, None], len(orders), axis=1)
        spared[orders[:, :count].T, np.arange(len(orders))] = 1
        rates = deterministic(epidemic, job, spared)(np.minimum(infected[:, None], 1 - spared)).mean(axis=0)
        return float(rates[0]), float(rates[1:].mean())

    chosen, random = np.array(list(replace(job, scheduler=None).map(attack_rates, counts))).T
    offers = [_offer(network, immune, ranked[:count]) for count in counts]
    at, x = counts.index(aim), np.array(counts, float)
    sentence = (
        f"Making the {counted(aim, 'most dangerous person', 'most dangerous people')} immune takes the share infected "
        f"from {percent(chosen[0])} to {percent(chosen[at])}; as many chosen at random give {percent(random[at])}."
    )
    plot = Plot(
        title="Whom to protect",
        tab="Risk",
        x_label="People made immune",
        y_label="Share ever infected",
        lines=(
            Line("Most dangerous", x, chosen, 0, "marked", offers=offers),
            Line("At random", x, random, 1, "dashed"),
        ),
        percent=True,
        caption=f"{sentence} Click a point to make that many immune.",
        buttons=(offers[at],),
    )
    summary = {"people": aim, "before": chosen[0], "most_dangerous": chosen[at], "at_random": random[at]}
    return Protection(summary, sentence, plot)


def _offer(network: Network, immune: Floats, people: Ints) -> Offer:
    shares = immune.copy()
    shares[people] = 1
    named = {network.names[x]: float(shares[x]) for x in np.flatnonzero(shares).tolist()}
    nodes = list(named) if set(named.values()) <= {1} else named
    label = f"Make the {len(people):,} most dangerous immune" if len(people) else "Make nobody else immune"
    return Offer(label.replace("the 1 most", "the most"), {"immune": {"nodes": nodes}})
