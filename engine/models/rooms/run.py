"""Running the rooms model: the quick methods first, then the random runs as they come in."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.ensemble.batches import Ensemble
from contagraph.engine.models.rooms import agents, equations, figures, summary
from contagraph.engine.models.rooms.building import Building
from contagraph.engine.models.rooms.settings import Rooms
from contagraph.engine.network.network import Network
from contagraph.engine.ode.reproduction import reproduction_number, reproduction_per_rate
from contagraph.engine.results.curves import Curves, Playback, outbreak
from contagraph.engine.results.figures import Figure
from contagraph.engine.results.pace import paced
from contagraph.engine.results.result import Result

EQUATIONS = {"ode": equations.ode, "delay": equations.delayed, "approximation": equations.approximation}


def run(model: Rooms, network: Network, job: Job) -> Iterator[Result]:
    @cache
    def r0_per_lambda() -> float:
        return reproduction_per_rate(equations.settled_system(model.edited({"lambda": 1}), network), job.check)

    running = _RoomsRun(Building(model.with_rate(lambda r0: r0 / r0_per_lambda()), network), job)
    if model.staged or model.R0 is not None:
        r0 = model.R0 or reproduction_number(equations.settled_system(running.model, network), job.check)
        running.strength = {"R0": r0, "lambda": running.model.lambda_}
    return paced(running.work(), running.result, job)


class _RoomsRun:
    """One run while it goes on. `work` fills it in, and `result` may be asked for whenever that has yielded."""

    def __init__(self, building: Building, job: Job) -> None:
        self.building = building
        self.model = building.model
        self.job = job
        self.curves: dict[str, Curves] = {}
        self.outbreaks: dict[str, dict[str, Any]] = {}
        self.notes = list(summary.warnings(building))
        self.forecast = agents.forecast(building, job)
        self.strength: dict[str, Any] = {}  # R₀ and λ, for the summary
        self.methods = summary.usable_methods(self.model)
        self.runs: Ensemble | None = None
        self.animated: Playback | None = None
        self.figures: list[Figure] = [] if job.brief else list(figures.movement_figures(building))

    def work(self) -> Iterator[bool]:
        """Yields whenever there is more to show: true where the next part may take long."""
        building = self.building
        job = self.job
        methods = self.methods
        if "forecast" in methods:
            self._add("forecast", self.forecast.mean("series"), self.forecast.mean("infected").sum(axis=0))
        for method in (name for name in methods if name in EQUATIONS):
            solved = EQUATIONS[method](building, job)
            self._add(method, solved.series, solved.infected)
            self.outbreaks[method] |= solved.peak
            if solved.stopped is not None:
                self.notes.append(summary.stopped_early(building, method, solved.stopped))
        if "agents" in methods:
            self.animated = None if job.brief else agents.animation(building, job)
            for runs in agents.random_runs(building, self.model.runs, job):
                self.runs = runs
                yield False
        if self.model.convergence and not job.brief:
            yield True
            self.figures += figures.larger_crowds(building, job)

    def result(self) -> Result:
        building = self.building
        shown = list[Figure]()
        if self.runs:
            sample = self.runs.sample()
            self._add("agents", self.runs.mean("series"), self.runs.mean("infected").sum(axis=0))
            random: dict[str, Any] = {"quantiles": sample.quantiles(), "sample": sample, "playback": self.animated}
            self.curves["agents"] = replace(self.curves["agents"], **random)
            if self.animated:
                shown.append(figures.single_runs(building, sample.totals, self.animated))
        if len(building.network) > 1 and not self.job.brief:
            shown.append(figures.occupancy(building, (self.runs or self.forecast).mean("final"), bool(self.runs)))
        curves = {method: self.curves[method] for method in self.model.methods if method in self.curves}
        outbreaks = {method: self.outbreaks[method] for method in curves}
        return Result(
            network=building.network,
            methods=curves,
            headline=summary.truest(curves),
            summary={"methods": outbreaks, **self.strength},
            words=tuple(summary.words(building, curves, outbreaks)),
            notes=tuple(self.notes),
            figures=(*shown, *self.figures),
            time_unit=self.model.unit,
        )

    def _add(self, method: str, series: Floats, infected: Floats) -> None:
        """`series` is steps × rooms × stages, and `infected` those in each room at the end who ever were."""
        building = self.building
        times = self.building.times[: len(series)]
        present = series[-1].sum(axis=1)
        attack_rates = np.minimum(infected / np.where(present > 0, present, 1), 1)
        curves = Curves(
            label=self.model.METHODS[method].label,
            times=times,
            compartments=building.compartments,
            roles=building.roles,
            totals=series.sum(axis=1),
            parts=building.network.names,
            series=series,
            nodes=dict(zip(building.compartments, series[-1].T, strict=True)) | {"attack_rate": attack_rates},
            playback=None if self.job.brief else Playback(times, series),
        )
        self.curves[method] = curves
        self.outbreaks[method] = outbreak(curves, min(infected.sum() / building.sizes.sum(), 1))
