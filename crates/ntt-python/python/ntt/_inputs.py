"""What counts as a sequence of integers.

Iterating over an object does not always give its terms: a table gives its column labels, a mapping
its keys, and a set some order of its own. So whatever offers itself as an array, by one of NumPy's
protocols, is read as that array.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, TypeGuard

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[Any]
    # Checked: plain ints, or one dimension of NumPy's integers.
    Terms: TypeAlias = list[int] | Array
    Shape: TypeAlias = tuple[int, ...]
    # What a user may give: integers, or sequences of those, to any depth.
    Nested: TypeAlias = Sequence[SupportsIndex] | Sequence["Nested"]

ARRAY_PROTOCOLS = ("__array__", "__array_interface__", "__array_struct__")


def is_array(value: object) -> TypeGuard[Array]:
    # NumPy is optional, and slow to import. Whoever has an array has imported it.
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, numpy.ndarray)


def terms(name: str, values: Iterable[SupportsIndex]) -> Terms:
    """The terms of the argument that is called `name`, in their order."""
    array = values if is_array(values) else _as_array(values)
    if array is not None:
        return _array_terms(name, array)
    if isinstance(values, AbstractSet) or _has_labels(values) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a sequence of integers, not {type(values).__name__}")
    return _iterated(name, values)


def shaped(name: str, values: Iterable[Any]) -> tuple[Terms, Shape]:
    """The terms of an argument of any dimension, row by row, and its shape."""
    array = values if is_array(values) else _as_array(values)
    if array is None:
        array = _nested_array(values)
        if array is not None and _has_masked_terms(values, array.ndim):
            raise ValueError(f"{name} has masked terms, which have no value")
    if array is None or array.ndim < 2:
        flat = terms(name, values if array is None else array)
        return flat, (len(flat),)
    import numpy

    # `numpy.matrix` would stay at two dimensions, and a masked array must keep its mask.
    rows = array if hasattr(array, "mask") else numpy.asarray(array)
    return _array_terms(name, rows.reshape(-1)), array.shape


def _nested_array(values: Iterable[Any]) -> Array | None:
    """The array that lists of lists stand for, if they have one shape and NumPy is there."""
    if not isinstance(values, list | tuple) or not values:
        return None
    if not isinstance(values[0], list | tuple | range) and not is_array(values[0]):
        return None
    try:
        import numpy

        array: Array = numpy.array(values, object)
    except (ImportError, ValueError):
        return None
    return array if array.ndim > 1 else None


def _has_masked_terms(values: Any, dimensions: int) -> bool:
    """Whether a row, at any depth, is an array with a masked term. NumPy drops the masks as it joins rows."""
    if is_array(values):
        return bool(sys.modules["numpy"].any(getattr(values, "mask", False)))
    return dimensions > 1 and any(_has_masked_terms(row, dimensions - 1) for row in values)


def factors(name: str, values: Iterable[SupportsIndex]) -> Iterable[SupportsIndex]:
    """The integers in an argument whose order does not matter, so that a set will do."""
    array = None if is_array(values) else _as_array(values)
    if array is not None:
        checked = _array_terms(name, array)
        return checked if isinstance(checked, list) else list(map(int, checked))
    if _has_labels(values):
        raise TypeError(f"{name} must be a collection of integers, not {type(values).__name__}")
    return values


def _has_labels(values: object) -> bool:
    """Whether it is a mapping or acts as one, by the test that `dict(values)` applies."""
    return isinstance(values, Mapping) or hasattr(values, "keys") and not _is_sequence(values)


def _is_sequence(values: object) -> bool:
    return isinstance(values, Sequence) and not isinstance(values, memoryview)


def _as_array(values: Any) -> Array | None:
    """The array that `values` stands for, or `None` if only iteration can tell its terms."""
    if type(values) in (list, tuple, range) or isinstance(values, Mapping | AbstractSet):
        return None
    if not any(hasattr(values, protocol) for protocol in ARRAY_PROTOCOLS):
        if _is_sequence(values):
            return None
        try:
            values = memoryview(values)
        except TypeError:
            return None
    try:
        import numpy

        array: Array = numpy.asanyarray(values)
    except (ImportError, TypeError):
        # A vector in a GPU's memory refuses to be converted, but can be iterated.
        if getattr(values, "ndim", 1) == 1:
            return None
        raise
    if array.ndim == 0 or array.ndim > 1 and _iterates_over_entries(values, array):
        return None
    # An empty one is often of floats, for want of a term to tell its type by.
    return array.astype(int) if array.shape == (0,) else array


def _iterates_over_entries(values: Any, array: Array) -> bool:
    """Whether a matrix acts as the flat sequence of its entries, as SymPy's vectors do."""
    if _has_labels(values):
        return False
    try:
        return [index(value) for value in values] == list(array.flat)
    except (TypeError, NotImplementedError):
        return False


def _array_terms(name: str, array: Array) -> Terms:
    import numpy

    if array.ndim != 1:
        raise ValueError(f"{name} has {array.ndim} dimensions, but must have 1")
    if array.dtype.kind not in "biuO":
        raise TypeError(f"{name} has dtype {array.dtype}, but must hold integers")
    if hasattr(array, "mask") and numpy.any(array.mask):
        raise ValueError(f"{name} has masked terms, which have no value")
    return _iterated(name, array) if array.dtype.kind == "O" else numpy.asarray(array)


def _iterated(name: str, values: Iterable[SupportsIndex]) -> list[int]:
    numpy = sys.modules.get("numpy")
    # NumPy's booleans have no `__index__`.
    boolean = None if numpy is None else numpy.bool_
    try:
        return [int(value) if type(value) is boolean else index(value) for value in values]
    except TypeError as error:
        raise TypeError(f"{name} must be a flat sequence of integers: {error}") from error
