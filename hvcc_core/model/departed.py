"""The record of the past: a row for each trip that has left, and the coal delivered so far.

docs/format.md describes both tables. No planning rule applies to what is written here.
"""

from dataclasses import dataclass
from typing import Literal, cast, get_args

from hvcc_core.model.actuals import TIMES
from hvcc_core.model.clock import Minute
from hvcc_core.model.holds import Hold
from hvcc_core.model.patterns import is_same_run
from hvcc_core.model.records import Record, Roundtrip, TrainPath

TripStatus = Literal["running", "finished", "stranded", "cancelled", "delivered"]
TRIP_STATUSES: tuple[TripStatus, ...] = get_args(TripStatus)


@dataclass(frozen=True, kw_only=True)
class DepartedTrip(Record):
    """A trip that has left the port, or that was due to leave and was cancelled.

    Attributes:
        roundtrip: its six names. A path need not be in the timetable any more.
        status: a "running" or "finished" trip is in every schedule, and counts towards its order.
            A "delivered" one has been closed, so it is in none and lessens what is to be planned. A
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
        ship: its stockpile's, when it left.
        actual_tonnes: the load that was reported, if one was.
        revision: how many logs have changed the row. It is 0 for a trip that is only assumed.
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
    ship: str | None = None
    actual_tonnes: float | None = None
    revision: int = 0

    @property
    def component(self) -> str:
        return self.roundtrip.component

    @property
    def has_delivered(self) -> bool:
        return self.status in ("finished", "delivered") and self.dump is not None

    @property
    def is_reported(self) -> bool:
        return bool(self.revision or self.reported)

    @property
    def turned_back_until(self) -> Minute | None:
        """When the train of a cancelled trip is back, if the log shows that it had left."""
        if self.status != "cancelled" or not (times := self.reported):
            return None
        last = max(times.values())
        if times.keys() & {"dump", "dumped"}:
            return last
        at_mine = last + self.run_out_min if times.keys() == {"depart"} else last
        return at_mine + (self.run_home_min or self.run_out_min)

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
        is_named = path.name == self.roundtrip.forward_path
        return is_named and is_same_run(path.port, self.planned_depart)

    def holds(self, end_of_plan: Minute) -> list[Hold]:
        """What the trip holds, apart from the loader.

        A stranded trip keeps its holds until `end_of_plan`.
        """
        trip = self.roundtrip
        if self.status == "cancelled":
            back = self.turned_back_until
            return [Hold("train", trip.train, self.depart, back)] if back else []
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
    """The sum of one order's trips that are too old to have rows of their own.

    Attributes:
        component: the order.
        tonnes: what those trips delivered.
        last_ordered: when the order was last in the dataset.
        stockpile, ship: those of the last of the trips.
    """

    component: str
    tonnes: float
    last_ordered: Minute
    stockpile: str | None = None
    ship: str | None = None
