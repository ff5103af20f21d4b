"""Powers, roots, common divisors and counting. Small operands go to Python's own functions."""

import builtins
import functools
import math
from operator import index
from typing import SupportsIndex

from . import _native
from ._integers import isqrt
from ._limbs import from_limbs, to_limbs

# The sizes from which the native module is faster, on Zen 5. None affects a result.
POWER_MIN_BITS = 5000  # of the result
MODULAR_POWER_MIN_BITS = 1500  # of the modulus, times those of the exponent
INVERSE_MIN_BITS = 80  # of the modulus
GCD_MIN_BITS = 1400  # of the shorter operand
FACTORIAL_MIN_FACTORS = 150


def pow(a: SupportsIndex, e: SupportsIndex, modulus: SupportsIndex | None = None) -> int:
    """Return ``a ** e``, or that modulo `modulus` as the built-in `pow` does.

    With a modulus, a negative `e` gives a power of the inverse, or `ValueError` if there is none.
    Without one it is refused, where Python would give a float: with `ZeroDivisionError` if `a` is
    0, and otherwise with `ValueError`. A power that is too large to hold raises `MemoryError`
    before any work is done.

    >>> pow(-2, 5), pow(2, 10, 1000), pow(3, -1, 1000)
    (-32, 24, 667)
    """
    a, e = index(a), index(e)
    if modulus is not None:
        return _modular_power(a, e, index(modulus))
    if e < 0 and a != 0:
        raise ValueError("the exponent is negative, and must be at least 0 for an int to result")
    if a.bit_length() <= 1 or e <= 1 or a.bit_length() * e < POWER_MIN_BITS:
        small: int = a**e
        return small
    if e.bit_length() > 64:
        raise MemoryError("the power would have more than 2^64 bits")
    return from_limbs(_native.power(to_limbs(a), e), a < 0 and e % 2 == 1)


def _modular_power(a: int, e: int, modulus: int) -> int:
    bits = modulus.bit_length()
    is_small = bits * e.bit_length() < MODULAR_POWER_MIN_BITS
    if modulus == 0 or is_small and (e >= 0 or bits < INVERSE_MIN_BITS):
        return builtins.pow(a, e, modulus)
    size = to_limbs(modulus)
    base = to_limbs(a) if e >= 0 else _native.mod_inverse(to_limbs(a), size)
    return from_limbs(_native.pow_mod(base, to_limbs(e), size), a < 0 and e % 2 == 1) % modulus


def gcd(a: SupportsIndex = 0, b: SupportsIndex = 0, *more: SupportsIndex) -> int:
    """Return the greatest common divisor, which is never negative, as `math.gcd` does.

    >>> gcd(-12, 18)
    6
    """
    if more:
        return functools.reduce(gcd, more, gcd(a, b))
    a, b = index(a), index(b)
    if min(a.bit_length(), b.bit_length()) < GCD_MIN_BITS:
        return math.gcd(a, b)
    return from_limbs(_native.gcd(to_limbs(a), to_limbs(b)))


def iroot(a: SupportsIndex, n: SupportsIndex) -> int:
    """Return the largest int whose `n`-th power is at most `a`.

    Raises `ValueError` if `a` is negative, or `n` is below 1.

    >>> iroot(1330, 3)
    10
    """
    a, n = index(a), index(n)
    if n < 1:
        raise ValueError("the degree of the root must be at least 1")
    if a < 0:
        raise ValueError("the radicand is negative, and must be at least 0")
    if n == 2:
        return isqrt(a)
    return from_limbs(_native.root(to_limbs(a), min(n, a.bit_length() + 1)))


def factorial(n: SupportsIndex) -> int:
    """Return ``n!``, as `math.factorial` does.

    Raises `ValueError` if `n` is negative, and `MemoryError`, at once, if the result is too large.

    >>> factorial(10)
    3628800
    """
    n = index(n)
    if n < 0:
        raise ValueError("n is negative, and must be at least 0")
    if n < FACTORIAL_MIN_FACTORS:
        return math.factorial(n)
    return from_limbs(_native.factorial(min(n, 1 << 63)))


def comb(n: SupportsIndex, k: SupportsIndex) -> int:
    """Return the number of ways to choose `k` of `n` things, as `math.comb` does.

    >>> comb(52, 5)
    2598960
    """
    n, k = index(n), index(k)
    if min(k, n - k) < FACTORIAL_MIN_FACTORS or n.bit_length() > 64:
        return math.comb(n, k)
    return from_limbs(_native.binomial(n, k))
