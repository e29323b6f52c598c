"""Kernels in two files of their own, loaded afresh each time as a new process would."""

import errno
import importlib
import os
import sys

import pytest

CALLEE = """
from contagraph.engine.base.arrays import kernel
FACTOR = {factor}

@kernel
def scaled(x):
    return FACTOR * x {sign} 1
"""
CALLER = """
from cached_callee import scaled
from contagraph.engine.base.arrays import kernel

@kernel
def answer(x):
    return scaled(x)
"""


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Gives the answer for 10, and whether it came from the cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "cached_caller.py").write_text(CALLER)

    def launch(factor=2, sign="+"):
        (tmp_path / "cached_callee.py").write_text(CALLEE.format(factor=factor, sign=sign))
        importlib.invalidate_caches()
        answer = importlib.import_module("cached_caller").answer
        found = answer(10), bool(answer.dispatcher.stats.cache_hits)
        del sys.modules["cached_caller"], sys.modules["cached_callee"]
        return found

    return launch


def test_a_kernel_is_kept_until_one_that_it_calls_changes(launch):
    assert [launch(), launch()] == [(21, False), (21, True)]
    assert launch(sign="-") == (19, False)
    assert launch(factor=3, sign="-") == (29, False)


def test_an_upgrade_compiles_again(launch, monkeypatch):
    launch()
    monkeypatch.setattr("contagraph.engine.base.numba_adapter.VERSION", "99")
    assert launch() == (21, False)


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:900] + bytes([b[900] ^ 1]) + b[901:]])
def test_damaged_files_are_made_again(launch, tmp_path, damage):
    launch()
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert [launch(), launch()] == [(21, False), (21, True)]


def test_a_full_disk_or_no_folder_stops_nothing(launch, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert launch() == (21, False)
    (tmp_path / "cache").rmdir()
    (tmp_path / "cache").write_text("a file in the way")
    assert launch() == (21, False)


def test_shipped_kernels_are_found_in_any_folder_which_is_left_as_it_is(launch, tmp_path, monkeypatch):
    launch()
    shipped = (tmp_path / "cache").rename(tmp_path / "Программы 学校")
    before = {path: path.read_bytes() for path in shipped.iterdir()}
    monkeypatch.setattr("contagraph.engine.base.numba_adapter.SHIPPED", shipped)
    assert launch() == (21, True)
    assert not (tmp_path / "cache").exists()
    assert [launch(factor=3), launch(factor=3)] == [(31, False), (31, True)]
    assert {path: path.read_bytes() for path in shipped.iterdir()} == before
