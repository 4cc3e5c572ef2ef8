import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from riskcore import diagnostics
from riskcore.backtest.coverage import christoffersen, coverage, kupiec
from riskcore.backtest.scores import accuracy, crps, percentile_of, score

NORMAL = stats.norm.ppf((np.arange(4000) + 0.5) / 4000)


def test_accuracy_reproduces_the_published_example():
    # Desmier, DRDC CORA TM 2009-04, from inputs rounded to four decimals.
    found = accuracy(np.array([0.4933, 1.7950, 0.8994, 1.2420]), np.array([0.0391, 3.1060, 1.7800, 0.8390]))
    assert (found["cfe"], found["mad"], found["mse"]) == pytest.approx((1.3344, 0.7622, 0.7157), abs=2e-4)
    assert found["signals"] == pytest.approx([-1, 0.9707, 1.9699, 1.7506], abs=2e-4)


def test_mape_leaves_out_months_without_spend():
    assert accuracy(np.array([1.0, 3.0]), np.array([0.0, 2.0]))["mape"] == 0.5
    assert accuracy(np.zeros(2), np.zeros(2)) == {"cfe": 0, "mad": 0, "mse": 0, "mape": None, "signals": [0, 0]}


def test_crps_matches_the_normal_closed_form():
    y = 0.7
    expected = y * (2 * stats.norm.cdf(y) - 1) + 2 * stats.norm.pdf(y) - 1 / np.sqrt(np.pi)
    assert crps(NORMAL, y) == pytest.approx(expected, rel=1e-3)


def test_ties_take_the_middle_rank():
    assert percentile_of(np.array([0.0, 0, 0, 5]), 0) == 0.375


def test_the_coverage_tests_match_scipys_likelihood_ratio_tests():
    assert kupiec(9, 100, 0.05) == pytest.approx(stats.power_divergence([9, 91], [5, 95], lambda_=0).pvalue)
    breached = [0, 0, 1, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0]
    assert christoffersen(breached) == pytest.approx(stats.chi2_contingency([[6, 2], [2, 3]], False, 0).pvalue)
    assert christoffersen([0] * 30) == 1


@pytest.mark.parametrize(
    ("spread", "months", "verdict", "least_share"),
    [(1, 36, "sound", 0.9), (2.5, 36, "narrow", 0.9), (0.4, 36, "wide", 0.9), (1, 12, "unknown", 0.9)],
)
def test_verdicts_tell_a_sound_forecast_from_a_wrong_one(spread, months, verdict, least_share):
    histories = np.random.default_rng(1).normal(0, spread, (100, months))
    verdicts = [coverage(pd.DataFrame([score(NORMAL, y) for y in each]), 0.95).verdict for each in histories]
    assert verdicts.count(verdict) >= 100 * least_share


def test_diagnostics_match_statsmodels_and_scipy():
    values = np.random.default_rng(1).gamma(2, size=300)
    assert diagnostics.ljung_box(values, 12, 2) == pytest.approx(
        tuple(acorr_ljungbox(values, [12], model_df=2).iloc[0])
    )
    assert diagnostics.skewness_and_kurtosis(values) == pytest.approx((stats.skew(values), stats.kurtosis(values) + 3))
    normal, seen = diagnostics.normal_quantiles(NORMAL)
    assert len(normal) <= 300
    np.testing.assert_allclose(seen[[0, -1]], NORMAL[[0, -1]], rtol=1e-3)
