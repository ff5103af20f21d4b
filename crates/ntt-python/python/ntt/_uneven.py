"""Convolutions with wide terms, whose cost follows the terms of the result that those reach.

The native module pads every term to the widest, zeros included. So each sequence is first split into *groups* of
nonzero terms of like width. Each pair of groups is then split at its gaps, and each part goes by single products or by
the native module, whichever is cheaper.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple

from . import _native, _terms
from ._integers import mul

if TYPE_CHECKING:
    from ._inputs import Terms

# Padding all terms to this many bits costs little beside Python's own work on each.
NARROW_BITS = 512

# Rough times in nanoseconds, which only choose between two ways.
CALL_COST = 5000
TERM_COST = 150
SINGLE_PRODUCT_COST = 150
LIMB_COST = 80
LIMB_PRODUCT_COST = 5


class Group(NamedTuple):
    """Some nonzero terms of a sequence."""

    indices: list[int]  # rising, and at least one
    terms: list[int]  # the whole sequence
    limbs: int  # of the widest

    @property
    def span(self) -> int:
        return self.indices[-1] - self.indices[0] + 1


def has_wide_terms(terms: Terms) -> bool:
    return isinstance(terms, list) and max(map(int.bit_length, terms)) > NARROW_BITS


def convolve(a: list[int], b: list[int], window: range) -> list[int]:
    sums, pairs = [0] * len(window), list(product(_groups(a), _groups(b)))
    while pairs:
        x, y = pairs.pop()
        first, last = x.indices[0] + y.indices[0], x.indices[-1] + y.indices[-1]
        if last < window.start or first >= window.stop:
            continue
        step = (
            math.gcd(*(index - group.indices[0] for group in (x, y) for index in group.indices))
            or 1
        )
        if _single_products_cost(x, y) < _padded_cost(x, y, step):
            _add_single_products(sums, x, y, window)
            continue
        parts = list(product(_split(x, y, step), _split(y, x, step)))
        if len(parts) > 1:
            pairs += parts
        else:
            _add_padded(sums, x, y, step, window)
    return sums


def _groups(terms: list[int]) -> list[Group]:
    """One group, unless padding all to the widest would take four times their room.

    Otherwise the narrow terms are one group, and the widths in each other differ by less than four times.
    """
    bits = {index: term.bit_length() for index, term in enumerate(terms) if term}
    room = sum(bits.values()) + len(bits) * NARROW_BITS // 4
    is_even = max(bits.values(), default=0) * len(bits) <= 4 * room
    by_width: dict[int, list[int]] = {}
    for index, size in bits.items():
        key = 0 if is_even else (size // NARROW_BITS * 2).bit_length() // 2
        by_width.setdefault(key, []).append(index)
    return [
        Group(indices, terms, max(map(bits.__getitem__, indices)) // 64 + 1)
        for indices in by_width.values()
    ]


def _single_products_cost(x: Group, y: Group) -> int:
    each = min(LIMB_PRODUCT_COST * x.limbs * y.limbs, LIMB_COST * (x.limbs + y.limbs))
    return len(x.indices) * len(y.indices) * (SINGLE_PRODUCT_COST + each)


def _padded_cost(x: Group, y: Group, step: int) -> int:
    return CALL_COST + (x.span + y.span) // step * (TERM_COST + LIMB_COST * (x.limbs + y.limbs))


def _split(group: Group, other: Group, step: int) -> list[Group]:
    """Cuts a group where the other's products would leave a long run of zeros, or where it is mostly a gap."""
    least = max(min(2 * other.span, group.span // 2), CALL_COST // TERM_COST * step)
    gaps = enumerate(pairwise(group.indices), 1)
    cuts = [
        0,
        *(place for place, (before, after) in gaps if after - before > least),
        len(group.indices),
    ]
    return [group._replace(indices=group.indices[start:end]) for start, end in pairwise(cuts)]


def _add_single_products(sums: list[int], x: Group, y: Group, window: range) -> None:
    for i in x.indices:
        start, end = (bisect_left(y.indices, edge - i) for edge in (window.start, window.stop))
        for j in y.indices[start:end]:
            sums[i + j - window.start] += mul(x.terms[i], y.terms[j])


def _add_padded(sums: list[int], x: Group, y: Group, step: int, window: range) -> None:
    """Within each group, all indices differ by multiples of `step`, so only every such term is passed."""
    reached = range(x.indices[0] + y.indices[0], x.indices[-1] + y.indices[-1] + 1, step)
    start, end = (bisect_left(reached, edge) for edge in (window.start, window.stop))
    limbs, width = _native.convolve_exact(*_packed(x, step), *_packed(y, step), start, end)
    for index, term in zip(reached[start:end], _terms.from_wide(limbs, width), strict=True):
        sums[index - window.start] += term


def _packed(group: Group, step: int) -> tuple[memoryview, int]:
    terms = [0] * ((group.span - 1) // step + 1)
    for index in group.indices:
        terms[(index - group.indices[0]) // step] = group.terms[index]
    return _terms.to_wide(terms)
