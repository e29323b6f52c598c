"""The figures of the resistive model."""

from collections.abc import Iterator

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.grouping.figures import largest, matrix, ranking
from contagraph.engine.models.resistive.bounds import EPSILONS, LAPLACE_NODES
from contagraph.engine.models.resistive.potentials import Potentials
from contagraph.engine.results.figures import Figure, Line, Plot, Tab, Table

PROFILE_POINTS = 2000
HEAT_GROUPS = 12


def figures(found: Potentials) -> Iterator[Figure]:
    steady, groups = found.problem.steady, found.groups
    if not steady:
        yield _in_time(found)
    yield _profile(found)
    if found.stiffening:
        yield _stiffening(found.stiffening)
    if found.tradeoff:
        yield found.tradeoff
    if found.gaps is not None:
        yield _bounds(found) if steady else _error_in_time(found.problem.times, found.gaps)
        yield ranking(groups, (found.gaps**2).mean(axis=0), "nodes", shares=False)
    if len(groups) > 1:
        shown = largest(groups)
        between = found.problem.circuit.condensed(groups).weights[shown][:, shown].toarray()
        np.fill_diagonal(between, np.nan)
        caption = "The links between two groups, added up: what the grouped model runs on."
        yield matrix(groups, between, "Conductance between groups", ("Group", "Group", "Conductance"), caption)


def _profile(found: Potentials) -> Plot:
    problem = found.problem
    lead = found.potentials.get("microscopic", next(iter(found.potentials.values())))[-1]
    order = np.argsort(lead, kind="stable")[: problem.defined.sum()]
    ranks = np.unique(np.linspace(0, len(order) - 1, min(len(order), PROFILE_POINTS)).round().astype(int))
    styles = {"microscopic": ("marked" if len(order) <= 40 else "microscopic", 0), "condensed": ("points", 1)}
    lines = (
        Line(problem.model.METHODS[name].label, 1.0 * ranks, values[-1, order[ranks]], styles[name][1], styles[name][0])
        for name, values in found.potentials.items()
    )
    return Plot(
        title="Potentials" if problem.steady else "Temperatures at the end",
        tab=Tab.CURVES,
        x_label="Nodes, from the lowest to the highest",
        y_label="Potential" if problem.steady else "Temperature",
        lines=tuple(lines),
        x_names=tuple(problem.network.names[x] for x in order.tolist()) if len(order) <= 12 else (),
        caption="The points give each node its group's value." if len(found.potentials) > 1 else "",
    )


def _in_time(found: Potentials) -> Plot:
    model, times = found.problem.model, found.problem.times
    means = {name: found.group_means(name) for name in found.potentials}
    lead = means.get("microscopic", next(iter(means.values())))
    shown = np.sort(np.argsort(-np.ptp(lead, axis=0), kind="stable")[:HEAT_GROUPS]).tolist()
    lines = (
        Line(found.groups.names[k] if mean is lead else "", times[: len(mean)], mean[:, k], k, name)
        for name, mean in means.items()
        for k in shown
    )
    dashed = "Dashed: the grouped model, which spreads heat through a group at once." if "condensed" in means else ""
    cut = f" The {len(shown)} of {len(found.groups):,} that change most." if len(shown) < len(found.groups) else ""
    return Plot(
        title="Temperature of each group",
        tab=Tab.CURVES,
        x_label="Time",
        y_label="Mean temperature",
        lines=tuple(lines),
        timed=True,
        marks=tuple((change.time, change.label) for change in model.changes),
        caption=(dashed + cut).strip(),
    )


def _error_in_time(times: Floats, gaps: Floats) -> Plot:
    worst = np.abs(gaps).max(axis=1).round(12)
    typical = np.sqrt((gaps**2).mean(axis=1)).round(12)
    return Plot(
        title="Error of grouping over time",
        tab=Tab.GROUPS,
        x_label="Time",
        y_label="Error in temperature",
        lines=(Line("Worst node", times, worst, 1), Line("Typical (rms)", times, typical, 0)),
        timed=True,
        caption="No bound is proved for heat flow.",
    )


def _bounds(found: Potentials) -> Table:
    errors, circuit = found.errors, found.problem.epochs[0][1]
    if errors["bound"] is not None:
        empty = errors["bound"] >= np.ptp(circuit.values[circuit.fixed]) * np.sqrt(circuit.held.sum())
        laplace = "The Laplace bound says nothing here: no potential can be that far off." if empty else ""
    elif circuit.sources[~circuit.fixed].any():
        laplace = "The Laplace bound does not apply where there are sources."
    else:
        laplace = f"The Laplace bound is worked out for up to {LAPLACE_NODES} nodes."
    return Table(
        title="Error and its bounds",
        tab=Tab.GROUPS,
        columns={
            "Error": ["In energy (variance bound)", "In all (Laplace bound)", "Typical node (rms)", "Worst node"],
            "Measured": [round(errors[key], 12) for key in ("energy", "distance", "rms", "max")],
            "Bound": [round(errors["variance_bound"], 12), errors["bound"], None, None],
        },
        caption=f"Energy counts the drop along each link. “In all” is the root of the summed squares. {laplace}",
    )


def _stiffening(errors: list[float]) -> Plot:
    epsilons = EPSILONS[: len(errors)]
    values = np.maximum(errors, 1e-16)
    guide = np.where(epsilons <= 1, values[0] * epsilons, np.nan)
    return Plot(
        title="Error as groups stiffen",
        tab=Tab.GROUPS,
        x_label="ε (links inside groups × (1 + 1/ε))",
        y_label="Energy error",
        lines=(
            Line("Measured", epsilons, values, 0, "marked"),
            Line("In proportion to ε", epsilons, guide, 1, "dashed"),
        ),
        log_x=True,
        log_y=True,
        caption="As ε falls, so does the error, if each group is connected by its own links.",
    )
