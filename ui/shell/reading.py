"""Reading in the background, and asking before a study may read anything outside its own folder."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from contagraph.engine.base.errors import InputError
from contagraph.engine.base.job import Job
from contagraph.engine.base.spec import MayRead
from contagraph.ui.kit.prompts import confirm
from contagraph.ui.kit.waiting import wait_for
from contagraph.warmup import load_libraries

T = TypeVar("T")
OUTSIDE_FOLDER = (
    "“{study}” asks to read a file outside its own folder:\n\n{file}\n\n"
    "What is read becomes part of the study, and of what you save from it."
)
ON_ANOTHER_COMPUTER = (
    "“{study}” asks to read a file on another computer:\n\n{file}\n\n"
    "That computer may be sent your login. Read it only if you know and trust it."
)


def read_in_background(parent: QWidget, title: str, read: Callable[[], T]) -> T | None:
    """As `wait_for`, for what may be the first thing that the user does: it waits until the libraries are loaded."""

    def work(job: Job) -> T:
        load_libraries()
        return read()

    return wait_for(parent, title, work)


def read_with_consent(parent: QWidget, path: Path, load: Callable[[Path, MayRead], T]) -> T | None:
    """What `load` returns; None if it fails, or the user says no to a file that it names outside its folder.

    The thread that reads cannot show a question. So it refuses such a file and notes it, the user is asked here, and
    reading begins again after each yes.
    """
    allowed: set[Path] = set()
    refused: list[tuple[Path, bool]] = []  # each file, and whether it is on another computer

    def may_read(named: Path, remote: bool) -> bool:
        if named not in allowed:
            refused.append((named, remote))
        return named in allowed

    def attempt() -> tuple[T | None]:
        """In a tuple, since a bare None means that the wait was cancelled."""
        try:
            return (load(path, may_read),)
        except InputError:
            if refused:
                return (None,)
            raise

    while outcome := read_in_background(parent, f"Opening {path.name}", attempt):
        if not refused:
            return outcome[0]
        named, remote = refused[0]
        question = (ON_ANOTHER_COMPUTER if remote else OUTSIDE_FOLDER).format(study=path.name, file=named)
        if not confirm(parent, "Read another file?", question, "Read it", default=False):
            return None
        allowed.add(named)
        refused.clear()
    return None
