"""Decorators that compile kernels, their array types and their random numbers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from hvcc_core.compiled.cache import KernelCache, cache_folder

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.bool_]
Random = NDArray[np.uint64]

F = TypeVar("F", bound=Callable[..., Any])

# Numba compiles a routine again for each literal argument. These make a literal an ordinary value.
integer = cast(Callable[[int], int], np.int64)
boolean = cast(Callable[[bool], bool], np.bool_)

CACHE = KernelCache(cache_folder())
_CACHE_IS_USABLE = CACHE.prepare()


def _compiler(*, cache: bool = False, **undocumented: bool) -> Callable[[F], F]:
    """Kernels are serial and release the GIL: threads give the parallelism, because Numba's own is
    unsafe when two solves run at once.

    They never allocate. That lets them go without reference counts, which would otherwise be
    updated for each of the model's arrays on every inner call.
    """
    speed_ups = _still_offered({"_nrt": False, "no_cfunc_wrapper": True, **undocumented})
    return cast(
        Callable[[F], F], numba.njit(nogil=True, error_model="numpy", cache=cache, **speed_ups)
    )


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
        return _compiler(cache=_CACHE_IS_USABLE)(function)
    finally:
        numba.config.CACHE_DIR = usual


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    return _compiler(no_cpython_wrapper=True)(function)


def inline(function: F) -> F:
    """A routine on a hot path, where passing the model's arrays would cost more than the work."""
    return _compiler(no_cpython_wrapper=True, forceinline=True)(function)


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
