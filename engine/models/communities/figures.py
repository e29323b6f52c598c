"""The tables and plots of the communities model."""

import numpy as np

from contagraph.engine.base.arrays import Floats
from contagraph.engine.base.wording import number
from contagraph.engine.ode.equilibria import Equilibrium
from contagraph.engine.ode.solve import Solution
from contagraph.engine.ode.system import System
from contagraph.engine.results.figures import Line, Plot, Tab, Table
from contagraph.engine.results.result import NodeMap


def timing_table(system: System, ode: Solution, unit: str) -> Table:
    order = np.argsort(ode.arrivals, kind="stable")
    return Table(
        title="Arrival and peak",
        tab=Tab.ANALYSIS,
        columns={
            "Community": [system.network.names[k] for k in order],
            "Arrives": ode.arrivals[order],
            "Peaks": ode.peak_times[order],
            "Infected then": ode.peaks[order] / system.sizes[order],
        },
        percent=("Infected then",),
        caption=f"In {unit}s. It has arrived with one case, or one in 1,000 people if that is less.",
    )


def equilibrium_table(system: System, states: list[Equilibrium], unit: str) -> Table:
    def column(state: Equilibrium) -> list[str]:
        lead = state.eigenvalues[0] if len(state.eigenvalues) else 0j
        swing = f" ± {number(abs(lead.imag))} i" if lead.imag else ""
        wave = next((abs(value.imag) for value in state.eigenvalues if abs(value.imag) > 1e-6 * abs(value)), 0)
        period = f"{number(2 * np.pi / wave)} {unit}s" if wave else "none"
        return [
            *("keeps counting" if np.isnan(total) else number(total) for total in state.totals),
            "yes" if state.stable else "no",
            number(lead.real) + swing,
            period,
        ]

    rows = [*system.shown, "Stable", "Leading eigenvalue", "Waves every"]
    return Table(
        title="Equilibria",
        tab=Tab.ANALYSIS,
        columns={" ": rows} | {state.name: column(state) for state in states},
        caption="States in which nothing changes. The epidemic settles on one that is stable.",
    )


def eigenvalue_plot(states: list[Equilibrium], unit: str) -> Plot:
    return Plot(
        title="Eigenvalues",
        tab=Tab.ANALYSIS,
        x_label=f"Real part: growth per {unit}",
        y_label="Imaginary part",
        lines=tuple(Line(s.name, s.eigenvalues.real, s.eigenvalues.imag, k, "points") for k, s in enumerate(states)),
        marks=((0.0, "unstable →"),),
        caption="An equilibrium is stable when all its points lie left of 0. A pair off the axis means waves.",
    )


def grouping_error_plot(times: Floats, largest: Floats, typical: Floats, unit: str) -> Plot:
    return Plot(
        title="What grouping loses",
        tab=Tab.GROUPS,
        x_label=f"Time ({unit}s)",
        y_label="Error, as a share of people",
        lines=(Line("Largest", times, largest, 0), Line("Typical (rms)", times, typical, 1)),
        timed=True,
        percent=True,
        caption="The gap between the shares susceptible and infected in each community and in its group.",
    )


def timing_maps(system: System, ode: Solution, unit: str) -> dict[str, NodeMap]:
    peaks = ode.peaks[: system.parts]
    return {
        f"Arrival ({unit})": NodeMap(ode.arrivals),
        f"Peak ({unit})": NodeMap(np.where(peaks > 0, ode.peak_times[: system.parts], np.nan)),
        "Share infected at the peak": NodeMap(peaks / system.sizes, percent=True),
    }
