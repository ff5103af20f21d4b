"""Sequences of integers, between the user's forms and the native module's.

The native module only ever gets copies: another thread could write the user's array meanwhile.
Long copies go in chunks, between which Python handles signals and runs its other threads.
"""

from __future__ import annotations

import pickle
from array import array
from collections.abc import Iterator
from itertools import chain
from operator import index
from typing import TYPE_CHECKING, Literal, SupportsIndex

from . import _integers, _native

if TYPE_CHECKING:
    from typing_extensions import Buffer

    from ._inputs import Array, Terms

CHUNK_WORDS = 1 << 16


def chunks(length: int, width: int = 1) -> Iterator[slice]:
    step = max(1, CHUNK_WORDS // width)
    return (slice(start, start + step) for start in range(0, length, step))


def bounds(terms: Terms) -> tuple[int, int]:
    """The least and the greatest of the terms and 0."""
    least = greatest = 0
    for chunk in chunks(len(terms)):
        part = terms[chunk]
        low, high = (min(part), max(part)) if isinstance(part, list) else (part.min(), part.max())
        least, greatest = min(least, int(low)), max(greatest, int(high))
    return least, greatest


def checked_prime(prime: SupportsIndex) -> int:
    """A prime as an int that fits a word. The native module tests whether it is one."""
    prime = index(prime)
    if not 2 <= prime < 1 << 64:
        raise ValueError("the prime must be from 2 to 2^64 - 1")
    return prime


def new_words(length: int, code: Literal["Q", "q"], like: Terms) -> memoryview:
    """Room for words, from NumPy if that is in use: its memory is quicker to come by."""
    if isinstance(like, list):
        return memoryview(array(code, [0]) * length)
    import numpy

    return numpy.empty(length, code).data


def to_residues(terms: Terms, modulus: int) -> memoryview:
    """Unsigned words that are congruent to the terms. The modulus fits a word."""
    words = new_words(len(terms), "Q", terms)
    for chunk in chunks(len(terms)):
        if isinstance(terms, list):
            words[chunk] = array("Q", [term % modulus for term in terms[chunk]])
        else:
            _copy_residues(words[chunk], terms[chunk], modulus)
    return words


def _copy_residues(words: memoryview, terms: Array, modulus: int) -> None:
    import numpy

    # The copy comes first, so that the terms that are used are those that were looked at.
    copy = numpy.asarray(words).view(numpy.int64 if terms.dtype.kind == "i" else numpy.uint64)
    copy[:] = terms
    if terms.dtype.kind != "i" or copy.min() >= 0:
        return
    if modulus < 1 << 63:
        copy %= modulus
    else:
        copy.view(numpy.uint64)[copy < 0] += numpy.uint64(modulus)


def from_residues(words: Buffer, modulus: int, as_array: bool) -> Terms:
    """Residues as a list, or as an array: of int64, or of uint64 if they need not fit that."""
    if not as_array:
        data = memoryview(words)
        return to_list(data.cast("B").cast("Q")) if data.nbytes else []
    import numpy

    return numpy.frombuffer(memoryview(words), numpy.int64 if modulus <= 1 << 63 else numpy.uint64)


def to_wide(terms: Terms) -> tuple[memoryview, int]:
    """The terms in two's complement, and the limbs that each takes."""
    if not isinstance(terms, list):
        return _array_to_wide(terms)
    least, greatest = bounds(terms)
    width = max(greatest, ~least, 0).bit_length() // 64 + 1
    limbs = new_words(len(terms) * width, "q", terms)
    for chunk in chunks(len(terms), width):
        if width == 1:
            limbs[chunk] = array("q", terms[chunk])
        else:
            parts = [term.to_bytes(8 * width, "little", signed=True) for term in terms[chunk]]
            limbs[chunk.start * width : chunk.stop * width] = array("q", b"".join(parts))
    return limbs, width


def _array_to_wide(terms: Array) -> tuple[memoryview, int]:
    import numpy

    is_uint64 = terms.itemsize == 8 and terms.dtype.kind == "u"
    width = 2 if is_uint64 and bounds(terms)[1] >= 1 << 63 else 1
    if width == 1 and len(terms) <= CHUNK_WORDS:
        return terms.astype(numpy.int64).data, 1
    limbs = (numpy.empty if width == 1 else numpy.zeros)(len(terms) * width, numpy.int64)
    for chunk in chunks(len(terms)):
        limbs[::width][chunk] = terms[chunk]
    return limbs.data, width


def from_wide(limbs: Buffer, width: int) -> list[int]:
    """Undoes `to_wide`."""
    data, size = memoryview(limbs), 8 * width
    if width == 1:
        return to_list(data.cast("q"))
    if size < 256:
        terms: list[int] = []
        for chunk in chunks(len(data) // size, 8 * width):
            part = data[chunk.start * size : chunk.stop * size]
            terms += pickle.loads(_native.pickled(part, size))
        return terms
    starts = range(0, len(data), size)
    return [int.from_bytes(data[at : at + size], "little", signed=True) for at in starts]


def to_list(words: memoryview | Terms) -> list[int]:
    if isinstance(words, list):
        return words
    terms: list[int] = []
    for chunk in chunks(len(words)):
        terms += words[chunk].tolist()
    return terms


def to_array(terms: Terms) -> Array:
    """As int64 if they all fit that, and as objects if not."""
    import numpy

    if not isinstance(terms, list) and terms.dtype == numpy.int64:
        return terms
    result = numpy.empty(len(terms), numpy.int64)
    for chunk in chunks(len(terms)):
        part = terms[chunk]
        # A glance at a few terms mostly tells if they are wide.
        if not _fit_int64(part[::1000]) or not _fit_int64(part):
            return _to_objects(terms)
        result[chunk] = part
    return result


def _fit_int64(terms: Terms) -> bool:
    least, greatest = bounds(terms)
    return max(greatest, ~least) < 1 << 63


def _to_objects(terms: Terms) -> Array:
    import numpy

    parts = (to_list(terms[chunk]) for chunk in chunks(len(terms)))
    return numpy.fromiter(chain.from_iterable(parts), object, len(terms))


def reduced(terms: Terms, modulus: int) -> list[int]:
    return [_integers.divmod(term, modulus)[1] for term in to_list(terms)]
