"""Finds the planned or recorded trip that a row of a log is about."""

from collections import defaultdict
from collections.abc import Mapping

from hvcc_core.io.schema.problems import DatasetError
from hvcc_core.io.schema.rows import Row
from hvcc_core.io.tables.spelling import Names
from hvcc_core.model.actuals import EARLIEST_MIN
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.model.patterns import is_same_run, undated
from hvcc_core.model.phrases import listed
from hvcc_core.schedules.known_trips import KnownTrips
from hvcc_core.schedules.published import Published


class TripFinder:
    """Names a row's trip by its forward path, as `known` has it."""

    def __init__(
        self, dataset: Dataset, published: Published, known: KnownTrips, now: Minute | None
    ) -> None:
        self._clock, self._known, self._now = dataset.clock, known, now
        self._in_plan = {trip.forward_path for trip in published}
        self._paths, self._trains = Names(known), Names(dataset.trains)
        self._runs: dict[str, dict[str, DepartedTrip]] = defaultdict(dict)
        self._departures: dict[str, dict[Minute, str]] = defaultdict(dict)
        for name, row in known.items():
            if row:
                self._runs[undated(name)][name] = row
                for depart in (row.depart, row.planned_depart):
                    self._departures[row.roundtrip.train][depart] = name
        for trip in published:  # The log may already have given the trip another train.
            if row := known[trip.forward_path]:
                self._departures[trip.train][row.planned_depart] = trip.forward_path
        self._plain = Names(self._runs)

    def path_of(self, row: Row, dated: Mapping[str, Minute]) -> str | None:
        """The forward path of a row's trip, or None if it names none. `dated` are its times.

        Raises DatasetError if the row could be about several trips, or its train and depart are
        those of none.
        """
        path, train, depart = map(row.values.get, ("forward_path", "train", "depart"))
        if path:
            return self._run_of(row, path, dated if depart is None else {"depart": depart})
        if train is None and depart is None:
            return None
        if train is None or depart is None:
            column, why = "depart" if train else "train", "the cell is blank"
            advice = "name a planned trip by forward_path, or by both train and depart"
            raise DatasetError([row.problem(column, None, why, advice)])
        return self._path_leaving(row, self._trains.match(train), depart)

    def _run_of(self, row: Row, path: str, dated: Mapping[str, Minute]) -> str:
        """The run of a path that is meant. A timetable's plain name stands for each day's run."""
        name = self._paths.match(path)
        runs = self._runs.get(self._plain.match(undated(path)), {})
        if undated(path) != path:
            day = path.removeprefix(undated(path)).strip()
            on_day = [
                n for n, r in runs.items() if self._clock.text(r.planned_depart).startswith(day)
            ]
            return name if name in self._known or not on_day else on_day[0]
        if not runs or list(runs) == [name]:
            return name
        if dated:
            return self._run_at(row, path, runs, *next(iter(dated.items())))
        return name if name in self._in_plan else self._only_run(row, path, runs)

    def _run_at(
        self, row: Row, path: str, runs: Mapping[str, DepartedTrip], stage: str, at: Minute
    ) -> str:
        for name, run in runs.items():
            if is_same_run(at - EARLIEST_MIN, run.time(stage) or run.loaded):
                return name
        if (name := self._paths.match(path)) in self._in_plan:
            return name  # A warning will say that the time is far from the plan.
        why = f"has no trip near {self._clock.text(at)}"
        advice = "check the date, or leave this cell blank for a trip that was not planned"
        raise DatasetError([row.problem("forward_path", path, why, advice)])

    def _only_run(self, row: Row, path: str, runs: Mapping[str, DepartedTrip]) -> str:
        """The run of a row that has no date: the plan's one that is due, or else the only one."""
        planned = [name for name in runs if name in self._in_plan]
        due = [name for name in planned if self._now is None or runs[name].depart < self._now]
        if len(likely := due or list(runs)) == 1:
            return likely[0]
        why, advice = f"could be {listed(likely)}", "give the row a date"
        raise DatasetError([row.problem("forward_path", path, why, advice)])

    def _path_leaving(self, row: Row, train: str, depart: Minute) -> str:
        if not (departures := self._departures.get(train)):
            advice = "for a trip that was not planned, put it in actual_train"
            raise DatasetError([row.problem("train", train, "has no trip in the schedule", advice)])
        if depart not in departures:
            text, nearest = self._clock.text, min(departures, key=lambda at: abs(at - depart))
            why = f"is not a planned departure of {train}"
            advice = f"its nearest is {text(nearest)}, and the real time goes in actual_depart"
            raise DatasetError([row.problem("depart", text(depart), why, advice)])
        return departures[depart]
