"""Numbers that callers pass to the library, as plain floats and ints or with a clear error."""

import math
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np


def non_negative(name: str, value: object) -> float:
    """A finite number, zero or more, from any of Python's or NumPy's kinds."""
    if not (_is_finite(value) and (number := _as_written(value)) >= 0):
        raise ValueError(f"{name} must be a number, zero or more, not {_shown(value)}")
    return number


def whole_number(name: str, value: Any, least: int | None = None) -> int:
    """A whole number from any of Python's or NumPy's kinds.

    3.0 counts as whole, since that is what a row of a DataFrame makes of 3.
    """
    if not (_is_finite(value) and value == int(value) and (least is None or value >= least)):
        limit = "" if least is None else f", {least} or more"
        raise ValueError(f"{name} must be a whole number{limit}, not {_shown(value)}")
    return int(value)


def seconds(name: str, value: object) -> float:
    """A number of seconds, or a duration."""
    if isinstance(value, np.timedelta64):
        value = value / np.timedelta64(1, "s")
    return non_negative(name, value.total_seconds() if isinstance(value, timedelta) else value)


def from_numpy(value: Any) -> Any:
    """A NumPy scalar as Python's own, whose sums cannot overflow. Anything else is unchanged."""
    if not isinstance(value, np.generic) or isinstance(value, np.datetime64):
        return value
    if isinstance(value, np.timedelta64):  # which could otherwise pass for a whole number
        return value.astype("timedelta64[us]").item()
    return _as_written(value) if isinstance(value, np.floating) else value.item()


def _is_finite(value: Any) -> bool:
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, np.timedelta64)
    return is_number and math.isfinite(float(value))


def _as_written(number: Any) -> float:
    """A NumPy float as it is printed, so that a float32's 0.1 is not 0.10000000149."""
    return float(str(number) if isinstance(number, np.floating) else number)


def _shown(value: object) -> str:
    return f'the text "{value}"' if isinstance(value, str) else str(value)


@lru_cache(maxsize=4096)
def exact(number: float) -> Fraction:
    """The decimal as it was typed, so that three loads of 3400.1 t fill 10200.3 t exactly."""
    return Fraction(str(number))


def grams(tonnes: float | Fraction) -> int:
    """Tonnes as whole grams. Tonnes have at most six decimals, so sums of grams are exact."""
    return round(tonnes * 1_000_000)
