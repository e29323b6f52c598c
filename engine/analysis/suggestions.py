"""Every way to come by a grouping, each with its measured error where the model has one."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from contagraph.engine.base import names
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.spec import check_range
from contagraph.engine.base.wording import counted
from contagraph.engine.grouping import search, structure
from contagraph.engine.grouping.judge import Judge
from contagraph.engine.grouping.ways import BEST, WITHIN
from contagraph.engine.models.condensable import Condensable
from contagraph.engine.models.interface import Model
from contagraph.engine.models.table import judge_of
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition


class Way(NamedTuple):
    """One way to find groups. It has one of the two functions: it needs a run of the model, or the network alone."""

    label: str
    help: str
    by_run: Callable[[Judge, Partition, Any], Partition] | None = None  # from the present groups and a setting
    by_network: Callable[[Network, Job, Any], Partition] | None = None


WAYS: Mapping[str, Way] = {
    "best": Way(
        "The best so many",
        "Puts together those who fare alike in this run, wherever they are in the network.",
        lambda judge, _, count: search.best(judge, int(count)).groups,
    ),
    "within": Way(
        "The fewest within an error",
        "Adds groups until the typical error is small enough.",
        lambda judge, _, limit: search.within(judge, limit).groups,
    ),
    "exact": Way(
        "Exact groups",
        "The fewest groups whose members start alike and have the same links with each group. They lose nothing.",
        lambda judge, *_: judge.exact(),
    ),
    "split": Way(
        "Split the worst group",
        "Keeps your groups, and halves the one that adds most to the error.",
        lambda judge, groups, _: search.split_worst(judge, groups),
    ),
    "communities": Way(
        "By community detection",
        "Finds groups that are linked mostly among themselves.",
        by_network=lambda network, job, _: structure.communities(network, job),
    ),
    "attribute": Way(
        "By attribute",
        "One group for each value of something known about the nodes, such as age or role.",
        by_network=lambda network, _, attribute: structure.by_attribute(network, attribute),
    ),
}


class Suggestion(NamedTuple):
    offer: Offer
    network: Network  # with the groups
    words: tuple[str, ...]


def suggestion(model: Model, network: Network, way: str, setting: Any, job: Job) -> Suggestion:
    if declared := {"best": BEST, "within": WITHIN}.get(way):
        check_range(way, setting, declared)
    judge = None
    by_run = WAYS[way].by_run
    by_network = WAYS[way].by_network
    try:
        judge = judge_of(model, network, job)
    except InputError:
        if by_run:  # the other ways need no run, and only go without their error
            raise
    if by_network:
        groups = by_network(network, job, setting)
    elif judge and by_run:
        groups = by_run(judge, network.partition, setting)
    else:
        raise InputError("This model has no grouped form to measure groups by.")
    label = f"Use {counted(len(groups), 'suggested group')}"
    grouped = network.grouped(groups)
    one, many = model.NODE
    words = [f"{counted(len(groups), 'group')}, of {_span(groups)} {many if groups.sizes.max() > 1 else one}."]
    if judge:
        words += _errors(judge, groups, network.partition)
    if isinstance(model, Condensable):
        return Suggestion(model.regrouping(network, groups, label), grouped, tuple(words))
    if any(isinstance(name, names.Group) for _, name in names.mentions(model, "")):
        words.append("Settings that name the old groups will be dropped.")
    return Suggestion(Offer(label, network=grouped), grouped, tuple(words))


def _span(groups: Partition) -> str:
    low = groups.sizes.min()
    high = groups.sizes.max()
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def _errors(judge: Judge, groups: Partition, present: Partition) -> list[str]:
    if (judge.curves == judge.curves[0]).all():
        return ["All nodes fare the same in this run, so any grouping is free of error."]

    def compared(by: Judge) -> str:
        now = f" (now {by.spoken(by.error(present))})" if len(present) < len(present.labels) else ""
        return f"{by.spoken(by.error(groups))}{now}"

    other = judge.elsewhere()
    words = [f"Typical error in this run: {compared(judge)}."]
    return [*words, f"If the outbreak starts elsewhere: {compared(other)}."] if other else words
