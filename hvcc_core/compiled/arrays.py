"""Arrays as kernels see them: only a lone literal index, as in `tonnes[-1]`, counts from the end.

Numba tests every index for that, which slows short loops and is much of the code to compile.
"""

import operator
from typing import Any, ClassVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model
from numba.np import arrayobj

WORD = ir.IntType(64)


class ForwardArray(types.Array):
    def __init__(self, dtype: Any, ndim: int) -> None:
        super().__init__(dtype, ndim, "C", name=f"forward array({dtype}, {ndim}d)")

    @property
    def key(self) -> object:
        return self.name


register_model(ForwardArray)(models.ArrayModel)


@lower_cast(types.Array, ForwardArray)
def _same_array(context: Any, builder: ir.IRBuilder, old: Any, new: Any, array: Any) -> Any:
    return array


def make_array(context: Any, builder: ir.IRBuilder, kind: Any, data: Any, shape: list[Any]) -> Any:
    """A contiguous array that owns nothing."""
    strides = [WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    items = shape[0]
    for length in shape[:0:-1]:
        strides, items = [builder.mul(strides[0], length), *strides], builder.mul(items, length)
    model = context.data_model_manager[kind]
    array = model.set(builder, model.get_value_type()(None), data, "data")
    array = model.set(builder, model.set(builder, array, items, "nitems"), strides[-1], "itemsize")
    array = model.set(builder, array, cgutils.pack_array(builder, shape), "shape")
    return model.set(builder, array, cgutils.pack_array(builder, strides), "strides")


def _index_types(array: Any, index: Any) -> list[Any]:
    """One for each axis if they pick a single item of a forward array, and otherwise none."""
    kinds = list(index) if isinstance(index, types.BaseTuple) else [index]
    is_item = isinstance(array, ForwardArray) and len(kinds) == array.ndim
    return kinds if is_item and all(isinstance(k, types.Integer) for k in kinds) else []


@infer_global(operator.getitem)
@infer_global(operator.setitem)
class _ItemTypes(AbstractTemplate):
    """Naming the target puts this before Numba's many meanings of square brackets."""

    metadata: ClassVar = {"target": "cpu"}

    def generic(self, args: tuple[Any, ...], _: object) -> Any:
        array, index, *value = args
        if not _index_types(array, index):
            return None
        if value:
            return signature(types.none, array, index, array.dtype)
        return signature(array.dtype, array, index)


def _item_address(context: Any, builder: ir.IRBuilder, call: Any, args: Any) -> Any:
    """Where a fully indexed item is, or None for any other use of square brackets."""
    (kind, index), model = call.args[:2], context.data_model_manager[call.args[0]]
    is_tuple = isinstance(index, types.BaseTuple)
    if not (kinds := _index_types(kind, index)):
        return None
    offset, shape = WORD(0), model.get(builder, args[0], "shape")
    for axis, index_kind in enumerate(kinds):
        value = builder.extract_value(args[1], axis) if is_tuple else args[1]
        value = context.cast(builder, value, index_kind, types.intp)
        length = builder.extract_value(shape, axis)
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, value, length, axis)
        offset = builder.add(builder.mul(offset, length), value) if axis else value
    return builder.gep(model.get(builder, args[0], "data"), [offset], inbounds=True)


@lower_builtin(operator.getitem, ForwardArray, types.Integer)
@lower_builtin(operator.getitem, ForwardArray, types.BaseTuple)
def _get_item(context: Any, builder: ir.IRBuilder, call: Any, args: Any) -> Any:
    if address := _item_address(context, builder, call, args):
        return arrayobj.load_item(context, builder, call.args[0], address)
    if isinstance(call.args[1], types.BaseTuple):
        return arrayobj.getitem_array_tuple(context, builder, call, args)
    return arrayobj.getitem_arraynd_intp(context, builder, call, args)


@lower_builtin("static_getitem", ForwardArray, types.IntegerLiteral)
def _get_literal_item(context: Any, builder: ir.IRBuilder, call: Any, args: Any) -> Any:
    kind, array, index = call.args[0], args[0], WORD(args[1])
    if args[1] < 0:
        shape = context.data_model_manager[kind].get(builder, array, "shape")
        index = builder.add(builder.extract_value(shape, 0), index)
    return _get_item(context, builder, call.return_type(kind, types.intp), [array, index])


@lower_builtin(operator.setitem, ForwardArray, types.Any, types.Number)
def _set_item(context: Any, builder: ir.IRBuilder, call: Any, args: Any) -> Any:
    kind, address = call.args[0], _item_address(context, builder, call, args)
    if address is None:
        return arrayobj.setitem_array(context, builder, call, args)
    value = context.cast(builder, args[2], call.args[2], kind.dtype)
    arrayobj.store_item(context, builder, kind, value, address)
    return context.get_dummy_value()
