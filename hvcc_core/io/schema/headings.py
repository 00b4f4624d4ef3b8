"""Comparing the headings and titles that people write with the names in the schema."""

import re
import unicodedata
from collections.abc import Iterable

from hvcc_core.io.schema.problems import closest

_NOTES = re.compile(r"notes?|comments?|remarks?")

TABLE_WORDS = {
    **dict.fromkeys(("orders", "order", "orderscomponents"), "components"),
    **dict.fromkeys(("mines", "mine"), "load_points"),
}
"""What the dashboard calls a table, by `heading_key`. It serves where the own name is absent."""
COLUMN_WORDS = {
    "order": "component",
    "mine": "load_point",
    "outon": "forward_path",
    "backon": "return_path",
}
"""The same for columns, as the dashboard and its handouts call them."""


def heading_key(text: str) -> str:
    """The form in which headings are compared.

    Headings, table names and settings match whatever their case, spacing and punctuation.
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def heading_words(text: str) -> list[str]:
    """The words of a heading: `StartTime` and `Start time (2)` both give start and time."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def is_for_notes(heading: str) -> bool:
    return bool(_NOTES.fullmatch(heading_key(heading)))


def lookalike(name: str, titles: Iterable[str]) -> str | None:
    """The title that may be a misspelling or a longer form of this name."""
    by_key = {heading_key(title): title for title in titles}
    wanted = heading_key(name)
    longer = next((key for key in by_key if wanted.removesuffix("s") in key), None)
    return by_key.get(closest(wanted, by_key, 0.8) or longer or "?")


def similar_heading(name: str, headings: list[str]) -> str | None:
    """A lookalike, or the heading that is a part of this name or nearly its beginning."""
    whole = heading_key(name)

    def is_shortened(heading: str) -> bool:
        key = heading_key(heading)
        return len(key) > 2 and bool(key in whole or closest(key, [whole[: len(key) + 1]], 0.85))

    return lookalike(name, headings) or next(filter(is_shortened, headings), None)
