import pytest

from pkboin.rounding import fixed


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (85.25, 1, "85.3"),
        (100 * 1705 / 2000, 1, "85.3"),
        (0.15, 1, "0.2"),
        (1.005, 2, "1.01"),
        (-2.5, 0, "-3"),
        (-0.04, 1, "0.0"),
        (3, 2, "3.00"),
        (1e-9, 12, "0.000000001000"),
        (1e99, 0, "1" + "0" * 99),
    ],
)
def test_a_half_goes_away_from_zero_as_in_a_spreadsheet(value, decimals, text):
    assert fixed(value, decimals) == text


def test_thousands_can_be_grouped():
    assert fixed(1249.5, 0, grouped=True) == "1,250"
