"""The record of the past: a row for each trip that has left, and the coal delivered so far.

docs/format.md describes both tables. No planning rule applies to what is written here.
"""

from dataclasses import dataclass
from typing import Literal, cast, get_args

from hvcc_core.actuals import TIMES
from hvcc_core.clock import MINUTES_PER_DAY, Minute
from hvcc_core.holds import Hold
from hvcc_core.records import Record, Roundtrip, TrainPath

TripStatus = Literal["running", "finished", "stranded", "cancelled", "delivered"]
TRIP_STATUSES: tuple[TripStatus, ...] = get_args(TripStatus)
ANOTHER_DAY = MINUTES_PER_DAY // 2
"""Each day's timetable may use the same names. Paths this far apart are different runs."""


@dataclass(frozen=True, kw_only=True)
class DepartedTrip(Record):
    """A trip that has left the port, or that was due to leave and was cancelled.

    Attributes:
        roundtrip: its six names. A path need not be in the timetable any more.
        status: a "running" or "finished" trip is in every schedule, and counts towards its order.
            A "delivered" one is in none, because its tonnes have been taken off its order. A
            "stranded" one has no path home, and like a "cancelled" one it delivers nothing.
        load_point, stockpile, tonnes: where it loads and dumps, and what it carries.
        depart, arrive, loaded, leave, dump, dumped, free: its times. Those before the dataset's
            `now` are facts, and later ones are forecast. A stranded trip has none from `leave` on.
        planned_depart, planned_dump: those two times in the plan under which it left.
        run_out_min: the minutes from the port to the start of loading, if nothing holds it up.
        run_home_min: the same from leaving the load point to the start of dumping.
        actual_depart, actual_arrive, actual_loaded, actual_leave, actual_dump, actual_dumped: the
            times that were reported. One that lay in the future then is an estimate.
        reason: the planner's own words.
    """

    roundtrip: Roundtrip
    status: TripStatus = "running"
    load_point: str | None = None
    stockpile: str | None = None
    tonnes: float
    depart: Minute
    arrive: Minute
    loaded: Minute
    leave: Minute | None = None
    dump: Minute | None = None
    dumped: Minute | None = None
    free: Minute | None = None
    planned_depart: Minute
    planned_dump: Minute | None = None
    run_out_min: int = 0
    run_home_min: int = 0
    actual_depart: Minute | None = None
    actual_arrive: Minute | None = None
    actual_loaded: Minute | None = None
    actual_leave: Minute | None = None
    actual_dump: Minute | None = None
    actual_dumped: Minute | None = None
    reason: str | None = None

    @property
    def is_open(self) -> bool:
        """Whether the trip belongs to the present plan, and not to an earlier one's history."""
        return self.status in ("running", "finished", "stranded")

    def time(self, name: str) -> Minute | None:
        return cast(Minute | None, getattr(self, name))

    @property
    def reported(self) -> dict[str, Minute]:
        """The times that were reported, by name, in the order in which they happen."""
        return {name: at for name in TIMES if (at := self.time(f"actual_{name}")) is not None}

    @property
    def waits(self) -> tuple[int, int]:
        """How much later than its runs allow the trip starts loading, and starts dumping."""
        at_port = 0 if self.dump is None or self.leave is None else self.dump - self.leave
        at_mine = self.arrive - self.planned_depart
        return max(at_mine - self.run_out_min, 0), max(at_port - self.run_home_min, 0)

    def left_on(self, path: TrainPath) -> bool:
        """Whether this forward path is the trip's own, although it may have been retimed since."""
        is_near = abs(path.port - self.planned_depart) < ANOTHER_DAY
        return is_near and path.name == self.roundtrip.forward_path

    def holds(self, end_of_plan: Minute) -> list[Hold]:
        """What the trip holds, apart from the loader.

        A stranded trip keeps its holds until `end_of_plan`.
        """
        trip = self.roundtrip
        holds = [
            Hold("train", trip.train, self.depart, self.free or end_of_plan),
            Hold("load_point", self.load_point or "", self.arrive, self.leave or end_of_plan),
        ]
        if self.dump is not None and self.dumped is not None:
            holds += [
                Hold("dumper", trip.dumper, self.dump, self.dumped),
                Hold("stacker", trip.stacker, self.dump, self.dumped),
                Hold("stockpile", self.stockpile or "", self.dump, self.dumped),
            ]
        return [hold for hold in holds if hold.start < hold.end]


@dataclass(frozen=True)
class Delivery(Record):
    """The coal that has been taken off one order, so that it is not ordered again by mistake.

    Attributes:
        component, load_point, stockpile: the order. The same name with another load point or
            stockpile is another order.
        tonnes: what has been delivered in all.
        last_ordered: when the order was last in the dataset.
    """

    component: str
    load_point: str
    stockpile: str
    tonnes: float
    last_ordered: Minute
