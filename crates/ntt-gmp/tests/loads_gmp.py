"""Loads libgmp locally, as Python loads any module, and uses it before and after a fork."""

import ctypes
import os

gmp = ctypes.CDLL("libgmp.so.10", ctypes.RTLD_LOCAL)


def check_factorial(n):
    value = (ctypes.c_uint64 * 2)()
    gmp.__gmpz_init(value)
    gmp.__gmpz_fac_ui(value, ctypes.c_ulong(n))
    prime, expected = 1_000_003, 1
    for factor in range(1, n + 1):
        expected = expected * factor % prime
    assert gmp.__gmpz_fdiv_ui(value, ctypes.c_ulong(prime)) == expected
    print(n, expected, flush=True)


check_factorial(300_000)
if os.fork() == 0:
    check_factorial(400_000)
else:
    assert os.wait()[1] == 0
