"""Currencies with one rate a month, alone and beside daily ones."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.rate_tails import outcomes, summary
from riskcore import Refusal, fit_long_run, fit_rates
from riskcore.rates.holes import hole_warnings

ENDS = pd.date_range("2016-01-31", "2021-03-31", freq="ME")


def zigzag(size, days=ENDS):
    """Its mean absolute move is `size`, and it has next to no trend."""
    return pd.Series(np.exp(size * (np.arange(len(days)) % 2)), days)


def beside(daily, **monthly):
    return pd.concat([daily, pd.DataFrame(monthly)], axis=1, sort=True)


def logs(model, months=3, paths=40_000):
    return np.log(model.simulate(months, paths, seed=1) / model.spots[:, None, None])


def test_its_own_part_has_students_tails_at_its_mean_move():
    moves = logs(fit_rates(zigzag(0.02).to_frame("KES")))[0, 0]
    assert np.ptp(np.quantile(moves, [0.05, 0.95])) == pytest.approx(2 * 0.9 * 0.02 * stats.t.ppf(0.95, 3), rel=0.04)
    assert np.exp(moves).mean() == pytest.approx(1, abs=0.001)


def test_a_peg_can_break():
    moves = logs(fit_rates(zigzag(0).to_frame("AED")), 12)[0, -1]
    assert (moves < -0.05).mean() == pytest.approx(12 * 0.004 * np.exp(-0.06 / 0.2), rel=0.15)


@pytest.mark.parametrize("anchor", ["USD", "EUR"])
@pytest.mark.parametrize("daily", [True, False])
def test_it_rides_the_anchor_that_it_has_kept_closest_to(ecb, anchor, daily):
    ends = ecb.reindex(ENDS, method="ffill")
    model = fit_rates(beside(ecb if daily else ends, PEG=ends[anchor] * zigzag(0.001) / 7, OWN=zigzag(0.01)))
    assert [fit.anchor for fit in model.fits[3:]] == [anchor, None]
    moves = dict(zip(model.currencies, logs(model)[:, -1], strict=True))
    assert np.median(np.abs(moves["PEG"] - moves[anchor])) < 0.003 < np.median(np.abs(moves[anchor])) / 5


def test_monthly_currencies_change_no_daily_one_and_need_no_column_for_their_anchor(ecb):
    peg = ecb["USD"].reindex(ENDS, method="ffill") / 7
    together = fit_rates(beside(ecb, PEG=peg)).simulate(3, 500, seed=1)
    assert np.array_equal(together[:3], fit_rates(ecb).simulate(3, 500, seed=1))
    assert np.array_equal(together[3], fit_rates(peg.to_frame("PEG"), anchors=ecb).simulate(3, 500, seed=1)[0])


def test_those_that_moved_together_do_so_again():
    generator = np.random.default_rng(1)
    moves = generator.normal(0, 0.02, (len(ENDS), 1)) + generator.normal(0, 0.01, (len(ENDS), 2))
    simulated = logs(fit_rates(pd.DataFrame(np.exp(moves.cumsum(axis=0)), ENDS, ["KES", "UGX"])))[:, 0]
    assert stats.spearmanr(*simulated)[0] == pytest.approx(stats.spearmanr(*moves[-36:].T)[0], abs=0.07)


def test_a_falling_currency_keeps_part_of_its_fall():
    model = fit_rates(pd.DataFrame({"ARS": np.exp(-0.03 * np.arange(len(ENDS)))}, ENDS))
    assert np.exp(logs(model, 12)[0, -1]).mean() == pytest.approx(np.exp(-0.6 * 0.03 * 12), rel=0.01)


def test_paths_start_from_the_rates_own_date_and_its_anchors_move_since_is_known(ecb):
    firsts = pd.date_range("2016-01-01", "2021-03-01", freq="MS")
    model = fit_rates(beside(ecb, OWN=zigzag(0.01, firsts), PEG=ecb["USD"].reindex(firsts, method="ffill") / 7))
    moves, recent = logs(model)[:, 0], logs(fit_rates(zigzag(0.01).to_frame("OWN")))[0, 1]
    assert stats.iqr(moves[3]) == pytest.approx(stats.iqr(recent), rel=0.05)
    assert np.exp(moves[4]).mean() == pytest.approx(ecb["USD"].iloc[-1] / ecb["USD"]["2021-03-01"], abs=0.001)


def test_a_monthly_rate_may_be_45_days_old_and_only_a_missing_month_is_a_hole():
    rates = zigzag(0.01).to_frame("KES")
    assert fit_rates(rates, as_of=pd.Timestamp("2021-05-15")).spots == rates.iloc[-1].to_numpy()
    with pytest.raises(Refusal, match="2021-03-31, more than 45 days before"):
        fit_rates(rates, as_of=pd.Timestamp("2021-05-16"))
    assert hole_warnings(rates) == []
    assert hole_warnings(rates.drop(ENDS[10:12]))[0].values["holes"] == "2016-11-01 – 2017-01-30"


def test_a_short_history_leans_on_the_common_level():
    scales = [fit_rates(zigzag(0.002).tail(count).to_frame("KES")).fits[0].scale for count in (1, 7, 13)]
    assert scales == pytest.approx([0.02, 0.011, 0.002], rel=0.02)


def test_a_projects_first_year_has_the_monthly_models_band():
    rates = zigzag(0.04).to_frame("KES")
    near, far = (np.quantile(logs(fit(rates), 12)[0, -1], [0.05, 0.95]) for fit in (fit_rates, fit_long_run))
    assert np.ptp(far) == pytest.approx(np.ptp(near), rel=0.05)


@pytest.mark.slow
def test_hmrcs_rates_keep_within_their_tails(reference):
    per_pound = pd.read_csv(reference / "rates/hmrc-monthly-2015-2026.csv", index_col="date", parse_dates=True)
    tails = summary(outcomes(per_pound.assign(GBP=1.0), ("CAD", "USD"), every=8))
    assert (tails[["below 1", "below 5", "above 95", "above 99", "score"]] <= [2.5, 7, 7, 2.5, 1]).all(axis=None)
