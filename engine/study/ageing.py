"""Letting the people of age groups grow older."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from contagraph.engine.base.errors import InputError
from contagraph.engine.disease.formulas.disease import FormulaDisease
from contagraph.engine.formats.tables.ages import first_ages
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.network.network import ALWAYS, Network
from contagraph.engine.study.study import Study

PER_YEAR = {"hour": 8766.0, "day": 365.25, "week": 365.25 / 7, "month": 12.0, "year": 1.0}


def with_ageing(study: Study) -> Study:
    """People move up to the next age group at one over their group's width. A preset's births go to the youngest."""
    network, model = study.network, study.model
    assert isinstance(model, Communities)
    ages = first_ages(network.names)
    if ages is None:
        raise InputError("To age people, name each group by its ages, from 0 up: 0-12, 13-60, 61+.")
    order = np.argsort(ages).astype(np.int32)
    rates = np.array([1 / ((b - a) * PER_YEAR[model.unit]) for a, b in pairwise(sorted(ages))])
    links: dict[str, Any] = {"source": order[:-1], "target": order[1:], "step": np.full(len(rates), ALWAYS, np.int32)}
    aged: Network = replace(network, **links, weight=rates, directed=True, period=None, generator=None)
    disease = model.disease
    if isinstance(disease, FormulaDisease) and disease.preset and "mu" in disease.values:
        spelled = disease.spelled_out()
        flows = [f if f.source else f.edited({"rate": f"newborn * total({f.rate})"}) for f in spelled.flows or ()]
        newborn = {name: float(age == 0) for name, age in zip(network.names, ages, strict=True)}
        disease = spelled.edited({"flows": flows, "parameters": disease.values | {"newborn": newborn}})
    return study.with_network(aged).with_model({"mobility": "rate", "disease": disease})
