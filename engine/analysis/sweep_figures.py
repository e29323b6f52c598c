"""A sweep's table and plots, from the points that are finished so far."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from contagraph.engine.analysis import grid
from contagraph.engine.analysis.runs import Answer
from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.spec import Parameter
from contagraph.engine.base.wording import number, percent
from contagraph.engine.models.contact.measures.table import COUNTED
from contagraph.engine.results.figures import Figure, HeatMap, Line, Plot, Tab, Table
from contagraph.engine.results.result import Result
from contagraph.engine.study.study import Study

MOST_CURVES = 12
ALWAYS = ("attack_rate", "peak", "peak_time")
DRAWN = {
    "attack_rate": "Ever infected",
    "peak": "Peak of infected",
    "peak_time": "Time of the peak",
    **{key: label for key, label in COUNTED.items() if key != "infections"},
    "R0": "R₀",
    "effective.beta": "Best constant β",
    "effective.gamma": "Best constant γ",
    "effective.R": "Best constant R₀",
    "effective_resistance": "Effective resistance",
    "mean_risk": "Mean risk",
    "errors.condensation.rms": "Error of grouping (rms)",
}


class SweepOutcome(TypedDict):
    """What is kept of one point, by method. It is plain JSON, as checkpoints hold it."""

    methods: dict[str, dict[str, float]]
    curves: dict[str, list[list[float]]]  # times, and the share infected


@dataclass(frozen=True)
class PointOffers(Sequence[Offer]):
    """The edit that opens each point's run. It is worked out when it is clicked: it may hold a new network."""

    study: Study

    def __len__(self) -> int:
        return grid.size(self.study.sweep or {})

    def __getitem__(self, number: Any) -> Any:
        values = grid.point(self.study.sweep or {}, range(len(self))[number])
        run = grid.at(self.study, values)
        network = None if run.network is self.study.network else run.network
        return Offer(f"Open {grid.described(values)}", network=network, study={"model": run.model, "sweep": None})


def sweep_answer(
    study: Study, declared: Mapping[str, Parameter], outcomes: Mapping[int, SweepOutcome], base: Result
) -> Answer:
    """A table of all points; and for each figure of DRAWN, lines if one key is swept, or heat maps if two are."""
    sweep = study.sweep or {}
    rows = [(k, method, found) for k in sorted(outcomes) for method, found in outcomes[k]["methods"].items()]
    keys = list(dict.fromkeys([*ALWAYS, *(key for _, _, found in rows for key in found if key not in sweep)]))
    values = np.array([[found.get(key) for key in keys] for _, _, found in rows], float)
    numbers = np.array([k for k, _, _ in rows])
    methods = np.array([method for _, method, _ in rows])
    shape = [len(each) for each in sweep.values()]
    columns: dict[str, Any] = {
        key: [sweep[key][k] for k in index] for key, index in zip(sweep, np.unravel_index(numbers, shape), strict=True)
    }
    columns |= {"method": methods.tolist(), **dict(zip(keys, values.T, strict=True))}
    shares = ("attack_rate", "mean_risk", "peak") if base.shares else ("attack_rate", "mean_risk")
    drawn_values = {}
    for key in keys:
        if key not in DRAWN or key in sweep or np.isnan(columns[key]).all():
            continue
        if key in COUNTED and not np.nanmax(columns[key]):
            continue  # a cost that no measure has
        truest_first = sorted(base.methods, key=lambda name: name != base.truest)
        drawn_values[key] = {name: np.full(grid.size(sweep), np.nan) for name in truest_first}
        for name, line in drawn_values[key].items():
            line[numbers[methods == name]] = columns[key][methods == name]
    drawn_values = dict(sorted(drawn_values.items(), key=lambda item: _flat(columns[item[0]])))
    draw = {1: _lines, 2: _maps}.get(len(sweep))
    figures = [
        figure
        for key, by_method in drawn_values.items()
        for figure in (draw(study, declared, base, DRAWN[key], by_method, key in shares) if draw else ())
    ]
    table = Table(title="All runs", tab=Tab.SWEEP, columns=columns, percent=shares, file="sweep.csv")
    return Answer(
        figures=(*figures[:1], *_curves(study, declared, outcomes, base), *figures[1:], table),
        words=_words(study, declared, drawn_values, shares),
    )


def _flat(values: Floats) -> bool:
    """What hardly varies is listed last."""
    return bool(np.nanmax(values) - np.nanmin(values) <= 0.02 * np.nanmax(np.abs(values)))


def _axis(declared: Parameter) -> str:
    return f"{declared.label}, {declared.unit}" if declared.unit else declared.label


def _names(declared: Parameter, values: tuple[float | str, ...]) -> tuple[str, ...]:
    return tuple(
        declared.choices.get(str(value)) or (value if isinstance(value, str) else f"{float(f'{value:.4g}'):.10g}")
        for value in values
    )


def _lines(
    study: Study,
    declared: Mapping[str, Parameter],
    base: Result,
    title: str,
    by_method: Mapping[str, Floats],
    share: bool,
) -> Iterator[Figure]:
    ((key, values),) = (study.sweep or {}).items()
    named = bool(declared[key].choices)
    x = np.arange(len(values), dtype=float) if named else np.array(values, float)
    steps = np.diff(x)
    every = np.concatenate([y[~np.isnan(y)] for y in by_method.values()])
    style = "marked" if not named and ((steps > 0).all() or (steps < 0).all()) else "points"
    yield Plot(
        title=title,
        tab=Tab.SWEEP,
        instruction="Click a point to open that run. Undo comes back here.",
        x_label=_axis(declared[key]),
        y_label=title,
        lines=tuple(
            Line(base.methods[name].label, x, y, k, style, offers=PointOffers(study))
            for k, (name, y) in enumerate(by_method.items())
        ),
        percent=share,
        y_range=(0, 1.05 * every.max()) if _flat(every) and every.min() > 0 else None,
        # Values that span a wide range and crowd at its low end were spaced by factors.
        log_x=bool(0 < 20 * x.min() < x.max() and np.median(x) < x.max() / 4),
        x_names=_names(declared[key], values) if named else (),
    )


def _maps(
    study: Study,
    declared: Mapping[str, Parameter],
    base: Result,
    title: str,
    by_method: Mapping[str, Floats],
    share: bool,
) -> Iterator[Figure]:
    (down, rows), (across, columns) = (study.sweep or {}).items()
    for name, values in by_method.items():
        yield HeatMap(
            title=f"{title}: {base.methods[name].label}" if len(by_method) > 1 else title,
            tab=Tab.SWEEP,
            instruction="Click a cell to open that run. Undo comes back here.",
            rows=_names(declared[down], rows),
            columns=_names(declared[across], columns),
            values=values.reshape(len(rows), len(columns)),
            row_label=_axis(declared[down]),
            column_label=_axis(declared[across]),
            value_label=title,
            percent=share,
            offer=lambda row, column: PointOffers(study)[row * len(columns) + column],
        )


def _curves(
    study: Study, declared: Mapping[str, Parameter], outcomes: Mapping[int, SweepOutcome], base: Result
) -> Iterator[Plot]:
    key, values = next(iter((study.sweep or {}).items()))
    names = _names(declared[key], values)
    for method, curves in base.methods.items():
        drawn = {k: np.array(found["curves"][method], float) for k, found in outcomes.items() if found["curves"]}
        if drawn:
            yield Plot(
                title=f"Infected in each run: {curves.label}",
                tab=Tab.SWEEP,
                caption=f"One curve for each value of: {declared[key].label}.",
                x_label=f"Time ({base.time_unit}s)",
                y_label="Share infected",
                lines=tuple(Line(names[k], drawn[k][0], drawn[k][1], k) for k in sorted(drawn)),
                percent=True,
            )


def _words(
    study: Study,
    declared: Mapping[str, Parameter],
    drawn_values: Mapping[str, Mapping[str, Floats]],
    shares: tuple[str, ...],
) -> tuple[str, ...]:
    def place(k: int) -> str:
        point = grid.point(study.sweep or {}, k).items()
        return " and ".join(f"“{declared[key].label}” is {_names(declared[key], (value,))[0]}" for key, value in point)

    for key, by_method in drawn_values.items():
        values = next(iter(by_method.values()))
        if np.isnan(values).all():
            continue
        low, high = (
            f"{(percent if key in shares else number)(values[k])} where {place(k)}"
            for k in (int(np.nanargmin(values)), int(np.nanargmax(values)))
        )
        return (f"Over {np.count_nonzero(~np.isnan(values)):,} settings, “{DRAWN[key]}” goes from {low}, to {high}.",)
    return ()
