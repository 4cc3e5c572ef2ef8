from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forexweb.display._digits import Digits
from forexweb.runs import bridges


def amount(cell):
    return 0 if cell.text == "about nil" else int(cell.text.translate(str.maketrans("−", "-", "$,")))


@pytest.mark.parametrize(
    ("digits", "value", "brief", "cell"),
    [
        (Digits(10_000), -14_249_000, "−$14M", "−$14,000,000"),
        (Digits(1_000_000), -14_249_000, "−$14.2M", "−$14,200,000"),
        (Digits(10_000), 996_000, "$1.0M", "$1,000,000"),
        (Digits(10_000), 386_400, "$390,000", "$390,000"),
        (Digits(10_000, error=180_000), 312_000, "$300,000", "$300,000"),
        (Digits(10_000, error=180_000), 12_000, "$0", "about nil"),
    ],
)
def test_more_paths_earn_more_digits(digits, value, brief, cell):
    assert (digits.brief(value), digits.cell(value).text, digits.cell(value).value) == (brief, cell, value)


@given(st.lists(st.floats(-1e9, 1e9), max_size=12))
def test_parts_add_up_as_printed(parts):
    *shown, total = Digits().adding_up(parts)
    assert sum(map(amount, shown)) == amount(total)
    assert [cell.value for cell in shown] == parts


def test_a_total_reads_as_it_does_on_its_own():
    cells = Digits().adding_up([8_130_000, 4_420_000, 1_690_000, 9_000])
    assert [cell.text for cell in cells] == ["$8,000,000", "$4,300,000", "$1,700,000", "about nil", "$14,000,000"]


def test_a_step_within_its_noise_is_about_nil_and_the_bridge_still_adds_up():
    steps, ends = {"spot": -1_234_000, "spend": 61_000}, {"Old": -5_040_000, "New": -6_213_000}

    def table(paths):
        return {
            each.cells[0].text: each.cells[1]
            for each in bridges.chart("", ends, steps, False, Digits(paths)).table.rows
        }

    assert [table(10_000)[step].text for step in ("Spot rates", "Spending")] == ["−$1,200,000", "about nil"]
    assert table(1_000_000)["Spending"].text == "$60,000"
    for paths in (10_000, 1_000_000):
        *walked, end = map(amount, table(paths).values())
        assert sum(walked) == end
    assert "largest step" not in bridges.in_a_sentence(-5e6, date(2021, 3, 31), -5.06e6, {"spend": -60_000})
