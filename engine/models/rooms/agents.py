"""Random runs and the forecast, by counts: a crowd costs about what a handful does. And one run to animate."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from contagraph.engine.base.job import Job
from contagraph.engine.ensemble.batches import Batch, BatchResult, Ensemble, run_ensemble
from contagraph.engine.models.rooms.building import Building
from contagraph.engine.models.rooms.steps import count_steps, walk_steps
from contagraph.engine.results.curves import Playback, Walkers

MOST_DOTS = 400
MOST_FRAMES = 2_000


def forecast(building: Building, job: Job) -> Ensemble:
    """One run that takes every step with expected numbers."""
    expected = Ensemble(building.sizes.sum())
    expected.add(run_batch(building, Batch(0, 0, 1, job.check), random=False))
    return expected


def random_runs(building: Building, runs: int, job: Job) -> Iterator[Ensemble]:
    # Batches are short, and there are eight or more to share among the cores.
    size = int(np.clip(min(runs // 8, 1_000_000 // (building.model.steps * _work(building))), 1, 2_000))
    return run_ensemble(partial(run_batch, building), building.sizes.sum(), runs, size, job)


def _work(building: Building) -> int:
    """About how many numbers one step of one run touches."""
    return len(building.states.stage) * (building.stay.size + int(building.metropolis.nnz))


def run_batch(building: Building, batch: Batch, random: bool = True) -> BatchResult:
    """Its sums are "series", steps × rooms × stages, and at the end "final" and "infected", groups × rooms."""
    rng = batch.rng()
    table = building.states
    stages = len(building.compartments)
    counts = np.zeros((batch.runs, len(table.stage), *building.entry.shape))
    for state, people in building.starts:
        expected = people[:, None] * building.entry
        counts[:, state] = rng.multinomial(people, building.entry, (batch.runs, len(people))) if random else expected
    series = np.zeros((len(building.times), len(building.network), stages))
    totals = np.zeros((batch.runs, len(building.times), stages))
    start = counts.sum(axis=2).transpose(0, 2, 1) @ np.eye(stages)[table.stage]
    series[0] = start.sum(axis=0)
    totals[:, 0] = start.sum(axis=1)
    for begin, end, chances in building.pieces(batch.runs * _work(building)):
        count_steps(counts, table, chances, (begin, end), rng, random, series, totals)
        batch.check()
    infected = counts[:, ~table.never].sum(axis=1)
    sums = {"series": series, "final": counts.sum(axis=(0, 1)), "infected": infected.sum(axis=0)}
    return BatchResult({"cases": infected.sum(axis=(1, 2))}, totals, sums)


def animation(building: Building, job: Job) -> Playback:
    """Of five runs, the one with the middle number of cases: a fluke would make a poor show."""
    tries = 5 if building.model.steps * len(building.network) < 200_000 else 1
    runs = [_animated(building, job.rng(f"animation {k}"), job) for k in range(tries)]
    return sorted(runs, key=lambda run: run.states[-1, :, 0].sum())[tries // 2]


def _animated(building: Building, rng: np.random.Generator, job: Job) -> Playback:
    """Every walker of one run; or a sample, who live among the crowd of a run by counts."""
    dots = min(MOST_DOTS, 4_000_000 // len(building.times))
    sizes = building.sizes
    rooms = len(building.network)
    table = building.states
    starts, people = map(np.array, zip(*building.starts, strict=True))  # people: starting states × groups
    series = None
    crowd = np.zeros((0, rooms))
    if sizes.sum() > dots:
        series = run_batch(building, Batch(int(rng.integers(2**63)), 0, 1, job.check)).sums["series"]
        firsts = [table.first_case(stage) for stage in range(len(building.compartments))]
        crowd = series @ np.average(table.infectious[:, firsts], axis=0, weights=sizes)
        people = rng.multinomial(dots, people.ravel() / sizes.sum()).reshape(people.shape)
        sizes = people.sum(axis=0)
    group = np.repeat(np.arange(len(sizes)), sizes).astype(np.int32)
    room, state = np.zeros((2, len(building.times), len(group)), np.int32)
    room[0] = np.concatenate(
        [rng.choice(rooms, size, p=entry) for size, entry in zip(sizes, building.entry, strict=True)]
    )
    state[0] = np.repeat(np.tile(starts, len(sizes)), people.T.ravel())
    for begin, end, chances in building.pieces(len(group) + rooms):
        walk_steps(group, room, state, table, chances, (begin, end), rng, crowd)
        job.check()
    frames = np.unique(np.linspace(0, building.model.steps, MOST_FRAMES).round().astype(int))
    walkers = Walkers(room[frames], table.stage[state[frames]].astype(np.int8))
    if series is not None:
        return Playback(building.times[frames], series[frames], walkers=walkers)
    states = np.zeros((len(frames), rooms, len(building.compartments)))
    np.add.at(states, (np.arange(len(frames))[:, None], *walkers), 1)
    return Playback(building.times[frames], states, walkers=walkers)
