"""Transforms in one call, as SymPy defines them."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, SupportsIndex, overload

from . import _inputs, _native, _terms
from ._plan import Plan

if TYPE_CHECKING:
    from ._inputs import Array

cached_plan = functools.lru_cache(maxsize=8)(Plan)


@overload
def ntt(seq: Sequence[SupportsIndex], prime: SupportsIndex) -> list[int]: ...
@overload
def ntt(seq: Array, prime: SupportsIndex) -> Array: ...
def ntt(seq: Iterable[SupportsIndex], prime: SupportsIndex) -> list[int] | Array:
    """Return the transform of `seq` modulo `prime`, as `sympy.ntt` does.

    The terms are padded with zeros to a power of two, which must divide ``prime - 1``. The rest is as
    for `Plan.forward`, which takes any length. The last few plans are kept, unless
    `set_kept_memory` has set a limit.

    >>> ntt([1, 2, 3, 4], 769)
    [10, 643, 767, 122]
    """
    return _transform(seq, prime, is_inverse=False)


@overload
def intt(seq: Sequence[SupportsIndex], prime: SupportsIndex) -> list[int]: ...
@overload
def intt(seq: Array, prime: SupportsIndex) -> Array: ...
def intt(seq: Iterable[SupportsIndex], prime: SupportsIndex) -> list[int] | Array:
    """Undo `ntt`, as `sympy.intt` does.

    >>> intt([10, 643, 767, 122], 769)
    [1, 2, 3, 4]
    """
    return _transform(seq, prime, is_inverse=True)


def _transform(
    seq: Iterable[SupportsIndex], prime: SupportsIndex, is_inverse: bool
) -> list[int] | Array:
    terms, prime = _inputs.terms("seq", seq), _terms.checked_prime(prime)
    # A user who limits the kept memory gets no plans kept beside it.
    make = cached_plan if _native.kept_memory() is None else Plan
    plan = make(1 << max(len(terms) - 1, 0).bit_length(), prime)
    if len(terms) == 0:
        return _terms.from_residues(bytearray(), prime, _inputs.is_array(seq))
    if isinstance(terms, list):
        terms = terms + [0] * (plan.length - len(terms))
    elif len(terms) < plan.length:
        import numpy

        terms = numpy.pad(terms, (0, plan.length - len(terms)))
    result: list[int] | Array = plan.inverse(terms) if is_inverse else plan.forward(terms)
    if not _inputs.is_array(seq):
        return _terms.to_list(result)
    return (
        _terms.from_residues(_terms.to_residues(result, prime), prime, True)
        if isinstance(result, list)
        else result
    )
