"""Running the timetable model: the outbreaks, what explains them, and the search for a safer plan."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from contagraph.engine.base.job import Job
from contagraph.engine.base.offer import Offer
from contagraph.engine.models.timetable import figures, summary
from contagraph.engine.models.timetable.outbreaks import SeededOutbreaks, outbreaks
from contagraph.engine.models.timetable.planner import lessons_of, safer
from contagraph.engine.models.timetable.reproduction import TimetableR0
from contagraph.engine.models.timetable.school import SchoolWeek
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.network.network import Network
from contagraph.engine.results.curves import Curves, outbreak
from contagraph.engine.results.result import NodeMap, Result

FIND_SAFER = Offer("Find a safer timetable", {"safer": True})


def run(model: Timetable, building: Network, job: Job) -> Iterator[Result]:
    school = SchoolWeek.checked(model, building)
    stated = bool(model.disease) or model.R0 is not None
    reproduction = TimetableR0(model, school)
    model = model.with_rate(reproduction.rate_for)
    found = outbreaks(school, model, job)
    result = _totals(school, found, model)
    if stated:
        result = replace(
            result, summary={**result.summary, "R0": reproduction.at(model.rate or 0), "lambda": model.rate}
        )
    if job.brief:
        yield result
        return
    result = _explained(result, school, found, model)
    yield result
    if model.safer:
        planned, after = safer(school, found, model, job)
        yield _with_plan(result, model, planned, found, after)


def _totals(school: SchoolWeek, found: SeededOutbreaks, model: Timetable) -> Result:
    disease = model.disease_used()
    series = found.shares * school.sizes[:, None]
    curves = Curves(
        label=Timetable.METHODS["condensed"].label,
        times=np.arange(len(series), dtype=float),
        compartments=disease.names,
        roles=disease.roles,
        totals=series.sum(axis=1),
        parts=school.groups,
        series=series,
        nodes={"attack_rate": school.by_room(found.attack.mean(axis=0))},
    )
    return Result(
        network=school.building,
        methods={"condensed": curves},
        summary={"methods": {"condensed": outbreak(curves, found.attack_rate(school.sizes))}, "mean_risk": found.risk},
        time_unit="school day",
    )


def _explained(result: Result, school: SchoolWeek, found: SeededOutbreaks, model: Timetable) -> Result:
    risky = figures.risky_meetings(school, found)
    places = figures.risky_places(school, risky)
    words = list(summary.words(school, found, model))
    if places.names:
        words.append(f"Meetings between groups matter most in {places.names[0]}.")
    of_groups = figures.group_figures(school, found, () if model.safer else (FIND_SAFER,))
    return replace(
        result,
        words=tuple(words),
        notes=tuple(summary.warnings(school, model)),
        figures=(*of_groups, places.table, figures.hours_map(school, risky)),
        maps={"Share of the risk": NodeMap(places.by_room, percent=True)},
    )


def _with_plan(
    result: Result, model: Timetable, planned: SchoolWeek, before: SeededOutbreaks, after: SeededOutbreaks
) -> Result:
    plan = lessons_of(planned, model.lessons)
    moved = [(old, new) for old, new in zip(model.lessons, plan, strict=True) if old != new]
    rates = before.attack_rate(planned.sizes), after.attack_rate(planned.sizes)
    words = summary.plan_words(len(moved), len(plan), *rates)
    # The plan keeps λ. Were R₀ kept instead, λ would rise to make up for the meetings that were spared.
    edits = {"lessons": plan, "safer": False, "lambda": model.rate, "changes": model.changes}
    apply = Offer("Apply the safer timetable", edits)
    found = {"risk_before": before.risk, "risk_after": after.risk, "attack_rate": rates[1], "changes": len(moved)}
    return replace(
        result,
        summary={**result.summary, "safer": found},
        words=(*result.words[:2], words),
        figures=(*result.figures, *(figures.plan_tables(plan, moved, words, (apply,)) if moved else ())),
    )
