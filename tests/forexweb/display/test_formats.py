import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from forexweb.display import formats


@pytest.mark.parametrize(
    ("write", "value", "english", "french"),
    [
        (formats.money, -1_005_811, "−$1,005,811", "−1 005 811 $"),
        (formats.money, -0.2, "$0", "0 $"),
        (formats.brief, 14_249_000, "$14.2M", "14,2 M$"),
        (formats.brief, -999_600, "−$1.00M", "−1,00 M$"),
        (formats.brief, 1_234_000_000, "$1.23B", "1,23 G$"),
        (formats.brief, 45_678, "$45,700", "45 700 $"),
        (formats.rate, 1.0139, "1.0139", "1,0139"),
        (formats.rate, 0.000086, "0.00008600", "0,00008600"),
        (formats.percent, 0.05, "5%", "5 %"),
        (formats.month, "2008-04", "Apr 2008", "avr. 2008"),
        (formats.day, "2021-03-31", "March 31, 2021", "31 mars 2021"),
    ],
)
def test_figures_follow_the_readers_language(write, value, english, french):
    assert write(value) == english
    with translation.override("fr"):
        assert write(value).replace(formats.NO_BREAK, " ") == french


@given(st.lists(st.floats(-1e9, 1e9), max_size=12))
def test_rounded_parts_add_up_to_their_rounded_total(values):
    parts = formats.rounded_parts(values, 1000)
    assert sum(parts) == formats.rounded(sum(values), 1000)
    assert all(abs(part - value) <= 1000 for part, value in zip(parts, values, strict=True))
