"""Each form of call, with the type that it gives. mypy checks this file against the installed wheel."""

from collections.abc import Iterator
from typing import Any, assert_type

import numpy
from numpy.typing import NDArray

import ntt

Array = NDArray[Any]
array, plan = numpy.arange(4), ntt.Plan(4, 17)

assert_type(ntt.convolve([1], [1], "same"), list[int])
assert_type(ntt.convolve([1], [1], 7, mode="valid"), list[int])
assert_type(ntt.convolve(array, [[1]]), Array)
assert_type(ntt.correlate([1], array, mode="full"), Array)
assert_type(ntt.correlate([[1]], [[1]]), list[Any])

assert_type(plan.forward([1, 2, 3, 4]), list[int])
assert_type(plan.forward(array, axis=0), Array)
assert_type(plan.inverse([[1, 2, 3, 4]], out=array), Array)
assert_type(plan.mul_pointwise([1], array, axis=-1, out=None), Array)
assert_type(ntt.ntt([1], 17), list[int])
assert_type(ntt.intt(array, 17), Array)
assert_type(ntt.find_primes(30, 8), Iterator[int])

assert_type([ntt.pow(2, -1, 7), ntt.gcd(1, 2), ntt.iroot(8, 3), ntt.factorial(3)], list[int])
assert_type(ntt.polynomial.exp_series([0], 4, 7), list[int])
assert_type(ntt.polynomial.div_rem(array, [1], 7), tuple[Array, Array])
assert_type(ntt.polynomial.interpolate([1], array, 7), Array)
assert_type(ntt.polynomial.product([[1, 1]], 7), list[int])

assert_type(ntt.__version__ + ntt.backend(), str)
assert_type(ntt.threads(), int | None)
