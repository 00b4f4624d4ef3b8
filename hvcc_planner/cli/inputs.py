"""Turning a command's arguments into a dataset and a folder, or a clear refusal."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from hvcc_planner import resources
from hvcc_planner.cli.terminal import warn

if TYPE_CHECKING:
    from hvcc_core import Dataset


def load_dataset(
    name: str, overrides: Iterable[str] | None = None, *, judge_fixed: bool = True
) -> Dataset:
    """Read a path or, where there is nothing of that name, a sample. Warnings are printed."""
    from hvcc_core.io.reader import examine
    from hvcc_core.problems import DatasetError, listing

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


def require_writable(folder: Path) -> None:
    """Find out before a long solve, and without making the folder, whether results can go there."""
    from hvcc_planner.outputs import FILE_NAMES

    try:
        nearest = next(p for p in (folder, *folder.parents) if p.exists() or p.is_symlink())
        if not nearest.is_dir():
            raise ValueError(f"--out {folder} cannot be used: {nearest} is not a folder")
        if taken := next((name for name in FILE_NAMES if (folder / name).is_dir()), None):
            raise ValueError(f"--out {folder} cannot be used: {taken} in it is a folder")
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"\0")
    except OSError as error:
        raise ValueError(f"--out {folder} cannot be used: {error.strerror}") from None
