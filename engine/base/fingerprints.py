"""Digests of code, to tell whether what was compiled earlier, or runs on another computer, is the same."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from contagraph.engine import VERSION


@cache
def engine_fingerprint() -> str:
    """Of all the engine's source, whatever its line endings. An installed program has only its version to go by."""
    root = Path(__file__).parents[1]
    digest = hashlib.sha256(VERSION.encode())
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def fingerprint(kernel: Any) -> str:
    """Of a kernel, and of every kernel and constant that it reaches, in whichever file.

    It reads the loaded code, so it also serves the installed program, which has no source files.
    """
    return hashlib.sha256("\n".join(_facts(kernel, set())).encode()).hexdigest()


def _facts(thing: Any, seen: set[FunctionType]) -> Iterator[str]:
    if isinstance(thing, FunctionType):
        yield thing.__qualname__
        if thing not in seen and not thing.__module__.startswith(("numpy", "numba")):
            seen.add(thing)
            for part in _used_by(thing):
                yield from _facts(part, seen)
    elif isinstance(thing, CodeType):
        yield repr((thing.co_code, thing.co_names, thing.co_varnames))
        yield from _facts(thing.co_consts, seen)
    elif isinstance(thing, tuple):
        yield f"{len(thing)} {getattr(thing, '_fields', '')}"
        for part in thing:
            yield from _facts(part, seen)
    elif isinstance(thing, np.ndarray):
        yield f"{thing.dtype} {thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}"
    elif isinstance(thing, ModuleType):
        yield thing.__name__
    elif isinstance(thing, type):  # a named tuple or an enumeration
        yield repr([getattr(thing, key, None) for key in ("__name__", "_fields", "_field_defaults", "__members__")])
    elif hasattr(thing, "__wrapped__"):  # a Kernel, numba's dispatcher for one, or an intrinsic
        yield repr([getattr(thing, key, None) for key in ("form", "targetoptions")])
        yield from _facts(thing.__wrapped__, seen)
    else:
        yield re.sub(r" at 0x\w+", "", repr(thing))


def _used_by(function: FunctionType) -> Iterator[Any]:
    """Its code, and the values that numba freezes into it: defaults, enclosed variables and globals."""
    yield function.__code__
    yield function.__defaults__
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    names = sorted(_names_in(function.__code__))
    for name in names:
        value = function.__globals__.get(name)
        yield value
        if isinstance(value, ModuleType) and not value.__name__.startswith(("numpy", "numba")):
            yield from (vars(value).get(attribute) for attribute in names)


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
