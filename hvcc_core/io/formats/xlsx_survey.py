"""A look at a workbook's XML for what the cell reader hides.

It reads an error or an uncalculated formula as blank or 0, and it allocates the whole rectangle
around a sheet's cells, however far away a stray one is.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from xml.parsers import expat

from hvcc_core.data import size_limits
from hvcc_core.io.sheet import Uncalculated, require_size

WORKBOOK_PART = "xl/workbook.xml"
_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})")
_Attributes = dict[str, str]


@dataclass
class Outline:
    """`parts` gives each sheet's file; `recalculates` is set by programs that cannot calculate."""

    parts: dict[str, str]
    from_1904: bool
    recalculates: bool


def outline(files: dict[str, bytes]) -> Outline:
    book = _elements(files[WORKBOOK_PART])
    links = _elements(files["xl/_rels/workbook.xml.rels"]).get("Relationship", [])
    targets = {link["Id"]: posixpath.join("/xl", link["Target"]).lstrip("/") for link in links}

    def flag(element: str, name: str) -> bool:
        return any(found.get(name) in ("1", "true") for found in book.get(element, []))

    parts = {sheet["name"]: targets[sheet["id"]] for sheet in book.get("sheet", [])}
    return Outline(parts, flag("workbookPr", "date1904"), flag("calcPr", "fullCalcOnLoad"))


class Survey:
    """One sheet's cells without a usable value, and its merged ranges. Indices start at 0."""

    def __init__(self, xml: bytes, table: str, recalculates: bool) -> None:
        self.faults: dict[tuple[int, int], str] = {}
        self.merged: list[tuple[tuple[int, int], tuple[int, int]]] = []
        self._table, self._recalculates = table, recalculates
        self._row = self._column = -1
        self._height = self._width = self._elements = 0
        self._cell: _Attributes = {}
        self._texts: dict[str, str] = {}
        self._inside = ""
        _parse(xml, self._start, self._end, self._text)

    def _start(self, tag: str, attributes: _Attributes) -> None:
        self._inside = tag = tag.rpartition(":")[2]
        self._elements += 1
        if (
            self._elements > 3 * size_limits.CELLS
        ):  # formatted blanks, which take time but no memory
            require_size(self._table, size_limits.ROWS, size_limits.COLUMNS)
        if tag == "c":
            self._cell, self._texts = attributes, {}
            here = attributes.get("r")
            self._row, self._column = _position(here) if here else (self._row, self._column + 1)
        elif tag in ("v", "f", "is"):
            self._texts[tag] = ""
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merged.append((_position(first), _position(last or first)))

    def _text(self, text: str) -> None:
        if self._inside in self._texts:
            self._texts[self._inside] += text

    def _end(self, tag: str) -> None:
        self._inside = ""
        if not self._texts or tag.rpartition(":")[2] != "c":
            return
        if self._row >= self._height or self._column >= self._width:
            self._height = max(self._height, self._row + 1)
            self._width = max(self._width, self._column + 1)
            require_size(self._table, self._height - 1, self._width)
        kind, value = self._cell.get("t"), self._texts.get("v")
        if kind == "e":
            self.faults[self._row, self._column] = value or "#VALUE!"
        elif "f" in self._texts and "is" not in self._texts:
            missing = value is None or (value == "" and (kind != "str" or self._recalculates))
            if missing or (value == "0" and self._recalculates):
                self.faults[self._row, self._column] = Uncalculated("=" + self._texts["f"])


def _position(address: str) -> tuple[int, int]:
    if not (match := _ADDRESS.fullmatch(address)) or int(match[2]) < 1:
        raise ValueError(f"{address} is not a cell address")
    return int(match[2]) - 1, _column_index(match[1])


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper()))) - 1


def _elements(xml: bytes) -> dict[str, list[_Attributes]]:
    found: dict[str, list[_Attributes]] = {}

    def keep(tag: str, attributes: _Attributes) -> None:
        local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        found.setdefault(tag.rpartition(":")[2], []).append(local)

    _parse(xml, keep)
    return found


def _parse(
    xml: bytes,
    start: Callable[[str, _Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook has no document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)
