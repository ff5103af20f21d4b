"""Between ints and text, without Python's limit on the digits."""

import unicodedata
from operator import index
from typing import SupportsIndex

from . import _native
from ._limbs import from_limbs, to_limbs

# Python converts this many digits quickly, and whatever its limit is set to.
PYTHON_MAX_DIGITS = 640

PREFIX_BASES = {"0b": 2, "0o": 8, "0x": 16}
ASCII_SPACES = " \t\n\r\v\f"


def to_str(a: SupportsIndex, base: SupportsIndex = 10) -> str:
    """Return the digits of `a` in a `base` from 2 to 36: in lower case, after a ``-`` if negative.

    `sys.set_int_max_str_digits` does not apply.

    >>> to_str(-255, 16)
    '-ff'
    """
    a, base = index(a), index(base)
    if not 2 <= base <= 36:
        raise ValueError("to_str() base must be >= 2 and <= 36")
    if base == 10 and a.bit_length() <= 3 * PYTHON_MAX_DIGITS:
        return str(a)
    digits = _native.to_digits(to_limbs(a), base)
    return "-" + digits if a < 0 else digits


def from_str(text: str | bytes | bytearray, base: SupportsIndex = 10) -> int:
    """Return ``int(text, base)``, to which `sys.set_int_max_str_digits` does not apply.

    It takes what `int` takes: spaces around, a sign, a prefix, underscores between digits, and
    any script's digits. With a `base` of 0, the prefix decides. Other text raises `ValueError`.

    >>> from_str(" -0xff_ff ", 0)
    -65535
    """
    if not isinstance(text, str | bytes | bytearray):
        raise TypeError(f"from_str() takes str, bytes or bytearray, not {type(text).__name__}")
    base = index(base)
    # `int` also has the words for a bad base.
    if len(text) <= PYTHON_MAX_DIGITS or not (base == 0 or 2 <= base <= 36):
        return int(text, base)
    try:
        return _parse(_to_ascii(text) if isinstance(text, str) else text.decode("ascii"), base)
    except ValueError as cause:
        start = repr(text[:100])
        raise ValueError(f"invalid literal for int() with base {base}: {start}...") from cause


def _to_ascii(text: str) -> str:
    if text.isascii():
        return text
    foreign = (char for char in set(text) if not char.isascii())
    return text.translate(
        {ord(char): " " if char.isspace() else str(unicodedata.decimal(char)) for char in foreign}
    )


def _parse(text: str, base: int) -> int:
    digits = text.strip(ASCII_SPACES)
    is_negative = digits.startswith("-")
    if digits.startswith(("-", "+")):
        digits = digits[1:]

    prefix_base = PREFIX_BASES.get(digits[:2].lower())
    if prefix_base is not None and base in (0, prefix_base):
        digits, base = digits[2:].removeprefix("_"), prefix_base
    elif base == 0 and digits.startswith("0") and digits.strip("0_"):
        raise ValueError("with base 0, only zero may start with a 0")

    if "_" in digits:
        if digits.startswith("_") or digits.endswith("_") or "__" in digits:
            raise ValueError("an underscore must stand between two digits")
        digits = digits.replace("_", "")
    return from_limbs(_native.from_digits(digits, base or 10), is_negative)
