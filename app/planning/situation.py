"""The few things that the simple view asks, as settings of the contact model; and what it leaves out of sight."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any

from contagraph.engine.disease.named import named_diseases
from contagraph.engine.disease.start import Start
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.network.generators.class_list import Vaccinated, vaccinated
from contagraph.engine.network.generators.roster import home_attribute
from contagraph.engine.network.network import Network
from contagraph.engine.results.clock import Clock
from contagraph.engine.study.advice import BEST, NOTHING, RUNNER_UP
from contagraph.engine.study.study import Study

USUAL_DISEASE = "influenza"
WORKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
ANY_FIRST_CASE = {"count": 1, "each_run": True}


def first_study(network: Network, title: str = "", today: datetime.date | None = None) -> Study:
    """Flu among these people, from one case today; or from Monday, if today is at a weekend."""
    weekday = (today or datetime.date.today()).weekday()
    model = {
        "kind": "contact",
        "methods": ["stochastic"],
        "disease": {"preset": USUAL_DISEASE},
        "steps": named_diseases()[USUAL_DISEASE].days,
        "week": week_from(weekday if weekday < len(WORKDAYS) else 0),
        "home": home_attribute(network),
        "infected": ANY_FIRST_CASE,
    }
    return Study(title=title, network=network, model=model)


def is_outbreak(study: Study) -> bool:
    """Whether the simple view shows the heart of it: a named disease in random runs on people."""
    model = study.model
    named = isinstance(model, Contact) and bool(model.disease and model.disease.named)
    return named and "stochastic" in model.methods and not (study.sweep or study.fit)


def is_whole_in_view(study: Study) -> bool:
    """Whether all that it works out is on show in the simple view."""
    model = study.model
    if not isinstance(model, Contact) or model.risk or model.tradeoff:
        return False
    return model.methods == ("stochastic",) and not (study.sweep or study.fit or study.scenarios or study.advice)


def can_be_reached(before: Study, after: Study) -> bool:
    """Whether the simple view has the controls that turn one study into the other."""
    old, new = before.model, after.model
    if not isinstance(old, Contact) or not isinstance(new, Contact):
        return False
    if new.disease != old.disease and new.disease and new.disease.preset:
        old = old.edited(with_disease(new.disease.preset, old))
    if new.R0 is not None:
        old = old.edited({"R0": new.R0})
    controls = {
        "measures": True,
        "week": first_weekday(new) is not None,
        "immune": immune_share(new) is not None,
        "infected": bool(new.infected.ill_since),
    }
    return all(controls.get(key) for key in new.fields() if new.value(key) != old.value(key))


def with_people(study: Study, network: Network) -> Study:
    """The same question about other people. Whoever is on both lists stays ill, or immune."""
    model = study.model
    assert isinstance(model, Contact)
    changes: dict[str, Any] = {"home": home_attribute(network)}
    if column := immune_column(model, study.network):
        again = next((each for each in vaccinated(network) if each.heading == column.heading), None)
        changes["immune"] = immune_by(again, model) if again else None
    study = study.with_network(network).with_model(changes)
    if model.infected.ill_since and isinstance(study.model, Contact) and not study.model.infected.ill_since:
        return study.with_model({"infected": ANY_FIRST_CASE})
    return study


def week_from(weekday: int) -> list[int]:
    """Five days open and two closed, in which day 0 is this one of WORKDAYS.

    >>> week_from(3)
    [1, 1, 0, 0, 1, 1, 1]
    """
    return [int((weekday + day) % 7 < len(WORKDAYS)) for day in range(7)]


def first_weekday(model: Contact) -> int | None:
    """None unless the week is an ordinary one."""
    weekday = Clock(1, model.week or ()).first_weekday
    ordinary = weekday is not None and weekday < len(WORKDAYS) and list(model.week or ()) == week_from(weekday)
    return weekday if ordinary else None


def starting_on(weekday: int, model: Contact) -> dict[str, Any]:
    """Tests for which weekdays were picked stay on those weekdays."""
    before = first_weekday(model)
    measures = model.measures if before is None else [each.begun_later(weekday - before) for each in model.measures]
    return {"week": week_from(weekday), "measures": measures}


def with_disease(preset: str, model: Contact) -> dict[str, Any]:
    """With its own R₀, and followed for as long as it needs."""
    steps = named_diseases()[preset].days * model.steps_per_day
    return {"disease": {"preset": preset}, "steps": steps, "R0": None, "p": None, "lambda": None}


def with_ill(ill_since: Mapping[str, float], model: Contact, network: Network) -> dict[str, Any]:
    """Whoever is ill was not immune after all. With nobody ill, each run starts from a first case of its own."""
    changes: dict[str, Any] = {"infected": {"ill_since": dict(ill_since)} if ill_since else ANY_FIRST_CASE}
    if model.immune.nodes:
        column = immune_column(model, network)
        immune = dict.fromkeys(column.names, 1.0) if column else model.immune.named
        left = {name: share for name, share in immune.items() if name not in ill_since}
        changes["immune"] = model.immune.edited({"nodes": list(left) if column else left})
    return changes


def immune_by(column: Vaccinated, model: Contact) -> dict[str, Any]:
    ill = model.infected.named
    return {"nodes": [name for name in column.names if name not in ill]}


def immune_column(model: Contact, network: Network) -> Vaccinated | None:
    """The column of the class list that says who is immune, if one does."""
    if model.immune.nodes is None:
        return None
    immune = model.immune.named
    for column in vaccinated(network):
        if immune == dict.fromkeys(immune_by(column, model)["nodes"], 1.0):
            return column
    return None


def immune_share(model: Contact) -> float | None:
    """None if the immune are chosen in another way."""
    share = model.immune.fraction or 0.0
    return share if model.immune in (Start(), Start(fraction=share)) else None


def out_of_sight(study: Study) -> list[str]:
    """The settings that the simple view has no place for, where they are not as it would set them."""
    model = study.model
    if not isinstance(model, Contact):
        return []
    named = model.disease.named if model.disease else None
    others = {
        f"{model.steps // model.steps_per_day:,} days followed": named
        and model.steps != named.days * model.steps_per_day,
        "a chance of infection for each contact": model.wanted_R0 is None,
        "other first cases": not model.infected.ill_since and model.infected != Start.parse(ANY_FIRST_CASE),
        f"{model.steps_per_day} steps in a day": model.steps_per_day != 1,
        f"{model.runs:,} outbreaks tried": model.runs != Contact.model_fields["runs"].default,
        "other methods": model.methods != ("stochastic",),
        "a search for groups or for who matters most": model.risk or model.tradeoff or model.condense != "groups",
        "scenarios": set(study.scenarios or ()) - {NOTHING, RUNNER_UP, BEST},
        "a sweep": study.sweep,
        "a fit to case counts": study.fit,
    }
    return [*other_assumptions(model, study.network), *(words for words, holds in others.items() if holds)]


def other_assumptions(model: Contact, network: Network) -> Iterator[str]:
    """Those of them that a reader of the handout must also be told."""
    disease = model.disease
    if disease and disease.named and (disease.stages or disease.groups):
        yield "changes to the disease’s stages"
    if model.immune.stage:
        yield "another kind of immunity"
    if model.imports:
        yield "infections from outside"
    if model.changes:
        yield "changes in time"
    if model.week and first_weekday(model) is None:
        yield "an unusual week"
    if model.home != home_attribute(network):
        yield "other households"
