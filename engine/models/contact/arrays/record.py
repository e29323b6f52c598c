"""What is kept of a run: totals always, whole curves for groups, and as many frames of people as fit."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.disease.disease import Disease
from contagraph.engine.models.contact.arrays.epidemic import EVER
from contagraph.engine.network.network import UNGROUPED, Network
from contagraph.engine.network.partition import Partition
from contagraph.engine.results.curves import Curves, Playback

LONE_CURVES = 1_000_000  # people in no group get a curve of their own up to this many values


def frame_times(frame_size: int, steps: int, values: int) -> Ints:
    """Every step, or as many evenly spaced ones as hold that many values. The first and the last are among them."""
    return np.linspace(0, steps, min(steps + 1, max(2, values // frame_size))).round().astype(np.int64)


@dataclass(frozen=True, eq=False)
class Recording:
    """What there is room for."""

    disease: Disease
    steps: int
    groups: Partition
    parts: int  # the first so many groups keep whole curves
    frames: Ints  # the steps at which everyone's state is kept

    @classmethod
    def of(cls, disease: Disease, network: Network, steps: int, playback: bool, series: bool) -> Self:
        groups = network.partition
        stages = len(disease.names)
        parts = len(groups)
        if parts * (steps + 1) > LONE_CURVES:
            parts -= int((network.group == UNGROUPED).sum())
        if not series or stages * parts * (steps + 1) > limits.KEPT_VALUES:
            parts = 0
        frames = frame_times(stages * len(network), steps, limits.KEPT_VALUES) if playback else np.zeros(0, np.int64)
        return cls(disease, steps, groups, parts, frames)

    def totals_only(self, label: str, totals: Floats) -> Curves:
        times = np.arange(len(totals), dtype=float)
        return Curves(
            label=label, times=times, compartments=self.disease.names, roles=self.disease.roles, totals=totals
        )

    def completed(self, curves: Curves, series: Floats, last: Floats, playback: Playback | None) -> Curves:
        """`last` is (stages, then EVER) × people, at the end."""
        return replace(
            curves,
            parts=self.groups.names[: self.parts],
            series=series if self.parts else None,
            nodes=dict(zip((*self.disease.names, "attack_rate"), last, strict=True)),
            playback=playback,
        )


class Recorder:
    """Takes the states of one method without chance. Its rows are people, or the groups of `rows`."""

    def __init__(self, recording: Recording, rows: Partition | None = None) -> None:
        self._recording = recording
        self._rows = rows
        self._people = len(recording.groups.labels)
        self._steps_done = 0
        self._frames_done = 0
        stages = len(recording.disease.names)
        self._totals = np.empty((recording.steps + 1, stages))
        self._series = np.empty((recording.steps + 1, recording.parts, stages))
        self._frames = np.empty((len(recording.frames), stages, len(rows) if rows else self._people), np.float32)
        kept = slice(recording.parts)
        self._means = recording.groups.members[kept].multiply(1 / recording.groups.sizes[kept, None]).tocsr()
        if rows:
            self._means = self._means @ rows.members.T

    def add(self, state: Floats) -> None:
        self._last = state
        stages = state[:EVER]
        sums = (stages * self._rows.sizes).sum(axis=1) if self._rows else stages.sum(axis=1)
        self._totals[self._steps_done] = sums / self._people
        if self._recording.parts:
            for stage, values in enumerate(stages):
                self._series[self._steps_done, :, stage] = self._means @ values
        if self._frames_done < len(self._frames) and self._recording.frames[self._frames_done] == self._steps_done:
            self._frames[self._frames_done] = stages
            self._frames_done += 1
        self._steps_done += 1

    def curves(self, label: str) -> Curves:
        """As far as the run has come."""
        rows = self._rows.labels if self._rows else None
        playback = None
        if self._frames_done:
            times = self._recording.frames[: self._frames_done].astype(float)
            playback = Playback(times, self._frames[: self._frames_done].transpose(0, 2, 1), rows)
        last = self._last.copy() if rows is None else self._last[:, rows]
        curves = self._recording.totals_only(label, self._totals[: self._steps_done])
        return self._recording.completed(curves, self._series[: self._steps_done], last, playback)
