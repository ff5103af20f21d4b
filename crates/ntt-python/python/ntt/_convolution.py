"""Convolution: which native call suits the terms, and in what form its result goes back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import index
from typing import TYPE_CHECKING, SupportsIndex, overload

from . import _inputs, _native, _terms

if TYPE_CHECKING:
    from ._inputs import Array, Terms

# A sequence is halved where padding its terms to the widest takes this many times their own room.
MAX_PADDING = 8


@overload
def convolve(
    a: Sequence[SupportsIndex], b: Sequence[SupportsIndex], modulus: SupportsIndex | None = None
) -> list[int]: ...
@overload
def convolve(
    a: Array, b: Array | Sequence[SupportsIndex], modulus: SupportsIndex | None = None
) -> Array: ...
@overload
def convolve(
    a: Sequence[SupportsIndex], b: Array, modulus: SupportsIndex | None = None
) -> Array: ...
def convolve(
    a: Iterable[SupportsIndex], b: Iterable[SupportsIndex], modulus: SupportsIndex | None = None
) -> list[int] | Array:
    """Return the exact convolution of two sequences of integers, of any size and sign.

    Term ``k`` is the sum of ``a[i] * b[k - i]``. There are ``len(a) + len(b) - 1`` terms, or none
    if either input is empty. With a `modulus`, from 1 up, each is reduced as ``%`` does.

    If either input is a NumPy array then so is the result: of int64 if every term fits that, and
    otherwise of Python's ints as objects. For other sequences it is a list. Anything that NumPy
    can view as an array, such as a pandas Series, is read as that array.

    Raises `TypeError` for terms that are not integers and for a set or a mapping, and `ValueError`
    for an array or a table of other than one dimension, or a modulus below 1.

    >>> convolve([1, -2], [3, 4])
    [3, -2, -8]
    >>> convolve([1, -2], [3, 4], modulus=5)
    [3, 3, 2]
    """
    gives_array = _inputs.is_array(a) or _inputs.is_array(b)
    x, y = _inputs.terms("a", a), _inputs.terms("b", b)
    modulus = None if modulus is None else index(modulus)
    if modulus is not None and modulus < 1:
        raise ValueError("the modulus must be at least 1")
    if len(x) == 0 or len(y) == 0:
        return _terms.to_array([]) if gives_array else []

    if modulus is None:
        result = _exact(x, y)
    elif modulus < 1 << 64:
        result = _modular(x, y, modulus)
    else:
        exact = _exact(_within(x, modulus), _within(y, modulus))
        result = _terms.reduced(exact, modulus)

    if not gives_array:
        return _terms.to_list(result)
    return (
        result if _inputs.is_array(result) and result.dtype == "int64" else _terms.to_array(result)
    )


def _within(terms: Terms, modulus: int) -> Terms:
    """Congruent terms that are smaller than the modulus, whatever their sign."""
    least, greatest = _terms.bounds(terms)
    return terms if max(-least, greatest) < modulus else _terms.reduced(terms, modulus)


def _modular(a: Terms, b: Terms, modulus: int) -> Terms:
    code: _terms.WordCode = "I" if modulus < 1 << 32 else "Q"
    like = b if isinstance(a, list) else a
    out = _terms.new_words(len(a) + len(b) - 1, code, like)
    words = [_terms.to_residues(terms, modulus, code) for terms in (a, b)]
    _native.convolve_modular(out, words[0], words[1], modulus)
    if isinstance(like, list):
        return _terms.to_list(out)
    import numpy

    result = numpy.asarray(out)
    return result.view(numpy.int64) if code == "Q" and modulus <= 1 << 63 else result


def _exact(a: Terms, b: Terms) -> Terms:
    if len(a) < len(b):
        a, b = b, a
    if len(a) >= 2 * len(b) and _is_uneven(a):
        return _by_halves(a, b)
    limbs, width = _native.convolve_exact(*_terms.to_wide(a), *_terms.to_wide(b))
    if width > 1 or isinstance(a, list) and isinstance(b, list):
        return _terms.from_wide(limbs, width)
    import numpy

    return numpy.frombuffer(memoryview(limbs), numpy.int64)


def _is_uneven(terms: Terms) -> bool:
    if not isinstance(terms, list):
        return False
    least, greatest = _terms.bounds(terms)
    widest = max(-least, greatest).bit_length()
    if widest <= 64 * MAX_PADDING:
        return False
    return widest * len(terms) > MAX_PADDING * sum(term.bit_length() + 64 for term in terms)


def _by_halves(long: Terms, short: Terms) -> list[int]:
    """So a few huge terms cost only the part of the result that they reach."""
    half = len(long) // 2
    low, high = (_terms.to_list(_exact(part, short)) for part in (long[:half], long[half:]))
    for at, term in enumerate(low[half:]):
        high[at] += term
    return low[:half] + high
