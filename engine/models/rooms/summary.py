"""What a run of the rooms model means, and what to beware of, in plain words."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial

import numpy as np

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import number, percent
from contagraph.engine.disease.formulas.chains import narrowed_lengths
from contagraph.engine.models.rooms.building import Building
from contagraph.engine.models.rooms.settings import Rooms
from contagraph.engine.models.staged import beside_random_runs
from contagraph.engine.results.curves import Curves
from contagraph.engine.results.result import Note

PLAIN_ONLY = ("delay", "approximation")  # these are derived for SIR alone
WHY_NEGATIVE = {
    "delay": "it takes away recoveries at the pace of a delay ago, when there were more cases. Try a shorter delay",
    "approximation": "it takes people out of rooms that do not hold them. It needs slower movement",
}


def usable_methods(model: Rooms) -> list[str]:
    methods = [method for method in model.methods if not (model.staged and method in PLAIN_ONLY)]
    if not methods:
        fix = Offer("Use the usual methods", {"methods": None})
        raise InputError("None of the chosen methods can follow a disease in stages.", "model.methods", fix)
    return methods


def truest(methods: Collection[str]) -> str:
    return next(method for method in Rooms.METHODS if method in methods)


def words(building: Building, curves: Mapping[str, Curves], found: Mapping[str, Mapping[str, float]]) -> Iterator[str]:
    first = truest(found)
    people = int(building.sizes.sum())
    lead, sample = found[first], curves[first].sample
    when = f"{number(lead['peak_time'])} {building.model.unit}s"
    peak = f", and the number infectious peaks at {number(lead['peak'])} after {when}" if lead["peak_time"] else ""
    how = "On average over random runs" if sample else f"By “{curves[first].label}”, which leaves out chance"
    yield f"{how}, {percent(lead['attack_rate'])} of the {people:,} people are infected{peak}."
    if sample:
        low, high = map(percent, np.quantile(sample.outcomes["cases"] / people, [0.05, 0.95]))
        if low != high:
            yield f"In 9 runs of 10 it is between {low} and {high}."
    others = {curves[method].label: found[method]["attack_rate"] for method in found if method != first}
    if others:
        gives = partial(beside_random_runs, random=lead["attack_rate"]) if sample else percent
        listing = "; ".join(f"“{label}” gives {gives(rate)}" for label, rate in others.items())
        yield f"Formulas are approximations that leave out chance: {listing}."


def stopped_early(building: Building, method: str, time: float) -> Note:
    label = building.model.METHODS[method].label
    return Note(f"{label} stops at time {number(time)}, where it would go below 0: {WHY_NEGATIVE[method]}.")


def warnings(building: Building) -> Iterator[Note]:
    model = building.model
    if not building.infected.any():
        yield Note("Nobody is infected at the start: infect someone in a group of walkers.")
    for group in model.walkers:
        if group.stay and abs((total := sum(group.stay.values())) - 1) > 0.005:
            yield Note(f"The shares of “{group.name}” add up to {total:.4g}, so they were scaled to add up to 1.")
    if model.staged:
        yield from _stage_warnings(building)
    elif (model.latency or model.longest) and set(model.methods) - {"agents", "forecast"}:
        yield Note(
            "The equations cannot hold fixed times, so they use rates with the same mean latent and infectious times."
        )
    if building.network.stepped:
        yield Note("Doors are open at every step: the steps of the links are not used.")


def _stage_warnings(building: Building) -> Iterator[Note]:
    model = building.model
    yield from map(Note, building.course.lengthened())
    if "ode" in model.methods:
        yield from map(Note, narrowed_lengths(building.disease))
    for method in (method for method in model.methods if method in PLAIN_ONLY):
        yield Note(f"“{model.METHODS[method].label}” is left out: it cannot follow a disease in stages.")
    if model.latency or model.longest:
        fix = Offer("Clear them", {"latency": None, "longest": None})
        yield Note("The latent and the longest infectious time are not used: the stages have their own lengths.", fix)
