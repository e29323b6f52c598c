"""A study, a lesson and a challenge are all JSON files. Their keys tell them apart."""

from pathlib import Path

from contagraph.classroom.challenges.challenge import Challenge, load_challenge
from contagraph.classroom.lessons import Lesson, load_lesson
from contagraph.engine.base.spec import MayRead, reading_in
from contagraph.engine.study.files import naming, read_json
from contagraph.engine.study.study import Study


def load_any(path: Path, may_read: MayRead) -> Study | Lesson | Challenge:
    data = read_json(path)
    if isinstance(data, dict) and "model" not in data:
        if "steps" in data:
            return load_lesson(path, may_read)
        if data.keys() & {"kind", "budget"}:
            return load_challenge(path, may_read)
    with naming(path), reading_in(path.parent, may_read):
        return Study.parse(data)
