"""The edits that the editor of stages makes. Each gives a new disease, or raises InputError."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from contagraph.engine.base.errors import InputError
from contagraph.engine.disease.stages import Stage, StagedDisease, StageKeys, Stages
from contagraph.engine.models.contact.settings import Contact
from contagraph.engine.models.rooms.settings import Rooms
from contagraph.engine.models.timetable.settings import Timetable
from contagraph.engine.study.study import Study

NEW_DAYS = 2
NEW_BRANCH_SHARE = 0.3


def with_disease(study: Study, disease: StagedDisease) -> Study:
    """A named disease that becomes one's own keeps its R₀. Changes in time to what it no longer has are dropped."""
    model = study.model
    changes: dict[str, Any] = {"disease": disease}
    if isinstance(model, Contact):
        changes["changes"] = changes_without_recovery(model)
        if model.wanted_R0 is not None and not disease.named:
            changes["R0"] = model.wanted_R0
    return study.with_model(changes)


def changes_without_recovery(model: Contact) -> list[Any]:
    """Stages have lengths in place of γ."""
    kept = [(change, {key: value for key, value in change.set.items() if key != "gamma"}) for change in model.changes]
    return [change.edited({"set": values}) for change, values in kept if values]


def groups_of_people(study: Study) -> list[str]:
    """Those in which a disease can differ. Where the nodes are rooms, the model has groups of its own."""
    model = study.model
    if isinstance(model, Rooms):
        return [group.name for group in model.walkers]
    if isinstance(model, Timetable):
        return list(dict.fromkeys(lesson.group for lesson in model.lessons))
    return list(study.network.group_names)


def stages_of(disease: StagedDisease, group: str = "") -> Stages:
    """Those of a group's members, or with no group everyone's."""
    groups = list(disease.groups or ())
    return disease.variants[groups.index(group) + 1 if group in groups else 0]


def ways_on(stage: Stage) -> dict[str, float]:
    """As `Stage.branches`, but a way that nobody takes is still there to be edited."""
    return {stage.next: 1.0} if isinstance(stage.next, str) else dict(stage.next or {})


def with_keys(disease: StagedDisease, name: str, keys: Mapping[str, Any], group: str = "") -> StagedDisease:
    """Single keys of one stage, for everyone or for a group. None removes a key. A named disease keeps its name."""

    def patched(stages: StageKeys | None) -> StageKeys:
        stages = stages or {}
        return stages | {name: {**stages.get(name, {}), **keys}}

    if not group:
        return disease.edited({"stages": patched(disease.stages)})
    groups = disease.groups or {}
    return disease.edited({"groups": groups | {group: patched(groups.get(group))}})


def without_differences(disease: StagedDisease, group: str) -> StagedDisease:
    others = {name: stages for name, stages in (disease.groups or {}).items() if name != group}
    return disease.edited({"groups": others or None})


def lasting(stage: Stage, mean: float) -> Any:
    """The value of "days" with another mean. The spread keeps its proportion."""
    length = stage.length
    if length is None or length.sd == 0:
        return mean
    if length.sd is None:
        return {"mean": mean}
    return {"mean": mean, "sd": float(f"{length.sd * mean / length.mean:.3g}")}


def reshared(shares: Mapping[str, float], name: str, share: float) -> dict[str, float]:
    """One way on gets this share, and the others divide the rest as they did.

    >>> reshared({"A": 0.5, "B": 0.375, "C": 0.125}, "A", 0.2)
    {'A': 0.2, 'B': 0.6, 'C': 0.2}
    """
    if not 0 <= share <= 1:
        raise InputError("A share is from 0 to 100%.")
    others = {other: old for other, old in shares.items() if other != name}
    if not any(others.values()):
        others = dict.fromkeys(others, 1.0)
    rest = {other: round((1 - share) * old / sum(others.values()), 9) for other, old in others.items()}
    return {**shares, **rest, name: share}


def redirected(shares: Mapping[str, float], old: str, new: Mapping[str, float]) -> dict[str, float]:
    """Those who went on to `old` are divided among `new`."""
    ways: dict[str, float] = {}
    for name, share in shares.items():
        for after, part in (new if name == old else {name: 1.0}).items():
            ways[after] = ways.get(after, 0.0) + share * part
    return ways


def unused_name(disease: StagedDisease) -> str:
    return next(name for number in count(1) if (name := f"Stage {number}") not in disease.names)


def with_stage_after(disease: StagedDisease, name: str) -> StagedDisease:
    """All who leave a stage, when its time is up or by an infection, pass through a new one."""
    new = unused_name(disease)
    disease = _own(disease)
    stage = disease.common[name]
    if stage.on_infection:
        added: dict[str, Any] = {"days": NEW_DAYS, "next": stage.on_infection}
        return _with_new(disease, name, {"on_infection": new}, new, added)
    added = {"days": NEW_DAYS, "infectious": stage.infectious, "next": stage.next}
    groups = {}
    for group, stages in (disease.groups or {}).items():  # a group's own ways on move to the new stage too
        own = dict(stages.get(name, {}))
        moved = {new: {"next": own.pop("next")}} if own.get("next") else {}
        groups[group] = stages | {name: own} | moved
    return _with_new(disease, name, {"next": new}, new, added, {"groups": groups or None})


def with_branch(disease: StagedDisease, name: str) -> StagedDisease:
    """Some who leave a stage take a new way: at first a copy of the usual one."""
    new = unused_name(disease)
    disease = _own(disease)
    ways = ways_on(disease.common[name])
    usual = max(ways, key=ways.__getitem__)
    beside = disease.common[usual]
    added: dict[str, Any] = {"days": NEW_DAYS, "next": usual}
    if beside.days and usual in disease.roles.infected:
        added = beside.to_json() | {"label": None}
    return _with_new(disease, name, {"next": reshared(ways | {new: 0.0}, new, NEW_BRANCH_SHARE)}, new, added)


def without_stage(disease: StagedDisease, name: str) -> StagedDisease:
    """Those who came to it take the other ways from where they were, or, with no other, go where it led."""
    disease = _own(disease)
    if name == disease.names[0]:
        raise InputError("Everyone starts in this stage, so it cannot be removed.")
    onwards = {after: share for after, share in disease.common[name].branches.items() if after != name}
    onwards = {after: share / sum(onwards.values()) for after, share in onwards.items()}

    def bypassing(keys: Mapping[str, Any]) -> dict[str, Any]:
        keys = dict(keys)
        ways = {keys["next"]: 1.0} if isinstance(keys.get("next"), str) else keys.get("next") or {}
        if (keys.get("on_infection") == name or list(ways) == [name]) and not onwards:
            raise InputError("Other stages end in this one. Let them go on to another first.")
        if keys.get("on_infection") == name:
            if len(onwards) > 1:
                raise InputError("An infection begins in one stage, and this one branches. Remove a branch first.")
            keys["on_infection"] = next(iter(onwards))
        if list(ways) == [name]:
            keys["next"] = onwards
        elif name in ways:
            keys["next"] = {after: share for after, share in reshared(ways, name, 0).items() if after != name}
        return keys

    def without(stages: StageKeys) -> StageKeys:
        return {other: bypassing(keys) for other, keys in stages.items() if other != name}

    groups = {group: without(stages) for group, stages in (disease.groups or {}).items()}
    return disease.edited({"stages": without(disease.stages or {}), "groups": groups or None})


def _own(disease: StagedDisease) -> StagedDisease:
    """Only spelled-out stages can come and go."""
    return disease.spelled_out().edited({"name": f"{disease.title}, changed"}) if disease.named else disease


def _with_new(
    disease: StagedDisease,
    name: str,
    keys: Mapping[str, Any],
    new: str,
    added: dict[str, Any],
    more: Mapping[str, Any] | None = None,
) -> StagedDisease:
    """Stage `name` gets these keys, and the new one stands right after it."""
    stages: StageKeys = {}
    for other, own in (disease.stages or {}).items():
        stages[other] = own
        if other == name:
            stages |= {name: {**own, **keys}, new: added}
    return disease.edited({"stages": stages, **(more or {})})
