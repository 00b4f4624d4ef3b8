"""The settings table, with the overrides that a caller gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from zoneinfo import available_timezones

from hvcc_core.io.parsing.date_order import ASK_FOR_ORDER, order_named
from hvcc_core.io.parsing.times import DateOrder
from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import LATER_SETTINGS, SETTING
from hvcc_core.io.schema.headings import heading_key
from hvcc_core.io.schema.problems import Problem, Speller, closest, quoted
from hvcc_core.io.schema.rows import Row, plain
from hvcc_core.io.schema.validation import is_time_zone
from hvcc_core.io.sheet import tidy
from hvcc_core.io.tables.cells import CellReader
from hvcc_core.io.tables.grid import Grid
from hvcc_core.io.tables.time_columns import is_bare_date
from hvcc_core.model.clock import MINUTES_PER_DAY, Clock
from hvcc_core.model.patterns import Patterns
from hvcc_core.model.phrases import listed

_BY_KEY = {heading_key(name): name for name in SETTING}
# A near miss of any other is only a warning: older datasets have notes with names like theirs.
_GUARDED = [name for name in SETTING if name not in LATER_SETTINGS]


@dataclass
class GivenSettings:
    """Each known setting's row and text. `others` are kept but have no effect."""

    rows: dict[str, Row] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    others: dict[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def take_table(self, grid: Grid) -> None:
        if dropped := [quoted(heading) for heading in grid.others if grid.texts(heading)]:
            why = f"only setting and value are read and kept, not {listed(dropped)}"
            self.warnings.append(Problem(why, "settings"))
        for line in grid.lines if "setting" in grid.headings else ():
            row = Row("settings", line.number, {})
            given, text = tidy(line.cells.get("setting", "")), line.cells.get("value", "")
            name = _BY_KEY.get(heading_key(given))
            if name is None:
                self._take_unknown(row, given, text)
            elif name in self.rows:
                why = f"is already set in row {self.rows[name].number}"
                self.problems.append(row.problem("setting", given, why, "delete one of them"))
            else:
                self.rows[name], self.texts[name] = row, text

    def _take_unknown(self, row: Row, given: str, text: str) -> None:
        if not given:
            if text:
                self.problems.append(row.problem("value", text, "has no setting", "name it"))
        elif meant := closest(given.replace(" ", "_"), _GUARDED, 0.75):
            # Falling back to the default would quietly plan with the wrong value.
            hint = f"did you mean {meant}?"
            self.problems.append(row.problem("setting", given, "is not a setting", hint))
        else:
            self.others[given] = text.strip()
            why, nearest = "is not a setting and has no effect", Speller(SETTING).suggest(given)
            self.warnings.append(row.problem("setting", given, why, nearest))

    def take_overrides(self, overrides: Mapping[str, object]) -> None:
        for given, value in overrides.items():
            if name := _BY_KEY.get(heading_key(given)):
                self.rows[name] = Row("settings", None, {})
                self.texts[name] = "" if value is None else plain(value).strip()
            else:
                hint = Speller(SETTING).suggest(given) or f"use one of {', '.join(SETTING)}"
                self.problems.append(Problem("is not a setting", value=given, suggestion=hint))

    def clock(self) -> Clock:
        """The dataset's clock.

        A plain one stands in for an unknown zone, which validation reports.
        """
        zone = tidy(self.texts.get("time_zone", ""))
        if zone and not is_time_zone(zone):
            zones = {heading_key(known): known for known in sorted(available_timezones())}
            zone = "" if zone.lower() == "none" else zones.get(heading_key(zone), zone)
            self.texts["time_zone"] = zone
        return Clock(zone if zone and is_time_zone(zone) else None)

    def date_order(self) -> DateOrder | None:
        text = self.texts.get("date_order")
        order = order_named(text) if text else None
        if text and not order:
            row = self.rows["date_order"]
            self.problems.append(row.problem("date_order", text, "is not an order", ASK_FOR_ORDER))
        if order:
            self.texts["date_order"] = order
        return order

    def read_values(self, cells: CellReader) -> None:
        for name, row in self.rows.items():
            mark = cells.decimal_mark if row.number else "."
            reader = replace(cells, decimal_mark=mark)
            reader.fill(row, name, SETTING[name].kind, self.texts[name])

    def period(self) -> Patterns:
        """The patterns with plan_start and plan_end, as far as those are given and make sense."""
        start, end = (
            self.rows[name].values.get(name) if name in self.rows else None
            for name in ("plan_start", "plan_end")
        )
        if start is None or end is None:
            return Patterns(plan_start=start, plan_end=end)
        row, text = self.rows["plan_end"], self.texts["plan_end"]
        if not 0 < end - start <= size_limits.HORIZON_DAYS * MINUTES_PER_DAY:
            why = f"must be after plan_start, by at most {size_limits.HORIZON_DAYS} days"
            self.problems.append(row.problem("plan_end", text, why, "check both dates"))
            return Patterns()
        if is_bare_date(text):
            why, advice = "ends the plan as that day begins", "add 24:00 to include the day"
            self.warnings.append(row.problem("plan_end", text, why, advice))
        return Patterns(plan_start=start, plan_end=end)
