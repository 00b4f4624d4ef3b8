import copy

import numba
import numpy as np
import pytest

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import routine


class Inner(Bundle):
    cube: np.ndarray
    is_on: bool


class Outer(Bundle):
    inner: Inner
    line: np.ndarray
    factor: float
    count: int


@routine
def ends(row):
    return row[0] + row[-1]


@numba.njit
def work(outer, i):
    outer.line[i] = outer.factor * outer.inner.cube[1, i, 3] + outer.inner.is_on
    return outer.count, outer.line[-1], ends(outer.inner.cube[1, i]), outer.inner.cube.shape


def bundle():
    return Outer(Inner(np.arange(24, dtype=np.int32).reshape(2, 3, 4), True), np.zeros(3), 0.5, -7)


def test_a_kernel_reads_and_writes_every_kind_of_field():
    outer = bundle()
    assert work(outer, 2) == (-7, 12.5, 43, (2, 3, 4))
    assert outer.line.tolist() == [0, 0, 12.5]


def test_a_negative_index_counts_from_the_end():
    outer = bundle()
    work(outer, -1)
    assert outer.line.tolist() == [0, 0, 12.5]


def test_a_copy_has_arrays_of_its_own():
    original = bundle()
    twin = copy.deepcopy(original)
    work(twin, 0)
    assert (original.line[0], twin.line[0]) == (0, 8.5)


def test_an_array_with_gaps_is_refused():
    with pytest.raises(TypeError, match="contiguous"):
        Inner(np.zeros((2, 4, 4))[:, ::2], False)
