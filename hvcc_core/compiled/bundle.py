"""Named arrays that kernels take as one pointer.

Numba passes a named tuple field by field, which for the model is some 400 arguments to every
routine, and it counts the references to each array on the way. A bundle avoids both. It uses only
the extension points that Numba documents, under "Extending Numba" in its manual.
"""

from dataclasses import dataclass, fields
from functools import cache
from typing import Any, dataclass_transform

import numba
import numpy as np
from numba import types
from numba.extending import (
    NativeValue,
    intrinsic,
    models,
    overload_attribute,
    register_model,
    typeof_impl,
    unbox,
)

WORD_BYTES = 8


@dataclass_transform(frozen_default=True, eq_default=False)
class Bundle:
    """Named values that a kernel takes as one argument.

    A subclass is a frozen dataclass of contiguous arrays, numbers and other bundles.

    Kernels read its fields from a table of 64-bit words. The table holds a number as it is, another
    bundle as the address of its table, and an array as its address followed by its shape.
    """

    _table: np.ndarray
    _address: int
    _type: "_BundleType"

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)
        for name in cls.__annotations__:
            _let_kernels_read(name)

    def __post_init__(self) -> None:
        words: list[int] = []
        members = []
        for name, value in self._fields().items():
            members.append((name, len(words), _type_of(value)))
            words += _as_words(value)
        table, kind = np.array(words, np.int64), _BundleType(type(self).__name__, tuple(members))
        vars(self).update(_table=table, _address=table.ctypes.data, _type=kind)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Copy or pickle a bundle by its fields.

        A copy's arrays lie elsewhere, so the copy needs a table of its own.
        """
        return type(self), tuple(self._fields().values())

    def _fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]


def _type_of(value: Bundle | np.ndarray | float) -> Any:
    if isinstance(value, np.ndarray):
        return types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
    return numba.typeof(value)


def _as_words(value: Bundle | np.ndarray | float) -> list[int]:
    if isinstance(value, Bundle):
        return [value._address]
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("A bundle's arrays must be contiguous")
        return [value.ctypes.data, *value.shape]
    return [int(np.float64(value).view(np.int64) if isinstance(value, float) else value)]


class _BundleType(types.Type):
    """What Numba knows of a bundle: each field's name, its place in the table and its type."""

    def __init__(self, name: str, members: tuple[tuple[str, int, Any], ...]) -> None:
        self.members = members
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, self.members

    def __hash__(self) -> int:
        """Hash the name alone.

        Numba hashes the type on every call of a kernel, and the members are many.
        """
        return hash(self.name)


register_model(_BundleType)(models.OpaqueModel)
typeof_impl.register(Bundle, lambda bundle, _: bundle._type)


@unbox(_BundleType)
def _address_of_table(_: _BundleType, bundle: Any, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(bundle, "_address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(pointer)


@cache
def _let_kernels_read(name: str) -> None:
    """Tell Numba how to read the field of this name, in any bundle that has one."""

    @overload_attribute(_BundleType, name, jit_options={"forceinline": True})
    def reader(bundle):  # type: ignore[no-untyped-def]  # Numba compares it with the lambdas
        found = [(place, kind) for field, place, kind in bundle.members if field == name]
        if not found:
            return None
        place, kind = found[0]
        if not isinstance(kind, types.Array):
            return lambda bundle: _read(bundle, place, kind)
        data, shape = types.CPointer(kind.dtype), types.UniTuple(types.int64, kind.ndim)
        return lambda bundle: numba.carray(
            _read(bundle, place, data), _read(bundle, place + 1, shape)
        )


@intrinsic
def _read(_: Any, bundle: _BundleType, place: Any, kind: Any) -> Any:
    """The value of type `kind` that starts at word number `place` of a bundle's table."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, word, _ = arguments
        byte = builder.gep(table, [builder.mul(word, word.type(WORD_BYTES))])
        wanted = context.get_value_type(signature.return_type)
        value = builder.load(builder.bitcast(byte, wanted.as_pointer()))
        # The table never changes, so a loop need not read it again after each store.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    return kind.instance_type(bundle, types.int64, kind), emit
