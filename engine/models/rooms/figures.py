"""What can be inspected of the rooms: the moves, the occupancy they lead to, single runs, and larger crowds."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.job import Job
from contagraph.engine.models.rooms import agents, equations
from contagraph.engine.models.rooms.building import Building
from contagraph.engine.results.curves import Playback
from contagraph.engine.results.figures import Figure, HeatMap, Line, Plot, Tab, Table

MOST_GROUPS = 8
MOST_ROOMS = 60
CROWD_RUNS = 50


def movement_figures(building: Building) -> Iterator[Figure]:
    names = building.network.names
    groups = [group.name for group in building.model.walkers]
    matrix = building.step_matrix(0)
    rooms = len(names)
    drawn = groups[:MOST_GROUPS] if 1 < rooms <= MOST_ROOMS else []
    for k, group in enumerate(drawn):
        block = matrix[k * rooms : (k + 1) * rooms][:, k * rooms : (k + 1) * rooms].toarray()
        yield HeatMap(
            title=f"Moves: {group}",
            tab=Tab.ANALYSIS,
            rows=names,
            columns=names,
            values=np.where(block > 0, block, np.nan),
            row_label="From",
            column_label="To",
            value_label="Chance in one step",
            percent=True,
            caption="The Metropolis matrix. A move to a room with a smaller share is sometimes turned down.",
        )
    moves = matrix.tocoo()
    yield Table(
        title="All moves",
        tab=Tab.ANALYSIS,
        file="movement.csv",
        columns={
            "walkers": [groups[place // rooms] for place in moves.row.tolist()],
            "from": [names[place % rooms] for place in moves.row.tolist()],
            "to": [names[place % rooms] for place in moves.col.tolist()],
            "probability": moves.data,
        },
    )


def occupancy(building: Building, reached: Floats, random: bool) -> Plot:
    """`reached` is groups × rooms at the end, in any unit."""
    names = building.network.names[:MOST_ROOMS]
    x = np.arange(len(names), dtype=float)
    lines = []
    for k, group in enumerate(building.model.walkers[:MOST_GROUPS]):
        lines.append(Line(f"{group.name}, asked for", x, building.stay[k, : len(x)], k, "dashed"))
        lines.append(
            Line(f"{group.name}, reached", x, reached[k, : len(x)] / (reached[k].sum() or np.nan), k, "points")
        )
    return Plot(
        title="Occupancy",
        tab=Tab.ANALYSIS,
        x_label="Room",
        y_label="Share of the group",
        x_names=names,
        lines=tuple(lines),
        percent=True,
        y_range=(0.0, max((float(line.y.max()) for line in lines), default=1.0)),
        caption=f"At the end of the {'random runs' if random else 'forecast'}. Slow walkers take long to settle.",
    )


def _followed(building: Building) -> int:
    """The compartment that shows the outbreak best. In a short event nobody new turns infectious."""
    disease = building.disease
    if building.model.disease == "SEI":
        return disease.names.index(str(disease.first_infected))
    return disease.names.index((disease.roles.symptomatic or disease.roles.ill or disease.names)[0])


def single_runs(building: Building, totals: Floats, shown: Playback) -> Plot:
    """`totals` is runs × steps × stages."""
    row = _followed(building)
    others = (Line("Other runs", building.times, run[:, row], "D", "dotted") for run in totals[:6])
    return Plot(
        title="Single runs",
        tab=Tab.CURVES,
        x_label=f"Time ({building.model.unit}s)",
        y_label=f"People in {building.compartments[row]}",
        lines=(*others, Line("The animated run", shown.times, shown.states[:, :, row].sum(axis=1), "I")),
        timed=True,
        caption="Averages hide waves that come at different times in different runs.",
    )


def larger_crowds(building: Building, job: Job) -> Iterator[Plot]:
    """The same epidemic with more people, each of whom is that much less likely to infect any one other."""
    model = building.model
    row = _followed(building)
    last = building.disease.first_immune or building.compartments[0]
    ode = equations.ode(building, job).series.sum(axis=1)[:, row] / building.sizes.sum()
    forecast = agents.forecast(building, job).mean("totals")[:, row] / building.sizes.sum()
    bands = []
    rows = []
    for k, factor in enumerate(f for f in (1, 10, 100, 1_000, 10_000) if f * building.sizes.max() <= 10**12):
        larger = Building(model.edited(_scaled(building, factor)), building.network)
        people = int(larger.sizes.sum())
        shares = list(agents.random_runs(larger, CROWD_RUNS, replace(job, brief=True)))[-1].sample().totals / people
        low, median, high = np.quantile(shares[:, :, row], [0.05, 0.5, 0.95], axis=0)
        bands.append(Line(f"{people:,} people", building.times, median, k, band=(low, high)))
        gaps = (np.sqrt(np.mean((shares[:, :, row] - curve) ** 2)) for curve in (ode, forecast))
        rows.append((people, *gaps, shares[:, -1, building.compartments.index(last)].var(ddof=1)))
    sizes, to_ode, to_forecast, variance = np.maximum(np.array(rows).T, 1e-16)
    yield Plot(
        title="Larger crowds",
        tab=Tab.ANALYSIS,
        x_label=f"Time ({model.unit}s)",
        y_label=f"Share in {building.compartments[row]}",
        lines=(*bands[:3], Line("Equations", building.times, ode, "I", "dashed")),
        timed=True,
        percent=True,
        caption=f"Each band holds 9 in 10 of {CROWD_RUNS} runs.",
    )
    axes: dict[str, Any] = {"tab": Tab.ANALYSIS, "x_label": "People (N)", "log_x": True, "log_y": True}
    yield Plot(
        title="Closing in",
        y_label="Typical gap, as a share",
        lines=(
            Line("To the equations", sizes, to_ode, 0, "marked"),
            Line("To the forecast", sizes, to_forecast, 1, "marked"),
        ),
        caption="Chance fades as 1/√N. The gap to the equations that remains comes from the length of a step.",
        **axes,
    )
    gamma = float(building.values["gamma"].max())
    t = building.times[-1]
    bound = gamma * t / sizes + 2 * (gamma * t) ** 2 / np.sqrt(sizes) + t * model.h
    proved = model.disease == "SIR" and model.h <= 1 and gamma * model.h <= 1
    empty = " It says nothing here, since no share has a variance above ¼." if bound.min() >= 0.25 else ""
    lines = Line("Measured", sizes, variance, 0, "marked"), Line("Bound", sizes, bound, 1, "dashed")
    yield Plot(
        title="Variance and its bound",
        y_label=f"Variance of {last}/N at the end",
        lines=lines if proved else lines[:1],
        caption=f"The bound is γt/N + 2γ²t²/√N + t h.{empty}"
        if proved
        else "The bound needs plain SIR, h ≤ 1 and γ h ≤ 1.",
        **axes,
    )


def _scaled(building: Building, factor: int) -> dict[str, Any]:
    """The edit that multiplies the people by a factor, and divides λ and α by it: the equations stay the same."""
    model = building.model
    changes = [
        c.edited({"set": c.set | {k: v / factor for k, v in c.set.items() if k == "lambda"}}) for c in model.changes
    ]
    return {
        "walkers": [g.edited({"size": g.size * factor, "infected": g.infected * factor}) for g in model.walkers],
        "lambda": dict(zip(building.network.names, (building.values["lambda"] / factor).tolist(), strict=True)),
        "saturation": model.saturation / factor,
        "changes": changes,
    }
