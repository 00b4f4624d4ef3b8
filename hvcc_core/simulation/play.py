"""The kernel: one day's events in time order, with resources serving whoever asks first."""

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Flags, Longs, kernel, routine
from hvcc_core.model.clock import FAR_FUTURE, LONG_AGO
from hvcc_core.simulation.arrays import Lists, Railway, Trips
from hvcc_core.simulation.outcome import Fate

OUT, LOAD, BACK, DUMP = range(4)  # a trip's delays
FATE, KEPT_PATHS, LATE, QUEUE = range(4)  # its outcome
DEPART_AT, ARRIVE_AT, LOADED_AT, LEAVE_AT, DUMP_AT, DUMPED_AT = range(4, 10)  # and its times
READY, AT_MINE, AT_PORT = range(3)  # its events


class Day(Bundle):
    """The working space for playing one day.

    A train has one event to come at a time, so no heap is needed.
    """

    time: Longs  # [train] of that event
    trip: Longs  # [train]
    event: Longs  # [train]
    free: Longs  # [resource] from when; for a load point, its loader
    place_free: Longs  # [place in a loop]
    taken_out: Flags  # [path]
    taken_home: Flags


def new_day(trips: Trips, railway: Railway) -> Day:
    trains, resources = trips.train.max(initial=-1) + 1, len(railway.outages.first)
    sizes = trains, trains, trains, resources, railway.first_place[-1]
    time, trip, event, free, place_free = (np.zeros(size, np.int64) for size in sizes)
    taken_out, taken_home = np.zeros((2, railway.paths), np.bool_)
    return Day(time, trip, event, free, place_free, taken_out, taken_home)


def played(trips: Trips, railway: Railway, delays: Longs, called_off: Flags) -> Longs:
    """Each trip's outcome and times, as [day, trip, 10]. A time that never came is 0."""
    outcomes = np.zeros((*called_off.shape, DUMPED_AT + 1), np.int64)
    play_days(trips, railway, new_day(trips, railway), delays, called_off, outcomes)
    return outcomes


@kernel
def play_days(
    trips: Trips, railway: Railway, day: Day, delays: Longs, called_off: Flags, outcomes: Longs
) -> None:
    """Play each day, and write its outcomes.

    `delays` are [day, trip, 4] and `called_off` is [day, trip].
    """
    for d in range(len(delays)):
        _begin(trips, day, outcomes[d])
        train = _next_train(day)
        while train >= 0:
            t = day.trip[train]
            if called_off[d, t]:
                outcomes[d, t, FATE] = Fate.CALLED_OFF.value
                _turn_to_next_trip(trips, day, t, day.time[train])
            elif day.event[train] == READY:
                _leave_port(trips, railway, day, t, delays[d, t], outcomes[d, t])
            elif day.event[train] == AT_MINE:
                _load(trips, railway, day, t, delays[d, t], outcomes[d, t])
            else:
                _dump(trips, railway, day, t, delays[d, t], outcomes[d, t])
            train = _next_train(day)


@routine
def _begin(trips: Trips, day: Day, outcomes: Longs) -> None:
    day.free[:], day.place_free[:] = LONG_AGO, LONG_AGO
    day.taken_out[:], day.taken_home[:] = False, False
    for t in range(len(trips.train) - 1, -1, -1):
        train = trips.train[t]
        day.time[train], day.trip[train], day.event[train] = LONG_AGO, t, READY
        # That is the fate of a trip whose turn never comes.
        outcomes[t, FATE], outcomes[t, KEPT_PATHS] = Fate.TRAIN_STRANDED.value, 1
        outcomes[t, LATE], outcomes[t, QUEUE] = 0, 0


@routine
def _next_train(day: Day) -> int:
    first, time, trip = -1, FAR_FUTURE, -1
    for train in range(len(day.time)):
        if day.time[train] < time or (day.time[train] == time and day.trip[train] < trip):
            first, time, trip = train, day.time[train], day.trip[train]
    return first


@routine
def _leave_port(
    trips: Trips, railway: Railway, day: Day, t: int, delay: Longs, outcome: Longs
) -> None:
    train, depart, arrive = trips.train[t], trips.depart[t], trips.arrive[t]
    ready = _after_outages(railway.outages, trips.own_outages[t], max(day.time[train], depart))
    outcome[FATE] = Fate.MISSED_PATH.value  # what it will be put down to if it does miss its path
    if ready > depart and trips.begun[t] <= READY:
        spare, latest = railway.spare_out, depart + railway.cancel_after
        i = _take_spare(spare, trips.point[t], day.taken_out, ready, latest)
        outcome[FATE], outcome[KEPT_PATHS] = Fate.LEFT_LATE.value, 0
        if i < 0:
            outcome[FATE] = Fate.NO_PATH_OUT.value
            _turn_to_next_trip(trips, day, t, day.time[train])
            return
        depart, arrive = spare.items[i, 0], spare.items[i, 1] + trips.mine_wait[t]
    outcome[DEPART_AT] = depart
    day.time[train], day.event[train] = arrive + delay[OUT], AT_MINE


@routine
def _load(trips: Trips, railway: Railway, day: Day, t: int, delay: Longs, outcome: Longs) -> None:
    train, point = trips.train[t], trips.point[t]
    place = railway.first_place[point]
    for other in range(place + 1, railway.first_place[point + 1]):
        place = other if day.place_free[other] < day.place_free[place] else place
    start = max(day.time[train], day.place_free[place], day.free[point])
    start = _after_outages(railway.outages, point, start)
    start = day.time[train] if trips.begun[t] > AT_MINE else start
    loaded = start + trips.loading[t] + delay[LOAD]
    day.free[point] = max(day.free[point], loaded + trips.recharge[t])
    outcome[ARRIVE_AT], outcome[LOADED_AT] = start, loaded
    leave, dump = trips.leave[t], trips.dump[t]
    if loaded > leave:
        if loaded - (start - day.time[train]) <= leave:
            outcome[FATE] = Fate.QUEUED_AT_MINE.value
        outcome[KEPT_PATHS] = 0
        i = _take_spare(railway.spare_home, point, day.taken_home, loaded, FAR_FUTURE)
        if i < 0:
            outcome[FATE], day.place_free[place] = Fate.NO_PATH_HOME.value, loaded
            day.time[train] = FAR_FUTURE
            return
        leave, dump = (
            railway.spare_home.items[i, 0],
            railway.spare_home.items[i, 1] + trips.to_dumper[t],
        )
    day.place_free[place], outcome[LEAVE_AT] = max(day.place_free[place], leave), leave
    day.time[train], day.event[train] = dump + delay[BACK], AT_PORT


@routine
def _dump(trips: Trips, railway: Railway, day: Day, t: int, delay: Longs, outcome: Longs) -> None:
    arrival, pile = day.time[trips.train[t]], trips.pile[t]
    yard = trips.dumper[t], trips.stacker[t], pile
    start, before = max(arrival, day.free[yard[0]], day.free[yard[1]], day.free[pile]), FAR_FUTURE
    for i in range(railway.rivals.first[pile], railway.rivals.first[pile + 1]):
        start = max(start, day.free[railway.rivals.items[i, 0]])
    while start != before:  # one's outage may end inside another's
        before = start
        for resource in yard:
            start = _after_outages(railway.outages, resource, start)
    start = arrival if trips.begun[t] > AT_PORT else start
    dumped = start + trips.dumping[t] + delay[DUMP]
    for resource in yard:
        day.free[resource] = max(day.free[resource], dumped)
    outcome[DUMP_AT], outcome[DUMPED_AT] = start, dumped
    outcome[LATE], outcome[QUEUE] = start - trips.dump[t], start - arrival
    on_another_path = outcome[LATE] - outcome[QUEUE] - delay[BACK]
    if outcome[LATE] <= railway.on_time:
        outcome[FATE] = Fate.ON_TIME.value
    elif on_another_path < max(outcome[QUEUE], delay[BACK]):
        is_queue = outcome[QUEUE] > delay[BACK]
        outcome[FATE] = Fate.QUEUED_AT_PORT.value if is_queue else Fate.SLOW_RUN.value
    _turn_to_next_trip(trips, day, t, dumped + trips.rest[t])


@routine
def _turn_to_next_trip(trips: Trips, day: Day, t: int, free: int) -> None:
    train, following = trips.train[t], trips.following[t]
    day.time[train] = free if following >= 0 else FAR_FUTURE
    day.trip[train], day.event[train] = max(following, t), READY


@routine
def _after_outages(outages: Lists, resource: int, time: int) -> int:
    for i in range(outages.first[resource], outages.first[resource + 1]):
        if outages.items[i, 0] <= time < outages.items[i, 1]:
            time = outages.items[i, 1]
    return time


@routine
def _take_spare(spare: Lists, point: int, taken: Flags, earliest: int, latest: int) -> int:
    """The first spare path between two times, as its place in `spare.items`, or -1."""
    i, end = spare.first[point], spare.first[point + 1]
    after = end
    while i < after:
        middle = (i + after) // 2
        i, after = (middle + 1, after) if spare.items[middle, 0] < earliest else (i, middle)
    while i < end and spare.items[i, 0] <= latest:
        if not taken[spare.items[i, 2]]:
            taken[spare.items[i, 2]] = True
            return int(i)
        i += 1
    return -1
