"""Numbers as people type them: 8,500 or 8.500,0 or 8 500 t, and 1:30 for ninety minutes."""

import re
import unicodedata
from collections.abc import Iterable

from hvcc_core.io.parsing.times import duration_minutes
from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.columns import Kind
from hvcc_core.io.sheet import CellError, Number, Percentage, tidy

_UNITS = {
    "tonnes": re.compile(r" ?(t|tonnes?)$", re.IGNORECASE),
    "rate": re.compile(r" ?(tph|t/hr?)$", re.IGNORECASE),
    "minutes": re.compile(r" ?(mins?|minutes?)$", re.IGNORECASE),
    "percent": re.compile(r" ?(%|per ?cent)$", re.IGNORECASE),
}
_UNITS["mean"] = _UNITS["minutes"]
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=\d|[{mark}]\d)"
        rf"(\d*|[1-9]\d{{0,2}}(?P<gap>[{other} '’])(\d\d(?P=gap))*\d{{3}}((?P=gap)\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_DRIFT = 1e-7


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark used by all the numbers that can be read only one way, if they agree."""
    typed = {text for text in texts if not isinstance(text, Number)}
    marks = {next(iter(found)) for text in typed if len(found := _readings(text)) == 1}
    return marks.pop() if len(marks) == 1 else None


def read_number(text: str, kind: Kind, mark: str | None) -> float | int:
    """The number in a cell.

    `mark` settles the one ambiguous form, 8,500 or 8.500. Validation checks the range.
    """
    if kind == "minutes" and ":" in text:
        return duration_minutes(text)
    readings = _readings(_UNITS[kind].sub("", tidy(text)) if kind in _UNITS else text)
    if not readings:
        raise CellError("is not a number", "write digits only, such as 8500 or 0.5")
    mark = "." if isinstance(text, Number) else mark
    if len(set(readings.values())) == 1:
        value = next(iter(readings.values()))
    elif mark:
        value = readings[mark]
    elif kind in ("tonnes", "rate"):  # no train, order or loader is as small as the other reading
        value = max(readings.values(), key=abs)
    else:
        small, large = sorted(readings.values(), key=abs)
        advice = f"write {large:.0f} or {small:.4f}"
        raise CellError(f"could be {large:.0f} or {small:g}", advice)
    if kind == "percent" and isinstance(text, Percentage):
        value = round(100 * value, 12)
    return _without_drift(value, kind)


def may_be_fraction(text: str, percent: float | None) -> bool:
    """Whether a percentage with no percent sign may have been meant as a share of 1, like 0.8."""
    has_sign = isinstance(text, Percentage) or _UNITS["percent"].search(tidy(text))
    return percent is not None and 0 < percent <= 1 and not has_sign


def _readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of it."""
    text = unicodedata.normalize("NFKC", tidy(text[:100])).replace("−", "-").removeprefix("'")
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def _without_drift(value: float, kind: Kind) -> float | int:
    if kind == "weight" or abs(value) > size_limits.LARGEST_NUMBER:
        return value
    if abs(value - round(value)) < _DRIFT and round(value) != 0:
        value = float(round(value))
    if kind in ("minutes", "count"):
        return round(value) if abs(value - round(value)) < _DRIFT else value
    return round(value, size_limits.TONNES_DECIMALS) if kind == "tonnes" else value
