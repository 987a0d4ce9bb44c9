"""exp and log in double precision, written so that a compiled loop runs them on whole vectors.

NumPy and numba call the C library once for each number, unless the processor has AVX-512. These
take a fraction of that time, and are good to two units in the last place.
"""

import math
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from spatialeq.numerics.arrays import Array
from spatialeq.numerics.compiled import kernel

_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_ROUND = 1.5 * 2**52  # Adding this leaves the nearest integer in the last bits.
_EXP = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_LOG = tuple(2 / n for n in range(21, 1, -2))
_SQRT_HALF = int(np.float64(0.5**0.5).view(np.int64))
_inline = njit(inline="always", error_model="numpy")


def _cast(signature: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))

    return intrinsic(lambda context, value: (signature, build))


_bits, _number = _cast(types.int64(types.float64)), _cast(types.float64(types.int64))


@_inline
def exp(x: float) -> float:
    """Below −708 it gives 0, and above 709 infinity."""
    shifted = x * (1 / math.log(2)) + _ROUND
    whole = shifted - _ROUND
    rest = x - whole * _LN2_HIGH - whole * _LN2_LOW
    c = _EXP
    high = ((((c[0] * rest + c[1]) * rest + c[2]) * rest + c[3]) * rest + c[4]) * rest + c[5]
    middle = (((high * rest + c[6]) * rest + c[7]) * rest + c[8]) * rest + c[9]
    series = (((middle * rest + c[10]) * rest + c[11]) * rest + c[12]) * rest + c[13]
    value = series * _number((_bits(shifted) + 1023) << 52)
    return 0.0 if x < -708 else math.inf if x > 709 else value


@_inline
def log(x: float) -> float:
    """NaN unless x is positive, finite and no subnormal."""
    power = (_bits(x) + (1023 << 52) - _SQRT_HALF) >> 52 & 2047
    mantissa = _number(_bits(x) - ((power - 1023) << 52))
    whole = _number(power + _bits(_ROUND)) - (_ROUND + 1023)
    s = (mantissa - 1) / (mantissa + 1)
    z, c = s * s, _LOG
    high = (((c[0] * z + c[1]) * z + c[2]) * z + c[3]) * z + c[4]
    series = ((((high * z + c[5]) * z + c[6]) * z + c[7]) * z + c[8]) * z + c[9]
    value = whole * _LN2_HIGH + (2 * s + (s * z * series + whole * _LN2_LOW))
    return value if 2.3e-308 < x < math.inf else math.nan


@kernel(nogil=True, error_model="numpy", fastmath={"contract"})
def exp_loop(values: Array, results: Array) -> None:
    for i in range(len(values)):
        results[i] = exp(values[i])


@kernel(nogil=True, error_model="numpy", fastmath={"contract"})
def log_loop(values: Array, results: Array) -> None:
    for i in range(len(values)):
        results[i] = log(values[i])
