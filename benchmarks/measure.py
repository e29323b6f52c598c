"""What all benchmarks share: a clock, and a row of the table."""

import math
import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

clock: Callable[[], float] = getattr(time, os.environ.get("BENCHMARK_CLOCK", "perf_counter"))


class Row(NamedTuple):
    """The ratio is theirs / ours, so more is better; with `at_most` it is ours / theirs."""

    work: str
    ours: float
    peer: str
    theirs: float  # NaN where the peer was skipped
    target: float | None = None
    agree: bool = True
    check: str = ""  # what was compared, or why the peer was skipped
    unit: str = "s"
    at_most: bool = False

    def __str__(self) -> str:
        if math.isnan(self.theirs):
            return f"| {self.work} | {self._shown(self.ours)} | {self.peer} | | | | skipped: {self.check} |"
        ratio = self.ours / self.theirs if self.at_most else self.theirs / self.ours
        verdict = ""
        if self.target:
            met = ratio <= self.target if self.at_most else ratio >= self.target
            verdict = f"{'≤' if self.at_most else '≥'} {self.target:g}×, {'met' if met else '**missed**'}"
        cells = self.work, self._shown(self.ours), self.peer, self._shown(self.theirs)
        shown = f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2f}×"
        return f"| {' | '.join(cells)} | {shown} | {verdict} | {'' if self.agree else '**DISAGREE** '}{self.check} |"

    def _shown(self, value: float) -> str:
        if self.unit != "s":
            return f"{value:,.0f} {self.unit}"
        scale, unit = (1, "s") if value >= 0.9995 else (1e3, "ms") if value >= 0.9995e-3 else (1e6, "µs")
        return f"{value * scale:.3g} {unit}"


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least time of a few, which leaves out compiling, and what the work returned."""
    least = math.inf
    for _ in range(repeats):
        answer = None  # freed before the clock starts
        began = clock()
        answer = work()
        least = min(least, clock() - began)
    return least, answer
