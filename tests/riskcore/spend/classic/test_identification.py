import numpy as np
import pytest
from scipy.stats import linregress
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.interventions import KINDS, NOISES, date_errors, false_additions, informed_rate
from riskcore.spend import Term
from riskcore.spend.classic.identify import whiteness


@pytest.mark.parametrize("carry", NOISES.values())
@pytest.mark.parametrize("kind", KINDS)
def test_a_planted_intervention_is_found_by_kind_and_month_nine_times_in_ten(kind, carry):
    # A lone pulse is the closest call, so it gets the benchmark's whole sample.
    assert np.mean(date_errors(kind, carry, count=300 if kind == "pulse" else 40) == 0) >= 0.9


def test_a_gentle_trend_is_dated_about_as_well_as_by_a_search_that_knows_its_kind():
    errors = date_errors("trend", 0.0, count=50, size=5 / 12)
    assert np.mean(errors <= 3) >= 0.9
    assert np.mean(errors == 0) >= informed_rate("trend", 0.0, 50, 5 / 12) - 0.1


@pytest.mark.parametrize("carry", NOISES.values())
def test_few_interventions_are_added_to_plain_noise(carry):
    assert false_additions(carry, count=100).mean() < 0.25


def test_lags_and_interventions_are_found_together(classic, eventful):
    (fit,) = classic(eventful).fits
    assert [(term.kind, term.lag or term.month) for term in fit.terms] == [
        ("constant", None),
        ("ar", 1),
        ("seasonal_ar", 12),
        ("pulse", "2013-07"),
        ("level_shift", "2016-01"),
    ]
    assert (fit.origin, fit.warm_up, fit.notes) == ("automatic", 13, ())


def test_estimates_and_t_values_agree_with_statsmodels(classic, eventful):
    months = np.arange(120)
    columns = np.column_stack([months == 30, months >= 60]).astype(float)
    peer = ARIMA(eventful, columns, order=(1, 0, 0), seasonal_order=(1, 0, 0, 12)).fit(cov_type="approx")
    mean, pulse, shift, short, seasonal, _ = peer.params
    (fit,) = classic(eventful).fits
    expected = [mean * (1 - short) * (1 - seasonal), short, seasonal, pulse, shift]
    np.testing.assert_allclose([term.coefficient for term in fit.terms], expected, rtol=0.002)
    # The peer takes the curvature of the likelihood, and does not allow for the degrees of freedom.
    np.testing.assert_allclose(fit.t_values[1:], peer.tvalues[[3, 4, 1, 2]], rtol=0.08)
    np.testing.assert_allclose(fit.residuals[13:], peer.resid[13:], atol=0.01)
    np.testing.assert_allclose(fit.path(np.zeros(12)), peer.forecast(12, exog=[[0, 1]] * 12), rtol=0.001)


def test_without_lags_the_t_and_p_values_are_those_of_least_squares(classic):
    spend = 20 + np.arange(36) / 30 + np.random.default_rng(1).standard_normal(36)
    (fit,) = classic(spend, [Term("constant"), Term("trend", month="2018-01")]).fits
    line = linregress(np.arange(1, 37), spend)
    assert fit.t_values == pytest.approx((line.intercept / line.intercept_stderr, line.slope / line.stderr))
    assert fit.p_values[1] == pytest.approx(line.pvalue)


def test_the_ljung_box_test_agrees_with_statsmodels():
    errors = np.random.default_rng(1).standard_normal(120)
    assert whiteness(errors, 2) == pytest.approx(acorr_ljungbox(errors, [24], model_df=2).lb_pvalue.iloc[0])
