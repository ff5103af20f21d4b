"""Seeded operands of every shape."""


class Index:
    """An integer only by way of ``__index__``."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def number(rng, bits):
    """Of either sign: random, all ones, a power of two or sparse."""
    if bits == 0:
        return 0
    top = 1 << bits - 1
    sparse = sum({top, *(1 << rng.randrange(bits) for _ in range(5))})
    dense = top | rng.getrandbits(bits)
    return rng.choice([1, -1]) * rng.choice([dense, dense, 2 * top - 1, top, sparse])


def outcome(function, *args):
    """The result with its type, or the type of the exception."""
    try:
        result = function(*args)
    except (ArithmeticError, TypeError, ValueError) as error:
        return type(error)
    return type(result), result


def naive(a, b):
    result = [0] * (len(a) + len(b) - 1) if len(a) and len(b) else []
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] += int(x) * int(y)
    return result
