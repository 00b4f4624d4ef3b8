"""A workbook's sheets as text cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook

from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.formats.values import value_text
from hvcc_core.io.formats.xlsx_package import Package
from hvcc_core.io.formats.xlsx_styles import Styles
from hvcc_core.io.formats.xlsx_survey import Survey
from hvcc_core.io.schema.columns import TableSpec
from hvcc_core.io.schema.problems import DatasetError, Problem, refusal
from hvcc_core.io.sheet import Looks, Sheet

_UNHIDE = "unhide it, or delete it to leave it out"


class Workbook:
    def __init__(self, name: str, files: dict[str, bytes]) -> None:
        self._name = name
        with self._damage_reported():
            self._package = package = Package(files)
            self._styles = Styles(package.styles, package.strings)
            # Zipped again, so that the cell reader sees only what has been measured.
            checked = io.BytesIO(zip_bytes(package.standard_files(), compress=False))
            self._book = CalamineWorkbook.from_filelike(checked)

    @property
    def sheet_names(self) -> list[str]:
        return list(self._package.sheets)

    def read(self, name: str, spec: TableSpec) -> Sheet:
        package = self._package
        with self._damage_reported():
            survey = Survey(package.sheets[name], spec.name, self._styles, package.recalculates)
            sheet = self._book.get_sheet_by_index(self.sheet_names.index(name))
            cells = sheet.to_python(skip_empty_area=False)
            rows = [[value_text(cell) for cell in row] for row in cells]
        for (row, column), kind in survey.kinds.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = kind(rows[row][column])
        for (row, column), fault in survey.faults.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = fault
        _fill_down(rows, survey.looks)
        hidden = Problem("the sheet is hidden, but was read", spec.name, suggestion=_UNHIDE)
        warnings = [hidden] if name in package.hidden and sum(map(any, rows)) > 1 else []
        return Sheet(rows, from_1904=package.from_1904, warnings=warnings, looks=survey.looks)

    @contextmanager
    def _damage_reported(self) -> Iterator[None]:
        try:
            yield
        except (DatasetError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # a panic in the Rust reader is not an Exception
            advice = "open it in Excel and save it again as .xlsx"
            raise refusal(f"{self._name} is damaged", suggestion=advice) from None


def _fill_down(rows: list[list[str]], looks: Looks) -> None:
    """Copy the value of a cell that is merged down several rows into each of them."""
    for down, across in looks.merged:
        top, column = down.start, across.start
        if top < len(rows) and column < len(rows[top]):
            for below in rows[top + 1 : down.stop]:
                if column < len(below) and any(below):
                    below[column] = rows[top][column]
