"""A disease on a network of places, as the arrays that the compiled loops work on."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from contagraph.engine.base import limits
from contagraph.engine.base.arrays import Floats, Ints
from contagraph.engine.disease.formulas.scheme import Scheme
from contagraph.engine.disease.formulas.structure import Structure, structure
from contagraph.engine.disease.formulas.timing import JUMPS, jump_times
from contagraph.engine.network.network import ALWAYS, Network
from contagraph.engine.network.partition import Partition
from contagraph.engine.ode.program import OUTSIDE, Program, compiled
from contagraph.engine.ode.rates import LANES, NO_ROWS, TALLIES, Equations, Rows, derivative


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    """An initial value problem. Its unknowns are rows × parts: a row is a compartment, and a part is a node.

    With a `partition` it is condensed: a part is a group, whose people are spread over its nodes as at the start.

    The models of towns and of rooms each build one. It does not change: `at` gives the Equations in force at a time,
    `spans` those of a whole run, and `solve` integrates them.
    """

    scheme: Scheme
    network: Network  # its links carry travellers
    node_start: Floats  # compartments × nodes
    values_at: Callable[[float], Mapping[str, Floats]]  # the parameters at each node, in force from a time on
    change_times: Sequence[float]
    duration: float
    every: float  # the time between outputs
    travel_key: str  # the value that multiplies every link
    mover_keys: Mapping[str, str] = field(default_factory=dict)  # the values that multiply one compartment's travel
    per_head: bool = False  # a link's weight is a rate per head, and not a number of people
    contacts: Rows | None = None  # exposed × source, for mix( ) and force( )
    partition: Partition | None = None
    watched: tuple[int, ...] = ()  # flows to add up
    attack: bool = False  # count those who are ever infected, which may take more rows

    @cached_property
    def program(self) -> Program:
        started = tuple(compress(self.compartments, map(np.any, self.node_start))) if self.attack else ()
        program = compiled(self.scheme, self.contacts is not None, self.watched, started)
        # 12 for the integrator's slopes and states.
        held = program.registers + len(program.flows) + 12 * len(program.owners)
        limits.at_most(held * len(self.network), 4 * limits.KEPT_VALUES, "values (nodes × the size of the disease)")
        return program

    @property
    def compartments(self) -> tuple[str, ...]:
        return self.scheme.compartments

    @cached_property
    def structure(self) -> Structure:
        return structure(self.scheme)

    @cached_property
    def shown(self) -> tuple[str, ...]:
        """The compartments as results have them: the parts of a stage are one."""
        return tuple(dict.fromkeys(self.scheme.stages or self.compartments))

    @cached_property
    def columns(self) -> Ints:
        """Of each compartment, its place among those `shown`."""
        return np.array([self.shown.index(name) for name in self.scheme.stages or self.compartments], np.int64)

    def folded(self, amounts: Floats) -> Floats:
        """From an array whose first axis is the compartments to one whose first is those `shown`."""
        return np.add.reduceat(amounts, np.unique(self.columns, return_index=True)[1])

    @property
    def rows(self) -> int:
        return len(self.program.owners)

    @property
    def parts(self) -> int:
        return len(self.partition or self.network)

    @cached_property
    def ill(self) -> Ints:
        """The rows that make the curve whose highest point is the peak."""
        return np.flatnonzero(np.isin(self.compartments, self.structure.roles.ill))

    @cached_property
    def infected_people(self) -> Ints:
        """The rows of people who carry the infection."""
        return np.flatnonzero(self.program.infected & self.program.people & self.program.counted)

    @cached_property
    def start(self) -> Floats:
        """compartments × parts."""
        return self.node_start if self.partition is None else self.partition.sums(self.node_start.T).T

    @cached_property
    def population(self) -> Floats:
        """Of each node."""
        return np.asarray(self.node_start[~np.isin(self.compartments, self.scheme.not_people)].sum(axis=0))

    @cached_property
    def sizes(self) -> Floats:
        """A scale for each part: its people or, if it has none, those of an average part."""
        people = self.partition.sums(self.population) if self.partition else self.population
        return np.where(people > 0, people, people.mean() or 1.0)

    @cached_property
    def shares(self) -> Floats:
        """Each node's share of the people of its part."""
        if self.partition is None:
            return np.ones(len(self.network))
        weights = np.where(self.partition.sums(self.population)[self.partition.labels] > 0, self.population, 1.0)
        return weights / self.partition.sums(weights)[self.partition.labels]

    @cached_property
    def timed(self) -> bool:
        """Whether a rate's formula mentions the time."""
        return any("t" in rate.names for rate in self.scheme.rates)

    def state(self, people: Floats | None = None) -> Floats:
        """The flat state for compartments × parts: by default, those at the start."""
        rows = (self.start if people is None else people)[self.program.owners]
        rows[self.program.owners == OUTSIDE] = 0
        return np.concatenate([rows.ravel(), np.zeros(TALLIES)])

    def people(self, state: Floats) -> Floats:
        """compartments × parts, from a flat state."""
        return state[: self.start.size].reshape(self.start.shape)

    def slope(self, equations: Equations, time: float, state: Floats) -> Floats:
        change = np.empty(len(state))
        derivative(equations, float(time), np.ascontiguousarray(state), change)
        return change

    def spans(self, end: float) -> Iterator[tuple[float, float, Equations]]:
        """The spans of time in which nothing is changed from outside, each with its equations."""
        return ((start, stop, self.at(start)) for start, stop in pairwise(self.stops(end)))

    def stops(self, end: float) -> list[float]:
        """The times at which a rate may jump, which no step may cross."""
        times = list(self.change_times)
        if self.network.stepped:
            last = end if self.network.period else min(end, self.network.step.max() + 1)
            limits.at_most(last, limits.STEPS, "steps of timed links")
            times += range(int(last) + 1)
        return sorted({0.0, end, *(float(time) for time in [*times, *self._jumps(end)] if 0 < time < end)})

    def _jumps(self, end: float) -> Iterator[float]:
        """Of the formulas, for each set of values that their parameters take anywhere at any time, up to a hundred."""
        if not self.timed:
            return
        for rate in self.scheme.rates:
            switches = {term for term in rate.walk() if term.op in JUMPS and "t" in term.names}
            for switch in switches - {inner for term in switches for arg in term.args for inner in arg.walk()}:
                names = sorted(switch.names & set(self.scheme.parameters))
                found = [self.values_at(time) for time in (0, *self.change_times)] if names else []
                sets = {each for values in found for each in zip(*(values[name] for name in names), strict=True)}
                for values in sorted(sets)[:100] or [()]:
                    yield from jump_times(switch, tuple(zip(names, values, strict=True)), end)

    def at(self, time: float) -> Equations:
        """The equations in force from this time on. They hold scratch space, so each thread needs its own."""
        program = self.program
        nodes = len(self.network)
        values = self.values_at(time)
        registers = np.zeros((program.registers, nodes))
        for k, name in enumerate(self.scheme.parameters):
            registers[self.rows + 2 + k] = values[name]  # after the rows, N and t
        for k, value in program.constants.items():
            registers[k] = value
        arrivals, departures = self._journeys(values[self.travel_key], time)
        moving = np.array([values.get(self.mover_keys.get(name, ""), np.ones(nodes)) for name in self.shown])
        return Equations(
            people=np.flatnonzero(program.people),
            code=program.code,
            flows=program.flows,
            tallies=program.tallies,
            registers=registers,
            contacts=self.contacts or NO_ROWS,
            arrivals=arrivals,
            departures=departures,
            moving=moving[self.columns[program.owners]] * (program.owners != OUTSIDE)[:, None],
            crowd=np.zeros(0) if self.per_head else self._nearly_empty(departures),
            part=np.zeros(0, np.uint32) if self.partition is None else self.partition.labels.astype(np.uint32),
            share=self.shares,
            change=np.zeros((self.rows, nodes)),
            leaving=np.zeros((-(-self.rows // LANES), nodes, LANES)),
            flux=np.zeros((len(program.flows), nodes)),
        )

    def _nearly_empty(self, departures: Floats) -> Floats:
        """The few people below which travel out of a town fades, so that an emptied town passes on its arrivals."""
        people = np.where(self.population > 0, self.population, self.sizes.min())
        return np.clip(departures * self.duration * 2e-5, 1e-12 * people, 1e-3 * people)

    def _journeys(self, allowed: Floats, time: float) -> tuple[Rows, Floats]:
        """The travel into each node, by origin, and the travel out of each in all."""
        network = self.network
        # A link carries what the stricter of its two ends allows, so closing a town stops travel both ways.
        weight = network.weight * np.minimum(allowed[network.source], allowed[network.target])
        step = int(time) % network.period if network.period else int(time)
        used = (weight > 0) & ((network.step == ALWAYS) | (network.step == min(step, 2**31 - 1)))
        a = network.source[used]
        b = network.target[used]
        weight = weight[used]
        if not network.directed:
            a, b = np.concatenate([a, b]), np.concatenate([b, a])
            weight = np.concatenate([weight, weight])
        return Rows.of(b, a, weight, len(network)), np.bincount(a, weight, len(network)).astype(float)
