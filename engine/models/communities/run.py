"""Running the communities model: the equations, then their analysis, then the random runs as they come in."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.job import Job
from contagraph.engine.disease.start import compartment_for
from contagraph.engine.ensemble.batches import Ensemble
from contagraph.engine.models.communities import summary
from contagraph.engine.models.communities.analysis import TownsAnalysis, analyse
from contagraph.engine.models.communities.figures import grouping_error_plot, timing_maps
from contagraph.engine.models.communities.random_runs import DrawnCases, random_runs, whole_people
from contagraph.engine.models.communities.settings import Communities, everyone
from contagraph.engine.models.communities.splitting import Splitting
from contagraph.engine.models.communities.towns import towns_system
from contagraph.engine.network.network import Network
from contagraph.engine.network.partition import Partition
from contagraph.engine.ode.solve import Solution, solve
from contagraph.engine.ode.system import System
from contagraph.engine.results.curves import Curves, Playback, outbreak, output_times
from contagraph.engine.results.pace import paced
from contagraph.engine.results.result import Note, Result

MOST_FRAMES = 2_000
MOST_EXACT = 100  # people, up to whom random runs take each step through a stage as an event of its own
TOO_MANY_CURVES = Note("There are too many values to keep every curve: ask for fewer outputs to see each community.")


def run(model: Communities, network: Network, job: Job) -> Iterator[Result]:
    running = _TownsRun(model, network, job)
    return paced(running.work(), running.result, job)


class _TownsRun:
    """One run while it goes on. `work` fills it in, and `result` may be asked for whenever that has yielded."""

    def __init__(self, model: Communities, network: Network, job: Job) -> None:
        self.model = model
        self.network = network
        self.job = job
        self.times = output_times(model.duration, model.every)
        self.system = towns_system(model, network, job.rng("start"), job.check)
        limits.at_most(len(self.times) * len(self.system.shown), limits.KEPT_VALUES, "output values")
        self.nodes = Partition(np.arange(len(network)), network.names)
        self.curves: dict[str, Curves] = {}
        self.outbreaks: dict[str, dict[str, Any]] = {}
        self.solutions: dict[str, Solution] = {}
        self.ensemble: Ensemble | None = None
        self.notes = list(summary.warnings(model, self.system))
        self.analysis = TownsAnalysis()

    def work(self) -> Iterator[bool]:
        """Yields whenever there is more to show: true where the next part may take long."""
        model, job = self.model, self.job
        for method, pool in model.pools(self.network).items():
            if method in model.methods:
                self._add_equations(method, pool)
        if self.curves:
            yield len(self.network) > 100 or model.effective
        needs_ode = model.effective or (not job.brief and bool(self.curves))
        self.analysis = analyse(model, self.system, self._solution("ode", None) if needs_ode else None, job)
        if "condensed" in self.curves:
            self._measure_condensation()
        if "stochastic" in model.methods:
            if self.curves:
                yield True
            system, first = self._random_start()
            self.notes += summary.rounding(system, whole_people(system), first.people)
            kept = self._kept(self.nodes).labels.astype(np.int64)
            for ensemble in random_runs(system, first, self._splitting(), model.runs, self.times, kept, job):
                self.ensemble = ensemble
                yield False

    def result(self) -> Result:
        if self.ensemble:
            self._add_random_runs(self.ensemble)
        model = self.model
        ode = self.solutions.get("ode")
        order = [method for method in model.methods if method in self.curves]
        found = {"methods": {method: self.outbreaks[method] for method in order}, **self.analysis.summary}
        attack_rates = self.ensemble.sample().outcomes["attack_rate"] if self.ensemble else None
        return Result(
            network=self.network,
            methods={method: self.curves[method] for method in order},
            headline=summary.truest(order),
            summary=found,
            words=tuple(summary.words(model, self.system, found, ode, attack_rates)),
            notes=(*self.notes, *self.analysis.notes),
            figures=() if self.job.brief else tuple(self.analysis.figures),
            maps=timing_maps(self.system, ode, model.unit)
            if ode and not self.job.brief and len(self.nodes) > 1
            else {},
            time_unit=model.unit,
        )

    def _random_start(self) -> tuple[System, DrawnCases]:
        """First cases that each run draws anew are left out of the system's own start."""
        model = self.model
        if not (model.infected.each_run and model.infected.count):
            return self.system, DrawnCases(0, 0)
        shown = compartment_for(model.infected, "infected", model.disease)
        system = towns_system(model.edited({"infected": None}), self.network, self.job.rng("start"), self.job.check)
        return system, DrawnCases(model.infected.count, int(np.searchsorted(system.columns, shown)))

    def _splitting(self) -> Splitting | None:
        """Where there are chains, and too many people to take each through them event by event."""
        system, disease = self.system, self.model.staged
        if disease is None or system.rows == len(system.shown) or system.population.sum() <= MOST_EXACT:
            return None
        return Splitting(disease, self.model.unit, self.network)

    def _kept(self, parts: Partition) -> Partition:
        """The finest parts whose whole curves fit in memory."""
        room = min(len(parts), limits.KEPT_VALUES // (len(self.times) * len(self.system.shown)))
        kept = next((p for p in (parts, self.network.partition) if len(p) <= room), everyone(self.network))
        if kept is not parts and TOO_MANY_CURVES not in self.notes:
            self.notes.append(TOO_MANY_CURVES)
        return kept

    def _solution(self, method: str, pool: Partition | None) -> Solution:
        """The equations of one method, solved once. `pool` has the groups that it takes as one community."""
        if method not in self.solutions:
            parts = pool or self.nodes
            kept = self._kept(parts)
            labels = None  # the kept part that each part adds to, where not all are kept
            if kept is not parts:
                labels = kept.labels if pool is None else np.zeros(len(parts), np.int64)

            def report(time: float) -> None:
                self.job.tick(int(time), int(self.model.duration), f"{self.model.unit}s")

            system = replace(self.system, partition=pool, attack=True)
            self.solutions[method] = solve(system, self.times, report, labels)
        return self.solutions[method]

    def _add_equations(self, method: str, pool: Partition | None) -> None:
        solution = self._solution(method, pool)
        parts = pool or self.nodes
        shares = self._shares(parts)
        nodes = dict(zip(self.system.shown, solution.final[:, parts.labels] * shares, strict=True))
        nodes |= {"peak": solution.peaks[parts.labels] * shares, "peak_time": solution.peak_times[parts.labels]}
        nodes["attack_rate"] = _share(solution.ever_infected, solution.everyone)[parts.labels]
        self.curves[method] = self._curves(method, solution.series, self._kept(parts), nodes)
        self.outbreaks[method] = {"attack_rate": solution.attack_rate, **solution.peak}
        self.outbreaks[method] |= {"peak_infected": solution.peaks[-1], "peak_infected_time": solution.peak_times[-1]}

    def _add_random_runs(self, ensemble: Ensemble) -> None:
        parts = self._kept(self.nodes)
        series = ensemble.mean("series")
        sample = ensemble.sample()
        nodes = dict(zip(self.system.shown, ensemble.mean("final"), strict=True))
        if parts is self.nodes:
            ill = series[:, self._shown(self.system.ill)].sum(axis=1)
            nodes |= {"peak": ill.max(axis=0), "peak_time": self.times[ill.argmax(axis=0)]}
        nodes["attack_rate"] = _share(ensemble.mean("ever"), ensemble.mean("all"))
        curves = replace(self._curves("stochastic", series, parts, nodes), quantiles=sample.quantiles(), sample=sample)
        self.curves["stochastic"] = curves
        self.outbreaks["stochastic"] = outbreak(curves, float(ensemble.mean("attack_rate")))
        infected = curves.totals[:, self._shown(self.system.infected_people)].sum(axis=1)
        peak = {"peak_infected": infected.max(), "peak_infected_time": self.times[infected.argmax()]}
        self.outbreaks["stochastic"] |= peak

    def _shown(self, rows: Ints) -> Ints:
        return np.unique(self.system.columns[rows])

    def _shares(self, parts: Partition) -> Floats:
        return replace(self.system, partition=None if parts is self.nodes else parts).shares

    def _curves(self, method: str, series: Floats, parts: Partition, nodes: dict[str, Floats]) -> Curves:
        """`series` is times × compartments × parts."""
        states = series.transpose(0, 2, 1)
        playback = None
        if not self.job.brief:
            room = limits.KEPT_VALUES // (5 * len(self.system.shown) * len(self.network))
            frames = np.unique(np.linspace(0, len(self.times) - 1, np.clip(room, 2, MOST_FRAMES)).round().astype(int))
            playback = Playback(self.times[frames], states[frames][:, parts.labels] * self._shares(parts)[:, None])
        return Curves(
            label=self.model.METHODS[method].label,
            times=self.times,
            compartments=self.system.shown,
            roles=self.model.disease.roles,
            totals=series.sum(axis=2),
            parts=parts.names,
            series=states,
            nodes=nodes,
            playback=playback,
        )

    def _measure_condensation(self) -> None:
        """The gaps between the shares susceptible and ill in each community, and those in its group."""
        groups = self.network.partition
        full = self._solution("ode", None).series
        condensed = self.solutions["condensed"].series
        if full.shape[2] != len(self.network):
            return
        rows = np.union1d([0], self._shown(self.system.ill))
        people = self._shown(np.flatnonzero(self.system.program.people))
        mine, theirs = (
            s[:, rows] / np.maximum(s[:, people].sum(axis=1, keepdims=True), 1e-300) for s in (full, condensed)
        )
        gaps = np.abs(mine - theirs[:, :, groups.labels])[:, :, self.system.population > 0]
        largest = gaps.max(axis=(1, 2))
        typical = np.sqrt((gaps**2).mean(axis=(1, 2)))
        found = {"groups": len(groups), "max": largest.max(), "rms": np.sqrt((typical**2).mean()), "bound": None}
        self.analysis.summary["errors"] = {"condensation": found}
        self.analysis.figures.insert(0, grouping_error_plot(self.times, largest, typical, self.model.unit))


def _share(part: Floats, whole: Floats) -> Floats:
    """0 where there is nobody."""
    return np.clip(part / np.where(whole > 0, whole, 1), 0, 1)
