"""Turning a command's arguments into a dataset, or a clear refusal."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from hvcc_core import (
    Actual,
    Dataset,
    DatasetError,
    Problem,
    Roundtrip,
    check_schedule,
    read_actuals,
    read_schedule,
)
from hvcc_core.io import DateOrder, Found, examine, find_tables, read_time
from hvcc_core.io.schema import listing
from hvcc_core.morning import with_past_of
from hvcc_planner import resources
from hvcc_planner.cli.terminal import warn

STATE_OF_PLAY = "state_of_play.zip"


@dataclass(frozen=True)
class Loaded:
    """A command's dataset, and the way in which it writes its dates."""

    dataset: Dataset
    date_order: DateOrder | None

    def time(self, option: str, text: str) -> datetime:
        """The time given to an option such as --now, read as a cell of the dataset would be."""
        clock = self.dataset.clock
        try:
            return clock.local(read_time(text, clock, self.date_order, on_warning=warn))
        except ValueError as error:
            raise ValueError(f"{option} {error}") from None


def load(name: str, overrides: Iterable[str] | None = None, *, judge_fixed: bool = True) -> Loaded:
    """Read a path or, where there is nothing of that name, a sample. Warnings are printed."""
    source = Path(name) if Path(name).exists() else resources.samples().get(name, Path(name))
    reading = examine(source, parse_settings(overrides or ()), judge_fixed=judge_fixed)
    for line in listing(reading.warnings):
        warn(line)
    if reading.dataset is None:
        raise DatasetError(reading.problems)
    return Loaded(reading.dataset, reading.date_order)


def load_dataset(name: str, overrides: Iterable[str] | None = None) -> Dataset:
    return load(name, overrides).dataset


def load_schedule(path: Path, dataset: Dataset) -> tuple[list[Roundtrip], list[Problem]]:
    """A schedule's trips, and the warnings about it, which are also printed."""
    warnings: list[Problem] = []
    trips = read_schedule(path, dataset, on_warning=warnings.append)
    for line in listing(warnings):
        warn(line)
    return trips, warnings


def load_actuals(
    path: Path | None, dataset: Dataset, trips: list[Roundtrip], now: datetime | None = None
) -> list[Actual] | None:
    """The log in a file, if one is named. Warnings are printed."""
    if path is None:
        return None
    warnings: list[Problem] = []
    log = read_actuals(path, dataset, trips, now=now, on_warning=warnings.append)
    for line in listing(warnings):
        warn(line)
    return log


def with_past_beside(dataset: Dataset, schedule: Path) -> Dataset:
    """The dataset with the past from the state of play that was written beside this schedule."""
    beside = (schedule if schedule.is_dir() else schedule.parent) / STATE_OF_PLAY
    state = examine(beside, judge_fixed=False).dataset if beside.is_file() else None
    if state is None:
        return dataset
    trips = read_schedule(schedule, state)
    is_its_own = state.fixed <= set(trips) and not check_schedule(state, trips)
    return with_past_of(dataset, state) if is_its_own else dataset


def load_additions(paths: Iterable[Path], order: DateOrder | None) -> list[Found]:
    """The tables of each --add, whose dates are taken to be in the dataset's order."""
    return [replace(find_tables(path), date_order=order) for path in paths]


def parse_settings(pairs: Iterable[str]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise ValueError(f'--set takes SETTING=VALUE, such as max_idle_min=300, not "{pair}"')
        settings[name.strip()] = value
    return settings
