"""Which objects are sequences of integers, and what their terms are."""

import array
import collections
import ctypes
import types

import numpy
import pandas
import pytest

import ntt

TERMS = [5, 6, 7, 8]


class Offers:
    """An array by one protocol alone. Iterating over it gives something else."""

    def __init__(self, protocol, values):
        self.values = numpy.array(values)
        setattr(self, protocol, getattr(self.values, protocol))

    def __iter__(self):
        return iter(range(len(self.values)))


class ColumnVector:
    """Two dimensions to NumPy, and flat to iteration, like a matrix of SymPy's."""

    def __array__(self, dtype=None, copy=None):
        return numpy.array([[term] for term in TERMS], dtype=object)

    def __iter__(self):
        return iter(TERMS)


class OnDevice:
    ndim = 1

    def __array__(self, dtype=None, copy=None):
        raise TypeError("copy it to the host first")

    def __iter__(self):
        return iter(TERMS)


class ActsAsMapping:
    def keys(self):
        return range(4)

    def __getitem__(self, key):
        return TERMS[key]

    def __iter__(self):
        return iter(self.keys())


SEQUENCES = {
    "Series": lambda: pandas.Series(TERMS, index=[3, 1, 2, 0]),
    "nullable Series": lambda: pandas.Series(TERMS, dtype="Int64"),
    "categorical Series": lambda: pandas.Series(TERMS, dtype="category"),
    "Series of objects": lambda: pandas.Series(TERMS, dtype=object),
    "Index": lambda: pandas.Index(TERMS),
    "__array__": lambda: Offers("__array__", TERMS),
    "__array_interface__": lambda: Offers("__array_interface__", TERMS),
    "__array_struct__": lambda: Offers("__array_struct__", TERMS),
    "ctypes": lambda: (ctypes.c_int64 * 4)(*TERMS),
    "big-endian memoryview": lambda: memoryview(numpy.array(TERMS, ">i4")),
    "column vector": ColumnVector,
    "on a device": OnDevice,
    "array": lambda: array.array("h", TERMS),
    "bytes": lambda: bytes(TERMS),
    "deque": lambda: collections.deque(TERMS),
    "range": lambda: range(5, 9),
    "generator": lambda: (term for term in TERMS),
    "values": lambda: dict(enumerate(TERMS)).values(),
}
CALLS = {
    "a": lambda terms: ntt.convolve(terms, [1, 1]),
    "b": lambda terms: ntt.convolve([1, 1], terms, 11),
    "data": lambda terms: ntt.Plan(4, 17).forward(terms),
    "spectrum": lambda terms: ntt.Plan(4, 17).inverse(terms),
    "factors": ntt.prod,
}


@pytest.mark.parametrize("make", SEQUENCES.values(), ids=SEQUENCES)
def test_a_sequence_gives_what_its_list_gives(make):
    assert ntt.convolve(make(), [1, 1]) == [5, 11, 13, 15, 8]
    for call in CALLS.values():
        result, expected = call(make()), call(TERMS)
        assert (repr(result), type(result)) == (repr(expected), type(expected))


@pytest.mark.parametrize(
    ("bad", "error", "words"),
    [
        (pandas.DataFrame(TERMS), ValueError, "2 dimensions"),
        (pandas.DataFrame([range(3)]), ValueError, "2 dimensions"),
        (Offers("__array__", [[1, 2]] * 4), ValueError, "2 dimensions"),
        (memoryview(numpy.ones((2, 2), int)), ValueError, "2 dimensions"),
        (pandas.Series([5.0, 6, 7, 8]), TypeError, "float64"),
        (pandas.Series([5, 6, 7, None], dtype="Int64"), TypeError, "integers"),
        (pandas.Series(TERMS, dtype="timedelta64[ns]"), TypeError, "timedelta64"),
        (dict.fromkeys(TERMS), TypeError, "not dict"),
        (collections.Counter(TERMS), TypeError, "not Counter"),
        (types.MappingProxyType(dict.fromkeys(TERMS)), TypeError, "not mappingproxy"),
        (ActsAsMapping(), TypeError, "not ActsAsMapping"),
    ],
)
def test_labels_are_never_taken_for_terms(bad, error, words):
    for name, call in CALLS.items():
        with pytest.raises(error, match=f"^{name} .*{words}"):
            call(bad)


@pytest.mark.parametrize("unordered", [set(TERMS), frozenset(TERMS), dict.fromkeys(TERMS).keys()])
def test_only_a_product_needs_no_order(unordered):
    assert ntt.prod(unordered) == 5 * 6 * 7 * 8
    for name in CALLS.keys() - {"factors"}:
        with pytest.raises(TypeError, match=f"^{name} must be a sequence"):
            CALLS[name](unordered)


def test_an_empty_series_has_no_terms_whatever_its_type():
    empty = pandas.Series([], dtype=float)
    assert (ntt.convolve(empty, [1]), ntt.prod(empty)) == ([], 1)
