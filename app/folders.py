"""Where the program keeps its own files. CONTAGRAPH_HOME puts them all in one place, as on a USB stick."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Settings and autosaves."""
    return Path(os.environ.get("CONTAGRAPH_HOME") or platformdirs.user_data_dir("contagraph", False))


def cache_folder() -> Path:
    """What can be made again."""
    home = os.environ.get("CONTAGRAPH_HOME")
    return Path(home, "cache") if home else platformdirs.user_cache_path("contagraph", False)


def checkpoint_folder() -> Path:
    return cache_folder() / "sweeps"
