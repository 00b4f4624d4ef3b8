"""Values from a stored document, which may have been damaged or edited."""

from typing import Any


def text_pairs(pairs: Any) -> tuple[tuple[str, str], ...]:
    return tuple((typed(heading, str), typed(text, str)) for heading, text in pairs)


def typed(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"expected {kind.__name__}")
    return value
