"""What is made ready in the background while the start page shows: libraries, then kernels, most likely first."""

import importlib
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.models.table import MODELS, model_class
from contagraph.engine.network.network import Network
from contagraph.engine.results.result import Result
from contagraph.engine.run import finish
from contagraph.engine.study.study import Study

# Slow to import, so none of them may be imported at launch.
LIBRARIES = (
    "scipy.sparse.csgraph",
    "scipy.sparse.linalg",
    "scipy.spatial",
    "scipy.optimize",
    "scipy.fft",
    "numba",
    "pyqtgraph",
)
_importing = threading.Lock()
_being_compiled: list[Any] = []  # a kernel, and within it those that it calls


def load_libraries() -> None:
    """One thread at a time: these import themselves in circles, and two threads could each see half of one."""
    with _importing:
        for name in LIBRARIES:
            importlib.import_module(name)
            if name == "numba":
                _watch_the_compiler()


def is_compiling() -> bool:
    """Until it is over, a run waits for any kernel that it has not used yet, even for one that is on the disk."""
    return bool(_being_compiled)


@cache
def _watch_the_compiler() -> None:
    from numba.core import event

    class Watcher(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            _being_compiled.append(started)

        def on_end(self, ended: Any) -> None:
            del _being_compiled[-1:]  # empty, if the watch began halfway through

    event.register("numba:compile", Watcher())


def compile_kernels(busy: Callable[[], bool], job: Job) -> Iterator[Result]:
    """Run tiny studies, so that the first real run finds its loops compiled and loaded.

    Only one thread compiles at a time, so this stands back while the user's own run is `busy`.
    """
    load_libraries()
    for study in likely_studies():
        while busy():
            job.check()
            time.sleep(0.1)
        with suppress(InputError):  # a method that does not suit this network
            yield finish(study, job)


def likely_studies() -> Iterator[Study]:
    """First what is asked about an outbreak in a school, in the order of asking; then every method of every model."""
    from contagraph.engine.network.generators import generate
    from contagraph.engine.network.layout import laid_out

    school = generate({"kind": "roster", "sizes": {"A": 6, "B": 6}})
    flu = {
        "kind": "contact",
        "methods": ["stochastic"],
        "disease": {"preset": "influenza"},
        "infected": {"count": 1, "each_run": True},
        "week": [1, 1, 1, 1, 1, 0, 0],
        "measures": [{"kind": "isolate", "days": 5}],
        "steps": 10,
        "runs": 20,
    }
    outbreak = Study(network=laid_out(school), model=flu)
    yield outbreak
    yield outbreak.edited({"advice": {"options": [{"kind": "close", "cases": 2, "days": 5}]}})
    yield outbreak.with_model({"measures": [{"kind": "vaccinate", "doses": 1, "order": "best"}]})

    three = Network.build("abc", [0, 1], [1, 2], groups=["g", "g", None])
    for kind in MODELS:
        model = model_class(kind).starter(three)
        for method in model.METHODS:
            yield Study(network=three, model=model.edited({"methods": [method]}))
    yield Study(network=school, model={"kind": "contact", "infected": {"count": 1}, "risk": True, "tradeoff": True})
