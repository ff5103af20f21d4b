import random
import tracemalloc

import numpy
import pytest

import ntt
from ntt import _terms
from support import Index, naive, number

MODULI = [1, 2, 10, 998_244_353, 2**32 - 1, 2**32, 2**63 - 1, 2**63, 2**63 + 1, 2**64 - 59]
MODULI += [2**64, 2**64 + 1, 3**200]
DTYPES = [order + kind + size for order in "<>" for kind in "iu" for size in "1248"]


@pytest.fixture(autouse=True)
def short_chunks(monkeypatch):
    monkeypatch.setattr(_terms, "CHUNK_WORDS", 37)


def assert_array(result, expected):
    fits = all(-(2**63) <= term < 2**63 for term in expected)
    assert type(result) is numpy.ndarray and result.flags.writeable
    assert result.dtype == (numpy.int64 if fits else object)
    assert result.tolist() == expected
    assert all(type(term) is int for term in result.tolist())


@pytest.mark.parametrize("seed", range(100))
def test_lists_of_any_size_and_sign(seed):
    rng = random.Random(seed)

    def terms():
        sizes = rng.sample([0, 1, 7, 31, 32, 62, 63, 64, 65, 128, 300, 5000], rng.randint(1, 2))
        return [number(rng, rng.choice(sizes)) for _ in range(rng.choice([0, 1, 2, 5, 30, 90]))]

    a, b = terms(), terms()
    expected = naive(a, b)
    result = ntt.convolve(a, b)
    assert type(result) is list and result == expected
    assert_array(ntt.convolve(numpy.array(a, object), b), expected)
    for modulus in MODULI:
        assert ntt.convolve(a, b, modulus) == [term % modulus for term in expected]


@pytest.mark.parametrize("dtype", DTYPES)
def test_arrays_of_any_type_order_and_stride(dtype):
    rng = random.Random(dtype)

    def terms(dtype):
        limits = numpy.iinfo(dtype)
        choices = [limits.min, limits.max, 0, 1]
        values = [rng.choice([*choices, rng.randint(limits.min, limits.max)]) for _ in range(120)]
        return numpy.array(values, dtype)

    whole = terms(dtype)
    misaligned = numpy.frombuffer(b"?" + whole.tobytes(), dtype, offset=1)
    views = [whole, whole[::-3], whole.reshape(-1, 2)[:, 1], misaligned, whole[:1], whole[:0]]
    for a in [*views, numpy.broadcast_to(whole[:1], 50)]:
        before = a.copy()
        for b in (terms(rng.choice(DTYPES))[:40], [3, -1]):
            expected = naive(a, b)
            assert_array(ntt.convolve(a, b), expected)
            for modulus in MODULI:
                assert_array(ntt.convolve(b, a, modulus), [term % modulus for term in expected])
        assert (a == before).all()


def test_the_result_decides_the_dtype():
    for terms in ([2**63 - 1, -(2**63)], [2**63], [-(2**63) - 1], [2**62, 2**62]):
        assert_array(ntt.convolve(numpy.array([1]), terms), terms)
    assert_array(ntt.convolve(numpy.array([2**62, -(2**62)]), [1, 1]), [2**62, 0, -(2**62)])
    assert_array(ntt.convolve(numpy.array([2**62, 2**62]), [1, 1]), [2**62, 2**63, 2**62])
    assert_array(ntt.convolve(numpy.array([0]), [10**100]), [0])
    assert_array(ntt.convolve(numpy.array([True, True]), numpy.array([True, True])), [1, 2, 1])


@pytest.mark.parametrize("modulus", [None, 998_244_353, 2**61 - 1])
def test_long_arrays(modulus, monkeypatch):
    monkeypatch.undo()
    rng = numpy.random.default_rng(1)
    a, b = rng.integers(-(2**20), 2**20, 300_000), rng.integers(-(2**20), 2**20, 200_000)
    result = ntt.convolve(a, b, modulus)
    assert result.dtype == numpy.int64 and len(result) == 499_999
    for k in [0, 499_998, *rng.integers(0, 499_999, 30)]:
        low, high = max(0, k - len(b) + 1), min(k, len(a) - 1)
        term = int(a[low : high + 1] @ b[k - high : k - low + 1][::-1])
        assert result[k] == (term if modulus is None else term % modulus)


def test_one_huge_term_does_not_widen_the_rest():
    a = [1] * 20_000
    a[12_345] = -(3**60_000)
    tracemalloc.start()
    result = ntt.convolve([2, -1, 5], a)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result == naive(a, [2, -1, 5])
    assert peak < 10_000_000


def test_other_sequences_give_lists():
    assert ntt.convolve((1, Index(2)), range(1, 3), Index(100)) == [1, 4, 4]
    assert ntt.convolve(iter([True, numpy.int8(-128)]), [numpy.uint64(2**63)]) == [2**63, -(2**70)]


@pytest.mark.parametrize(
    ("bad", "error", "words"),
    [
        ([1, 2.0], TypeError, "'float'"),
        ([[1, 2]], TypeError, "flat sequence"),
        ("12", TypeError, "'str'"),
        (5, TypeError, "sequence of integers, not int"),
        ({1, 2}, TypeError, "not set"),
        (numpy.array([1.0]), TypeError, "dtype float64"),
        (numpy.array([1j]), TypeError, "dtype complex128"),
        (numpy.array([1], "m8[s]"), TypeError, "dtype timedelta64"),
        (numpy.array([1, 0.5], object), TypeError, "'float'"),
        (numpy.ones((2, 2), int), ValueError, "2 dimensions"),
        (numpy.array(5), ValueError, "0 dimensions"),
        (numpy.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
    ],
)
def test_refusals_say_why(bad, error, words):
    for modulus in (None, 7):
        with pytest.raises(error, match=f"^a .*{words}"):
            ntt.convolve(bad, [1], modulus)
        with pytest.raises(error, match=f"^b .*{words}"):
            ntt.convolve([], bad, modulus)


def test_a_bad_modulus():
    for modulus in (0, -7):
        with pytest.raises(ValueError, match="at least 1"):
            ntt.convolve([1], [1], modulus)
    with pytest.raises(TypeError, match="'float'"):
        ntt.convolve([1], [1], 1e9 + 7)
