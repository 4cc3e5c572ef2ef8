"""`Market` and `Prices` against the formulas that they were released with."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from riskcore.arrays import days_of
from riskcore.contracts import garman_kohlhagen
from riskcore.hedging.market import Market, quoted_or_derived
from riskcore.policy.cover import deltas
from riskcore.policy.outlay import prices_on
from riskcore.rates.curves import no_quotes
from riskcore.risk.inputs import Settings

DAY = date(2020, 12, 31)


def test_a_market_prices_a_day_between_its_months():
    terms = np.array([[30, 60], [1.3, 1.4], [0.1, 0.2], [0.01, 0.03]])
    market = Market(1.25, terms[0] / 365, *terms[1:], fee=0.001, as_of=DAY).on(date(2021, 2, 14))
    forward, volatility = (1.3 * 1.4) ** 0.5, ((0.01 * 30 + 0.04 * 60) / 2 / 45) ** 0.5
    assert isinstance(market, Market)
    assert [*market.forwards, *market.volatilities, market.home_interest] == pytest.approx(
        [forward, forward, volatility, volatility, 0.02], rel=1e-12
    )
    price = garman_kohlhagen("call", forward, forward, volatility, 45 / 365, 0.02)
    assert market.option(1, 100).premium == pytest.approx(price + 0.00125, rel=1e-12)
    assert market.carry(market.forward(0, 100)) == pytest.approx(100 * (1.001 * forward - 1.25), rel=1e-12)
    assert [each.rate for each in market.collar(0, 100, 0)] == pytest.approx([forward, forward])


def test_a_derived_market_follows_interest_parity():
    market = quoted_or_derived(Settings(DAY), 1.25, np.full(3, 0.1), home_interest=0.05, foreign_interest=0.02, fee=0.1)
    assert (type(market), market.fee, market.centres, market.home_interest) == (Market, 0.1, None, np.log1p(0.05))
    assert market.forwards == pytest.approx(1.25 * (1.05 / 1.02) ** (np.array([31, 59, 90]) / 365), rel=1e-12)


def test_prices_without_a_curve_take_a_carry_and_the_past_years_volatility():
    days = pd.date_range(end=DAY, periods=366)
    rates = pd.DataFrame({"USD": np.resize([1.25 * np.exp(0.01), 1.25], 366)}, days)
    prices, notes = prices_on(no_quotes(), rates, DAY, "USD")
    later, spread = days_of([date(2022, 12, 31)]), 0.01 * (2 * 365) ** 0.5
    assert (prices.spot, prices.curve, len(notes)) == (1.25, None, 1)
    assert replace(prices, carry=0.1).forwards(later) == pytest.approx([1.25 * 1.21])
    assert prices.spreads(later) == pytest.approx([spread])
    call = pd.DataFrame({"date": later, "kind": "call", "amount": 100.0, "rate": 1.25})
    assert deltas(call, prices) == pytest.approx([100 * norm.cdf(spread / 2)])
