import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pkboin.errors import InputError
from pkboin.text import amount, count, listing, parse_number, percent, told_apart


@pytest.mark.parametrize(
    ("share", "shown"),
    [
        (0, "0%"),
        (1, "100%"),
        (0.5, "50%"),
        (1 / 3, "33.3%"),
        (0.9996, "99.96%"),
        (1e-7, "<0.01%"),
        (1 - 1e-7, ">99.99%"),
    ],
)
def test_only_certainty_looks_like_it(share, shown):
    assert percent(share) == shown


def test_amounts_counts_and_lists():
    assert [amount(value) for value in (0, 0.012345, 2.5, 12345.6)] == ["0", "0.01235", "2.5", "12,346"]
    assert [count(1, "DLT"), count(1200, "DLT")] == ["1 DLT", "1,200 DLTs"]
    assert [listing("a"), listing("abc", "or"), listing("abcd", most=2)] == ["a", "a, b or c", "a, b and 2 more"]


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(0.001, 0.99), st.floats(1e-9, 0.009))
def test_different_values_look_different_and_in_order(low, gap):
    first, second = (float(shown.rstrip("%")) for shown in told_apart(low, low + gap))
    assert first < second


@pytest.mark.parametrize(
    ("text", "number"),
    [("0,25", 0.25), ("0.025", 0.025), ("0,025", 0.025), ("6 000", 6000), ("1,234.5", 1234.5), ("−1e3", -1000)],
)
def test_typed_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    ("text", "why"), [("6,500", "6500 or 6.5"), ("", "needed"), ("nan", "not a"), ("1.2.3", "not a")]
)
def test_a_typed_number_is_never_guessed(text, why):
    with pytest.raises(InputError, match=why):
        parse_number(text, decimal_comma=True)


@pytest.mark.parametrize("number", [0.025, 1.25, 1250, 6500, 1_234_567])
def test_a_printed_number_can_be_typed_back(number):
    assert parse_number(amount(number)) == number
