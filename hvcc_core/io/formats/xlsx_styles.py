"""The few ways in which a cell's style changes what it says to the person who reads it."""

import re

from hvcc_core.io.formats.xml_parts import TRUE, elements
from hvcc_core.io.sheet import Midnight, Padded, Percentage

_BUILT_IN = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_SECTIONS = ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs")


class Styles:
    """What a workbook's styles mean for its cells.

    Styles and shared strings go by their numbers, as the text that a sheet gives.

    `kinds` says what a number is in each style that adds to its meaning.
    """

    def __init__(self, styles: bytes, strings: bytes) -> None:
        self.kinds: dict[str, type[str]] = {}
        self.struck: set[str] = set()
        self.struck_strings = _struck(strings, "si") if b"strike" in strings else set()
        formats, struck_fonts = dict(_BUILT_IN), _struck(styles, "font") if styles else set()
        section, count = "", 0
        for tag, found in elements(styles) if styles else ():
            section = tag if tag in _SECTIONS else section
            if (section, tag) == ("numFmts", "numFmt"):
                formats[found.get("numFmtId", "")] = found.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                if kind := _number_kind(formats.get(found.get("numFmtId", "0"), "")):
                    self.kinds[str(count)] = kind
                if found.get("fontId") in struck_fonts:
                    self.struck.add(str(count))
                count += 1

    def is_struck(self, style: str, string: str | None) -> bool:
        return style in self.struck or string in self.struck_strings


def _struck(xml: bytes, item: str) -> set[str]:
    """The numbers of the fonts or strings that are struck through, even in part."""
    struck, number = set(), -1
    for tag, found in elements(xml):
        number += tag == item
        if tag == "strike" and found.get("val", "1") in TRUE:
            struck.add(str(number))
    return struck


def _number_kind(number_format: str) -> type[str] | None:
    code = _LITERALS.sub("", number_format).partition(";")[0].lower()
    if re.fullmatch(r"[0#]?0[: ]?00", code):
        return Padded
    if "%" in code:
        return Percentage
    return Midnight if "d" in code and "h" in code else None
