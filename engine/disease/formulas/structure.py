"""What a disease's formulas imply: who carries the infection, which flows are new cases, and who are people."""

from collections.abc import Collection, Set
from functools import lru_cache
from typing import NamedTuple

from contagraph.engine.disease.disease import reachable
from contagraph.engine.disease.formulas.formula import Term
from contagraph.engine.disease.formulas.scheme import Scheme
from contagraph.engine.results.roles import Roles

_ILL = {"E", "I"}  # the study format gives these two names their usual meaning
# These are 0 where their first argument is.
_ZERO_AT_ZERO = {"force", "mix", "total", "sqrt", "sin", "tanh", "abs", "floor", "negative", "/", "^"}


class Structure(NamedTuple):
    """What `structure` reads off a Scheme. A drawn disease says none of this outright."""

    roles: Roles
    cases: tuple[int, ...]  # the flows that are new infections
    contagious: bool  # the rate of some such flow depends on the infected
    reinfects: bool  # someone can be infected twice
    populations: tuple[tuple[str, ...], ...]  # the sets of compartments that flows join; everyone starts in the first
    doubtful: tuple[str, ...]  # not marked, but they look like counters, reservoirs or vectors
    counted: tuple[str, ...]  # those whose members make up the attack rate
    counters: tuple[str, ...]  # not people, and they only fill


@lru_cache(maxsize=64)
def structure(scheme: Scheme) -> Structure:
    def in_order(chosen: Collection[str | None]) -> tuple[str, ...]:
        return tuple(name for name in scheme.compartments if name in chosen)

    flows = [(a, b, rate) for (a, b, _), rate in zip(scheme.flows, scheme.rates, strict=True)]
    ways = [(a, b) for a, b, _ in flows if a and b]
    infected, infectious = _carriers(scheme, flows)
    cases = [
        k for k, (a, b, _) in enumerate(flows) if b in infected and a not in infected and b not in scheme.not_people
    ]
    infections = [flows[k] for k in cases]
    susceptible = {a for a, _, _ in infections if a}
    at_risk = reachable(susceptible, [(b, a) for a, b in ways if not {a, b} & infected])

    both_ways = [*ways, *((b, a) for a, b in ways)]
    populations = tuple(dict.fromkeys(in_order(reachable([name], both_ways)) for name in scheme.compartments))
    # Beside a first population that can fall ill, another that never infects itself is hardly people.
    apart = {
        name
        for others in populations[1:]
        if infected & set(populations[0]) and any(a in others or b in others for a, b, _ in flows)
        if not any(a in others and _drivers(rate) & infected & set(others) for a, _, rate in infections)
        for name in others
    }
    counted = set(scheme.compartments) - apart - (set(scheme.not_people) - set(populations[0]))
    ill = {"I"} if "I" in counted else infected & counted - set(scheme.not_people)
    read = set().union(*(rate.names | {a} for a, _, rate in flows))
    roles = Roles(
        susceptible=in_order(susceptible),
        infected=in_order(infected),
        infectious=in_order(infectious & infected),
        ill=in_order(ill if scheme.ill is None else scheme.ill),
        not_people=in_order(scheme.not_people),
    )
    return Structure(
        roles=roles,
        cases=tuple(cases),
        contagious=any(_drivers(rate) & infected for _, _, rate in infections),
        reinfects=bool(at_risk & reachable(infected, ways)),
        populations=populations,
        doubtful=in_order(apart - set(scheme.not_people)),
        counted=in_order(counted),
        counters=in_order(set(scheme.not_people) - read),
    )


def _carriers(scheme: Scheme, flows: list[tuple[str | None, str | None, Term]]) -> tuple[set[str], set[str]]:
    """The infected compartments and the infectious ones.

    A flow is an infection if it leaves the healthy for a compartment that would otherwise stay empty, or if it stops
    when those are empty. What drives its rate is infectious, and whatever lies on the way there is infected.
    """
    if scheme.infected is not None:
        stated = set(scheme.infected)
        return stated, set().union(*(_drivers(rate) for a, b, rate in flows if b in stated and a not in stated))
    healthy = _without_disease(scheme)
    others = set(scheme.compartments) - healthy
    catching = [
        (a, b, rate)
        for a, b, rate in flows
        if b in others and a not in _ILL and ((a in healthy) or (a and _vanishes(rate, others - {a})))
    ]
    later = others - {a for a, _, _ in catching}
    by_name = {"I"} & set(scheme.compartments)
    infectious = {name for _, _, rate in catching for name in _drivers(rate) & later} | by_name
    onward = [(a, b) for a, b, _ in flows if a and b and {a, b} <= later]
    shedding = [(name, b) for a, b, rate in flows if a is None and b and b in later for name in _drivers(rate) & later]
    entered = reachable({b for _, b, _ in catching if b} | by_name, onward + shedding)
    leading = reachable(infectious, [(b, a) for a, b in onward + shedding])
    infected = (entered & leading) | (infectious - healthy)
    return infected, infectious | {name for name, reservoir in shedding if reservoir in infected}


def _without_disease(scheme: Scheme) -> set[str]:
    """The compartments that fill even when nobody is ever infected."""
    healthy = {scheme.compartments[0]} - _ILL
    for _ in scheme.compartments:  # each pass finds at least one more, or none is left
        empty = set(scheme.compartments) - healthy
        for (source, target, _), rate in zip(scheme.flows, scheme.rates, strict=True):
            if target and target not in _ILL and source not in empty and not _vanishes(rate, empty):
                healthy.add(target)
    return healthy


def _vanishes(term: Term, empty: Set[str]) -> bool:
    """Whether the term is sure to be 0 when these compartments are."""
    parts = [_vanishes(arg, empty) for arg in term.args]
    if term.op in _ZERO_AT_ZERO:
        return parts[0]
    if term.op == "-" and term.args[0].value == 1 and term.args[1].op == "exp":  # 1 − exp(x)
        return _vanishes(term.args[1].args[0], empty)
    if term.op in ("*", "min"):
        return any(parts)
    if term.op in ("+", "-", "max"):
        return all(parts)
    if term.op == "if":
        return all(parts[1:])
    return term.name in empty


def _drivers(term: Term) -> set[str]:
    """The names in a term, but for those that it only divides by."""
    return {term.name}.union(*map(_drivers, term.args[:1] if term.op == "/" else term.args))
