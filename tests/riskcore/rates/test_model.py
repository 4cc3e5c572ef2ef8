from datetime import date

import numpy as np
import pandas as pd
import pytest

from forexweb.demo.rates import ecb_rates
from riskcore import Refusal, fit_rates
from riskcore.rates.garch import log_returns

# Desmier, DRDC CORA TM 2009-04: USD, GBP and EUR, April to July 2008.
PUBLISHED_5TH = [[0.9705, 0.9485, 0.9310, 0.9166], [1.9340, 1.8962, 1.8699, 1.8490], [1.5351, 1.5001, 1.4726, 1.4536]]
PUBLISHED_95TH = [[1.0881, 1.1138, 1.1341, 1.1502], [2.1591, 2.2088, 2.2458, 2.2796], [1.7191, 1.7537, 1.7829, 1.8052]]


def month_correlation(model):
    return np.corrcoef(np.log(model.simulate(1, 50_000, seed=1)[:, 0]))


def test_classic_reproduces_the_published_percentiles_and_coefficients(fed):
    model = fit_rates(fed.loc[:"2008-03-31"], method="classic")
    percentiles = np.percentile(model.simulate(months=4, paths=10_000, seed=1), [5, 95], axis=2)
    np.testing.assert_allclose(percentiles, [PUBLISHED_5TH, PUBLISHED_95TH], rtol=0.02)
    usd = model.fits[0]
    assert (usd.alpha, usd.beta, usd.degrees_of_freedom) == pytest.approx((0.0513, 0.949, 8.15), rel=0.03)


@pytest.mark.parametrize("as_of", [date(2008, 10, 31), date(2016, 6, 30), date(2021, 3, 31)])
def test_calibrated_keeps_the_mean_rate_at_the_spot(as_of):
    model = fit_rates(ecb_rates(["USD", "GBP", "EUR"]), as_of=as_of)
    means = model.simulate(months=12, paths=200_000, seed=1).mean(axis=2, dtype=float)
    assert np.abs(means / model.spots[:, None] - 1).max() < 0.003


def test_currencies_move_together_as_they_did(ecb, model):
    np.testing.assert_allclose(month_correlation(model), np.log(ecb).diff().corr(), atol=0.06)


def test_a_short_history_changes_no_other_currency_and_keeps_its_ties(ecb):
    short = ecb.assign(EUR=ecb.EUR.loc["2018":])
    model = fit_rates(short)
    assert np.array_equal(model.simulate(3, 2000, seed=1)[:2], fit_rates(ecb[["USD", "GBP"]]).simulate(3, 2000, seed=1))
    seen = np.log(short.dropna()).diff().corr()
    assert month_correlation(model)[1, 2] == pytest.approx(seen.loc["GBP", "EUR"], abs=0.08)
    alone = fit_rates(short[["EUR"]].dropna()).simulate(3, 100_000, seed=1)[0]
    together = model.simulate(3, 100_000, seed=1)[2]
    np.testing.assert_allclose(np.percentile(together, [5, 95], axis=1), np.percentile(alone, [5, 95], axis=1), 0.002)


def test_the_average_of_a_month_spreads_as_a_third_of_it(model):
    end, average = (model.simulate(1, 100_000, seed=1, settlement=rule)[0, 0] for rule in ("end", "average"))
    days = model.trading_days(1)[0]
    assert average.var() / end.var() == pytest.approx((days + 1) * (2 * days + 1) / (6 * days**2), rel=0.05)


def test_a_year_has_the_trading_days_that_the_history_shows(ecb, model):
    assert model.trading_days(12).sum() == pytest.approx(len(ecb.loc["2019"]), abs=6)


def test_a_return_across_more_than_a_week_is_dropped():
    rates = pd.Series([1.0, 2.0, 4.0, 16.0], pd.to_datetime(["2020-01-01", "2020-01-08", "2020-01-16", "2020-01-17"]))
    assert list(log_returns(rates)) == pytest.approx([np.log(2), np.log(4)])


def test_nothing_after_the_as_of_date_is_read(ecb):
    cut = fit_rates(ecb.loc[:"2019-12-31"]).simulate(2, 500, seed=1)
    assert np.array_equal(fit_rates(ecb, as_of=date(2019, 12, 31)).simulate(2, 500, seed=1), cut)


@pytest.mark.parametrize("step", [0, 0.0001])
def test_a_peg_makes_an_estimated_model_fall_back_with_a_note(ecb, step):
    model = fit_rates(ecb[["USD"]].assign(PEG=0.35 + step * (np.arange(len(ecb)) // 400 % 2)), version=2)
    assert "PEG" in str(model.notes[0])
    np.testing.assert_allclose(model.simulate(12, 2000, seed=1)[1], 0.35, rtol=0.03)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda gbp: gbp.tail(200), "GBP has 199 daily changes"),
        (lambda gbp: gbp.loc[:"2021-03-19"], "last GBP rate is of 2021-03-19"),
        (lambda gbp: gbp.mask(gbp.index == "2020-04-20", -1), "GBP rate of 2020-04-20 is -1"),
        (lambda gbp: gbp * np.nan, "no GBP rates"),
    ],
)
def test_unusable_rates_are_refused_by_name(ecb, spoil, reason):
    with pytest.raises(Refusal, match=reason):
        fit_rates(ecb.assign(GBP=spoil(ecb.GBP)))
