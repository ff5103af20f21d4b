"""Polynomials and power series modulo a prime below 2^64.

A polynomial is a sequence of integers of any size and sign, **lowest term first**: the order of
`numpy.polynomial`, and not of `numpy.polyval`. Results are residues. If an input is an array then so is
the result, of int64, or of uint64 if the prime is over 2^63. Otherwise it is a list. To multiply two
polynomials, use `ntt.convolve`. A modulus that is not prime raises `ValueError`.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Callable, Iterable, Sequence
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from . import _inputs, _native, _terms

if TYPE_CHECKING:
    from ._inputs import Array

__all__ = [
    "div_rem",
    "evaluate",
    "exp_series",
    "interpolate",
    "inverse_series",
    "log_series",
    "product",
]


@overload
def inverse_series(
    f: Sequence[SupportsIndex], length: SupportsIndex, prime: SupportsIndex
) -> list[int]: ...
@overload
def inverse_series(f: Array, length: SupportsIndex, prime: SupportsIndex) -> Array: ...
def inverse_series(
    f: Iterable[SupportsIndex], length: SupportsIndex, prime: SupportsIndex
) -> list[int] | Array:
    """Return the first `length` terms of ``1 / f``. Raises `ValueError` if ``f[0]`` is 0.

    >>> inverse_series([1, -1, -1], 8, 101)
    [1, 1, 2, 3, 5, 8, 13, 21]
    """
    return _series(_native.inverse_series, f, length, prime)


@overload
def log_series(
    f: Sequence[SupportsIndex], length: SupportsIndex, prime: SupportsIndex
) -> list[int]: ...
@overload
def log_series(f: Array, length: SupportsIndex, prime: SupportsIndex) -> Array: ...
def log_series(
    f: Iterable[SupportsIndex], length: SupportsIndex, prime: SupportsIndex
) -> list[int] | Array:
    """Return the first `length` terms of ``log f``.

    Raises `ValueError` unless ``f[0]`` is 1, and `length` is at most the prime.

    >>> log_series([1, 1], 4, 7)
    [0, 1, 3, 5]
    """
    return _series(_native.log_series, f, length, prime)


@overload
def exp_series(
    f: Sequence[SupportsIndex], length: SupportsIndex, prime: SupportsIndex
) -> list[int]: ...
@overload
def exp_series(f: Array, length: SupportsIndex, prime: SupportsIndex) -> Array: ...
def exp_series(
    f: Iterable[SupportsIndex], length: SupportsIndex, prime: SupportsIndex
) -> list[int] | Array:
    """Return the first `length` terms of ``exp f``.

    Raises `ValueError` unless ``f[0]`` is 0, and `length` is at most the prime.

    >>> exp_series([0, 1], 4, 7)
    [1, 1, 4, 6]
    """
    return _series(_native.exp_series, f, length, prime)


@overload
def div_rem(
    a: Sequence[SupportsIndex], d: Sequence[SupportsIndex], prime: SupportsIndex
) -> tuple[list[int], list[int]]: ...
@overload
def div_rem(
    a: Array, d: Array | Sequence[SupportsIndex], prime: SupportsIndex
) -> tuple[Array, Array]: ...
@overload
def div_rem(a: Sequence[SupportsIndex], d: Array, prime: SupportsIndex) -> tuple[Array, Array]: ...
def div_rem(
    a: Iterable[SupportsIndex], d: Iterable[SupportsIndex], prime: SupportsIndex
) -> tuple[list[int] | Array, list[int] | Array]:
    """Return the quotient and the remainder, without high zeros.

    Raises `ZeroDivisionError` if `d` is zero modulo the prime.

    >>> div_rem([3, 0, 1], [1, 1], 7)
    ([6, 1], [4])
    """
    prime = _terms.checked_prime(prime)
    quotient, remainder = _native.polynomial_div_rem(
        _words("a", a, prime), _words("d", d, prime), prime
    )
    return _result(quotient, prime, a, d), _result(remainder, prime, a, d)


@overload
def evaluate(
    f: Sequence[SupportsIndex], points: Sequence[SupportsIndex], prime: SupportsIndex
) -> list[int]: ...
@overload
def evaluate(f: Array, points: Array | Sequence[SupportsIndex], prime: SupportsIndex) -> Array: ...
@overload
def evaluate(f: Sequence[SupportsIndex], points: Array, prime: SupportsIndex) -> Array: ...
def evaluate(
    f: Iterable[SupportsIndex], points: Iterable[SupportsIndex], prime: SupportsIndex
) -> list[int] | Array:
    """Return the value of `f` at each of the `points`.

    >>> evaluate([1, 0, 1], range(4), 7)
    [1, 2, 5, 3]
    """
    prime = _terms.checked_prime(prime)
    values = _native.evaluate(_words("f", f, prime), _words("points", points, prime), prime)
    return _result(values, prime, f, points)


@overload
def interpolate(
    points: Sequence[SupportsIndex], values: Sequence[SupportsIndex], prime: SupportsIndex
) -> list[int]: ...
@overload
def interpolate(
    points: Array, values: Array | Sequence[SupportsIndex], prime: SupportsIndex
) -> Array: ...
@overload
def interpolate(points: Sequence[SupportsIndex], values: Array, prime: SupportsIndex) -> Array: ...
def interpolate(
    points: Iterable[SupportsIndex], values: Iterable[SupportsIndex], prime: SupportsIndex
) -> list[int] | Array:
    """Return the polynomial with these `values` at these `points`, in as many terms as there are points.

    Raises `ValueError` if two points are congruent, or the lengths differ.

    >>> interpolate(range(4), [1, 2, 5, 3], 7)
    [1, 0, 1, 0]
    """
    prime = _terms.checked_prime(prime)
    x, y = _words("points", points, prime), _words("values", values, prime)
    if len(x) != len(y):
        raise ValueError(f"there are {len(x)} points, but {len(y)} values")
    return _result(_native.interpolate(x, y, prime), prime, points, values)


@overload
def product(factors: Array | Iterable[Array], prime: SupportsIndex) -> Array: ...
@overload
def product(factors: Iterable[Sequence[SupportsIndex]], prime: SupportsIndex) -> list[int]: ...
def product(factors: Iterable[Any], prime: SupportsIndex) -> list[int] | Array:
    """Return the product of all `factors`, without high zeros. They may be the rows of an array.

    >>> product([[1, 1]] * 4, 7)
    [1, 4, 6, 4, 1]
    """
    prime = _terms.checked_prime(prime)
    if _inputs.is_array(factors) and factors.ndim == 2:
        flat, (count, length) = _inputs.shaped("factors", factors)
        lens, gives_array = array("Q", [length]) * count, True
    else:
        flat, lens, gives_array = [], array("Q"), False
        for factor in factors:
            terms = _terms.to_list(_inputs.terms("a factor", factor))
            flat += terms
            lens.append(len(terms))
            gives_array |= _inputs.is_array(factor)
    words = _native.polynomial_product(_terms.to_residues(flat, prime), lens, prime)
    return _terms.from_residues(words, prime, gives_array)


def _series(
    function: Callable[[memoryview, int, int], _native.Limbs],
    f: Iterable[SupportsIndex],
    length: SupportsIndex,
    prime: SupportsIndex,
) -> list[int] | Array:
    length, prime = index(length), _terms.checked_prime(prime)
    if not 0 <= length <= sys.maxsize:
        raise ValueError(f"the length must be from 0 to {sys.maxsize}")
    return _result(function(_words("f", f, prime), length, prime), prime, f)


def _words(name: str, values: Iterable[SupportsIndex], prime: int) -> memoryview:
    return _terms.to_residues(_inputs.terms(name, values), prime)


def _result(words: _native.Limbs, prime: int, *inputs: object) -> list[int] | Array:
    return _terms.from_residues(words, prime, any(map(_inputs.is_array, inputs)))
