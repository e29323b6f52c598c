"""Compile the kernels that an installer ships:  python packaging/kernels.py FOLDER

A kernel is compiled for the types that it is given, so they are found by use: the warm-up, every example, some
rarer studies and a large table. The build fails if one of the engine's kernels was never used.
"""

import importlib
import os
import pkgutil
import sys
from collections.abc import Iterator
from pathlib import Path

from contagraph import engine
from contagraph.engine.base.arrays import Kernel
from contagraph.engine.base.job import Job
from contagraph.engine.formats.networks.network_reader import parse_network
from contagraph.engine.run import finish
from contagraph.engine.study.files import load_study
from contagraph.engine.study.study import Study
from contagraph.examples import FOLDER, examples
from contagraph.system import compile_for_any_processor
from contagraph.warmup import compile_kernels


def rarer_studies() -> Iterator[Study]:
    """A safer timetable; so many runs that their counts are wider; a network large enough for the compiled SIR; and
    too many people to follow event by event.
    """
    yield load_study(FOLDER / "timetable-small.json").with_model({"safer": True})
    yield load_study(FOLDER / "contact-first-outbreak.json").with_model({"runs": 40_000})
    yield Study(
        network={"generator": {"kind": "complete", "size": 250}},
        model={"kind": "contact", "methods": ["microscopic"], "infected": {"count": 1}, "steps": 2},
    )
    yield Study(
        model={
            "kind": "communities",
            "methods": ["stochastic"],
            "disease": {"preset": "influenza"},
            "population": 1_000_000,
            "infected": {"count": 1000},
            "runs": 2,
        }
    )


def read_a_large_table() -> None:
    """The reader's loops become kernels only when they meet one."""
    parse_network("".join(f"Person {k},Person {k + 1},0.5\n" for k in range(20_000)), "A line")


def kernel_names() -> set[str]:
    modules = pkgutil.walk_packages(engine.__path__, f"{engine.__name__}.")
    things = (thing for module in modules for thing in vars(importlib.import_module(module.name)).values())
    return {thing.__name__ for thing in things if isinstance(thing, Kernel) and thing.form != "part"}


def main(folder: Path) -> None:
    assert "numba" not in sys.modules, "numba reads its settings as it is imported"
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    compile_for_any_processor()
    list(compile_kernels(lambda: False, Job()))
    for example in examples():
        finish(load_study(example.path), Job())
    for study in rarer_studies():
        finish(study, Job())
    read_a_large_table()
    if unused := sorted(name for name in kernel_names() if not any(folder.glob(f"{name}-*.kernel"))):
        sys.exit(f"No study in {Path(__file__).name} uses these kernels: {', '.join(unused)}. Add one that does.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
