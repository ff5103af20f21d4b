import importlib.metadata
import math
import random

import pytest

import ntt
from ntt import _number_theory
from support import number, outcome

BITS = [0, 1, 2, 63, 64, 65, 79, 80, 128, 1399, 1400, 2000, 7000]


@pytest.fixture(params=["as shipped", "never handing over"])
def rng(request, monkeypatch):
    if request.param == "never handing over":
        for name in vars(_number_theory):
            if "_MIN_" in name:
                monkeypatch.setattr(_number_theory, name, 0)
    return random.Random(request.node.name)


def test_modular_powers_follow_pythons_rules(rng):
    for bits in BITS:
        for _ in range(25):
            a, modulus = number(rng, rng.choice(BITS)), number(rng, bits)
            e = number(rng, rng.choice([0, 1, 2, 7, 70]))
            assert outcome(ntt.pow, a, e, modulus) == outcome(pow, a, e, modulus)
    with pytest.raises(ValueError, match="no inverse"):
        ntt.pow(6, -1, 3**500)
    assert ntt.pow(a=2, e=5, modulus=None) == 32


def test_common_divisors(rng):
    for a_bits in [*BITS, 40_000]:
        for b_bits in [*BITS, 40_000]:
            common = number(rng, rng.choice([1, 1, 50, 3000]))
            a, b = common * number(rng, a_bits), common * number(rng, b_bits)
            assert outcome(ntt.gcd, a, b) == (int, math.gcd(a, b))
    assert [ntt.gcd(), ntt.gcd(-4), ntt.gcd(60, 90, 20, 45)] == [0, 4, 5]


def test_roots_of_powers_and_their_neighbours(rng):
    for bits in BITS:
        for n in (1, 2, 3, 7, 64):
            root = abs(number(rng, bits))
            assert ntt.iroot(root**n, n) == ntt.iroot((root + 1) ** n - 1, n) == root
    assert [ntt.iroot(a, 10**30) for a in (0, 1, 10**30)] == [0, 1, 1]
    assert outcome(ntt.iroot, -8, 3) == outcome(ntt.iroot, 8, 0) == ValueError


def test_counting(rng):
    for n in (-1, 0, 1, 20, 21, 149, 150, 400, 5000):
        assert outcome(ntt.factorial, n) == outcome(math.factorial, n)
        for k in (-1, 0, 1, n // 2, n - 1, n + 1, rng.randint(0, 400)):
            assert outcome(ntt.comb, n, k) == outcome(math.comb, n, k)
    assert ntt.comb(2**64, 301) == math.comb(2**64, 301)
    for n in (2**45, 10**30):
        with pytest.raises(MemoryError):
            ntt.factorial(n)


def test_a_star_import_breaks_no_built_in():
    names = {}
    exec("import ntt\nfrom ntt import *", names)  # noqa: S102
    for call in ("pow(2, -1)", "pow(base=3, exp=-1, mod=7)", "pow(2, 9, 5)", "divmod(-7, 2)"):
        assert eval(call, names) == eval(call)
    assert names["ntt"] is ntt


def test_the_version_the_back_end_and_threads():
    assert ntt.__version__ == importlib.metadata.version("ntt-exact")
    assert ntt.backend() in ("avx512", "avx2", "neon", "scalar")
    a = (1 << 10**7) - 1
    try:
        ntt.set_threads(1)
        assert ntt.threads() == 1 and ntt.mul(a, a) == (a << 10**7) - a
    finally:
        ntt.set_threads(None)
    assert ntt.threads() is None and outcome(ntt.set_threads, -1) == ValueError
