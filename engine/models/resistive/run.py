"""Runs a resistive study."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from contagraph.engine.base.job import Job
from contagraph.engine.grouping.figures import ERROR_MAP
from contagraph.engine.models.resistive.bounds import EPSILONS, laplace_bound, stiffened, variance_bound
from contagraph.engine.models.resistive.figures import figures
from contagraph.engine.models.resistive.judge import ResistiveJudge
from contagraph.engine.models.resistive.potentials import Potentials
from contagraph.engine.models.resistive.settings import Resistive
from contagraph.engine.models.resistive.summary import notes, words
from contagraph.engine.network.network import Network
from contagraph.engine.results.curves import Curves, Playback
from contagraph.engine.results.pace import paced
from contagraph.engine.results.result import NodeMap, Result

SERIES_VALUES = 1_000_000


def run(model: Resistive, network: Network, job: Job) -> Iterator[Result]:
    judge = ResistiveJudge(model, network, job)
    if model.condense != "groups":
        from contagraph.engine.grouping.search import find

        network = network.grouped(find(judge, model.condense))
    found = Potentials(judge.problem, judge.problem.apart(network.partition))
    return paced(_work(found, judge), lambda: _result(found, network, job), job)


def _work(found: Potentials, judge: ResistiveJudge) -> Iterator[bool]:
    problem = found.problem
    model = found.problem.model
    job = judge.job
    yield from _solve(found)
    if len(found.potentials) == 2:
        _compare(found)
    if model.stiffen and problem.steady and not job.brief:
        yield True
        condensed = next(problem.potentials(found.groups))
        for error in stiffened(problem.epochs[0][1], condensed, found.groups, job):
            found.stiffening.append(error)
            yield False
    if model.tradeoff and not job.brief:
        from contagraph.engine.grouping.tradeoff import tradeoff

        yield True
        for plot in tradeoff(partial(model.regrouping, problem.network), judge, found.groups, shares=False):
            found.tradeoff = plot
            yield False


def _solve(found: Potentials) -> Iterator[bool]:
    problem, groups = found.problem, found.groups
    names, circuit = problem.model.methods, problem.epochs[0][1]
    kept = {name: np.empty((len(problem.times), len(circuit))) for name in names}
    runs = (problem.potentials(groups if name == "condensed" else None) for name in names)
    problem.job.tick(0, 0, "solving")
    for frame, potentials in enumerate(zip(*runs, strict=True)):
        for name, potential in zip(names, potentials, strict=True):
            kept[name][frame] = potential
            found.potentials[name] = kept[name][: frame + 1]
            found.methods[name] = {"lowest": np.nanmin(potential), "highest": np.nanmax(potential)}
        if not problem.steady:
            problem.job.tick(frame, len(problem.times) - 1, "times")
            yield False
    if circuit.fixed.sum() == 2:
        for name in names:
            found.methods[name]["effective_resistance"] = _resistance(found, name)


def _resistance(found: Potentials, method: str) -> float | None:
    problem = found.problem
    condensed = method == "condensed"
    circuit = problem.circuit.among(problem.defined)
    circuit = circuit.condensed(found.groups) if condensed else circuit
    if not problem.steady:
        return circuit.resistance(circuit.steady(problem.job), problem.job)
    return circuit.resistance(found.group_means(method)[0] if condensed else found.potentials[method][0], problem.job)


def _compare(found: Potentials) -> None:
    problem, groups = found.problem, found.groups
    circuit = problem.circuit.among(problem.defined)
    fine, coarse = found.potentials["microscopic"], found.potentials["condensed"]
    gaps = np.nan_to_num(fine - coarse, copy=False)
    found.gaps = gaps
    worst = np.abs(gaps).max()
    found.errors = {
        "groups": len(groups),
        "max": worst,
        "rms": np.sqrt((gaps**2).mean() / problem.defined.mean()),
        "distance": np.linalg.norm(gaps[-1]),
        "energy": circuit.energy(gaps[-1]),
        "variance_bound": variance_bound(circuit, fine[0], groups) if problem.steady else None,
        "bound": laplace_bound(circuit, coarse[0], groups) if problem.steady else None,
        "exact": bool(worst <= 1e-9 * np.nanmax(np.abs(fine))),
    }


def _result(found: Potentials, network: Network, job: Job) -> Result:
    summary: dict[str, Any] = {
        "methods": found.methods,
        "errors": {"condensation": found.errors} if found.errors else {},
    }
    if found.stiffening:
        summary["stiffening"] = {"epsilon": EPSILONS[: len(found.stiffening)], "energy": found.stiffening}
    maps = {}
    if found.gaps is not None:
        error = np.sqrt((found.gaps**2).mean(axis=0)).round(12)
        maps[ERROR_MAP] = NodeMap(np.where(found.problem.defined, error, np.nan))
    return Result(
        network=network,
        methods={name: _curves(found, name) for name in found.potentials},
        summary=summary,
        words=tuple(words(found, len(network.group_names))),
        notes=tuple(notes(found)),
        figures=() if job.brief else tuple(figures(found)),
        maps=maps,
        time_unit="time",
    )


def _curves(found: Potentials, method: str) -> Curves:
    potentials = found.potentials[method]
    times = found.problem.times[: len(potentials)]
    fits = len(found.groups) * len(found.problem.times) <= SERIES_VALUES
    return Curves(
        label=found.problem.model.METHODS[method].label,
        times=times,
        compartments=("potential",),
        totals=np.nanmean(potentials, axis=1)[:, None],
        parts=found.groups.names if fits else (),
        series=found.group_means(method)[:, :, None] if fits else None,
        nodes={"potential": potentials[-1]},
        playback=Playback(times, potentials[:, :, None]),
    )
