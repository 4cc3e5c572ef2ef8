"""The daily model after a jump, an old peg, a change of unit and a publisher's slip."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.rate_tails import outcomes, summary
from forexweb.extracts.values.market import per_euro
from riskcore import Refusal, fit_long_run, fit_rates
from riskcore.risk._reduce.measures import value_at_risk
from riskcore.risk._reduce.sums import total
from riskcore.risk.inputs import Books, Settings
from tests.riskcore.plans import planned, run

DAYS = pd.bdate_range("2011-01-03", "2020-12-31")


def floating(volatility=0.08, seed=1):
    return pd.Series(np.exp(np.random.default_rng(seed).normal(0, volatility / 261**0.5, len(DAYS)).cumsum()), DAYS)


def band(rates, fit=fit_rates, months=12):
    """The yearly volatility of a normal that has the same 5% to 95% band."""
    low, high = np.log(np.quantile(fit(rates.to_frame("X")).simulate(months, 20_000, seed=1)[0, -1], [0.05, 0.95]))
    return (high - low) / 3.29 / (months / 12) ** 0.5


def francs_var(euros_per_franc, as_of, due):
    rates, nothing = euros_per_franc.dropna().loc["2010" : str(as_of)], pd.DataFrame(index=pd.PeriodIndex([], freq="M"))
    settings = Settings(as_of, 12, settlement="dated")
    books = Books(
        rates.to_frame("CHF"), nothing, nothing, pd.DataFrame({"CHF": rates.iloc[-1]}, settings.horizon), {"A": "C"}
    )
    return value_at_risk(total(run(planned(books, (due, "A", "CHF", 1e8, "")), settings)), 0.95)


def test_the_francs_jump_of_2015_leaves_its_var_near_what_its_last_year_gives():
    franc = 1 / per_euro()["CHF"].loc[:"2022"]
    plain = -1e8 * franc.iloc[-1] * 1.645 * np.log(franc.loc["2021":]).diff().std() * 245**0.5
    assert francs_var(franc, date(2022, 12, 31), "2023-12-15") == pytest.approx(plain, rel=0.3)


def test_the_franc_at_the_federal_reserves_rates(reference):
    per_usd = pd.read_csv(reference / "rates/per-usd-1971-2025.csv", index_col="date", parse_dates=True)
    assert -11e6 < francs_var(per_usd["EUR"] / per_usd["CHF"], date(2025, 12, 31), "2026-12-15") < -5.5e6


def test_a_steady_volatility_is_found_with_its_drift_on_top():
    assert np.mean([band(floating(seed=seed)) for seed in range(6)]) == pytest.approx(
        0.08 * (1 + 0.25**2) ** 0.5, rel=0.1
    )


@pytest.mark.parametrize("fit", [fit_rates, fit_long_run])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda rates: rates * np.where(DAYS < "2015-01-15", 1, 1.3),
        lambda rates: rates.mask(DAYS < "2014", rates["2014-01-01"]),
        lambda rates: rates * np.where(DAYS < "2020-08-20", 1, 1e6),
        lambda rates: rates * np.where(DAYS == "2020-12-15", 10, 1),
    ],
    ids=["jump", "old peg", "new unit", "slip"],
)
def test_what_is_past_or_was_no_move_hardly_changes_the_band(spoil, fit):
    months = 12 if fit is fit_rates else 120
    assert band(spoil(floating()), fit, months) == pytest.approx(band(floating(), fit, months), rel=0.12)


def test_a_new_unit_and_a_slip_are_named():
    rates = floating() * np.where(DAYS < "2020-08-20", 1, 1e6) * np.where(DAYS == "2019-04-01", 0.5, 1)
    unit, slip = fit_rates(rates.to_frame("VES")).notes
    assert (unit.values["date"], unit.values["factor"]) == ("2020-08-20", pytest.approx(1e6, rel=0.02))
    assert "VES rate leaps and comes straight back on 2019-04-01" in str(slip)


def test_a_rate_that_moves_in_long_runs_gets_a_wider_band_than_its_days_add_up_to():
    generator = np.random.default_rng(1)
    moves = generator.normal(0, 0.002, len(DAYS)) + np.repeat(generator.normal(0, 0.0005, 27), 100)[: len(DAYS)]
    runs, shuffled = (pd.Series(np.exp(each.cumsum()), DAYS) for each in (moves, generator.permutation(moves)))
    seen = np.log(runs).diff(65).std() * 2
    assert band(runs, months=3) == pytest.approx(seen, rel=0.25)
    assert band(shuffled, months=3) == pytest.approx(moves.std() * 261**0.5, rel=0.2)


def test_rates_that_would_explode_are_refused_by_currency():
    with pytest.raises(Refusal, match="The ZWL rate has moved so wildly"):
        fit_rates(pd.DataFrame({"USD": floating(), "ZWL": floating(2.0)}))


def test_an_earlier_version_of_the_method_is_told_from_its_coefficients():
    rates = floating().to_frame("USD")
    before = fit_rates(rates, version=2)
    again = fit_rates(rates, known=before.coefficients)
    assert np.array_equal(again.simulate(2, 100, 1), before.simulate(2, 100, 1))
    assert fit_rates(rates, known=fit_rates(rates).coefficients).version == 3


@pytest.mark.slow
def test_real_rates_of_managed_and_emerging_currencies_keep_within_their_tails():
    tails = summary(outcomes(per_euro()[["USD", "CHF", "CNY", "CZK", "IDR", "KRW", "MYR", "ZAR"]], ("USD",)))
    assert (tails[["above 95", "below 5", "above 99"]] <= [7.5, 9, 2.5]).all(axis=None)
