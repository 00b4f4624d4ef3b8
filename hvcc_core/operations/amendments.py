"""What a replan changes in a dataset is noted on the record, so that the next one can undo it.

That is how time is given back: every replan starts again from what the planner entered. The note
is JSON in a column called `replan`, so it travels through files and saved plans like any other.
"""

import dataclasses
import json
from typing import Any, TypeVar

from hvcc_core.data.problems import quoted
from hvcc_core.data.schema import REPLAN_COLUMN
from hvcc_core.records import Record

R = TypeVar("R", bound=Record)


def note_of(record: Record) -> dict[str, Any]:
    """Empty if there is none, or if the column is the planner's own."""
    try:
        note = json.loads(dict(record.extra).get(REPLAN_COLUMN, ""))
    except (ValueError, RecursionError):
        return {}
    return note if isinstance(note, dict) else {}


def noted(record: R, **facts: Any) -> R:
    text = json.dumps(note_of(record) | facts)
    extra = tuple(sorted((dict(record.extra) | {REPLAN_COLUMN: text}).items()))
    return dataclasses.replace(record, extra=extra)


def amended(record: R, **fields: Any) -> R:
    """The record with these fields changed, and a note of what they were."""
    new = dataclasses.replace(record, **fields)
    changes = note_of(record).get("changed", {})
    for name in fields:
        if getattr(record, name) != getattr(new, name):
            entered = changes[name][0] if name in changes else getattr(record, name)
            changes[name] = entered, getattr(new, name)
    return noted(new, changed=changes) if changes else record


def restored(record: R) -> R:
    """The record as it was entered. A field that has been edited since keeps the edit."""
    if not (note := note_of(record)):
        return record
    try:
        before = {
            name: _frozen(old)
            for name, (old, new) in note.get("changed", {}).items()
            if getattr(record, name) == _frozen(new)
        }
        return dataclasses.replace(committed(record), **before)
    except (ValueError, TypeError, AttributeError, LookupError):
        raise damaged_note(record) from None


def committed(record: R) -> R:
    """The record as it is, as if it had been entered so."""
    if not note_of(record):
        return record
    extra = tuple(pair for pair in record.extra if pair[0] != REPLAN_COLUMN)
    return dataclasses.replace(record, extra=extra)


def damaged_note(record: Record) -> ValueError:
    text = dict(record.extra)[REPLAN_COLUMN]
    return ValueError(f"a cell in a {REPLAN_COLUMN} column has been edited: clear {quoted(text)}")


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
