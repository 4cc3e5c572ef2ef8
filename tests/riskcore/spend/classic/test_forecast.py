import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore import fit_spend
from riskcore.spend import ClassicFit, PoolFit, Term, check_terms

MEAN_ONLY = [Term("constant")]


def test_under_eight_months_falls_back_to_the_simple_forecast_and_says_so(classic):
    (fit,) = classic([5, 7, 6, 8, 5, 9, 4]).fits
    assert isinstance(fit, PoolFit)
    assert "fewer than 8 months" in str(fit.notes[0])


def test_eight_months_are_enough(classic):
    model = classic([0, 0, 5, 7, 6, 8, 5, 9, 4, 6])
    assert isinstance(model.fits[0], ClassicFit)
    assert (model.fits[0].start, len(model.fits[0].fitted)) == (2, 8)
    assert np.percentile(model.simulate(), [5, 95]) == pytest.approx([4, 9])


def test_a_mostly_empty_series_keeps_the_chance_of_a_payment(classic):
    spend = np.zeros(60)
    spend[[0, 9, 22, 29, 43, 52]] = [40, 90, 25, 60, 75, 30]
    paths = classic(spend).simulate()
    assert paths.mean() == pytest.approx(spend.mean(), rel=0.1)
    assert np.mean(paths > 1) == pytest.approx(0.1, abs=0.02)


def test_a_constant_is_forecast_as_itself_with_a_note(classic):
    model = classic([7.0] * 30)
    np.testing.assert_allclose(model.simulate(24, 10), 7)
    assert model.fits[0].t_values == (None,)
    assert "no range" in str(model.fits[0].notes[0])


@pytest.mark.parametrize(("count", "position"), [(8, 3), (8, 7), (60, 0), (60, 30), (60, 59)])
def test_one_payment_a_thousand_times_the_rest_is_a_pulse(classic, count, position):
    spend = np.random.default_rng(1).uniform(8, 12, count)
    spend[position] = 10_000
    model = classic(spend)
    assert [term.kind for term in model.fits[0].terms] == ["constant", "pulse"]
    assert model.simulate(24, 500).max() < 13


def test_a_march_peak_shows_in_the_march_forecast(classic):
    spend = np.random.default_rng(1).uniform(8, 12, 60)
    spend[2::12] += 30
    assert classic(spend).simulate(4)[0].mean(axis=1) == pytest.approx([10, 10, 40, 10], abs=1.5)


@pytest.mark.parametrize("count", [20, 120])
def test_every_past_residual_is_equally_likely(monthly, eventful, count):
    spend = np.r_[np.zeros(120 - count), eventful[:count]]
    draws = fit_spend(monthly(a=spend), "classic", structures={"a": MEAN_ONLY}).simulate(1, 200_000)
    values, times = np.unique(draws, return_counts=True)
    np.testing.assert_allclose(values, np.sort(eventful[:count]))
    np.testing.assert_allclose(times / 200_000, 1 / count, rtol=0.1)


def test_series_that_were_surprised_together_are_drawn_together(monthly, eventful):
    history = monthly(a=eventful[:24], b=2 * eventful[:24])
    paths = fit_spend(history, "classic", structures={"a": MEAN_ONLY, "b": MEAN_ONLY}).simulate(3, 1000)
    np.testing.assert_allclose(paths[1], 2 * paths[0])


def test_spend_is_floored_at_zero(classic, eventful):
    assert classic(eventful).fits[0].path([-1000.0]).tolist() == [0]


def test_a_longer_forecast_begins_with_the_shorter_one(classic, eventful):
    model = classic(eventful)
    np.testing.assert_array_equal(model.simulate(24, 300, seed=4)[:, :3], model.simulate(3, 300, seed=4))


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_forecast_scales_with_the_unit(classic, eventful, unit):
    np.testing.assert_allclose(
        classic(unit * eventful).simulate(12, 99) / unit, classic(eventful).simulate(12, 99), 1e-6
    )


def test_exponential_growth_does_not_give_an_explosive_model(classic):
    spend = 1.2 ** np.arange(48)
    model = classic(spend)
    check_terms(model.fits[0].terms)
    assert model.simulate(24, 200).max() < 10 * spend.max()


@given(st.lists(st.sampled_from([0, 0, 1, 1, 2, 1000]) | st.floats(0.01, 1e9), min_size=7, max_size=70))
def test_any_history_gives_finite_figures_and_terms_that_load(rest):
    spend = np.array([1.0, *rest])
    history = pd.DataFrame({"a": spend}, index=pd.period_range("2010-01", periods=len(spend), freq="M"))
    model = fit_spend(history, "classic")
    (fit,) = model.fits
    check_terms(fit.terms)
    assert np.isfinite([value for value in fit.t_values + fit.p_values if value is not None]).all()
    assert np.isfinite(fit.residuals).all()
    assert model.simulate(24, 50).max() < 100 * spend.max()
