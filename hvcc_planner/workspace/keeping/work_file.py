"""Work in progress as one file. docs/saved-plans.md describes the format."""

import base64
import io
import json
import zipfile
import zlib
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any
from weakref import WeakKeyDictionary

from hvcc_core import Dataset, Outage, Roundtrip
from hvcc_core.editing import Draft
from hvcc_core.io import DATE_ORDERS, cell_text
from hvcc_core.io.schema import ALL_TABLES, ensure_valid, size_limits
from hvcc_core.morning import Disruption, OrderChange, OutageChange, applies_to, describe_disruption
from hvcc_planner import store
from hvcc_planner.store import StoreError, typed
from hvcc_planner.workspace.editing.intake import NewTable
from hvcc_planner.workspace.editing.tables import Cells, Editing
from hvcc_planner.workspace.runs import Run
from hvcc_planner.workspace.work import Work, differences

FORMAT, VERSION = "hvcc-work", 3
_WORK, _PLAN = "work.json", f"plan{store.SUFFIX}"
_UNREADABLE = (
    *store.MALFORMED,
    IndexError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    OSError,
)
_plans: WeakKeyDictionary[Run, bytes] = WeakKeyDictionary()  # a result is encoded only once


def encode(work: Work) -> bytes:
    run, is_edited = work.current, differences(work.saved, work.dataset)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "dataset": store.dataset_document(work.dataset),
        "saved": store.dataset_document(work.saved) if is_edited else None,
        "pending": work.editing.pending,
        "draft": work.draft and _draft_document(work.draft, work.dataset),
        "disruptions": [_disruption_document(one) for one in work.disruptions],
        "log": work.log,
        "tables": [_table_document(table) for table in work.tables],
        "now": work.now and work.now.isoformat(),
        "current": run and {"name": run.name, "plan_id": run.plan_id, "save_error": run.save_error},
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(_WORK, store.to_json(document), zipfile.ZIP_DEFLATED, compresslevel=1)
        if run is not None:
            if run not in _plans:
                _plans[run] = store.encode(store.SavedPlan(run.name, datetime.now(UTC), run.result))
            archive.writestr(_PLAN, _plans[run])
    return content.getvalue()


def decode(content: bytes, label: str) -> Work:
    """Read a work file.

    Raises StoreError, which calls the file `label`, if it is damaged or from a newer release.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.filelist) > size_limits.UNZIPPED_BYTES:
                raise ValueError("too large")
            document = json.loads(archive.read(_WORK))
            if document["format"] != FORMAT:
                raise ValueError("another format")
            if typed(document["version"], int) > VERSION:
                raise store.newer(label, document["version"], VERSION)
            current = document["current"]
            return _work(document, _run(current, archive.read(_PLAN), label) if current else None)
    except StoreError:
        raise
    except _UNREADABLE:
        raise StoreError(f"{label} is damaged and was left untouched") from None


def _work(document: dict[str, Any], current: Run | None) -> Work:
    dataset = store.dataset_from(document["dataset"])
    ensure_valid(dataset.with_fixed(()))
    pending = {ALL_TABLES[t].name: _table(cells) for t, cells in document["pending"].items()}
    disruptions = [_disruption(one, dataset) for one in document["disruptions"]]
    if document["version"] < 3:
        pending, disruptions = _with_totals(dataset, pending, disruptions)
    return Work(
        Editing(dataset).edit_all(pending) if pending else Editing(dataset),
        saved=store.dataset_from(document["saved"]) if document["saved"] else dataset,
        current=current,
        draft=_draft(document["draft"], document["dataset"]) if document["draft"] else None,
        disruptions=tuple(disruptions),
        now=datetime.fromisoformat(document["now"]) if document["now"] else None,
        log={
            key: {column: typed(text, str) for column, text in line.items()}
            for key, line in document.get("log", {}).items()
        },
        tables=tuple(map(_new_table, document.get("tables", ()))),
    )


def _with_totals(
    dataset: Dataset, pending: dict[str, Cells], disruptions: list[Disruption]
) -> tuple[dict[str, Cells], list[Disruption]]:
    """Waiting edits from before version 3, when an order's tonnes were what was left of it."""

    closed = {name: o.tonnes - dataset.to_plan(o) for name, o in dataset.components.items()}
    if cells := pending.get("components"):
        name, tonnes = map(cells[0].index, ("component", "tonnes"))
        for row in (row for row in cells[1:] if closed.get(row[name])):
            with suppress(ValueError):  # A cell that is no number is still there to be mended.
                row[tonnes] = cell_text(float(row[tonnes]) + closed[row[name]])
    return pending, [
        OrderChange(one.component, one.tonnes + closed.get(one.component, 0))
        if isinstance(one, OrderChange) and one.tonnes
        else one
        for one in disruptions
    ]


def _run(document: dict[str, Any], plan: bytes, label: str) -> Run:
    result, error = store.decode(plan, label).result, document["save_error"]
    plan_id = document["plan_id"] and typed(document["plan_id"], int)
    return Run(typed(document["name"], str), result, plan_id, error and typed(error, str))


def _cells(rows: Any) -> Cells:
    return [[typed(cell, str) for cell in row] for row in rows]


def _table(rows: Any) -> Cells:
    if min(map(len, rows)) < len(rows[0]):
        raise ValueError("a row is shorter than the headings")
    return _cells(rows)


def _draft_document(draft: Draft, dataset: Dataset) -> dict[str, Any]:
    displaced = store.dataset_document(dataset.replace(fixed_trips=draft.displaced))
    return {
        "name": draft.name,
        "trips": draft.roundtrips,
        "stated": [dict(draft.stated.get(trip, {})) for trip in draft.roundtrips],
        "placed": sorted(draft.placed),
        "inherited": sorted(draft.inherited),
        "displaced": displaced["tables"]["fixed_trips"],
    }


def _draft(document: dict[str, Any], dataset: dict[str, Any]) -> Draft:
    tables = dict.fromkeys(dataset["tables"], ()) | {"fixed_trips": document["displaced"]}
    trips = [Roundtrip(*names) for names in _cells(document["trips"])]
    stated = zip(trips, document["stated"], strict=True)
    return Draft(
        typed(document["name"], str),
        tuple(trips),
        frozenset(Roundtrip(*names) for names in _cells(document["inherited"])),
        store.dataset_from(dataset | {"tables": tables}).fixed_trips,
        frozenset(Roundtrip(*names) for names in _cells(document.get("placed", ()))),
        {trip: typed(columns, dict) for trip, columns in stated if columns},
    )


def _table_document(table: NewTable) -> dict[str, Any]:
    file = {name: base64.b64encode(content).decode() for name, content in table.file.items()}
    return table._asdict() | {"file": file}


def _new_table(document: dict[str, Any]) -> NewTable:
    file = {name: base64.b64decode(content) for name, content in document["file"].items()}
    if (order := document["date_order"]) not in (None, *DATE_ORDERS):
        raise ValueError("unknown date order")
    return NewTable(ALL_TABLES[document["table"]].name, file, typed(document["add"], bool), order)


def _disruption_document(disruption: Disruption) -> dict[str, Any]:
    if isinstance(disruption, OrderChange):
        return {"order": asdict(disruption)}
    if isinstance(disruption, OutageChange):
        return {"retimed": asdict(disruption)}
    return {"outage": asdict(disruption)}


def _disruption(document: dict[str, Any], dataset: Dataset) -> Disruption:
    one: Disruption
    if "order" in document:
        one = OrderChange(**document["order"])
    elif retimed := document.get("retimed"):
        one = OutageChange(**retimed | {"outage": _outage(retimed["outage"])})
    else:
        one = _outage(document["outage"])
    # One that cannot be listed or compared would break the Morning page.
    hash((one, describe_disruption(dataset, one), applies_to(dataset, one)))
    return one


def _outage(fields: dict[str, Any]) -> Outage:
    extra = tuple((heading, text) for heading, text in fields.pop("extra", ()))
    return Outage(**fields, extra=extra)
