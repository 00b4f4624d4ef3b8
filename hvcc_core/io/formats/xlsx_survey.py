"""A look at a workbook's XML for what the cell reader hides.

It reads an error or an uncalculated formula as blank or 0, and it allocates the whole rectangle
around a sheet's cells, however far away a stray one is. It knows nothing of how cells look.
"""

import re
from functools import lru_cache

from hvcc_core.io.formats.xlsx_styles import Styles
from hvcc_core.io.formats.xml_parts import TRUE, Attributes, parse
from hvcc_core.io.schema import size_limits
from hvcc_core.io.sheet import Looks, Percentage, Uncalculated, require_size

_COLUMN = re.compile(r"\$?([A-Za-z]{1,3})\$?")
_THINNEST_ROW, _THINNEST_COLUMN = 2, 0.3  # in points and in characters: too thin to read


class Survey:
    """One sheet's looks, and its cells that are not what their values say. Indices start at 0.

    `faults` have no usable value. `kinds` are numbers whose format adds to their meaning.
    """

    def __init__(self, xml: bytes, table: str, styles: Styles, recalculates: bool) -> None:
        self.faults: dict[tuple[int, int], str] = {}
        self.kinds: dict[tuple[int, int], type[str]] = {}
        self.looks = Looks()
        self._table, self._styles, self._recalculates = table, styles, recalculates
        self._any_struck = bool(styles.struck or styles.struck_strings)
        self._row = self._column = -1
        self._height = self._width = self._elements = 0
        self._cell: Attributes = {}
        self._texts: dict[str, str] = {}
        self._inside = ""
        parse(xml, self._start, self._end, self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._inside = tag = tag.rpartition(":")[2] if ":" in tag else tag
        self._elements += 1
        # Formatted blanks take time, though no memory.
        if self._elements > 3 * size_limits.CELLS:
            require_size(self._table, size_limits.ROWS, size_limits.COLUMNS)
        if tag == "c":
            self._cell, self._texts = attributes, {}
            here = attributes.get("r")
            self._row, self._column = _position(here) if here else (self._row, self._column + 1)
        elif tag in ("v", "f", "is"):
            self._texts[tag] = ""
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _is_hidden(attributes, "ht", _THINNEST_ROW):
                self.looks.hidden_rows.add(self._row)
        elif tag == "col" and _is_hidden(attributes, "width", _THINNEST_COLUMN):
            first, last = int(attributes["min"]), int(attributes["max"])
            self.looks.hidden_columns.append(range(first - 1, last))
        elif tag == "strike" and attributes.get("val", "1") in TRUE:
            self.looks.struck_rows.add(self._row)
        elif tag == "mergeCell":
            corners = attributes["ref"].split(":")
            (top, left), (bottom, right) = _position(corners[0]), _position(corners[-1])
            self.looks.merged.append((range(top, bottom + 1), range(left, right + 1)))

    def _text(self, text: str) -> None:
        if self._inside in self._texts:
            self._texts[self._inside] += text

    def _end(self, tag: str) -> None:
        self._inside = ""
        if not self._texts or (tag != "c" and not tag.endswith(":c")):
            return
        if self._row >= self._height or self._column >= self._width:
            self._height = max(self._height, self._row + 1)
            self._width = max(self._width, self._column + 1)
            require_size(self._table, self._height - 1, self._width)
        kind, value = self._cell.get("t"), self._texts.get("v")
        style = self._cell.get("s", "0")
        if self._any_struck and self._styles.is_struck(style, value if kind == "s" else None):
            self.looks.struck_rows.add(self._row)
        meant = self._styles.kinds.get(style) if kind in (None, "n") else None
        if meant and value and (meant is Percentage or value.removesuffix(".0").isdigit()):
            self.kinds[self._row, self._column] = meant
        if kind == "e":
            self.faults[self._row, self._column] = value or "#VALUE!"
        elif "f" in self._texts and "is" not in self._texts:
            missing = value is None or (value == "" and (kind != "str" or self._recalculates))
            if missing or (value == "0" and self._recalculates):
                self.faults[self._row, self._column] = Uncalculated("=" + self._texts["f"])


def _is_hidden(attributes: Attributes, size: str, least: float) -> bool:
    return attributes.get("hidden") in TRUE or float(attributes.get(size) or least) < least


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    if (row := int(address[len(letters) :])) < 1:
        raise ValueError(f"{address} is not a cell address")
    return row - 1, _column_index(letters)


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not (match := _COLUMN.fullmatch(letters)):
        raise ValueError(f"{letters} is not a column")
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(match[1].upper()))) - 1
