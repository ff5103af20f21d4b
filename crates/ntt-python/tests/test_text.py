import itertools
import random
import sys

import pytest

import ntt
from ntt import _text
from support import number, outcome


def unlimited_int(text, base):
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return int(text, base)
    finally:
        sys.set_int_max_str_digits(limit)


@pytest.fixture(autouse=True)
def lowest_limit():
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(sys.int_info.str_digits_check_threshold)
    yield
    sys.set_int_max_str_digits(limit)


@pytest.mark.parametrize("base", range(2, 37))
def test_both_ways_in_every_base(base):
    rng = random.Random(base)
    sizes = [0, 1, 63, 64, 65, 1920, 1921, 2126, 2127, 5000, 40_000]
    edges = [base**digits + step for digits in (639, 640, 641) for step in (-1, 0)]
    for value in [number(rng, bits) for bits in sizes] + edges:
        text = ntt.to_str(value, base)
        assert unlimited_int(text, base) == value
        assert text == "0" or text == text.lower() and text.removeprefix("-")[0] not in "0+ "
        assert ntt.from_str(text, base) == ntt.from_str(text.upper().encode(), base) == value


def test_the_syntax_is_that_of_int(monkeypatch):
    monkeypatch.setattr(_text, "PYTHON_MAX_DIGITS", -1)
    pieces = ["", " ", "-", "+", "_", "0", "1", "9", "0x", "0B", "0o", "f", "\u0663", "\u2003"]
    texts = {"".join(parts) for parts in itertools.product(pieces, repeat=4)}
    texts |= {f"{odd}1{odd}" for odd in "\0\t\n\v\f\r\x1c\x7f\x85\xa0\xb2\u212a\ud800.,"}
    for text in sorted(texts):
        for base in (0, 2, 10, 16, 36):
            assert outcome(ntt.from_str, text, base) == outcome(int, text, base), (text, base)


def test_long_text():
    digits = "1234567890" * 500
    value = unlimited_int(digits, 10)
    assert ntt.from_str(f"\n -{'_'.join(digits)}\u2003") == -value
    assert ntt.from_str(bytearray(digits, "ascii"), 0) == value
    assert ntt.from_str("0" * 5000, 0) == 0
    for bad in (digits + "x", digits + " 1", "--" + digits, " " * 5000, b"\xff" * 5000):
        with pytest.raises(ValueError, match=r"invalid literal for int\(\) with base 10") as error:
            ntt.from_str(bad)
        assert len(str(error.value)) < 500


@pytest.mark.parametrize("base", [-2, 1, 37, 2**70])
def test_a_bad_base(base):
    for call in (lambda: ntt.to_str(5, base), lambda: ntt.from_str("1" * 1000, base)):
        with pytest.raises(ValueError, match="base must be >= 2 and <= 36"):
            call()


def test_only_text_is_parsed():
    assert outcome(ntt.from_str, 12) == outcome(ntt.from_str, "12", 10.0) == TypeError
