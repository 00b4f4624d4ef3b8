"""What becomes of each departed trip, and what the dataset needs in order to hold it."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hvcc_core import rules
from hvcc_core.analysis.changes import differences
from hvcc_core.analysis.phrases import weigh
from hvcc_core.check import Violation, check_trip, describe, split_feasible
from hvcc_core.clock import Minute
from hvcc_core.dataset import Dataset
from hvcc_core.objective import exact
from hvcc_core.operations import off_plan
from hvcc_core.operations.amendments import amended, noted, restored
from hvcc_core.operations.departures import Departure
from hvcc_core.operations.repair import repair_departed
from hvcc_core.records import Component, FixedTrip, Roundtrip, TrainPath, stated
from hvcc_core.trips import Hold, Trip, railed_tonnes, time_trip, timed_trips


@dataclass(frozen=True)
class DisruptedTrip:
    """A departed trip that does not run as published, and its repair if it has one."""

    roundtrip: Roundtrip
    reason: str
    outcome: str
    repair: Roundtrip | None = None
    train_held: bool = False

    def __str__(self) -> str:
        return f"{describe(self.roundtrip)} is {self.outcome}: {self.reason}"


@dataclass
class StateOfPlay:
    dataset: Dataset
    planned: list[Roundtrip]  # the published trips that have yet to leave
    disrupted: list[DisruptedTrip] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Settling:
    """Decides what becomes of each departure, and amends the dataset to suit."""

    def __init__(self, state: StateOfPlay, now: Minute) -> None:
        self._state, self._now = state, now
        self._entered = state.dataset.with_fixed(())

    def settle(self, departures: Sequence[Departure]) -> list[FixedTrip]:
        state, now = self._state, self._now
        timeable = []
        for each in departures:
            if (why := self._why_untimeable(each)) is None:
                timeable.append(each)
                self._hold_at_closures(each)
            elif each.roundtrip.train in state.dataset.trains:
                self._take_off_plan(each, why, off_plan.unloading(state.dataset, each, now))
            else:
                self._report(each, why, "left out of the plan")
        planned = timed_trips(state.dataset, state.planned)
        repairs = repair_departed(state.dataset, timeable, planned, now)
        running = self._keep_what_is_valid(repairs.running)
        for each, since in repairs.stranded.items():
            state.dataset = off_plan.strand(state.dataset, each, since, [*running.values()], now)
            outcome = f"stranded, and {each.roundtrip.train} is held out of the plan"
            self._report(
                each, f"{self._reason(each)}, and no path can bring it home", outcome, held=True
            )
        for each in repairs.never_left:
            self._report(
                each,
                "its train was not back from the trip before",
                "cancelled, as it cannot have left",
            )
        return [self._fixed(each, trip) for each, trip in running.items()]

    def _why_untimeable(self, departure: Departure) -> str | None:
        dataset, trip = self._state.dataset, departure.roundtrip
        needed = ["train", "component", "forward_path"]
        is_at_port = departure.dump is not None and departure.dump < self._now
        if is_at_port or (
            trip.component in dataset.components
            and not dataset.routes_to(dataset.components[trip.component].stockpile)
        ):
            needed += ["dumper", "stacker"]
        for column in needed:
            if (name := getattr(trip, column)) not in getattr(dataset, f"{column}s"):
                return f"the dataset has no {column.replace('_', ' ')} called {name}"
        junction = dataset.load_points[dataset.components[trip.component].load_point].junction
        passes = junction in dataset.forward_paths[trip.forward_path].at
        return None if passes else f"path {trip.forward_path} does not pass {junction}"

    def _hold_at_closures(self, departure: Departure) -> None:
        """A train that is on its path waits at a closed junction, so the path is retimed."""
        dataset, trip = self._state.dataset, departure.roundtrip
        junction = dataset.load_points[dataset.components[trip.component].load_point].junction
        is_homeward = departure.has_left_mine(self._now)
        for column in ("forward_path", "return_path") if is_homeward else ("forward_path",):
            table = getattr(dataset, f"{column}s")
            if (path := table.get(getattr(trip, column))) and junction in path.at:
                while closed := rules.closed_passings(dataset, path, junction):
                    path = _held(dataset, path, *min(closed, key=lambda stop: stop[1]))
                if path is not table[path.name]:
                    dataset = dataset.replace(**{f"{column}s": {**table, path.name: path}})
        self._state.dataset = dataset

    def _keep_what_is_valid(self, running: dict[Departure, Trip]) -> dict[Departure, Trip]:
        """Waiting cannot mend a new operator, size limit or quota, so such a trip goes off plan."""
        state = self._state
        trips = list(running.values())
        roomy = _with_room_for(_with_outages_waited_out(state.dataset, trips), trips)
        _, broken = split_feasible(roomy, [FixedTrip(t.roundtrip, *t.waits) for t in trips])
        kept = {each: trip for each, trip in running.items() if trip.roundtrip not in broken}
        state.dataset = _with_outages_waited_out(state.dataset, list(kept.values()))
        for each, trip in running.items():
            if violation := broken.get(trip.roundtrip):
                self._take_off_plan(
                    each._replace(roundtrip=trip.roundtrip), _without_name(violation), trip.holds
                )
        before, state.dataset = state.dataset, _with_room_for(state.dataset, kept.values())
        state.notes += _already_left(
            [
                order
                for name, order in state.dataset.components.items()
                if order.tonnes
                > max(before.components[name].tonnes, self._entered.components[name].tonnes)
            ]
        )
        return kept

    def _take_off_plan(self, departure: Departure, why: str, holds: Sequence[Hold]) -> None:
        """It still runs, so its train, its return path and its coal are not to be had."""
        trip = departure.roundtrip
        dataset = off_plan.hold_out(self._state.dataset, departure, holds)
        if order := dataset.components.get(trip.component):
            left = exact(order.tonnes) - exact(dataset.trains[trip.train].tonnes)
            smaller = amended(order, tonnes=max(float(left), 0.0))
            dataset = dataset.replace(components={**dataset.components, order.name: smaller})
        paths = [path for path in dataset.return_paths.values() if path.name != trip.return_path]
        self._state.dataset = dataset.replace(return_paths=paths)
        until = dataset.clock.text(holds[0].end)
        self._report(
            departure,
            why,
            f"off the plan, and {trip.train} is away until {until}",
            held=holds[0].end > self._now,
        )

    def _fixed(self, departure: Departure, trip: Trip) -> FixedTrip:
        is_changed = self._report_repair(departure, trip)
        earlier = (f for f in self._state.dataset.fixed_trips if f.roundtrip == departure.published)
        extra = next((restored(fixed).extra for fixed in earlier), ())
        fixed = FixedTrip(trip.roundtrip, *departure.entered_waits, extra=extra)
        fixed = amended(fixed, mine_wait_min=trip.mine_wait_min, port_wait_min=trip.port_wait_min)
        delayed = departure.was_delayed or is_changed
        return noted(fixed, departed=True, delayed=delayed, now=self._now)

    def _report_repair(self, departure: Departure, trip: Trip) -> bool:
        text, said = self._state.dataset.clock.text, stated(departure.published)
        changes, is_later = differences(departure.published, trip.roundtrip), False
        for work, time in (("loading", "arrive"), ("dumping", "dump")):
            was, new = said.get(time, getattr(departure, time)), getattr(trip, time)
            if was not in (None, new):
                changes.append(f"{work} {text(was)} → {text(new)}")
                is_later |= new > was
        if changes:
            moved_up = departure.was_delayed and not is_later
            reason = "there is room for it sooner" if moved_up else self._reason(departure)
            self._report(departure, reason, f"repaired ({'; '.join(changes)})", trip.roundtrip)
        return bool(changes)

    def _reason(self, departure: Departure) -> str:
        """The first rule that the trip would break by running as last planned."""
        dataset = self._entered.with_settings(max_idle_min=-rules.ALWAYS)
        try:
            trip = time_trip(dataset, departure.roundtrip, (0, 0))
        except ValueError as why:
            return str(why)
        waits = (
            (departure.arrive or trip.arrive) - trip.arrive,
            (departure.dump or trip.dump) - trip.dump,
        )
        broken = check_trip(dataset, time_trip(dataset, departure.roundtrip, waits))
        if broken:
            return _without_name(broken[0])
        if departure.roundtrip != departure.published:
            return "the dataset now uses one of its names for something else"
        if stated(departure.published).get("depart", trip.depart) != trip.depart:
            return "its path has been retimed"
        return "another train is in its way"

    def _report(
        self,
        departure: Departure,
        why: str,
        outcome: str,
        repair: Roundtrip | None = None,
        held: bool = False,
    ) -> None:
        self._state.disrupted.append(DisruptedTrip(departure.published, why, outcome, repair, held))


def _already_left(orders: Sequence[Component]) -> list[str]:
    """A new order book may drop dozens at once, which is one piece of news."""
    loads = [f"{weigh(order.tonnes)} of {order.name}" for order in orders]
    if len(loads) > 1:
        return [f"Already left the port, for orders that take no new trips: {', '.join(loads)}"]
    return [f"{load} has already left the port, so it takes no new trips" for load in loads]


def _without_name(violation: Violation) -> str:
    return violation.message.removeprefix(f"{describe(violation.trips[0])}: ")


def _held(dataset: Dataset, path: TrainPath, junction: str, at: Minute) -> TrainPath:
    """The path with everything from `at` on put off until the junction opens."""
    outages = dataset.outages_of("junction", junction)
    wait = max(outage.end for outage in outages if outage.start <= at < outage.end) - at
    passes = tuple((name, time + wait * (time >= at)) for name, time in path.passes)
    return amended(path, port=path.port + wait * (path.port >= at), passes=passes)


def _with_outages_waited_out(dataset: Dataset, running: Sequence[Trip]) -> Dataset:
    """No trip may overlap its train's outage, so one that caught it on the road becomes a delay."""
    away = [trip.holds[0] for trip in running]
    return dataset.replace(
        outages=[
            dataclasses.replace(outage, kind="train_delay")
            if outage.kind == "train"
            and any(
                hold.resource == outage.resource and hold.overlaps(outage.start, outage.end)
                for hold in away
            )
            else outage
            for outage in dataset.outages
        ]
    )


def _with_room_for(dataset: Dataset, running: Iterable[Trip]) -> Dataset:
    """Coal that has left is dumped, even if its order has since been cut."""
    railed = railed_tonnes(running)

    def with_room(order: Component) -> Component:
        fits = railed[order.name] <= rules.most_tonnes(dataset, order)
        return amended(order, tonnes=order.tonnes if fits else float(railed[order.name]))

    return dataset.replace(components=map(with_room, dataset.components.values()))
