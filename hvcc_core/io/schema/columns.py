"""The tables and their columns, stated once for reading, checking, writing and editing."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal

from hvcc_core.model import departed, records
from hvcc_core.model.actuals import TIMES
from hvcc_core.model.records import Record, Roundtrip

Kind = Literal[
    "name", "text", "tonnes", "rate", "minutes", "count", "weight", "percent", "mean", "time"
]
NUMERIC: tuple[Kind, ...] = ("tonnes", "rate", "minutes", "count", "weight", "percent", "mean")
OUTAGE_KINDS = tuple(dict.fromkeys(records.RESOURCE_KINDS.values()))
"""The kinds of thing that can be out."""


@dataclass(frozen=True)
class Column:
    """One column of a table.

    Attributes:
        name: its heading, which is also the name of the record's field.
        kind: how its cells are read and checked.
        required: whether every row must fill it in.
        refers: the thing that its values name, such as "dumper". See `DEFINED_BY`.
        zero_allowed: whether a number may be 0.
        choices: the only words that it may hold, if there are any.
    """

    name: str
    kind: Kind = "name"
    required: bool = False
    refers: str | None = None
    zero_allowed: bool = False
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class TableSpec:
    """One table of the format, and the record that each of its rows becomes.

    In a `named` table the first column is the record's name.

    A `carried` one comes from a replan or a roll, so nobody is shown it while it is empty. A
    `former` one is only read, and `migrations` turns it into today's tables.
    """

    name: str
    record: type[Record]
    columns: tuple[Column, ...]
    required: bool = True
    carried: bool = False
    former: bool = False

    @property
    def named(self) -> bool:
        return issubclass(self.record, records.Named)

    @property
    def is_timetable(self) -> bool:
        return self.record is records.TrainPath

    @cached_property
    def column(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}


def _needs(name: str, kind: Kind = "name") -> Column:
    return Column(name, kind, required=True)


def _former(name: str, *columns: Column) -> TableSpec:
    return TableSpec(name, Record, columns, required=False, carried=True, former=True)


def _link(name: str, refers: str | None = None, *, required: bool = True) -> Column:
    return Column(name, required=required, refers=refers or name)


def _minutes(*names: str) -> tuple[Column, ...]:
    return tuple(Column(name, "minutes", zero_allowed=True) for name in names)


SETTINGS = TableSpec(
    "settings", records.Settings, (_needs("setting"), Column("value", "text")), required=False
)
WEIGHTS = tuple(field.name for field in fields(records.Weights))
_FLOOR = Column("min_coverage_percent", "percent", zero_allowed=True)
_TOLERANCE = Column("tolerance_tonnes", "tonnes", zero_allowed=True)
_WORK_DELAYS = (
    Column("delay_spread_percent", "percent", zero_allowed=True),
    Column("delay_stoppage_percent", "percent", zero_allowed=True),
    Column("delay_stoppage_min", "mean", zero_allowed=True),
)
_DELAYS = (
    Column("delay_running_percent", "percent", zero_allowed=True),
    *_WORK_DELAYS,
    Column("delay_cancel_percent", "percent", zero_allowed=True),
)
DELAY_SETTINGS = (*_DELAYS, *_minutes("cancel_after_min", "on_time_min"))
KEPT_SETTINGS = (
    Column("name", "text"),
    *_minutes("max_idle_min", "changeover_min"),
    *(Column(f"weight_{term}", "weight", zero_allowed=True) for term in WEIGHTS),
    Column("time_zone"),
    Column("date_order"),
    _FLOOR,
    _TOLERANCE,
    *DELAY_SETTINGS,
    Column("now", "time"),
    *_minutes("keep_min"),
)
LATER_SETTINGS = (
    "weight_reliability",
    "weight_coverage",
    "weight_ships",
    "now",
    "keep_min",
    *(c.name for c in (_FLOOR, _TOLERANCE, *DELAY_SETTINGS)),
)
"""Those that an earlier release kept as notes."""
# These say how to read the files. A Dataset holds their outcome: exact, dated times.
READING_SETTINGS = (Column("plan_start", "time"), Column("plan_end", "time"))
SETTING = {column.name: column for column in (*KEPT_SETTINGS, *READING_SETTINGS)}

_PATH_COLUMNS = (_needs("path"), _needs("port", "time"))
_DELIVERED = (
    _needs("component"),
    Column("tonnes", "tonnes", required=True, zero_allowed=True),
    _needs("last_ordered", "time"),
)
_SPECS = (
    TableSpec(
        "trains",
        records.Train,
        (
            _needs("train"),
            _link("operator"),
            _needs("tonnes", "tonnes"),
            Column("available_from", "time"),
            _link("train_type", required=False),
        ),
    ),
    TableSpec(
        "load_points",
        records.LoadPoint,
        (
            _needs("load_point"),
            _link("junction"),
            _needs("load_rate_tph", "rate"),
            _link("region", required=False),
            *_minutes("minutes_in", "minutes_out", "setup_min", "recharge_min"),
            Column("min_train_tonnes", "tonnes", zero_allowed=True),
            Column("max_train_tonnes", "tonnes"),
            Column("loop_capacity", "count"),
            Column("max_trains_per_day", "count", zero_allowed=True),
            Column("train_types", "text"),
            _FLOOR,
            *_DELAYS,
        ),
    ),
    TableSpec(
        "dumpers",
        records.Dumper,
        (
            _needs("dumper"),
            _needs("dump_rate_tph", "rate"),
            _link("terminal", required=False),
            *_minutes("setup_min", "minutes_from_port", "minutes_to_parking"),
            *_WORK_DELAYS,
        ),
    ),
    TableSpec(
        "stackers",
        records.Stacker,
        (_needs("stacker"), _link("terminal", required=False), Column("stack_rate_tph", "rate")),
    ),
    TableSpec("yard_routes", records.YardRoute, (_link("row"), _link("dumper"), _link("stacker"))),
    TableSpec(
        "stockpiles",
        records.Stockpile,
        (
            _needs("stockpile"),
            _link("row"),
            _link("preferred_dumper", "dumper", required=False),
            _link("preferred_stacker", "stacker", required=False),
            _link("ship", required=False),
            Column("ship_eta", "time"),
        ),
    ),
    TableSpec(
        "components",
        records.Component,
        (
            _needs("component"),
            _link("load_point"),
            _link("stockpile"),
            Column("tonnes", "tonnes", required=True, zero_allowed=True),
            _link("operator", required=False),
            Column("priority_factor", "weight"),
            Column("load_from", "time"),
            Column("dump_by", "time"),
            _TOLERANCE,
        ),
    ),
    TableSpec("forward_paths", records.TrainPath, _PATH_COLUMNS),
    TableSpec("return_paths", records.TrainPath, _PATH_COLUMNS),
    TableSpec(
        "outages",
        records.Outage,
        (
            _link("kind"),
            _link("resource"),
            _needs("start", "time"),
            _needs("end", "time"),
            Column("reason", "text"),
            Column("closed_to", choices=records.DIRECTIONS),
        ),
        required=False,
    ),
    TableSpec(
        "clashes",
        records.Clash,
        (_link("stockpile_a", "stockpile"), _link("stockpile_b", "stockpile")),
        required=False,
    ),
    TableSpec(
        "fixed_trips",
        records.FixedTrip,
        (*map(_link, Roundtrip._fields), *_minutes(*records.WAITS)),
        required=False,
    ),
    # Not links: a trip whose order or path has since gone is simply passed over.
    TableSpec(
        "starting_trips",
        records.StartingTrip,
        tuple(map(_needs, Roundtrip._fields)),
        required=False,
        carried=True,
    ),
    # Not links either: what has happened stands, whatever becomes of the names in it.
    TableSpec(
        "departed_trips",
        departed.DepartedTrip,
        (
            *map(_needs, (*Roundtrip._fields, "status")),
            *map(Column, ("load_point", "stockpile")),
            Column("tonnes", "tonnes", required=True, zero_allowed=True),
            *(_needs(name, "time") for name in ("depart", "arrive", "loaded")),
            *(Column(name, "time") for name in ("leave", "dump", "dumped", "free")),
            _needs("planned_depart", "time"),
            Column("planned_dump", "time"),
            *_minutes("run_out_min", "run_home_min"),
            *(Column(f"actual_{name}", "time") for name in TIMES),
            Column("reason", "text"),
            Column("ship"),
            Column("actual_tonnes", "tonnes", zero_allowed=True),
            Column("revision", "count", zero_allowed=True),
        ),
        required=False,
        carried=True,
    ),
    TableSpec(
        "earlier_deliveries",
        departed.Delivery,
        (*_DELIVERED, *map(Column, ("stockpile", "ship"))),
        required=False,
        carried=True,
    ),
    _former("past_deliveries", *_DELIVERED, *map(_needs, ("load_point", "stockpile"))),
    _former("past_arrivals", _link("load_point"), _needs("arrive", "time")),
)
TABLES = {spec.name: spec for spec in _SPECS}
ALL_TABLES = {SETTINGS.name: SETTINGS, **TABLES}
TIMETABLES = tuple(spec.name for spec in _SPECS if spec.is_timetable)

LISTED = {spec.name[:-1]: (spec.name, spec.columns[0].name) for spec in _SPECS if spec.named}
"""Things with a table of their own, and its (table, column). Naming any other is an error."""

DEFINED_BY = {
    **LISTED,
    "operator": ("trains", "operator"),
    "train_type": ("trains", "train_type"),
    "row": ("yard_routes", "row"),
    "region": ("load_points", "region"),
    "terminal": ("dumpers", "terminal"),
    "ship": ("stockpiles", "ship"),
}
"""The column whose spelling of a name counts. Junctions are spelt by the timetables' headings."""
