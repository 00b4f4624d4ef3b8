"""Decorators that compile kernels, their array types and their random numbers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from hvcc_core.compiled.cache import KernelCache, cache_folder
from hvcc_core.compiled.routines import RoutineCompiler, with_general_types

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.bool_]
Random = NDArray[np.uint64]

F = TypeVar("F", bound=Callable[..., Any])

integer = cast(Callable[[int], int], np.int64)

CACHE = KernelCache(cache_folder())
_CACHE_IS_USABLE = CACHE.prepare()


def _compile(function: F, undocumented: dict[str, bool], **options: Any) -> F:
    """Kernels are serial and release the GIL: threads give the parallelism, because Numba's own is
    unsafe when two solves run at once.

    They never allocate. That lets them go without reference counts, which would otherwise be
    updated for each array on every inner call.
    """
    options |= _still_offered({"_nrt": False, "no_cfunc_wrapper": True, **undocumented})
    return cast(F, numba.njit(nogil=True, error_model="numpy", **options)(function))


def _routine(function: F, forceinline: bool = False, **options: Any) -> F:
    speed_ups = {"no_cpython_wrapper": True, "forceinline": forceinline}
    compiled = _compile(function, speed_ups, pipeline_class=RoutineCompiler, **options)
    return cast(F, with_general_types(compiled))


def _still_offered(options: dict[str, bool]) -> dict[str, bool]:
    """Those that this version of Numba has. Without the others, kernels are only slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk if possible."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE.folder)
    try:
        return _compile(function, {}, cache=_CACHE_IS_USABLE)
    finally:
        numba.config.CACHE_DIR = usual


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    return _routine(function)


def inline(function: F) -> F:
    """A routine on a hot path, where a call would cost more than the work."""
    return _routine(function, forceinline=True)


def summing(function: F) -> F:
    """A routine that may add numbers up in any order, which lets it add several at once."""
    return _routine(function, fastmath={"reassoc", "nsz"})


def random_state(*seed: int) -> Random:
    """State for `uniform`. Numba's own generator belongs to a thread, so it cannot be replayed."""
    sequence = np.random.SeedSequence([part % 2**64 for part in seed])
    return np.asarray(sequence.generate_state(1, np.uint64), np.uint64)


@inline
def uniform(state: Random) -> float:
    """The next number in [0, 1) of a 64-bit linear congruential generator, from its high bits."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(state[0] >> np.uint64(11)) / 2.0**53


@inline
def below(state: Random, count: int) -> int:
    return int(uniform(state) * count)
