import enum
import math
import operator
import random

import numpy
import pytest

import ntt
from ntt import _integers, _number_theory
from support import Index, number, outcome

BITS = [0, 1, 2, 30, 63, 64, 65, 127, 128, 399, 400, 1999, 2000, 2001, 4096, 10_000, 70_000]


@pytest.fixture(params=["as shipped", "never handing over"])
def rng(request, monkeypatch):
    if request.param == "never handing over":
        for name in vars(_integers):
            if name.endswith("_MIN_BITS"):
                monkeypatch.setattr(_integers, name, 0)
        monkeypatch.setattr(_number_theory, "POWER_MIN_BITS", 0)
    return random.Random(request.node.name)


def test_products_and_division(rng):
    for a_bits in BITS:
        for b_bits in BITS:
            for _ in range(4):
                a, b = number(rng, a_bits), number(rng, b_bits)
                assert outcome(ntt.mul, a, b) == (int, a * b)
                for dividend in (a, a * b, a * b - 1):
                    if dividend.bit_length() < 30_000 or rng.random() < 0.2:
                        assert outcome(ntt.divmod, dividend, b) == outcome(divmod, dividend, b)
        assert ntt.mul(a, a) == a * a


def test_roots(rng):
    for bits in BITS:
        for _ in range(4):
            a = number(rng, bits)
            for value in (a, a * a, a * a - 1):
                assert outcome(ntt.isqrt, value) == outcome(math.isqrt, value)


def test_powers(rng):
    for bits in BITS:
        for e in (0, 1, 2, 3, 8, 77, 1000, 20_001):
            if bits * e < 300_000:
                a = number(rng, bits)
                assert outcome(ntt.pow, a, e) == (int, a**e)
                assert outcome(ntt.pow, -a, e) == (int, (-a) ** e)


def test_products_of_many(rng):
    for count in (0, 1, 2, 3, 10, 100):
        for sizes in (BITS[:9], BITS[1:9], BITS[1:-2], BITS[:-2]):
            factors = [number(rng, rng.choice(sizes)) for _ in range(count)]
            assert outcome(ntt.prod, iter(factors)) == (int, math.prod(factors))
    assert ntt.prod(range(1, 20_001)) == math.factorial(20_000)


def test_sizes_that_take_a_thread_of_their_own():
    rng, prime = random.Random(24), 2**64 - 59
    a, b = -rng.getrandbits(1 << 24), rng.getrandbits(1 << 23)
    product = ntt.mul(a, b)
    assert product % prime == (a % prime) * (b % prime) % prime
    assert ntt.divmod(product + 5, b) == (a, 5)
    assert ntt.isqrt(ntt.pow(b, 2) - 1) == b - 1
    assert ntt.from_str(ntt.to_str(a)) == a


def test_exponents_at_the_extremes():
    assert [ntt.pow(a, 10**30 + 1) for a in (-1, 0, 1)] == [-1, 0, 1]
    for e in (2**50, 2**64 - 1, 2**64, 10**30):
        for a in (2, -3, 10**1000):
            with pytest.raises(MemoryError):
                ntt.pow(a, e)
    with pytest.raises(ZeroDivisionError):
        ntt.pow(0, -1)
    with pytest.raises(ValueError, match="exponent is negative"):
        ntt.pow(2, -1)


class Liar(int):
    def __mul__(self, other):
        return "no"

    def bit_length(self):
        return 0


@pytest.mark.parametrize(
    "value",
    [True, numpy.int8(-128), numpy.uint64(2**64 - 1), enum.IntEnum("E", "x y").y, Liar(7**5000)]
    + [Index(-(7**5000))],
    ids=lambda value: type(value).__name__,
)
def test_anything_with_an_index_gives_plain_ints(value):
    plain = operator.index(value)
    assert outcome(ntt.mul, value, value) == (int, plain * plain)
    assert [type(part) for part in ntt.divmod(value, value)] == [int, int]
    assert outcome(ntt.isqrt, value) == outcome(math.isqrt, plain)
    assert outcome(ntt.pow, value, Index(1)) == (int, plain)
    assert outcome(ntt.prod, [value]) == (int, plain)
    assert ntt.to_str(value, Index(16)) == f"{plain:x}"


@pytest.mark.parametrize("value", [2.0, "2", None, [2], numpy.float64(2)], ids=repr)
def test_anything_else_is_a_type_error(value):
    for function in (ntt.mul, ntt.divmod, ntt.pow, ntt.to_str):
        assert outcome(function, value, 2) == outcome(function, 2, value) == TypeError
    assert outcome(ntt.isqrt, value) == outcome(ntt.prod, [0, value]) == TypeError
