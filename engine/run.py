"""The one way to run a study. The window, the command line and Python all read this stream."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from contagraph.engine import VERSION
from contagraph.engine.errors import InputError
from contagraph.engine.job import Job
from contagraph.engine.results.curves import curve_plots
from contagraph.engine.results.result import Note, Result
from contagraph.engine.study.study import FORMAT, Study


def stream(study: Study, job: Job) -> Iterator[Result]:
    """Ever fuller results; the last is complete. Raises InputError or Cancelled."""
    job = replace(job, seed=study.seed)
    network = study.used_network
    if not len(network):
        raise InputError(f"The network has no {study.model.NODE[1]} yet.", "network")
    job.check()
    for result in study.model.run(network, job):
        yield _dressed(result, study, job)
        job.check()


def finish(study: Study, job: Job) -> Result:
    """The complete result alone."""
    for result in stream(study, job):  # noqa: B007
        pass
    return result


def seconds(study: Study) -> float:
    """A rough guess at how long the study takes."""
    return study.model.seconds(study.used_network)


def _dressed(result: Result, study: Study, job: Job) -> Result:
    """Add what every model's result has."""
    network = result.network
    summary = {
        "format": FORMAT,
        "version": VERSION,
        "seed": study.seed,
        "notes": [note.text for note in (*map(Note, study.network.notes), *result.notes)],
        "network": {
            "nodes": len(network),
            "pairs": study.network.pairs,
            "total_weight": network.total_weight,
            "groups": len(network.partition),
        },
        **result.summary,
    }
    marks = tuple((change.time, change.label) for change in study.model.changes)
    figures = () if job.brief else tuple(curve_plots(result, marks))
    return replace(result, summary=plain(summary), figures=figures + result.figures)


def plain(value: Any) -> Any:
    """JSON data: no NumPy types, and null for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
