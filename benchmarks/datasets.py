"""The datasets that the benchmarks use, all synthetic. docs/benchmarks.md describes each."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import hvcc_core
from hvcc_core import Dataset
from hvcc_core.studies import with_values
from hvcc_planner import resources

HERE = Path(__file__).parent
STORED = {
    **resources.samples(),
    "small-rules": HERE.parent / "tests/data/small-rules",
    **{path.stem: path for path in sorted(HERE.glob("data/*.zip"))},
}
GENERATOR_SEED = 7  # not one that the solver was tuned on


def open_dataset(name: str) -> Dataset:
    """A dataset in `STORED`, or for a name like "generated dumpers" one with that bottleneck.

    "generated ships" has ships that fall due during its plan.
    """
    if name == "generated ships":
        return _three_days_of_ships()
    if name.startswith("generated "):
        bottleneck: Any = name.removeprefix("generated ")
        return hvcc_core.generate_dataset(bottleneck=bottleneck, seed=GENERATOR_SEED)
    if name not in STORED:
        raise ValueError(f"There is no benchmark dataset {name!r}, only {', '.join(STORED)}")
    return hvcc_core.read_dataset(STORED[name])


def with_setting_values(dataset: Dataset, values: Mapping[str, float]) -> Dataset:
    return dataset.replace(settings=with_values(dataset.settings, values))


def _three_days_of_ships() -> Dataset:
    """The first three days of a stream of ships."""
    whole = hvcc_core.generate_dataset(days=4, ships=True, seed=GENERATOR_SEED)
    end = (whole.opens or 0) + 3 * 24 * 60
    return whole.replace(
        forward_paths=[path for path in whole.forward_paths.values() if path.port < end],
        return_paths=[path for path in whole.return_paths.values() if path.port < end + 600],
    )
