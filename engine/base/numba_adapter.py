"""The only place that uses what numba does not promise to keep. Without it, kernels are slower but still right.

pyproject.toml bounds numba's version, and tests/engine/base/test_numba_adapter.py fails if any of this has moved.
"""

import hashlib
import os
import pickle
import platform
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from llvmlite import ir

from contagraph.engine import VERSION
from contagraph.engine.base.fingerprints import fingerprint
from contagraph.engine.base.output import replacing

SEAL_BYTES = 32
SHIPPED = Path(__file__).parents[2] / "kernels"  # only in an installed program, whose build has compiled them


def compiled(function: Callable[..., Any], count_references: bool) -> Any:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if not count_references and can_skip_reference_counts():
        options["_nrt"] = False
    dispatcher = numba.njit(**options)(function)
    if hasattr(dispatcher, "_cache"):
        dispatcher._cache = KernelCache(dispatcher)
    return dispatcher


@cache
def see_through(stand_in: type) -> None:
    """Compiled code that calls an object of this class calls that object's `dispatcher`."""
    numba.extending.typeof_impl.register(stand_in, lambda kernel, context: numba.typeof(kernel.dispatcher))


def can_skip_reference_counts() -> bool:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, "_nrt")


class KernelCache:
    """Compiled kernels on disk, in place of numba's cache, which trusts its files and follows one source file only.

    There is one file for each kernel, processor and set of argument types, and no index. It begins with a SHA-256
    of the kernel's fingerprint and of the rest of the file, so one test refuses both what is stale and what is
    damaged. Neither name nor seal depends on a path or a date, so the files can be shipped. Whatever goes wrong,
    the kernel is simply compiled.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._folders = _cache_folders(Path(dispatcher.py_func.__code__.co_filename))
        self.cache_path = str(self._folders[0])

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for folder in (SHIPPED, *self._folders):
            with suppress(Exception):
                stored = (folder / self._file_name(signature, context.codegen())).read_bytes()
                seal, payload = stored[:SEAL_BYTES], stored[SEAL_BYTES:]
                if seal == self._seal(payload):
                    return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        for folder in self._folders:
            with suppress(Exception):
                if result.library.has_dynamic_globals or " at 0x" in str(signature):
                    return  # it holds addresses, which mean nothing to another process
                payload = numba.core.serialize.dumps(result._reduce())
                folder.mkdir(parents=True, exist_ok=True)
                with replacing(folder / self._file_name(signature, result.codegen)) as file:
                    file.write(self._seal(payload) + payload)
                return

    def flush(self) -> None:
        """numba calls this to forget stale code, which is never loaded here."""

    def _file_name(self, signature: Any, codegen: Any) -> str:
        function = self._dispatcher.py_func
        enclosed = [fingerprint(cell.cell_contents) for cell in function.__closure__ or ()]
        types = [_spelled_out(each) for each in signature]
        _, processor, features = codegen.magic_tuple()  # the first names the very release of macOS
        computer = (sys.platform, platform.machine(), processor, features, sys.implementation.cache_tag)
        variant = (function.__module__, function.__qualname__, enclosed, types, computer)
        return f"{function.__name__.strip('<>')}-{hashlib.sha256(repr(variant).encode()).hexdigest()[:20]}.kernel"

    def _seal(self, payload: bytes) -> bytes:
        made_by = (VERSION, numba.__version__, np.__version__, numba.config.BOUNDSCHECK, fingerprint(self._dispatcher))
        return hashlib.sha256(repr(made_by).encode() + payload).digest()


def _cache_folders(source: Path) -> list[Path]:
    """In order of preference. An installed program's own folder is often read-only."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    users = platformdirs.user_cache_path("contagraph", False) / "kernels"
    return [source.parent / "__pycache__", users] if source.is_file() else [users]


def _spelled_out(kind: Any) -> str:
    """numba's name for a named tuple leaves out its fields, though compiled code depends on their order."""
    parts = [_spelled_out(part) for part in getattr(kind, "types", ())]
    return f"{kind} {getattr(kind, 'fields', '')} {parts}"


def inlined(function: Callable[..., Any]) -> Any:
    """Python cannot call it, and it is cached as part of its callers."""
    options = {"error_model": "numpy", "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    if can_skip_reference_counts():
        options["_nrt"] = False
    return numba.njit(**options)(function)


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def _prefetch(typing_context: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = context.make_array(array)(context, builder, arguments[0])
        offset = builder.mul(
            context.cast(builder, arguments[1], row, numba.intp), builder.extract_value(parts.strides, 0)
        )
        byte = ir.IntType(8).as_pointer()
        address = builder.gep(builder.bitcast(parts.data, byte), [offset])
        word = ir.IntType(32)
        function = builder.module.declare_intrinsic(
            "llvm.prefetch", [byte], ir.FunctionType(ir.VoidType(), [byte, *[word] * 3])
        )
        builder.call(function, [address, word(0), word(3), word(1)])  # to be read, into every cache, as data
        return context.get_dummy_value()

    return numba.void(array, row), generate


# In a kernel, `prefetch(array, row)` asks the processor to start fetching that row. It changes no result.
prefetch: Callable[[Any, Any], None] = (lambda array, row: None) if numba.config.DISABLE_JIT else _prefetch
