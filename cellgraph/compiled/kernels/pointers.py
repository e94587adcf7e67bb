"""Arrays reduced to an address and a shape, for passing between kernels.

A Numba array is seven or more words, copied at each call and checked for negative indices at each
use. Without that, the kernels compile a quarter sooner and run a sixth faster. A pointer offers
`len`, and `a[i]` or `a[i, j]` with indices from 0. To check those indices, set NUMBA_BOUNDSCHECK=1:
arrays then stay as they are.
"""

import operator
from typing import Any

from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable


class Pointer(types.Type):
    """The Numba type of a pointer to a C-ordered array of one or two dimensions."""

    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"Pointer({dtype}, {ndim})")


@register_model(Pointer)
class _PointerModel(models.StructModel):
    def __init__(self, manager: Any, kind: Pointer) -> None:
        members = [("data", types.CPointer(kind.dtype)), ("width", types.intp)]
        super().__init__(manager, kind, members)


@intrinsic
def _as_pointers(_: Any, arrays: Any) -> Any:
    if getattr(config, "BOUNDSCHECK", None):
        return arrays(arrays), lambda context, builder, signature, values: values[0]
    kinds = [each if each == types.none else Pointer(each.dtype, each.ndim) for each in arrays]
    result = types.NamedTuple(kinds, arrays.instance_class)

    def convert(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        members = []
        for index, (array, kind) in enumerate(zip(arrays, kinds, strict=True)):
            value = builder.extract_value(values[0], index)
            if kind == types.none:
                members.append(value)
                continue
            full = context.make_array(array)(context, builder, value)
            member = cgutils.create_struct_proxy(kind)(context, builder)
            member.data, member.width = full.data, builder.extract_value(full.shape, kind.ndim - 1)
            members.append(member._getvalue())
        return context.make_tuple(builder, result, members)

    return result(arrays), convert


# Call it first in an entry point, on a named tuple of `None`s and arrays that the caller keeps.
as_pointers: Any = _as_pointers


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (kind, index_kind, *_), (array, index, *_) = signature.args, values
    if kind.ndim == 1:
        offset = context.cast(builder, index, index_kind, types.intp)
    else:
        row, column = (
            context.cast(builder, builder.extract_value(index, axis), index_kind[axis], types.intp)
            for axis in range(2)
        )
        offset = builder.add(builder.mul(row, builder.extract_value(array, 1)), column)
    return builder.gep(builder.extract_value(array, 0), [offset], inbounds=True)


@type_callable(operator.getitem)
def _type_of_item(_: Any) -> Any:
    return lambda array, index: array.dtype if isinstance(array, Pointer) else None


@lower_builtin(operator.getitem, Pointer, types.Any)
def _get_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _address(context, builder, signature, values)
    return context.unpack_value(builder, signature.return_type, address)


@type_callable(operator.setitem)
def _type_of_setting(_: Any) -> Any:
    def typer(array: Any, index: Any, value: Any) -> Any:
        return types.none(array, index, array.dtype) if isinstance(array, Pointer) else None

    return typer


@lower_builtin(operator.setitem, Pointer, types.Any, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = _address(context, builder, signature, values)
    if isinstance(signature.args[2], types.Record):  # which is passed by its address
        cgutils.raw_memmove(builder, address, values[2], cgutils.intp_t(1), signature.args[2].size)
    else:
        builder.store(values[2], address)
    return context.get_dummy_value()


@type_callable(len)
def _type_of_length(_: Any) -> Any:
    return lambda array: types.intp if isinstance(array, Pointer) and array.ndim == 1 else None


@lower_builtin(len, Pointer)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)
