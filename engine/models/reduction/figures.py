"""The figures of the reduced forms: of SIR, and of the linear pair."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import counted
from contagraph.engine.models.reduction.linear import manifold_roots, on_line
from contagraph.engine.models.reduction.settings import Reduction
from contagraph.engine.models.reduction.sir import Sir, SirCurves
from contagraph.engine.models.reduction.summary import complex_text
from contagraph.engine.results.curves import Curves
from contagraph.engine.results.figures import Figure, Line, Plot, Tab, Table

COUNTS = np.array([1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30])  # of iterations
TINY = 1e-16  # stands for 0 on a logarithmic axis


def sir_figures(model: Reduction, sir: Sir, times: Floats, courses: dict[str, SirCurves]) -> Iterator[Figure]:
    susceptible, infected = courses["full"]
    every = slice(None, None, max(1, len(times) // 40))
    levels = sir.top * np.sin(np.linspace(0, np.pi / 2, 200))
    before = sir.phi(levels, True)
    after = sir.phi(levels, False)
    yield Plot(
        title="S from I",
        tab=Tab.ANALYSIS,
        x_label="Infected (I)",
        y_label="Susceptible (S)",
        lines=(
            Line("W₋₁: before the peak", levels, before, 0),
            Line("W₀: after the peak", levels, after, 1),
            Line("Full equations", infected[every], susceptible[every], "R", "points"),
        ),
        caption="Each value of I is met twice, so S needs both branches of Lambert's W.",
    )
    along = np.linspace(max(after[0], 1e-300), before[0], 300)
    yield Plot(
        title="I from S",
        tab=Tab.ANALYSIS,
        x_label="Susceptible (S)",
        y_label="Infected (I)",
        lines=(
            Line("Ψ[S]", along, sir.psi(along), "I"),
            Line("Full equations", susceptible[every], infected[every], "R", "points"),
        ),
        caption="This way round there is one answer, and it is exact.",
    )
    counts = sorted({1, 2, 4, model.iterations})
    tries = (
        Line(counted(n, "iteration"), levels, sir.iterated(levels, n), k + 2, "dashed") for k, n in enumerate(counts)
    )
    yield Plot(
        title="The iteration",
        tab=Tab.ANALYSIS,
        x_label="Infected (I)",
        y_label="Susceptible (S)",
        lines=(Line("W₋₁", levels, before, 0), Line("W₀", levels, after, 1), *tries),
        y_range=(0, 2 * sir.threshold),
        caption="It closes in on the later branch only, and runs away where its first guess, I, lies above the other.",
    )
    yield _convergence(sir)
    gaps = {name: np.abs(np.array(c) - courses["full"]).max(axis=0) for name, c in courses.items() if name != "full"}
    if gaps:
        yield Plot(
            title="Reduced against full",
            tab=Tab.ANALYSIS,
            x_label="Time (days)",
            y_label="Largest gap in S and I",
            lines=tuple(
                Line(model.METHODS[name].label, times, gap + TINY, k) for k, (name, gap) in enumerate(gaps.items())
            ),
            timed=True,
            log_y=True,
            caption="A gap near 10⁻¹⁰ is only the integrator's own error.",
        )


def _convergence(sir: Sir) -> Plot:
    """The error of the law, and of the curve for I, on the stretch after the peak where the iteration converges."""
    start = min(0.9 * sir.top, sir.threshold, sir.top if sir.peak_time else sir.i0)
    levels = np.linspace(0, start, 50)
    law = np.abs(sir.iterated(np.tile(levels, (len(COUNTS), 1)), COUNTS[:, None]) - sir.phi(levels, False)).max(axis=1)
    later = Sir(sir.b, sir.gamma, max(float(sir.phi(np.array([start]), False)[0]), 1e-300), start, sir.check)
    times = np.linspace(0, 10 / sir.gamma, 60)
    curve = np.abs(sir.by_iteration(times, COUNTS, start)[1] - later.full(times)[1]).max(axis=1)
    offers = [Offer(f"Use {n} iterations", {"iterations": n}) for n in COUNTS.tolist()]
    return Plot(
        title="Error against iterations",
        tab=Tab.ANALYSIS,
        x_label="Iterations",
        y_label="Largest error",
        lines=(
            Line("In S = Φ[I]", 1.0 * COUNTS, law + TINY, "S", "marked", offers=offers),
            Line("In the curve of I", 1.0 * COUNTS, curve + TINY, "I", "marked", offers=offers),
        ),
        log_y=True,
        caption=f"Measured after the peak, from I = {start:.3g} down.",
    )


def linear_figures(
    matrix: Floats, start: Floats, times: Floats, full: Floats, curves: dict[str, Curves], series: Floats
) -> Iterator[Figure]:
    timed: dict[str, Any] = {"x_label": "Time", "timed": True}
    for k, name in enumerate("xy"):
        lines = tuple(Line(c.label, times, c.totals[:, k], n, method) for n, (method, c) in enumerate(curves.items()))
        yield Plot(
            title=f"The variable {name}",
            tab=Tab.CURVES,
            y_label=name,
            lines=lines,
            y_range=_around(full[:, k]),
            **timed,
        )
    echo = np.exp(matrix[1, 1] * times) * start[1] if start[1] else 0 * times
    terms = {
        "x now": matrix[0, 0] * full[:, 0],
        "Memory of x": matrix[0, 1] * (full[:, 1] - echo),
        "Start of y": matrix[0, 1] * echo,
    }
    yield Plot(
        title="The memory form",
        tab=Tab.ANALYSIS,
        y_label="Part of dx/dt",
        lines=tuple(Line(name, times, term, k) for k, (name, term) in enumerate(terms.items())),
        caption="Without y, the equation for x is still exact, at the price of a term that sums its past.",
        **timed,
    )
    roots = manifold_roots(matrix)
    if np.isfinite(series).all():
        tries = [on_line(matrix, slope, start[0], times)[:, 0] for slope in series[:5]]
        lines = tuple(Line(f"Order {n}", times, np.clip(x, -1e6, 1e6), n + 1, "dashed") for n, x in enumerate(tries))
        yield Plot(
            title="Chapman–Enskog orders",
            tab=Tab.ANALYSIS,
            y_label="x",
            lines=(Line("Full", times, full[:, 0], 0), *lines),
            y_range=_around(full[:, 0]),
            caption="More orders help only when y is much faster than x.",
            **timed,
        )
    names = [f"Root {k + 1}" for k in range(len(roots))] + [f"Order {n}" for n in range(len(series))]
    slopes = [*roots, *series]
    rows = [
        (n, complex_text(a), complex_text(matrix[0, 0] + matrix[0, 1] * a))
        for n, a in zip(names, slopes, strict=True)
        if np.isfinite(a)
    ]
    yield Table(
        title="Invariant manifold",
        tab=Tab.ANALYSIS,
        columns=dict(zip((" ", "A", "Growth rate of x"), zip(*rows, strict=True), strict=True)),
        caption="The exact roots for y = A x, and the Chapman–Enskog series summed to each order.",
    )


def _around(values: Floats) -> tuple[float, float]:
    """A range that shows the full curve, whatever a failing approximation does."""
    margin = 0.25 * np.ptp(values) or 1.0
    return values.min() - margin, values.max() + margin
