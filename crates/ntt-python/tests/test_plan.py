import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
import sympy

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


@pytest.mark.parametrize("prime", [769, GOLDILOCKS])
@pytest.mark.parametrize("shape", [(3, 64), (64, 5), (2, 12, 33), (6, 1, 4, 2), (0, 4)])
def test_any_axis_is_its_lines_one_by_one(shape, prime):
    data = numpy.random.default_rng(1).integers(-(2**63), 2**63, shape[::-1]).T
    for axis in [
        axis for axis in range(-len(shape), len(shape)) if shape[axis] and 768 % shape[axis] == 0
    ]:
        plan, lines = ntt.Plan(shape[axis], prime), numpy.moveaxis(data, axis, -1)
        spectrum = plan.forward(data, axis)
        expected = [plan.forward(line) for line in lines.reshape(-1, plan.length).tolist()]
        assert spectrum.shape == shape
        assert numpy.moveaxis(spectrum, axis, -1).reshape(-1, plan.length).tolist() == expected
        assert plan.inverse(spectrum, axis=axis, out=spectrum) is spectrum
        assert spectrum.tolist() == (data.astype(object) % prime).tolist()
        products = plan.mul_pointwise(data, data[:1], axis)
        assert products.tolist() == (data.astype(object) * data[:1].astype(object) % prime).tolist()


def test_one_spectrum_lies_along_the_axis():
    plan, ones = ntt.Plan(2, 17), numpy.ones((2, 2), int)
    assert plan.mul_pointwise(ones, [3, 5], axis=0).tolist() == [[3, 3], [5, 5]]
    assert plan.mul_pointwise([3, 5], ones).tolist() == [[3, 5], [3, 5]]


def test_nested_lists_and_any_output():
    plan, out = ntt.Plan(2, 17), numpy.zeros((2, 4), ">u2")
    assert plan.forward([[1, 2], [3, 4]], axis=0) == [[4, 6], [15, 15]]
    plan.forward([[1, 2], [3, 4]], out=out[:, ::-2])
    assert out.tolist() == [[0, 16, 0, 3], [0, 16, 0, 7]]


@pytest.mark.parametrize("prime", [769, 998_244_353, GOLDILOCKS])
def test_one_call_transforms_are_sympys(prime):
    rng = random.Random(prime)
    for length in (0, 1, 2, 3, 8, 100, 256):
        terms = [number(rng, rng.choice([10, 62])) for _ in range(length)]
        for ours, theirs in [(ntt.ntt, sympy.ntt), (ntt.intt, sympy.intt)]:
            expected = theirs(terms, prime)
            assert ours(terms, prime) == ours(numpy.array(terms, int), prime).tolist() == expected
            assert ours(numpy.array(terms, object), prime).tolist() == expected


def test_the_search_for_primes():
    expected = [prime for prime in sympy.primerange(2**13, 2**14) if prime % 192 == 1]
    assert list(ntt.find_primes(14, 96)) == expected[::-1]
    assert next(ntt.find_primes(64, 2**31)) == GOLDILOCKS and not list(ntt.find_primes(8, 2**20))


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
        (lambda: ntt.Plan(2, 17).forward([1, 2], axis=1), "no axis 1"),
        (lambda: ntt.Plan(2, 17).forward([1, 2], out=numpy.ones(3, int)), "out has shape"),
        (lambda: ntt.Plan(2, 17).forward([1, 2], out=numpy.broadcast_to(1, 2)), "read-only"),
        (lambda: ntt.Plan(2, 17).mul_pointwise([1, 2], [1]), "b has 1 terms"),
        (lambda: ntt.ntt([1] * 5, 13), "no root of unity of order 8"),
        (lambda: ntt.find_primes(65, 4), "2 to 64 bits"),
    ],
)
def test_refusals_say_why(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("out", [[0, 0], numpy.zeros(2), numpy.zeros(2, numpy.uint8)], ids=repr)
def test_an_output_must_hold_every_residue(out):
    with pytest.raises(TypeError, match="^out "):
        ntt.Plan(2, 257).forward([1, 2], out=out)
