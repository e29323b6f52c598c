"""The one way to run a study. The window, the command line and Python all read this stream."""

import pkgutil
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from contagraph.engine.analysis.runs import Answer, model_results
from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.wording import continued
from contagraph.engine.results.result import Result
from contagraph.engine.study.study import Study

ANALYSES = {
    "advice": "contagraph.engine.analysis.advice.search:PlanSearch",
    "scenarios": "contagraph.engine.analysis.comparison:Comparison",
    "fit": "contagraph.engine.analysis.fit.fitting:Fitting",
    "sweep": "contagraph.engine.analysis.sweep:Sweep",
}


class Analysis(Protocol):
    """Made from a study and a job. Making it is quick, and refuses what does not suit the study."""

    def seconds(self) -> float: ...

    def answers(self, base: Result) -> Iterator[Answer]:
        """Ever fuller answers, given the result of the model alone."""


def stream(study: Study, job: Job) -> Iterator[Result]:
    """Ever fuller results; the last is complete. Raises InputError or Cancelled."""
    job = replace(job, seed=study.seed)
    analyses = _analyses(study, job)
    if job.scheduler:
        from contagraph.engine.base.cluster import cores_at

        cores_at(job.scheduler, job)
    for result in model_results(study, job):
        yield result
    base = result
    if study.fit:  # the model's own settings are then a mere guess, and the fit says what follows from its estimates
        guess = "With the starting values, until the fit is done."
        figures = (replace(f, caption=f"{guess} {f.caption}".strip()) for f in base.figures)
        result = replace(base, words=(), figures=tuple(figures))
    elif analyses and base.words:  # the answers' own words come first, and these must not pass for more of them
        result = replace(base, words=(continued("With the present settings", base.words[0]), *base.words[1:]))
    shown = None
    for analysis in analyses:
        before = result
        for answer in analysis.answers(base):
            result = answer.added_to(before)
            shown = answer.run or shown
            yield _showing(shown, result, base) if shown else result
            job.check()


def _showing(run: Result, result: Result, base: Result) -> Result:
    """The curves and the canvas are those of `run`. The result files stay those of the study as it is stated."""
    answers = result.figures[len(base.figures) :]
    return replace(
        run,
        summary=result.summary,
        findings=result.findings,
        words=result.words,
        notes=result.notes,
        figures=(*run.figures, *answers),
        as_stated=result,
    )


def finish(study: Study, job: Job) -> Result:
    """The complete result alone."""
    for result in stream(study, job):  # noqa: B007
        pass
    return result


def seconds(study: Study) -> float:
    """A rough guess at how long the study takes."""
    try:
        asked = sum(analysis.seconds() for analysis in _analyses(study, Job()))
    except InputError:
        return 0.0  # it is refused at once
    return study.model.seconds(study.used_network) + asked


def _analyses(study: Study, job: Job) -> list[Analysis]:
    return [pkgutil.resolve_name(name)(study, job) for key, name in ANALYSES.items() if study.value(key)]
