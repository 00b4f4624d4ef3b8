"""The benchmarks need nothing from outside the repository."""

import pytest

from benchmarks.datasets import STORED, open_dataset


@pytest.mark.parametrize("name", [*STORED, "generated paths"])
def test_each_dataset_opens(name):
    dataset = open_dataset(name)
    assert dataset.components and dataset.forward_paths


def test_an_unknown_name_lists_the_known():
    with pytest.raises(ValueError, match="tenfold"):
        open_dataset("tenfolds")
