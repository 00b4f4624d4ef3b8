"""Times the Morning page's preview. Run it as `python -m benchmarks.morning_preview`."""

import statistics
import time
from collections.abc import Iterator

import hvcc_core
from benchmarks.datasets import open_dataset, with_setting_values
from benchmarks.ships import RECOMMENDED
from benchmarks.simulated_log import simulated_log
from benchmarks.solver import table_row, write_section
from hvcc_core.io import dataset_files
from hvcc_core.morning import next_morning
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.editing.log_table import with_actuals
from hvcc_planner.workspace.jobs.morning_preview import Entries, preview

REPEATS = 5
COLUMNS = {
    "empty": ("With no entries, s", ".2f"),
    "full": ("With a log and the order book, s", ".2f"),
}


def seconds(entries: Entries) -> float:
    """The median time to work out all that the page shows of these entries."""
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        ready = preview(entries)
        assert ready.state is not None
        _ = ready.state.ruled_out, [intake.changes for intake in ready.intakes]
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def rows() -> Iterator[str]:
    for name in ("ships", "fortnight"):
        dataset = with_setting_values(open_dataset(name), RECOMMENDED)
        plan = hvcc_core.solve(dataset, time_limit=3).schedule
        now = next_morning(dataset, plan.roundtrips)
        log = with_actuals({}, simulated_log(plan, 0, now), dataset.clock)
        book = NewTable("components", {"book.csv": dataset_files(dataset)["components.csv"]})
        shown = dataset.clock.shown(now)
        empty = seconds(Entries(plan, dataset, shown, {}, (), (), True))
        full = seconds(Entries(plan, dataset, shown, log, (), (book,), True))
        yield table_row(name, [{"empty": empty, "full": full}], COLUMNS)


if __name__ == "__main__":
    write_section("preview", rows(), COLUMNS)
