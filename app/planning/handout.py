"""What the handout says: the question, the plan beside its rivals, and the assumptions. All of it is plain text."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from contagraph.engine import VERSION
from contagraph.engine.analysis.advice.findings import Recommendation
from contagraph.engine.base.language import tr, tr_count
from contagraph.engine.base.names import Node, mentions
from contagraph.engine.base.wording import counted, listed, number, percent, rounded
from contagraph.engine.disease.measures import Measure, days_in_words
from contagraph.engine.disease.named import Evidence
from contagraph.engine.disease.start import Start
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.network.generators.roster import invented_sentence
from contagraph.engine.study.advice import Budget
from contagraph.engine.study.study import Study
from contagraph.planning import search, situation
from contagraph.planning.outcome import Outcome
from contagraph.planning.people import headcount, place_of
from contagraph.planning.rivals import ComparedPlans, Part, Plan
from contagraph.planning.sharing import name_remover

MOST_NAMED = 30
LONGEST_TEXT = 300  # characters of a title or a description
LONGEST_NAME = 80  # of a disease
CAUTION = "This is a model for comparing choices. It is no forecast, and no medical advice."


class Column(NamedTuple):
    part: Part
    title: str
    sentences: list[str]
    outcome: Outcome


class Handout(NamedTuple):
    subject: str  # "Influenza in our school": the name of its file
    question: str
    about: str  # the study's own title and description
    situation: str
    answer: str
    sureness: str
    columns: list[Column]
    days: str  # what is missed: "days of school"
    reading: str  # how to read the columns
    assumptions: list[str]
    evidence: list[tuple[str, str]]  # a number of the disease, and its source
    caution: str
    signature: str


def handout_of(study: Study, comparison: ComparedPlans, names: bool = False) -> Handout:
    """Without `names` it names nobody, not even where the study's title or a class's name does."""
    model, network = study.model, study.network
    assert isinstance(model, Contact)
    private: Callable[[str], str] = str if names else name_remover(network)
    place = place_of(network)
    subject = f"{_disease(model, private)[:LONGEST_NAME]} in our {place.name}"
    about = ": ".join(filter(None, (study.title, study.description)))
    columns = [
        Column(
            plan.part,
            _title(plan.part),
            [_sentence(measure, private, names) for measure in plan.measures],
            plan.outcome,
        )
        for plan in comparison.plans
    ]
    return Handout(
        subject=subject,
        question=f"{subject}: what should we do?",
        about=private(about)[:LONGEST_TEXT] + ("…" if len(about) > LONGEST_TEXT else ""),
        situation=" ".join(_situation(study, model, names)),
        answer=_answer(comparison.plans, place.days),
        sureness=" ".join([*_search(comparison.found), *_ties(comparison.plans)]),
        columns=columns,
        days=place.days,
        reading=f"Large figures are averages of {counted(model.runs, 'simulated outbreak')} that differ only by "
        "chance; nine in ten fall in the usual range. Cases include those who never feel ill. Days are counted only "
        "for those whom a measure sends home.",
        assumptions=list(_assumptions(study, model, comparison.R0)),
        evidence=list(_evidence(model)),
        caution=CAUTION,
        signature=f"Made with Contagraph {VERSION} on {datetime.date.today():%d %B %Y}. Seed {study.seed}.",
    )


def _disease(model: Contact, private: Callable[[str], str]) -> str:
    """A name that the user gave it may hold a person's; that of a named disease is safe."""
    disease = model.disease_used()
    if disease.name:
        return private(disease.name)
    return disease.named.name if disease.named else "An outbreak"


def _sentence(measure: Measure, private: Callable[[str], str], names: bool) -> str:
    if not names:
        groups = None if measure.groups is None else [private(name) for name in measure.groups]
        return measure.edited({"groups": groups}).sentence
    named = [name for _, name in mentions(measure, "") if isinstance(name, Node)]
    return f"{measure.sentence} They are {_some(named)}." if named else measure.sentence


def _some(items: Sequence[str]) -> str:
    rest = [f"{len(items) - MOST_NAMED:,} more"] if len(items) > MOST_NAMED else []
    return listed([*items[:MOST_NAMED], *rest])


def _situation(study: Study, model: Contact, names: bool) -> Iterator[str]:
    people = len(study.network)
    immune = _how_many(model.immune, study)
    yield f"We are {headcount(study.network)}, and {_are(immune)} taken to be immune" + (
        f" ({percent(immune / people)})." if immune else "."
    )
    weekday = situation.first_weekday(model)
    on = "" if weekday is None else f" on a {situation.WORKDAYS[weekday]}"
    if ill := model.infected.ill_since:
        since = [f"{name} ({f'for {days_in_words(days)}' if days else 'since today'})" for name, days in ill.items()]
        who = ""
        if names:
            who = f": {_some(since)}"
        elif longest := max(ill.values()):
            who = f", {'the first ' if len(ill) > 1 else ''}for {days_in_words(longest)}"
        yield f"{counted(len(ill), 'person is', 'people are')} ill already{who}."
        yield "The figures start from today, and count those whom they have probably infected."
    else:
        first = _how_many(model.infected, study)
        who = f" ({_some(list(model.infected.named))})" if names and model.infected.named else ""
        yield f"It starts{on} with {rounded(first)} {'case' if first == 1 else 'cases'}{who}."


def _how_many(start: Start, study: Study) -> float:
    network = study.network
    in_groups = sum(share * len(network.members(group)) for group, share in (start.groups or {}).items())
    return (start.count or 0) + (start.fraction or 0) * len(network) + in_groups + sum(start.named.values())


def _are(people: float) -> str:
    return "nobody is" if not people else "1 is" if people == 1 else f"{rounded(people)} are"


def _answer(plans: Sequence[Plan], days: str) -> str:
    first = plans[0].outcome
    if plans[0].part is Part.NOTHING:
        return f"If nothing is done, about {rounded(first.cases.mean)} of {first.people:,} people catch it."
    cost = f" It costs about {rounded(first.absent_days.mean)} {days}." if first.absent_days.mean else ""
    return (
        f"With the plan about {rounded(first.cases.mean)} people catch it, against "
        f"{rounded(plans[1].outcome.cases.mean)} if nothing is done.{cost}"
    )


def _search(found: Recommendation | None) -> list[str]:
    """What a search says of its winner."""
    if found is None:
        return []
    budget = search.budget_in_words(Budget.parse(found.budget))
    if not budget:
        rank = tr_count("It is the best of {count} plan.", "It is the best of {count} plans.", found.plans)
    elif found.winner.within_budget:
        rank = tr_count(
            "It is the best of {count} plan within a budget of {budget}.",
            "It is the best of {count} plans within a budget of {budget}.",
            found.plans,
            budget=budget,
        )
    else:
        rank = tr_count(
            "It is the nearest of {count} plan to a budget of {budget}.",
            "It is the nearest of {count} plans to a budget of {budget}.",
            found.plans,
            budget=budget,
        )
    return [rank, *search.sureness(found)]


def _ties(plans: Sequence[Plan]) -> Iterator[str]:
    for other in plans[1:]:
        if other.ties_with(plans[0]):
            yield tr("“{plan}” prevents about as many cases, so take whichever is easier.", plan=_title(other.part))


def _title(part: Part) -> str:
    return {
        Part.CHOSEN: tr("The plan"),
        Part.NOTHING: tr("Doing nothing"),
        Part.RUNNER_UP: tr("Runner-up"),
        Part.BEST: tr("Best found"),
    }[part]


def _assumptions(study: Study, model: Contact, R0: float) -> Iterator[str]:
    named = model.disease.named if model.disease else None
    infects = f"If nobody is immune and nothing is done, each case infects {number(round(R0, 2))} others."
    if named:
        sources = dict.fromkeys(_cited(each) for each in named.evidence if each.for_R0)
        published = " to ".join(map(number, named.R0_range))
        infects += f" Published figures run from {published} ({'; '.join(sources)})."
    yield infects
    yield invented_sentence(study.network) or "Who meets whom is taken from the study’s own contacts."
    followed = f"The outbreak is followed for {days_in_words(model.steps / model.steps_per_day)}"
    if situation.first_weekday(model) is not None:
        followed += ", with weekends but no holidays"
    if model.home:
        followed += ". People who share a home still meet there"
    yield f"{followed}.{'' if model.imports else ' Nobody catches it elsewhere.'}"
    if unusual := list(situation.other_assumptions(model, study.network)):
        yield f"The study also has {listed(unusual)}."


def _evidence(model: Contact) -> Iterator[tuple[str, str]]:
    """Of a named disease as it was published. R₀ and the days at home are the study's own, and stand elsewhere."""
    disease = model.disease
    if not disease or not disease.named or disease.stages:
        return
    for each in disease.named.evidence:
        if each.brief:
            yield f"{each.what}: {each.brief}", _cited(each)


def _cited(evidence: Evidence) -> str:
    return evidence.citation or "assumed"
