"""Modes, correlation and more dimensions, against NumPy and SciPy."""

import random
import tracemalloc

import numpy
import pandas
import pytest
import scipy.signal

import ntt
from support import naive, number

MODES = ["full", "same", "valid"]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["convolve", "correlate"])
def test_one_dimension_is_numpys(name, mode):
    rng, ours, theirs = numpy.random.default_rng(1), getattr(ntt, name), getattr(numpy, name)
    lengths = [1, 2, 3, 4, 7, 64, 301, 1000]
    for m, n in [(m, n) for m in lengths for n in lengths]:
        a, b = rng.integers(-(2**25), 2**25, m), rng.integers(-(2**25), 2**25, n)
        expected = theirs(a, b, mode)
        result = ours(a, b, mode)
        assert result.dtype == numpy.int64 and result.tolist() == expected.tolist()
        assert ours(a.tolist(), b.tolist(), mode=mode) == expected.tolist()
        for modulus in (998_244_353, 2**64 + 13):
            assert ours(a, b, modulus, mode=mode).tolist() == [int(x) % modulus for x in expected]
        for scale in (2**20, 2**200, 2**600) if m + n < 400 else ():
            assert ours(a.astype(object) * scale, b, mode).tolist() == [
                int(x) * scale for x in expected
            ]
    assert ours([1, 2, 3], [1, 5]) == theirs([1, 2, 3], [1, 5]).tolist()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("name", ["convolve", "correlate"])
def test_more_dimensions_are_scipys(name, mode):
    rng, ours, theirs = numpy.random.default_rng(2), getattr(ntt, name), getattr(scipy.signal, name)
    for _ in range(120):
        dimensions = rng.integers(2, 5)
        shapes = rng.integers(1, 24 // dimensions, (2, dimensions))
        a, b = (rng.integers(-1000, 1000, shape) for shape in shapes)
        try:
            expected = theirs(a, b, mode, method="direct")
        except ValueError:
            with pytest.raises(ValueError, match="must hold the other"):
                ours(a, b, mode)
            continue
        result = ours(numpy.asfortranarray(a).astype(">i2"), b, mode)
        assert result.dtype == numpy.int64 and numpy.array_equal(result, expected)
        assert ours(a.tolist(), b.tolist(), mode) == expected.tolist()
        assert numpy.array_equal(ours(a, b, 97, mode=mode), expected % 97)
        wide = ours(a.astype(object) << 70, b, mode)
        assert numpy.array_equal(wide, expected.astype(object) << 70)


@pytest.mark.parametrize("mode", MODES)
def test_a_short_filter_goes_in_pieces(mode):
    a = numpy.random.default_rng(3).integers(-(2**40), 2**40, 50_000)
    for b in ([7], [1, -2, 3, 4], range(32)):
        expected = numpy.convolve(a, b, mode)
        assert numpy.array_equal(ntt.convolve(b, a, mode), expected)
        assert numpy.array_equal(ntt.convolve(a, b, 101, mode=mode), expected % 101)
    a[45_000] = 2**62
    assert ntt.convolve(a, [4], mode).tolist() == [4 * term for term in a.tolist()]


def test_only_what_reaches_the_window_is_padded():
    column = numpy.arange(10**5).reshape(-1, 1)
    assert numpy.array_equal(ntt.convolve(column, column.T, "same"), column * 49_999)


def test_terms_of_about_one_width_stay_in_one_group():
    rng = random.Random(1)
    assert len(ntt._uneven._groups([rng.getrandbits(2048) for _ in range(100)])) == 1


def test_the_window_decides_the_dtype():
    a = numpy.array([[2**62, 1, 2**62], [2**62, 1, 2**62]])
    assert ntt.convolve(a, [[3, 0, 3]]).dtype == object
    middle = ntt.convolve(a, [[0, 3, 0]], "valid")
    assert middle.dtype == numpy.int64 and middle.tolist() == [[3], [3]]


def test_tables_booleans_and_empty_arrays():
    table = pandas.DataFrame([[1, 2], [3, 4]])
    assert ntt.convolve(table, [[1, 1]]).tolist() == [[1, 3, 2], [3, 7, 4]]
    assert ntt.convolve([numpy.True_, numpy.False_, 2], [numpy.True_] * 2) == [1, 1, 2, 2]
    assert ntt.convolve(numpy.ones((0, 3), int), table).size == 0
    assert ntt.convolve([], [1, 2], "same") == []


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ntt.convolve([1], [1], "middle"), ValueError, "'middle'"),
        (lambda: ntt.convolve([1], [1], "same", mode="valid"), TypeError, "twice"),
        (lambda: ntt.convolve([[[1]]], [[1]]), ValueError, "3 dimensions"),
        (lambda: ntt.convolve([[1, 2], [3]], [[1]]), TypeError, "flat sequence"),
        (lambda: ntt.correlate([[1.5]], [[1]]), TypeError, "'float'"),
        (lambda: ntt.convolve(numpy.ma.array([[1]], mask=True), [[1]]), ValueError, "masked"),
        (lambda: ntt.convolve([numpy.ma.array([1], mask=True)], [[1]]), ValueError, "masked"),
    ],
)
def test_refusals_say_why(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("seed", range(40))
def test_wide_terms_in_clusters_and_at_strides(seed):
    rng = random.Random(seed)

    def terms():
        result, step = [0] * rng.randint(1, 500), rng.choice([1, 1, 3, 40])
        for _ in range(rng.randint(1, 3)):
            start, bits = rng.randrange(len(result)), rng.choice([3, 64, 511, 513, 2100, 9000])
            for index in range(start, len(result), step)[: rng.choice([1, 5, 120])]:
                result[index] = number(rng, bits)
        return result

    a, b = terms(), terms()
    whole, short, long = naive(a, b), min(len(a), len(b)), max(len(a), len(b))
    assert ntt.convolve(a, b) == whole
    assert ntt.convolve(a, b, "valid") == whole[short - 1 : long]


WIDE = 10**20_000


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ({0: WIDE, 30_000: 0}, {0: 1, 30_000: 1}),
        ({0: WIDE}, {0: 1, 30_000: 1}),
        ({0: WIDE, 30_000: -WIDE}, {9: WIDE, 10_000: 1, 30_000: 7}),
        (dict.fromkeys([*range(40), *range(30_000, 30_040)], WIDE), dict.fromkeys(range(40), 3)),
        (dict.fromkeys(range(0, 30_000, 600), WIDE), dict.fromkeys(range(0, 30_000, 600), 3)),
    ],
    ids=["one of each", "a scalar", "both wide", "clusters", "strides"],
)
def test_a_few_wide_terms_cost_what_they_reach(a, b):
    x, y = ([terms.get(index, 0) for index in range(max(terms) + 1)] for terms in (a, b))
    expected = [0] * (len(x) + len(y) - 1)
    for i, j in [(i, j) for i in a for j in b]:
        expected[i + j] += a[i] * b[j]
    tracemalloc.start()
    result = ntt.convolve(x, y)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result == expected and peak < 10_000_000
