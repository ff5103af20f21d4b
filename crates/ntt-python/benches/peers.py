"""Races the installed package against its peers, and prints the rows of a Markdown table.

Contestants take turns, each keeps its best time, and all answers are compared. Every time runs
from plain ints or NumPy arrays to the same.
"""

import argparse
import math
import random
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import flint
import gmpy2
import numpy
import scipy.signal
from numpy.typing import NDArray

import ntt

Contestants = dict[str, Callable[[], Any]]

COLUMNS = ["ntt", "Python", "gmpy2", "python-flint", "numpy.convolve", "fftconvolve"]
RACE_SECONDS = 1.0
MIN_ROUNDS = 3
MAX_PYTHON_BITS = 1 << 20
MAX_NUMPY_TERMS = 10**5


def best_times(contestants: Contestants) -> dict[str, float]:
    """One that takes seconds runs only once."""
    best = dict.fromkeys(contestants, math.inf)
    rounds, end = 0, time.perf_counter() + RACE_SECONDS
    while rounds < MIN_ROUNDS or time.perf_counter() < end:
        for name, call in contestants.items():
            if rounds == 0 or best[name] < RACE_SECONDS:
                start = time.perf_counter()
                call()
                best[name] = min(best[name], time.perf_counter() - start)
        rounds += 1
    return best


def race(title: str, contestants: Contestants) -> None:
    answers: dict[str, Any] = {}

    def record(name: str) -> None:
        answers[name] = contestants[name]()

    times = best_times({name: partial(record, name) for name in contestants})
    cells = dict.fromkeys(COLUMNS, "")
    for name, seconds in times.items():
        is_exact = numpy.all(numpy.array(answers[name], object) == answers["ntt"])
        cells[name] = f"{seconds / times['ntt']:.1f}x" + ("" if is_exact else ", wrong")
    cells["ntt"] = f"{1000 * times['ntt']:.3g} ms"
    print(f"| {title} | {' | '.join(cells.values())} |", flush=True)


def race_products(bits: int) -> None:
    a, b = random.getrandbits(bits), random.getrandbits(bits)
    contestants: Contestants = {
        "ntt": lambda: ntt.mul(a, b),
        "Python": lambda: a * b,
        "gmpy2": lambda: int(gmpy2.mpz(a) * gmpy2.mpz(b)),
        "python-flint": lambda: int(flint.fmpz(a) * flint.fmpz(b)),
    }
    race(f"`mul`, {bits:,} bits", contestants)


def race_the_rest(bits: int) -> None:
    a, other, long = (random.getrandbits(size) for size in (bits, bits, 2 * bits))
    text, exponent, factors = ntt.to_str(a), round(bits / math.log2(3)), range(1, bits // 16)
    mpz, fmpz = gmpy2.mpz, flint.fmpz
    rows: dict[str, list[Callable[[], Any]]] = {
        f"`divmod`, {2 * bits:,} by {bits:,} bits": [
            lambda: ntt.divmod(long, a),
            lambda: divmod(long, a),
            lambda: tuple(map(int, divmod(mpz(long), mpz(a)))),
            lambda: tuple(map(int, divmod(fmpz(long), fmpz(a)))),
        ],
        f"`isqrt`, {bits:,} bits": [
            lambda: ntt.isqrt(a),
            lambda: math.isqrt(a),
            lambda: int(gmpy2.isqrt(mpz(a))),
            lambda: int(fmpz(a).isqrt()),
        ],
        f"`pow` of 3, to {bits:,} bits": [
            lambda: ntt.pow(3, exponent),
            lambda: 3**exponent,
            lambda: int(mpz(3) ** exponent),
            lambda: int(fmpz(3) ** exponent),
        ],
        f"`gcd`, {bits:,} bits": [
            lambda: ntt.gcd(a, other),
            lambda: math.gcd(a, other),
            lambda: int(gmpy2.gcd(mpz(a), mpz(other))),
            lambda: int(fmpz(a).gcd(fmpz(other))),
        ],
        f"`prod` of 1 to {len(factors):,}": [lambda: ntt.prod(factors), lambda: math.prod(factors)],
        f"`to_str`, {bits:,} bits": [
            lambda: ntt.to_str(a),
            lambda: str(a),
            lambda: mpz(a).digits(),
            lambda: fmpz(a).str(),
        ],
        f"`from_str`, {bits:,} bits": [
            lambda: ntt.from_str(text),
            lambda: int(text),
            lambda: int(mpz(text)),
            lambda: int(fmpz(text)),
        ],
    }
    for title, calls in rows.items():
        contestants = dict(zip(COLUMNS, calls, strict=False))
        if bits > MAX_PYTHON_BITS:
            del contestants["Python"]
        race(title, contestants)


def random_terms(length: int, bits: int) -> NDArray[numpy.int64]:
    return numpy.random.default_rng(random.getrandbits(64)).integers(0, 1 << bits, length)


def race_convolutions(length: int, bits: int) -> None:
    a, b = random_terms(length, bits), random_terms(length, bits)
    dtype = ntt.convolve(a, b).dtype

    def by_flint() -> NDArray[Any]:
        product = flint.fmpz_poly(a.tolist()) * flint.fmpz_poly(b.tolist())
        terms = [int(term) for term in product.coeffs()]
        return numpy.array(terms + [0] * (2 * length - 1 - len(terms)), dtype)

    contestants: Contestants = {
        "ntt": lambda: ntt.convolve(a, b),
        "python-flint": by_flint,
        "fftconvolve": lambda: numpy.rint(scipy.signal.fftconvolve(a, b)),
    }
    if length <= MAX_NUMPY_TERMS:
        contestants["numpy.convolve"] = lambda: numpy.convolve(a, b)
    race(f"`convolve`, {length:,} terms of {bits} bits", contestants)


def race_filter(length: int, taps: int) -> None:
    a, b = random_terms(length, 12), random_terms(taps, 12)
    contestants: Contestants = {
        "ntt": lambda: ntt.convolve(a, b),
        "numpy.convolve": lambda: numpy.convolve(a, b),
        "fftconvolve": lambda: numpy.rint(scipy.signal.fftconvolve(a, b)),
    }
    race(f"`convolve`, {length:,} terms by {taps} taps", contestants)


def race_image(side: int, kernel_side: int) -> None:
    a, b = (random_terms(size * size, 12).reshape(size, size) for size in (side, kernel_side))
    contestants: Contestants = {
        "ntt": lambda: ntt.convolve(a, b, "same"),
        "fftconvolve": lambda: numpy.rint(scipy.signal.fftconvolve(a, b, "same")),
    }
    race(f"`convolve`, {side:,} x {side:,} by {kernel_side} x {kernel_side}, same", contestants)


def first_wrong_bits(length: int) -> None:
    """The narrowest random terms from 0 up for which each peer gets some term wrong."""
    cells = dict.fromkeys(COLUMNS, "")
    for bits in range(40, 0, -1):
        a, b = random_terms(length, bits), random_terms(length, bits)
        if length > MAX_NUMPY_TERMS and not 14 < bits < 26:
            continue
        exact = ntt.convolve(a, b)
        # NumPy sums in int64, so it is wrong just where the result does not fit that.
        if exact.dtype == object:
            cells["numpy.convolve"] = f"{bits} bits"
        elif (numpy.rint(scipy.signal.fftconvolve(a, b)).astype(numpy.int64) != exact).any():
            cells["fftconvolve"] = f"{bits} bits"
    print(f"| First wrong at {length:,} terms | {' | '.join(cells.values())} |", flush=True)


SUITES: dict[str, list[Callable[[], None]]] = {
    "mul": [partial(race_products, bits) for bits in (10**4, 10**5, 1 << 20, 1 << 24)],
    "rest": [partial(race_the_rest, 1 << 20)],
    "convolve": [
        partial(race_convolutions, length, bits)
        for length, bits in [(10**3, 12), (10**5, 12), (10**6, 12), (10**6, 20), (10**5, 40)]
    ],
    "filters": [
        partial(race_filter, length, taps) for length in (10**4, 10**6) for taps in (3, 11, 64)
    ],
    "images": [partial(race_image, 1000, 31)],
    "exactness": [partial(first_wrong_bits, length) for length in (10**3, 10**6)],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", choices=SUITES, action="append", help="by default, all")
    random.seed(1)
    sys.set_int_max_str_digits(0)
    for suite in parser.parse_args().suite or SUITES:
        for row in SUITES[suite]:
            row()


if __name__ == "__main__":
    main()
