"""`cached_property` for a function that lives outside the class."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def cache_on_instance(function: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Work a function out once for each immutable object, and keep the answer as long as that."""
    key = f"_{function.__name__}"

    @wraps(function)
    def once(owner: Owner) -> Value:
        if key not in owner.__dict__:
            owner.__dict__[key] = function(owner)
        return cast(Value, owner.__dict__[key])

    return once
