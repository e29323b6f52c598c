"""Where the installed program keeps its compiled kernels.

Frozen modules have no files, so numba's own choice follows the launch folder, and would compile again in each.
"""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import UserWideCacheLocator

from contagraph.folders import cache_folder


class Locator(UserWideCacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._module = function.__module__

    def get_cache_path(self) -> str:
        return str(_folder() / self._module)


@cache
def _folder() -> Path:
    """The user's cache, or for someone without a writable home, a folder that lasts as long as the program."""
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="contagraph-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
