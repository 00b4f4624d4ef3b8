"""Values from a stored document, which may have been damaged or edited."""

from collections.abc import Iterable
from typing import Any

from hvcc_core.io.schema import heading_key


def notes_from(pairs: Any, columns: Iterable[str]) -> tuple[tuple[str, str], ...]:
    """A record's notes from a stored document.

    A note stays a note if its heading has become one of the `columns` since it was saved.
    """
    taken = set(map(heading_key, columns))
    return tuple(
        (
            f"note on {heading}" if heading_key(typed(heading, str)) in taken else heading,
            typed(text, str),
        )
        for heading, text in pairs
    )


def typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}")
    return value
