"""Arithmetic on ints. Where the conversions would cost more than they save, Python does the work."""

import builtins
import math
from collections.abc import Iterable
from operator import index
from typing import SupportsIndex

from . import _inputs, _native
from ._limbs import from_limbs, to_limbs

# The bits from which the native module is faster, on Zen 4. None affects a result.
MUL_MIN_BITS = 2000  # of the operands' geometric mean
LOPSIDED_MIN_BITS = 400  # of the shorter operand, however long the other is
ROOT_MIN_BITS = 2000
FACTOR_MIN_BITS = 1000  # smaller factors of a product are first multiplied up to this


def _is_for_python(a_bits: int, b_bits: int) -> bool:
    """Whether Python is faster at a product, or a divisor and a quotient, of these sizes."""
    return (
        a_bits * b_bits < MUL_MIN_BITS * MUL_MIN_BITS
        or a_bits < LOPSIDED_MIN_BITS
        or b_bits < LOPSIDED_MIN_BITS
    )


def mul(a: SupportsIndex, b: SupportsIndex) -> int:
    """Return ``a * b``.

    >>> mul(-6, 7)
    -42
    """
    a, b = index(a), index(b)
    if _is_for_python(a.bit_length(), b.bit_length()):
        return a * b
    limbs = to_limbs(a)
    return from_limbs(_native.mul(limbs, limbs if b is a else to_limbs(b)), (a < 0) != (b < 0))


def divmod(a: SupportsIndex, b: SupportsIndex) -> tuple[int, int]:
    """Return ``(a // b, a % b)``: the quotient is floored, and the remainder has the sign of `b`.

    Raises `ZeroDivisionError` if `b` is 0.

    >>> divmod(-7, 2)
    (-4, 1)
    """
    a, b = index(a), index(b)
    if _is_for_python(a.bit_length() - b.bit_length(), b.bit_length()):
        return builtins.divmod(a, b)
    signs_differ = (a < 0) != (b < 0)
    results = _native.div_rem(to_limbs(a), to_limbs(b))
    quotient, remainder = from_limbs(results[0], signs_differ), from_limbs(results[1], a < 0)
    # That quotient is rounded towards zero.
    return (quotient - 1, remainder + b) if signs_differ and remainder else (quotient, remainder)


def isqrt(a: SupportsIndex) -> int:
    """Return the largest int whose square is at most `a`, as `math.isqrt` does.

    Raises `ValueError` if `a` is negative.

    >>> isqrt(99)
    9
    """
    a = index(a)
    if a < 0 or a.bit_length() < ROOT_MIN_BITS:
        return math.isqrt(a)
    return from_limbs(_native.root(to_limbs(a), 2))


def prod(factors: Iterable[SupportsIndex]) -> int:
    """Return the product of `factors`, or 1 if there are none, by a balanced tree of products.

    Raises `TypeError` for a mapping, and `ValueError` for a table such as a pandas DataFrame.

    >>> prod(range(1, 11))
    3628800
    """
    large, small, is_negative = [], 1, False
    for factor in map(index, _inputs.factors("factors", factors)):
        if factor.bit_length() < FACTOR_MIN_BITS:
            small *= factor
            if small.bit_length() < FACTOR_MIN_BITS:
                continue
            factor, small = small, 1
        large.append(to_limbs(factor))
        is_negative ^= factor < 0
    if not large:
        return small
    large.append(to_limbs(small))
    return from_limbs(_native.product(large), is_negative != (small < 0))
