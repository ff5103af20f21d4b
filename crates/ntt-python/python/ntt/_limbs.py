"""Between ints and the 64-bit limbs that the native module works on."""

from ._native import Limbs


def to_limbs(value: int) -> bytes:
    """The limbs of ``abs(value)``."""
    return abs(value).to_bytes((value.bit_length() + 63) // 64 * 8, "little")


def from_limbs(limbs: Limbs, is_negative: bool = False) -> int:
    # `from_bytes` would make this copy itself, but handle no signal between the two steps.
    magnitude = int.from_bytes(bytes(limbs), "little")
    return -magnitude if is_negative else magnitude
