"""The β and γ that one mixed population would need to give the summed curves (Hernández and Martín del Rey 2022)."""

from typing import Any

import numpy as np
from scipy.optimize import least_squares

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.job import Job
from contagraph.engine.models.communities.settings import Communities
from contagraph.engine.models.communities.towns import towns_system
from contagraph.engine.network.network import Network
from contagraph.engine.ode.solve import Solution, solve
from contagraph.engine.ode.system import System
from contagraph.engine.results.figures import Figure, Line, Plot, Tab

MOST_POINTS = 400
MOST_WINDOWS = 40


def effective_rates(model: Communities, system: System, ode: Solution, job: Job) -> tuple[dict[str, Any], list[Figure]]:
    """The constant fit, for the summary, and the plots.

    The rates are found in three ways: directly, from the slopes of the summed curves at each time; by one SIR fitted to
    the whole run; and by one fitted to each of many short windows. The columns of `shares` are S, I and R, and those of
    the rates β and γ.
    """
    picked = np.unique(np.linspace(0, len(ode.times) - 1, MOST_POINTS).round().astype(int))
    disease = model.disease
    sir = np.array(
        [np.isin(system.shown, names) for names in (disease.names[:1], disease.roles.ill, [str(disease.first_immune)])]
    )
    times = ode.times[picked]
    people = ode.totals[picked] @ ~np.isin(system.shown, disease.roles.not_people)
    shares = ode.totals[picked] @ sir.T / people[:, None]
    slopes = _slopes(system, ode, picked) @ sir.T / people[:, None]
    with np.errstate(all="ignore"):
        direct = np.column_stack([-slopes[:, 0] / (shares[:, 0] * shares[:, 1]), slopes[:, 2] / shares[:, 1]])
    direct[~np.isfinite(direct).all(axis=1) | (shares[:, 1] < 1e-12 * shares[:, 1].max())] = np.nan
    # The best constant rates may be far from those at any one time, so the fit has several starts.
    typical = np.nan_to_num(direct[shares[:, 1].argmax()], nan=0.1)
    fits = [_fit(times, shares, typical * [factor, 1], job) for factor in (0.4, 1, 2)]
    constant, fitted = min(fits, key=lambda fit: np.square(fit[1] - shares).sum())
    summary = {"beta": constant[0], "gamma": constant[1], "R": constant[0] / constant[1]}
    if job.brief:
        return summary, []
    middles, sliding, pieces = _sliding_fits(times, shares, direct, model.window, job)
    series = {
        "Direct": (times, direct, ""),
        "Sliding fit": (middles, sliding, "points"),
        "Constant fit": (times[[0, -1]], np.array([constant, constant]), "dashed"),
    }
    shared: dict[str, Any] = {"tab": Tab.ANALYSIS, "x_label": f"Time ({model.unit}s)", "timed": True}
    per = f"per {model.unit}"
    plots: list[Figure] = [
        Plot(
            title=title,
            y_label=label,
            lines=tuple(Line(name, x, of(y), k, style) for k, (name, (x, y, style)) in enumerate(series.items())),
            y_range=(0, 1.1 * max(np.nanmax(np.append(of(y), 1e-9)) for _, y, _ in series.values())),
            caption=caption,
            **shared,
        )
        for title, label, of, caption in (
            (
                "Effective R",
                "β / γ",
                _ratio,
                "It would be constant if everyone mixed: its swings come from the network.",
            ),
            ("Effective β", f"β, {per}", lambda y: y[:, 0], "Directly, β = −(dS/dt) N / (S I) on the summed curves."),
            ("Effective γ", f"γ, {per}", lambda y: y[:, 1], "Directly, γ = (dR/dt) / I on the summed curves."),
        )
    ]
    lines = (
        Line("Summed curves", times, shares[:, 1], "I"),
        Line("Sliding fit", pieces[:, 0], pieces[:, 1], 1, "dotted"),
        Line("Constant fit", times, fitted[:, 1], 2, "dashed"),
    )
    caption = f"The best single SIR has β = {constant[0]:.3g} and γ = {constant[1]:.3g}."
    plots.append(
        Plot(title="One SIR, fitted", y_label="Share infected", lines=lines, percent=True, caption=caption, **shared)
    )
    return summary, plots


def _ratio(rates: Floats) -> Floats:
    return rates[:, 0] / np.where(rates[:, 1] > 1e-9 * np.abs(rates[:, 0]), rates[:, 1], np.nan)


def _slopes(system: System, ode: Solution, picked: Ints) -> Floats:
    """Of the totals: from the equations themselves where every community's state was kept."""
    if ode.series.shape[2] != system.parts or system.scheme.stages:
        return np.asarray(np.gradient(ode.totals, ode.times, axis=0)[picked])
    slopes = np.zeros((len(picked), len(system.compartments)))
    times = ode.times[picked]
    for start, stop, equations in system.spans(float(times[-1])):
        for k in np.flatnonzero((times >= start) & (times <= stop)):
            slopes[k] = system.people(system.slope(equations, times[k], system.state(ode.series[picked[k]]))).sum(
                axis=1
            )
    return slopes


def _sliding_fits(
    times: Floats, shares: Floats, direct: Floats, window: float, job: Job
) -> tuple[Floats, Floats, Floats]:
    """The middle of each window, its rates, and the rows of time and fitted I, with gaps between windows."""
    width = int(np.clip(np.searchsorted(times, window), 2, len(times) - 1))
    firsts = np.unique(np.linspace(0, max(len(times) - 1 - width, 0), MOST_WINDOWS).astype(int))
    middles = []
    rates = []
    pieces = [np.zeros((0, 2))]
    for first in firsts[np.isfinite(direct[firsts, 0])]:
        span = slice(first, first + width + 1)
        found, fitted = _fit(times[span] - times[first], shares[span], direct[first], job)
        middles.append(times[span].mean())
        rates.append(found)
        pieces += [np.column_stack([times[span], fitted[:, 1]]), np.full((1, 2), np.nan)]
    return np.array(middles), np.array(rates).reshape(-1, 2), np.concatenate(pieces)


def _fit(times: Floats, shares: Floats, guess: Floats, job: Job) -> tuple[Floats, Floats]:
    """Least squares on S, I and R together, from the first row of `shares`. Returns β and γ, and the fitted curves."""
    infected = float(shares[0, 1])
    rest = float(np.clip(1 - shares[0, 0] - shares[0, 1], 0, 1 - shares[0, 1]))
    model = Communities.parse({"population": 1, "infected": {"fraction": infected}, "immune": {"fraction": rest}})
    network = Network.build(["all"])
    rng = job.rng("start")

    def curves(logs: Floats) -> Floats:
        beta, gamma = np.exp(logs).tolist()
        system = towns_system(model.with_numbers({"beta": beta, "gamma": gamma}), network, rng)
        return solve(system, times, lambda time: job.check(), tolerance=1e-10).totals

    size = np.ptp(shares, axis=0).max() or 1.0
    slowest = 1e-6 / times[-1]
    start = np.log(np.clip(np.abs(guess), 2 * slowest, 1e10 * slowest))
    bounds = (np.log(slowest), start.max() + 5)
    best = least_squares(
        lambda x: (curves(x) - shares).ravel() / size,
        start,
        bounds=bounds,
        diff_step=1e-5,
        xtol=1e-6,
        ftol=1e-7,
        max_nfev=40,
    )
    return np.exp(best.x), curves(best.x)
