"""Sequences of integers, between the user's forms and the native module's.

The native module only ever gets copies: another thread could write the user's array meanwhile.
Long copies go in chunks, between which Python handles signals and runs its other threads.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _integers

if TYPE_CHECKING:
    from typing_extensions import Buffer

    from ._inputs import Array, Terms

# Unsigned words of 32 and of 64 bits, as `array`, `memoryview` and NumPy all name them.
WordCode: TypeAlias = Literal["I", "Q"]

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


def new_words(length: int, code: WordCode | Literal["q"], like: Terms) -> memoryview:
    """Room for words, from NumPy if that is in use: its memory is quicker to come by."""
    if isinstance(like, list):
        return memoryview(array(code, [0]) * length)
    import numpy

    return numpy.empty(length, code).data


def to_residues(terms: Terms, modulus: int, code: WordCode) -> memoryview:
    """Unsigned words that are congruent to the terms. The modulus fits such a word."""
    words = new_words(len(terms), code, terms)
    for chunk in chunks(len(terms)):
        if isinstance(terms, list):
            words[chunk] = array(code, [term % modulus for term in terms[chunk]])
        else:
            _copy_residues(words[chunk], terms[chunk], modulus)
    return words


def _copy_residues(words: memoryview, terms: Array, modulus: int) -> None:
    import numpy

    # A copy first, so that the terms are still those that were looked at.
    terms = terms.astype(numpy.int64 if terms.dtype.kind == "i" else numpy.uint64)
    least, greatest = bounds(terms)
    if least < 0 or greatest >> 8 * words.itemsize:
        if terms.dtype.kind == "u" or modulus < 1 << 63:
            terms %= terms.dtype.type(modulus)
        else:
            terms = terms.view(numpy.uint64) + (terms < 0) * numpy.uint64(modulus)
    numpy.asarray(words)[:] = terms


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

    is_uint64 = (terms.dtype.kind, terms.itemsize) == ("u", 8)
    width = 2 if is_uint64 and bounds(terms)[1] >= 1 << 63 else 1
    limbs = numpy.zeros(len(terms) * width, numpy.int64)
    for chunk in chunks(len(terms)):
        limbs[::width][chunk] = terms[chunk]
    return limbs.data, width


def from_wide(limbs: Buffer, width: int) -> list[int]:
    """Undoes `to_wide`."""
    data, size = memoryview(limbs), 8 * width
    if width == 1:
        return to_list(data.cast("q"))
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

    least, greatest = bounds(terms)
    result = numpy.empty(len(terms), numpy.int64 if max(greatest, ~least) < 1 << 63 else object)
    for chunk in chunks(len(terms)):
        result[chunk] = terms[chunk]
    return result


def reduced(terms: Terms, modulus: int) -> list[int]:
    return [_integers.divmod(term, modulus)[1] for term in to_list(terms)]
