"""Number-theoretic transforms."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Sequence
from operator import index
from typing import TYPE_CHECKING, SupportsIndex, overload

from . import _inputs, _native, _terms

if TYPE_CHECKING:
    from ._inputs import Array


class Plan:
    """A transform of one `length` modulo one `prime` below 2^64, to run any number of times.

    Term ``k`` of the spectrum of ``x`` is the sum of ``x[j] * root**(j * k)``, or of
    ``x[j] * root**(j * (2 * k + 1))`` if the plan is `negacyclic`. So multiplying spectra term by
    term multiplies polynomials modulo ``x**length - 1``, or ``x**length + 1``.

    The `root` has order `length`, or twice that if negacyclic, so the order must divide
    ``prime - 1``. By default it is that power of the smallest primitive root. Anything unfit raises
    `ValueError`.

    The methods take integers of any size and sign, leave them unchanged, and return residues. An
    array comes back as int64, or as uint64 if the prime is over 2^63, and any other sequence as a
    list. Many threads may use a plan at once, and it can be pickled.

    >>> plan = Plan(4, 17, negacyclic=True)
    >>> a, b = plan.forward([1, 2, 3, 4]), plan.forward([0, 1, 0, 0])
    >>> plan.inverse(plan.mul_pointwise(a, b))  # times x, where x**4 = -1
    [13, 1, 2, 3]
    """

    def __init__(
        self,
        length: SupportsIndex,
        prime: SupportsIndex,
        negacyclic: bool = False,
        root: SupportsIndex | None = None,
    ) -> None:
        self._length, self._prime, self._negacyclic = index(length), index(prime), bool(negacyclic)
        if not 1 <= self._length <= sys.maxsize:
            raise ValueError(f"the length must be from 1 to {sys.maxsize}")
        if not 2 <= self._prime < 1 << 64:
            raise ValueError("the prime must be from 2 to 2^64 - 1")
        root = None if root is None else index(root) % self._prime
        native = _native.Plan(self._length, self._prime, root, self._negacyclic)
        self._root = native.root()
        # Each call takes one for itself, so that Ctrl-C stops no other thread's call.
        self._idle = [native]

    @property
    def length(self) -> int:
        """The number of terms."""
        return self._length

    @property
    def prime(self) -> int:
        """The modulus."""
        return self._prime

    @property
    def negacyclic(self) -> bool:
        """Whether the ring is modulo ``x**length + 1``."""
        return self._negacyclic

    @property
    def root(self) -> int:
        """The root of unity."""
        return self._root

    def __repr__(self) -> str:
        return f"Plan({self.length}, {self.prime}, negacyclic={self.negacyclic}, root={self.root})"

    def __reduce__(self) -> tuple[type[Plan], tuple[int, int, bool, int]]:
        return type(self), (self.length, self.prime, self.negacyclic, self.root)

    @overload
    def forward(self, data: Sequence[SupportsIndex]) -> list[int]: ...
    @overload
    def forward(self, data: Array) -> Array: ...
    def forward(self, data: Iterable[SupportsIndex]) -> list[int] | Array:
        """Return the spectrum of `data`, in natural order."""
        return self._run(_native.Plan.forward, data=data)

    @overload
    def inverse(self, spectrum: Sequence[SupportsIndex]) -> list[int]: ...
    @overload
    def inverse(self, spectrum: Array) -> Array: ...
    def inverse(self, spectrum: Iterable[SupportsIndex]) -> list[int] | Array:
        """Undo `forward`."""
        return self._run(_native.Plan.inverse, spectrum=spectrum)

    @overload
    def mul_pointwise(
        self, a: Sequence[SupportsIndex], b: Sequence[SupportsIndex]
    ) -> list[int]: ...
    @overload
    def mul_pointwise(self, a: Array, b: Array | Sequence[SupportsIndex]) -> Array: ...
    @overload
    def mul_pointwise(self, a: Sequence[SupportsIndex], b: Array) -> Array: ...
    def mul_pointwise(
        self, a: Iterable[SupportsIndex], b: Iterable[SupportsIndex]
    ) -> list[int] | Array:
        """Return each ``a[i] * b[i] % prime``, which in NumPy could overflow."""
        return self._run(_native.Plan.mul_pointwise, a=a, b=b)

    def _run(
        self, method: Callable[..., None], **operands: Iterable[SupportsIndex]
    ) -> list[int] | Array:
        """The native `method` leaves its result in its first operand."""
        words = [self._words(name, values) for name, values in operands.items()]
        try:
            native = self._idle.pop()
        except IndexError:
            native = _native.Plan(self.length, self.prime, self.root, self.negacyclic)
        try:
            method(native, *words)
        finally:
            self._idle.append(native)
        if not any(map(_inputs.is_array, operands.values())):
            return _terms.to_list(words[0])
        import numpy

        return numpy.frombuffer(words[0], numpy.int64 if self.prime < 1 << 63 else numpy.uint64)

    def _words(self, name: str, values: Iterable[SupportsIndex]) -> memoryview:
        terms = _inputs.terms(name, values)
        if len(terms) != self.length:
            raise ValueError(f"{name} has {len(terms)} terms, but the plan is for {self.length}")
        return _terms.to_residues(terms, self.prime, "Q")
