"""The USD operating budget model of Desmier, DRDC CORA TM 2009-04, in millions of CAD."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from riskcore import Refusal, fit_rates, fit_spend
from riskcore.spend import Term

LAGS = {1: 0.4440, 12: 0.5010, 13: -0.2220, 24: 0.4945, 25: -0.2196}
PULSES = {48: 35.0920, 55: 17.9884, 63: 16.6461, 97: -11.4907, 104: 21.0530, 119: 64.9911, 120: 23.9756}
# fmt: off
SPEND = [
    53.26590, 3.91538, 17.41534, 9.50082, 18.69583, 17.79026, 16.56210, 22.22603, 49.54877, 33.08904, 40.56844,
    37.92952, 75.46489, 9.06094, 21.69347, 10.20406, 14.19861, 14.22748, 14.41152, 16.72385, 21.95594, 17.16480,
    26.73061, 93.70500, 99.49450,
]
RESIDUALS = [
    10.97690, -6.86826, -1.75503, -6.06374, 1.08507, -3.35374, 0.74034, 7.32486, 8.65006, 7.22870, 14.12346, 8.70472,
    -4.17895, -9.53615, 6.03489, -4.01166, -7.47504, -1.25400, -1.31454, -1.78612, 5.12115, -12.87211, 0.38471,
    0.05256, 0.06712,
]
DRAWN = [-2.2893, -1.43996, 1.1002, -2.2610, 7.8439, -3.8034, 0.3313, -0.3087, -1.2540, 0.7403, 2.0253, 1.0995]
# The first and eighth are recomputed: the printed ones contradict the months that follow them.
PATH = [
    10.5579, 17.90062, 10.78508, 15.10140, 23.78342, 15.66830, 20.38797, 25.8081, 24.60210, 34.60680, 36.25641,
    78.31335,
]
# fmt: on
BUDGET_RATES = np.array([1.0139, 0.9994, 1.0125, 1.0243])
VAR = [-1.20, -2.80, -1.81, -2.72]  # recomputed with the 25 residuals that were published, of 95


def month(t):
    return str(pd.Period("2008-03", "M") + (t - 120))


def load(spend):
    terms = [
        Term("constant", coefficient=0.5450),
        *(Term("ar", lag=lag, coefficient=value) for lag, value in LAGS.items()),
        Term("level_shift", month=month(92), coefficient=10.4465),
        Term("seasonal_pulse", month=month(108), coefficient=22.3313),
        *(Term("pulse", month=month(t), coefficient=value) for t, value in PULSES.items()),
    ]
    history = pd.DataFrame({("L101", "USD"): spend}, index=pd.period_range(end="2008-03", periods=len(spend), freq="M"))
    return fit_spend(history, "classic", structures={("L101", "USD"): terms})


def test_the_published_coefficients_give_the_published_path():
    np.testing.assert_allclose(load(SPEND).fits[0].path(DRAWN), PATH, atol=0.001, rtol=0)


def test_the_published_residuals_give_the_value_at_risk(reference):
    fed = pd.read_csv(reference / "rates/fed-noon-1990-2017.csv", index_col="date", parse_dates=True)
    rates = fit_rates(fed.loc[:"2008-03-31", ["USD"]], method="classic").simulate(4, 100_000, seed=1)[0]
    model = load(SPEND)
    model = replace(model, fits=(replace(model.fits[0], shocks=np.array(RESIDUALS)),))
    variance = model.simulate(4, 100_000, seed=1)[0] * (BUDGET_RATES[:, None] - rates)
    np.testing.assert_allclose(np.percentile(variance, 5, axis=1), VAR, rtol=0.06)


def test_a_history_with_no_true_residual_has_a_range_and_says_that_it_is_rough():
    model = load(SPEND)
    (fit,) = model.fits
    assert (fit.origin, fit.warm_up) == ("loaded", 25)
    assert set(fit.t_values) == set(fit.p_values) == {None}
    np.testing.assert_allclose(fit.fitted + fit.residuals, SPEND)
    assert "too short" in str(fit.notes[0])
    assert model.simulate(3, 1000).std(axis=2).min() > 1


def test_a_history_shorter_than_the_longest_lag_is_refused_by_name():
    with pytest.raises(Refusal, match="L101 USD looks back 25 months, but the series has only 24"):
        load(SPEND[1:])
