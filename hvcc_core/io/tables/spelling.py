"""Giving every mention of a name the spelling it has where it is defined."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from hvcc_core.io.schema.columns import DEFINED_BY
from hvcc_core.io.schema.rows import Tables
from hvcc_core.io.sheet import is_dash
from hvcc_core.model.patterns import WeeklyPath
from hvcc_core.model.records import name_key, names_in

_NUMERIC = re.compile(r"0*(\d+?)(\.0+)?")


class Names:
    def __init__(self, names: Iterable[str]) -> None:
        self._by_key: dict[str, str] = {}
        self._by_number: dict[str, list[str]] = {}
        # Between "Bulga" and "BULGA", the commoner and then the tidier, whatever the rows' order.
        uses = Counter(iter(names))  # of a mapping, Counter would take the values for counts
        for name in sorted(uses, key=lambda n: (-uses[n], n.islower() or n.isupper(), n)):
            self._by_key.setdefault(name_key(name), name)
        for name in self._by_key.values():
            if number := _NUMERIC.fullmatch(name[:50]):
                self._by_number.setdefault(number[1], []).append(name)

    def match(self, name: str) -> str:
        """The defined spelling, or the name unchanged if there is none."""
        if known := self._by_key.get(name_key(name)):
            return known
        # A spreadsheet turns 007 into 7, and a script turns 7 into 7.0.
        number = _NUMERIC.fullmatch(name[:50])
        same = self._by_number.get(number[1], []) if number else []
        return same[0] if len(same) == 1 else name


def unify_spelling(tables: Tables) -> None:
    known = {"junction": Names(["port", *tables.names("junction")])}
    respelt = {name: known["junction"].match(name) for name in tables.names("junction")}
    if any(name != spelling for name, spelling in respelt.items()):
        for row in tables.paths():
            row.passes = {respelt[name]: at for name, at in row.passes.items()}
        forward, back = (
            tuple(_respelt(path, respelt) for path in paths)
            for paths in (tables.patterns.forward_paths, tables.patterns.return_paths)
        )
        tables.patterns = replace(tables.patterns, forward_paths=forward, return_paths=back)

    for row, column, thing in tables.references():
        if thing == "kind":  # spelt as it was read
            continue
        if thing not in known:
            table, defining = DEFINED_BY[thing]
            known[thing] = Names(
                filter(None, (each.values.get(defining) for each in tables[table]))
            )
        row.values[column] = known[thing].match(row.values[column])
    _respell_train_types(tables)


def _respell_train_types(tables: Tables) -> None:
    """Give each load point's list of types the trains' spelling.

    A list may also be separated by line breaks, or by semicolons that are not in a name.
    """
    types = tables.names("train_type")
    known = Names(types)
    for row in (row for row in tables["load_points"] if row.values.get("train_types")):
        names = []
        for name in names_in(row.values["train_types"].replace("\n", ",")):
            names += [name] if known.match(name) in types else names_in(name.replace(";", ","))
        respelt = (known.match(name) for name in names)
        row.values["train_types"] = (
            ", ".join(n for n in respelt if n in types or not is_dash(n)) or None
        )


def _respelt(path: WeeklyPath, junctions: dict[str, str]) -> WeeklyPath:
    return replace(path, passes=tuple(sorted((junctions[name], at) for name, at in path.passes)))
