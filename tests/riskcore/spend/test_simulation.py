import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.messages import Refusal
from riskcore.spend import fit_spend


@pytest.fixture
def history(monthly):
    rng = np.random.default_rng(1)
    return monthly(
        steady=rng.gamma(9, size=60),
        sparse=rng.gamma(2, size=60) * (rng.random(60) < 0.3),
        fees=rng.choice([0, 10, 10, 10, 20], size=60),
        young=[0] * 56 + [3, 5, 0, 4],
        unused=np.zeros(60),
    )


def test_the_seed_decides_the_numbers(history):
    first = fit_spend(history).simulate(3, 200, 5)
    assert (first.shape, first.dtype) == ((5, 3, 200), np.float64)
    np.testing.assert_array_equal(first, fit_spend(history).simulate(3, 200, 5))
    assert not np.array_equal(first, fit_spend(history).simulate(3, 200, 6))


def test_the_sampler_repeats_the_simulation_in_any_order(history):
    model = fit_spend(history)
    whole, draw = model.simulate(4, 101, 2), model.sampler(4, 101, 2)
    for series in (3, 0, 2, 0, 4, 1):
        np.testing.assert_array_equal(draw(series), whole[series])


def test_a_longer_forecast_begins_with_the_shorter_one(history):
    model = fit_spend(history)
    np.testing.assert_array_equal(model.simulate(24, 101, 2)[:, :3], model.simulate(3, 101, 2))


@pytest.mark.parametrize("factor", [1e-7, 0.37, 1e9])
def test_the_unit_of_spend_does_not_matter(history, factor):
    scaled = fit_spend(history * factor).simulate(12, 500, 3)
    np.testing.assert_allclose(scaled / factor, fit_spend(history).simulate(12, 500, 3), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize(("months", "paths"), [(0, 10), (25, 10), (3, 0)])
def test_an_impossible_size_is_refused(history, months, paths):
    with pytest.raises(Refusal):
        fit_spend(history).simulate(months, paths, 1)


@given(spend=st.lists(st.just(0.0) | st.floats(0.01, 1e12), min_size=1, max_size=60))
def test_any_history_gives_finite_spend_that_is_never_negative(spend):
    model = fit_spend(pd.DataFrame({"a": spend}, index=pd.period_range("2015-01", periods=len(spend), freq="M")))
    paths = model.simulate(24, 50, 1)
    assert np.isfinite(paths).all()
    assert paths.min() >= 0
    fit = model.fits[0]
    np.testing.assert_allclose(fit.fitted + fit.residuals, spend[fit.start :], atol=1e-3)


def test_series_that_moved_together_keep_doing_so_and_others_do_not(monthly):
    common, own, other = np.random.default_rng(2).normal(size=(3, 80))
    history = monthly(a=10 + common, alike=10 + common + 0.3 * own, opposed=10 - common, apart=10 + other)
    correlation = np.corrcoef(fit_spend(history).simulate(1, 5000, 1)[:, 0])[0]
    assert correlation[1] > 0.7
    assert correlation[2] < -0.7
    assert abs(correlation[3]) < 0.3


def test_errors_persist_and_bands_widen_where_the_level_wanders(monthly):
    shocks = np.random.default_rng(3).normal(size=(20, 100))
    wandering, steady = (
        fit_spend(monthly(**{str(i): 100 + row for i, row in enumerate(rows)})).simulate(12, 2000, 1)
        for rows in (shocks.cumsum(axis=1), shocks)
    )

    def persistence(paths):
        return np.mean([np.corrcoef(series[1], series[2])[0, 1] for series in paths])

    def widening(paths):
        return np.median(paths[:, 11].std(axis=1) / paths[:, 0].std(axis=1))

    assert persistence(wandering) > 0.4 > 0.2 > persistence(steady)
    assert widening(wandering) > 2 > 1.5 > widening(steady)
