"""Finding a workbook's parts by its own links, since only custom puts them where Excel does."""

import codecs
import posixpath
import re
from urllib.parse import unquote
from xml.parsers.expat import ExpatError

from hvcc_core.io.formats.xml_parts import TRUE, elements

_USUAL_PART = "xl/workbook.xml"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def main_part(files: dict[str, bytes]) -> str | None:
    """The path of the part that lists the sheets, or None if this zip is no Office file."""
    parts = _by_path(files)
    try:
        linked = [path for kind, path in _links(parts, "").values() if kind == "officeDocument"]
    except (ExpatError, ValueError, LookupError):
        linked = []
    return next((path for path in (*linked, _USUAL_PART) if path in parts), None)


class Package:
    """The parts of a workbook's zip.

    `sheets` has each sheet's XML. `recalculates` is set by programs that cannot calculate.
    """

    def __init__(self, files: dict[str, bytes]) -> None:
        parts, main = _by_path(files), main_part(files) or _USUAL_PART
        book, links = elements(parts[main]), _links(parts, main)

        def flag(element: str, name: str) -> bool:
            return any(tag == element and found.get(name) in TRUE for tag, found in book)

        def shared(kind: str) -> bytes:
            path = dict(links.values()).get(kind, f"xl/{kind.lower()}.xml")
            return _as_utf8(parts.get(path, b""))

        self.from_1904 = flag("workbookPr", "date1904")
        self.recalculates = flag("calcPr", "fullCalcOnLoad")
        self.styles, self.strings = shared("styles"), shared("sharedStrings")
        self.sheets: dict[str, bytes] = {}
        self.hidden: set[str] = set()
        # Old macro modules are listed as sheets with no part.
        for sheet in (found for tag, found in book if tag == "sheet" and found.get("id")):
            kind, path = links.get(sheet["id"], ("worksheet", ""))
            if kind == "worksheet":  # one whose part is lost is damage only if it is wanted
                self.sheets[sheet["name"]] = _as_utf8(parts.get(path, b""))
            if sheet.get("state", "visible") != "visible":
                self.hidden.add(sheet["name"])

    def standard_files(self) -> dict[str, bytes]:
        """The same cells in the usual places, with the sheets in the same order."""
        numbers = range(1, len(self.sheets) + 1)
        sheets = "".join(f'<sheet name="{n}" sheetId="{n}" r:id="r{n}"/>' for n in numbers)
        book = (
            f'<workbook xmlns:r="{_LINKS}"><workbookPr date1904="{self.from_1904:d}"/>'
            f"<sheets>{sheets}</sheets></workbook>"
        )
        paths = {f"r{n}": f"worksheets/sheet{n}.xml" for n in numbers}
        shared = {"xl/styles.xml": self.styles, "xl/sharedStrings.xml": self.strings}
        return {
            "_rels/.rels": _links_part("officeDocument", {"r1": _USUAL_PART}),
            _USUAL_PART: book.encode(),
            "xl/_rels/workbook.xml.rels": _links_part("worksheet", paths),
            **{f"xl/{p}": xml for p, xml in zip(paths.values(), self.sheets.values(), strict=True)},
            **{path: xml for path, xml in shared.items() if xml},
        }


def _by_path(files: dict[str, bytes]) -> dict[str, bytes]:
    return {_normal(path): content for path, content in files.items()}


def _normal(path: str) -> str:
    return posixpath.normpath("/" + unquote(path).replace("\\", "/")).lstrip("/").lower()


def _links(parts: dict[str, bytes], owner: str) -> dict[str, tuple[str, str]]:
    """By its id, the kind and the path of each part that the owner links to."""
    folder, name = posixpath.split(owner)
    xml = parts[posixpath.join(folder, "_rels", f"{name}.rels")]
    return {
        link["Id"]: (
            link.get("Type", "worksheet").rpartition("/")[2],
            _normal(posixpath.join(folder, link["Target"].replace("\\", "/"))),
        )
        for tag, link in elements(xml)
        if tag == "Relationship"
    }


def _links_part(kind: str, targets: dict[str, str]) -> bytes:
    links = (
        f'<Relationship Id="{n}" Type="{_LINKS}/{kind}" Target="{to}"/>'
        for n, to in targets.items()
    )
    return f"<Relationships>{''.join(links)}</Relationships>".encode()


def _as_utf8(xml: bytes) -> bytes:
    if not xml.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return xml
    return re.sub(r"\A<\?xml[^>]*>", "", xml.decode("utf-16")).encode()
