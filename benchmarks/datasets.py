"""The datasets that the benchmarks use, all synthetic. docs/benchmarks.md describes each."""

from pathlib import Path
from typing import Any

import hvcc_core
from hvcc_core import Dataset
from hvcc_planner import resources

HERE = Path(__file__).parent
STORED = {
    **resources.samples(),
    "small-rules": HERE.parent / "tests/data/small-rules",
    **{path.stem: path for path in sorted(HERE.glob("data/*.zip"))},
}
GENERATOR_SEED = 7  # not one that the solver was tuned on


def open_dataset(name: str) -> Dataset:
    """A dataset in `STORED`, or for a name like "generated dumpers" one with that bottleneck."""
    if name.startswith("generated "):
        bottleneck: Any = name.removeprefix("generated ")
        return hvcc_core.generate_dataset(bottleneck=bottleneck, seed=GENERATOR_SEED)
    if name not in STORED:
        raise ValueError(f"There is no benchmark dataset {name!r}, only {', '.join(STORED)}")
    return hvcc_core.read_dataset(STORED[name])
