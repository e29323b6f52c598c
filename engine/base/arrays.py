"""Names for the array types that the engine passes around, and the decorator for compiled loops."""

import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Sparse = Any  # a scipy.sparse.csr_array; SciPy ships no types

F = TypeVar("F", bound=Callable[..., Any])
_handing_over = threading.Lock()


class Kernel:
    """A function that is handed to numba when Python first calls it, or when a kernel that calls it is compiled.

    Until then numba, which is slow to import, is not needed. So a measure's settings, which the window reads at launch,
    can share a file with its loops. With NUMBA_DISABLE_JIT=1 every kernel runs as plain Python, for a debugger.
    """

    def __init__(self, function: Callable[..., Any], form: Literal["whole", "bare", "part"]) -> None:
        update_wrapper(self, function)
        self.function = function
        self.form = form
        self._dispatcher: Any = None

    @property
    def dispatcher(self) -> Any:
        """numba's callable, which compiles the function for each set of argument types."""
        if self._dispatcher is None:
            with _handing_over:
                self._dispatcher = self._dispatcher or self._hand_over()
        return self._dispatcher

    def _hand_over(self) -> Any:
        from contagraph.engine.base import numba_adapter

        numba_adapter.see_through(Kernel)
        if self.form == "part":
            return numba_adapter.inlined(self.function)
        return numba_adapter.compiled(self.function, count_references=self.form == "whole")

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)


def kernel(function: F) -> F:
    """Compile a hot loop. It releases the GIL, so the window stays alive and threads use all cores."""
    return cast(F, Kernel(function, "whole"))


def bare_kernel(function: F) -> F:
    """A kernel that makes no arrays, and so counts no references to those it is given: its calls cost nothing."""
    return cast(F, Kernel(function, "bare"))


def kernel_part(function: F) -> F:
    """A piece of a bare kernel. It is compiled into its callers, so bundles of many arrays are passed for nothing."""
    return cast(F, Kernel(function, "part"))
