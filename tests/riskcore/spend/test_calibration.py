"""Coverage of the 5th to 95th percentile band on real public spending, from rolling origins."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.spend_coverage import tail_shares
from riskcore.spend import fit_spend


def as_months(table):
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


@pytest.fixture(scope="module")
def misses(reference):
    return tail_shares(pd.read_csv(reference / "spend" / "panel.csv"), paths=400)


@pytest.mark.parametrize("view", ["months 1 to 3", "months 10 to 12", "the quarter", "the year"])
def test_about_one_outcome_in_twenty_falls_on_each_side_of_the_band(misses, view):
    assert 0.03 < misses.loc[f"a series, {view}", "above"] < 0.075
    assert 0.02 < misses.loc[f"a series, {view}", "below"] < 0.085


def test_the_total_over_a_bodys_series_is_covered_too(misses):
    # Few totals, so a looser bound.
    assert misses.loc["a body, months 1 to 3", ["above", "below"]].between(0.01, 0.11).all()


def test_bands_widen_over_a_year_as_the_errors_do(misses):
    growth = misses.loc["a series, months 10 to 12"] / misses.loc["a series, months 1 to 3"]
    assert growth["error"] > 1.05
    assert growth["width"] == pytest.approx(growth["error"], abs=0.1)


def test_a_whole_departments_forecast_stays_near_its_recent_spending(reference):
    totals = pd.read_csv(reference / "department" / "expected-totals.csv")
    history = as_months(totals.set_index(["month", "fund", "currency"])["foreign"].unstack([1, 2])).sort_index()
    history = history.fillna(0).loc[:"2021-03"]
    paths = fit_spend(history).simulate(12, 4000, 1)
    assert paths.sum(axis=(0, 1)).mean() == pytest.approx(history.tail(12).sum().sum(), rel=0.25)
    assert (np.quantile(paths, 0.99, axis=2).max(axis=1) < 4 * history.max()).all()
