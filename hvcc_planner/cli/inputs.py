"""Turning a command's arguments into a dataset, or a clear refusal."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from hvcc_core import Dataset, DatasetError, Problem, Roundtrip, read_schedule
from hvcc_core.data import listing
from hvcc_core.io import DateOrder, examine, read_time
from hvcc_core.operations import remembered_trips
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


def held_out_trips(schedule: Path, trips: list[Roundtrip]) -> list[Roundtrip]:
    """The trips of trains that were held out when a replan wrote this schedule. It lacks them."""
    beside = (schedule if schedule.is_dir() else schedule.parent) / STATE_OF_PLAY
    state = examine(beside).dataset if beside.is_file() else None
    return list(remembered_trips(state)) if state and state.fixed <= set(trips) else []


def parse_settings(pairs: Iterable[str]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (name.strip() and equals):
            raise ValueError(f'--set takes SETTING=VALUE, such as max_idle_min=300, not "{pair}"')
        settings[name.strip()] = value
    return settings
