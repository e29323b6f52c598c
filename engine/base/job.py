"""What a run is given besides its study: a seed, cores, and a line back to whoever waits for it."""

import os
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from contagraph.engine.base.errors import Cancelled

A = TypeVar("A")
B = TypeVar("B")


class Progress(NamedTuple):
    """`done` of `total` pieces of work, such as 640 of 1,000 "runs". A total of 0 is unknown."""

    done: int
    total: int
    what: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Job:
    """Whoever starts a run makes one, and every part of the engine hands it on, or a copy with some fields replaced."""

    seed: int = 0
    workers: int = field(default_factory=cores)
    brief: bool = False  # only totals and summary are wanted: skip figures, playback and extras
    scheduler: str | None = None  # a Dask scheduler; never taken from a study file
    checkpoints: Path | None = None  # where a sweep keeps its finished points
    cancelled: Callable[[], bool] = lambda: False
    on_progress: Callable[[Progress], None] = lambda progress: None

    def check(self) -> None:
        """Stop here if the job was cancelled. Call it at least every 50 ms or so."""
        if self.cancelled():
            raise Cancelled

    def tick(self, done: int, total: int, what: str) -> None:
        self.check()
        self.on_progress(Progress(done, total, what))

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream of its own for each purpose, so that asking for one thing never changes another."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def map(self, work: Callable[[A], B], items: Iterable[A]) -> Iterator[B]:
        """`work(item)` for each item, on all cores, in order. Only a few results are held at once.

        To run on a cluster too, `work` is a top-level function or a `partial` of one, and holds no Job.
        """
        if self.scheduler:
            from contagraph.engine.base.cluster import map_on_cluster

            return map_on_cluster(self, self.scheduler, work, items)
        return self._map_on_threads(work, items)

    def _map_on_threads(self, work: Callable[[A], B], items: Iterable[A]) -> Iterator[B]:
        pool = ThreadPoolExecutor(self.workers)
        pending: deque[Future[B]] = deque()
        try:
            for item in items:
                pending.append(pool.submit(work, item))
                if len(pending) > 2 * self.workers:
                    yield self._wait_for(pending.popleft())
            while pending:
                yield self._wait_for(pending.popleft())
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _wait_for(self, future: Future[B]) -> B:
        self.check()
        while not wait([future], timeout=0.03).done:
            self.check()
        return future.result()
