"""A row of single-precision numbers that compiled code treats as one.

The operations are LLVM's generic vectors, so each processor gets its own widest instructions.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core.codegen import get_host_cpu_features
from numba.extending import models, overload, register_model

# Callers leave out an intrinsic's first argument, which its own annotations do not allow for.
intrinsic: Callable[[Any], Callable[..., Any]] = numba.extending.intrinsic

_FEATURES = numba.config.CPU_FEATURES  # type: ignore[attr-defined]
if _FEATURES is None:
    _FEATURES = get_host_cpu_features()
#: More would not fit into the processor's registers.
N_LANES = 16 if "+avx512f" in _FEATURES.split(",") else 8

_FLOATS, _INTEGERS = ir.VectorType(ir.FloatType(), N_LANES), ir.VectorType(ir.IntType(32), N_LANES)


class _Lanes(numba.types.Type):
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Of the element that the first two arguments name: an array, and a flat index."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic
def load(typing_context: Any, array: Any, index: Any) -> Any:
    """``array.flat[index : index + N_LANES]``, of contiguous float32."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _address(context, builder, signature, arguments)
        return builder.load(builder.bitcast(first, _FLOATS.as_pointer()), align=4)

    return _LANES(array, numba.intp), generate


@intrinsic
def load_one(typing_context: Any, array: Any, index: Any) -> Any:
    """``array.flat[index]``, with no arithmetic on the array's shape."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments))

    return numba.float32(array, numba.intp), generate


@intrinsic
def store(typing_context: Any, array: Any, index: Any, lanes: Any) -> Any:
    """The opposite of `load`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(first, _FLOATS.as_pointer()), align=4)

    return numba.void(array, numba.intp, _LANES), generate


@intrinsic
def any_below(typing_context: Any, x: Any, y: Any) -> Any:
    """Whether x < y in any lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.bitcast(builder.fcmp_ordered("<", *arguments), ir.IntType(N_LANES))
        return builder.icmp_unsigned("!=", flags, flags.type(0))

    return numba.boolean(_LANES, _LANES), generate


@intrinsic
def spread(typing_context: Any, x: Any) -> Any:
    """One number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_FLOATS(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _INTEGERS(None))

    return _LANES(numba.float32), generate


@intrinsic
def least(typing_context: Any, x: Any, y: Any) -> Any:
    """The smaller in each lane, of numbers that are not negative and so sort as their bits do."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = [builder.bitcast(each, _INTEGERS) for each in arguments]
        return builder.bitcast(builder.select(builder.icmp_signed("<", *bits), *bits), _FLOATS)

    return _LANES(_LANES, _LANES), generate


@intrinsic
def split(typing_context: Any, x: Any) -> Any:
    """Exponents and mantissas of positive numbers, so that x = mantissa * 2**(exponent - 127)."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], _INTEGERS)
        exponent = builder.lshr(bits, _INTEGERS(23))
        mantissa = builder.or_(builder.and_(bits, _INTEGERS(0x007FFFFF)), _INTEGERS(0x3F800000))
        parts = builder.sitofp(exponent, _FLOATS), builder.bitcast(mantissa, _FLOATS)
        return context.make_tuple(builder, signature.return_type, parts)

    return numba.types.UniTuple(_LANES, 2)(_LANES), generate


def _define(instruction: str, *operations: Callable[[Any, Any], Any]) -> None:
    @intrinsic
    def apply(typing_context: Any, x: Any, y: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            # A product and a sum may become one instruction.
            return getattr(builder, instruction)(*arguments, flags=["contract"])

        return _LANES(_LANES, _LANES), generate

    for operation in operations:
        overload(operation)(lambda x, y: (lambda x, y: apply(x, y)) if x == y == _LANES else None)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub)
_define("fmul", operator.mul)
