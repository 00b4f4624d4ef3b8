"""Named arrays that kernels take as one pointer.

Numba passes a named tuple field by field, which for the model is some 400 arguments to every
routine. Compiling those takes longer than compiling the work itself.
"""

import struct
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from hvcc_core.compiled.arrays import WORD, ForwardArray, make_array


@dataclass_transform(frozen_default=True, eq_default=False)
class Bundle:
    """A subclass is a frozen dataclass of contiguous arrays, numbers and other bundles.

    Kernels read its fields from a table of 64-bit words: a number, the address of another
    bundle's table, or an array's address and then its shape.
    """

    _words: np.ndarray
    _address: int
    _numba_type_: "_BundleType"

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    def __post_init__(self) -> None:
        words: list[int] = []
        members = {}
        for field in fields(self):  # type: ignore[arg-type]
            value = getattr(self, field.name)
            members[field.name] = len(words), _type_of(value)
            words += _as_words(value)
        table = np.array(words, np.int64)
        kind = _BundleType(type(self).__name__, members)
        vars(self).update(_words=table, _address=table.ctypes.data, _numba_type_=kind)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A copy's arrays lie elsewhere, so it needs a table of its own."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]


def _type_of(value: "Bundle | np.ndarray | float") -> Any:
    if isinstance(value, np.ndarray):
        return _array_type(value.dtype, value.ndim)
    return value._numba_type_ if isinstance(value, Bundle) else numba.typeof(value)


@cache
def _array_type(dtype: np.dtype, ndim: int) -> ForwardArray:
    return ForwardArray(numba.from_dtype(dtype), ndim)


def _as_words(value: "Bundle | np.ndarray | float") -> list[int]:
    if isinstance(value, Bundle):
        return [value._address]
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("A bundle's arrays must be contiguous")
        return [value.ctypes.data, *value.shape]
    if isinstance(value, float):
        return list(struct.unpack("q", struct.pack("d", value)))
    return [int(value)]


class _BundleType(types.Type):
    def __init__(self, name: str, members: dict[str, tuple[int, Any]]) -> None:
        self.members = members
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, tuple(self.members.items())


register_model(_BundleType)(models.OpaqueModel)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.members[name][1] if name in bundle.members else None


@unbox(_BundleType)
def _unbox(_: _BundleType, bundle: ir.Value, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(bundle, "_address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(pointer)


@lower_getattr_generic(_BundleType)
def _read_field(
    context: Any, builder: ir.IRBuilder, bundle: _BundleType, table: ir.Value, name: str
) -> ir.Value:
    place, kind = bundle.members[name]

    def read(offset: int, as_type: ir.Type) -> ir.Value:
        word = builder.gep(builder.bitcast(table, WORD.as_pointer()), [WORD(place + offset)])
        value = builder.load(builder.bitcast(word, as_type.as_pointer()))
        # The table never changes, so a loop need not read it again after each store.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if not isinstance(kind, types.Array):
        stored = read(0, context.get_data_type(kind))
        return context.data_model_manager[kind].from_data(builder, stored)
    shape = [read(1 + axis, WORD) for axis in range(kind.ndim)]
    data = read(0, context.get_data_type(kind.dtype).as_pointer())
    return make_array(context, builder, kind, data, shape)
