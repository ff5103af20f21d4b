import random

import numpy
import pytest

from ntt import polynomial
from support import naive, number

PRIMES = [257, 998_244_353, 2**61 - 1, 2**64 - 59]


def reduced(terms, prime):
    terms = [term % prime for term in terms]
    while terms and terms[-1] == 0:
        terms.pop()
    return terms


@pytest.mark.parametrize("prime", PRIMES)
@pytest.mark.parametrize("length", [1, 5, 200])
def test_against_pythons_ints(length, prime):
    rng = random.Random(length)
    f = [1 - prime] + [number(rng, rng.choice([5, 64, 100])) for _ in range(length - 1)]
    residues = [term % prime for term in f]
    assert reduced(naive(f, polynomial.inverse_series(f, length, prime))[:length], prime) == [1]

    log = polynomial.log_series(f, length, prime)
    scaled = [[k * term for k, term in enumerate(series)] for series in (log, f)]
    assert reduced(naive(f, scaled[0])[:length], prime) == reduced(scaled[1], prime)
    assert polynomial.exp_series(log, length, prime) == residues

    d = [*log, -1]
    a = [x + y for x, y in zip(naive(f, d), f + [0] * length, strict=True)]
    assert polynomial.div_rem(a, d, prime) == (reduced(f, prime), reduced(f, prime))
    assert polynomial.product(iter([f, d, [2]]), prime) == reduced(naive(naive(f, d), [2]), prime)

    points = range(-length, 0)
    values = [sum(term * pow(x, k, prime) for k, term in enumerate(f)) % prime for x in points]
    assert polynomial.evaluate(f, points, prime) == values
    assert polynomial.interpolate(points, values, prime) == residues


@pytest.mark.parametrize(("prime", "dtype"), [(7, numpy.int64), (2**64 - 59, numpy.uint64)])
def test_arrays_give_arrays(prime, dtype):
    result = polynomial.evaluate([0, 1], numpy.array([-1, 2], numpy.int8), prime)
    assert result.dtype == dtype and result.tolist() == [prime - 1, 2]
    assert polynomial.product(numpy.ones((2, 2), int), prime).tolist() == [1, 2, 1]
    assert [len(part) for part in polynomial.div_rem(numpy.array([0]), [1], prime)] == [0, 0]
    assert (polynomial.product([], prime), polynomial.product([[]], prime)) == ([1], [])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: polynomial.evaluate([1], [1], 91), ValueError, "91 is not prime"),
        (lambda: polynomial.evaluate([1], [1], 2**64), ValueError, "prime must be from 2"),
        (lambda: polynomial.div_rem([1], [7], 7), ZeroDivisionError, "divisor is 0 modulo 7"),
        (lambda: polynomial.inverse_series([0], 2, 7), ValueError, "constant term"),
        (lambda: polynomial.inverse_series([1], -1, 7), ValueError, "length must be"),
        (lambda: polynomial.inverse_series([1], 2**60, 7), MemoryError, "over the limit"),
        (lambda: polynomial.exp_series([0], 8, 7), ValueError, "at most 7"),
        (lambda: polynomial.interpolate([1, 8], [0, 0], 7), ValueError, "points 0 and 1"),
        (lambda: polynomial.interpolate([1, 2], [0], 7), ValueError, "2 points, but 1 values"),
        (lambda: polynomial.product([1, 2], 7), TypeError, "a factor must be a sequence"),
    ],
)
def test_refusals_say_why(call, error, words):
    with pytest.raises(error, match=words):
        call()
