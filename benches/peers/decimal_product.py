"""Prints the product of two files of decimal digits: decimal_product.py decimal|gmpy2 A B.

Each library is imported only when it is used, because the whole process is timed.
"""

import sys


def with_decimal(a: str, b: str) -> str:
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
    return str(exact.multiply(decimal.Decimal(a), decimal.Decimal(b)))


def with_gmpy2(a: str, b: str) -> str:
    import gmpy2

    return str(gmpy2.mpz(a) * gmpy2.mpz(b))


def read(path: str) -> str:
    with open(path, encoding="ascii") as file:
        return file.read()


def main() -> None:
    library, a, b = sys.argv[1:]
    multiply = {"decimal": with_decimal, "gmpy2": with_gmpy2}[library]
    print(multiply(read(a), read(b)))


if __name__ == "__main__":
    main()
