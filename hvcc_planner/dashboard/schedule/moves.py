"""Moving, swapping and adding trips by hand, and what stood in the way of the last attempt."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

import streamlit as st

from hvcc_core import Roundtrip, Schedule, Trip, Violation
from hvcc_core.analysis import listed, orders_met, resource_label
from hvcc_core.editing import Blocked, additions, landings, move_trip, swap_trips
from hvcc_core.model import Minute
from hvcc_planner.dashboard.widgets.dialogs import close_dialog, dialog_button, time_and_button
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.figures.time_axis import when
from hvcc_planner.workspace.drafting import edit_trips
from hvcc_planner.workspace.state import Workspace

_REFUSAL = "refusal"


class Refusal(NamedTuple):
    """Why a trip could not be moved. It is shown until the work or the selection changes."""

    why: str
    blockers: frozenset[Roundtrip]
    work: object
    selected: tuple[Roundtrip, ...]


def refusal(space: Workspace) -> Refusal | None:
    last: Refusal | None = space.memory.get(_REFUSAL)
    return last if last and last.work is space.work and last.selected == space.selected else None


def move(space: Workspace, schedule: Schedule, trip: Trip, depart: Minute, train: str) -> None:
    _attempt(space, schedule, [trip], lambda: [move_trip(schedule, trip, depart, train)])


def nudge(space: Workspace, schedule: Schedule, trip: Trip, across: int, down: int) -> None:
    """Move a trip to its train's next free departure, or to the next train that has room for it."""

    def moved() -> list[Trip]:
        free, trains = landings(schedule, trip), list(schedule.dataset.trains)
        own = trains.index(trip.train)
        for train in trains[own::down][1:] if down else [trip.train]:
            departs = [at for at in free.get(train, ()) if down or (at - trip.depart) * across > 0]
            if departs:
                nearest = min(departs, key=lambda at: abs(at - trip.depart))
                return [move_trip(schedule, trip, nearest, train)]
        if trip.roundtrip in schedule.dataset.departed:
            raise Blocked(f"{trip.train} has already left on that trip")
        raise Blocked("there is no room for it in that direction")

    _attempt(space, schedule, [trip], moved)


def swap(space: Workspace, schedule: Schedule, one: Trip, other: Trip) -> None:
    _attempt(space, schedule, [one, other], partial(swap_trips, schedule, one, other))


def _attempt(
    space: Workspace, schedule: Schedule, old: Sequence[Trip], edit: Callable[[], Sequence[Trip]]
) -> None:
    space.selected = tuple(trip.roundtrip for trip in old)
    try:
        new = [trip.roundtrip for trip in edit()]
        if tuple(new) == space.selected:
            raise Blocked("it already has the nearest paths that are clear")
    except Blocked as blocked:
        blockers = frozenset(trip for broken in blocked.broken for trip in broken.trips)
        space.memory[_REFUSAL] = Refusal(
            _why(schedule, blocked, space.selected), blockers, space.work, space.selected
        )
    else:
        edit_trips(space, dict(zip(space.selected, new, strict=True)))


def _why(schedule: Schedule, blocked: Blocked, moving: Collection[Roundtrip]) -> str:
    if (trip := blocked.trip) is None:
        return str(blocked)
    reasons = list(dict.fromkeys(_reason(schedule, broken, moving) for broken in blocked.broken))
    return f"the nearest paths would send {_name(schedule, trip)}, but {listed(reasons, '; ', 4)}"


def _reason(schedule: Schedule, broken: Violation, moving: Collection[Roundtrip]) -> str:
    """The check's finding, with trips called by their trains and mines instead of by codes."""
    in_the_way = [
        t for t in schedule.trips if t.roundtrip in broken.trips and t.roundtrip not in moving
    ]
    others = [_name(schedule, trip) for trip in in_the_way]
    if (broken.rule, broken.kind) == ("capacity", "train") and in_the_way:
        trip, clock = in_the_way[0], schedule.dataset.clock
        times = f"from {when(clock, trip.depart)} to {when(clock, trip.free)}"
        return f"{trip.train} is on its trip to {trip.load_point} {times}"
    if broken.rule in ("capacity", "path", "clash") and others:
        wanted = resource_label(str(broken.kind), str(broken.resource))
        return f"{wanted} is taken by {listed(others, most=4)}"
    before, _, after = broken.message.partition(": ")
    return after if len(broken.trips) == 1 and broken.rule != "demand" else before


def _name(schedule: Schedule, trip: Trip) -> str:
    return f"{trip.train} to {trip.load_point} at {when(schedule.dataset.clock, trip.depart)}"


def move_dialog(space: Workspace, schedule: Schedule, trip: Trip) -> None:
    clock, trains = schedule.dataset.clock, list(schedule.dataset.trains)
    with st.form("move", border=False):
        train = st.selectbox("With train", trains, trains.index(trip.train))
        time, is_chosen = time_and_button("Depart at about", clock.shown(trip.depart), "Move it")
        if is_chosen:
            try:
                move(space, schedule, trip, clock.minute(time), train)
            except ValueError as why:  # a time that daylight saving skips or repeats
                st.error(md(why))
            else:
                close_dialog()


def add_button(space: Workspace, schedule: Schedule) -> None:
    draw = partial(_add_dialog, space, schedule)
    dialog_button("Add a trip", "Add a trip", draw, width="large", icon=":material/add:")


def _add_dialog(space: Workspace, schedule: Schedule) -> None:
    dataset, table = schedule.dataset, orders_met(schedule, "component").set_index("component")
    smallest = min((train.tonnes for train in dataset.trains.values()), default=0)
    short = table["short_tonnes"].sort_values(ascending=False)
    room = short + [dataset.tolerance(dataset.components[name]) for name in short.index]
    if (short := short[(short > 0) & (room >= smallest)]).empty:
        st.info("No order is short of a whole trainload.")
        return
    order = st.selectbox(
        "For this order",
        list(short.index),
        format_func=lambda c: (
            f"{c} from {dataset.components[c].load_point}: {short[c]:,.0f} t short"
        ),
    )
    found = additions(schedule, order)
    st.caption(
        "Best first, with the change in tonnes and in score."
        if found
        else "No trip fits, even in place of two others. The Coverage page says why."
    )
    for rank, (trip, displaced, gain) in enumerate(found):
        tonnes = trip.tonnes - sum(other.tonnes for other in displaced)
        instead = listed([_name(schedule, other) for other in displaced])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{tonnes:+,.0f} t** :gray[{gain:+.2f}]", width=130)
            note = f"in place of {md(instead)}" if displaced else "fits as it is"
            st.markdown(f"{md(_name(schedule, trip))} :gray[{note}]", width="stretch")
            if st.button("Add this", key=f"addition_{rank}"):
                edit_trips(space, {other.roundtrip: None for other in displaced}, trip.roundtrip)
                close_dialog()
