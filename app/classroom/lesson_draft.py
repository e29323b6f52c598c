"""Making a lesson from the window: what was changed becomes a task, with words for it. No Qt here."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from contagraph.classroom.lessons import Lesson, Step
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.output import replacing
from contagraph.engine.base.wording import listed, number, percent
from contagraph.engine.disease.start import Start
from contagraph.engine.models.interface import Model
from contagraph.engine.study.study import Study


def task_between(before: Study, after: Study) -> Step:
    """The task that turns one study's settings into the other's.

    >>> before = Study(model={"kind": "contact", "gamma": 0.2})
    >>> task = task_between(before, before.with_model({"gamma": 0.5}))
    >>> task.text, task.set
    ('Set “Chance of recovery (γ)” to 0.5.', {'gamma': 0.5})
    """
    if after.model.kind != before.model.kind or not after.network.behaves_like(before.network):
        raise InputError(
            "A task changes settings only, but the model or the network is not the one that this lesson began with. "
            "Undo that in the main window, or start another lesson."
        )
    old = before.model.to_json()
    new = after.model.to_json()
    changes = {key: new.get(key) for key in new | old if new.get(key) != old.get(key)}
    if not changes:
        raise InputError("First change a setting in the main window, as your students should. Then add the task.")
    text = " ".join(_instructions(before.model, after.model, changes)) or f"Change the {listed(changes)}."
    return Step(text=text, set=changes)


def _instructions(before: Model, after: Model, changes: dict[str, Any]) -> Iterator[str]:
    """A first wording, for the teacher to improve."""
    old = before.numbers()
    for key, (declared, value) in after.numbers().items():
        if (key in changes or (key in old and old[key][1] != value)) and not key.startswith("measures."):
            yield f"Set “{declared.label}” to {number(value)}."
    for key in changes:
        value = after.value(key)
        if key == "methods":
            yield from (f"Tick “{after.METHODS[name].label}”." for name in value if name not in before.methods)
            yield from (f"Untick “{after.METHODS[name].label}”." for name in before.methods if name not in value)
        elif key == "measures":
            kept = {measure.kind for measure in value}
            yield from (f"Untick “{each.TITLE}”." for each in before.value(key) if each.kind not in kept)
            yield from (f"Under “{each.TITLE}”: {each.sentence}" for each in value if each not in before.value(key))
        elif isinstance(value, Start) and key in after.parameters():
            whom = listed(list(value.named)[:9]) if value.named else value.count or percent(value.fraction or 0)
            yield f"Make “{after.parameters()[key].label}” {whom}."
        elif isinstance(value, bool) and key in after.parameters():
            yield f"{'Tick' if value else 'Untick'} “{after.parameters()[key].label}”."


def save_lesson(lesson: Lesson, path: Path) -> None:
    """With its whole study, so that the file stands alone."""
    keys = lesson.model_dump(mode="json", exclude_defaults=True)
    keys["study"] = keys.pop("study")  # last, as it is long
    with replacing(path) as file:
        file.write(json.dumps(keys, ensure_ascii=False, indent=1).encode("utf-8", "backslashreplace"))
