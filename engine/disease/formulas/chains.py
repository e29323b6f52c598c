"""A disease in stages as compartments and flows, by the linear chain trick (MacDonald 1978).

A length with the mean m and the standard deviation sd becomes n = round((m / sd)²) compartments in a row, each left at
the rate n / m. The time through them follows an Erlang law with that mean, and nearly that deviation.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.disease.formulas.formula import Term, named, parse
from contagraph.engine.disease.formulas.scheme import Scheme
from contagraph.engine.disease.stages import Length, StagedDisease

MOST_PARTS = 20


class Chains(NamedTuple):
    scheme: Scheme
    values: dict[str, Floats]  # the parameters that it brings, each with a value for every variant of the disease
    infections: int  # so many flows come first and are infections; the others are progress through the stages


def parts_of(length: Length | None) -> int:
    """How many compartments stand for a length.

    >>> parts_of(Length(mean=3, sd=1)), parts_of(Length(mean=3)), parts_of(Length(mean=3, sd=0))
    (9, 1, 20)
    """
    if length is None or length.sd is None:
        return 1
    if length.mean > MOST_PARTS * length.sd:  # also where the deviation is 0
        return MOST_PARTS
    return min(max(round((length.mean / length.sd) ** 2), 1), MOST_PARTS)


def as_chains(disease: StagedDisease, days_per_unit: float, hazard: str) -> Chains:
    """`hazard` is the formula for the rate at which one person is infected. In it, W is the summed infectiousness.

    All variants share one scheme, in which a stage has as many parts as any of them needs. They differ only in the
    values of its parameters, one for each flow.
    """
    variants, roles = disease.variants, disease.roles
    parts = {
        name: [f"{name} ({k + 1})" for k in range(max(parts_of(variant[name].length) for variant in variants))]
        for name in disease.names
    }
    nothing = partial(np.zeros, len(variants))
    progress = defaultdict[tuple[str, str], Floats](nothing)  # rates per head, from one part to another
    infection = defaultdict[tuple[str, str], Floats](nothing)  # factors on the hazard, likewise
    infectious = defaultdict[str, Floats](nothing)  # factors, by stage
    for v, variant in enumerate(variants):
        for name, stage in variant.items():
            if stage.on_infection:
                for part in parts[name]:
                    infection[part, parts[stage.on_infection][0]][v] = stage.susceptible
            if stage.infectious:
                infectious[name][v] = stage.infectious
            if stage.length is None:
                continue
            count = parts_of(stage.length)
            for k, part in enumerate(parts[name], 1):
                # Travellers may bring along parts past the last of this variant's own: they leave as from that.
                onward = {parts[name][k]: 1.0} if k < count else {parts[b][0]: s for b, s in stage.branches.items()}
                for target, share in onward.items():
                    progress[part, target][v] = share * count / stage.length.mean * days_per_unit

    values = {f"{name}: infectious": factors for name, factors in infectious.items()}
    weighted = (Term("*", (named(f"{name}: infectious"), _sum(list(map(named, parts[name]))))) for name in infectious)
    formula = parse(hazard)
    per_head = _substituted(formula, _sum(list(weighted)))
    flows = []
    terms = []
    for kind, rates in (("infection", infection), ("progress", progress)):
        for (source, target), factors in rates.items():
            if source != target:
                key = f"{kind} from {source} to {target}"
                values[key] = factors
                flows.append((source, target, key))
                term = Term("*", (named(key), named(source)))
                terms.append(Term("*", (term, per_head)) if rates is infection else term)

    def of(stages: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(part for name in stages for part in parts[name])

    scheme = Scheme(
        compartments=of(disease.names),
        parameters=(*sorted(formula.names - {"W"}), *values),
        flows=tuple(flows),
        infected=of(roles.infected),
        terms=tuple(terms),
        stages=tuple(name for name in disease.names for _ in parts[name]),
        ill=of(roles.ill),
    )
    return Chains(scheme, values, sum(source != target for source, target in infection))


def in_first_parts(scheme: Scheme, amounts: Floats) -> Floats:
    """From stages × nodes to compartments × nodes, with everyone just at the beginning of their stage."""
    spread = np.zeros((len(scheme.stages), amounts.shape[1]))
    spread[[scheme.stages.index(name) for name in dict.fromkeys(scheme.stages)]] = amounts
    return spread


def narrowed_lengths(disease: StagedDisease) -> Iterator[str]:
    """A sentence for each stage whose length should vary far more than that of any chain can."""
    for name in disease.names:
        lengths = [length for variant in disease.variants if (length := variant[name].length)]
        if any((length.sd or 0) > 1.25 * length.mean for length in lengths):
            yield f"The length of “{name}” varies less than asked: in a chain, its deviation is at most its mean."


def _sum(terms: list[Term]) -> Term:
    return reduce(lambda a, b: Term("+", (a, b)), terms) if terms else Term("number")


def _substituted(term: Term, infectiousness: Term) -> Term:
    if term == named("W"):
        return infectiousness
    return term._replace(args=tuple(_substituted(arg, infectiousness) for arg in term.args))
