"""Finding the tables in a folder, a zip, a workbook or a handful of uploaded files."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from hvcc_core.io.formats.archives import unzip
from hvcc_core.io.formats.csv_files import read_csv
from hvcc_core.io.formats.frames import read_frame
from hvcc_core.io.formats.xlsx_package import main_part
from hvcc_core.io.formats.xlsx_reader import Workbook
from hvcc_core.io.parsing.times import DateOrder
from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import ALL_TABLES, TableSpec
from hvcc_core.io.schema.headings import TABLE_WORDS, heading_key, lookalike
from hvcc_core.io.schema.problems import DatasetError, Problem, quoted, refusal
from hvcc_core.io.sheet import Sheet, find_headings
from hvcc_core.model.phrases import listed

if TYPE_CHECKING:
    import pandas as pd

Source = str | PathLike[str] | Mapping[str, "bytes | pd.DataFrame"]
"""A path, or by their names the contents of files or tables as DataFrames."""

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")
_ZIP_MARK, _OLD_OFFICE_MARK = b"PK", b"\xd0\xcf\x11\xe0"
_TABLE_KEYS = {
    heading_key(spelling): table
    for table in ALL_TABLES
    for spelling in (table, "clash" if table == "clashes" else table[:-1])
}


@dataclass
class Candidate:
    """A file or a sheet that may be a table. Nothing is read until it is wanted.

    `file_title` is that of a workbook with no other sheet. A `spare` file lies in a folder beside
    the files or the workbook that hold the dataset.
    """

    label: str
    title: str
    read: Callable[[TableSpec], Sheet]
    file_title: str = ""
    spare: bool = False

    @property
    def table(self) -> str | None:
        """The table that has exactly this file's or sheet's name."""
        return None if self.spare else _titled(self.title, _TABLE_KEYS)

    @property
    def stands_for(self) -> str | None:
        """The table that this file or sheet is taken for, if nothing has that table's own name.

        For example, orders.csv stands for the components.
        """
        words = _TABLE_KEYS | TABLE_WORDS
        return _titled(self.title, words) or _titled(self.file_title, words)


def _titled(title: str, tables: Mapping[str, str]) -> str | None:
    # Browsers save a second download as "trains (1)"; Google Sheets exports "Plan - trains".
    short = re.sub(r"\(\d+\)\s*$", "", title).rpartition(" - ")[2]
    return tables.get(heading_key(title)) or tables.get(heading_key(short))


@dataclass
class Found:
    """The tables of one dataset. One that is there but unreadable is None, with a problem.

    A table that is also `beneath` is added to that, which is a sheet of a valid dataset.
    `date_order` is the one that the dataset's own files showed, for dates that could be either.
    """

    name: str
    sheets: dict[str, Sheet | None]
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    beneath: dict[str, Sheet] = field(default_factory=dict)
    date_order: DateOrder | None = None


def find_tables(source: Source) -> Found:
    name, candidates = list_candidates(source)
    by_table = _by_table(candidates)
    unused = by_table.pop(None, [])
    found = Found(name, {}, unused=[other.title for other in unused])
    for other in (other for other in unused if other.stands_for):
        why = f"was not read, because {by_table[other.stands_for][0].label} is that table"
        found.warnings.append(Problem(why, value=other.title, suggestion="keep one of them"))
    if not by_table:
        usual = (table for table, spec in ALL_TABLES.items() if not spec.carried)
        advice = f"a dataset has a CSV file or a sheet for each of {', '.join(usual)}"
        raise refusal(f"{name or 'the upload'} holds none of a dataset's tables", None, advice)
    for table, spec in ALL_TABLES.items():
        if table in by_table:
            found.sheets[table] = _read_only_one(by_table[table], spec, found.problems)
        elif not (spec.required or spec.carried) and (title := lookalike(table, found.unused)):
            advice = f"if it is the {table} table, rename it to {table}"
            found.warnings.append(Problem("was not read", value=title, suggestion=advice))
    return found


def _by_table(candidates: list[Candidate]) -> dict[str | None, list[Candidate]]:
    """Files and sheets grouped by the table that each is. Any others are under None."""
    named, by_table = {candidate.table for candidate in candidates}, defaultdict(list)
    for each in candidates:
        table = each.table or (None if each.stands_for in named else each.stands_for)
        by_table[table].append(each)
    return by_table


def unread(found: Found) -> list[Problem]:
    """A warning for each file or sheet that is no table, and has no warning yet."""
    told = {warning.value for warning in found.warnings}
    advice = "if it is a table, give it that table's name, such as components"
    titles = [title for title in dict.fromkeys(found.unused) if title not in told]
    return [Problem("was not read", value=title, suggestion=advice) for title in titles]


def find_table(source: Source, table: str, headings: list[str]) -> Found:
    """One table, whatever its file is called. Rows that come bare are put under `headings`."""
    name, candidates = list_candidates(source)
    is_unnamed = len(candidates) == 1 and not candidates[0].table
    same = candidates if is_unnamed else _by_table(candidates).get(table)
    if not same:
        others = " and ".join(dict.fromkeys(c.table for c in candidates if c.table))
        advice = f"it has {others}" if others else f"name its sheet {table}"
        raise refusal(f"{name} has no {table} table", suggestion=advice)
    found, spec = Found("", {}), ALL_TABLES[table]
    sheet = found.sheets[table] = _read_only_one(same, spec, found.problems)
    if unused := [quoted(other.title) for other in candidates if other not in same]:
        found.warnings.append(Problem(f"only {same[0].label} was read, not {listed(unused)}"))
    if sheet and not find_headings(sheet.rows, spec)[1]:
        sheet.rows.insert(0, headings)
        why = f"there are no headings, so these are put above the rows: {listed(headings)}"
        found.warnings.append(Problem(why, table))
    return found


def _read_only_one(same: list[Candidate], spec: TableSpec, problems: list[Problem]) -> Sheet | None:
    try:
        if len(same) > 1:
            labels = " and ".join(candidate.label for candidate in same[:5])
            raise refusal(f"the table is given more than once: {labels}", spec.name, "keep one")
        return same[0].read(spec)
    except DatasetError as error:
        problems += error.problems
        return None


def choose_table(source: Source, what: str, titles: Sequence[str]) -> Candidate:
    """A source's only table, or else the one with the first of these titles."""
    name, every = list_candidates(source)
    candidates = [candidate for candidate in every if not candidate.spare]
    if len(candidates) == 1:
        return candidates[0]
    for title in titles:
        titled = [each for each in candidates if heading_key(each.title) == title]
        if len(titled) == 1:
            return titled[0]
    advice = f"name the file {what}.csv, or the sheet {what}"
    raise refusal(f"cannot tell which table in {name} is the {what}", suggestion=advice)


def list_candidates(source: Source) -> tuple[str, list[Candidate]]:
    """The name of a source, and the files and sheets in it."""
    if isinstance(source, Mapping):
        name = PurePosixPath(str(next(iter(source)))).stem if len(source) == 1 else ""
        return name, [c for key, content in source.items() for c in _in_entry(str(key), content)]
    path = Path(source)
    try:
        if path.is_dir():
            files = {file.name: partial(_load, file) for file in sorted(path.iterdir())}
            return path.resolve().name, _among(files)
    except OSError as error:
        raise refusal(f"cannot read {path}: {error.strerror}") from None
    return path.stem, list(_in_file(path.name, _load(path)))


def _in_entry(name: str, content: "bytes | pd.DataFrame") -> Iterator[Candidate]:
    if isinstance(content, bytes | bytearray):
        yield from _in_file(name, content)
    elif hasattr(content, "columns") and hasattr(content, "iloc"):
        yield Candidate(name, name.removesuffix(".csv"), partial(read_frame, content))
    else:
        why = f"{name} is given as {type(content).__name__}"
        raise refusal(why, suggestion="give a pandas DataFrame, or a file's contents as bytes")


def _load(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size_limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise refusal(f"there is no file or folder called {path}") from None
    except OSError as error:
        raise refusal(f"cannot read {path}: {error.strerror}") from None


def _in_file(name: str, content: bytes, *, nested: bool = False) -> Iterator[Candidate]:
    _require_small(name, content)
    path = PurePosixPath(name)
    suffix = path.suffix.lower()
    if suffix in _OTHER_WORKBOOKS or content.startswith(_OLD_OFFICE_MARK):
        why = f"{name} is in another workbook format or has a password"
        raise refusal(why, suggestion="save it as .xlsx, without a password")
    if suffix not in (".zip", *WORKBOOK_SUFFIXES) and not content.startswith(_ZIP_MARK + b"\3\4"):
        yield Candidate(name, _title(path), partial(read_csv, content))
        return
    files = unzip(name, content)
    if main_part(files):
        book = Workbook(name, files)
        title = path.stem if len(book.sheet_names) == 1 else ""
        for sheet in book.sheet_names:
            yield Candidate(f"sheet {sheet} of {name}", sheet, partial(book.read, sheet), title)
    elif not nested:
        yield from _among({file: partial(files.__getitem__, file) for file in files})


def _among(files: Mapping[str, Callable[[], bytes]]) -> list[Candidate]:
    """The files or sheets of a folder that may be tables.

    These are its text files or, if none of those is a table, the sheets of its one workbook. The
    other files are marked as spare.
    """
    paths = {name: PurePosixPath(name) for name in files if not _is_litter(name)}
    texts = [
        Candidate(name, _title(path), partial(_read_text, name, files[name]))
        for name, path in paths.items()
        if path.suffix.lower() in TEXT_SUFFIXES
    ]
    books = [name for name, path in paths.items() if path.suffix.lower() in WORKBOOK_SUFFIXES]
    others = [name for name, path in paths.items() if path.suffix.lower() in _OTHER_WORKBOOKS]
    # A table saved as a workbook among CSV files must not be passed over in silence.
    strays = [
        Candidate(n, paths[n].stem, partial(_not_text, n), spare=True) for n in others + books
    ]
    if any(text.table for text in texts) or len(books) != 1:
        return texts + strays
    sheets = _in_file(books[0], files[books[0]](), nested=True)
    return [*sheets, *(replace(text, spare=True) for text in texts)]


def _title(path: PurePosixPath) -> str:
    return re.sub(r"(?i)\.csv$", "", path.stem)  # Windows hides suffixes, so people double them


def _read_text(name: str, load: Callable[[], bytes], spec: TableSpec) -> Sheet:
    content = load()
    _require_small(name, content)
    return read_csv(content, spec)


def _not_text(name: str, spec: TableSpec) -> Sheet:
    advice = "save it as CSV, or put every table in one workbook"
    raise refusal(f"{name} is a workbook of its own", spec.name, advice)


def _require_small(name: str, content: bytes) -> None:
    if len(content) > size_limits.FILE_BYTES:
        raise refusal(f"{name} is over the limit of {size_limits.FILE_BYTES // 10**6} MB")


def _is_litter(name: str) -> bool:
    """Whether a file is one that macOS or Office leaves beside real files."""
    path = PurePosixPath(name)
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$"))
