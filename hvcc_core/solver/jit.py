"""How kernels are compiled and cached."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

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

# Kernels never allocate. That lets them go without reference counts, which would otherwise be
# updated for each of the model's arrays on every inner call. They are serial and release the GIL:
# threads give the parallelism, because Numba's own is unsafe when two solves run at once.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _cache_folder() -> str:
    """One folder for each version of the sources: Numba misses an edit to a callee's file."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    base = numba.config.CACHE_DIR or platformdirs.user_cache_dir("hvcc-planner")
    return str(Path(base, f"kernels-{hashlib.sha256(sources).hexdigest()[:12]}"))


_CACHE_FOLDER = _cache_folder()


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the machine code on disk if possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    with contextlib.suppress(RuntimeError):  # nowhere is writable: compile on every start
        compiled.enable_caching()
    numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True)(function))


def inline(function: F) -> F:
    """A routine on a hot path, where passing the model's arrays would cost more than the work."""
    return cast(F, numba.njit(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)(function))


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
