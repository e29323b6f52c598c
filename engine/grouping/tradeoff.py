"""The plot of error against the number of groups."""

from collections.abc import Callable, Iterator

import numpy as np

from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import counted
from contagraph.engine.grouping.judge import Judge
from contagraph.engine.grouping.search import ladder
from contagraph.engine.network.partition import Partition
from contagraph.engine.results.figures import Line, Plot, Tab


def tradeoff(adopt: Callable[[Partition, str], Offer], judge: Judge, now: Partition, shares: bool) -> Iterator[Plot]:
    """The plot as it grows. `now` are the groups in use, and `adopt` makes the edit that takes others."""
    other = judge.elsewhere()
    present = judge.error(now)
    counts = []
    errors = []
    elsewhere = []
    offers = []
    for found in ladder(judge):
        counts.append(len(found.groups))
        errors.append(found.error)
        offers.append(adopt(found.groups, f"Use {counted(len(found.groups), 'group')}"))
        x = np.array(counts, float)
        lines = [Line("Best found", x, np.array(errors), 0, "marked", offers=tuple(offers))]
        if other:
            elsewhere.append(other.error(found.groups))
            lines.append(Line("Starting elsewhere", x, np.array(elsewhere), 1, "dashed"))
        if len(now) <= 2 * counts[-1]:
            lines.append(Line("Your groups", np.array([len(now)], float), np.array([present]), 2, "points"))
        yield Plot(
            title="Error against number of groups",
            tab=Tab.GROUPS,
            x_label="Number of groups",
            y_label="Typical error (rms)",
            lines=tuple(lines),
            percent=shares,
            caption="The dashed line tries the same groups on an outbreak that starts elsewhere." if other else "",
            instruction="Click a point to adopt its groups.",
        )
