"""A first start's progress is a count of the functions that Numba has compiled."""

import numba

from hvcc_core.compiled.progress import watching


def test_a_function_counts_once_and_only_while_it_is_watched():
    watched, unwatched, calls = numba.njit(lambda x: x + 1), numba.njit(lambda x: x + 2), []
    with watching(lambda: calls.append("compiled")):
        assert (watched(1), watched(2)) == (2, 3)
    assert unwatched(1) == 3
    assert calls == ["compiled"]
