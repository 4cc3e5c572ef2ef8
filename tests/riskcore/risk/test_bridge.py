"""Steps always add up, since each starts where the last ended. So each is tested on a case where it alone moves."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import total
from riskcore.risk._statements.bridge import bridge
from riskcore.risk.inputs import Settings
from tests.riskcore.plans import planned, run, with_margin

OLD = Settings(date(2020, 12, 31), paths=4000, settlement="dated")
NEW = replace(OLD, as_of=date(2021, 3, 31))
MONTHS = [f"2021-{month:02}-15" for month in range(1, 10)]


def steps_between(old_books, new_books, old=OLD, new=OLD):
    """The steps, and the whole change as the two runs give it."""
    before, after = run(old_books, old), run(new_books, new)
    start, end = (value_at_risk(total(each), each.settings.confidence) for each in (before, after))
    return bridge(before.models, old, start, after), end - start


def rougher(books):
    """The same last rate, reached by moves half as large again."""
    return replace(books, rates=books.rates**1.5 / books.rates.loc["2020-12-31"] ** 0.5)


def hedged(books, days, amount=1e6):
    return replace(
        books, hedges=planned(books, hedges=[(day, "A", "USD", "forward", amount, 1.27, 0) for day in days]).hedges
    )


@pytest.mark.parametrize("settlement", ["dated", "end"])
@pytest.mark.parametrize(
    ("step", "change"),
    [
        ("spot", lambda books: with_margin(replace(books, rates=books.rates * 1.05), 0.01)),
        ("volatility", lambda books: with_margin(rougher(books), 0.01)),
        ("spend", lambda books: with_margin(replace(books, foreign=books.foreign * 2), 0.01)),
        ("budget", lambda books: replace(books, budget=books.budget * 0.95)),
        ("hedges", lambda books: hedged(books, MONTHS[:3])),
    ],
)
def test_a_single_change_is_laid_at_its_own_step_and_no_other(books, settlement, step, change):
    books, settings = with_margin(books, 0.01), replace(OLD, settlement=settlement)
    steps, moved = steps_between(books, change(books), settings, settings)
    assert steps == pytest.approx(dict.fromkeys(steps, 0) | {step: moved}, abs=0.002 * abs(moved))


@pytest.mark.parametrize(
    ("step", "margin", "settings"), [("margin", 0.03, OLD), ("settings", 0.01, replace(OLD, months=6, confidence=0.99))]
)
def test_so_are_new_banking_terms_and_new_settings(books, step, margin, settings):
    steps, moved = steps_between(with_margin(books, 0.01), with_margin(books, margin), new=settings)
    assert steps == pytest.approx(dict.fromkeys(steps, 0) | {step: moved}, abs=0.002 * abs(moved))


@pytest.mark.parametrize("settlement", ["dated", "end"])
@pytest.mark.parametrize("months", [3, 6])
@pytest.mark.parametrize("plan", [True, False])
def test_hedges_that_expire_are_not_blamed_on_spending(books, settlement, months, plan):
    books = with_margin(replace(books, foreign=books.foreign[[("A", "USD")]]), 0)
    books = planned(books, *((day, "A", "USD", 1e6, "") for day in MONTHS)) if plan else books
    old, new = (replace(each, settlement=settlement, months=months) for each in (OLD, NEW))
    steps, _ = steps_between(*[hedged(books, MONTHS[:months])] * 2, old, new)
    assert steps["hedges"] < -1e4
    assert abs(steps["spend"]) < 0.1 * abs(steps["hedges"])


@pytest.mark.parametrize("settlement", ["dated", "end"])
def test_a_currency_that_leaves_is_not_blamed_on_volatility(books, settlement):
    books = replace(books, rates=books.rates.assign(EUR=books.rates["USD"] * 1.2 * np.exp(books.rates["EUR"] / 50)))
    dollars, euros = ("2021-03-15", "A", "USD", 1e8, ""), ("2021-03-15", "A", "EUR", -8e7, "")
    settings = replace(OLD, settlement=settlement)
    steps, moved = steps_between(planned(books, dollars, euros), planned(books, dollars), settings, settings)
    assert steps == pytest.approx(dict.fromkeys(steps, 0) | {"spend": moved}, abs=0.002 * abs(moved))
