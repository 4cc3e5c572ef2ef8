import numpy as np
import pytest

from riskcore.spend import fit_spend
from riskcore.spend.members import MEMBERS, distances
from riskcore.spend.record import replay


def noisy(count, seed=0):
    return 100 * np.random.default_rng(seed).lognormal(0, 0.15, count)


@pytest.fixture
def forecast(monthly):
    """Paths of one series, months × paths, from January 2021."""
    return lambda spend, months=12: fit_spend(monthly(a=spend)).simulate(months, 10_000, 1)[0]


@pytest.mark.parametrize("years", [3, 8])
@pytest.mark.parametrize("peak", [3, 20])
def test_a_march_peak_shows_in_march_and_not_in_other_months(forecast, years, peak):
    spend = noisy(12 * years)
    spend[2::12] *= peak
    medians = np.median(forecast(spend, 24), axis=1)
    assert medians[[2, 14]] == pytest.approx(100 * peak, rel=0.3)
    assert np.delete(medians, [2, 14]) == pytest.approx(100, rel=0.3)


def test_two_march_peaks_are_enough_for_march_to_stand_out(forecast):
    spend = noisy(24)
    spend[2::12] *= 3
    medians = np.median(forecast(spend), axis=1)
    assert medians[2] > 1.5 * np.delete(medians, 2).max()


def test_a_quarterly_payment_is_expected_in_its_months(forecast):
    medians = np.median(forecast(noisy(48) * np.tile([0, 1, 0], 16), 6), axis=1)
    assert medians == pytest.approx([0, 100, 0, 0, 100, 0], abs=20)


def test_a_constant_stays_constant(forecast):
    np.testing.assert_allclose(forecast([250] * 30, 24), 250)


def test_a_series_with_no_spend_forecasts_none_and_says_so(monthly):
    model = fit_spend(monthly(a=[0, np.nan, 0]))
    assert not model.simulate(3, 10, 1).any()
    assert "forecast is zero" in str(dict(model.notes)["a"])


@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_young_series_gets_a_wide_range_around_its_average_and_a_note(monthly, count):
    model = fit_spend(monthly(a=[100] * count))
    paths = model.simulate(3, 10_000, 1)
    assert paths.mean() == pytest.approx(100, rel=0.05)
    assert np.quantile(paths, 0.95) > 150
    assert "fewer than 8 months" in str(dict(model.notes)["a"])


def test_mostly_zero_series_keep_their_zeros_and_their_mean(monthly):
    rng = np.random.default_rng(4)
    history = monthly(**{str(seed): noisy(96, seed) * (rng.random(96) < 0.2) for seed in range(40)})
    paths = fit_spend(history).simulate(12, 1000, 1)
    assert (paths < 1).mean() == pytest.approx(0.8, abs=0.08)
    assert paths.mean() == pytest.approx(20, rel=0.2)


def test_a_series_that_stopped_is_not_expected_back(forecast):
    paths = forecast([*noisy(48), *[0] * 18], 3)
    assert np.quantile(paths, 0.9) < 1
    assert paths.mean() < 5


@pytest.mark.parametrize("factor", [0.2, 5, 100])
def test_a_new_level_is_followed(forecast, factor):
    spend = noisy(72)
    spend[-8:] *= factor
    assert np.median(forecast(spend, 3), axis=1) == pytest.approx(100 * factor, rel=0.25)


@pytest.mark.parametrize("ages", [[1], [2], [10], [60], [3, 31]])
def test_a_payment_a_thousand_times_the_rest_does_not_take_over(monthly, ages):
    spend = noisy(60)
    spend[-np.array(ages)] = 100_000
    model = fit_spend(monthly(a=spend))
    paths = model.simulate(12, 10_000, 1)[0]
    assert paths.mean() < 170
    assert np.sort(paths)[:, -500:].mean(axis=1).max() < 1500
    assert {note.values["month"] for _, note in model.notes} == {str(monthly(a=spend).index[-age]) for age in ages}


def test_the_weights_favour_the_members_that_forecast_best(monthly):
    members = fit_spend(monthly(a=noisy(96) * np.tile(np.arange(12) ** 2 % 7 + np.arange(12) + 1, 8))).fits[0].members
    assert sum(weight for _, weight in members) == pytest.approx(1)
    assert sum(weight for name, weight in members if "year" in str(name)) > 0.8


def test_fitted_values_use_only_earlier_months(monthly):
    spend = noisy(60)
    changed = np.concatenate([spend[:40], 2 * spend[40:]])
    first, second = fit_spend(monthly(a=spend, b=changed)).fits
    np.testing.assert_allclose(first.fitted[:41], second.fitted[:41], rtol=1e-4)


@pytest.mark.parametrize("member", MEMBERS, ids=lambda member: str(member.name))
def test_a_members_loss_is_the_crps_of_the_forecast_it_would_have_made(member):
    spend = noisy(40) / 150
    whole, earlier = (replay(member, part, distances(np.sqrt(part))) for part in (spend, spend[:-2]))
    amounts, chances = earlier.amounts[1], earlier.chances[1]
    crps = chances @ abs(amounts - spend[-1]) - chances @ abs(amounts - amounts[:, None]) @ chances / 2
    assert whole.losses[1, -1] == pytest.approx(crps)
