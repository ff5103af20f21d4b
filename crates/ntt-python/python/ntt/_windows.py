"""A window of a convolution: which native call suits the terms, and the layout of more dimensions."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from . import _native, _terms, _uneven

if TYPE_CHECKING:
    from ._inputs import Array, Shape, Terms


# A filter of up to this many taps passes over an array in pieces of this many terms. A copy of the
# whole array would get fresh pages from the system in each call, which take longer than the arithmetic.
SHORT_FILTER_TAPS = 32
PIECE_TERMS = 1 << 13


def of_sequences(a: Terms, b: Terms, modulus: int | None, window: range) -> Terms:
    """The terms in `window` of the convolution of two sequences that are not empty."""
    if modulus is None:
        return _exact(a, b, window)
    if modulus >= 1 << 64:
        return _terms.reduced(_exact(_within(a, modulus), _within(b, modulus), window), modulus)
    x, y = _terms.to_residues(a, modulus), _terms.to_residues(b, modulus)
    residues = _native.convolve_modular(x, y, modulus, window.start, window.stop)
    return _terms.from_residues(
        residues, modulus, not isinstance(a, list) or not isinstance(b, list)
    )


def _within(terms: Terms, modulus: int) -> Terms:
    """Congruent terms that are smaller than the modulus, whatever their sign."""
    least, greatest = _terms.bounds(terms)
    return terms if max(-least, greatest) < modulus else _terms.reduced(terms, modulus)


def _exact(a: Terms, b: Terms, window: range) -> Terms:
    if len(a) < len(b):
        a, b = b, a
    if len(window) > 2 * PIECE_TERMS and len(b) <= SHORT_FILTER_TAPS and not isinstance(a, list):
        result = _in_pieces(a, b, window)
        if result is not None:
            return result
    if _uneven.has_wide_terms(a) or _uneven.has_wide_terms(b):
        return _uneven.convolve(_terms.to_list(a), _terms.to_list(b), window)
    limbs, width = _native.convolve_exact(
        *_terms.to_wide(a), *_terms.to_wide(b), window.start, window.stop
    )
    if width > 1 or isinstance(a, list) and isinstance(b, list):
        return _terms.from_wide(limbs, width)
    import numpy

    return numpy.frombuffer(memoryview(limbs), numpy.int64)


def _in_pieces(long: Array, taps: Terms, window: range) -> Array | None:
    """Returns `None` unless the taps and all terms of the result fit int64."""
    import numpy

    words, width = _terms.to_wide(taps)
    if width > 1:
        return None
    result = numpy.empty(len(window), numpy.int64)
    slots = result.data.cast("B")
    for start in range(window.start, window.stop, PIECE_TERMS):
        stop, skipped = min(start + PIECE_TERMS, window.stop), max(0, start + 1 - len(taps))
        limbs, width = _native.convolve_exact(
            *_terms.to_wide(long[skipped:stop]), words, 1, start - skipped, stop - skipped
        )
        if width > 1:
            return None
        slots[8 * (start - window.start) : 8 * (stop - window.start)] = memoryview(limbs)
        # The next piece can then have its memory.
        del limbs
    return result


def of_arrays(
    a: tuple[Terms, Shape], b: tuple[Terms, Shape], modulus: int | None, window: list[range]
) -> Array:
    """The same in more dimensions, with a range for each axis.

    Both inputs get one padded shape, and their rows are laid end to end. An index of the result is then
    the sum of one of each, as in one dimension. Along an axis, a sum that is past the padding runs over into
    the next row. The padding is just enough for that to land before the window.
    """
    import numpy

    shape = tuple(map(len, window))
    if 0 in shape:
        return numpy.zeros(shape, numpy.int64)
    # Only the terms that reach the window are kept.
    x, y = (_shaped_array(*operand) for operand in (a, b))
    x_part, y_part = _reach(x.shape, y.shape, window), _reach(y.shape, x.shape, window)
    x, y = x[x_part], y[y_part]
    skipped = [first.start + second.start for first, second in zip(x_part, y_part, strict=True)]
    window = [
        range(wanted.start - by, wanted.stop - by)
        for wanted, by in zip(window, skipped, strict=True)
    ]

    axes = list(zip(x.shape, y.shape, window, strict=True))[1:]
    row = tuple(max(m, n, wanted.stop, m + n - 1 - wanted.start) for m, n, wanted in axes)
    start = _flat_index([wanted.start for wanted in window], row)
    flat = range(start, start + _flat_index([size - 1 for size in shape], row) + 1)
    terms = _terms.to_array(of_sequences(_padded(x, row), _padded(y, row), modulus, flat))

    rows = numpy.zeros((shape[0], *row), terms.dtype)
    rows.reshape(-1)[: len(terms)] = terms
    result = numpy.ascontiguousarray(rows[tuple(map(slice, shape))])
    # The terms that needed objects may all have been outside the window.
    return (
        _terms.to_array(result.reshape(-1).tolist()).reshape(shape)
        if result.dtype == object
        else result
    )


def _flat_index(indices: list[int], row: Shape) -> int:
    return sum(index * math.prod(row[axis:]) for axis, index in enumerate(indices))


def _shaped_array(terms: Terms, shape: Shape) -> Array:
    return (_terms.to_array(terms) if isinstance(terms, list) else terms).reshape(shape)


def _reach(own: Shape, other: Shape, window: list[range]) -> tuple[slice, ...]:
    """The part of an input of the shape `own` that meets the other within the window."""
    axes = zip(own, other, window, strict=True)
    return tuple(slice(max(0, wanted.start + 1 - n), min(m, wanted.stop)) for m, n, wanted in axes)


def _padded(array: Array, row: Shape) -> Terms:
    """The terms with each row padded to the shape `row`, but for the zeros after the last."""
    import numpy

    rows = numpy.zeros((len(array), *row), array.dtype)
    rows[tuple(map(slice, array.shape))] = array
    flat = rows.reshape(-1)[: _flat_index([size - 1 for size in array.shape], row) + 1]
    return list(flat) if flat.dtype == object else flat
