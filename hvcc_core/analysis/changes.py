"""What differs between two schedules, trip by trip."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal, Self, get_args

from hvcc_core.model.frames import Frame, frame
from hvcc_core.model.patterns import undated
from hvcc_core.model.records import Roundtrip
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip

ChangeKind = Literal["kept", "changed", "cancelled", "added"]
CHANGE_KINDS: tuple[ChangeKind, ...] = get_args(ChangeKind)


@dataclass(frozen=True)
class Change:
    """What became of one trip between two schedules.

    An added trip has no `before`, and a cancelled one has no `after`.
    """

    kind: ChangeKind
    operator: str
    before: Roundtrip | None
    after: Roundtrip | None
    load_point: str
    depart: str
    tonnes_change: float
    detail: str

    @property
    def roundtrip(self) -> Roundtrip:
        """The trip as it now stands, or as it stood before it was cancelled."""
        roundtrip = self.after or self.before
        assert roundtrip is not None
        return roundtrip


@dataclass(frozen=True)
class Changes:
    """Every trip of two schedules, in order of departure."""

    lines: tuple[Change, ...]

    @classmethod
    def of(cls, lines: Iterable[Change]) -> Self:
        return cls(tuple(sorted(lines, key=lambda line: (line.depart, line.roundtrip))))

    def count(self, kind: ChangeKind) -> int:
        return sum(line.kind == kind for line in self.lines)

    def counts(self) -> dict[ChangeKind, int]:
        return {kind: self.count(kind) for kind in CHANGE_KINDS}

    def by_operator(self) -> Frame:
        """A table of each operator's kept, changed, cancelled and added trips.

        Its last column is tonnes_change.
        """
        rows = []
        for operator in sorted({line.operator for line in self.lines}):
            own = [line for line in self.lines if line.operator == operator]
            counts = Counter(line.kind for line in own)
            tonnes = sum(line.tonnes_change for line in own)
            rows.append((operator, *(counts[kind] for kind in CHANGE_KINDS), tonnes))
        return frame(rows, ["operator", *CHANGE_KINDS, "tonnes_change"])

    def table(self) -> Frame:
        """The changes as a table with one line for each trip, in the layout of changes.csv."""
        rest = ("load_point", "depart", "tonnes_change", "detail")
        rows = [
            (line.kind, line.operator, *line.roundtrip, *(getattr(line, name) for name in rest))
            for line in self.lines
        ]
        return frame(rows, ["change", "operator", *Roundtrip._fields, *rest])


def changes(before: Schedule, after: Schedule) -> Changes:
    """Sort the trips of two schedules into kept, changed, cancelled and added.

    A trip is changed, not cancelled, if its operator now carries that component's load another
    way. A trip that a roll has closed between the two plans is in neither.

    Args:
        before: the earlier schedule.
        after: the later one, which may belong to another dataset.

    Returns:
        A line for each trip, with `counts()`, `by_operator()` and `table()` to sum them up.
    """
    jobs: dict[tuple[str, str], tuple[list[Trip], list[Trip]]] = defaultdict(lambda: ([], []))
    for side, schedule in enumerate((before, after)):
        over = (after, before)[side].dataset.delivered_paths - schedule.dataset.delivered_paths
        for trip in (t for t in schedule.trips if not _is_among(schedule, t, over)):
            jobs[schedule.dataset.trains[trip.train].operator, trip.component][side].append(trip)
    return Changes.of(
        _change(operator, old, new, after if new else before)
        for (operator, _), (olds, news) in jobs.items()
        for old, new in _pairs(olds, news)
    )


def _is_among(schedule: Schedule, trip: Trip, departures: Collection[tuple[str, int]]) -> bool:
    row = schedule.dataset.departed.get(trip.roundtrip)
    return (undated(trip.forward_path), row.planned_depart if row else trip.depart) in departures


def differences(old: Roundtrip, new: Roundtrip) -> list[str]:
    """The choices that differ, each as `dumper D1 → D2`."""
    return [
        f"{choice.replace('_', ' ')} {was} → {now}"
        for choice, was, now in zip(Roundtrip._fields, old, new, strict=True)
        if was != now
    ]


def wait_differences(old: tuple[int, int], new: tuple[int, int]) -> list[str]:
    return [
        f"wait at the {place} {was} → {now} min"
        for place, was, now in zip(("mine", "port"), old, new, strict=True)
        if was != now
    ]


def _pairs(olds: Sequence[Trip], news: Sequence[Trip]) -> Iterator[tuple[Trip | None, Trip | None]]:
    """Pair old trips with new ones, and pair any that are left over with None.

    Trips with the same departure are paired first, and then those with the fewest differences.
    """

    def unlikeness(pair: tuple[int, int]) -> tuple[bool, int, int]:
        old, new = olds[pair[0]], news[pair[1]]
        differing = len(differences(old.roundtrip, new.roundtrip))
        return old.forward_path != new.forward_path, differing, abs(old.depart - new.depart)

    spare_olds, spare_news = dict(enumerate(olds)), dict(enumerate(news))
    for old, new in sorted(product(spare_olds, spare_news), key=unlikeness):
        if old in spare_olds and new in spare_news:
            yield spare_olds.pop(old), spare_news.pop(new)
    yield from ((trip, None) for trip in spare_olds.values())
    yield from ((None, trip) for trip in spare_news.values())


def _change(operator: str, old: Trip | None, new: Trip | None, schedule: Schedule) -> Change:
    shown = new or old
    assert shown is not None
    differing = []
    if old and new:
        differing = differences(old.roundtrip, new.roundtrip) + wait_differences(
            old.waits, new.waits
        )
    kind: ChangeKind = "changed" if differing else "kept"
    return Change(
        kind="added" if old is None else "cancelled" if new is None else kind,
        operator=operator,
        before=old.roundtrip if old else None,
        after=new.roundtrip if new else None,
        load_point=shown.load_point,
        depart=schedule.dataset.clock.text(shown.depart),
        tonnes_change=(new.tonnes if new else 0.0) - (old.tonnes if old else 0.0),
        detail="; ".join(differing),
    )
