"""Decorators that compile kernels, their array types and their random numbers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from hvcc_core.compiled.cache import KernelCache, cache_folder

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Flags = NDArray[np.bool_]
Random = NDArray[np.uint64]

F = TypeVar("F", bound=Callable[..., Any])

integer = cast(Callable[[int], int], np.int64)
unsigned = cast(Callable[[int], int], np.uint64)
"""Marks an index in a hot loop as not negative. Use the result only as an index.

Numba tests every signed index, in case it counts from the end. That test stops the processor from
taking several items at once.
"""

CACHE = KernelCache(cache_folder())
_CACHE_IS_USABLE = CACHE.prepare()


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk if possible.

    Kernels are serial and release the GIL. Python's threads give the parallelism, because Numba's
    own is unsafe when two solves run at once.
    """
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE.folder)
    try:
        return cast(
            F, numba.njit(function, nogil=True, error_model="numpy", cache=_CACHE_IS_USABLE)
        )
    finally:
        numba.config.CACHE_DIR = usual


def _jitable(function: F, **options: Any) -> F:
    return cast(F, register_jitable(error_model="numpy", **options)(function))


def routine(function: F) -> F:
    """Let kernels call a function. It is compiled as a part of them."""
    return _jitable(function)


def inline(function: F) -> F:
    """Mark a routine on a hot path, where a call would cost more than the work."""
    return _jitable(function, forceinline=True)


def reducing(function: F) -> F:
    """Mark a routine that adds up many numbers, and may do so in any order.

    That lets the processor take several at once.
    """
    return _jitable(function, forceinline=True, fastmath={"reassoc"})


@inline
def indices(start: int, end: int) -> range:
    """The same as `range` for a start of 0 or more, but as `unsigned` numbers."""
    return range(unsigned(start), unsigned(max(start, end)))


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
