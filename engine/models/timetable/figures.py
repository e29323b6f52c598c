"""The matrices and tables of the timetable model: who is at risk, where and when, and what a plan changes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.offer import Offer
from contagraph.engine.models.timetable.lessons import COLUMNS, TimetableLesson
from contagraph.engine.models.timetable.outbreaks import SeededOutbreaks
from contagraph.engine.models.timetable.school import SchoolWeek
from contagraph.engine.models.timetable.walks import GROUP_X, GROUP_Y, PLACE, SINCE, UNTIL, ends_of
from contagraph.engine.results.figures import Figure, HeatMap, Tab, Table


def group_figures(school: SchoolWeek, found: SeededOutbreaks, buttons: tuple[Offer, ...]) -> Iterator[Figure]:
    groups = school.groups
    yield HeatMap(
        title="Outbreak matrix",
        tab=Tab.RISK,
        caption="Each row starts with one case in that group, and shows how much of each group is infected in the end.",
        buttons=buttons,
        rows=groups,
        columns=groups,
        values=found.attack,
        row_label="First case in",
        column_label="Group",
        value_label="Ever infected",
        percent=True,
    )
    risk = found.attack.mean(axis=0)
    order = np.argsort(-found.attack.mean(axis=0), kind="stable")
    yield Table(
        title="Who catches and spreads it",
        tab=Tab.RISK,
        caption="Risk: how likely a member is to be infected. Dangerosity: how far a first case in the group spreads.",
        columns={
            "group": [groups[k] for k in order],
            "people": school.sizes[order],
            "risk": risk[order],
            "dangerosity": found.attack.mean(axis=1)[order],
        },
        percent=("risk", "dangerosity"),
        file="risk.csv",
    )
    yield Table(
        title="Outbreaks, as a list",
        tab=Tab.RISK,
        columns={
            "seeded": [seeded for seeded in groups for _ in groups],
            "group": groups * len(groups),
            "attack_rate": found.attack.ravel(),
        },
        percent=("attack_rate",),
        file="outbreaks.csv",
    )
    yield HeatMap(
        title="Contact matrix",
        tab=Tab.GROUPS,
        caption="Minutes in the same room or corridor, on an average day. A group's time by itself is left blank.",
        rows=groups,
        columns=groups,
        values=np.where(np.eye(len(groups), dtype=bool), np.nan, school.daily_minutes),
        row_label="Group",
        column_label="Group",
        value_label="Minutes a day",
    )


class RiskyMeetings(NamedTuple):
    """The meetings between different groups, on all days."""

    day: Ints
    place: Floats
    since: Floats
    until: Floats
    share: Floats  # of what all of them add to the risk, for each minute


class RiskyPlaces(NamedTuple):
    table: Table
    names: list[str]  # of the rooms and corridors, the riskiest first
    by_room: Floats  # each room's share of the risk, with half of each corridor's


def risky_meetings(school: SchoolWeek, found: SeededOutbreaks) -> RiskyMeetings:
    days = []
    for k, meetings in enumerate(school.meetings):
        rows = meetings[meetings[:, GROUP_X] != meetings[:, GROUP_Y]]
        slopes = np.maximum(found.slopes[k][rows[:, GROUP_X].astype(int), rows[:, GROUP_Y].astype(int)], 0)
        days.append(np.column_stack([np.full(len(rows), k), rows[:, PLACE], rows[:, SINCE], rows[:, UNTIL], slopes]))
    day, place, since, until, slope = np.concatenate(days).T
    return RiskyMeetings(day.astype(int), place, since, until, slope / (slope @ (until - since) or 1))


def risky_places(school: SchoolWeek, risky: RiskyMeetings) -> RiskyPlaces:
    names = school.building.names
    lasting = risky.until - risky.since
    places, index = np.unique(risky.place, return_inverse=True)
    shares = np.bincount(index, risky.share * lasting)
    together = np.bincount(index, lasting) / len(school.days)
    a, b = ends_of(places, len(names))
    order = np.argsort(-shares, kind="stable")
    ranked = [names[a[k]] if a[k] == b[k] else f"corridor {names[a[k]]} – {names[b[k]]}" for k in order]
    table = Table(
        title="Corridors and rooms that matter",
        tab=Tab.RISK,
        caption="Each place's share of what meetings between groups add to the risk. Minutes are summed over pairs.",
        columns={
            "Place": ranked,
            "Share of risk": shares[order].tolist(),
            "Minutes a day": together[order],
        },
        percent=("Share of risk",),
    )
    by_room = np.bincount(np.concatenate([a, b]), np.tile(shares / 2, 2), len(names)).astype(float)
    return RiskyPlaces(table, ranked, by_room)


def hours_map(school: SchoolWeek, risky: RiskyMeetings) -> HeatMap:
    first = min(day.start.min() for day in school.days)
    last = max(day.end.max() for day in school.days)
    hours = range(int(first // 60), int(np.ceil(last / 60)))
    day, _, since, until, share = risky
    within = (np.maximum(np.minimum(until, 60 * hour + 60) - np.maximum(since, 60 * hour), 0) for hour in hours)
    return HeatMap(
        title="Hours that matter",
        tab=Tab.RISK,
        caption="Each hour's share of what meetings between groups add to the risk.",
        rows=[f"{hour:02}:00" for hour in hours],
        columns=[day.name for day in school.days],
        values=np.array([np.bincount(day, share * minutes, len(school.days)) for minutes in within], float),
        row_label="Hour",
        column_label="Day",
        value_label="Share of risk",
        percent=True,
    )


def plan_tables(
    plan: tuple[TimetableLesson, ...],
    moved: list[tuple[TimetableLesson, TimetableLesson]],
    words: str,
    apply: tuple[Offer, ...],
) -> Iterator[Table]:
    yield Table(
        title="Safer timetable: the changes",
        tab=Tab.COMPARE,
        caption=words,
        buttons=apply,
        columns={
            "group": [old.group for old, _ in moved],
            "day": [old.day for old, _ in moved],
            "before": [f"{old.start} {old.room}" for old, _ in moved],
            "after": [f"{new.start} {new.room}" for _, new in moved],
        },
        file="safer_changes.csv",
    )
    yield Table(
        title="Safer timetable: in full",
        tab=Tab.COMPARE,
        caption=words,
        buttons=apply,
        columns=dict(zip(COLUMNS, zip(*(lesson.cells for lesson in plan), strict=True), strict=True)),
        file="safer_timetable.csv",
    )
