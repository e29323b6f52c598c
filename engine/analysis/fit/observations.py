"""A fit's counts, as they are compared with a model."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

import numpy as np

from contagraph.engine.base.arrays import Bools, Floats
from contagraph.engine.base.offer import Offer
from contagraph.engine.base.wording import number
from contagraph.engine.results.result import Note
from contagraph.engine.study.fit import Fit


@dataclass(frozen=True, eq=False)
class Observations:
    """The counts that are used: without those that are missing, and those that correct earlier ones downwards."""

    times: Floats
    since: Floats | None  # where each count's period begins, if the counts are of new cases
    counts: Floats
    training: Bools  # the others are held back, to test the forecast
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, fit: Fit) -> Self:
        """Running totals become new cases, since their errors would otherwise not be independent."""
        times = np.array(fit.times, float)
        counts = np.array(fit.values, float)
        notes = [Note(text) for text in fit.notes]
        if fit.cumulative:
            times = times[~np.isnan(counts)]
            totals = counts[~np.isnan(counts)]
            counts = np.diff(totals, prepend=0)
        elif fit.observe.flow and len(counts) > 9 and (np.diff(counts) >= 0).all() and np.ptp(counts):
            offer = Offer("Read them as running totals", study={"fit": fit.edited({"cumulative": True})})
            notes.append(Note("The counts never fall. They were read as new cases, but may be running totals.", offer))
        since = np.concatenate([[0], times[:-1]]) if fit.cumulative or fit.observe.flow else None
        kept = ~np.isnan(counts) & (times > 0 if since is not None else True)
        falls = kept & (counts < 0) & (fit.cumulative or fit.noise != "least_squares")
        if falls.any():
            listed = ", ".join(f"{when(fit, times[k])} (by {number(-counts[k])})" for k in np.flatnonzero(falls)[:5])
            more = f", and {falls.sum() - 5:,} more" if falls.sum() > 5 else ""
            notes.append(Note(f"Left out as downward corrections: the counts of {listed}{more}."))
        kept &= ~falls
        training = times[kept] <= (np.inf if fit.train is None else fit.train)
        return cls(times[kept], None if since is None else since[kept], counts[kept], training, tuple(notes))


def when(fit: Fit, time: float) -> str:
    try:
        return (date.fromisoformat(fit.origin or "") + timedelta(days=float(time))).isoformat()
    except (ValueError, OverflowError):
        return f"time {time:g}"
