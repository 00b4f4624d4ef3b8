"""A sweep's results on disk, kept in step so that even a kill loses no finished run."""

from pathlib import Path

from hvcc_core import Sweep
from hvcc_core.io import frame_csv, write_atomically
from hvcc_core.studies import SweepRun
from hvcc_planner.cli.out_folder import require_writable, write_beside
from hvcc_planner.cli.terminal import note, warn

TABLE = "sweep.csv"


def run_label(run: SweepRun) -> str:
    return ", ".join(f"{name}={value:g}" for name, value in run.settings.items())


class SweepFolder:
    """The folder that a sweep writes into as it goes.

    A file that cannot be written does not stop the sweep: each update tries it again.
    """

    def __init__(self, out: Path) -> None:
        self._out = out
        self._written: dict[int, SweepRun] = {}
        self._announced: set[int] = set()
        self._warned: set[str] = set()

    def require_writable(self, points: int) -> None:
        from hvcc_planner.exports.result_files import changed_files

        runs = [_folder(number) for number in range(1, points + 1)]
        files = [f"{run}/{name}" for run in runs for name in changed_files(self._out / run)]
        require_writable(self._out, [TABLE, *files])

    def update(self, so_far: Sweep) -> None:
        for why in map(str, self._catch_up(so_far)):
            if why not in self._warned:
                self._warned.add(why)
                warn(f"{why}. The sweep carries on, and will try it again")
        for run in so_far.runs:
            if run.number not in self._announced:
                self._announced.add(run.number)
                note(f"{len(so_far.runs)} of {len(so_far.points)} done: {run_label(run)}")

    def finish(self, done: Sweep) -> None:
        """Write the last of the sweep.

        Raises OSError if the folder is still behind, once the sweep is safe in another.
        """

        def write_all(spare: Path) -> None:
            if failures := SweepFolder(spare)._catch_up(done):
                raise failures[0]

        if failures := self._catch_up(done):
            rescue = write_beside(self._out, write_all)
            raise OSError(f"{failures[0]}. {self._out} is not up to date: {rescue}")
        ours = {_folder(run.number) for run in done.runs}
        others = sorted({path.name for path in self._out.glob("run-[0-9][0-9][0-9]")} - ours)
        if ours and others:
            warn(f"{self._out} also holds an earlier sweep’s {', '.join(others)}")

    def _catch_up(self, so_far: Sweep) -> list[OSError]:
        """Write whatever is behind, and return what went wrong."""
        from hvcc_planner.exports.result_files import write_result

        failures = []
        for run in so_far.runs:
            if self._written.get(run.number) is not run:  # new, or improved by another's find
                try:
                    write_result(run.result, self._out / _folder(run.number))
                    self._written[run.number] = run
                except OSError as why:
                    failures.append(why)
        # The table lists each run as its folder shows it.
        runs = tuple(run for _, run in sorted(self._written.items()))
        if runs:
            table = Sweep(so_far.points, runs).table()
            table["folder"] = [_folder(run.number) for run in runs]
            try:
                write_atomically(self._out / TABLE, frame_csv(table))
            except OSError as why:
                failures.append(why)
        return failures


def _folder(number: int) -> str:
    return f"run-{number:03}"
