"""Running the reduction model: each reduced form beside the full equations, with the gap between them."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.offer import Offer
from contagraph.engine.disease.stages import textbook_sir
from contagraph.engine.models.reduction.figures import linear_figures, sir_figures
from contagraph.engine.models.reduction.linear import (
    HUGE,
    chapman_enskog,
    in_full,
    manifold_roots,
    on_line,
    with_memory,
)
from contagraph.engine.models.reduction.settings import Reduction
from contagraph.engine.models.reduction.sir import Sir, SirCurves
from contagraph.engine.models.reduction.summary import linear_words, sir_words
from contagraph.engine.network.network import Network
from contagraph.engine.results.curves import Curves, Playback, outbreak, output_times
from contagraph.engine.results.result import Note, Result

SIR = textbook_sir(1)  # for its names and roles


def run(model: Reduction, network: Network, job: Job) -> Iterator[Result]:
    yield _sir_result(model, network, job) if model.L is None else _linear_result(model, network, job)


def _sir_result(model: Reduction, network: Network, job: Job) -> Result:
    if model.I0 < 1e-300:
        raise InputError(
            "With nobody infected there is nothing to reduce.", "model.I0", Offer("Infect 1%", {"I0": 0.01})
        )
    sir = Sir(model.b, model.gamma, model.S0, model.I0, job.check)
    times = output_times(model.duration, model.every)
    everyone = max(1.0, model.S0 + model.I0)
    methods, notes = _usable_methods(model)
    if everyone > 1 + 1e-9:
        notes.append(Note("S₀ and I₀ add up to more than 1, so they are read as numbers of people."))

    def iterated(times: Floats) -> SirCurves:
        susceptible, infected = sir.by_iteration(times, np.array([model.iterations]), sir.i0)
        return susceptible[0], infected[0]

    solvers = {"full": sir.full, "reduced": sir.from_i, "from_s": sir.from_s, "iterated": iterated}
    courses = {name: solvers[name](times) for name in dict.fromkeys(["full", *methods])}
    totals = {name: np.column_stack([s, i, np.maximum(everyone - s - i, 0)]) for name, (s, i) in courses.items()}
    curves = {name: _sir_curves(model.METHODS[name].label, times, totals[name], len(network)) for name in methods}
    outbreaks = {name: outbreak(c, (sir.i0 + sir.s0 - c.totals[-1, 0]) / everyone) for name, c in curves.items()}
    if 0 < sir.peak_time < model.duration:
        for name in set(outbreaks) - {"iterated"}:
            outbreaks[name] |= {"peak": sir.top, "peak_time": sir.peak_time}
    measured = _gaps_from_full(curves, totals["full"])
    return Result(
        network=network,
        methods=curves,
        summary={"methods": outbreaks, "R0": everyone / sir.threshold, "errors": measured},
        words=tuple(sir_words(model, sir, measured)),
        notes=tuple(notes),
        figures=() if job.brief else tuple(sir_figures(model, sir, times, courses)),
        shares=everyone <= 1 + 1e-9,
    )


def _sir_curves(label: str, times: Floats, totals: Floats, nodes: int) -> Curves:
    return Curves(
        roles=SIR.roles,
        label=label,
        times=times,
        compartments=SIR.names,
        totals=totals,
        parts=("all",),
        series=totals[:, None],
        nodes={name: np.full(nodes, value) for name, value in zip(SIR.names, totals[-1], strict=True)},
        playback=Playback(times, totals[:, None], np.zeros(nodes, int)),
    )


@np.errstate(all="ignore")
def _linear_result(model: Reduction, network: Network, job: Job) -> Result:
    matrix = np.array(model.L)
    start = np.array(model.x0)
    times = output_times(model.duration, model.every)
    methods, notes = _usable_methods(model)
    full = in_full(matrix, start, times, job)
    roots = manifold_roots(matrix)
    series = chapman_enskog(matrix, max(model.order, 12))
    # Without a root, the line is y = 0 if x does not drive y, and otherwise there is none.
    rootless_slope = np.nan if matrix[1, 0] else 0
    slope = roots[0] if len(roots) else rootless_slope
    solvers: dict[str, Callable[[], Floats]] = {
        "full": lambda: full,
        "reduced": lambda: on_line(matrix, slope, start[0], times),
        "memory": lambda: with_memory(matrix, start, times),
        "chapman_enskog": lambda: on_line(matrix, series[model.order], start[0], times),
    }
    curves = {}
    for name in methods:
        label = model.METHODS[name].label
        totals = solvers[name]()
        if np.abs(totals).max() < HUGE:
            curves[name] = Curves(label=label, times=times, compartments=("x", "y"), totals=totals)
        else:
            notes.append(Note(f"{label} is left out: for this matrix it has no finite solution."))
    summary = {
        "methods": {name: dict(zip("xy", c.totals[-1], strict=True)) for name, c in curves.items()},
        "errors": _gaps_from_full(curves, full),
        "roots": [{"real": root.real, "imaginary": root.imag} for root in roots],
        "chapman_enskog": series[: model.order + 1],
    }
    figures = () if job.brief else tuple(linear_figures(matrix, start, times, full, curves, series))
    words = tuple(linear_words(roots, series, curves, full))
    return Result(network=network, methods=curves, summary=summary, words=words, notes=tuple(notes), figures=figures)


def _usable_methods(model: Reduction) -> tuple[list[str], list[Note]]:
    """The methods asked for that the system has, and a note on the others."""
    methods = [name for name in model.methods if name in model.usable]
    others = ", ".join(model.METHODS[name].label for name in model.methods if name not in methods)
    system = "SIR" if model.L is None else "a linear system"
    if not methods:
        fix = Offer("Use Full and Reduced", {"methods": None})
        raise InputError(f"{others}: not for {system}.", "model.methods", fix)
    return methods, [Note(f"Left out, as not for {system}: {others}.")] if others else []


def _gaps_from_full(curves: Mapping[str, Curves], full: Floats) -> dict[str, dict[str, float]]:
    """The gaps between each reduced method's totals and the full ones."""
    gaps = {name: np.abs(c.totals - full) for name, c in curves.items() if name != "full"}
    return {name: {"max": gap.max(), "rms": np.hypot.reduce(gap.ravel()) / gap.size**0.5} for name, gap in gaps.items()}
