import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import ntt
from support import naive, number

GOLDILOCKS = 2**64 - 2**32 + 1


@pytest.mark.parametrize("negacyclic", [False, True])
@pytest.mark.parametrize(
    ("length", "prime"), [(1, 3), (8, 17), (128, 998_244_353), (119, 998_244_353), (96, GOLDILOCKS)]
)
def test_against_the_definition(length, prime, negacyclic):
    rng, plan = random.Random(length), ntt.Plan(length, prime, negacyclic)
    a, b = ([number(rng, rng.choice([0, 30, 64, 100])) for _ in range(length)] for _ in "ab")
    points = [pow(plan.root, 2 * k + 1 if negacyclic else k, prime) for k in range(length)]
    spectrum = [sum(x * pow(point, j, prime) for j, x in enumerate(a)) % prime for point in points]
    assert plan.forward(a) == spectrum

    whole, sign = [*naive(a, b), 0], -1 if negacyclic else 1
    wrapped = [(whole[k] + sign * whole[k + length]) % prime for k in range(length)]
    assert plan.inverse(plan.mul_pointwise(spectrum, plan.forward(b))) == wrapped


@pytest.mark.parametrize(("prime", "dtype"), [(257, numpy.int64), (GOLDILOCKS, numpy.uint64)])
def test_arrays_are_copied(prime, dtype):
    plan, data = ntt.Plan(64, prime), numpy.arange(-64, 64, dtype=">i2")[::-2]
    before, spectrum = data.tolist(), plan.forward(data)
    assert spectrum.dtype == dtype and spectrum.tolist() == plan.forward(before)
    assert plan.inverse(spectrum).tolist() == [term % prime for term in before]
    assert plan.mul_pointwise(before, data).tolist() == [term**2 % prime for term in before]
    assert data.tolist() == before


def test_a_callers_root_survives_pickling():
    plan = pickle.loads(pickle.dumps(ntt.Plan(256, 8_380_417, negacyclic=True, root=1753)))
    assert repr(plan) == "Plan(256, 8380417, negacyclic=True, root=1753)"
    assert plan.forward([0, 1] + [0] * 254)[:2] == [1753, 1753**3 % 8_380_417]


def test_threads_share_a_plan():
    plan = ntt.Plan(1 << 20, 998_244_353)
    inputs = [numpy.arange(start, start + plan.length) for start in range(8)]
    with ThreadPoolExecutor(4) as threads:
        results = threads.map(lambda data: plan.inverse(plan.forward(data)), inputs)
    assert all((result == data).all() for result, data in zip(results, inputs, strict=True))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ntt.Plan(0, 17), "length must be from 1"),
        (lambda: ntt.Plan(2**70, 17), "length must be from 1"),
        (lambda: ntt.Plan(4, -17), "prime must be from 2"),
        (lambda: ntt.Plan(4, 2**64 + 13), "prime must be from 2"),
        (lambda: ntt.Plan(4, 21), "21 is not prime"),
        (lambda: ntt.Plan(5, 17), "no root of unity of order 5"),
        (lambda: ntt.Plan(4, 17, root=16), "not a primitive root"),
        (lambda: ntt.Plan(4, 17).forward([1, 2, 3]), "3 terms, but the plan is for 4"),
        (lambda: ntt.Plan(4, 17).inverse(numpy.ones((2, 2), int)), "2 dimensions"),
    ],
)
def test_refusals_say_why(call, words):
    with pytest.raises(ValueError, match=words):
        call()
