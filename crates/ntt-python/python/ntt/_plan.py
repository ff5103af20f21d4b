"""Number-theoretic transforms."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from . import _inputs, _native, _terms

if TYPE_CHECKING:
    from ._inputs import Array, Nested, Shape


def find_primes(bits: SupportsIndex, length: SupportsIndex) -> Iterator[int]:
    """Yield the primes of exactly `bits` bits, from 2 to 64, that have both kinds of `Plan` of `length`.

    They come from the largest down, and there may be none.

    >>> next(find_primes(30, 1 << 22))
    998244353
    """
    bits = index(bits)
    if not 2 <= bits <= 64:
        raise ValueError(f"the primes must have from 2 to 64 bits, not {bits}")
    return _native.Primes(bits, _checked_length(length))


def _checked_length(length: SupportsIndex) -> int:
    length = index(length)
    if not 1 <= length <= sys.maxsize:
        raise ValueError(f"the length must be from 1 to {sys.maxsize}")
    return length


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
    list. An array may have any number of dimensions: each line along `axis` is then transformed.
    `out` is an array of that shape to fill and return, which may be the input. Its type must hold
    every residue. Many threads may use a plan at once, and it can be pickled.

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
        self._length, self._prime = _checked_length(length), _terms.checked_prime(prime)
        self._negacyclic = bool(negacyclic)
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
    def forward(
        self, data: Sequence[SupportsIndex], axis: SupportsIndex = -1, *, out: None = None
    ) -> list[int]: ...
    @overload
    def forward(self, data: Array, axis: SupportsIndex = -1, *, out: None = None) -> Array: ...
    @overload
    def forward(self, data: Nested, axis: SupportsIndex = -1, *, out: None = None) -> list[Any]: ...
    @overload
    def forward(self, data: Array | Nested, axis: SupportsIndex = -1, *, out: Array) -> Array: ...
    def forward(
        self, data: Iterable[Any], axis: SupportsIndex = -1, *, out: Array | None = None
    ) -> list[Any] | Array:
        """Return the spectrum of `data`, in natural order."""
        return self._transform(_native.Plan.forward, "data", data, index(axis), out)

    @overload
    def inverse(
        self, spectrum: Sequence[SupportsIndex], axis: SupportsIndex = -1, *, out: None = None
    ) -> list[int]: ...
    @overload
    def inverse(self, spectrum: Array, axis: SupportsIndex = -1, *, out: None = None) -> Array: ...
    @overload
    def inverse(
        self, spectrum: Nested, axis: SupportsIndex = -1, *, out: None = None
    ) -> list[Any]: ...
    @overload
    def inverse(
        self, spectrum: Array | Nested, axis: SupportsIndex = -1, *, out: Array
    ) -> Array: ...
    def inverse(
        self, spectrum: Iterable[Any], axis: SupportsIndex = -1, *, out: Array | None = None
    ) -> list[Any] | Array:
        """Undo `forward`."""
        return self._transform(_native.Plan.inverse, "spectrum", spectrum, index(axis), out)

    @overload
    def mul_pointwise(
        self,
        a: Sequence[SupportsIndex],
        b: Sequence[SupportsIndex],
        axis: SupportsIndex = -1,
        *,
        out: None = None,
    ) -> list[int]: ...
    @overload
    def mul_pointwise(
        self, a: Array, b: Array | Nested, axis: SupportsIndex = -1, *, out: None = None
    ) -> Array: ...
    @overload
    def mul_pointwise(
        self, a: Nested, b: Array, axis: SupportsIndex = -1, *, out: None = None
    ) -> Array: ...
    @overload
    def mul_pointwise(
        self, a: Nested, b: Nested, axis: SupportsIndex = -1, *, out: None = None
    ) -> list[Any]: ...
    @overload
    def mul_pointwise(
        self, a: Array | Nested, b: Array | Nested, axis: SupportsIndex = -1, *, out: Array
    ) -> Array: ...
    def mul_pointwise(
        self,
        a: Iterable[Any],
        b: Iterable[Any],
        axis: SupportsIndex = -1,
        *,
        out: Array | None = None,
    ) -> list[Any] | Array:
        """Return each ``a[i] * b[i] % prime``, which in NumPy could overflow.

        Arrays broadcast. An input of one dimension lies along `axis`, as a single spectrum does.
        """
        (x, x_shape), (y, y_shape) = self._words("a", a), self._words("b", b)
        shape = x_shape
        if x_shape != y_shape and len(x_shape) + len(y_shape) > 2:
            import numpy

            if len(x_shape) == 1:
                x_shape += (1,) * len(y_shape[axis:][1:])
            elif len(y_shape) == 1:
                y_shape += (1,) * len(x_shape[axis:][1:])
            shape = numpy.broadcast_shapes(x_shape, y_shape)
            x, y = (
                numpy.broadcast_to(numpy.reshape(words, own), shape).flatten().data
                for words, own in [(x, x_shape), (y, y_shape)]
            )
            x_shape = y_shape = shape
        self._check_length("a", x_shape, index(axis))
        self._check_length("b", y_shape, index(axis))
        self._check_out(out, shape)
        self._run(_native.Plan.mul_pointwise, x, y)
        return self._result(x, shape, [a, b], out)

    def _transform(
        self,
        method: Callable[..., None],
        name: str,
        values: Iterable[Any],
        axis: int,
        out: Array | None,
    ) -> list[Any] | Array:
        words, shape = self._words(name, values)
        self._check_length(name, shape, axis)
        self._check_out(out, shape)
        self._run(method, words, math.prod(shape[axis:][1:]))
        return self._result(words, shape, [values], out)

    def _words(self, name: str, values: Iterable[Any]) -> tuple[memoryview, Shape]:
        terms, shape = _inputs.shaped(name, values)
        return _terms.to_residues(terms, self.prime), shape

    def _check_length(self, name: str, shape: Shape, axis: int) -> None:
        if not -len(shape) <= axis < len(shape):
            raise ValueError(f"{name} has {len(shape)} dimensions, so it has no axis {axis}")
        if shape[axis] != self.length:
            has = f"{shape[axis]} terms"
            if len(shape) > 1:
                has = f"{len(shape)} dimensions, with {has} along axis {axis}"
            raise ValueError(f"{name} has {has}, but the plan is for {self.length}")

    def _check_out(self, out: Array | None, shape: Shape) -> None:
        if out is None:
            return
        if not _inputs.is_array(out):
            raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
        value_bits = 8 * out.itemsize - (out.dtype.kind == "i")
        if out.dtype.kind != "O" and (out.dtype.kind not in "iu" or self.prime > 1 << value_bits):
            raise TypeError(
                f"out has dtype {out.dtype}, which cannot hold residues modulo {self.prime}"
            )
        if out.shape != shape:
            raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
        if not out.flags.writeable:
            raise ValueError("out is read-only")

    def _run(self, method: Callable[..., None], *arguments: memoryview | int) -> None:
        """The native `method` leaves its result in its first argument."""
        try:
            native = self._idle.pop()
        except IndexError:
            native = _native.Plan(self.length, self.prime, self.root, self.negacyclic)
        try:
            method(native, *arguments)
        finally:
            self._idle.append(native)

    def _result(
        self, words: memoryview, shape: Shape, inputs: list[Iterable[Any]], out: Array | None
    ) -> list[Any] | Array:
        if out is None and len(shape) == 1:
            return _terms.from_residues(words, self.prime, any(map(_inputs.is_array, inputs)))
        import numpy

        array = numpy.reshape(_terms.from_residues(words, self.prime, as_array=True), shape)
        if out is not None:
            out[...] = array
            return out
        return (
            list(array.tolist())
            if all(isinstance(values, list | tuple) for values in inputs)
            else array
        )
