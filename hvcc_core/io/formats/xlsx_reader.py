"""A workbook's sheets as text cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from python_calamine import CalamineWorkbook

from hvcc_core.data.problems import DatasetError, refusal
from hvcc_core.data.schema import TableSpec
from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.formats.xlsx_survey import Survey, outline
from hvcc_core.io.sheet import Number, Sheet


class Workbook:
    def __init__(self, name: str, files: dict[str, bytes]) -> None:
        self._name, self._files = name, files
        with self._damage_reported():
            self._outline = outline(files)
            # Zipped again, so that the cell reader sees only what has been measured.
            checked = io.BytesIO(zip_bytes(files, compress=False))
            self._book = CalamineWorkbook.from_filelike(checked)

    @property
    def sheet_names(self) -> list[str]:
        return list(self._outline.parts)

    def read(self, sheet: str, spec: TableSpec) -> Sheet:
        with self._damage_reported():
            xml = self._files[self._outline.parts[sheet]]
            survey = Survey(xml, spec.name, self._outline.recalculates)
            cells = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
            rows = [[_text(cell) for cell in row] for row in cells]
        for (row, column), fault in survey.faults.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = fault
        for (top, column), (bottom, _) in survey.merged:
            # A cell merged down several rows shows its value against each of them.
            if top < len(rows) and column < len(rows[top]):
                for below in rows[top + 1 : bottom + 1]:
                    if column < len(below) and any(below):
                        below[column] = rows[top][column]
        return Sheet(rows, from_1904=self._outline.from_1904)

    @contextmanager
    def _damage_reported(self) -> Iterator[None]:
        try:
            yield
        except (DatasetError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # a panic in the Rust reader is not an Exception
            advice = "open it in Excel and save it again as .xlsx"
            raise refusal(f"{self._name} is damaged", suggestion=advice) from None


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return Number(f"{cell:.15g}")  # the digits that Excel shows, without its binary drift
    if isinstance(cell, datetime):
        rounded = (cell + timedelta(seconds=0.5)).replace(microsecond=0)
        return rounded.isoformat(sep=" ").removesuffix(":00")
    if isinstance(cell, time):
        cell = datetime.combine(datetime.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell < timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return str(cell)
