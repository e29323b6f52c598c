"""The communities model on its network, as a system of equations: who starts where, and the rates in force."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.disease.changes import values_at
from contagraph.engine.disease.formulas.chains import Chains, as_chains, in_first_parts
from contagraph.engine.disease.formulas.disease import FormulaDisease
from contagraph.engine.disease.stages import StagedDisease
from contagraph.engine.disease.start import start_in_places
from contagraph.engine.models.communities.settings import DAYS_IN, Communities, Contacts
from contagraph.engine.network.network import Network
from contagraph.engine.network.per_node import Numbers, per_node
from contagraph.engine.ode.rates import Rows
from contagraph.engine.ode.reproduction import reproduction_per_rate
from contagraph.engine.ode.system import System

Check = Callable[[], None]


def towns_system(model: Communities, network: Network, rng: np.random.Generator, check: Check = lambda: None) -> System:
    """`rng` draws the first cases, where they are given as a count."""
    disease = model.disease
    people = per_node(model.population, network, "population", "model.population", lambda value: {"population": value})
    if not people.any():
        raise InputError("Nobody lives here: give a population above 0.", "model.population")
    starts = {"infected": model.infected, "immune": model.immune}
    start = start_in_places(disease, starts, model.initial or {}, network, people, rng)
    travel = dict.fromkeys(disease.names, 1.0)
    if isinstance(disease, FormulaDisease):
        scheme = disease.scheme
        values = _parameter_values(disease, network)
        travel = disease.travel_shares
    else:
        scheme, by_variant, _ = towns_chains(disease, model.unit)
        variant = disease.variant_of(network)
        values = {name: of_variants[variant] for name, of_variants in by_variant.items()}
        start = in_first_parts(scheme, start)
    values |= {model.travel_key(name): np.full(len(network), share) for name, share in travel.items()}
    values[model.travel_key()] = np.full(len(network), model.travel)
    system = System(
        scheme=scheme,
        network=network,
        node_start=start,
        values_at=partial(values_at, first=values, changes=model.changes, network=network),
        change_times=[change.time for change in model.changes],
        duration=model.duration,
        every=model.every,
        travel_key=model.travel_key(),
        mover_keys={name: model.travel_key(name) for name in disease.names},
        per_head=model.mobility == "rate",
        contacts=None if model.contacts is None else _contact_rows(model.contacts, network),
    )
    return _with_transmission(model, system, values, check) if model.staged else system


def towns_chains(disease: StagedDisease, unit: str) -> Chains:
    return as_chains(disease, DAYS_IN[unit], "beta * force(W)")


def _with_transmission(model: Communities, system: System, values: dict[str, Floats], check: Check) -> System:
    """With β as given or as R0 needs it, at the start and in each change."""
    network = system.network

    @cache
    def r0_per_beta() -> float:
        unit = values | {"beta": np.ones(len(network))}
        return reproduction_per_rate(replace(system, values_at=lambda time: unit), check)

    beta = (model.R0 or 0) / r0_per_beta() if model.beta is None else model.beta
    first = values | {"beta": per_node(beta, network, "value of beta", "model.beta", lambda value: {"beta": value})}
    changes = model.changes_of_rate(lambda r0: r0 / r0_per_beta())
    return replace(system, values_at=partial(values_at, first=first, changes=changes, network=network))


def _contact_rows(contacts: Contacts, network: Network) -> Rows:
    index = network.index
    entries = [(index[a], index[b], rate) for a, row in contacts.items() for b, rate in row.items()]
    exposed, source, rate = np.array(entries, float).reshape(-1, 3).T
    return Rows.of(exposed, source, rate, len(network))


def _parameter_values(disease: FormulaDisease, network: Network) -> dict[str, Floats]:
    def spread(name: str) -> Floats:
        def edit(value: Numbers) -> dict[str, Any]:
            return {"disease": disease.edited({"parameters": disease.values | {name: value}})}

        return per_node(disease.values[name], network, f"value of {name}", f"model.disease.parameters.{name}", edit)

    return {name: spread(name) for name in disease.values}
