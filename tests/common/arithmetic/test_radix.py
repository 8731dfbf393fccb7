import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st

from arccot_common.arithmetic.checked import measured
from arccot_common.arithmetic.products import power
from arccot_common.arithmetic.radix import DECIMAL, LEAF, Radix
from arccot_common.errors import FaultError

runs = st.tuples(st.sampled_from(["9", "0", "5", "31"]), st.integers(1, 3 * LEAF // 2))


@pytest.mark.parametrize("base", [10, 16, 2])
@given(st.lists(runs, min_size=1, max_size=8), st.sampled_from([-1, 0, 1]))
def test_conversion_is_exact_through_runs_of_nines_and_zeros(base, parts, nudge):
    text = "".join(digits * length for digits, length in parts)
    text = text.translate(str.maketrans("953", {10: "953", 16: "f83", 2: "110"}[base]))
    radix, count = Radix.of(base), len(text)
    bits = radix.precision(count)
    number = ((mpz(text, base) << bits) // mpz(base) ** count + nudge) % (mpz(1) << bits)
    expected = (number * mpz(base) ** count >> bits).digits(base).zfill(count)
    assert radix.convert(measured(number), bits, count).decode() == expected
    centred, _ = radix.begin(measured(number), bits, count, power(radix.odd, count))
    if left := count // 2:
        first, second, spelled = radix.split(centred, count, left, power(radix.odd, left), 1009)
        halves = radix.text(first.value, left) + radix.text(second.value, count - left)
        assert (halves.decode(), spelled) == (expected, mpz(expected[:left], base) % 1009)


@pytest.mark.parametrize("half", [0, 1])
def test_a_bit_flipped_halfway_is_caught(monkeypatch, half):
    def split(*arguments, split=Radix._parts):
        parts = list(split(*arguments))
        parts[half] = parts[half].bit_flip(100)
        return parts

    monkeypatch.setattr(Radix, "_parts", split)
    count = 3 * LEAF // 2
    with pytest.raises(FaultError, match="conversion to digits"):
        DECIMAL.convert(measured(mpz(9) ** count), DECIMAL.precision(count), count)
