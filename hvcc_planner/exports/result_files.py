"""The files that a result is handed over in."""

import json
from collections.abc import Mapping
from pathlib import Path

from hvcc_core import Result, Schedule, shortfall
from hvcc_core.io import frame_csv, write_together
from hvcc_planner.exports.plan_workbook import plan_workbook

WORKBOOK, REPORT = "plan.xlsx", "report.html"
FILE_NAMES = ("schedule.csv", "coverage.csv", "shortfall.csv", "summary.json", WORKBOOK, REPORT)


def schedule_csv(schedule: Schedule) -> bytes:
    return frame_csv(schedule.table())


def write_result(
    result: Result,
    folder: Path,
    *,
    extra: Mapping[str, bytes] | None = None,
    workbook: bool = False,
    report: bool = False,
) -> list[str]:
    """Write the usual files and `extra`, all or none, and return their names."""
    schedule = result.schedule
    files: dict[str, bytes | str] = {
        "schedule.csv": schedule_csv(schedule),
        "coverage.csv": frame_csv(schedule.coverage()),
        "shortfall.csv": frame_csv(shortfall(schedule)),
        "summary.json": json.dumps(result.summary(), indent=2) + "\n",
        **(extra or {}),
    }
    if workbook:
        files[WORKBOOK] = plan_workbook(result)
    if report:
        from hvcc_planner.exports.report import html_report  # Plotly is slow to import

        files[REPORT] = html_report(result)
    write_together({folder / name: content for name, content in files.items()})
    return list(files)
