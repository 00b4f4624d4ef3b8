"""The files that a result is handed over in."""

import json
import zipfile
from collections.abc import Collection, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from hvcc_core import Result, Schedule, shortfall
from hvcc_core.io import frame_csv, write_together
from hvcc_planner.exports.plan_workbook import plan_workbook

WORKBOOK, REPORT = "plan.xlsx", "report.html"
USUAL_FILES = ("schedule.csv", "coverage.csv", "shortfall.csv", "summary.json")
FILE_NAMES = (*USUAL_FILES, WORKBOOK, REPORT, "changes.csv", "published.csv", "state_of_play.zip")


class Written(NamedTuple):
    """The names of a result's files, and where each one left from an earlier run was moved."""

    names: list[str]
    moved: dict[str, Path]


def schedule_csv(schedule: Schedule) -> bytes:
    return frame_csv(schedule.table())


def changed_files(folder: Path, *, workbook: bool = False, report: bool = False) -> list[str]:
    """The names of the files that `write_result` would replace or move."""
    asked = [name for name, wanted in ((WORKBOOK, workbook), (REPORT, report)) if wanted]
    return [*USUAL_FILES, *asked, *_outdated(folder, asked)]


def write_result(
    result: Result,
    folder: Path,
    *,
    extra: Mapping[str, bytes] | None = None,
    workbook: bool = False,
    report: bool = False,
) -> Written:
    """Write the usual files and `extra`, all or none.

    An earlier run's workbook or report would show another plan, but may hold a planner's notes,
    so it is moved into a subfolder.
    """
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
    earlier = next(new for n in count(1) if not (new := folder / f"earlier-{n}").exists())
    moved = {name: earlier / name for name in _outdated(folder, files)}
    write_together(
        {to: (folder / name).read_bytes() for name, to in moved.items()}
        | {folder / name: None for name in moved}
        | {folder / name: content for name, content in files.items()}
    )
    return Written(list(files), moved)


def _outdated(folder: Path, fresh: Collection[str]) -> list[str]:
    return [name for name in (WORKBOOK, REPORT) if name not in fresh and _is_export(folder / name)]


def _is_export(path: Path) -> bool:
    """Whether a workbook or a report is one that an earlier solve wrote.

    A planner's own plan.xlsx, which may well be the dataset, has to stay where it is.
    """
    try:
        if path.name == REPORT:
            return b'<section id="trips">' in path.read_bytes()
        with zipfile.ZipFile(path) as book:
            sheets = book.read("xl/workbook.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    return b'name="Trips"' in sheets and b'name="Shortfall"' in sheets
