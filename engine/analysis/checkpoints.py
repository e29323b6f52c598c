"""The finished points of a sweep, kept on disk until it is complete. A folder that cannot be used is done without."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from contagraph.engine.base.fingerprints import engine_fingerprint
from contagraph.engine.study.study import Study

MOST_FILES = 20  # of sweeps that were given up


class Checkpoints:
    """A line for each point, in a file named after everything that the points depend on.

    A sweep `read`s what an earlier try left, `add`s each point as it is finished, and `remove`s the file at its end.
    Each line has a checksum, so one that a crash has damaged is only run again.
    """

    def __init__(self, folder: Path | None, study: Study) -> None:
        self._path = folder / f"{_fingerprint(study)}.jsonl" if folder else None

    def read(self) -> dict[int, Any]:
        if self._path is None:
            return {}
        points = {}
        with suppress(OSError):
            for line in self._path.read_bytes().splitlines():
                with suppress(ValueError, TypeError):  # a line that was cut short
                    number, point, check = json.loads(line)
                    if check == _digest([number, point])[:8]:
                        points[number] = point
        return points

    def add(self, number: int, point: Any) -> None:
        if self._path is None:
            return
        with suppress(OSError):
            if not self._path.exists():
                self._path.parent.mkdir(parents=True, exist_ok=True)
                for old in sorted(self._path.parent.glob("*.jsonl"), key=lambda p: p.stat().st_mtime)[:-MOST_FILES]:
                    old.unlink()
            with self._path.open("a", encoding="ascii") as file:
                file.write("\n" + json.dumps([number, point, _digest([number, point])[:8]]))

    def remove(self) -> None:
        if self._path:
            with suppress(OSError):
                self._path.unlink()


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def _fingerprint(study: Study) -> str:
    network = study.network
    arrays = (network.source, network.target, network.weight, network.step, network.group)
    links = [(array.dtype.str, hashlib.sha256(array.tobytes()).hexdigest()) for array in arrays]
    plain = (network.names, network.group_names, network.directed, network.period, dict(network.generator or {}))
    return _digest([engine_fingerprint(), study.seed, study.model.to_json(), study.sweep, plain, links])[:32]
