"""Convolution and correlation: their modes and dimensions, and the form of their results."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import index
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias, overload

from . import _inputs, _terms, _windows

if TYPE_CHECKING:
    from ._inputs import Array, Nested, Shape

Mode: TypeAlias = Literal["full", "same", "valid"]


@overload
def convolve(
    a: Sequence[SupportsIndex],
    b: Sequence[SupportsIndex],
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "full",
) -> list[int]: ...
@overload
def convolve(
    a: Array, b: Array | Nested, modulus: SupportsIndex | Mode | None = None, *, mode: Mode = "full"
) -> Array: ...
@overload
def convolve(
    a: Nested, b: Array, modulus: SupportsIndex | Mode | None = None, *, mode: Mode = "full"
) -> Array: ...
@overload
def convolve(
    a: Sequence[Nested],
    b: Sequence[Nested],
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "full",
) -> list[Any]: ...
def convolve(
    a: Iterable[Any],
    b: Iterable[Any],
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "full",
) -> list[Any] | Array:
    """Return the exact convolution of two sequences or arrays of integers, of any size and sign.

    Term ``k`` is the sum of ``a[i] * b[k - i]``. With a `modulus`, from 1 up, each is reduced as
    ``%`` does. The `mode`, which may also be the third argument, says which terms are computed:

    - "full": all ``len(a) + len(b) - 1``, or none if either input is empty.
    - "same": the middle ones, as many as the longer input has.
    - "valid": those for which the shorter input lies wholly within the longer.

    That is as in `numpy.convolve`. Inputs of two or more dimensions, as many for each, are convolved
    as by `scipy.signal.convolve`, where "same" gives the shape of `a`.

    If either input is a NumPy array then so is the result: of int64 if every term fits that, and
    otherwise of Python's ints as objects. For other sequences it is a list. Anything that NumPy
    can view as an array, such as a pandas Series, is read as that array.

    Raises `TypeError` for terms that are not integers and for a set or a mapping, and `ValueError`
    for unlike dimensions, an unknown mode, or a modulus below 1.

    >>> convolve([1, -2], [3, 4])
    [3, -2, -8]
    >>> convolve([1, -2], [3, 4], modulus=5)
    [3, 3, 2]
    >>> convolve([1, 2, 3, 4], [1, 1], "valid")
    [3, 5, 7]
    """
    return _convolve(a, b, *_options(modulus, mode, "full"), reverses=False)


@overload
def correlate(
    a: Sequence[SupportsIndex],
    b: Sequence[SupportsIndex],
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "valid",
) -> list[int]: ...
@overload
def correlate(
    a: Array,
    b: Array | Nested,
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "valid",
) -> Array: ...
@overload
def correlate(
    a: Nested, b: Array, modulus: SupportsIndex | Mode | None = None, *, mode: Mode = "valid"
) -> Array: ...
@overload
def correlate(
    a: Sequence[Nested],
    b: Sequence[Nested],
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "valid",
) -> list[Any]: ...
def correlate(
    a: Iterable[Any],
    b: Iterable[Any],
    modulus: SupportsIndex | Mode | None = None,
    *,
    mode: Mode = "valid",
) -> list[Any] | Array:
    """Return the exact cross-correlation: the convolution of `a` with `b` reversed along each axis.

    It is as `numpy.correlate` for one dimension, and as `scipy.signal.correlate` for more. The
    arguments are those of `convolve`, except that the default mode is "valid".

    >>> correlate([1, 2, 3, 4], [1, 10])
    [21, 32, 43]
    """
    return _convolve(a, b, *_options(modulus, mode, "valid"), reverses=True)


def _options(
    modulus: SupportsIndex | str | None, mode: str, default: str
) -> tuple[int | None, str]:
    """The modulus and the mode, checked."""
    if isinstance(modulus, str):
        if mode not in (default, modulus):
            raise TypeError(f"the mode is given twice, as {modulus!r} and as {mode!r}")
        return _options(None, modulus, default)
    if mode not in ("full", "same", "valid"):
        raise ValueError(f"the mode is {mode!r}, but must be 'full', 'same' or 'valid'")
    modulus = None if modulus is None else index(modulus)
    if modulus is not None and modulus < 1:
        raise ValueError("the modulus must be at least 1")
    return modulus, mode


def _convolve(
    a: Iterable[Any], b: Iterable[Any], modulus: int | None, mode: str, reverses: bool
) -> list[Any] | Array:
    gives_array = _inputs.is_array(a) or _inputs.is_array(b)
    (x, x_shape), (y, y_shape) = _inputs.shaped("a", a), _inputs.shaped("b", b)
    # Reversing the rows laid end to end reverses every axis.
    y = y[::-1] if reverses else y
    if len(x_shape) != len(y_shape):
        name, values, shape, other = (
            ("a", a, x_shape, y_shape)
            if len(x_shape) > len(y_shape)
            else ("b", b, y_shape, x_shape)
        )
        if len(other) == 1 and isinstance(values, list | tuple):
            raise TypeError(f"{name} must be a flat sequence of integers, as the other input is")
        raise ValueError(
            f"{name} has {len(shape)} dimensions, but the other input has {len(other)}"
        )

    if len(x_shape) > 1:
        window = _scipys_window(x_shape, y_shape, mode)
        array = _windows.of_arrays((x, x_shape), (y, y_shape), modulus, window)
        are_lists = isinstance(a, list | tuple) and isinstance(b, list | tuple)
        return list(array.tolist()) if are_lists else array
    if len(x) == 0 or len(y) == 0:
        return _terms.to_array([]) if gives_array else []
    terms = _windows.of_sequences(x, y, modulus, _numpys_window(len(x), len(y), mode, reverses))
    return _terms.to_array(terms) if gives_array else _terms.to_list(terms)


def _numpys_window(a_len: int, b_len: int, mode: str, reverses: bool) -> range:
    short, long = (a_len, b_len) if a_len < b_len else (b_len, a_len)
    if mode == "same":
        # If an odd number of terms is cut off, the extra one goes from the end. It goes from the
        # start where `numpy.correlate` swaps its inputs.
        start = short // 2 if reverses and a_len < b_len else (short - 1) // 2
        return range(start, start + long)
    return range(short - 1, long) if mode == "valid" else range(long + short - 1)


def _scipys_window(a: Shape, b: Shape, mode: str) -> list[range]:
    """The wanted terms along each axis."""
    axes = list(zip(a, b, strict=True))
    if 0 in a or 0 in b:
        return [range(0) for _ in axes]
    if mode == "same":
        return [range((n - 1) // 2, (n - 1) // 2 + m) for m, n in axes]
    if mode == "valid" and any(m < n for m, n in axes) and any(m > n for m, n in axes):
        raise ValueError(
            f"for mode 'valid' one input must hold the other, but their shapes are {a} and {b}"
        )
    return [_numpys_window(m, n, mode, reverses=False) for m, n in axes]
