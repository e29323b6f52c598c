"""Solving the equations from start to end, in pieces short enough to be cancelled."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.base.errors import InputError
from contagraph.engine.ode.dormand_prince import BROKEN, STIFF, STUCK, Control, advance
from contagraph.engine.ode.rates import BIRTHS, FIRST_CASES, TALLIES, Equations
from contagraph.engine.ode.record import Record
from contagraph.engine.ode.system import System

TOLERANCE = 1e-8
EXPLOSION = 1e30  # times the starting population
MOST_STEPS = 20_000_000
Report = Callable[[float], None]  # is told the time reached, and may raise to stop


class Solution(NamedTuple):
    times: Floats
    series: Floats  # times × shown compartments × kept parts
    tallies: Floats  # times × running totals
    final: Floats  # shown compartments × parts
    peaks: Floats  # of the ill in each part, of the ill in all, and of the infected in all
    peak_times: Floats
    arrivals: Floats
    attack_rate: float  # the share ever infected, of all who ever lived
    ever_infected: Floats  # of each part: among those who are there at the end, or who died there
    everyone: Floats  # likewise

    @property
    def totals(self) -> Floats:
        return np.asarray(self.series.sum(axis=2))

    @property
    def peak(self) -> dict[str, float]:
        """Of the total, as the summary has it."""
        return {"peak": self.peaks[-2], "peak_time": self.peak_times[-2]}


def solve(
    system: System,
    times: Floats,
    report: Report = lambda time: None,
    kept: Ints | None = None,
    tolerance: float = TOLERANCE,
) -> Solution:
    """The state at rising `times`. `kept` adds parts together, where all of them would take too much memory."""
    state = system.state()
    end = float(times[-1])
    record = blank_record(system, times, kept)
    # Errors are relative down to this share of a part's people.
    floors = 1e-4 * np.concatenate([np.tile(system.sizes, system.rows), np.full(TALLIES, system.sizes.sum())])
    # A rate that varies in time could be stepped over while nothing else happens.
    longest = min(system.every, end / 100) if system.timed else end
    control = Control(tolerance, floors, system.program.infected, longest, end * 1e-14)
    at_first = record.peaks.copy()
    if end > 0:
        for start, stop, equations in system.spans(end):
            _integrate_span(system, equations, state, start, stop, control, record, report)
    program = system.program
    tallies = state[-TALLIES:]
    first, rows = (each[:-TALLIES].reshape(system.rows, -1) for each in (system.state(), state))
    cases = first[system.infected_people].sum() + tallies[FIRST_CASES]
    everyone = rows[program.counted].sum(axis=0)
    return Solution(
        times=times,
        series=record.series,
        tallies=record.tallies,
        final=system.folded(system.people(state)),
        peaks=record.peaks,
        peak_times=np.where(record.peaks > at_first * (1 + 1e-12), record.peak_times, 0),  # rounding makes no peak
        arrivals=record.arrivals[: system.parts],
        attack_rate=min(1.0, float(cases / (first[program.counted].sum() + tallies[BIRTHS]))),
        ever_infected=np.maximum(everyone - rows[program.never].sum(axis=0), 0),
        everyone=everyone,
    )


def blank_record(system: System, times: Floats, kept: Ints | None) -> Record:
    """With the start filled in."""
    labels = np.zeros(0, np.int64) if kept is None else kept.astype(np.int64)
    start = system.folded(
        system.start if kept is None else np.array([np.bincount(labels, row) for row in system.start])
    )
    series = np.zeros((len(times), *start.shape))
    series[times <= 0] = start
    ill = system.start[system.ill].sum(axis=0)
    infected = system.infected_people
    peaks = np.append(ill, [ill.sum(), system.start[infected].sum()])
    # It has arrived with one case, or one in 1,000 people if that is less. The two totals have no arrival.
    thresholds = np.append(np.minimum(1.0, 1e-3 * system.sizes), [np.inf, np.inf])
    return Record(
        times=times,
        filled=np.array([np.count_nonzero(times <= 0)], np.int64),
        series=series,
        columns=system.columns,
        kept=labels,
        tallies=np.zeros((len(times), TALLIES)),
        ill=system.ill,
        infected=infected[:0] if np.array_equal(infected, system.ill) else infected,
        peaks=peaks,
        peak_times=np.zeros(len(peaks)),
        thresholds=thresholds,
        arrivals=np.where(peaks >= thresholds, 0.0, np.nan),
    )


def _integrate_span(
    system: System,
    equations: Equations,
    state: Floats,
    time: float,
    stop: float,
    control: Control,
    record: Record,
    report: Report,
) -> None:
    """Carry `state` to `stop`: explicitly, and implicitly where that method is held back by stability for long.

    The explicit method runs in short pieces. An implicit step costs far more, so that method takes over only if the
    rest of the span would need thousands of explicit steps, and hands back when its own grow short. It is not tried
    again until the steps taken have doubled. Pieces that get nowhere are stalls: after two the tolerance is eased, and
    after twenty the equations are refused.
    """
    work = equations.registers.size + 3 * len(state) + len(equations.arrivals.weights) + len(equations.contacts.weights)
    steps = max(4, 2_000_000 // (work + 100))  # some 20 ms
    step = (stop - time) * 1e-4
    taken = stalls = implicit_from = 0
    while time < stop:
        before = time
        outcome, time, step = advance(equations, state, time, stop, step, steps, control, record)
        report(time)
        check_finite(system, equations, state, time, outcome == BROKEN)
        if outcome != STUCK:
            taken += steps
        ahead = steps * (stop - time) / max(time - before, 1e-300)  # steps to go, at this pace
        if outcome == STIFF and ahead > max(25 * steps, 5_000) and (taken >= implicit_from or ahead > MOST_STEPS):
            from contagraph.engine.ode.stiff import advance_stiffly

            worthwhile = (time - before) / min(steps, 50)  # a step that pays for its cost
            time = advance_stiffly(system, equations, state, time, stop, worthwhile, control, record, report)
            implicit_from = 2 * taken
            ahead = 5_000 * (stop - time) / max(time - before, 1e-300)
        stalls = stalls + 1 if outcome == STUCK or (ahead > MOST_STEPS and taken > 1_000) else 0
        if stalls == 2:  # a compartment that keeps running out cannot be followed in relative terms
            control = control._replace(infected=np.zeros_like(control.infected), tolerance=1e-7)
        if stalls > 20 or taken > MOST_STEPS:
            check_finite(system, equations, state, time, state.max() > 1e3 * system.sizes.sum())
            raise InputError(
                f"The equations change too abruptly to be followed past time {time:.6g}. "
                "Look for a huge rate, or for one that switches on and off without end.",
                "model.disease",
            )


def check_finite(system: System, equations: Equations, state: Floats, time: float, broken: bool) -> None:
    """Refuse a state that has exploded, or one whose rates are `broken`, with the likeliest cause."""
    people = system.people(state)
    if not broken and people.max() < EXPLOSION * system.sizes.sum():
        return
    if people.max() > 1e3 * system.sizes.sum():
        name = system.compartments[int(people.max(axis=1).argmax())]
        raise InputError(
            f"The system explodes: {name} grows without bound, and has reached {people.max():.2g} at time {time:.6g}. "
            f"Check the flows into {name}.",
            "model.disease",
        )
    raise not_a_number(system, equations, time)


def not_a_number(system: System, equations: Equations, time: float) -> InputError:
    """Names the flow that went wrong when the rates were last worked out."""
    rates = np.nan_to_num(np.abs(equations.registers[equations.flows[: len(system.scheme.flows), 2]]), nan=np.inf)
    if not rates.size or rates.max() < 1e100:
        return InputError(f"Travel or a rate is too large to be followed past time {time:.6g}.", "model")
    flow, node = np.unravel_index(rates.argmax(), rates.shape)
    return InputError(
        f"The rate “{system.scheme.flows[flow][2]}” is not a finite number in “{system.network.names[node]}” at time "
        f"{time:.6g}. Look for a division by 0, a huge value, or the root or logarithm of a negative number.",
        "model.disease",
    )
