"""Turning a command's arguments into a dataset, or a clear refusal."""

from collections.abc import Iterable
from pathlib import Path

from hvcc_core import Dataset, DatasetError
from hvcc_core.data import listing
from hvcc_core.io import examine
from hvcc_planner import resources
from hvcc_planner.cli.terminal import warn


def load_dataset(
    name: str, overrides: Iterable[str] | None = None, *, judge_fixed: bool = True
) -> Dataset:
    """Read a path or, where there is nothing of that name, a sample. Warnings are printed."""

    source = Path(name) if Path(name).exists() else resources.samples().get(name, Path(name))
    reading = examine(source, parse_settings(overrides or ()), judge_fixed=judge_fixed)
    for line in listing(reading.warnings):
        warn(line)
    if reading.dataset is None:
        raise DatasetError(reading.problems)
    return reading.dataset


def parse_settings(pairs: Iterable[str]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise ValueError(f'--set takes SETTING=VALUE, such as max_idle_min=300, not "{pair}"')
        settings[name.strip()] = value
    return settings
