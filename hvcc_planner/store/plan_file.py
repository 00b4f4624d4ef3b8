"""One plan as compressed JSON: what the store keeps for each plan, and what is exported.

Every value is explicit and typed, so opening a plan involves none of the file reader's judgement.
"""

import gzip
import io
import json
import math
import zlib
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, get_args

from hvcc_core import Dataset, Progress, Result, Roundtrip, Schedule
from hvcc_core.analysis import floor_scale
from hvcc_core.io.schema import (
    ALL_TABLES,
    KEPT_SETTINGS,
    Row,
    Tables,
    setting_values,
    size_limits,
    to_dataset,
    to_tables,
)
from hvcc_core.model import Patterns
from hvcc_core.solver import Method, Price, Status
from hvcc_planner.store.json_values import notes_from, typed
from hvcc_planner.store.pattern_document import patterns_document, patterns_from

SUFFIX = ".hvccplan"
FORMAT, VERSION = "hvcc-plan", 4
_SETTINGS = [column.name for column in KEPT_SETTINGS]
MALFORMED = (ValueError, KeyError, TypeError, AttributeError, ArithmeticError, RecursionError)


class StoreError(ValueError):
    """A plan cannot be saved or opened. The message is written for the user."""


@dataclass(frozen=True)
class SavedPlan:
    name: str
    saved_at: datetime
    result: Result


def encode(plan: SavedPlan) -> bytes:
    result = plan.result
    document = {
        "format": FORMAT,
        "version": VERSION,
        "name": plan.name,
        "saved_at": plan.saved_at.isoformat(),
        "dataset": dataset_document(result.schedule.dataset),
        "trips": [trip._asdict() for trip in result.schedule.roundtrips],
        "bound": _number(result.bound),
        "status": result.status,
        "method": result.method,
        "seed": result.seed,
        "seconds": result.seconds,
        "roundtrips": result.roundtrips,
        "history": [[*map(_number, (p.seconds, p.objective, p.bound))] for p in result.history],
        "prices": result.prices,
    }
    return gzip.compress(to_json(document), compresslevel=6, mtime=0)


def to_json(document: dict[str, Any]) -> bytes:
    return json.dumps(
        document, separators=(",", ":"), allow_nan=False, default=_from_numpy
    ).encode()


def decode(content: bytes, label: str) -> SavedPlan:
    """Read a plan file. `label` is what to call the plan in a refusal."""
    try:
        document = _unpack(content, label)
        return SavedPlan(
            typed(document["name"], str),
            datetime.fromisoformat(document["saved_at"]).astimezone(),
            _under_todays_objective(_result(document), document["version"]),
        )
    except StoreError:
        raise
    except (*MALFORMED, OSError, EOFError, zlib.error):
        raise StoreError(f"{label} is damaged, so it was not opened or changed") from None


def _unpack(content: bytes, label: str) -> Any:
    document = None
    if content.startswith(b"\x1f\x8b"):
        text = gzip.GzipFile(fileobj=io.BytesIO(content)).read(size_limits.UNZIPPED_BYTES + 1)
        if len(text) > size_limits.UNZIPPED_BYTES:
            raise StoreError(
                f"{label} unzips to more than {size_limits.UNZIPPED_BYTES // 10**6} MB"
            )
        document = json.loads(text)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise StoreError(f"{label} is damaged or is not a plan exported from hvcc-planner")
    if typed(document["version"], int) > VERSION:
        raise newer(label, document["version"], VERSION)
    return document


def newer(label: str, found: int, known: int) -> StoreError:
    return StoreError(
        f"{label} is from a newer hvcc-planner (format version {found}; this one reads up to "
        f"{known}) and was left untouched. Upgrade hvcc-planner to use it"
    )


def dataset_document(dataset: Dataset) -> dict[str, Any]:
    def line(row: Row) -> dict[str, Any]:
        optional = {"passes": row.passes, "extra": row.extra}
        return row.values | {key: value for key, value in optional.items() if value}

    tables = to_tables(dataset, as_typed=False).rows
    return {
        "settings": setting_values(dataset),
        "other_settings": dataset.settings.extra,
        "tables": {
            table: [*map(line, rows)]
            for table, rows in tables.items()
            if not ALL_TABLES[table].former
        },
        "patterns": patterns_document(dataset.patterns),
    }


def dataset_from(document: dict[str, Any]) -> Dataset:
    def row(table: str, line: dict[str, Any]) -> Row:
        extra, passes = (
            notes_from(line.pop("extra", ()), ALL_TABLES[table].column),
            line.pop("passes", {}),
        )
        return Row(table, None, line, extra, passes)

    settings = {name: Row("settings", None, {name: v}) for name, v in document["settings"].items()}
    rows = {table: [row(table, x) for x in lines] for table, lines in document["tables"].items()}
    patterns = patterns_from(document["patterns"]) if "patterns" in document else Patterns()
    return to_dataset(
        Tables(settings, rows, notes_from(document["other_settings"], _SETTINGS), patterns=patterns)
    )


def _result(document: dict[str, Any]) -> Result:
    if document["status"] not in get_args(Status) or document["method"] not in get_args(Method):
        raise ValueError("unknown status or method")
    trips = [Roundtrip(**trip) for trip in document["trips"]]
    return Result(
        schedule=Schedule.of(dataset_from(document["dataset"]), trips),
        bound=float(document["bound"]),
        status=document["status"],
        method=document["method"],
        seed=typed(document["seed"], int),
        seconds=float(document["seconds"]),
        roundtrips=typed(document["roundtrips"], int),
        history=tuple(Progress(*map(float, point)) for point in document["history"]),
        prices=tuple(
            Price(typed(kind, str), typed(resource, str), typed(start, int), float(value))
            for kind, resource, start, value in document["prices"]
        ),
    )


def _under_todays_objective(result: Result, version: int) -> Result:
    """A stored result, without what its solve proved if the objective has changed since.

    Version 4 changed the ships term, and the charge for a missed floor under large weights.
    """
    schedule, settings = result.schedule, result.schedule.dataset.settings
    if version >= 4 or not (
        settings.weights.ships
        or (schedule.below_floors() and floor_scale(schedule.dataset, settings) > 1)
    ):
        return result
    return replace(result, bound=math.inf, status="rescored", history=(), prices=())


def _number(value: float) -> float | str:
    """A number for JSON, which has no infinity. That is the bound before any has been found."""
    return value if math.isfinite(value) else str(value)


def _from_numpy(value: Any) -> Any:
    return value.item()
