"""What a run of the communities model means, and what to beware of, in plain words."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import listed, number, percent
from contagraph.engine.disease.formulas.chains import narrowed_lengths
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.models.staged import beside_random_runs
from contagraph.engine.network.network import Network
from contagraph.engine.ode.solve import Solution
from contagraph.engine.ode.system import System
from contagraph.engine.results.result import Note

DRIFT = 0.02  # unbalanced travel is worth a warning when it moves this share of a community


def balanced(network: Network) -> Network:
    """Each pair of communities exchanges the mean of its two flows."""
    low = np.minimum(network.source, network.target)
    high = np.maximum(network.source, network.target)
    links, index = np.unique(np.column_stack([low, high, network.step]), axis=0, return_inverse=True)
    source, target, step = np.ascontiguousarray(links.T, np.int32)
    weight = np.bincount(index.ravel(), network.weight) / 2
    return replace(network, source=source, target=target, step=step, weight=weight, directed=False, generator=None)


def warnings(model: Communities, system: System) -> Iterator[Note]:
    network = system.network
    if network.directed and model.mobility == "people" and len(network.source):
        yield from _drift(model, system)
    if model.staged:
        yield from map(Note, narrowed_lengths(model.staged))
    else:
        yield from _drawing_faults(model, system)
    if len(system.ill) and not system.start[system.program.infected].any():
        amount = min(1.0, system.population.max() / 100)
        name = network.names[int(system.population.argmax())]
        fix = Offer(f"Start in “{name}”", {"infected": {"nodes": {name: amount}}})
        yield Note("Nobody is infected at the start.", fix)
    if model.contacts is not None:
        if silent := [name for name in network.names if not any(model.contacts.get(name, {}).values())]:
            yield Note(f"“{silent[0]}” has no contacts, not even within itself, so nobody there catches the disease.")
        if not system.program.coupled:
            yield Note("The contact matrix has no effect, because no rate uses force( ) or mix( ).")
    if "condensed" in model.methods and len(network.partition) == len(network) > 1:
        yield Note("No communities share a group yet, so condensing changes nothing. Paint some groups.")


def _drawing_faults(model: Communities, system: System) -> Iterator[Note]:
    found = system.structure
    if doubtful := found.doubtful:
        names = listed([f"“{name}”" for name in doubtful])
        vectors = bool(set(doubtful) & set(found.roles.susceptible))
        kind = "vectors, such as mosquitoes" if vectors else "a running count or a reservoir"
        marked = model.disease.edited({"not_people": [*found.roles.not_people, *doubtful]})
        yield Note(
            f"Nobody moves between {names} and the people of “{system.shown[0]}”: this looks like {kind}. It is left "
            "out of the share infected, but N still counts it as people, which can make every figure wrong.",
            Offer(f"Mark {listed(doubtful[:4])} as not people", {"disease": marked}),
        )
    if found.cases and not found.contagious:
        source, target, _ = system.scheme.flows[found.cases[0]]
        yield Note(
            f"The disease is not contagious: the flow from {source or 'outside'} to {target} runs whether or not "
            f"anyone is infected. To make it an infection, multiply its rate by force({found.roles.infected[-1]})."
        )


def _drift(model: Communities, system: System) -> Iterator[Note]:
    """A warning where more people travel into a community than out of it, or fewer. Losses are named first."""
    network = system.network
    span = np.where(network.step < 0, model.duration, model.duration / network.period if network.period else 1)
    moved = network.weight * span * model.travel
    gain = np.bincount(network.target, moved, len(network)) - np.bincount(network.source, moved, len(network))
    shares = gain / system.sizes
    worst = int(shares.argmin() if shares.min() < -DRIFT else shares.argmax())
    if abs(shares[worst]) > DRIFT:
        if shares[worst] <= -1:
            effect = "empty"
            size = ""
        else:
            effect = "drain" if shares[worst] < 0 else "swell"
            size = f" by {percent(abs(shares[worst]))}"
        yield Note(
            f"Travel is unbalanced: the flows {effect} “{network.names[worst]}”{size} "
            f"in {number(model.duration)} {model.unit}s.",
            Offer("Balance the flows", network=balanced(network)),
        )


def rounding(system: System, whole: Floats, drawn: int) -> Iterator[Note]:
    """A note where whole people change the start by over a tenth of those who are not in the first compartment."""
    if np.abs(whole - system.start).sum(axis=1)[1:].sum() > 0.1 * system.start[1:].sum() or not whole.any():
        count = whole[system.infected_people].sum() + drawn
        people = whole[system.program.people].sum()
        yield Note(f"Random runs need whole people, so they start with {count:,.0f} infected among {people:,.0f}.")


def truest(methods: Collection[str]) -> str:
    """The method that leaves out least."""
    return next(method for method in ("stochastic", "ode", "condensed", "well_mixed") if method in methods)


def words(
    model: Communities, system: System, summary: Mapping[str, Any], ode: Solution | None, attack_rates: Floats | None
) -> Iterator[str]:
    """`attack_rates` are those of single random runs."""
    methods = summary["methods"]
    communities = len(system.network)
    if not len(system.infected_people):
        yield "No compartment carries an infection, so there is no outbreak to report."
        return
    method = truest(methods)
    if not methods[method]["peak_infected"]:
        yield "Nobody is ever infected."
    elif attack_rates is None:
        by = "the equations" if method == "ode" else f"the equations of “{model.METHODS[method].label}”"
        rate = percent(methods[method]["attack_rate"])
        peak = _peak(model, system, methods[method])
        yield f"By {by}, an approximation that leaves out chance, {rate} of people are ever infected, and {peak}."
    else:
        yield from _random_words(model, system, methods, attack_rates)
    yield from _reproduction_words(system, summary)
    infected = {system.shown[column] for column in system.columns[system.infected_people]}
    if endemic := sum(total for name, total in summary.get("equilibrium", {}).items() if name in infected):
        yield f"In the long run the equations settle with {number(endemic)} infected at a time."
    if error := summary.get("errors", {}).get("condensation"):
        yield (
            f"With {error['groups']:,} groups in place of {communities:,} communities, the shares are typically off by "
            f"{percent(error['rms'])}, and at worst by {percent(error['max'])}."
        )
    elif ode is not None and communities > 1 and methods[method]["peak"] and attack_rates is None:
        yield from _spread(system, ode, model.unit)


def _peak(model: Communities, system: System, outbreak: Mapping[str, float]) -> str:
    """Of all who carry the infection, whatever their compartments are called."""
    names = [system.shown[column] for column in np.unique(system.columns[system.infected_people])]
    which = "in any stage" if model.staged or len(names) > 6 else f"({listed(names)})"
    who = f"the number infected {which}" if len(names) > 1 else "the number infected"
    height = number(outbreak["peak_infected"])
    time = outbreak["peak_infected_time"]
    if not time:
        return f"{who} never rises above the {height} at the start"
    if time >= model.duration:
        return f"{who} is still rising at the end, at {height}"
    return f"{who} peaks at {height} {'on' if model.unit == 'day' else 'in'} {model.unit} {number(time)}"


def _random_words(
    model: Communities, system: System, methods: Mapping[str, Mapping[str, float]], attack_rates: Floats
) -> Iterator[str]:
    mean = methods["stochastic"]["attack_rate"]
    peak = _peak(model, system, methods["stochastic"])
    yield f"On average over random runs, {percent(mean)} of people are ever infected, and {peak}."
    low, high = map(percent, np.quantile(attack_rates, [0.05, 0.95]))
    if low != high:
        yield f"In 9 runs of 10 it is between {low} and {high}."
    if formulas := [method for method in methods if method != "stochastic"]:
        rate = methods[truest(formulas)]["attack_rate"]
        yield f"The equations, an approximation that leaves out chance, give {beside_random_runs(rate, mean)}."


def _reproduction_words(system: System, summary: Mapping[str, Any]) -> Iterator[str]:
    r0 = summary.get("R0")
    r = summary.get("R_start", r0)
    if r0 is None or r is None or not np.isfinite(r0):
        return
    changing = system.timed or any(system.change_times)
    if r > 1:
        verdict = "so an outbreak can grow"
    else:
        verdict = "so cases fall at first" if changing or r0 > 1 else "so the disease dies out in the end"
    if "R_start" in summary:
        yield f"With the immunity at the start, each case causes {number(r)} more, {verdict} (R₀ is {number(r0)})."
    else:
        when = "At first" if changing else "While they are rare"
        yield f"{when}, each case causes {number(r0)} more (R₀), {verdict}."


def _spread(system: System, ode: Solution, unit: str) -> Iterator[str]:
    if missed := int(np.isnan(ode.arrivals).sum()):
        yield f"By the end it has not reached {missed:,} of the {system.parts:,} communities."
    elif ode.arrivals.any():
        last = [system.network.names[k] for k in np.flatnonzero(np.isclose(ode.arrivals, ode.arrivals.max()))]
        where = f"“{last[0]}” last," if len(last) == 1 else f"the last {len(last):,} communities"
        yield f"It reaches {where} after {number(ode.arrivals.max())} {unit}s."
